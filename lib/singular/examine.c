/* Chooses the set K of zero pivots in Z^T B Z = D (see scaled.h for the notation).
 *
 * The candidates are the nonzero pivots whose Rayleigh quotient |d(k)| / |Z(:, k)|^2 is near
 * rounding level, in ascending order of it. A *trial* takes for K the factorization's own zeros and
 * some leading candidates. It has taken too many if Z(:, K) does not refine to null vectors of B,
 * and too few if B has a null vector outside their span. A bisection narrows the number between
 * these two outcomes. The margins that decide them are defined in ritz.h. */
#include "lib/singular/examine.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/singular/null_basis.h"

#include <float.h>

enum { PROBES = 8, SAMPLES = 8, MOST_TRIALS = 8, SEED = 303 };

/* Limits on a pivot's Rayleigh quotient. True zeros mostly have one under 2 eps, while a penalty
 * spring of 1e13, which is no zero, has 200 eps. The first trial takes the pivots up to
 * LIKELY_ZERO. The other two limits are multiples of the system's noise: a trial that has missed
 * many null vectors is followed by one up to PLAUSIBLE_ZERO, and no pivot above POSSIBLE_ZERO is a
 * candidate. */
static const double LIKELY_ZERO = 16 * DBL_EPSILON;
static const double PLAUSIBLE_ZERO = 16, POSSIBLE_ZERO = 1e4;

/* The inertia is sure only if the margin of every nonzero eigenvalue is at least SURE_MARGIN, and
 * at least SURE_GAP times the largest margin of a zero one. */
static const double SURE_MARGIN = 3, SURE_GAP = 200;

/* The relative error of a backward stable solve above which a matrix counts as ill-conditioned. */
static const double LARGE_ERROR = 1e-6;

/* A pivot that may be zero: its Rayleigh quotient, its first column, and its order, 1 or 2. */
struct candidate {
    double quotient;
    int32_t column, size;
};

struct search {
    const struct scaled_system *system;
    double *squares; /* the estimated squared lengths of the columns of Z */
    struct candidate *candidate;
    int32_t candidates;
    int32_t dropped; /* the number of pivots that the factorization itself set to zero */
    struct finding *finding;
};

/* The outcome of taking some leading candidates for zeros. */
struct trial {
    int32_t taken, zeros; /* the candidates taken, and all the zero columns of D with them */
    int32_t confirmed;    /* the zeros that proved true: all or none, if tested as a group */
    double most_margin;   /* the largest margin among the zeros' vectors */
    double inverse_norm;  /* the bound on the norm of X with these zeros */
    struct remainder remainder;
    struct block basis, missed; /* the zeros' vectors, and null vectors found outside their span */
};

static int by_quotient(const void *one, const void *other)
{
    const struct candidate *a = one, *b = other;
    return a->quotient != b->quotient ? (a->quotient > b->quotient) - (a->quotient < b->quotient)
                                      : a->column - b->column;
}

/* Counts the candidates and the factorization's own zeros. Also lists the candidates, if their
 * array has been allocated. */
static void list_candidates(struct search *search, double largest_zero)
{
    const struct scaled_system *system = search->system;
    search->candidates = search->dropped = 0;
    for (int32_t k = 0; k < system->pivots; k += scaled_pivot_size(system, k)) {
        const int32_t size = scaled_pivot_size(system, k), last = k + size - 1;
        const double pivot = fmax(fabs(system->below[k]),
                                  fmax(fabs(system->diagonal[k]), fabs(system->diagonal[last])));
        const double quotient = pivot / fmin(search->squares[k], search->squares[last]);
        search->dropped += pivot == 0;
        if (pivot == 0 || pivot > largest_zero || !(quotient <= POSSIBLE_ZERO * system->noise))
            continue;
        if (search->candidate)
            search->candidate[search->candidates] = (struct candidate){quotient, k, size};
        search->candidates++;
    }
}

