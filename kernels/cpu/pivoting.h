/* The ways to choose LDL^T pivots for a block column [A11; A21] of fully summed columns, where A11
 * is square. All are built on the `eliminate` kernel. In compressed pivoting, the threshold tests
 * see a small square matrix in place of A21. */
#ifndef SPICA_KERNELS_CPU_PIVOTING_H
#define SPICA_KERNELS_CPU_PIVOTING_H

#include "kernels/cpu/kernels.h"

/* Which rows of A21 the threshold tests see. */
enum selection {
    SELECT_ON_ALL,      /* all: threshold partial pivoting */
    SELECT_ON_DIAGONAL, /* none */
    SELECT_ON_BOUNDS,   /* strict compressed pivoting: bounds on groups of them */
    SELECT_ON_SAMPLES,  /* relaxed compressed pivoting: the row with each column's largest entry */
};

/* Whether choose_pivots() also computes L21. Otherwise it leaves A21 as it is. */
static inline bool selection_is_complete(enum selection selection)
{
    return selection == SELECT_ON_ALL || selection == SELECT_ON_DIAGONAL;
}

/* The workspace of choose_pivots() and factorize_pivoting(), which the caller owns. */
struct pivoting_workspace {
    scalar *work;    /* pivoting_work() entries */
    scalar *scratch; /* KERNEL_SCRATCH entries */
    struct update_hook hook;
};

/* The entries of `work` that a block column of `rows` by `fully_summed` needs. */
int64_t pivoting_work(enum selection selection, int32_t rows, int32_t fully_summed);

/* Factors P A11 P^T = L11 D L11^T in place, as far as pivots are found, for a = [A11; A21]. P and D
 * go to the arrays of `pivots`, which need one and two items a column. The columns that are not
 * eliminated come last, updated by the others. */
void choose_pivots(const struct kernels *kernels, enum selection selection, struct pivot_rule rule,
                   const struct tile *a, struct pivots *pivots, struct pivoting_workspace space);

/* As choose_pivots(), but it always permutes A21, computes L21 and updates the rest of A21. With
 * SELECT_ON_BOUNDS it tries the remaining columns again on fresh bounds, for as long as that
 * pays. */
void factorize_pivoting(const struct kernels *kernels, enum selection selection,
                        struct pivot_rule rule, const struct tile *a, struct pivots *pivots,
                        struct pivoting_workspace space);

/* Sets the square `c`, of as many columns as `a21`, to the strict compressed matrix. Its row g
 * bounds the magnitudes in those rows of A21 whose largest entry is in column g. */
void compress_to_bounds(const struct tile *a21, const struct tile *c);

/* Sets `c` to the relaxed compressed matrix. Its row k is the row of A21 with the largest entry in
 * column k among those not yet taken, or zero if none is left. `taken` is workspace, a flag for
 * each row of A21. */
void compress_to_samples(const struct tile *a21, const struct tile *c, bool *taken);

/* The largest |l| below the diagonal in the leading `columns` of a diagonal tile. */
real largest_below_diagonal(const struct tile *l, int32_t columns);

/* B = B L11^-T D^-1 in the leading `columns` of B, for the factored A11. B's columns must already
 * be permuted. `small`, `negligible` and `largest` are as for the `divide` kernel. */
void apply_pivots(const struct kernels *kernels, const struct tile *a11, const scalar *d,
                  int32_t columns, const struct tile *b, real small, real negligible, real *largest,
                  scalar *scratch);

/* Updates the columns of B that were not eliminated by its leading `columns`, which hold L:
 * B(:, rest) -= B(:, leading) D A11(rest, leading)^T. B is A11 itself or lies below it. */
void update_leftovers(const struct kernels *kernels, const struct tile *a11, const scalar *d,
                      int32_t columns, const struct tile *b, scalar *scratch);

#endif
