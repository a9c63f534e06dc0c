/* The pieces of memory that tasks access: tiles, arrays and scratch. A struct data plays the part
 * of a StarPU handle under every runtime.
 *
 * Between jobs the host's copy is valid, except that `resident` data stays on the device that wrote
 * it until data_fetch() asks for it. */
#ifndef SPICA_RUNTIME_DATA_H
#define SPICA_RUNTIME_DATA_H

#include "base/tile.h"

#include <stdbool.h>

/* In place of a device: the scheduler chooses among all workers, or among the cores. The second
 * gives way to a job's `offload_all`. */
enum { ANY_DEVICE = -1, NO_DEVICE = -2 };

/* Where data lives, and so where the tasks that write it run. All zeros means that it has no home:
 * its tasks then run on the rank that submits them, wherever the scheduler chooses. */
struct home {
    bool is_set;
    int rank;
    int device; /* counted among the job's devices, or ANY_DEVICE or NO_DEVICE */
};

static inline struct home home_on_rank(int rank)
{
    return (struct home){true, rank, ANY_DEVICE};
}

static inline bool same_home(struct home a, struct home b)
{
    return a.is_set == b.is_set && a.rank == b.rank && a.device == b.device;
}

/* The runtime registers the data with StarPU on first use, and keeps the handle between jobs.
 * Neither this struct nor its memory may move or be freed before data_unregister(). */
struct data {
    struct tile tile;
    size_t bytes;        /* if nonzero, the data is plain bytes at tile.items */
    uint8_t entry_bytes; /* the size of an entry, if the data is a tile */
    bool constant;       /* no task writes it */
    bool host_readable;  /* no device writes it, so the host may read it while it launches a task */
    bool transient;      /* the driver writes it between jobs, so no device keeps a copy */
    bool resident;       /* it may stay on a device after a job; see job_keep_resident() */
    _Atomic bool stale;  /* it has stayed there, so the host's copy may be out of date */
    bool is_spent;       /* see data_spend() */
    bool scratch;        /* every worker has a copy of its own, which the runtime allocates */
    int most_workers;    /* of scratch: how many will use it, or 0 if all may */
    void *attachment;    /* host-only state of CPU tasks, such as extended sums; or null */
    struct home home;

    /* For a job on several ranks. Data that migrates is sent to the ranks that use it, and gets a
     * temporary buffer on those where it has no memory. Other data must be there already. */
    bool migrates;
    int owner;                   /* the rank that has its latest value */
    uint64_t version;            /* identifies that value, once it has been sent anywhere; else 0 */
    struct temporary *temporary; /* its temporary buffer on this rank, or null */

    int copies;                   /* of scratch, at tile.items, for backends without handles */
    _Atomic int users;            /* pending OpenMP tasks */
    void *_Atomic handle;         /* StarPU's, or null */
    struct data *previous, *next; /* in the list of all data that has a handle */
    struct data *next_dirty, **dirty_link; /* in a job's dirty list; see starpu/dirty.h */
};

/* These describe the caller's memory, and neither allocate nor copy: a tile, an array of `count`
 * items of `size` bytes, and such an array that no task writes. */
struct data data_tile(struct tile tile, size_t entry_bytes);
struct data data_array(void *items, int64_t count, size_t size);
struct data data_constant(const void *items, int64_t count, size_t size);

/* Describes a workspace of which each worker gets a copy. data_unregister() frees the copies. */
struct data data_scratch(int64_t bytes);

/* The same data, made to migrate, and starting at its home. */
static inline struct data data_migrating_from(struct home home, struct data data)
{
    data.migrates = true;
    data.home = home;
    data.owner = home.rank;
    return data;
}

/* The bytes that a copy takes, at least 1. A tile keeps its leading dimension on every device, so
 * its padding counts. */
static inline size_t data_bytes(const struct data *data)
{
    const size_t entries = (size_t)data->tile.ld * data->tile.columns;
    return data->bytes > 0 ? data->bytes : entries > 0 ? entries * data->entry_bytes : 1;
}

/* Makes the host's copy valid, once the tasks that write it are done. Between jobs any thread may
 * call it. It does nothing for data that is lost. */
void data_fetch(struct data *data);

/* Whether the latest value is on a device that this thread cannot reach: the application has shut
 * StarPU down, this process is a child of fork(), or the thread is one of StarPU's workers. */
bool data_is_lost(const struct data *data);

/* Within a job: advises that no later task uses the data, so that devices may write it back unless
 * it is to stay on them. */
void data_wont_use(struct data *data);

/* Within a job: declares that no later task reads the present contents, so that devices need not
 * write them back. */
void data_invalidate(struct data *data);

/* Within a job, after the last task that uses transient data: declares that the host will not read
 * the result, so that devices need not write it back. Unlike data_invalidate(), it lets the host
 * write the data for a later job. */
void data_spend(struct data *data);

/* Within a job: frees the data's temporary buffer, if it has one, once the tasks submitted so far
 * are done with it. It does not wait. */
void data_free_temporary(struct data *data);

/* Both wait for the tasks that use the data, and drop its handle and its scratch copies. Only the
 * first brings the contents back to the host. A later task registers the data again. */
void data_unregister(struct data *data);
void data_unregister_no_coherency(struct data *data);

#endif
