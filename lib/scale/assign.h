/* The assignment problem on a symmetric matrix of weights. */
#ifndef SPICA_LIB_SCALE_ASSIGN_H
#define SPICA_LIB_SCALE_ASSIGN_H

#include "lib/scale/weights.h"

/* A matching and its duals. Between matched variables weight(i, j) + u[i] + v[j] <= 0, with
 * equality on the matching. */
struct assignment {
    int32_t *column_of; /* the column matched to each row, or -1 */
    int32_t *row_of;    /* the inverse */
    int64_t *u;
    int64_t *v;
};

/* The slack in that inequality, for the entry of row i at position p. */
static inline int64_t slack_of(const struct weights *w, const struct assignment *m, int32_t i,
                               int64_t p)
{
    return -(w->weight[p] + m->u[i] + m->v[w->column[p]]);
}

/* Fills the arrays with the heaviest of the matchings of most entries. Its rows and its columns
 * are the same variables. */
spica_status assign(const struct weights *w, const struct assignment *m);

/* Without this many steps of grace, the rounding of the weights would add up along a chain. */
enum { LEEWAY = 1 };

/* Replaces the duals by others, whose means (u[i] + v[i]) / 2 are as even as they can be. An entry
 * off the matching may then exceed its bound by LEEWAY. */
spica_status balance_duals(const struct weights *w, const struct assignment *m);

#endif
