/* Memory that tasks use.
 *
 * Between jobs the host's copy of all data is valid, so the driver reads it freely. */
#ifndef SPICA_RUNTIME_DATA_H
#define SPICA_RUNTIME_DATA_H

#include "base/tile.h"

#include <stdbool.h>

enum { ANY_DEVICE = -1 };

/* Where data lives, and so where the tasks that write it run. All zeros means that it has no home:
 * its tasks then run on the rank that submits them, wherever the scheduler chooses. */
struct home {
    bool is_set;
    int rank;
    int device; /* counted among the job's devices, or ANY_DEVICE to let the scheduler choose */
};

static inline struct home home_on_rank(int rank)
{
    return (struct home){true, rank, ANY_DEVICE};
}

static inline bool same_home(struct home a, struct home b)
{
    return a.is_set == b.is_set && a.rank == b.rank && a.device == b.device;
}

/* The runtime registers it on first use, and keeps the handle. It must not move or be freed before
 * data_unregister(). */
struct data {
    struct tile tile;
    size_t bytes;        /* if nonzero, the data is plain bytes at tile.items */
    uint8_t entry_bytes; /* of a tile */
    bool constant;       /* no task writes it */
    bool host_readable;  /* no device writes it, so the host may read it while it launches a task */
    bool transient;      /* the driver writes it between jobs, so no device keeps a copy */
    bool scratch;        /* every worker has a copy of its own, which the runtime allocates */
    void *attachment;    /* what tasks on the CPU keep beside it, or null */
    struct home home;

    /* In a job on several ranks. Data that travels needs no memory: it gets a loan of some on the
     * ranks that use it. Other data must be there already. */
    bool migrates;
    int owner;        /* the rank that has its latest value */
    uint64_t version; /* of that value, once a copy has been made; else 0 */
    struct temporary *temporary;

    int copies;        /* of scratch, at tile.items, for runtimes that have no handles */
    _Atomic int users; /* pending OpenMP tasks */
    void *_Atomic handle;
    struct data *previous, *next;          /* among all that have a handle */
    struct data *next_dirty, **dirty_link; /* among those that a job must bring back from devices */
};

struct data data_tile(struct tile tile, size_t entry_bytes);
struct data data_array(void *items, int64_t count, size_t size);
struct data data_constant(const void *items, int64_t count, size_t size);
struct data data_scratch(int64_t bytes);

/* The same data, made to migrate, and starting at its home. */
static inline struct data data_migrating_from(struct home home, struct data data)
{
    data.migrates = true;
    data.home = home;
    data.owner = home.rank;
    return data;
}

/* A tile's columns lie end to end, padding included, on every device. */
static inline size_t data_bytes(const struct data *data)
{
    const size_t entries = (size_t)data->tile.ld * data->tile.columns;
    return data->bytes > 0 ? data->bytes : entries > 0 ? entries * data->entry_bytes : 1;
}

/* Within a job: makes the host's copy valid, once the tasks that write it are done. */
void data_fetch(struct data *data);

/* Within a job: the tasks submitted so far are its last, so devices may hand it back. */
void data_wont_use(struct data *data);

/* Within a job: no later task reads what it holds now. */
void data_invalidate(struct data *data);

/* Within a job: ends its loan, if it has one, after the tasks submitted so far. */
void data_free_temporary(struct data *data);

/* Drop the handle, once no task needs it. Only the first keeps the contents. */
void data_unregister(struct data *data);
void data_unregister_no_coherency(struct data *data);

#endif
