/* Iterative refinement. With M the factorization, it starts from x = M^-1 b and repeats
 *
 *     r = b - A x, in twice the working precision;    x = x + M^-1 r
 *
 * while the backward errors of errors.h are too large and each step cuts them enough. Where that
 * stalls, restarted FGMRES takes over; see Arioli, Duff, Gratton and Pralet, "A note on GMRES
 * preconditioned by a perturbed LDL^T decomposition with static pivoting" (2007).
 *
 * For a singular A, a large part of x in the null space is removed before FGMRES, and b is tested
 * for consistency. FGMRES runs only if b is in the range. */
#include "lib/solve/refine.h"

#include "base/status.h"
#include "lib/factor/units.h"
#include "lib/matrix/vectors.h"
#include "lib/singular/consistency.h"
#include "lib/solve/errors.h"
#include "lib/solve/fgmres.h"
#include "lib/solve/resident.h"
#include "lib/solve/residual.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A backward error that refinement cannot be counted on to improve. */
static const double ROUNDING_LEVEL = 4 * DBL_EPSILON;

/* A step that leaves more than STALLED of the error has stalled. The limit is looser while an x
 * that is already backward stable is refined for accuracy, since FGMRES cannot improve such an
 * x. */
static const double STALLED = 0.5, STALLED_IF_STABLE = 0.9;

/* Sizes of a correction relative to x: one too small to matter, and one so large that no digit of x
 * is sure. */
static const double NEGLIGIBLE = 1e-10, HOPELESS = 0.25;

/* With a small backward error, a relative residual above this means that x is huge. */
static const double HUGE_X = 1e-6;

/* x is of modest size if ||A|| ||x|| + ||b|| is at most this many times ||b||. */
static const double MODEST = 100;

/* Shortening x in the caller's units may lengthen it in scaled units by this factor. Beyond it, the
 * rounding errors of x would swamp some rows, and hide or feign an imbalance there. */
static const double MOST_LENGTHENING = 1e4;

/* Without a dense basis of the null space, correct_in_range() shrinks the residual's part in that
 * space by this factor. */
static const double REDUCTION = 1e-4;

/* The share of a row's reference (see errors.h) that is added to |A| |x| in the consistency
 * test. */
static const double REFERENCE_SHARE = 1e-4;

/* The state of one right-hand side. */
struct system {
    const double *b;
    double *x;
    double *r; /* the residual, then the correction */
    struct solve_errors errors;
    double change; /* the latest correction, relative to x; infinite before the first */
    int32_t steps;
    bool stalled, diverged;
};

/* What the right-hand sides share. The arrays are workspace of n doubles each. */
struct refinement {
    const struct pseudo_inverse *inverse;
    const spica_factor *factor;
    enum goal goal;
    int32_t n;
    double *trial, *terms, *spare;
    double *shorter; /* only if A is singular */
};

/* Measures the errors of `x`, and leaves its residual in system->r. */
static spica_status measure(const struct refinement *all, const struct system *system,
                            const double *x, struct solve_errors *errors)
{
    const struct residual residual = {system->r, all->terms, all->spare};
    return measure_errors(all->factor, system->b, x, &residual, errors);
}

/* Whether to go on refining for a small forward error. If A is ill-conditioned, a backward stable x
 * can still be far from the solution, and the size of the corrections shows how far. */
static bool seeks_accuracy(const struct refinement *all, const struct system *system)
{
    return all->goal == GOAL_SOLUTION && system->change > NEGLIGIBLE &&
           (all->factor->is_ill_conditioned || system->errors.relative >= LARGE_RESIDUAL);
}

static bool wants_step(const struct refinement *all, const struct system *system)
{
    const struct solve_errors *errors = &system->errors;
    const struct settings *settings = &all->factor->settings;
    if (system->stalled || system->steps >= settings->refine || isinf(errors->normwise))
        return false;
    if (all->goal == GOAL_ITERATION)
        return errors->normwise > (errors->relative > HUGE_X ? settings->accuracy : ROUNDING_LEVEL);
    return errors->normwise > ROUNDING_LEVEL || errors->componentwise > COMPONENTWISE_TARGET ||
           seeks_accuracy(all, system);
}

/* The ratio of new to old for the first measure that was not yet good enough: the normwise error,
 * the componentwise error, or the size of the correction. Below 1, the step has helped. A step
 * never helps if it improves an acceptable normwise error by spoiling some row. */
