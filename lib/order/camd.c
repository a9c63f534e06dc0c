/* Orders a piece (a subgraph left by nested dissection) by SuiteSparse's CAMD, the constrained form
 * of approximate minimum degree. The piece's halo, its neighbours outside it, takes part under the
 * constraint that it comes last, so that the degrees at the piece's border are right. */
#include "base/memory.h"
#include "base/status.h"
#include "lib/order/pieces.h"

#include <camd.h>
#include <string.h>

/* Numbers the piece from 1 and then its halo, in `local`, which is zero on entry. Returns the
 * number of vertices in both, and sets `*adjacency` to the total length of their lists. */
static int32_t number_locally(const struct narrow_graph *graph, struct piece piece, int32_t *local,
                              int64_t *adjacency)
{
    int32_t n = piece.size;
    for (int32_t k = 0; k < piece.size; k++)
        local[piece.vertices[k]] = k + 1;
    *adjacency = 0;
    for (const int32_t *v = piece.vertices; v < piece.vertices + piece.size; v++) {
        for (int32_t e = graph->start[*v]; e < graph->start[*v + 1]; e++) {
            int32_t *number = &local[graph->adjacent[e]];
            *number = *number > 0 ? *number : ++n;
            *adjacency += 1 + (*number > piece.size);
        }
    }
    return n;
}

/* The graph of a piece and its halo in CAMD's form, numbered from 0 with the piece first. */
struct lists {
    int32_t n;
    int *start, *degree, *adjacent;
};

/* Fills the adjacency lists. A halo vertex gets only its edges into the piece. `degree` is zero on
 * entry. */
static void fill_lists(const struct narrow_graph *graph, struct piece piece, const int32_t *local,
                       const struct lists *lists)
{
    int used = 0;
    for (int32_t k = 0; k < piece.size; k++) {
        const int32_t v = piece.vertices[k];
        lists->start[k] = used;
        lists->degree[k] = graph->start[v + 1] - graph->start[v];
        for (int32_t e = graph->start[v]; e < graph->start[v + 1]; e++) {
            const int32_t w = lists->adjacent[used++] = local[graph->adjacent[e]] - 1;
            if (w >= piece.size)
                lists->degree[w]++;
        }
    }
    for (int32_t w = piece.size; w < lists->n; w++)
        lists->start[w] = used += lists->degree[w];
    for (int32_t k = 0; k < piece.size; k++)
        for (int e = lists->start[k]; e < lists->start[k] + lists->degree[k]; e++)
            if (lists->adjacent[e] >= piece.size)
                lists->adjacent[--lists->start[lists->adjacent[e]]] = k;
}

static spica_status order_locally(const struct narrow_graph *graph, struct piece piece,
                                  int32_t *local)
{
    enum { START, DEGREE, ORDER, SET, WORK, ARRAYS = WORK + 7 };
    int64_t adjacency;
    const int32_t n = number_locally(graph, piece, local, &adjacency);
    const int64_t room = adjacency + adjacency / 5 + 2 * (int64_t)n, stride = n + 1;
    int *block = room < INT32_MAX ? allocate_zeroed(ARRAYS * stride + room, sizeof *block) : NULL;
    if (!block)
        return SPICA_ERROR_MEMORY;
    const struct lists lists = {n, block + START * stride, block + DEGREE * stride,
                                block + ARRAYS * stride};
    int *order = block + ORDER * stride, *set = block + SET * stride, *work = block + WORK * stride;
    fill_lists(graph, piece, local, &lists);
    for (int32_t w = piece.size; w < n; w++)
        set[w] = 1; /* the halo is in the later constraint set */
    double control[CAMD_CONTROL];
    camd_defaults(control);
    control[CAMD_DENSE] = -1; /* dense vertices have been removed already */
    camd_2(n, lists.start, lists.adjacent, lists.degree, (int)room, (int)adjacency, work,
           work + stride, order, work + 2 * stride, work + 3 * stride, work + 4 * stride,
           work + 5 * stride, control, NULL, set, work + 6 * stride);
    int32_t count = 0;
    for (int32_t k = 0; k < n; k++)
        if (order[k] < piece.size)
            work[count++] = piece.vertices[order[k]];
    memcpy(piece.vertices, work, piece.size * sizeof *work);
    free(block);
    return SPICA_OK;
}

spica_status order_by_camd_in(const struct narrow_graph *graph, struct piece piece, int32_t *local)
{
    const spica_status status = order_locally(graph, piece, local);
    for (const int32_t *v = piece.vertices; v < piece.vertices + piece.size; v++) {
        local[*v] = 0;
        for (int32_t e = graph->start[*v]; e < graph->start[*v + 1]; e++)
            local[graph->adjacent[e]] = 0;
    }
    return status;
}

spica_status order_by_camd(const struct narrow_graph *graph, struct piece piece)
{
    int32_t *local = allocate_zeroed(graph->n, sizeof *local);
    const spica_status status = local ? order_locally(graph, piece, local) : SPICA_ERROR_MEMORY;
    free(local);
    return status;
}
