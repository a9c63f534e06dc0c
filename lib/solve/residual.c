#include "lib/solve/residual.h"

#include "lib/solve/vectors.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A row's sum may overflow though no entry does; it is then taken again, times this. */
static const double NORM_SCALE = 0x1p-32;

static double largest_row_sum(const struct symmetric *a, double scale, double *sum)
{
    memset(sum, 0, a->n * sizeof *sum);
    for (int32_t k = 0; k < a->n; k++) {
        double own = fabs(a->value[a->start[k]]) * scale;
        for (int64_t e = a->start[k] + 1; e < a->start[k + 1]; e++) {
            own += fabs(a->value[e]) * scale;
            sum[a->row[e]] += fabs(a->value[e]) * scale;
        }
        sum[a->row[a->start[k]]] += own;
    }
    return largest_magnitude(sum, a->n);
}

double norm_times(const spica_factor *factor, double x_norm, double *spare)
{
    const struct symmetric a = factor_interior(factor);
    struct solve_cache *cache = factor->cache;
    pthread_mutex_lock(&cache->lock);
    if (isnan(cache->norm))
        cache->norm = largest_row_sum(&a, 1, spare);
    const double norm = cache->norm;
    pthread_mutex_unlock(&cache->lock);
    return isinf(norm) ? largest_row_sum(&a, NORM_SCALE, spare) * x_norm / NORM_SCALE
                       : norm * x_norm;
}

void residual_of_all(const spica_factor *factor, const double *b, const double *x, double *r,
                     double *spare)
{
    const struct symmetric a = factor_matrix(factor);
    memcpy(r, b, a.n * sizeof *r);
    factor->kernels->residual(&a, x, r, spare);
}

void residual(const spica_factor *factor, const double *b, const double *x, double *r,
              double *spare)
{
    const struct schur *schur = &factor->analysis->schur;
    residual_of_all(factor, b, x, r, spare);
    for (int32_t k = 0; k < schur->count; k++)
        r[schur->variable[k]] = 0;
}

double backward_error(const spica_factor *factor, const double *b, const double *x, double *r,
                      double *spare)
{
    const int32_t n = factor->analysis->pattern.n;
    residual(factor, b, x, r, spare);
    const double error = largest_magnitude(r, n);
    if (error == 0)
        return 0;
    /* Capping the scale can only make the error seem larger. */
    const double scale =
        norm_times(factor, largest_magnitude(x, n), spare) + largest_magnitude(b, n);
    return error / (isinf(scale) ? DBL_MAX : scale);
}

double scaled_error(const spica_factor *factor, const double *b, const double *x, double *r,
                    double *spare)
{
    const struct symmetric a = pattern_matrix(&factor->analysis->pattern, factor->scaled);
    const double *scale = scaler_factors(&factor->scaler);
    double r_norm = 0, x_norm = 0, b_norm = 0;
    residual(factor, b, x, r, spare);
    for (int32_t i = 0; i < a.n; i++) {
        const double s = scale ? scale[i] : 1;
        r_norm = fmax(r_norm, fabs(r[i]) * s);
        x_norm = fmax(x_norm, fabs(x[i]) / s);
        b_norm = fmax(b_norm, fabs(b[i]) * s);
    }
    return r_norm == 0 ? 0 : r_norm / (largest_row_sum(&a, 1, spare) * x_norm + b_norm);
}
