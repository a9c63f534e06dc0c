/* Finds room for the fronts of a subtree of LDL^T on a device, a level at a time. As in Cholesky,
 * even and odd levels each have one stack of contribution blocks. */
#include "kernels/device/pivoted_levels.h"

/* The first room has this share more than a subtree needs without delays, and this many entries. */
static const double MARGIN = 0.125;
enum { SPARE_ENTRIES = 512 };

/* When one part is too small it is at least doubled, and the others grow by this share. */
static const double GROWTH = 0.25;

static int64_t grown(int64_t size, double share)
{
    return size + (int64_t)(share * (double)size) + (size > 0 ? SPARE_ENTRIES : 0);
}

static struct pivoted_room room_grown(struct pivoted_room room, double share)
{
    return (struct pivoted_room){grown(room.block, share),
                                 grown(room.output, share),
                                 {grown(room.stack[0], share), grown(room.stack[1], share)},
                                 grown(room.work, share)};
}

struct pivoted_room pivoted_room_for(const struct levels *levels)
{
    struct pivoted_room room = {.block = head_size(levels)};
    for (struct range level = level_around(levels, levels->range.first); range_size(level) > 0;
         level = level_around(levels, level.end)) {
        int64_t work = 0, contributions = 0;
        for (int32_t place = level.first; place < level.end; place++) {
            const struct node *node = front_at(levels, place);
            room.block = record_at(room.block, node->rows, node->columns).end;
            work = work_at(work, node->rows, node->columns).end;
            contributions += triangle_size(contribution_rows(node));
        }
        const struct node *any = front_at(levels, level.first);
        int64_t *area = is_root_of(levels->range, any) ? &room.output : &room.stack[any->depth % 2];
        *area = max64(*area, contributions);
        room.work = max64(room.work, work);
    }
    return room_grown(room, MARGIN);
}

struct scratch_layout scratch_layout_of(struct range nodes, const struct pivoted_room *room)
{
    const int64_t count = range_size(nodes);
    struct scratch_layout at = {0};
    at.reports = count * (int64_t)(sizeof(struct front_plan) / sizeof(scalar));
    at.largest = at.reports + count * (int64_t)(sizeof(struct front_report) / sizeof(scalar));
    at.solved = at.largest + count;
    at.stack[0] = at.solved + index_entries(count);
    at.stack[1] = at.stack[0] + room->stack[0];
    at.work = at.stack[1] + room->stack[1];
    at.end = at.work + room->work;
    return at;
}

int64_t pivoted_scratch_size(struct range nodes, const struct pivoted_room *room)
{
    return scratch_layout_of(nodes, room).end;
}

int64_t pivoted_host_bytes(struct range nodes)
{
    return pivoted_scratch_size(nodes, &(struct pivoted_room){0}) * (int64_t)sizeof(scalar);
}

bool pivoted_room_is_addressable(struct range nodes, const struct pivoted_room *room)
{
    return max64(max64(room->block, room->output), pivoted_scratch_size(nodes, room)) <= INT32_MAX;
}

/* Whether one part of the room holds `needed` entries. If not, the room is enlarged. */
static bool has_room(struct pivoted_levels *all, int64_t *part, int64_t needed)
{
    if (needed <= *part)
        return true;
    const int64_t doubled = 2 * *part;
    *all->room = room_grown(*all->room, GROWTH);
    *part = max64(doubled, grown(needed, GROWTH));
    all->totals.ending = PIVOTED_OUT_OF_ROOM;
    return false;
}

static int32_t delayed_at(const struct pivoted_levels *all, int32_t place)
{
    return plan_at(all, place)->fully_summed - report_at(all, place)->eliminated;
}

bool plan_level(struct pivoted_levels *all, struct range level)
{
    const struct levels *levels = &all->subtree->levels;
    const struct host_part *host = &all->subtree->host;
    int64_t work = all->scratch.work;
    for (int32_t place = level.first; place < level.end; place++) {
        const struct node *node = front_at(levels, place);
        int32_t received = 0;
        for (int32_t c = node->first_child; c >= 0; c = levels->nodes[c].next_sibling)
            received += delayed_at(all, levels->batches[c].place);
        if (!host->admit(host->context, node, received))
            return false;
        const int32_t columns = node->columns + received, rows = node->rows + received;
        *plan_at(all, place) =
            (struct front_plan){columns, (int32_t)all->block_used, (int32_t)work, 0};
        *report_at(all, place) = (struct front_report){.eliminated = columns};
        all->block_used = record_at(all->block_used, rows, columns).end;
        work = work_at(work, rows, columns).end;
    }
    return has_room(all, &all->room->block, all->block_used) &&
           has_room(all, &all->room->work, work - all->scratch.work) &&
           place_contributions(all, level);
}

/* Returns where the contribution block after this one may start. */
static int64_t place_contribution(const struct pivoted_levels *all, int32_t place, int64_t offset)
{
    plan_at(all, place)->contribution = (int32_t)offset;
    return offset + triangle_size(rows_at(all, place) - report_at(all, place)->eliminated);
}

/* The roots are the last level. Their blocks lie in the order of the nodes. */
bool place_contributions(struct pivoted_levels *all, struct range level)
{
    const struct levels *levels = &all->subtree->levels;
    if (level.end == levels->range.end) {
        int64_t used = 0;
        for (int32_t s = levels->range.first; s < levels->range.end; s++)
            if (is_root_of(levels->range, &levels->nodes[s]))
                used = place_contribution(all, levels->batches[s].place, used);
        return has_room(all, &all->room->output, used);
    }
    const int side = front_at(levels, level.first)->depth % 2;
    int64_t next = all->scratch.stack[side];
    for (int32_t place = level.first; place < level.end; place++)
        next = place_contribution(all, place, next);
    return has_room(all, &all->room->stack[side], next - all->scratch.stack[side]);
}
