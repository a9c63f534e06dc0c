/* Creates, invalidates and frees a factor's solve cache. */
#include "lib/factor/solve_cache.h"

#include "base/memory.h"

void null_space_free(struct null_space *space)
{
    if (space) {
        block_free(&space->basis);
        free(space->scale);
    }
    free(space);
}

struct solve_cache *solve_cache_create(void)
{
    struct solve_cache *cache = allocate_zeroed(1, sizeof *cache);
    if (cache) {
        pthread_mutex_init(&cache->lock, NULL);
        pthread_mutex_init(&cache->workspaces.lock, NULL);
    }
    return cache;
}

void solve_cache_outdate(struct solve_cache *cache)
{
    cache->norm = NAN;
    cache->has_row_sums = cache->has_weights = cache->has_breakdown = false;
    for (enum null_form form = 0; form < NULL_FORMS; form++) {
        null_space_free(cache->null_space[form]);
        cache->null_space[form] = NULL;
    }
}

void solve_cache_free(struct solve_cache *cache)
{
    solve_cache_outdate(cache);
    workspaces_free(&cache->workspaces);
    free(cache->row_sum);
    free(cache->weight);
    pthread_mutex_destroy(&cache->workspaces.lock);
    pthread_mutex_destroy(&cache->lock);
    free(cache);
}
