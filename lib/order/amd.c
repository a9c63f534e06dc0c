/* The approximate minimum degree ordering, by SuiteSparse's AMD: Amestoy, Davis and Duff, "An
 * approximate minimum degree ordering algorithm" (1996). */
#include "base/memory.h"
#include "base/status.h"
#include "lib/order/methods.h"

#include <amd.h>
#include <string.h>

/* Orders with 32-bit indices. It calls amd_2(), the core of AMD, to skip the checking and
 * symmetrizing that a struct graph does not need. amd_2() overwrites its adjacency lists and needs
 * elbow room after them, so it gets a copy in an array of `room` entries. */
static spica_status order_narrow(const struct graph *graph, int32_t room, double *control,
                                 int32_t *order)
{
    const int64_t n = graph->n;
    int *start = allocate(8 * n + room, sizeof(int));
    if (!start)
        return SPICA_ERROR_MEMORY;
    int *degree = start + n;
    int *work = degree + n;
    int *lists = work + 6 * n;
    for (int32_t v = 0; v < n; v++) {
        start[v] = (int)graph->start[v];
        degree[v] = degree_of(graph, v);
    }
    memcpy(lists, graph->adjacent, (size_t)graph->start[n] * sizeof(int));
    amd_2(graph->n, start, lists, degree, room, (int)graph->start[n], work, work + n, order,
          work + 2 * n, work + 3 * n, work + 4 * n, work + 5 * n, control, NULL);
    free(start);
    return SPICA_OK;
}

/* Orders with 64-bit indices, for a graph too large for order_narrow(). */
static spica_status order_wide(const struct graph *graph, double *control, int32_t *order)
{
    const int64_t n = graph->n;
    SuiteSparse_long *adjacent = allocate(graph->start[n] + n, sizeof *adjacent);
    if (!adjacent)
        return SPICA_ERROR_MEMORY;
    SuiteSparse_long *wide_order = adjacent + graph->start[n];
    for (int64_t p = 0; p < graph->start[n]; p++)
        adjacent[p] = graph->adjacent[p];
    const int64_t outcome = amd_l_order(n, graph->start, adjacent, wide_order, control, NULL);
    for (int32_t k = 0; k < n && outcome >= AMD_OK; k++)
        order[k] = (int32_t)wide_order[k];
    free(adjacent);
    return outcome >= AMD_OK ? SPICA_OK : FAIL(SPICA_ERROR_MEMORY, "out of memory in AMD");
}

spica_status order_by_amd(const struct graph *graph, int32_t *order)
{
    double control[AMD_CONTROL];
    amd_defaults(control);
    const int64_t size = adjacency_size(graph);
    const int64_t room = size + size / 5 + 2 * (int64_t)graph->n;
    return room < INT32_MAX ? order_narrow(graph, (int32_t)room, control, order)
                            : order_wide(graph, control, order);
}
