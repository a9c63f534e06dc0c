/* Computes the weights W of units.h, from the diagonal of A after Cholesky, and from an
 * equilibration or a matching after LDL^T. */
#include "lib/factor/units.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/scale/logarithm.h"

/* W = diag(A)^(-1/2), to a power of two. That suffices for a positive definite matrix, in which
 * a(i,j)^2 <= a(i,i) a(j,j). */
static void weigh_by_diagonal(const struct symmetric *a, double *weight)
{
    for (int32_t k = 0; k < a->n; k++) {
        const double entry = a->value[a->start[k]];
        weight[a->row[a->start[k]]] = entry > 0 ? power_of_two(-ceiling_log2(entry) / 2) : 1;
    }
}

/* W = S, except that an empty row, which has no anchor, gets the largest factor of the others. */
static void weigh_by_scaling(const struct scaling *scaling, int32_t n, double *weight)
{
    double largest = 0;
    for (int32_t i = 0; i < n; i++)
        if (scaling->anchor[i] >= 0 && scaling->scale[i] > largest)
            largest = scaling->scale[i];
    for (int32_t i = 0; i < n; i++)
        weight[i] = scaling->anchor[i] < 0 && largest > 0 ? largest : scaling->scale[i];
}

/* Equilibrates A, for a factor that has no scaling or the caller's own. */
static spica_status weigh_anew(const struct symmetric *a, double *weight)
{
    struct scaling scaling = {0};
    spica_status status = scaling_create(&scaling, a->n);
    if (status == SPICA_OK)
        status = scale_by_equilibration(a, &scaling);
    if (status == SPICA_OK)
        weigh_by_scaling(&scaling, a->n, weight);
    scaling_free(&scaling);
    return status;
}

/* Fills in the cache's weights. The caller holds its lock. */
static spica_status weigh(const spica_factor *factor, struct solve_cache *cache)
{
    const struct symmetric a = factor_interior(factor);
    if (!cache->weight)
        cache->weight = allocate(a.n, sizeof *cache->weight);
    if (!cache->weight)
        return SPICA_ERROR_MEMORY;
    if (!factor->layout.pivoted)
        weigh_by_diagonal(&a, cache->weight);
    else if (scaler_equilibrates(&factor->scaler))
        weigh_by_scaling(&factor->scaler.scaling, a.n, cache->weight);
    else
        TRY(weigh_anew(&a, cache->weight));
    cache->has_weights = true;
    return SPICA_OK;
}

spica_status equilibration_of(const spica_factor *factor, const double **weight)
{
    struct solve_cache *cache = factor->cache;
    pthread_mutex_lock(&cache->lock);
    const spica_status status = cache->has_weights ? SPICA_OK : weigh(factor, cache);
    *weight = cache->weight;
    pthread_mutex_unlock(&cache->lock);
    return status;
}