/* The number of candidates whose Rayleigh quotient is at most `quotient`. */
static int32_t count_up_to(const struct search *search, double quotient)
{
    int32_t count = 0;
    while (count < search->candidates && search->candidate[count].quotient <= quotient)
        count++;
    return count;
}

/* The fewest leading candidates that bring the zero columns to at least `zeros`, or else all. */
static int32_t count_for(const struct search *search, int32_t zeros)
{
    int32_t count = 0;
    for (int32_t found = search->dropped; count < search->candidates && found < zeros; count++)
        found += search->candidate[count].size;
    return count;
}

/* Zeroes the first `taken` candidates in the system's copy of D, and restores the others. Sets
 * `zeros` to the number of zero columns that D then has. */
static spica_status take(const struct search *search, int32_t taken, int32_t *zeros)
{
    const struct scaled_system *system = search->system;
    if (search->candidates > 0)
        TRY(scaled_reset(system));
    *zeros = search->dropped;
    for (const struct candidate *c = search->candidate; c < search->candidate + taken; c++) {
        system->below[c->column] = 0;
        system->diagonal[c->column] = system->diagonal[c->column + c->size - 1] = 0;
        *zeros += c->size;
    }
    return SPICA_OK;
}

/* Whether the trial has few enough zeros to hold a dense basis of their vectors. */
static bool is_dense(const struct trial *trial)
{
    return trial->zeros <= MOST_DENSE_ZEROS;
}

/* Tests whether the trial's zeros have null vectors, and sets `confirmed` and `most_margin`. It
 * keeps their basis if they are few. Otherwise it tests SAMPLES combinations, and keeps no
 * basis. */
static spica_status test_zeros(const struct search *search, struct trial *trial)
{
    const struct scaled_system *system = search->system;
    const int32_t count = is_dense(trial) ? trial->zeros : SAMPLES;
    double margins[MOST_DENSE_ZEROS];
    TRY(block_create(&trial->basis, system->n, count));
    TRY(is_dense(trial) ? null_basis(system, trial->inverse_norm, &trial->basis)
                        : null_sample(system, search->squares, trial->inverse_norm, &trial->basis));
    TRY(ritz_margins(system, &trial->basis, margins));
    trial->most_margin = margins[count - 1];
    while (trial->confirmed < count && margins[trial->confirmed] <= 1)
        trial->confirmed++;
    if (!is_dense(trial)) {
        trial->confirmed = trial->confirmed == count ? trial->zeros : 0;
        block_free(&trial->basis);
    }
    return SPICA_OK;
}

/* Sets the finding's fixings to rows in which the trial's known and missed null vectors form a
 * well-conditioned block. */
static spica_status propose_fixings(const struct trial *trial, struct finding *finding)
{
    const struct block missed = block_columns(&trial->missed, 0, trial->remainder.missed);
    struct block all;
    TRY(block_create(&all, missed.n, trial->basis.count + missed.count));
    const struct block last = block_columns(&all, trial->basis.count, missed.count);
    block_copy(&trial->basis, &all);
    block_copy(&missed, &last);
    finding->fixings = block_pivot_rows(&all, finding->fixing);
    finding->fixes_all = is_dense(trial);
    block_free(&all);
    return SPICA_OK;
}

static spica_status run_tests(const struct search *search, struct trial *trial)
{
    TRY(take(search, trial->taken, &trial->zeros));
    trial->inverse_norm = scaled_inverse_bound(search->system, search->squares);
    if (trial->zeros > 0)
        TRY(test_zeros(search, trial));
    if (trial->confirmed < trial->zeros)
        return SPICA_OK;
    TRY(examine_remainder(search->system, &trial->basis, trial->inverse_norm, &trial->remainder,
                          &trial->missed));
    return trial->remainder.missed > 0 ? propose_fixings(trial, search->finding) : SPICA_OK;
}

/* Runs the trial with the first `taken` candidates. Its blocks are freed before this returns. */
static spica_status run_trial(const struct search *search, int32_t taken, struct trial *trial)
{
    *trial = (struct trial){.taken = taken};
    const spica_status status = run_tests(search, trial);
    block_free(&trial->basis);
    block_free(&trial->missed);
    return status;
}

