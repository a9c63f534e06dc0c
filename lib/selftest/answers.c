/* Computes and compares the answers to one problem of the self-test. */
#include "lib/selftest/answers.h"

#include "base/hash.h"
#include "base/memory.h"
#include "base/status.h"
#include "lib/api/options.h"
#include "lib/factor/factor.h"
#include "lib/storage/digest.h"
#include "perfmodels/prior.h"

#include <math.h>
#include <string.h>

/* Each of the two passes gives one solution, then several at once, and perhaps a diagonal. */
enum { SEVERAL = 5, MOST_VECTORS = 2 * (1 + SEVERAL + 1) };

/* The problems have condition numbers of up to about 1e5, and sums in another order may lead to
 * other pivots. Single precision anywhere would exceed both bounds. */
static const double MOST_DIFFERENCE = 1e-9, MOST_BACKWARD_ERROR = 1e-12;

/* What answers_compute() owns while it runs. */
struct run {
    spica_factor *factor;
    struct profile profiles[TRIAL_PROFILES];
    double *values;
    bool is_timed;
    struct answers *answers;
};

static void add_tasks(struct answers *answers, const struct profile *profile)
{
    for (int64_t t = 0; t < profile->tasks; t++) {
        const struct task_record *record = profile->record[t];
        answers->tasks[record->type][record->kind]++;
        answers->seconds[record->type][record->kind] += record->task.end - record->task.start;
        if (record->kind != PROCESSOR_CPU)
            answers->processor = record->device;
    }
}

/* Takes the tasks of all jobs but the factorization's that have run since the last call. */
static void collect_profiles(struct run *run)
{
    for (int p = 0; p < TRIAL_PROFILES; p++) {
        if (run->is_timed)
            add_tasks(run->answers, &run->profiles[p]);
        profile_clear(&run->profiles[p]);
    }
}

static double *add_vectors(struct answers *answers, int32_t count)
{
    answers->vectors += count;
    return answers->vector + (int64_t)(answers->vectors - count) * answers->n;
}

static spica_status solve(struct run *run, int32_t count)
{
    struct answers *answers = run->answers;
    double error, *x = add_vectors(answers, count);
    for (int64_t i = 0; i < (int64_t)count * answers->n; i++)
        x[i] = (double)(hash_word(answers->vectors, i) >> 11) * 0x1p-52 - 1;
    TRY(spica_solve(run->factor, count, x, answers->n, x, answers->n));
    collect_profiles(run);
    TRY(spica_factor_statistic(run->factor, "backward_error", &error));
    answers->hash = hash_bytes(answers->hash, &error, sizeof error);
    answers->backward_error = fmax(answers->backward_error, isnan(error) ? INFINITY : error);
    return SPICA_OK;
}

/* The solves come before anything that reads the factor on the host. */
static spica_status factor_and_solve(struct run *run, const struct sparse *a, double multiple)
{
    struct answers *answers = run->answers;
    spica_matrix view = sparse_view(a);
    uint64_t digest;
    for (int64_t e = 0; e < a->start[a->n]; e++)
        run->values[e] = multiple * a->value[e];
    view.values = run->values;
    TRY(spica_factorize(run->factor, &view));
    answers->processor = host_processor(run->factor->kernels->name);
    if (run->is_timed)
        add_tasks(answers, &run->factor->profile);
    collect_profiles(run);
    TRY(solve(run, 1));
    TRY(solve(run, SEVERAL));
    if (!run->factor->layout.pivoted)
        TRY(spica_factor_inverse_diagonal(run->factor, add_vectors(answers, 1)));
    collect_profiles(run);
    TRY(layout_digest(&run->factor->layout, &digest));
    answers->hash = hash_word(answers->hash, digest);
    TRY(spica_factor_statistic(run->factor, "negative", &answers->negative));
    return spica_factor_statistic(run->factor, "zero", &answers->zero);
}

/* The first pass pays for fresh pages and for compiling kernels. Its values differ from the
 * second's, so that anything stale on a device shows. */
static spica_status run_passes(struct run *run, const struct sparse *a,
                               const spica_analysis *analysis, const struct settings *settings)
{
    struct spica_options options = {.settings = *settings};
    options.settings.profile = true;
    options.settings.refine = 0;
    options.settings.accuracy = 1; /* answers_check() judges that */
    TRY(spica_factor_create(analysis, &options, &run->factor));
    run->factor->trial_profiles = run->profiles;
    TRY(factor_and_solve(run, a, 3));
    run->is_timed = true;
    return factor_and_solve(run, a, 1);
}

spica_status answers_compute(const struct sparse *a, const spica_analysis *analysis,
                             const struct settings *settings, struct answers *answers)
{
    *answers = (struct answers){.vector = allocate((int64_t)MOST_VECTORS * a->n, sizeof(double)),
                                .n = a->n};
    struct run run = {.values = allocate(a->start[a->n], sizeof(double)), .answers = answers};
    const spica_status status = answers->vector && run.values
                                    ? run_passes(&run, a, analysis, settings)
                                    : SPICA_ERROR_MEMORY;
    spica_factor_free(run.factor);
    for (int p = 0; p < TRIAL_PROFILES; p++)
        profile_clear(&run.profiles[p]);
    free(run.values);
    return status;
}

void answers_free(struct answers *answers)
{
    free(answers->vector);
    answers->vector = NULL;
}

/* |x - y| / |y| in the maximum norm, or infinity if x is not finite. */
static double relative_difference(const double *x, const double *y, int32_t n)
{
    double difference = 0, size = 0;
    for (int32_t i = 0; i < n; i++) {
        difference = fmax(difference, isfinite(x[i]) ? fabs(x[i] - y[i]) : INFINITY);
        size = fmax(size, fabs(y[i]));
    }
    return difference / size;
}

spica_status answers_check(const struct answers *answers)
{
    if (answers->backward_error > MOST_BACKWARD_ERROR)
        return FAIL(SPICA_ERROR_ACCURACY, "the backward error is %.1e", answers->backward_error);
    return SPICA_OK;
}

spica_status answers_compare(const struct answers *found, const struct answers *expected,
                             bool exact, double *difference)
{
    const int64_t n = expected->n;
    *difference = 0;
    for (int64_t v = 0; v < expected->vectors; v++)
        *difference = fmax(*difference, relative_difference(found->vector + v * n,
                                                            expected->vector + v * n, expected->n));
    if (found->negative != expected->negative || found->zero != expected->zero)
        return FAIL(SPICA_ERROR_ACCURACY,
                    "it has %.0f negative and %.0f zero pivots, but %.0f and %.0f on the CPU",
                    found->negative, found->zero, expected->negative, expected->zero);
    if (*difference > MOST_DIFFERENCE)
        return FAIL(SPICA_ERROR_ACCURACY, "a solution differs from the CPU's by %.1e", *difference);
    TRY(answers_check(found));
    if (exact && (*difference > 0 || found->hash != expected->hash))
        return FAIL(SPICA_ERROR_ACCURACY, "the bits differ from the CPU's");
    return SPICA_OK;
}
