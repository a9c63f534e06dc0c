/* The variables of a Schur complement S = A22 - A21 A11^-1 A12, which are those of A22. The
 * analysis makes them its last node, the Schur block: a root that takes updates like any other but
 * is never eliminated. */
#ifndef SPICA_LIB_ANALYSE_SCHUR_H
#define SPICA_LIB_ANALYSE_SCHUR_H

#include "lib/matrix/pattern.h"
#include "lib/order/order.h"

/* All zeros if no Schur complement is asked for. */
struct schur {
    int32_t count;
    int32_t *variable; /* in the order of the caller's list, counted from 0 */
    bool *holds;       /* for each variable of A, whether it is in the list */
};

/* Copies a list of `count` variables, counted from `base`, of a matrix of order n. Refuses one that
 * is out of range or repeated. A null list gives no Schur complement. Call schur_free() after a
 * failure too. */
spica_status schur_make(struct schur *schur, int32_t n, int64_t count, const int32_t *list,
                        int base);
void schur_free(struct schur *schur);

/* Copies the graph without the edges at Schur variables, which stay as isolated vertices. The
 * caller frees `cut`, after a failure too. */
spica_status schur_cut_graph(const struct schur *schur, const struct graph *graph,
                             struct graph *cut);

/* Copies values, one for each slot of the pattern, with zeros in the rows and columns of the Schur
 * variables. `to` may be `from`. */
void schur_cut_values(const struct schur *schur, const struct pattern *pattern, const double *from,
                      double *to);

/* Turns an elimination of the cut graph into one of the whole `graph`, with the Schur variables as
 * a dense block at the end. The columns are then in a topological order, which need not be a
 * postorder, and the totals leave out the Schur block. After a failure the elimination can only be
 * freed. */
spica_status schur_keep_back(const struct schur *schur, const struct graph *graph,
                             struct elimination *elimination);

#endif
