/* Replays a factorization's pivot swaps and delays on "names": integers, chosen by the caller, that
 * stand for the columns.
 *
 * Visit the fronts in postorder. For each, call replay_open(), then replay_panel() on each of its
 * panels, then replay_close(). The names of delayed columns wait on a stack for the parent
 * front. */
#ifndef SPICA_LIB_STORAGE_REPLAY_H
#define SPICA_LIB_STORAGE_REPLAY_H

#include "lib/storage/blocks.h"

/* Pointers into three arrays of the caller's, each with room for n names: where the next eliminated
 * column goes, the top of the stack, and workspace. */
struct replay {
    int32_t *order, *top, *copy;
};

/* Pushes the names of a front's own `columns` onto the `received` names that its children left on
 * the stack. Returns the start of both together, which are the front's fully summed columns. Column
 * k has the name name[k] or, if `name` is null, k + shift. */
int32_t *replay_open(struct replay *replay, struct range columns, int32_t received,
                     const int32_t *name, int32_t shift);

/* Permutes `count` names in place, so that item k becomes the old item permutation[k]. */
void replay_permute(struct replay *replay, int32_t *names, const int32_t *permutation,
                    int32_t count);

/* Applies one panel's permutation, if it has one, to the names that replay_open() returned. */
void replay_panel(struct replay *replay, int32_t *names, struct stored_panel panel);

/* Moves the first `eliminated` of the names that replay_open() returned to the order. The others,
 * which are the delayed columns, stay on the stack. */
void replay_close(struct replay *replay, int32_t *fully_summed, int32_t eliminated);

#endif
