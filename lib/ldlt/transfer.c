#include "lib/ldlt/transfer.h"

static struct place peer_place(const struct flow *flow, int32_t u, int rank,
                               struct front_event *event)
{
    struct place place = front_place(flow, u, URGENCY_NEXT_COLUMN, event);
    place.rank = rank;
    return place;
}

static void await_manifest(const struct flow *flow, int rank)
{
    struct inbox *inbox = &flow->ldlt->inbox[rank];
    if (inbox->expected-- == 0)
        return;
    data_receive(peer_place(flow, 0, rank, &inbox->arrival), &inbox->data);
    event_seal(flow->job, &inbox->arrival.event);
}

void inboxes_open(const struct flow *flow)
{
    struct inbox *inbox = flow->ldlt->inbox;
    const struct unit *units = flow->plan->unit;
    for (int32_t u = 0; u < flow->plan->units; u++)
        if (!layout_leads(flow->layout, u) && units[u].parent >= 0 &&
            layout_leads(flow->layout, units[u].parent))
            inbox[units[u].home].expected++;
    for (int r = 0; r < flow->plan->ranks; r++) {
        inbox[r].arrival = (struct front_event){.news = NEWS_MANIFEST, .subject = r};
        inbox[r].data = data_array(&inbox[r].manifest, 1, sizeof inbox[r].manifest);
        await_manifest(flow, r);
    }
}

void inboxes_close(const struct flow *flow)
{
    for (int r = 0; r < flow->plan->ranks; r++) {
        data_discard(&flow->ldlt->inbox[r].data);
        flow->ldlt->inbox[r] = (struct inbox){0};
    }
}

static void transfer_tiles(struct place place, struct tiles tiles,
                           void (*transfer)(struct place, struct data *))
{
    for (int32_t t = 0; t < tiles.count; t++)
        transfer(place, &tiles.data[t]);
}

/* The same at both ends. A subtree's outcomes say what each of its roots has delayed. */
static void transfer_contribution(const struct flow *flow, int32_t u, struct place place,
                                  void (*transfer)(struct place, struct data *))
{
    const struct unit *unit = &flow->plan->unit[u];
    const struct part *part = &flow->layout->part[u];
    struct front *front = &flow->ldlt->front[u];
    if (unit->pruned) {
        front->outcomes = data_array(part->l.tile.a, subtree_d_offset(unit->nodes), sizeof(double));
        transfer(place, &front->outcomes);
        transfer(place, &front->output);
    } else if (part->delayed > 0) {
        transfer_tiles(place, part->panel[part->panels - 1].tiles, transfer);
    }
    for (int32_t j = part->grid.block_columns; j < part->grid.block_rows; j++)
        transfer_tiles(place, front_column(flow, u, j), transfer);
    event_seal(flow->job, place.event);
}

void ship(const struct flow *flow, int32_t u)
{
    const struct unit *unit = &flow->plan->unit[u];
    const struct part *part = &flow->layout->part[u];
    struct front *front = &flow->ldlt->front[u];
    const struct place place =
        peer_place(flow, u, flow->plan->unit[unit->parent].home, &front->shipped);
    layout_count_outgoing(flow->layout, u);
    front->manifest = (struct manifest){.unit = u,
                                        .received = part->received,
                                        .eliminated = part->eliminated,
                                        .output_size = front->result.output.used};
    if (!unit->pruned)
        front->manifest.window = tile_rows(&part->panel[part->panels - 1].tiles.data->tile);
    front->label = data_array(&front->manifest, 1, sizeof front->manifest);
    data_send(place, &front->label);
    transfer_contribution(flow, u, place, data_send);
}

/* Of a front, its outer block columns and the last step, whose leftovers are its delays. */
static bool make_front(const struct flow *flow, const struct manifest *manifest)
{
    const int32_t u = manifest->unit;
    const struct part *part = &flow->layout->part[u];
    if (!front_make(flow, u, false))
        return false;
    const struct panel *panel = layout_add_panel(flow->layout, u, part->grid.block_columns - 1);
    if (!panel) {
        job_fail(flow->job, SPICA_ERROR_MEMORY);
        return false;
    }
    if (part->delayed > 0)
        return take_panel(flow, u, panel, manifest->window);
    panel->tiles.data->tile = tile_shape(manifest->window, (struct range){0, 0});
    return true;
}

void unship(const struct flow *flow, int rank)
{
    const struct manifest manifest = flow->ldlt->inbox[rank].manifest;
    const int32_t u = manifest.unit;
    const struct unit *unit = &flow->plan->unit[u];
    struct part *part = &flow->layout->part[u];
    struct front *front = &flow->ldlt->front[u];
    part->received = manifest.received;
    part->eliminated = manifest.eliminated;
    part->delayed = part->received + range_size(unit->columns) - part->eliminated;
    const bool room = unit->pruned ? take_array(flow, &part->l, subtree_d_offset(unit->nodes)) &&
                                         take_array(flow, &front->output, manifest.output_size)
                                   : make_front(flow, &manifest);
    if (!room)
        return;
    transfer_contribution(flow, u, peer_place(flow, u, rank, &front->landed), data_receive);
    await_manifest(flow, rank);
}