static double progress_of(const struct refinement *all, const struct system *system,
                          const struct solve_errors *errors, double change)
{
    const struct solve_errors *old = &system->errors;
    const double accuracy = all->factor->settings.accuracy;
    if (all->goal == GOAL_SOLUTION && old->normwise <= accuracy &&
        errors->rowwise > fmax(old->rowwise, accuracy))
        return INFINITY;
    if (old->normwise > ROUNDING_LEVEL || !(errors->normwise <= ROUNDING_LEVEL))
        return errors->normwise / old->normwise;
    const double in_rows = errors->componentwise / old->componentwise;
    if (!seeks_accuracy(all, system) || errors->rowwise > fmax(old->rowwise, COMPONENTWISE_TARGET))
        return in_rows;
    return old->componentwise > COMPONENTWISE_TARGET ? fmin(in_rows, change / system->change)
                                                     : change / system->change;
}

/* Adds the correction in system->r to x if that improves x, and records whether refinement has
 * stalled. Either way system->r becomes the residual of the corrected vector. */
static spica_status try_correction(const struct refinement *all, struct system *system)
{
    double step = 0, size = 0;
    for (int32_t i = 0; i < all->n; i++) {
        all->trial[i] = system->x[i] + system->r[i];
        step = max_real(step, fabs(system->r[i]));
        size = max_real(size, fabs(system->x[i]));
    }
    const double change = step / max_real(size, DBL_MIN);
    struct solve_errors errors;
    TRY(measure(all, system, all->trial, &errors));
    const double progress = progress_of(all, system, &errors, change);
    const bool is_patient =
        seeks_accuracy(all, system) && system->errors.normwise <= ROUNDING_LEVEL;
    system->stalled = !(progress <= (is_patient ? STALLED_IF_STABLE : STALLED));
    system->diverged = system->stalled && change > HOPELESS;
    system->change = change;
    if (progress < 1) {
        system->errors = errors;
        memcpy(system->x, all->trial, all->n * sizeof *system->x);
    }
    return SPICA_OK;
}

/* Refines until no system wants another step. Each system's r must hold its residual. Those still
 * active share one block solve a step. */
static spica_status refine(const struct refinement *all, struct system *systems, int32_t count)
{
    for (;;) {
        struct system *active[MOST_VECTORS];
        struct vectors residuals = {0};
        for (struct system *system = systems; system < systems + count; system++) {
            if (wants_step(all, system)) {
                active[residuals.count] = system;
                residuals.in[residuals.count] = system->r;
                residuals.out[residuals.count++] = system->r;
            }
        }
        const int32_t actives = residuals.count;
        if (actives == 0)
            return SPICA_OK;
        TRY(pseudo_inverse_apply(all->inverse, &residuals));
        for (int32_t c = 0; c < actives; c++) {
            active[c]->steps++;
            TRY(try_correction(all, active[c]));
        }
    }
}

/* Takes the steps of refine() on a device, for as long as each plainly helps all the systems that
 * want it. `norms` are those of the first solutions, and become those of the last. */
static spica_status refine_resident(const struct refinement *all, struct resident *resident,
                                    struct system *systems, int32_t count, struct norms *norms)
{
    for (;;) {
        uint32_t chosen = 0;
        for (int32_t c = 0; c < count; c++)
            if (!needs_references(norms[c]) && wants_step(all, &systems[c]))
                chosen |= 1U << c;
        if (!chosen)
            return SPICA_OK;
        struct norms trial[MOST_VECTORS];
        struct system next[MOST_VECTORS];
        TRY(resident_step(resident, chosen, trial));
        for (int32_t c = 0; c < count; c++) {
            next[c] = systems[c];
            if (!(chosen >> c & 1))
                continue;
            next[c].errors = errors_from_norms(all->factor, trial[c], all->spare);
            next[c].change = trial[c].step / max_real(norms[c].x, DBL_MIN);
            next[c].steps++;
            if (needs_references(trial[c]) ||
                !(progress_of(all, &systems[c], &next[c].errors, next[c].change) <= STALLED))
                return SPICA_OK;
        }
        resident_accept(resident);
        memcpy(systems, next, count * sizeof *systems);
        memcpy(norms, trial, count * sizeof *norms);
    }
}

/* As solve_and_measure(), with the first steps of refinement too. It measures on the host only
 * those systems that the device has not finished. */
