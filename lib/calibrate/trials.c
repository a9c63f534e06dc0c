/* Generates, factors and solves the model problems of a calibration, with profiling on. */
#include "lib/calibrate/trials.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"
#include "lib/api/options.h"
#include "lib/factor/factor.h"
#include "lib/io/generate.h"

#include <math.h>

enum { MOST_RIGHT_HAND_SIDES = 8 };

/* The model problems. The side of a problem's grid is sqrt(area * tile), for the tile size
 * `tile`. */
static const struct trial {
    const char *model; /* its name for generate() */
    enum kind kind;
    double area;
    int prune; /* the option `prune`, as a multiple of the tile size */
} trials[] = {
    {"solid", KIND_SPD, 0.75, 2},           /* a root of just over two tiles */
    {"lap2d", KIND_SPD, 40, 8},             /* tiny fronts and scattered updates */
    {"helmholtz", KIND_INDEFINITE, 2.2, 2}, /* pivots, delays and restores */
};

/* What one trial owns while it runs. */
struct trial_run {
    struct sparse a;
    spica_analysis *analysis;
    spica_factor *factor;
    double *x;
    struct profile profiles[TRIAL_PROFILES];
    struct processor core;
};

const char *trial_name(int index)
{
    return index < COUNT_OF(trials) ? trials[index].model : NULL;
}

spica_status trial_problem(int index, struct settings *settings, struct sparse *a)
{
    const struct trial *trial = &trials[index];
    settings->kind = (int)trial->kind;
    settings->prune = trial->prune * settings->tile;
    settings->threshold = 0.4; /* so that some pivots fail */
    return generate(trial->model, (int64_t)ceil(sqrt(trial->area * settings->tile)), a);
}

/* Generates and analyses a trial's matrix. Even after a failure, run_free() must follow. */
static spica_status prepare(int index, const struct settings *settings, struct trial_run *run)
{
    struct spica_options options = {.settings = *settings};
    options.settings.check = CHECK_OFF;
    options.settings.profile = true;
    TRY(trial_problem(index, &options.settings, &run->a));
    const spica_matrix view = sparse_view(&run->a);
    TRY(spica_analyse(&view, &options, &run->analysis));
    TRY(spica_factor_create(run->analysis, NULL, &run->factor));
    run->factor->trial_profiles = run->profiles;
    run->x = allocate((int64_t)run->a.n * MOST_RIGHT_HAND_SIDES, sizeof *run->x);
    return run->x ? SPICA_OK : SPICA_ERROR_MEMORY;
}

static spica_status solve(struct trial_run *run, int64_t count, struct samples *samples)
{
    for (int64_t i = 0; i < count * run->a.n; i++)
        run->x[i] = 1;
    TRY(spica_solve(run->factor, count, run->x, run->a.n, run->x, run->a.n));
    for (int s = PROFILE_FORWARD; samples && s <= PROFILE_BACKWARD; s++)
        TRY(samples_add(samples, &run->profiles[s], &run->core));
    return SPICA_OK;
}

/* Factors, takes the inverse's diagonal if the factor is Cholesky's, and solves for one and for
 * several right-hand sides. If `samples` is null, it records nothing and skips the inverse. */
static spica_status factor_and_solve(struct trial_run *run, struct samples *samples)
{
    const spica_matrix view = sparse_view(&run->a);
    TRY(spica_factorize(run->factor, &view));
    run->core = host_processor(run->factor->kernels->name);
    if (samples)
        TRY(samples_add(samples, &run->factor->profile, &run->core));
    if (samples && !run->factor->layout.pivoted) {
        TRY(spica_factor_inverse_diagonal(run->factor, run->x));
        TRY(samples_add(samples, &run->profiles[PROFILE_INVERSE], &run->core));
    }
    TRY(solve(run, 1, samples));
    return solve(run, MOST_RIGHT_HAND_SIDES, samples);
}

/* The first pass pays for fresh pages and for compiling kernels, so only the second counts. */
static spica_status measure(struct trial_run *run, struct samples *samples, double *seconds)
{
    TRY(factor_and_solve(run, NULL));
    const double start = clock_seconds();
    TRY(factor_and_solve(run, samples));
    *seconds += clock_seconds() - start;
    return SPICA_OK;
}

static void run_free(struct trial_run *run)
{
    for (int s = 0; s < COUNT_OF(run->profiles); s++)
        profile_clear(&run->profiles[s]);
    free(run->x);
    spica_factor_free(run->factor);
    spica_analysis_free(run->analysis);
    sparse_free(&run->a);
}

spica_status run_trials(const struct settings *settings, struct samples *samples, double *seconds)
{
    spica_status status = SPICA_OK;
    for (int t = 0; status >= 0 && t < COUNT_OF(trials); t++) {
        struct trial_run run = {0};
        status = prepare(t, settings, &run);
        if (status >= 0)
            status = measure(&run, samples, seconds);
        run_free(&run);
    }
    return status;
}
