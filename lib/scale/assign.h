/* The assignment problem on a sparse symmetric matrix of integer weights: match rows to columns so
 * that the matched entries have the largest total weight. */
#ifndef SPICA_LIB_SCALE_ASSIGN_H
#define SPICA_LIB_SCALE_ASSIGN_H

#include "lib/scale/weights.h"

/* A matching, with a dual variable u[i] for each row and v[j] for each column. The caller owns the
 * four arrays, of n items each. The duals prove that the matching is optimal: each entry in a
 * matched row and a matched column has weight(i, j) + u[i] + v[j] <= 0, with equality on the
 * matching. */
struct assignment {
    int32_t *column_of; /* the column matched to each row, or -1 */
    int32_t *row_of;    /* the inverse */
    int64_t *u;
    int64_t *v;
};

/* The slack (reduced cost) in that inequality, for the entry of row i at position p. */
static inline int64_t slack_of(const struct weights *w, const struct assignment *m, int32_t i,
                               int64_t p)
{
    return -(w->weight[p] + m->u[i] + m->v[w->column[p]]);
}

/* Fills the arrays of `m` with the matching of largest weight among those of maximum cardinality,
 * and with its duals. The matched rows and the matched columns are the same variables. It fails
 * only for lack of memory, and then leaves the arrays as they were. */
spica_status assign(const struct weights *w, const struct assignment *m);

/* The amount, in units of weight, by which balanced duals may violate the inequality. Without it,
 * the rounding errors of the weights would add up along a chain of entries. */
enum { LEEWAY = 1 };

/* Replaces the duals from assign() by others, whose means (u[i] + v[i]) / 2 are as even as they can
 * be. Matched entries keep a slack of 0, and that of any other entry may fall to -LEEWAY. It fails
 * only for lack of memory, and then leaves the duals as they were. */
spica_status balance_duals(const struct weights *w, const struct assignment *m);

#endif