static spica_status solve_resident(const struct refinement *all, struct resident *resident,
                                   const struct vectors *vectors, struct system *systems)
{
    struct norms norms[MOST_VECTORS];
    TRY(resident_open(resident, all->factor, all->inverse->work, vectors));
    TRY(resident_solve(resident, norms));
    for (int32_t c = 0; c < vectors->count; c++)
        systems[c].errors = errors_from_norms(all->factor, norms[c], all->spare);
    TRY(refine_resident(all, resident, systems, vectors->count, norms));
    resident_fetch(resident, vectors);
    for (int32_t c = 0; c < vectors->count; c++)
        if (needs_references(norms[c]) || wants_step(all, &systems[c]))
            TRY(measure(all, &systems[c], systems[c].x, &systems[c].errors));
    return SPICA_OK;
}

/* Gives each system its first x, its errors and, if it wants a step, its residual. */
static spica_status solve_and_measure(const struct refinement *all, const struct vectors *vectors,
                                      struct system *systems)
{
    if (can_refine_resident(all->factor)) {
        struct resident resident;
        const spica_status status = solve_resident(all, &resident, vectors, systems);
        resident_close(&resident);
        return status;
    }
    TRY(pseudo_inverse_apply(all->inverse, vectors));
    for (struct system *system = systems; system < systems + vectors->count; system++)
        TRY(measure(all, system, system->x, &system->errors));
    return SPICA_OK;
}

/* Turns the residual r into a correction, after projecting it on the range. Rounding leaves b a
 * little outside the range, and this spreads that part over all rows, not just the zero pivots'. */
static spica_status correct_in_range(const struct refinement *all, double *r, int32_t *steps)
{
    const struct null_space *space;
    TRY(null_space_of(all->factor, IN_SCALED_UNITS, &space));
    TRY(null_space_remove(space, RIGHT_HAND_SIDE, REDUCTION, r, steps));
    return pseudo_inverse_apply(all->inverse, &(struct vectors){1, {r}, {r}});
}

static bool needs_rescue(const struct refinement *all, const struct system *system)
{
    return wants_step(all, system) && (system->errors.normwise > ROUNDING_LEVEL ||
                                       system->errors.rowwise > all->factor->settings.accuracy);
}

/* Where refinement has stalled, repeats a stronger correction for as long as it helps and steps are
 * left: correct_in_range() if `projects`, and otherwise a cycle of FGMRES. */
static spica_status rescue(const struct refinement *all, struct system *system, bool projects)
{
    for (system->stalled = false; needs_rescue(all, system);) {
        residual(all->factor, system->b, system->x, system->r, all->spare);
        int32_t steps = all->factor->settings.refine - system->steps;
        const double error = fmax(system->errors.normwise, system->errors.rowwise);
        TRY(projects ? correct_in_range(all, system->r, &steps)
                     : fgmres(all->inverse, DBL_EPSILON / error, system->r, &steps));
        system->steps += steps;
        TRY(try_correction(all, system));
    }
    return SPICA_OK;
}

/* The largest entry of x in the scaled units of lib/factor/units.h. */
static double scaled_norm(const double *x, const double *weight, int32_t n)
{
    double norm = 0;
    for (int32_t i = 0; i < n; i++)
        norm = max_real(norm, fabs(x[i]) / weight[i]);
    return norm;
}

/* A bad choice of zero pivots, or of units, can give x a large part in the null space, whose
 * rounding errors then show in the residual. This removes that part and refines the result, which
 * it keeps if it is clearly shorter and its errors are acceptable or no worse. */
static spica_status shorten(const struct refinement *all, struct system *system)
{
    const struct solve_errors *old = &system->errors;
    if (all->factor->tally.zero == 0 || all->factor->settings.least_norm ||
        all->factor->settings.refine == 0 || !(old->relative > MODEST * old->normwise))
        return SPICA_OK;
    const struct null_space *space;
    TRY(null_space_of(all->factor, IN_CALLERS_UNITS, &space));
    struct system shorter = {system->b, all->shorter, system->r, .change = INFINITY};
    bool is_shorter;
    TRY(null_space_shorten(space, system->x, shorter.x, &is_shorter));
    const double *weight;
    TRY(equilibration_of(all->factor, &weight));
    if (!is_shorter || scaled_norm(shorter.x, weight, all->n) >
                           MOST_LENGTHENING * scaled_norm(system->x, weight, all->n))
        return SPICA_OK;
    TRY(measure(all, &shorter, shorter.x, &shorter.errors));
    TRY(refine(all, &shorter, 1));
    if (shorter.errors.relative <= fmax(old->relative, ROUNDING_LEVEL) &&
        shorter.errors.rowwise <= fmax(old->rowwise, all->factor->settings.accuracy)) {
        memcpy(system->x, shorter.x, all->n * sizeof *system->x);
        system->errors = shorter.errors;
        system->steps = max32(system->steps, shorter.steps);
    }
    return SPICA_OK;
}

