/* The data that tasks all over the tree read, each as one handle, so a device gets it once. */
#ifndef SPICA_CODELETS_INPUTS_H
#define SPICA_CODELETS_INPUTS_H

#include "base/node.h"
#include "runtime/runtime.h"

struct inputs {
    struct data nodes;      /* struct node */
    struct data links;      /* struct link */
    struct data maps;       /* int32_t */
    struct data starts;     /* int64_t: the first entry of A in each column, in elimination order */
    struct data front_rows; /* int32_t: each entry's row in the front of its column */
    struct data values;     /* double: each entry's value */
};

/* Tiles of one block column, one below another. */
struct tiles {
    struct data *data;
    int32_t count;
};

static inline void access_tiles(struct job *job, struct tiles tiles, enum mode mode)
{
    for (int32_t i = 0; i < tiles.count; i++)
        task_access(job, &tiles.data[i], mode);
}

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

/* The entries of A take three buffers in a row. */
enum { ENTRY_STARTS, ENTRY_ROWS, ENTRY_VALUES, ENTRY_BUFFERS };

static inline void access_entries(struct job *job, struct inputs *inputs)
{
    task_access(job, &inputs->starts, READ);
    task_access(job, &inputs->front_rows, READ);
    task_access(job, &inputs->values, READ);
}

static inline struct front_entries entries_in(const struct call *call)
{
    return (struct front_entries){call->buffer[ENTRY_STARTS].items, call->buffer[ENTRY_ROWS].items,
                                  call->buffer[ENTRY_VALUES].a};
}

/* Clears some tiles of a block column and puts A's entries in. The node has `columns` of A, which
 * start at row and column `shift` of its front. */
void load_entries(struct front_entries a, struct range columns, int32_t shift,
                  const struct tile *tiles, int32_t count);

#endif
