/* Computes the backward errors that errors.h defines. */
#include "lib/solve/errors.h"

#include "base/status.h"
#include "kernels/cpu/rows.h"
#include "lib/factor/units.h"
#include "lib/matrix/vectors.h"
#include "lib/solve/residual.h"

#include <float.h>

/* A row's terms count as vanished if they are at most n times this share of its reference. */
static const double VANISHED = 1000 * DBL_EPSILON;

/* What the rows' references are made from: the row sums of |A|, the diagonal of W, ||x||, and
 * ||W^-1 x||. */
struct references {
    const double *row_sum, *weight;
    double x_norm, scaled_x_norm;
};

static spica_status find_references(const spica_factor *factor, const double *x,
                                    struct references *references)
{
    *references = (struct references){0};
    TRY(row_sums_of(factor, &references->row_sum));
    TRY(equilibration_of(factor, &references->weight));
    for (int32_t i = 0; i < factor->analysis->pattern.n; i++) {
        references->x_norm = max_real(references->x_norm, fabs(x[i]));
        references->scaled_x_norm =
            max_real(references->scaled_x_norm, fabs(x[i]) / references->weight[i]);
    }
    return SPICA_OK;
}

/* The reference of row i. The last term allows for underflow in x and in the residual. */
static inline double reference_of(const struct references *references, int32_t i)
{
    const double callers = references->row_sum[i] * references->x_norm;
    const double scaled = references->scaled_x_norm / references->weight[i];
    return (callers < scaled ? callers : scaled) + (references->row_sum[i] + 1) * DBL_MIN;
}

spica_status add_references(const spica_factor *factor, const double *b, const double *x,
                            double share, double *terms)
{
    const int32_t n = factor->analysis->pattern.n;
    struct references references;
    TRY(find_references(factor, x, &references));
    const double b_norm = largest_magnitude(b, n);
    for (int32_t i = 0; i < n; i++) {
        const double reference = reference_of(&references, i);
        terms[i] += share * (reference < b_norm ? reference : b_norm);
    }
    return SPICA_OK;
}

/* Sets the componentwise and rowwise errors, from a residual that is already computed. A row whose
 * plain ratio is within the rowwise error so far can raise neither, and is skipped. */
static spica_status measure_with_references(const spica_factor *factor, const double *b,
                                            const double *x, const struct residual *residual,
                                            struct solve_errors *errors)
{
    const int32_t n = factor->analysis->pattern.n;
    struct references references;
    TRY(find_references(factor, x, &references));
    double componentwise = 0, rowwise = 0;
    for (int32_t i = 0; i < n; i++) {
        const double r = fabs(residual->r[i]), own = residual->terms[i] + fabs(b[i]);
        if (r <= rowwise * own)
            continue;
        const double reference = reference_of(&references, i), lenient = r / (own + reference);
        rowwise = max_real(rowwise, lenient);
        componentwise = max_real(componentwise, own > n * VANISHED * reference ? r / own : lenient);
    }
    errors->componentwise = componentwise;
    errors->rowwise = rowwise;
    return SPICA_OK;
}

struct solve_errors errors_from_norms(const spica_factor *factor, struct norms norms, double *spare)
{
    if (isinf(norms.r))
        return (struct solve_errors){INFINITY, INFINITY, INFINITY, INFINITY};
    if (norms.r == 0)
        return (struct solve_errors){0};
    /* Norms below DBL_MIN are raised to it, since subnormal numbers are spaced no more finely than
     * those near it. Capping the denominator at DBL_MAX can only make the error seem larger. */
    const double b_norm = max_real(norms.b, DBL_MIN);
    const double scale = norm_times(factor, max_real(norms.x, DBL_MIN), spare) + b_norm;
    return (struct solve_errors){norms.r / (isinf(scale) ? DBL_MAX : scale), norms.worst,
                                 norms.worst, norms.r / b_norm};
}

spica_status measure_errors(const spica_factor *factor, const double *b, const double *x,
                            const struct residual *residual, struct solve_errors *errors)
{
    residual_with_terms(factor, b, x, residual->r, residual->terms, residual->spare);
    const struct norms norms =
        norms_of(factor->analysis->pattern.n, b, x, residual->r, residual->terms);
    *errors = errors_from_norms(factor, norms, residual->spare);
    return needs_references(norms) ? measure_with_references(factor, b, x, residual, errors)
                                   : SPICA_OK;
}
