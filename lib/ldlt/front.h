/* A unit of the plan while LDL^T works on it.
 *
 * Above the pruning line it is a whole front in tiles: made when its children's delays are known,
 * emptied into L step by step, and freed once its parent has taken in the rest. */
#ifndef SPICA_LIB_LDLT_FRONT_H
#define SPICA_LIB_LDLT_FRONT_H

#include "lib/ldlt/ldlt.h"

enum event_kind {
    EVENT_STEPPED,   /* a unit's subtree task, or its step's pivots and tests, are done */
    EVENT_ASSEMBLED, /* its children are no longer needed */
    EVENT_SENT,      /* its contribution has left for another rank */
    EVENT_HEADER,    /* a rank is about to send one */
    EVENT_ARRIVED,   /* a unit's contribution has come from another rank */
    EVENT_HELP,      /* a task has an update to share */
};

struct front_event {
    struct event event;
    enum event_kind kind;
    int32_t subject;
};

/* The sizes of a contribution. */
struct contribution_header {
    int32_t unit, received, eliminated;
    struct range window;  /* the fully summed columns of a front's last step */
    int64_t output_bytes; /* of a subtree */
};

struct front {
    struct front_event stepped, assembled, sent, arrived;
    int32_t waiting; /* children that are still choosing pivots */

    struct subtree_result result;
    struct data output; /* of a subtree */

    struct data *tiles; /* the lower triangle, by block columns */
    int32_t freed;      /* block columns */

    /* The step under way. */
    struct step step;
    enum selection selection;
    struct data *column_maxima; /* for each block of rows */

    /* For a parent on another rank. */
    struct contribution_header header;
    struct data header_data; /* the header */
    struct data outcomes;    /* the head of a subtree's factor */
};

/* What the functions below work in. They report a failure to the job. */
struct ldlt_driver {
    struct job *job;
    struct ldlt *ldlt;
    const struct plan *plan;
    struct layout *layout;
    struct heap *heap;
    struct front_event help;
};

/* Priorities follow the postorder, which keeps few fronts alive. Within a front they favour the
 * next pivots. */
enum urgency { URGENCY_LATER, URGENCY_NEXT_COLUMN, URGENCY_PIVOTS, URGENCIES };

static inline struct task_attributes front_attributes(const struct ldlt_driver *driver, int32_t u,
                                                      enum urgency urgency,
                                                      struct front_event *event)
{
    const int32_t order = min32(driver->plan->units - 1 - u, INT32_MAX / URGENCIES - 1);
    return (struct task_attributes){driver->job, driver->plan->unit[u].nodes.end - 1,
                                    URGENCIES * order + (int)urgency,
                                    .event = event ? &event->event : NULL};
}

static inline struct tiles front_column(const struct ldlt_driver *driver, int32_t u, int32_t j)
{
    const int64_t blocks = driver->layout->part[u].tiling.block_rows;
    struct data *first =
        driver->ldlt->front[u].tiles + triangle_size(blocks) - triangle_size(blocks - j);
    return (struct tiles){first, (int32_t)blocks - j};
}

/* front.c: memory and assembly. */

/* Gives `data` a block of the heap: a tile of that shape, or an array. False if there is none. */
bool take_tile(const struct ldlt_driver *driver, struct data *data, struct tile shape);
bool take_array(const struct ldlt_driver *driver, struct data *data, int64_t bytes);

/* Gives a step's panel its tiles, for some fully summed columns. */
bool take_panel(const struct ldlt_driver *driver, int32_t u, const struct panel *panel,
                struct range fully_summed);

/* Frees what these gave, if anything. It waits for the tasks that use it. */
void give_back(struct heap *heap, struct data *data);

/* Makes the tiles of a front whose received columns are counted: all, or only the outer ones. */
bool front_make(const struct ldlt_driver *driver, int32_t u, bool whole);

/* Makes a front and submits its assembly. */
void front_assemble(const struct ldlt_driver *driver, int32_t u);

/* Frees the front's block columns before `end`. */
void front_free_columns(const struct ldlt_driver *driver, int32_t u, int32_t end);

/* Cuts the leftover columns off a step's tiles. It waits for the tasks that use them. */
void trim_panel(struct heap *heap, const struct panel *panel);

/* After the job: copies the outer block of a Schur complement's front into the layout. */
spica_status front_store_schur(const struct ldlt_driver *driver, int32_t u);

/* Frees all of a unit that is not L or D. */
void front_retire(const struct ldlt_driver *driver, int32_t u);

/* step.c: pivoting. */

void step_first(const struct ldlt_driver *driver, int32_t u);

/* Settles the step whose tests are done, and submits its updates and the next step. False if there
 * is no next step. */
bool step_next(const struct ldlt_driver *driver, int32_t u);

#endif
