/* The ways to choose pivots for a block column [A11; A21], all on the `eliminate` kernel. */
#ifndef SPICA_KERNELS_CPU_PIVOTING_H
#define SPICA_KERNELS_CPU_PIVOTING_H

#include "kernels/cpu/kernels.h"

/* Which rows of A21 the threshold tests see. */
enum selection {
    SELECT_ON_ALL,      /* threshold partial pivoting */
    SELECT_ON_DIAGONAL, /* none */
    SELECT_ON_BOUNDS,   /* strict compressed pivoting: bounds on groups of them */
    SELECT_ON_SAMPLES,  /* relaxed compressed pivoting: the row with each column's largest entry */
};

/* Whether choose_pivots() does A21's part too. Otherwise it leaves A21 as it is. */
static inline bool selection_is_complete(enum selection selection)
{
    return selection == SELECT_ON_ALL || selection == SELECT_ON_DIAGONAL;
}

/* What the two functions below work with. */
struct pivoting_workspace {
    scalar *work;    /* pivoting_work() entries */
    scalar *scratch; /* the kernels' */
    struct update_hook hook;
};

int64_t pivoting_work(enum selection selection, int32_t rows, int32_t fully_summed);

/* Factors A11, with its rows and columns permuted, as far as pivots are found. The columns that are
 * left over are updated by the others. */
void choose_pivots(const struct kernels *kernels, enum selection selection, struct pivot_rule rule,
                   const struct tile *a, struct pivots *pivots, struct pivoting_workspace space);

/* The same, and then A21's part if that is still to do. Bounds are renewed while that pays. */
void factorize_pivoting(const struct kernels *kernels, enum selection selection,
                        struct pivot_rule rule, const struct tile *a, struct pivots *pivots,
                        struct pivoting_workspace space);

/* Sets the square `c`, of as many columns as `a21`, to the compressed matrix. `taken` has room for
 * a flag for each row. */
void compress_to_bounds(const struct tile *a21, const struct tile *c);
void compress_to_samples(const struct tile *a21, const struct tile *c, bool *taken);

/* The largest |l| in the leading columns of a diagonal tile. */
real largest_below_diagonal(const struct tile *l, int32_t columns);

/* B = B L^-T D^-1 in the leading `columns` of B, for the factored A11. See the `divide` kernel. */
void apply_pivots(const struct kernels *kernels, const struct tile *a11, const scalar *d,
                  int32_t columns, const struct tile *b, real small, real negligible, real *largest,
                  scalar *scratch);

/* Updates B's other columns by its leading `columns`. B is A11 itself or lies below it. */
void update_leftovers(const struct kernels *kernels, const struct tile *a11, const scalar *d,
                      int32_t columns, const struct tile *b, scalar *scratch);

#endif
