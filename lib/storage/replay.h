/* The factorization played again on names for its columns. Delayed ones wait on a stack. */
#ifndef SPICA_LIB_STORAGE_REPLAY_H
#define SPICA_LIB_STORAGE_REPLAY_H

#include "lib/storage/blocks.h"

/* Each has room for n names. */
struct replay {
    int32_t *order, *top, *copy;
};

/* Returns the names of a front's fully summed columns. Column k has the name name[k] or, without
 * names, the number k + shift. */
int32_t *replay_open(struct replay *replay, struct range columns, int32_t received,
                     const int32_t *name, int32_t shift);

void replay_permute(struct replay *replay, int32_t *names, const int32_t *permutation,
                    int32_t count);

/* The same for the swaps that pivoting made in one panel, if it made any. */
void replay_panel(struct replay *replay, int32_t *names, struct stored_panel panel);

/* Appends those eliminated to the order, and leaves the others on the stack. */
void replay_close(struct replay *replay, int32_t *fully_summed, int32_t eliminated);

#endif
