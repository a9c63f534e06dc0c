#include "lib/factor/diagonal.h"

#include "base/memory.h"

struct run layout_run(const struct layout *layout, int32_t u, int32_t r)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    const struct part *part = &layout->part[u];
    if (unit->pruned)
        return (struct run){part->eliminated, layout->pivoted
                                                  ? part->l.tile.a + subtree_d_offset(unit->nodes)
                                                  : NULL};
    const struct panel *panel = &part->panel[r];
    return (struct run){panel->eliminated,
                        layout->pivoted ? pivots_in(&panel->pivots->tile).d : NULL};
}

void layout_pivots(const struct layout *layout, double *diagonal, double *below)
{
    for (int32_t u = 0; u < layout->analysis->plan.units; u++) {
        for (int32_t r = 0; r < runs_in(layout, u); r++) {
            const struct run run = layout_run(layout, u, r);
            for (int64_t k = 0; k < run.count; k++) {
                *diagonal++ = run.d ? run.d[2 * k] : 1;
                *below++ = run.d ? run.d[2 * k + 1] : 0;
            }
        }
    }
}

/* The factorization played again on the variables' names. Delayed ones wait on a stack. */
struct replay {
    const struct pattern *pattern;
    int32_t *order, *top, *copy;
};

static int32_t *open_front(struct replay *replay, struct range columns, int32_t received)
{
    int32_t *candidates = replay->top - received;
    for (int32_t k = columns.first; k < columns.end; k++)
        *replay->top++ = replay->pattern->order[k];
    return candidates;
}

static void permute(struct replay *replay, int32_t *names, const int32_t *permutation,
                    int32_t count)
{
    memcpy(replay->copy, names, count * sizeof *names);
    for (int32_t k = 0; k < count; k++)
        names[k] = replay->copy[permutation[k]];
}

static void close_front(struct replay *replay, int32_t *candidates, int32_t eliminated)
{
    memcpy(replay->order, candidates, eliminated * sizeof *candidates);
    replay->order += eliminated;
    replay->top -= eliminated;
    memmove(candidates, candidates + eliminated, (replay->top - candidates) * sizeof *candidates);
}

static void replay_unit(struct replay *replay, const struct layout *layout, int32_t u)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    const struct part *part = &layout->part[u];
    for (int32_t s = unit->nodes.first; unit->pruned && s < unit->nodes.end; s++) {
        const struct node *node = &layout->analysis->tree.node[s];
        const struct outcome outcome = part_outcomes(layout, u)[s - unit->nodes.first];
        int32_t *names = open_front(replay, node_columns(node), outcome.candidates - node->columns);
        permute(replay, names, (int32_t *)(part->l.tile.a + outcome.offset), outcome.candidates);
        close_front(replay, names, outcome.eliminated);
    }
    if (unit->pruned)
        return;
    int32_t *names = open_front(replay, unit->columns, part->received);
    for (const struct panel *panel = part->panel; panel < part->panel + part->panels; panel++) {
        const struct tile *diagonal = &panel->tiles.data->tile;
        permute(replay, names + diagonal->first_row, pivots_in(&panel->pivots->tile).permutation,
                diagonal->rows);
    }
    close_front(replay, names, part->eliminated);
}

spica_status layout_order(const struct layout *layout, int32_t *order)
{
    const struct pattern *pattern = &layout->analysis->pattern;
    if (!layout->pivoted) {
        for (int32_t k = 0; k < pattern->n; k++)
            order[k] = pattern->order[k];
        return SPICA_OK;
    }
    int32_t *room = allocate(2 * (int64_t)pattern->n, sizeof *room);
    if (!room)
        return SPICA_ERROR_MEMORY;
    struct replay replay = {pattern, order, room, room + pattern->n};
    for (int32_t u = 0; u < layout->analysis->plan.units; u++)
        replay_unit(&replay, layout, u);
    free(room);
    return SPICA_OK;
}

static double log_of_square_diagonal(const struct tile *l)
{
    double sum = 0;
    for (int32_t j = 0; j < l->columns; j++)
        sum += 2 * log(tile_column(l, j)[j]);
    return sum;
}

static double log_of_cholesky_unit(const struct layout *layout, int32_t u)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    const struct part *part = &layout->part[u];
    double sum = 0;
    for (int32_t s = unit->nodes.first; unit->pruned && s < unit->nodes.end; s++) {
        const struct tile l = l_of(&layout->analysis->tree.node[s], part->l.tile.a);
        sum += log_of_square_diagonal(&l);
    }
    for (int32_t p = 0; p < part->panels; p++)
        sum += log_of_square_diagonal(&part->panel[p].tiles.data->tile);
    return sum;
}

static void multiply(int *sign, double *log_magnitude, double factor)
{
    *sign *= (factor > 0) - (factor < 0);
    *log_magnitude += factor == 0 ? -INFINITY : log(fabs(factor));
}

void layout_determinant(const struct layout *layout, int *sign, double *log_magnitude)
{
    *sign = 1;
    *log_magnitude = 0;
    for (int32_t u = 0; u < layout->analysis->plan.units; u++) {
        if (!layout->pivoted)
            *log_magnitude += log_of_cholesky_unit(layout, u);
        for (int32_t r = 0; layout->pivoted && r < runs_in(layout, u); r++) {
            const struct run run = layout_run(layout, u, r);
            for (int64_t k = 0; k < run.count; k += pivot_size(run.d, k)) {
                const double *d = run.d + 2 * k;
                multiply(sign, log_magnitude, d[pivot_size(run.d, k) - 1]);
                if (pivot_size(run.d, k) == 2)
                    multiply(sign, log_magnitude, invert_pair(d[0], d[1], d[2]).reduced);
            }
        }
    }
}
