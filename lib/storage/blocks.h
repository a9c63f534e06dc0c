/* How the host reads a factor: front by front, panel by panel and tile by tile.
 *
 * A reader sees the same shapes whether Cholesky or LDL^T made the factor, and whether a front lies
 * below the pruning line or above it. A block's latest value may be on a device or on another rank,
 * so a reader acquires it first. An acquired block stays valid until the factor is next written, so
 * there is nothing to release. Tasks need none of this: naming a block in a task acquires it. */
#ifndef SPICA_LIB_STORAGE_BLOCKS_H
#define SPICA_LIB_STORAGE_BLOCKS_H

#include "lib/storage/layout.h"

/* The columns of L that one front has eliminated. */
struct stored_front {
    const struct layout *layout;
    int32_t unit;
    const struct node *node;
    int32_t received;     /* columns that its children delayed */
    int32_t fully_summed; /* those and its own */
    int32_t eliminated;
    int32_t panels; /* 0 if this rank does not know them */
};

/* Consecutive columns of a front. Its first tile starts on the diagonal. */
struct stored_panel {
    int32_t eliminated, tiles;

    /* Before it was eliminated, pivoting moved row window.first + permutation[k] of the front to
     * row window.first + k. Cholesky has no permutation. */
    struct range window;
    const int32_t *permutation;
};

/* The front of node s, which belongs to unit u. */
struct stored_front storage_front(const struct layout *layout, int32_t u, int32_t s);

/* Panel p of a front, with its permutation acquired. */
struct stored_panel storage_panel(const struct stored_front *front, int32_t p);

/* Makes tile t of panel p readable on the host, and sets `tile` to it. Returns false if it lives on
 * another rank. Only the entries on and below the front's diagonal are set. */
bool storage_acquire_tile(const struct stored_front *front, int32_t p, int32_t t,
                          struct tile *tile);

/* Columns that were eliminated one after another: all of a subtree's, or one panel's. */
struct pivot_run {
    int32_t count;
    scalar *d; /* their part of D, as in base/pivots.h; null for Cholesky, whose D is I */
};

/* The number of runs in unit u, or 0 if its pivots live on another rank. */
int32_t storage_runs(const struct layout *layout, int32_t u);

/* Run r of unit u, readable on the host. */
struct pivot_run storage_acquire_run(const struct layout *layout, int32_t u, int32_t r);

/* The same for a caller that will change D. No device keeps its copy. */
struct pivot_run storage_acquire_run_to_write(const struct layout *layout, int32_t u, int32_t r);

/* Calls `visit` on each tile of the Schur block, which holds -A21 A11^-1 A12 for the scaled matrix.
 * The tiles' rows and columns count from the first Schur variable, and may start before it. */
void storage_visit_schur(const struct layout *layout,
                         void (*visit)(void *context, const struct tile *tile), void *context);

#endif
