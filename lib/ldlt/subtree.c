/* Starts the subtrees of LDL^T, on a core or on a device, and collects their results. A subtree
 * goes to a device if one owns it or the job offloads all that it can, unless the job is exact or
 * has several ranks. */
#include "lib/ldlt/front.h"

static struct task_attributes attributes_of(const struct ldlt_driver *driver, int32_t u)
{
    return front_attributes(driver, u, URGENCY_LATER, &driver->ldlt->front[u].stepped);
}

static void start_on_core(const struct ldlt_driver *driver, int32_t u)
{
    const struct unit *unit = &driver->plan->unit[u];
    struct front *front = &driver->ldlt->front[u];
    const struct pivoted_subtree subtree = {.nodes = unit->nodes,
                                            .work = subtree_work(unit),
                                            .l_size = unit->l_size,
                                            .stack_size = unit->stack_size,
                                            .context = &driver->ldlt->context,
                                            .result = &front->result,
                                            .output = &front->output};
    submit_pivoted_subtree(attributes_of(driver, u), &driver->layout->inputs, &subtree);
}

/* Unlike take_array(), it neither fails the job nor pins the heap. The host may never touch most of
 * these pages. */
static struct data take_entries(const struct ldlt_driver *driver, int64_t entries)
{
    const int64_t bytes = entries * driver->layout->entry_bytes;
    return entries > 0 ? data_array(heap_take(driver->heap, bytes), bytes, 1) : (struct data){0};
}

static void give_buffers_back(const struct ldlt_driver *driver, int32_t u)
{
    give_back(driver->heap, &driver->layout->part[u].l);
    give_back(driver->heap, &driver->ldlt->front[u].output);
}

/* Returns false if the devices cannot take the subtree, or the host has no room for its results. */
static bool start_on_device(const struct ldlt_driver *driver, int32_t u)
{
    const struct unit *unit = &driver->plan->unit[u];
    struct inputs *inputs = &driver->layout->inputs;
    struct front *front = &driver->ldlt->front[u];
    struct pivoted_room *room = &driver->ldlt->room[u];
    struct data *block = &driver->layout->part[u].l;
    if (room->block == 0)
        *room = pivoted_room_for(
            &(struct levels){unit->nodes, inputs->nodes.tile.items, inputs->batches.tile.items});
    const int64_t scratch = pivoted_scratch_size(unit->nodes, room);
    if (!pivoted_room_is_addressable(unit->nodes, room) ||
        !may_offload_subtree(driver->job, inputs, room->block + room->output + scratch)) {
        *room = (struct pivoted_room){0};
        return false;
    }
    *block = take_entries(driver, room->block);
    front->output = take_entries(driver, room->output);
    if (!block->tile.items || (room->output > 0 && !front->output.tile.items)) {
        give_buffers_back(driver, u);
        return false;
    }
    block->resident = true;
    front->scratch = data_scratch(scratch * driver->layout->entry_bytes);
    front->scratch.most_workers = 1;
    const struct offloaded_subtree subtree = {.nodes = unit->nodes,
                                              .work = subtree_work(unit),
                                              .context = &driver->ldlt->context,
                                              .room = room,
                                              .result = &front->result,
                                              .block = block,
                                              .scratch = &front->scratch,
                                              .output = room->output > 0 ? &front->output : NULL};
    struct task_attributes attributes = attributes_of(driver, u);
    attributes.home = unit_home(&driver->layout->placement, u);
    submit_offloaded_subtree(attributes, inputs, &subtree);
    return true;
}

void subtree_start(const struct ldlt_driver *driver, int32_t u)
{
    const struct job *job = driver->job;
    const bool wants_device = job_has_devices(job) && !job_is_exact(job) &&
                              driver->plan->ranks == 1 &&
                              (is_owned(&driver->plan->unit[u]) || job_offloads_all(job));
    if (!wants_device || !start_on_device(driver, u))
        start_on_core(driver, u);
    event_seal(driver->job, &driver->ldlt->front[u].stepped.event);
}

bool subtree_collect(const struct ldlt_driver *driver, int32_t u)
{
    struct front *front = &driver->ldlt->front[u];
    struct part *part = &driver->layout->part[u];
    const struct subtree_result *result = &front->result;
    if (front->scratch.bytes) {
        data_unregister(&front->scratch);
        front->scratch = (struct data){0};
        if (result->ending != PIVOTED_DONE) {
            give_buffers_back(driver, u);
            subtree_start(driver, u);
            return false;
        }
        data_wont_use(&part->l);
    } else {
        part->l = data_array(result->l.start, result->l.used, 1);
        front->output = data_array(result->output.start, result->output.used, 1);
    }
    part->eliminated = result->eliminated;
    tally_add(&driver->ldlt->tally, &result->tally);
    return true;
}
