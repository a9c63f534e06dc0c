/* Recovers the elimination order of LDL^T, which the factor stores only as a permutation within
 * each panel, by replaying the pivot swaps and delays on column indices.
 *
 * There are two passes. In the first, the rank that holds a unit replays it on the local indices of
 * its fully summed columns. That gives one permutation for each unit, which is all that the other
 * ranks need. In the second, every rank applies those permutations to the variables, in
 * postorder. */
#include "lib/storage/replay.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/storage/diagonal.h"

int32_t *replay_open(struct replay *replay, struct range columns, int32_t received,
                     const int32_t *name, int32_t shift)
{
    int32_t *fully_summed = replay->top - received;
    for (int32_t k = columns.first; k < columns.end; k++)
        *replay->top++ = name ? name[k] : k + shift;
    return fully_summed;
}

void replay_permute(struct replay *replay, int32_t *names, const int32_t *permutation,
                    int32_t count)
{
    memcpy(replay->copy, names, count * sizeof *names);
    for (int32_t k = 0; k < count; k++)
        names[k] = replay->copy[permutation[k]];
}

void replay_panel(struct replay *replay, int32_t *names, struct stored_panel panel)
{
    if (panel.permutation)
        replay_permute(replay, names + panel.window.first, panel.permutation,
                       range_size(panel.window));
}

void replay_close(struct replay *replay, int32_t *fully_summed, int32_t eliminated)
{
    memcpy(replay->order, fully_summed, eliminated * sizeof *fully_summed);
    replay->order += eliminated;
    replay->top -= eliminated;
    memmove(fully_summed, fully_summed + eliminated,
            (replay->top - fully_summed) * sizeof *fully_summed);
}

/* Writes a unit's permutation to replay.order: the local indices of the fully summed columns that
 * it eliminates, in pivot order, and then of those that it delays. */
static void replay_unit(struct replay replay, const struct layout *layout, int32_t u)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    int32_t *names = replay.top;
    for (int32_t s = unit->nodes.first; s < unit->nodes.end; s++) {
        const struct stored_front front = storage_front(layout, u, s);
        /* The columns delayed to a front within a subtree are on the stack. Those delayed to a
         * tiled front come from other units, so they get local indices along with its own. */
        int32_t *own =
            unit->pruned ? replay_open(&replay, node_columns(front.node), front.received, NULL,
                                       -unit->columns.first)
                         : replay_open(&replay, (struct range){0, front.fully_summed}, 0, NULL, 0);
        for (int32_t p = 0; p < front.panels; p++)
            replay_panel(&replay, own, storage_panel(&front, p));
        replay_close(&replay, own, front.eliminated);
    }
    replay_close(&replay, names, (int32_t)(replay.top - names));
}

/* Sets each unit's number of fully summed columns, in an array that starts zeroed, from the numbers
 * that the units eliminated. Returns their sum. */
static int64_t count_fully_summed(const struct plan *plan, const int32_t *eliminated,
                                  int32_t *fully_summed)
{
    int64_t total = 0;
    for (int32_t u = 0; u < plan->units; u++) {
        total += fully_summed[u] += range_size(plan->unit[u].columns);
        if (plan->unit[u].parent >= 0)
            fully_summed[plan->unit[u].parent] += fully_summed[u] - eliminated[u];
    }
    return total;
}

/* Runs both passes. `eliminated` is zeroed workspace with two items for each unit. The caller frees
 * `*permutations`, after a failure too. */
static spica_status replay_all(const struct layout *layout, struct replay replay,
                               int32_t *eliminated, int32_t **permutations)
{
    const struct plan *plan = &layout->analysis->plan;
    int32_t *fully_summed = eliminated + plan->units;
    TRY(layout_eliminated(layout, eliminated));
    const int64_t total = count_fully_summed(plan, eliminated, fully_summed);
    int32_t *next = *permutations = allocate_zeroed(total, sizeof *next);
    if (!next)
        return SPICA_ERROR_MEMORY;
    for (int32_t u = 0; u < plan->units; next += fully_summed[u++])
        if (unit_is_here(&layout->placement, u))
            replay_unit((struct replay){next, replay.top, replay.copy}, layout, u);
    next = *permutations;
    TRY(cluster_merge(layout->analysis->settings.cluster, next, total * sizeof *next));
    for (int32_t u = 0; u < plan->units; next += fully_summed[u++]) {
        const struct range columns = plan->unit[u].columns;
        int32_t *names = replay_open(&replay, columns, fully_summed[u] - range_size(columns),
                                     layout->analysis->pattern.order, 0);
        replay_permute(&replay, names, next, fully_summed[u]);
        replay_close(&replay, names, plan->unit[u].parent < 0 ? fully_summed[u] : eliminated[u]);
    }
    return SPICA_OK;
}

spica_status layout_order(const struct layout *layout, int32_t *order)
{
    const struct pattern *pattern = &layout->analysis->pattern;
    if (!layout->pivoted) {
        for (int32_t k = 0; k < pattern->n; k++)
            order[k] = pattern->order[k];
        return SPICA_OK;
    }
    const int64_t n = pattern->n;
    int32_t *room = allocate_zeroed(2 * (n + layout->analysis->plan.units), sizeof *room);
    if (!room)
        return SPICA_ERROR_MEMORY;
    int32_t *permutations = NULL;
    const spica_status status =
        replay_all(layout, (struct replay){order, room, room + n}, room + 2 * n, &permutations);
    free(permutations);
    free(room);
    return status;
}
