/* The vectors of one solve, with their handles. A factor keeps them for the next solve. */
#ifndef SPICA_LIB_STORAGE_WORKSPACE_H
#define SPICA_LIB_STORAGE_WORKSPACE_H

#include "lib/storage/diagonal.h"

/* A subtree has two segments: the rows of its columns, and its outgoing rows. A node above the
 * pruning line has one for each block of rows, and in LDL^T then one for each step. */
enum { SUBTREE_X, SUBTREE_OUTGOING, SUBTREE_SEGMENTS };

struct workspace {
    struct workspace *next;
    int32_t width;
    int64_t row_bytes;
    bool fits;       /* the factor as it is now */
    void *rows;      /* all vectors */
    size_t bytes;    /* of them */
    int64_t *row_of; /* the row of each of the caller's variables; 0, which is spare, for another
                        rank's */

    int64_t segments, most_segments;
    struct data *segment;
    struct tiles *vector; /* each unit's segments, without those of the steps */

    /* This rank's rows between the sweeps, in the order of elimination. */
    int64_t runs;
    struct run_rows {
        struct pivot_run run;
        void *rows;
        int32_t unit;
    } * run_rows;

    struct data stack;
    int64_t stack_rows;

    /* For refinement, allocated on demand: `columns` vectors of n doubles. */
    double *spare;
    int32_t columns;
};

/* The segment that holds the columns of a unit's panel number p. */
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

/* Takes an idle workspace of this width, or makes one, and cuts it like the layout. */
spica_status workspace_take(struct workspace_pool *pool, const struct layout *layout, int32_t width,
                            struct workspace **work);

/* Gives it back, to be kept for a later solve. */
void workspace_return(struct workspace_pool *pool, struct workspace *work);

/* Room for `columns` vectors of n doubles, or null. */
double *workspace_spare(struct workspace *work, int32_t n, int32_t columns);

/* Says that the factor has new pivots, which its workspaces must follow. */
void workspaces_outdate(struct workspace_pool *pool);
void workspaces_free(struct workspace_pool *pool);

#endif
