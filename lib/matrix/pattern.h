/* The pattern of A in elimination order, and the map from the caller's entries to their positions
 * in it. */
#ifndef SPICA_LIB_MATRIX_PATTERN_H
#define SPICA_LIB_MATRIX_PATTERN_H

#include "base/symmetric.h"
#include "lib/matrix/graph.h"

#include <stdbool.h>

/* The lower triangle of P A P^T in compressed columns. Each column starts with its diagonal entry,
 * whether the caller stored it or not, and its other rows follow in elimination order. A slot is a
 * position in these columns, and so an index into `variable` or into an array of values. */
struct pattern {
    int32_t n;
    int base;          /* the caller's index base, for messages and results */
    int32_t *order;    /* order[k] is the variable in column k */
    int32_t *position; /* its inverse */
    int64_t *start;    /* column k has the slots from start[k] to start[k + 1] - 1 */
    int32_t *variable; /* each slot's row, as the caller's variable */

    /* What pattern_remember() records of the view that was analysed: its number of entries, the
     * slot of each, and its view_hash(). `slot` is null before that call, and stays null if there
     * are 2^32 slots or more. */
    int64_t entries;
    uint32_t *slot;
    bool distinct; /* no two entries share a slot */
    uint64_t hash;
};

/* Allocates and fills `start` and `variable` from the graph of A. `n`, `order` and `position` must
 * be set. Call pattern_free() after a failure too. */
spica_status pattern_fill(struct pattern *pattern, const struct graph *graph);

/* Records the slot of each entry of `a`, so that values_load() need not search when a later view
 * has the same indices. `a` must be the view that the pattern was made from. It also sets `base`,
 * and uses at most `threads` threads. Call pattern_free() after a failure too. */
spica_status pattern_remember(struct pattern *pattern, const spica_matrix *a, int threads);

/* The slot of a(i,j), which is also that of a(j,i), or -1 if it is not in the pattern. i and j are
 * the caller's variables, counted from 0. */
int64_t pattern_find(const struct pattern *pattern, int32_t i, int32_t j);

static inline int64_t pattern_slots(const struct pattern *pattern)
{
    return pattern->start[pattern->n];
}

/* The matrix with this pattern and one value for each slot. It borrows the arrays of both. */
static inline struct symmetric pattern_matrix(const struct pattern *pattern, const double *values)
{
    return (struct symmetric){pattern->n, pattern->start, pattern->variable, values};
}

/* Frees all the arrays, `order` and `position` included. It does not reset the pointers. */
void pattern_free(struct pattern *pattern);

#endif
