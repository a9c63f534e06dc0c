/* The order in which a factor is shown to the caller, where that is not the order of elimination.
 *
 * With postorder=off it is the caller's own order: columns that do not depend on each other may
 * change places without changing an entry of L. Redundant columns are shown last, since their rows
 * of L are combinations of other rows. */
#ifndef SPICA_LIB_FACTOR_REPORTED_ORDER_H
#define SPICA_LIB_FACTOR_REPORTED_ORDER_H

#include "lib/factor/factor.h"

/* Column k in the order of elimination is variable order[k], and is shown as column place[k]. Both
 * are null if the two orders are the same. */
struct reported_order {
    int32_t *order, *place;
};

/* On a cluster this is collective. Close it after a failure too. */
spica_status reported_order_open(const spica_factor *factor, struct reported_order *reported);
void reported_order_close(struct reported_order *reported);

/* As layout_order() and layout_pivots(), in the order shown. */
spica_status reported_elimination_order(const spica_factor *factor, int32_t *order);
spica_status reported_pivots(const spica_factor *factor, double *diagonal, double *below);

#endif
