/* The order in which a factor's columns are reported to the caller, where that differs from the
 * elimination order.
 *
 * With postorder=off it is the order that the caller asked for: columns that do not depend on each
 * other may change places without changing an entry of L. Redundant columns (lib/ldlt/redundant.h)
 * come last, since their rows of L are combinations of other rows. */
#ifndef SPICA_LIB_FACTOR_REPORTED_ORDER_H
#define SPICA_LIB_FACTOR_REPORTED_ORDER_H

#include "lib/factor/factor.h"

/* Column k in the elimination order is variable order[k], and is reported as column place[k]. Both
 * may be null, which means that the two orders are the same. */
struct reported_order {
    int32_t *order, *place;
};

/* Computes the reported order of a ready factor. On a cluster this is collective. Call
 * reported_order_close(), which frees the arrays, after a failure too. */
spica_status reported_order_open(const spica_factor *factor, struct reported_order *reported);
void reported_order_close(struct reported_order *reported);

/* These write n items to each array, in the reported order: the variables, counted from 0; and the
 * diagonal of D with the entry below each. On a cluster they are collective. */
spica_status reported_elimination_order(const spica_factor *factor, int32_t *order);
spica_status reported_pivots(const spica_factor *factor, double *diagonal, double *below);

#endif
