/* The workspace of a solve: the vectors that its tasks work on, with their handles. A factor keeps
 * its workspaces for later solves.
 *
 * A workspace is an array of rows, each with the entries of `width` right-hand sides side by side.
 * Each unit of the plan (a pruned subtree or a tiled node) has its own rows. They are cut into
 * segments, which are the data that tasks access. */
#ifndef SPICA_LIB_STORAGE_WORKSPACE_H
#define SPICA_LIB_STORAGE_WORKSPACE_H

#include "lib/storage/diagonal.h"

/* A subtree has two segments: the rows for its own columns, and the rows that it passes to its
 * parent. A tiled node has one for each block of its front's rows and, in LDL^T, then one for each
 * panel. */
enum { SUBTREE_X, SUBTREE_OUTGOING, SUBTREE_SEGMENTS };

struct workspace {
    struct workspace *next; /* in the pool's list */
    int32_t width;
    int64_t row_bytes;
    bool fits;       /* whether the segments match the factor's present pivots */
    void *rows;      /* the memory of all segments */
    size_t bytes;    /* the allocated size of `rows` */
    int64_t *row_of; /* the row of each variable; the dummy row 0 for those of other ranks */

    int64_t segments, most_segments; /* in use, and allocated */
    struct data *segment;
    struct tiles *vector; /* each unit's segments, without those of LDL^T's panels */

    /* This rank's runs of pivots in elimination order, each with the rows that hold its part of the
     * vectors between the forward and the backward substitution. */
    int64_t runs;
    struct run_rows {
        struct pivot_run run;
        void *rows;
        int32_t unit;
    } * run_rows;

    /* Each worker's scratch for a subtree's task: two stacks of `stack_rows` rows. */
    struct data stack;
    int64_t stack_rows;

    /* Once the layout has batches: the table of plan_vectors(), and the scratch that takes the
     * place of `stack` in a job with devices, for subtrees that have no owner and for those that
     * have. */
    struct data table, vectors[2];
    bool has_table; /* false too if its rows are too many for 32 bits */

    /* The memory of workspace_spare(): `columns` vectors of n doubles. */
    double *spare;
    int32_t columns;
};

/* The segment whose rows are the columns of panel p of the tiled unit u. */
static inline struct data *panel_segment(const struct workspace *work, const struct layout *layout,
                                         int32_t u, int32_t p)
{
    return &work->vector[u].data[(layout->pivoted ? work->vector[u].count : 0) + p];
}

/* The workspaces that no solve is using. Threads may take and return them at the same time. */
struct workspace_pool {
    pthread_mutex_t lock;
    struct workspace *idle; /* a list, the most recently used first */
};

/* Sets `*work` to a workspace of this width that matches the layout: an idle one if there is any,
 * else a new one. The caller has sole use of it until workspace_return(). If memory is short, there
 * is nothing to return and `*work` must not be used. */
spica_status workspace_take(struct workspace_pool *pool, const struct layout *layout, int32_t width,
                            struct workspace **work);

/* Puts a workspace back in the pool. If too many are idle, it frees the least recently used. */
void workspace_return(struct workspace_pool *pool, struct workspace *work);

/* Returns room for `columns` vectors of n doubles, as for iterative refinement, or null if memory
 * is short. The workspace owns the room, and the next call reuses or frees it. */
double *workspace_spare(struct workspace *work, int32_t n, int32_t columns);

/* Marks the idle workspaces to be cut again when they are next taken, because the factor has new
 * pivots. No solve may be running. */
void workspaces_outdate(struct workspace_pool *pool);

/* Frees the idle workspaces. No solve may be running. The pool may be used again. */
void workspaces_free(struct workspace_pool *pool);

#endif
