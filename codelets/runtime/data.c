#include "codelets/runtime/runtime.h"

#include "codelets/runtime/starpu_pool.h"

#include <stdlib.h>

struct data data_tile(struct tile tile)
{
    return (struct data){.tile = tile};
}

struct data data_array(void *items, int64_t count, size_t size)
{
    /* No bytes at all would mean a tile. */
    return (struct data){.tile.items = items, .bytes = count > 0 ? (size_t)count * size : 1};
}

struct data data_constant(const void *items, int64_t count, size_t size)
{
    struct data data = data_array((void *)items, count, size);
    data.constant = true;
    return data;
}

struct data data_scratch(int64_t doubles)
{
    struct data data = data_array(NULL, doubles, sizeof(double));
    data.scratch = true;
    return data;
}

void data_release(struct data *data)
{
    if (data->handle)
        pool_unregister(data);
    if (data->scratch) {
        free(data->tile.items);
        data->tile.items = NULL;
    }
}
