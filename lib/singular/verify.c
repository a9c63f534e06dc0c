/* Runs the stages that verify a factorization's inertia (see verify.h), and records the zero pivots
 * that they find in the factor. */
#include "lib/singular/verify.h"

#include "base/status.h"
#include "lib/singular/lost_block.h"
#include "lib/singular/screen.h"

/* The accepted chances that screen_nonzeros() clears a singular matrix: one for dismissing a
 * suspect pivot, and one for calling an inertia sure. Both assume the worst rounding errors. */
static const double RISK_TO_DISMISS = 1e-3, RISK_TO_BE_SURE = 1e-7;

enum { INVERSE_STEPS = 2, SEED = 505 };

const char *doubt_reason(enum doubt doubt)
{
    switch (doubt) {
    case DOUBT_PENDING:
    case DOUBT_NONE:
        break;
    case DOUBT_UNVERIFIED:
        return "the option verify is off";
    case DOUBT_PERTURBED:
        return "static pivoting has changed pivots";
    case DOUBT_NO_GAP:
        return "some eigenvalues are about as small as the rounding errors of A's entries";
    case DOUBT_UNSTABLE:
        return "some eigenvalues are smaller than the factorization's rounding errors";
    case DOUBT_FALSE_ZERO:
        return "a pivot that was taken for zero has no null vector";
    case DOUBT_MISSED_ZERO:
        return "A has a null vector that no zero pivot stands for";
    }
    return "none";
}

/* Copies the system's D, with its added zeros, to an LDL^T factor, and counts the inertia again. A
 * Cholesky factor cannot hold a zero pivot, so only the variable of the first one is noted. */
static spica_status record_zeros(spica_factor *factor, const struct scaled_system *system,
                                 struct verification *verification)
{
    if (!factor->layout.pivoted) {
        int32_t k = 0;
        while (!scaled_is_zero(system, k))
            k++;
        verification->zero_variable = factor->analysis->pattern.order[k];
        return SPICA_OK;
    }
    struct tally signs = {0};
    for (int32_t k = 0; k < system->pivots; k += scaled_pivot_size(system, k)) {
        const int32_t size = scaled_pivot_size(system, k);
        const double d[] = {system->diagonal[k], system->below[k], system->diagonal[k + size - 1],
                            0};
        tally_pivots(&signs, d, size);
    }
    factor->tally.negative = signs.negative;
    factor->tally.zero = signs.zero;
    factor->tally.pairs = signs.pairs;
    factor->determinant = (struct determinant){0, -INFINITY};
    return layout_set_pivots(&factor->layout, system->diagonal, system->below);
}

/* Runs the second stage and, unless that clears the factorization, the third. */
static spica_status verify_suspect(spica_factor *factor, const struct scaled_system *system,
                                   struct verification *verification)
{
    struct finding *finding = &verification->finding;
    const bool has_zeros = factor->tally.zero > 0;
    const bool always = factor->settings.verify == VERIFY_ALWAYS;
    bool clear = !verification->thorough && !(always && has_zeros);
    if (has_zeros) {
        bool are_null;
        double growth;
        TRY(screen_zeros(system, &are_null, &growth));
        verification->has_grown = growth > verification->most_growth;
        if (verification->has_grown)
            return SPICA_OK;
        clear &= are_null;
    }
    if (clear)
        TRY(screen_nonzeros(system, always ? RISK_TO_BE_SURE : RISK_TO_DISMISS, &clear));
    if (clear) {
        finding->doubt = always ? DOUBT_NONE : DOUBT_PENDING;
        return SPICA_OK;
    }
    TRY(examine(system, verification->largest_zero, finding));
    return finding->added > 0 ? record_zeros(factor, system, verification) : SPICA_OK;
}

/* Doubts the factor's zero pivots if the scaling may have caused them. The other stages cannot
 * tell, since they work in the same scaling. */
static spica_status verify_scaling(const struct scaled_system *system,
                                   struct verification *verification)
{
    if (system->factor->tally.zero == 0 || verification->has_grown)
        return SPICA_OK;
    TRY(find_lost_block(system, &verification->has_lost_block));
    if (verification->has_lost_block && !is_grounded(verification->finding.doubt))
        verification->finding.doubt = DOUBT_UNSTABLE;
    return SPICA_OK;
}

spica_status verify_factorization(spica_factor *factor, struct verification *verification)
{
    struct finding *finding = &verification->finding;
    verification->has_grown = verification->has_lost_block = false;
    finding->added = 0;
    finding->ill_conditioned = false;
    finding->doubt = factor->tally.perturbed > 0           ? DOUBT_PERTURBED
                     : !factor_verifies(factor)            ? DOUBT_UNVERIFIED
                     : analysis_interior(factor->analysis) ? DOUBT_PENDING
                                                           : DOUBT_NONE;
    if (finding->doubt != DOUBT_PENDING)
        return SPICA_OK;
    bool suspect = verification->thorough || factor->settings.verify == VERIFY_ALWAYS;
    if (!suspect)
        TRY(screen_pivots(factor, &suspect));
    if (!suspect)
        return SPICA_OK;
    struct scaled_system system;
    spica_status status = scaled_open(&system, factor);
    if (status == SPICA_OK)
        status = verify_suspect(factor, &system, verification);
    if (status == SPICA_OK)
        status = verify_scaling(&system, verification);
    scaled_close(&system);
    return status;
}

/* Finds the doubt that verify_factorization() left pending. The caller closes `system`. */
static spica_status verify_pending(struct scaled_system *system, const spica_factor *factor,
                                   enum doubt *doubt)
{
    TRY(scaled_open(system, factor));
    bool clear = false;
    if (factor->tally.zero == 0)
        TRY(screen_nonzeros(system, RISK_TO_BE_SURE, &clear));
    struct finding finding = {.doubt = DOUBT_NONE};
    if (!clear)
        TRY(examine(system, 0, &finding));
    *doubt = finding.doubt;
    return SPICA_OK;
}

spica_status verified_doubt(const spica_factor *factor, enum doubt *doubt)
{
    struct solve_cache *cache = factor->cache;
    pthread_mutex_lock(&cache->lock);
    *doubt = cache->doubt;
    pthread_mutex_unlock(&cache->lock);
    if (*doubt != DOUBT_PENDING)
        return SPICA_OK;
    struct scaled_system system;
    const spica_status status = verify_pending(&system, factor, doubt);
    scaled_close(&system);
    TRY(status);
    pthread_mutex_lock(&cache->lock);
    cache->doubt = *doubt;
    pthread_mutex_unlock(&cache->lock);
    return SPICA_OK;
}

/* Overwrites Y with the orthonormal result of inverse subspace iteration from a random start. The
 * caller closes `system`. */
static spica_status iterate_inverse(struct scaled_system *system, const spica_factor *factor,
                                    const struct block *y)
{
    TRY(scaled_open(system, factor));
    block_randomize(y, SEED);
    for (int step = 0; step < INVERSE_STEPS; step++) {
        TRY(scaled_solve(system, y));
        block_orthonormalize(y);
    }
    return SPICA_OK;
}

spica_status find_fixings(const spica_factor *factor, int32_t *count, int32_t *variables)
{
    struct block y;
    TRY(block_create(&y, factor->analysis->pattern.n, *count));
    struct scaled_system system;
    const spica_status status = iterate_inverse(&system, factor, &y);
    if (status == SPICA_OK)
        *count = block_pivot_rows(&y, variables);
    scaled_close(&system);
    block_free(&y);
    return status;
}
