/* Gives the host one view of a factor's blocks, whichever factorization made them and wherever
 * their latest copies are. */
#include "lib/storage/blocks.h"

/* Makes a block readable on the host. Fetching changes which copies are valid but not the value, so
 * it is allowed on a const layout. */
static const struct tile *acquire(const struct data *block)
{
    data_fetch((struct data *)block);
    return &block->tile;
}

static bool is_subtree(const struct stored_front *front)
{
    return front->layout->analysis->plan.unit[front->unit].pruned;
}

static const struct part *part_of(const struct stored_front *front)
{
    return &front->layout->part[front->unit];
}

/* The result of LDL^T's pivoting at a node of a subtree, which must be on this rank. */
static struct outcome outcome_of(const struct stored_front *front)
{
    const spica_analysis *analysis = front->layout->analysis;
    const struct outcome *outcomes = part_outcomes(front->layout, front->unit);
    return outcomes[front->node - analysis->tree.node -
                    analysis->plan.unit[front->unit].nodes.first];
}

struct stored_front storage_front(const struct layout *layout, int32_t u, int32_t s)
{
    const struct node *node = &layout->analysis->tree.node[s];
    const struct part *part = &layout->part[u];
    const bool is_here = unit_is_here(&layout->placement, u);
    struct stored_front front = {layout, u, node, .eliminated = node->columns, .panels = is_here};
    if (!is_subtree(&front)) {
        front.received = part->received;
        front.eliminated = part->eliminated;
        front.panels = layout->pivoted && !is_here ? 0 : part->panels;
    } else if (layout->pivoted && is_here) {
        const struct outcome outcome = outcome_of(&front);
        front.received = outcome.fully_summed - node->columns;
        front.eliminated = outcome.eliminated;
    }
    front.fully_summed = front.received + node->columns;
    return front;
}

struct stored_panel storage_panel(const struct stored_front *front, int32_t p)
{
    const struct part *part = part_of(front);
    const bool pivoted = front->layout->pivoted;
    if (is_subtree(front))
        return (struct stored_panel){
            front->eliminated, 1, (struct range){0, front->fully_summed},
            pivoted ? permutation_of(outcome_of(front), acquire(&part->l)->items) : NULL};
    const struct panel *panel = &part->panel[p];
    return (struct stored_panel){panel->eliminated, panel->tiles.count,
                                 tile_rows(&panel->tiles.data->tile),
                                 pivoted ? pivots_in(acquire(panel->pivots)).permutation : NULL};
}

bool storage_acquire_tile(const struct stored_front *front, int32_t p, int32_t t, struct tile *tile)
{
    const struct layout *layout = front->layout;
    const struct part *part = part_of(front);
    if (is_subtree(front)) {
        void *block = acquire(&part->l)->items;
        *tile = layout->pivoted ? pivoted_l_of(front->node, outcome_of(front), block)
                                : l_of(front->node, block);
        return true;
    }
    const struct panel *panel = &part->panel[p];
    const struct placement *placement = &layout->placement;
    if (!home_is_here(placement, tile_home(placement, front->unit, panel->block + t, panel->block)))
        return false;
    *tile = *acquire(&panel->tiles.data[t]);
    return true;
}

int32_t storage_runs(const struct layout *layout, int32_t u)
{
    if (!unit_is_here(&layout->placement, u))
        return 0;
    return layout->analysis->plan.unit[u].pruned ? 1 : layout->part[u].panels;
}

struct pivot_run storage_acquire_run(const struct layout *layout, int32_t u, int32_t r)
{
    const struct unit *unit = &layout->analysis->plan.unit[u];
    const struct part *part = &layout->part[u];
    struct pivot_run run = {unit->pruned ? part->eliminated : part->panel[r].eliminated, NULL};
    if (layout->pivoted)
        run.d = unit->pruned ? subtree_d(unit->nodes, part->l.tile.items)
                             : pivots_in(acquire(part->panel[r].pivots)).d;
    return run;
}

struct pivot_run storage_acquire_run_to_write(const struct layout *layout, int32_t u, int32_t r)
{
    struct part *part = &layout->part[u];
    if (layout->pivoted)
        data_unregister(layout->analysis->plan.unit[u].pruned ? &part->l : part->panel[r].pivots);
    return storage_acquire_run(layout, u, r);
}

/* Cholesky leaves the Schur block in the tiles of the last node. LDL^T leaves one packed triangle,
 * whose position in the front is offset by the delayed columns that the node received. */
void storage_visit_schur(const struct layout *layout,
                         void (*visit)(void *context, const struct tile *tile), void *context)
{
    const struct part *root = &layout->part[layout->analysis->plan.units - 1];
    if (layout->pivoted) {
        struct tile triangle = *acquire(&root->l);
        triangle.first_row -= root->received;
        triangle.first_column -= root->received;
        visit(context, &triangle);
        return;
    }
    for (int32_t p = 0; p < root->panels; p++)
        for (int32_t t = 0; t < root->panel[p].tiles.count; t++)
            visit(context, acquire(&root->panel[p].tiles.data[t]));
}