static enum doubt doubt_after(const struct trial *trial)
{
    const struct remainder *rest = &trial->remainder;
    if (trial->confirmed < trial->zeros)
        return DOUBT_FALSE_ZERO;
    if (rest->missed > 0)
        return DOUBT_MISSED_ZERO;
    if (rest->least_margin < fmax(SURE_MARGIN, SURE_GAP * trial->most_margin))
        return DOUBT_NO_GAP;
    return rest->converges ? DOUBT_NONE : DOUBT_UNSTABLE;
}

/* Guesses how many candidates to take after a trial that took too many or too few. A group that
 * failed does not tell how many of its zeros are false, so the limit on the quotient is cut by
 * 8. */
static int32_t next_count(const struct search *search, const struct trial *trial)
{
    const int32_t missed = trial->remainder.missed;
    if (missed == REMAINDER_VECTORS)
        return max32(count_for(search, trial->zeros + missed),
                     count_up_to(search, PLAUSIBLE_ZERO * search->system->noise));
    if (missed > 0)
        return count_for(search, trial->zeros + missed);
    if (is_dense(trial) || trial->taken == 0)
        return count_for(search, trial->confirmed);
    return count_up_to(search, search->candidate[trial->taken - 1].quotient / 8);
}

/* Sets `best` to the first trial that has neither a false nor a missed zero. Failing that, it is
 * the last one without a false zero, or the one that takes no candidate. `best->taken` must be
 * negative on entry. */
static spica_status bisect(const struct search *search, struct trial *best)
{
    int32_t fewest = 0, most = search->candidates, taken = count_up_to(search, LIKELY_ZERO);
    for (int trials = 0; trials < MOST_TRIALS && fewest <= most; trials++) {
        struct trial trial;
        TRY(run_trial(search, taken, &trial));
        const enum doubt doubt = doubt_after(&trial);
        if (doubt != DOUBT_FALSE_ZERO || taken == 0)
            *best = trial;
        if (doubt == DOUBT_FALSE_ZERO)
            most = taken - 1;
        else if (doubt == DOUBT_MISSED_ZERO)
            fewest = taken + 1;
        else
            return SPICA_OK;
        taken = max32(fewest, min32(most, next_count(search, &trial)));
    }
    return best->taken < 0 ? run_trial(search, 0, best) : SPICA_OK;
}

static spica_status search_zeros(struct search *search, double largest_zero)
{
    const struct scaled_system *system = search->system;
    TRY(scaled_squared_lengths(system, PROBES, SEED, search->squares));
    list_candidates(search, largest_zero);
    search->candidate = allocate(search->candidates, sizeof *search->candidate);
    if (!search->candidate)
        return SPICA_ERROR_MEMORY;
    list_candidates(search, largest_zero);
    qsort(search->candidate, search->candidates, sizeof *search->candidate, by_quotient);

    struct trial best = {.taken = -1};
    TRY(bisect(search, &best));
    struct finding *finding = search->finding;
    finding->doubt = doubt_after(&best);

    /* Without a gap between their margins and those of the other eigenvalues, the candidates keep
     * their nonzero pivots, which solves can still use. */
    const bool apart = best.remainder.least_margin >= LEAST_GAP * best.most_margin;
    int32_t zeros;
    TRY(take(search, apart ? best.taken : 0, &zeros));
    finding->added = zeros - search->dropped;
    finding->ill_conditioned =
        scaled_inverse_bound(system, search->squares) * DBL_EPSILON > LARGE_ERROR;
    return SPICA_OK;
}

spica_status examine(const struct scaled_system *system, double largest_zero,
                     struct finding *finding)
{
    *finding = (struct finding){0};
    struct search search = {system, allocate(system->n, sizeof(double)), .finding = finding};
    const spica_status status =
        search.squares ? search_zeros(&search, largest_zero) : SPICA_ERROR_MEMORY;
    free(search.candidate);
    free(search.squares);
    return status;
}
