/* Computes residuals with the factor's kernels, and caches the norm and row sums of |A|. */
#include "lib/solve/residual.h"

#include "base/memory.h"
#include "lib/matrix/vectors.h"

#include <math.h>
#include <string.h>

/* A row sum may overflow though no entry does. The sums are then taken again with the entries
 * multiplied by this. */
static const double NORM_SCALE = 0x1p-32;

/* Writes the row sums of scale |A| to `sum`, and returns the largest. */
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

spica_status row_sums_of(const spica_factor *factor, const double **sums)
{
    const struct symmetric a = factor_interior(factor);
    struct solve_cache *cache = factor->cache;
    pthread_mutex_lock(&cache->lock);
    if (!cache->row_sum)
        cache->row_sum = allocate(a.n, sizeof *cache->row_sum);
    if (cache->row_sum && !cache->has_row_sums)
        cache->norm = largest_row_sum(&a, 1, cache->row_sum);
    cache->has_row_sums = cache->row_sum != NULL;
    *sums = cache->row_sum;
    pthread_mutex_unlock(&cache->lock);
    return *sums ? SPICA_OK : SPICA_ERROR_MEMORY;
}

void residual_of_all(const spica_factor *factor, const double *b, const double *x, double *r,
                     double *spare)
{
    const struct symmetric a = factor_matrix(factor);
    memcpy(r, b, a.n * sizeof *r);
    factor->kernels->residual(&a, x, r, NULL, spare);
}

void residual_with_terms(const spica_factor *factor, const double *b, const double *x, double *r,
                         double *terms, double *spare)
{
    const struct symmetric a = factor_matrix(factor);
    const struct schur *schur = &factor->analysis->schur;
    memcpy(r, b, a.n * sizeof *r);
    factor->kernels->residual(&a, x, r, terms, spare);
    for (int32_t k = 0; k < schur->count; k++)
        r[schur->variable[k]] = 0;
}
