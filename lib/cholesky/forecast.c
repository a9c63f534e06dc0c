/* Predicts a Cholesky factorization on a cluster, by submitting its task flow as an observer: a
 * process that runs no task, holds no tile, and counts each rank's flops and messages. */
#include "lib/cholesky/forecast.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/cholesky/cholesky.h"

/* Walks the task flow, which fills in the `traffic` of the analysis's cluster. */
static spica_status observe(const spica_analysis *analysis, struct layout *layout,
                            struct cholesky *cholesky)
{
    struct job_settings job = {.runtime = RUNTIME_INLINE, .cluster = analysis->settings.cluster};
    struct job_report report;
    TRY(kernels_select(KERNELS_PORTABLE, &job.kernels));
    TRY(layout_create(layout, analysis, false, NULL, sizeof(scalar)));
    TRY(cholesky_create(cholesky, layout));
    return job_run(&job, cholesky_submit, cholesky, &report);
}

static struct cluster_forecast summarize(const struct plan *plan, const struct traffic *traffic)
{
    struct cluster_forecast forecast = {0};
    double flops = 0;
    for (int r = 0; r < plan->ranks; r++) {
        forecast.memory_balance = fmax(forecast.memory_balance, (double)plan_held(plan, r, false));
        forecast.work_balance = fmax(forecast.work_balance, traffic[r].flops);
        forecast.most_sent = fmax(forecast.most_sent, traffic[r].sent);
        forecast.sent += traffic[r].sent;
        forecast.messages += traffic[r].messages;
        flops += traffic[r].flops;
    }
    forecast.memory_balance *= plan->ranks / fmax(1, (double)plan->l_size);
    forecast.work_balance *= plan->ranks / fmax(1, flops);
    return forecast;
}

spica_status forecast_cluster(const spica_analysis *analysis, struct cluster_forecast *forecast)
{
    struct cluster *cluster = analysis->settings.cluster;
    struct layout layout = {0};
    struct cholesky cholesky = {0};
    cluster->traffic = allocate_zeroed(cluster->size, sizeof *cluster->traffic);
    if (!cluster->traffic)
        return SPICA_ERROR_MEMORY;
    const spica_status status = observe(analysis, &layout, &cholesky);
    *forecast = summarize(&analysis->plan, cluster->traffic);
    layout_free(&layout);
    cholesky_free(&cholesky);
    free(cluster->traffic);
    cluster->traffic = NULL;
    return status;
}
