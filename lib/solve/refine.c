#include "lib/solve/refine.h"

#include "base/status.h"
#include "lib/solve/fgmres.h"
#include "lib/solve/project.h"
#include "lib/solve/residual.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A backward error that refinement cannot be counted on to improve. */
static const double ROUNDING_LEVEL = 4 * DBL_EPSILON;

/* A step that leaves more than this share of the error has stalled. */
static const double STALLED = 0.5;

struct system {
    const double *b;
    double *x;
    double *r; /* the residual, then the correction */
    double error;
    int32_t steps;
    bool stalled;
};

struct refinement {
    const spica_factor *factor;
    struct workspace *work;
    int32_t n, count;
    struct system system[MOST_VECTORS];
    double *trial, *spare;
};

static bool wants_step(const struct refinement *all, const struct system *system)
{
    return system->error > ROUNDING_LEVEL && isfinite(system->error) &&
           system->steps < all->factor->settings.refine;
}

/* Keeps x plus its correction only if that is better. */
static void try_correction(const struct refinement *all, struct system *system)
{
    for (int32_t i = 0; i < all->n; i++)
        all->trial[i] = system->x[i] + system->r[i];
    const double error = backward_error(all->factor, system->b, all->trial, system->r, all->spare);
    system->stalled = !(error <= STALLED * system->error);
    if (error < system->error) {
        system->error = error;
        memcpy(system->x, all->trial, all->n * sizeof *system->x);
    }
}

static spica_status refine(struct refinement *all)
{
    for (;;) {
        struct system *active[MOST_VECTORS];
        struct vectors residuals = {0};
        for (struct system *system = all->system; system < all->system + all->count; system++) {
            if (wants_step(all, system) && !system->stalled) {
                active[residuals.count] = system;
                residuals.in[residuals.count] = system->r;
                residuals.out[residuals.count++] = system->r;
            }
        }
        if (residuals.count == 0)
            return SPICA_OK;
        TRY(inverse_apply(all->factor, all->work, &residuals));
        for (int32_t c = 0; c < residuals.count; c++) {
            active[c]->steps++;
            try_correction(all, active[c]);
        }
    }
}

/* Where refinement has stalled: restarts a stronger method for as long as each cycle helps. */
static spica_status rescue(struct refinement *all, struct system *system, bool projects)
{
    for (system->stalled = false; wants_step(all, system) && !system->stalled;) {
        residual(all->factor, system->b, system->x, system->r, all->spare);
        int32_t steps = all->factor->settings.refine - system->steps;
        TRY(projects
                ? solve_projected(all->factor, all->work, system->r, &steps)
                : fgmres(all->factor, all->work, DBL_EPSILON / system->error, system->r, &steps));
        system->steps += steps;
        try_correction(all, system);
    }
    return SPICA_OK;
}

spica_status solve_refined(const spica_factor *factor, struct workspace *work,
                           const struct vectors *vectors, struct solve_report *report)
{
    const int32_t n = factor->analysis->pattern.n;
    const int32_t count = vectors->count;
    const bool in_place = vectors->in[0] == vectors->out[0];
    double *room = workspace_spare(work, n, 2 + (in_place ? 2 * count : count));
    if (!room)
        return SPICA_ERROR_MEMORY;
    struct refinement all = {factor, work, n, count, .trial = room, .spare = room + n};
    for (int64_t c = 0; c < count; c++) {
        struct system *system = &all.system[c];
        *system = (struct system){vectors->in[c], vectors->out[c], .r = room + (2 + c) * n};
        if (in_place)
            system->b = memcpy(room + (2 + count + c) * n, vectors->in[c], n * sizeof *room);
    }

    TRY(inverse_apply(factor, work, vectors));
    for (struct system *system = all.system; system < all.system + count; system++)
        system->error = backward_error(factor, system->b, system->x, system->r, all.spare);
    TRY(refine(&all));
    for (struct system *system = all.system; system < all.system + count; system++) {
        if (factor->tally.zero > 0) {
            const double error = scaled_error(factor, system->b, system->x, system->r, all.spare);
            report->scaled_error = fmax(report->scaled_error, error);
            TRY(rescue(&all, system, true));
        }
        TRY(rescue(&all, system, false));
    }

    for (const struct system *system = all.system; system < all.system + count; system++) {
        const double error = isnan(system->error) ? INFINITY : system->error;
        report->backward_error = fmax(report->backward_error, error);
        report->refinement_steps = max32(report->refinement_steps, system->steps);
    }
    return SPICA_OK;
}
