/* The variables of a Schur complement. The analysis makes them its last node, a root that takes
 * updates like any other but is never eliminated. */
#ifndef SPICA_LIB_ANALYSE_SCHUR_H
#define SPICA_LIB_ANALYSE_SCHUR_H

#include "lib/matrix/pattern.h"
#include "lib/order/order.h"

/* All zeros if none is asked for. */
struct schur {
    int32_t count;
    int32_t *variable; /* in the caller's order, from 0 */
    bool *holds;       /* each variable of A */
};

/* Checks and copies a list counted from `base`, unless it is null. Free it after a failure too. */
spica_status schur_make(struct schur *schur, int32_t n, int64_t count, const int32_t *list,
                        int base);
void schur_free(struct schur *schur);

/* The graph without any edge at those variables. Free it after a failure too. */
spica_status schur_cut_graph(const struct schur *schur, const struct graph *graph,
                             struct graph *cut);

/* The same for values, of which those are zero. `to` may be `from`. */
void schur_cut_values(const struct schur *schur, const struct pattern *pattern, const double *from,
                      double *to);

/* Changes an elimination of the cut graph into that of the whole, with those variables as a dense
 * block at the end. Its columns are then in a topological order only. */
spica_status schur_keep_back(const struct schur *schur, const struct graph *graph,
                             struct elimination *elimination);

#endif
