#include "bench/metis_order.h"

#include "bench/json.h"
#include "bench/problem.h"

#include <metis.h>
#include <stdlib.h>

/* Where each vertex's neighbours end; the last item is their total. */
static idx_t *neighbour_ends(const struct sparse *a)
{
    idx_t *end = obtain(a->n + 1, sizeof *end);
    for (int32_t j = 0; j < a->n; j++) {
        for (int64_t p = a->start[j]; p < a->start[j + 1]; p++) {
            end[j] += a->row[p] != j;
            end[a->row[p]] += a->row[p] != j;
        }
    }
    for (int32_t j = 0; j < a->n; j++)
        end[j + 1] += end[j];
    return end;
}

/* Fills each list from its end, which turns `bound` into the lists' starts. */
static idx_t *list_neighbours(const struct sparse *a, idx_t *bound)
{
    idx_t *neighbour = obtain(bound[a->n], sizeof *neighbour);
    for (int32_t j = a->n - 1; j >= 0; j--) {
        for (int64_t p = a->start[j + 1] - 1; p >= a->start[j] && a->row[p] != j; p--) {
            neighbour[--bound[j]] = a->row[p];
            neighbour[--bound[a->row[p]]] = j;
        }
    }
    return neighbour;
}

void metis_positions(const struct sparse *a, int *position)
{
    if (a->start[a->n] > IDX_MAX / 2)
        give_up("the graph is too large for METIS's indices");
    idx_t n = a->n;
    idx_t *start = neighbour_ends(a);
    idx_t *neighbour = list_neighbours(a, start);
    idx_t *order = obtain(n, sizeof *order);
    idx_t *inverse = obtain(n, sizeof *inverse);
    if (METIS_NodeND(&n, start, neighbour, NULL, NULL, order, inverse) != METIS_OK)
        give_up("METIS failed");
    for (int32_t i = 0; i < a->n; i++)
        position[i] = (int)inverse[i];
    free(start);
    free(neighbour);
    free(order);
    free(inverse);
}
