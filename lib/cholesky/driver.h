/* What the two files of the Cholesky driver share: its state during a job, and task priorities. */
#ifndef SPICA_LIB_CHOLESKY_DRIVER_H
#define SPICA_LIB_CHOLESKY_DRIVER_H

#include "lib/cholesky/cholesky.h"

/* The job, the factorization, and shortcuts into its layout. A unit is a tiled node or a pruned
 * subtree; see lib/analyse/plan.h. */
struct cholesky_driver {
    struct job *job;
    struct cholesky *cholesky;
    const struct plan *plan;
    const struct tree *tree;
    struct inputs *inputs;
    struct part *part; /* one for each unit */
};

/* A task's priority is the length of the critical path from the block column that it writes. Among
 * the tasks that write one block column, updates go first and solves last. */
enum cholesky_step { STEP_SOLVE, STEP_FACTORIZE, STEP_UPDATE, STEPS };

/* The attributes of a task of unit u that writes block column k of unit `target`. It runs at the
 * home of that column. But a scheduler that the application has chosen places the tasks of a node
 * that no single device owns, for which the homes are then only where the tiles start. */
static inline struct task_attributes attributes_of(const struct cholesky_driver *driver, int32_t u,
                                                   int32_t target, int32_t k,
                                                   enum cholesky_step step)
{
    const int32_t level = min32(driver->plan->unit[target].level - k, INT32_MAX / STEPS - 1);
    struct task_attributes attributes = {driver->job, driver->plan->unit[u].nodes.end - 1,
                                         .priority = STEPS * level + (int)step};
    if (is_dealt(&driver->plan->unit[u]) && job_has_chosen_scheduler(driver->job))
        attributes.home = home_on_rank(driver->cholesky->layout->placement.rank);
    return attributes;
}

/* The attributes of a task of unit u with the top priority. It is for tasks that initialize a tile
 * or that free a buffer. */
static inline struct task_attributes urgent_attributes(const struct cholesky_driver *driver,
                                                       int32_t u)
{
    return (struct task_attributes){driver->job, driver->plan->unit[u].nodes.end - 1,
                                    .priority = cholesky_top_priority(driver->plan)};
}

/* The same attributes for a task that must run on a core. */
static inline struct task_attributes on_cores(const struct cholesky_driver *driver,
                                              struct task_attributes attributes)
{
    attributes.home = (struct home){true, driver->cholesky->layout->placement.rank, NO_DEVICE};
    return attributes;
}

/* Submits the tasks that set the tiles of node u to the entries of A, unless that has been done in
 * this job. The driver calls it when the node is first needed, so that no memory is touched
 * early. */
void init_node(const struct cholesky_driver *driver, int32_t u);

/* Submits the updates of all ancestors of node u by its block columns `panels`, of which there are
 * at most DEEPEST_OPERAND. It then tells the runtime that no later task reads those columns. */
void update_ancestors(const struct cholesky_driver *driver, int32_t u, struct range panels);

/* Submits the assembly of the contribution blocks of subtree u into all its ancestors, after which
 * the contents of its output buffer are discarded. */
void assemble_into_ancestors(const struct cholesky_driver *driver, int32_t u);

#endif
