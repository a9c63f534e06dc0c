/* The tasks that both factorizations use. */
#ifndef SPICA_CODELETS_SHARED_H
#define SPICA_CODELETS_SHARED_H

#include "codelets/inputs.h"

/* Sets a block column to the entries of A; see load_entries(). */
void submit_init(struct place place, struct inputs *inputs, struct range columns, int32_t shift,
                 struct tiles tiles);

/* A(i,j) -= L(i,k) D L(j,k)^T within a front, over the first `depth` columns. D is that of
 * `pivots`, or the identity if that is null. */
void submit_update(struct place place, struct inputs *inputs, struct data *ik, struct data *jk,
                   struct data *ij, struct data *pivots, int32_t depth);

#endif
