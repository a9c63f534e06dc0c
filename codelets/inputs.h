/* The inputs that tasks all over the tree read, and helpers that declare a task's buffers. */
#ifndef SPICA_CODELETS_INPUTS_H
#define SPICA_CODELETS_INPUTS_H

#include "base/node.h"
#include "runtime/runtime.h"

/* The assembly tree (base/node.h) and the lower triangle of A (base/front_entries.h). Each array is
 * a single handle, so that a device fetches it once. The comments give the type of its items. */
struct inputs {
    struct data nodes;      /* struct node: one for each node of the tree */
    struct data links;      /* struct link: where contribution blocks meet ancestors */
    struct data maps;       /* int32_t: all index maps */
    struct data starts;     /* int64_t: the first entry of A in each column, in elimination order */
    struct data front_rows; /* int32_t: each entry's row in the front of its column */
    struct data values;     /* scalar: each entry's value */
    struct data batches;    /* struct batch_entry: for each node; empty until a job has devices */

    /* For residuals on a device, in int32_t: the variable in each column, each entry's row as a
     * variable, and the row lists (base/symmetric.h). They are empty unless they are wanted. */
    struct data order, variables, row_lists;
};

/* An array of `count` tiles, usually those of one block column from the top down. */
struct tiles {
    struct data *data;
    int32_t count;
};

/* Adds each of the tiles, in order, to the buffers of the task being declared. */
static inline void access_tiles(struct job *job, struct tiles tiles, enum mode mode)
{
    for (int32_t i = 0; i < tiles.count; i++)
        task_access(job, &tiles.data[i], mode);
}

/* The number of entries in a tile, and in several, without any padding. */
static inline double entries_of(const struct data *data)
{
    return (double)data->tile.rows * data->tile.columns;
}

static inline double entries_of_all(struct tiles tiles)
{
    double entries = 0;
    for (int32_t i = 0; i < tiles.count; i++)
        entries += entries_of(&tiles.data[i]);
    return entries;
}

/* The entries of A are three buffers, which come first in any task that reads them: n + 1 column
 * starts, and a row and a value for each entry. */
enum { ENTRY_STARTS, ENTRY_ROWS, ENTRY_VALUES, ENTRY_BUFFERS };

/* Adds those three buffers, for reading, to the task being declared. */
static inline void access_entries(struct job *job, struct inputs *inputs)
{
    task_access(job, &inputs->starts, READ);
    task_access(job, &inputs->front_rows, READ);
    task_access(job, &inputs->values, READ);
}

/* The entries of A, in a running task whose first accesses were made by access_entries(). */
static inline struct front_entries entries_in(const struct call *call)
{
    return (struct front_entries){call->buffer[ENTRY_STARTS].items, call->buffer[ENTRY_ROWS].items,
                                  call->buffer[ENTRY_VALUES].a};
}

/* As access_entries(), with `values` for the third buffer: inputs->values, or a slice of the same
 * memory that spares a device the rest. Returns the number of the slice's first entry. */
static inline int64_t access_entry_slice(struct job *job, struct inputs *inputs,
                                         struct data *values)
{
    task_access(job, &inputs->starts, READ);
    task_access(job, &inputs->front_rows, READ);
    task_access(job, values, READ);
    return values->tile.a - inputs->values.tile.a;
}

/* As entries_in(), after access_entry_slice() has returned `first`. */
static inline struct front_entries entry_slice_in(const struct call *call, int64_t first)
{
    struct front_entries entries = entries_in(call);
    entries.value -= first;
    return entries;
}

/* Zeroes `count` adjacent tiles of a block column, and stores the entries of A that lie in them.
 * `columns` are the node's own columns, in elimination order. They start at row and column `shift`
 * of the front, which is the number of delayed columns that the node has received. */
void load_entries(struct front_entries a, struct range columns, int32_t shift,
                  const struct tile *tiles, int32_t count);

#endif
