/* Nested dissection by METIS_NodeND(), in a wrapper that keeps METIS from changing the process's
 * random state and signal handlers. */
#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"
#include "config.h"
#include "lib/order/methods.h"

#if SPICA_HAVE_METIS

#include <metis.h>
#include <pthread.h>
#include <signal.h>

/* Calls METIS and returns its code. METIS seeds and draws from rand(), and it restores the handlers
 * of SIGABRT and SIGTERM without their flags. So the calls run one at a time, on a private random
 * state, and the handlers are saved and restored in full. METIS escapes from a failed allocation by
 * raising SIGABRT, which must therefore not be blocked. */
static int shielded_call(idx_t n, idx_t *start, idx_t *adjacent, idx_t *weight, idx_t *order,
                         idx_t *inverse)
{
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    static int32_t random_state[32];
    static const int signals[] = {SIGABRT, SIGTERM};
    struct sigaction handlers[COUNT_OF(signals)];
    sigset_t raised, callers_mask;
    sigemptyset(&raised);
    sigaddset(&raised, SIGABRT);

    pthread_mutex_lock(&turn);
    for (int s = 0; s < COUNT_OF(signals); s++)
        sigaction(signals[s], NULL, &handlers[s]);
    char *callers_state = initstate(1, (char *)random_state, sizeof random_state);
    pthread_sigmask(SIG_UNBLOCK, &raised, &callers_mask);

    const int outcome = METIS_NodeND(&n, start, adjacent, weight, NULL, order, inverse);

    pthread_sigmask(SIG_SETMASK, &callers_mask, NULL);
    setstate(callers_state);
    for (int s = 0; s < COUNT_OF(signals); s++)
        sigaction(signals[s], &handlers[s], NULL);
    pthread_mutex_unlock(&turn);
    return outcome;
}

spica_status order_by_metis(const struct weighted_graph *graph, int32_t *order)
{
    const int64_t n = graph->graph.n;
    const int64_t size = adjacency_size(&graph->graph);
    idx_t *start = allocate(4 * n + 1 + size, sizeof(idx_t));
    if (!start)
        return SPICA_ERROR_MEMORY;
    idx_t *weight = start + n + 1;
    idx_t *found = weight + n;
    idx_t *inverse = found + n;
    idx_t *adjacent = inverse + n;
    for (int64_t v = 0; v <= n; v++)
        start[v] = (idx_t)graph->graph.start[v];
    for (int32_t v = 0; v < n; v++)
        weight[v] = weight_of(graph, v);
    for (int64_t p = 0; p < size; p++)
        adjacent[p] = graph->graph.adjacent[p];

    const int outcome = shielded_call(graph->graph.n, start, adjacent, weight, found, inverse);
    for (int32_t k = 0; k < n && outcome == METIS_OK; k++)
        order[k] = (int32_t)found[k];
    free(start);
    if (outcome == METIS_ERROR_MEMORY)
        return FAIL(SPICA_ERROR_MEMORY, "out of memory in METIS");
    return outcome == METIS_OK ? SPICA_OK
                               : FAIL(SPICA_ERROR_RESOURCE, "METIS failed with code %d", outcome);
}

#else

spica_status order_by_metis(const struct weighted_graph *graph, int32_t *order)
{
    (void)graph;
    (void)order;
    return require_metis();
}

#endif

spica_status require_metis(void)
{
    if (SPICA_HAVE_METIS)
        return SPICA_OK;
    return FAIL(SPICA_ERROR_ARGUMENT, "ordering=metis is not available: this build has no METIS");
}
