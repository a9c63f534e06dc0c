/* Describing the data of tasks, and unregistering it from whichever runtime has used it. */
#include "runtime/data.h"

#include "runtime/backends.h"

#include <stdlib.h>

struct data data_tile(struct tile tile, size_t entry_bytes)
{
    return (struct data){.tile = tile, .entry_bytes = (uint8_t)entry_bytes};
}

struct data data_array(void *items, int64_t count, size_t size)
{
    /* An empty array gets one byte, because a size of 0 marks the data as a tile. */
    return (struct data){.tile.items = items, .bytes = count > 0 ? (size_t)count * size : 1};
}

struct data data_constant(const void *items, int64_t count, size_t size)
{
    struct data data = data_array((void *)items, count, size);
    data.constant = data.host_readable = true;
    return data;
}

struct data data_scratch(int64_t bytes)
{
    struct data data = data_array(NULL, bytes, 1);
    data.scratch = true;
    return data;
}

bool data_is_lost(const struct data *data)
{
    /* The pool comes first, since asking it waits for a stop that is writing the data back. */
    return data->stale && (!pool_can_fetch() || !data->handle) && data->stale;
}

static void drop(struct data *data, bool keep_contents)
{
    if (SPICA_HAVE_OPENMP)
        openmp_wait_for(data);
    if (data->stale && keep_contents)
        pool_fetch(data);
    else if (data->stale)
        data->stale = false;
    if (data->handle)
        pool_unregister(data, keep_contents);
    if (data->scratch) {
        free(data->tile.items);
        data->tile.items = NULL;
        data->copies = 0;
    }
}

void data_unregister(struct data *data)
{
    drop(data, true);
}

void data_unregister_no_coherency(struct data *data)
{
    drop(data, false);
}
