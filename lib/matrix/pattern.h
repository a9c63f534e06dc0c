/* The pattern of A in elimination order, and the way there from the caller's entries. */
#ifndef SPICA_LIB_MATRIX_PATTERN_H
#define SPICA_LIB_MATRIX_PATTERN_H

#include "base/symmetric.h"
#include "lib/matrix/graph.h"

#include <stdbool.h>

/* The lower triangle of P A P^T by columns. Each starts with its diagonal, whether the caller
 * stored it or not, and goes on in elimination order. A position in these lists is a slot. */
struct pattern {
    int32_t n;
    int base;          /* the caller's, for messages and results */
    int32_t *order;    /* order[k] is the variable in column k */
    int32_t *position; /* its inverse */
    int64_t *start;
    int32_t *variable; /* each slot's row, as the caller's variable */

    /* The slot of each entry of the view that was analysed, and that view's hash; null until
     * pattern_remember(), and if there are 2^32 slots or more. */
    int64_t entries;
    uint32_t *slot;
    bool distinct; /* no two entries share a slot */
    uint64_t hash;
};

/* Lists the slots of a pattern whose `n`, `order` and `position` are set. */
spica_status pattern_fill(struct pattern *pattern, const struct graph *graph);

/* Remembers the slots of the view that it was made from, so that views like it are read faster. */
spica_status pattern_remember(struct pattern *pattern, const spica_matrix *a, int threads);

/* The slot for the entry (i, j) of the caller's matrix, or -1. */
int64_t pattern_find(const struct pattern *pattern, int32_t i, int32_t j);

static inline int64_t pattern_slots(const struct pattern *pattern)
{
    return pattern->start[pattern->n];
}

static inline struct symmetric pattern_matrix(const struct pattern *pattern, const double *values)
{
    return (struct symmetric){pattern->n, pattern->start, pattern->variable, values};
}

void pattern_free(struct pattern *pattern);

#endif
