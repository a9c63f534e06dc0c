/* Sends and receives the contribution blocks of LDL^T that cross from one rank to another. */
#include "lib/ldlt/transfer.h"

/* The attributes of a transfer for unit u, to or from `rank`. */
static struct task_attributes peer_attributes(const struct ldlt_driver *driver, int32_t u, int rank,
                                              struct front_event *event)
{
    struct task_attributes attributes = front_attributes(driver, u, URGENCY_NEXT_COLUMN, event);
    attributes.home = home_on_rank(rank);
    return attributes;
}

/* Posts the receive for the next header from a rank, if that rank has another to send. */
static void await_header(const struct ldlt_driver *driver, int rank)
{
    struct inbox *inbox = &driver->ldlt->inbox[rank];
    if (inbox->expected-- == 0)
        return;
    data_receive(peer_attributes(driver, 0, rank, &inbox->arrival), &inbox->data);
    event_seal(driver->job, &inbox->arrival.event);
}

void inboxes_open(const struct ldlt_driver *driver)
{
    struct inbox *inbox = driver->ldlt->inbox;
    const struct unit *units = driver->plan->unit;
    for (int32_t u = 0; u < driver->plan->units; u++)
        if (!unit_is_here(&driver->layout->placement, u) && units[u].parent >= 0 &&
            unit_is_here(&driver->layout->placement, units[u].parent))
            inbox[units[u].rank].expected++;
    for (int r = 0; r < driver->plan->ranks; r++) {
        inbox[r].arrival = (struct front_event){.kind = EVENT_HEADER, .subject = r};
        inbox[r].data = data_array(&inbox[r].header, 1, sizeof inbox[r].header);
        await_header(driver, r);
    }
}

void inboxes_close(const struct ldlt_driver *driver)
{
    for (int r = 0; r < driver->plan->ranks; r++) {
        data_unregister_no_coherency(&driver->ldlt->inbox[r].data);
        driver->ldlt->inbox[r] = (struct inbox){0};
    }
}

static void transfer_tiles(struct task_attributes attributes, struct tiles tiles,
                           void (*transfer)(struct task_attributes, struct data *))
{
    for (int32_t t = 0; t < tiles.count; t++)
        transfer(attributes, &tiles.data[t]);
}

/* Calls `transfer`, which is data_send() or data_receive(), on each piece of unit u's contribution,
 * so that both ranks use the same order. A subtree's outcomes go too, since they say how many
 * columns each of its roots delayed. */
static void transfer_contribution(const struct ldlt_driver *driver, int32_t u,
                                  struct task_attributes attributes,
                                  void (*transfer)(struct task_attributes, struct data *))
{
    const struct unit *unit = &driver->plan->unit[u];
    const struct part *part = &driver->layout->part[u];
    struct front *front = &driver->ldlt->front[u];
    if (unit->pruned) {
        front->outcomes = data_array(part->l.tile.items, outcomes_bytes(unit->nodes), 1);
        transfer(attributes, &front->outcomes);
        transfer(attributes, &front->output);
    } else if (part->delayed > 0) {
        transfer_tiles(attributes, part->panel[part->panels - 1].tiles, transfer);
    }
    for (int32_t j = part->tiling.block_columns; j < part->tiling.block_rows; j++)
        transfer_tiles(attributes, front_column(driver, u, j), transfer);
    event_seal(driver->job, attributes.event);
}

static void send_contribution(const struct ldlt_driver *driver, int32_t u)
{
    const struct unit *unit = &driver->plan->unit[u];
    const struct part *part = &driver->layout->part[u];
    struct front *front = &driver->ldlt->front[u];
    const struct task_attributes attributes =
        peer_attributes(driver, u, driver->plan->unit[unit->parent].rank, &front->sent);
    layout_count_outgoing(driver->layout, u);
    front->header = (struct contribution_header){.unit = u,
                                                 .received = part->received,
                                                 .eliminated = part->eliminated,
                                                 .output_bytes = front->result.output.used};
    if (!unit->pruned)
        front->header.window = tile_rows(&part->panel[part->panels - 1].tiles.data->tile);
    front->header_data = data_array(&front->header, 1, sizeof front->header);
    data_send(attributes, &front->header_data);
    transfer_contribution(driver, u, attributes, data_send);
}

/* Allocates what this rank needs of a tiled child on another rank: its contribution block, and its
 * last panel, whose leftover columns are those that it delays. Returns false if it has failed the
 * job. */
static bool make_front(const struct ldlt_driver *driver, const struct contribution_header *header)
{
    const int32_t u = header->unit;
    const struct part *part = &driver->layout->part[u];
    if (!front_make(driver, u, false))
        return false;
    const struct panel *panel = layout_add_panel(driver->layout, u, part->tiling.block_columns - 1);
    if (!panel) {
        job_fail(driver->job, SPICA_ERROR_MEMORY);
        return false;
    }
    if (part->delayed > 0)
        return take_panel(driver, u, panel, header->window);
    panel->tiles.data->tile = tile_shape(header->window, (struct range){0, 0});
    return true;
}

/* On a header from `rank`: allocates the contribution that it announces, and posts the receives for
 * that and for the next header. */
static void receive_contribution(const struct ldlt_driver *driver, int rank)
{
    const struct contribution_header header = driver->ldlt->inbox[rank].header;
    const int32_t u = header.unit;
    const struct unit *unit = &driver->plan->unit[u];
    struct part *part = &driver->layout->part[u];
    struct front *front = &driver->ldlt->front[u];
    part->received = header.received;
    part->eliminated = header.eliminated;
    part->delayed = part->received + range_size(unit->columns) - part->eliminated;
    const bool room = unit->pruned ? take_array(driver, &part->l, outcomes_bytes(unit->nodes)) &&
                                         take_array(driver, &front->output, header.output_bytes)
                                   : make_front(driver, &header);
    if (!room)
        return;
    transfer_contribution(driver, u, peer_attributes(driver, u, rank, &front->arrived),
                          data_receive);
    await_header(driver, rank);
}

bool reaches_parent(const struct ldlt_driver *driver, int32_t u)
{
    const bool is_here = unit_is_here(&driver->layout->placement, driver->plan->unit[u].parent);
    if (!is_here)
        send_contribution(driver, u);
    return is_here;
}

bool transfer_answer(const struct ldlt_driver *driver, const struct front_event *event)
{
    if (event->kind == EVENT_SENT)
        front_retire(driver, event->subject);
    else if (event->kind == EVENT_HEADER)
        receive_contribution(driver, event->subject);
    return event->kind == EVENT_ARRIVED;
}