/* Tests whether b lies in the range of a singular A. A residual at rounding level settles that at
 * once. */
static spica_status judge_range(const struct refinement *all, struct system *system,
                                struct imbalance *imbalance)
{
    const struct solve_errors *errors = &system->errors;
    *imbalance = (struct imbalance){IN_RANGE, 0};
    if (all->factor->tally.zero == 0 || isinf(errors->normwise) ||
        (errors->componentwise <= ROUNDING_LEVEL && errors->relative <= COMPONENTWISE_TARGET))
        return SPICA_OK;
    residual_with_terms(all->factor, system->b, system->x, system->r, all->terms, all->spare);
    TRY(add_references(all->factor, system->b, system->x, REFERENCE_SHARE, all->terms));
    return judge_consistency(all->factor, system->b, system->r, all->terms, imbalance);
}

/* Where the rows of b differ greatly in size, the rounding errors of the large ones are an
 * imbalance that the small ones cannot bear. This step moves it back to the large rows. */
static spica_status rebalance(const struct refinement *all, struct system *system)
{
    if (all->factor->tally.zero == 0 || !(system->errors.rowwise > SINGULAR_ROWWISE) ||
        system->steps >= all->factor->settings.refine)
        return SPICA_OK;
    residual_with_terms(all->factor, system->b, system->x, system->r, all->terms, all->spare);
    TRY(add_references(all->factor, system->b, system->x, REFERENCE_SHARE, all->terms));
    for (int32_t i = 0; i < all->n; i++)
        all->terms[i] += fabs(system->b[i]) + DBL_MIN;
    bool is_done;
    TRY(null_space_balance(all->factor, all->terms, system->r, &is_done));
    if (!is_done)
        return SPICA_OK;
    TRY(pseudo_inverse_apply(all->inverse, &(struct vectors){1, {system->r}, {system->r}}));
    system->steps++;
    return try_correction(all, system);
}

/* Finishes one system after plain refinement, and merges its figures into the report. */
static spica_status conclude(const struct refinement *all, struct system *system,
                             struct solve_report *report)
{
    struct imbalance imbalance;
    TRY(shorten(all, system));
    TRY(judge_range(all, system, &imbalance));
    if (imbalance.consistency != OUT_OF_RANGE)
        TRY(rebalance(all, system));
    if (imbalance.consistency != OUT_OF_RANGE && all->factor->tally.zero > 0 &&
        !all->inverse->space)
        TRY(rescue(all, system, true));
    if (imbalance.consistency == IN_RANGE)
        TRY(rescue(all, system, false));

    const struct solve_errors *errors = &system->errors;
    report->backward_error = fmax(report->backward_error, errors->normwise);
    report->componentwise_error = fmax(report->componentwise_error, errors->componentwise);
    report->rowwise_error = fmax(report->rowwise_error, errors->rowwise);
    report->relative_residual = fmax(report->relative_residual, errors->relative);
    report->refinement_steps = max32(report->refinement_steps, system->steps);
    report->has_diverged |= system->diverged && errors->relative >= LARGE_RESIDUAL;
    imbalance_raise(&report->imbalance, imbalance);
    return SPICA_OK;
}

spica_status solve_refined(const struct pseudo_inverse *inverse, enum goal goal,
                           const struct vectors *vectors, struct solve_report *report)
{
    const spica_factor *factor = inverse->factor;
    const int64_t n = factor->analysis->pattern.n;
    const int32_t count = vectors->count, shared = factor->tally.zero > 0 ? 4 : 3;
    const bool in_place = vectors->in[0] == vectors->out[0];
    double *room =
        workspace_spare(inverse->work, (int32_t)n, shared + (in_place ? 2 * count : count));
    if (!room)
        return SPICA_ERROR_MEMORY;
    const struct refinement all = {inverse, factor,   goal,         (int32_t)n,
                                   room,    room + n, room + 2 * n, room + 3 * n};
    struct system systems[MOST_VECTORS];
    for (int64_t c = 0; c < count; c++) {
        systems[c] = (struct system){vectors->in[c], vectors->out[c], room + (shared + c) * n,
                                     .change = INFINITY};
        if (in_place)
            systems[c].b =
                memcpy(room + (shared + count + c) * n, vectors->in[c], n * sizeof *room);
    }

    TRY(solve_and_measure(&all, vectors, systems));
    TRY(refine(&all, systems, count));
    for (struct system *system = systems; system < systems + count; system++)
        TRY(conclude(&all, system, report));
    return SPICA_OK;
}
