/* A job's list of dirty data (see dirty.h), and the calls that bring such data back to the host. */
#include "runtime/starpu/dirty.h"

#include "runtime/backends.h"
#include "runtime/starpu/build.h"
#include "runtime/starpu/handles.h"

void dirty_add(struct data **list, struct data *data)
{
    if (data->dirty_link)
        return;
    data->next_dirty = *list;
    data->dirty_link = list;
    if (*list)
        (*list)->dirty_link = &data->next_dirty;
    *list = data;
}

void dirty_remove(struct data *data)
{
    if (!data->dirty_link)
        return;
    *data->dirty_link = data->next_dirty;
    if (data->next_dirty)
        data->next_dirty->dirty_link = data->dirty_link;
    data->dirty_link = NULL;
    data->is_spent = false;
}

void data_fetch(struct data *data)
{
    if (data->stale)
        pool_fetch(data);
    if (!data->dirty_link)
        return;
    /* Claiming to write is what makes the devices' copies invalid. */
    starpu_data_acquire(data->handle, data->is_spent    ? STARPU_W
                                      : data->transient ? STARPU_RW
                                                        : STARPU_R);
    starpu_data_release(data->handle);
    dirty_remove(data);
}

/* StarPU would treat the advice as one more reader, concurrent with the last ones. So a fence, a
 * writer that does nothing, goes before it. */
void data_wont_use(struct data *data)
{
    if (!data->dirty_link)
        return;
    handle_fence(data->handle);
    starpu_data_wont_use(data->handle);
}

void data_invalidate(struct data *data)
{
    if (data->dirty_link)
        starpu_data_invalidate_submit(data->handle);
    dirty_remove(data);
}

void data_spend(struct data *data)
{
    data->is_spent = data->dirty_link != NULL;
}

void dirty_write_back(struct data **list)
{
    /* All copies start before any is waited for. */
    for (struct data *data = *list; data; data = data->next_dirty)
        if (!data->is_spent)
            starpu_data_prefetch_on_node(data->handle, STARPU_MAIN_RAM, 1);
    while (*list)
        data_fetch(*list);
}
