/* How the host reads a factor: front by front, panel by panel and tile by tile.
 *
 * A reader sees the same shapes whether Cholesky or LDL^T made the factor, and whether a front lies
 * below the pruning line or above it. A block's latest value may be on a device or on another rank,
 * so a reader acquires it first. An acquired block stays valid until the factor is next written, so
 * there is nothing to release. Tasks need none of this: naming a block in a task acquires it. */
#ifndef SPICA_LIB_STORAGE_BLOCKS_H
#define SPICA_LIB_STORAGE_BLOCKS_H

#include "lib/storage/layout.h"

/* The columns of L that were eliminated in one front. In a subtree that LDL^T factored on another
 * rank, the counts are those that the front would have without delays. */
struct stored_front {
    const struct layout *layout;
    int32_t unit; /* the tiled node or pruned subtree that it belongs to; see plan.h */
    const struct node *node;
    int32_t received;     /* the columns that its children delayed */
    int32_t fully_summed; /* the received columns and the node's own */
    int32_t eliminated;   /* the fully summed columns that became pivots */
    int32_t panels;       /* 1 within a subtree; 0 if this rank does not know the panels */
};

/* A block column of L: `eliminated` consecutive columns of a front, cut into `tiles` tiles. The
 * first tile starts on the diagonal. */
struct stored_panel {
    int32_t eliminated, tiles;

    /* Before the panel was eliminated, pivoting moved row window.first + permutation[k] of the
     * front to row window.first + k. The rows of earlier panels were not moved. For Cholesky the
     * permutation is null. */
    struct range window;
    const int32_t *permutation;
};

/* Describes the front of node s, which belongs to unit u. The result points into the layout. */
struct stored_front storage_front(const struct layout *layout, int32_t u, int32_t s);

/* Describes panel p of a front, for p below front->panels, and acquires its permutation. */
struct stored_panel storage_panel(const struct stored_front *front, int32_t p);

/* Makes tile t of panel p readable on the host, and sets `tile` to a view of it. Returns false if
 * the tile lives on another rank. Only its entries on and below the front's diagonal are
 * defined. */
bool storage_acquire_tile(const struct stored_front *front, int32_t p, int32_t t,
                          struct tile *tile);

/* A run of pivots: columns that were eliminated one after another. It is all the pivots of a
 * subtree, or those of one panel of a tiled node. */
struct pivot_run {
    int32_t count;
    scalar *d; /* their part of D, as in base/pivots.h; null for Cholesky, whose D is I */
};

/* The number of runs in unit u, or 0 if its pivots live on another rank. */
int32_t storage_runs(const struct layout *layout, int32_t u);

/* Makes run r of unit u readable on the host, for r below storage_runs(). The result points into
 * the factor. */
struct pivot_run storage_acquire_run(const struct layout *layout, int32_t u, int32_t r);

/* As storage_acquire_run(), for a caller that will change D. It discards the devices' copies. */
struct pivot_run storage_acquire_run_to_write(const struct layout *layout, int32_t u, int32_t r);

/* Calls visit(context, tile) on each tile of the Schur block's lower triangle, which holds
 * -A21 A11^-1 A12 for the scaled matrix. The factor must have a Schur block, all on this rank. The
 * tiles' rows and columns count from the first Schur variable; skip any that are negative. */
void storage_visit_schur(const struct layout *layout,
                         void (*visit)(void *context, const struct tile *tile), void *context);

#endif
