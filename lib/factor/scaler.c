/* Computes a factor's scaling, or reuses the previous one, and applies it. */
#include "lib/factor/scaler.h"

#include "base/memory.h"
#include "base/status.h"

spica_status scaler_seed(struct scaler *scaler, const struct scaling *matching, int32_t n)
{
    TRY(scaling_create(&scaler->scaling, n));
    scaling_copy(matching, &scaler->scaling, n);
    scaler->method = SCALING_MATCHING;
    scaler->reusable = true;
    return SPICA_OK;
}

spica_status scaler_run(struct scaler *scaler, enum scaling_method method,
                        const struct symmetric *a, double *scaled)
{
    struct scaling *scaling = &scaler->scaling;
    if (scaler->reusable && method == scaler->method &&
        scaling_serves(a, scaling, scaler->threads, scaled))
        return SPICA_OK;
    scaler->reusable = false;
    scaler->method = method;
    if (method == SCALING_NONE) {
        if (scaled != a->value)
            memcpy(scaled, a->value, a->start[a->n] * sizeof *scaled);
        return SPICA_OK;
    }
    TRY(scaling_create(scaling, a->n));
    if (method == SCALING_GIVEN)
        memcpy(scaling->scale, scaler->given, a->n * sizeof *scaling->scale);
    else
        TRY(method == SCALING_MATCHING ? scale_by_matching(a, scaling)
                                       : scale_by_equilibration(a, scaling));
    scaling_apply(a, scaling->scale, scaled);
    scaler->reusable = method != SCALING_GIVEN;
    return SPICA_OK;
}

spica_status scaler_give(struct scaler *scaler, int32_t n, int base, const double *scale)
{
    for (int32_t i = 0; scale && i < n; i++)
        if (!(scale[i] > 0 && isfinite(scale[i])))
            return FAIL(SPICA_ERROR_INPUT, "scale factor %d is not a positive finite number",
                        i + base);
    double *copy = NULL;
    if (scale) {
        copy = allocate(n, sizeof *copy);
        if (!copy)
            return SPICA_ERROR_MEMORY;
        memcpy(copy, scale, n * sizeof *copy);
    }
    free(scaler->given);
    scaler->given = copy;
    return SPICA_OK;
}

void scaler_free(struct scaler *scaler)
{
    scaling_free(&scaler->scaling);
    free(scaler->given);
}
