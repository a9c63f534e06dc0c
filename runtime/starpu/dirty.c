#include "runtime/starpu/dirty.h"

#include "runtime/starpu/build.h"
#include "runtime/starpu/handles.h"

void away_add(struct data **list, struct data *data)
{
    if (data->away_link)
        return;
    data->next_away = *list;
    data->away_link = list;
    if (*list)
        (*list)->away_link = &data->next_away;
    *list = data;
}

void away_remove(struct data *data)
{
    if (!data->away_link)
        return;
    *data->away_link = data->next_away;
    if (data->next_away)
        data->next_away->away_link = data->away_link;
    data->away_link = NULL;
}

void data_fetch(struct data *data)
{
    if (!data->away_link)
        return;
    /* Claiming to write is what makes the devices' copies invalid. */
    starpu_data_acquire(data->handle, data->transient ? STARPU_RW : STARPU_R);
    starpu_data_release(data->handle);
    away_remove(data);
}

/* The advice would count as one more reader, so a writer that does nothing goes before it. */
void data_rest(struct data *data)
{
    if (!data->away_link)
        return;
    handle_fence(data->handle);
    starpu_data_wont_use(data->handle);
}

void data_expire(struct data *data)
{
    if (data->away_link)
        starpu_data_invalidate_submit(data->handle);
    away_remove(data);
}

void away_return(struct data **list)
{
    /* All copies start before any is waited for. */
    for (struct data *data = *list; data; data = data->next_away)
        starpu_data_prefetch_on_node(data->handle, STARPU_MAIN_RAM, 1);
    while (*list)
        data_fetch(*list);
}
