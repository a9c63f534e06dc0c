/* The state of LDL^T for each unit of the plan (a pruned subtree or a tiled node), and the
 * functions that the files of its driver share.
 *
 * A tiled node has a whole front. It is allocated when its children's delays are known. Its fully
 * summed columns then become panels of L, one pivoting step (step.c) at a time. The contribution
 * block is freed once it has been assembled into the parent. */
#ifndef SPICA_LIB_LDLT_FRONT_H
#define SPICA_LIB_LDLT_FRONT_H

#include "lib/ldlt/ldlt.h"

/* The events that the driver waits for. A unit's "contribution" is its contribution block together
 * with the columns that it delays. */
enum event_kind {
    EVENT_STEPPED,   /* a subtree's task is done, or the pivots and tests of a front's step are */
    EVENT_ASSEMBLED, /* a front is assembled, so its children's contributions can be freed */
    EVENT_SENT,      /* a unit's contribution has been sent to another rank */
    EVENT_HEADER,    /* a contribution's header has come from another rank */
    EVENT_ARRIVED,   /* a unit's contribution has come from another rank */
    EVENT_HELP,      /* a running task has an update to share with idle workers */
};

struct front_event {
    struct event event; /* first, so that a pointer to it is one to the whole */
    enum event_kind kind;
    int32_t subject; /* the unit or, for EVENT_HEADER, the sending rank */
};

/* The message that precedes a contribution to another rank, so that the receiver can allocate
 * it. */
struct contribution_header {
    int32_t unit, received, eliminated; /* the unit, and its counts as in struct part */
    struct range window;                /* the fully summed columns of a front's last step */
    int64_t output_bytes;               /* the size of a subtree's output buffer */
};

struct front {
    struct front_event stepped, assembled, sent, arrived;
    int32_t waiting; /* the children that are still choosing pivots, or are yet to arrive */

    struct subtree_result result; /* written by a subtree's task */
    struct data output;           /* a subtree's output buffer: the contributions of its roots */
    struct data scratch;          /* of a subtree, while a device has it */

    struct data *tiles; /* a tiled front's lower triangle, by block columns; or null */
    int32_t freed;      /* the number of leading block columns that have been freed */

    /* The pivoting step under way, and which rows its pivot tests see. */
    struct step step;
    enum selection selection;
    struct data *column_maxima; /* for each block of rows, the largest |l| in each column */

    /* For a parent on another rank. */
    struct contribution_header header;
    struct data header_data; /* `header`, as data to send */
    struct data outcomes;    /* the outcomes at the start of a subtree's factor, to transfer */
};

/* The driver's state during a job. The functions that take it report a failure by failing the
 * job. */
struct ldlt_driver {
    struct job *job;
    struct ldlt *ldlt;
    const struct plan *plan;
    struct layout *layout;
    struct heap *heap;
    struct front_event help;
};

/* Task priorities follow the postorder, which keeps few fronts in memory at once. Within a front,
 * the urgency favours the choice of pivots, and then the tasks that the next pivots wait for. */
enum urgency { URGENCY_LATER, URGENCY_NEXT_COLUMN, URGENCY_PIVOTS, URGENCIES };

/* The attributes of a task of unit u. The task joins `event`, unless that is null. */
static inline struct task_attributes front_attributes(const struct ldlt_driver *driver, int32_t u,
                                                      enum urgency urgency,
                                                      struct front_event *event)
{
    const int32_t order = min32(driver->plan->units - 1 - u, INT32_MAX / URGENCIES - 1);
    return (struct task_attributes){driver->job, driver->plan->unit[u].nodes.end - 1,
                                    URGENCIES * order + (int)urgency,
                                    .event = event ? &event->event : NULL};
}

/* The tiles of block column j of unit u's front, from the diagonal down. */
static inline struct tiles front_column(const struct ldlt_driver *driver, int32_t u, int32_t j)
{
    const int64_t blocks = driver->layout->part[u].tiling.block_rows;
    struct data *first =
        driver->ldlt->front[u].tiles + triangle_size(blocks) - triangle_size(blocks - j);
    return (struct tiles){first, (int32_t)blocks - j};
}

/* front.c: memory and assembly. */

/* These make `data` an uninitialized tile of that shape, or an array of `bytes` bytes, on the heap.
 * They return false if memory is short. */
bool take_tile(const struct ldlt_driver *driver, struct data *data, struct tile shape);
bool take_array(const struct ldlt_driver *driver, struct data *data, int64_t bytes);

/* Allocates the tiles of a step's panel, whose columns are `fully_summed`. Returns false if memory
 * is short. */
bool take_panel(const struct ldlt_driver *driver, int32_t u, const struct panel *panel,
                struct range fully_summed);

/* Frees the block that take_tile() or take_array() gave to `data`, if any, and zeroes `data`. It
 * waits for the tasks that use the block. */
void give_back(struct heap *heap, struct data *data);

/* Tiles the front of unit u, whose `received` must be set, and allocates its tiles: all of them if
 * `whole`, else only those of the contribution block. Returns false if memory is short. */
bool front_make(const struct ldlt_driver *driver, int32_t u, bool whole);

/* Allocates the front of unit u, whose children must all have chosen their pivots, and submits its
 * assembly. EVENT_ASSEMBLED follows. It fails the job with STATUS_RETRY if delays have become
 * excessive. */
void front_assemble(const struct ldlt_driver *driver, int32_t u);

/* Frees the front's block columns before `end`. It waits for the tasks that use them. */
void front_free_columns(const struct ldlt_driver *driver, int32_t u, int32_t end);

/* Shrinks a panel's tiles to the columns that its step eliminated, and frees the rest. It waits for
 * the tasks that use the tiles that shrink. */
void trim_panel(struct heap *heap, const struct panel *panel);

/* After the job, copies the Schur block from the front of unit u to a packed triangle, which
 * becomes the `l` of its part of the layout. It returns a status, since there is no job to fail. */
spica_status front_store_schur(const struct ldlt_driver *driver, int32_t u);

/* Frees all the memory of unit u but its L and D, once the tasks that use it are done. It may be
 * called again, and on a unit that was never started or only partly allocated. */
void front_retire(const struct ldlt_driver *driver, int32_t u);

/* subtree.c: the units below the pruning line. */

/* Submits the task of subtree u. EVENT_STEPPED follows. */
void subtree_start(const struct ldlt_driver *driver, int32_t u);

/* On EVENT_STEPPED: records the subtree's results in the layout and the tally. If its device ran
 * out of room, it starts the subtree again instead, and returns false. */
bool subtree_collect(const struct ldlt_driver *driver, int32_t u);

/* step.c: pivoting. */

/* Submits the first pivoting step of a front, after its assembly. EVENT_STEPPED follows. */
void step_first(const struct ldlt_driver *driver, int32_t u);

/* On EVENT_STEPPED: accepts the pivots of the step that passed their tests, and submits their
 * updates and the next step. Returns false if there is no next step, because the front has chosen
 * all its pivots. */
bool step_next(const struct ldlt_driver *driver, int32_t u);

#endif
