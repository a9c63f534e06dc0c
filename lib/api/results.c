/* The public entry points that read what a factorization has produced: its order, pivots, scaling,
 * determinant, tasks and failed column; and spica_digest(). Their contracts are in
 * spica/spica.h. */
#include "base/hash.h"
#include "lib/api/state.h"
#include "lib/api/text.h"
#include "lib/factor/reported_order.h"

/* Checks that the factor holds a factorization, and that an output array of n items is not null,
 * unless n is 0. */
static spica_status require_room(const spica_factor *factor, const void *array, const char *what)
{
    TRY(require_ready(factor));
    return factor->analysis->pattern.n == 0 ? SPICA_OK : require(array, what);
}

spica_status spica_factor_failed_column(const spica_factor *factor, int64_t *column)
{
    TRY(require(factor, "the factor"));
    TRY(require(column, "the place for the column"));
    if (factor->failed_variable < 0)
        return FAIL(SPICA_ERROR_STATE, "the latest factorization did not fail at a pivot");
    *column = factor->failed_variable + factor->analysis->pattern.base;
    return SPICA_OK;
}

const spica_task *spica_factor_task(const spica_factor *factor, int64_t index)
{
    const bool exists = factor && factor->ready && index >= 0 && index < factor->profile.tasks;
    return exists ? &factor->profile.record[index]->task : NULL;
}

spica_status spica_factor_determinant(const spica_factor *factor, int *sign, double *log_magnitude)
{
    TRY(require_ready(factor));
    const struct determinant determinant = factor_determinant(factor);
    if (sign)
        *sign = determinant.sign;
    if (log_magnitude)
        *log_magnitude = determinant.log_magnitude;
    return SPICA_OK;
}

static spica_status write_order(const spica_factor *factor, int32_t *order)
{
    TRY(require_room(factor, order, "the place for the order"));
    TRY(reported_elimination_order(factor, order));
    for (int32_t k = 0; k < factor->analysis->pattern.n; k++)
        order[k] += factor->analysis->pattern.base;
    return SPICA_OK;
}

spica_status spica_factor_order(const spica_factor *factor, int32_t *order)
{
    TRY(require(factor, "the factor"));
    return cluster_finish(factor->settings.cluster, write_order(factor, order));
}

static spica_status write_pivots(const spica_factor *factor, double *diagonal, double *below)
{
    TRY(require_room(factor, diagonal, "the place for the diagonal"));
    TRY(require_room(factor, below, "the place for the entries below the diagonal"));
    TRY(require_whole(factor));
    return reported_pivots(factor, diagonal, below);
}

spica_status spica_factor_pivots(const spica_factor *factor, double *diagonal, double *below)
{
    TRY(require(factor, "the factor"));
    return cluster_finish(factor->settings.cluster, write_pivots(factor, diagonal, below));
}

spica_status spica_factor_scaling(const spica_factor *factor, double *scale)
{
    TRY(require_room(factor, scale, "the place for the scale factors"));
    const double *factors = scaler_factors(&factor->scaler);
    for (int32_t i = 0; i < factor->analysis->pattern.n; i++)
        scale[i] = factors ? factors[i] : 1;
    return SPICA_OK;
}

spica_status spica_digest(int64_t count, const double *values, char *text, size_t size)
{
    if (count < 0)
        return FAIL(SPICA_ERROR_ARGUMENT, "the number of values is negative");
    if (count > 0)
        TRY(require(values, "the array of values"));
    char digest[SPICA_TEXT_SIZE];
    format_digest(hash_bytes(0, values, count * sizeof *values), digest);
    return deliver_text(digest, text, size);
}
