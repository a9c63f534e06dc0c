/* Calibration: times the tasks of small model problems on each kind of processor, fits a
 * performance model to the times, and stores it. docs/calibration.md describes the procedure. */
#include "lib/calibrate/calibrate.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"
#include "base/store.h"
#include "lib/api/arithmetic.h"
#include "lib/api/options.h"
#include "lib/calibrate/trials.h"
#include "perfmodels/prior.h"
#include "perfmodels/stored.h"

#include <math.h>

/* The trials run in rounds, and the tile size doubles from one round to the next while time lasts.
 * A round takes up to GROWTH times as long as the timed runs of the round before. */
enum { FIRST_TILE = 30, LAST_TILE = 960, GROWTH = 12 };

/* The time for the whole calibration, which the targets share equally. */
static const double BUDGET_SECONDS = 50;

/* What one series of rounds measures: a kind of processor and, for a device, whether it runs the
 * exact kernels of the reproducible modes. */
struct target {
    enum processor_kind kind;
    bool exact;
};

/* The context of relay_progress(): the caller's callback, and when the calibration began. */
struct timer {
    struct progress callers;
    double start;
};

/* Replaces the progress of each trial by the share of the time budget that is spent. */
static int relay_progress(void *context, const char *phase, double done)
{
    (void)phase;
    (void)done;
    const struct timer *timer = context;
    const double spent = fmin(1, (clock_seconds() - timer->start) / BUDGET_SECONDS);
    return progress_report(timer->callers, "calibrate", spent) < 0;
}

/* Lists the CPU, then each kind of device that is asked for in both modes. Returns the count. */
static int list_targets(const struct settings *settings, struct target *targets)
{
    const struct worker_request workers = settings_workers(settings, INFINITY);
    int count = 0;
    targets[count++] = (struct target){PROCESSOR_CPU, false};
    for (enum processor_kind kind = PROCESSOR_CUDA; kind < PROCESSOR_KINDS; kind++)
        for (int exact = 0; workers.count[kind] > 0 && exact <= 1; exact++)
            targets[count++] = (struct target){kind, exact};
    return count;
}

/* The settings for a target's trials. Of the caller's options, only those that say what to measure
 * are kept. Devices run under StarPU's eager policy, which uses no performance model, so that each
 * device gets tasks of every size. */
static spica_status settings_for(const struct settings *callers, struct target target,
                                 struct settings *settings)
{
    *settings = options_settings(NULL);
    settings->runtime = RUNTIME_STARPU;
    settings->workers = callers->workers;
    settings->hosting = callers->hosting;
    settings->memory_limit = callers->memory_limit;
    settings->device_memory = callers->device_memory;
    settings->cuda = target.kind == PROCESSOR_CUDA ? callers->cuda : 0;
    settings->opencl = target.kind == PROCESSOR_OPENCL ? callers->opencl : 0;
    settings->reproducible = target.exact ? REPRODUCIBLE_ORDERED : REPRODUCIBLE_OFF;
    if (target.kind == PROCESSOR_CPU) {
        settings->kernels = callers->kernels;
        return SPICA_OK;
    }
    settings->offload = OFFLOAD_ALL;
    return settings_set(settings, SPICA_SCOPE_ANALYSIS, "scheduler", "eager");
}

/* Runs rounds of trials until the tile reaches `last_tile` or the next round might end after
 * `deadline`. The first round always runs. */
static spica_status gather(struct settings *settings, int32_t last_tile, double deadline,
                           struct samples *samples)
{
    for (int32_t tile = FIRST_TILE;; tile *= 2) {
        double seconds = 0;
        settings->tile = min32(tile, last_tile);
        TRY(run_trials(settings, samples, &seconds));
        if (settings->tile == last_tile || clock_seconds() + GROWTH * seconds > deadline)
            return SPICA_OK;
    }
}

/* Fits each task type of one processor and writes its file. `to` comes with its processor and mode
 * set, and gets the rest. */
static spica_status fit_and_store(const struct processor_samples *samples, struct stored_model *to)
{
    struct model prior;
    struct calibration calibration;
    model_prior(&to->processor, to->exact, &prior);
    for (int type = 0; type < TASK_TYPES; type++) {
        const struct sample_list *list = &samples->task[type];
        struct fit fit;
        TRY(fit_regression(list->sample, list->count, prior.task[type], &fit));
        calibration.task[type] = fit.regression;
        calibration.samples[type] = list->count;
        to->types += list->count > 0;
        to->samples += list->count;
        to->error += fit.error;
    }
    to->error = expm1(to->error / to->types);
    char name[CALIBRATION_NAME_SIZE];
    calibration_name(&to->processor, to->exact, name);
    store_path(name, to->path, sizeof to->path);
    return calibration_write(&to->processor, to->exact, &calibration);
}

static spica_status store_all(const struct samples *samples, bool exact,
                              struct stored_models *stored)
{
    for (const struct processor_samples *own = samples->first; own; own = own->next) {
        struct stored_model *grown = reallocate(stored->model, stored->count + 1, sizeof *grown);
        if (!grown)
            return SPICA_ERROR_MEMORY;
        stored->model = grown;
        grown[stored->count] = (struct stored_model){.processor = own->processor, .exact = exact};
        TRY(fit_and_store(own, &grown[stored->count]));
        stored->count++;
    }
    return SPICA_OK;
}

static spica_status calibrate_target(const struct settings *callers, struct target target,
                                     struct timer *timer, double deadline,
                                     struct stored_models *stored)
{
    struct settings settings;
    TRY(settings_for(callers, target, &settings));
    settings.progress = (struct progress){relay_progress, timer};
    struct samples samples = {.kind = target.kind};
    const int32_t last_tile = callers->tile == SIZE_AUTO ? LAST_TILE : callers->tile;
    spica_status status = gather(&settings, last_tile, deadline, &samples);
    if (status >= 0)
        status = store_all(&samples, target.exact, stored);
    samples_free(&samples);
    return status;
}

spica_status calibrate(const struct settings *settings, struct stored_models *stored)
{
    *stored = (struct stored_models){0};
    if (runtime_simulates())
        return FAIL(SPICA_ERROR_STATE,
                    "this build only simulates its tasks, so it cannot time any");
    TRY(settings_check(settings));
    struct target targets[2 * PROCESSOR_KINDS];
    const int count = list_targets(settings, targets);
    struct timer timer = {settings->progress, clock_seconds()};
    spica_status status = SPICA_OK;
    for (int t = 0; status >= 0 && t < count; t++) {
        const double deadline = timer.start + BUDGET_SECONDS * (t + 1) / count;
        status = calibrate_target(settings, targets[t], &timer, deadline, stored);
    }
    runtime_stop(); /* or its workers would keep the old models */
    return status;
}

void stored_models_free(struct stored_models *stored)
{
    free(stored->model);
    *stored = (struct stored_models){0};
}

spica_status spica_calibrate(const spica_options *options)
{
    const struct settings settings = options_settings(options);
    struct stored_models stored;
    const fenv_t callers = enter_default_arithmetic();
    const spica_status status = leave_default_arithmetic(&callers, calibrate(&settings, &stored));
    stored_models_free(&stored);
    return status;
}
