/* The sequential task flow of the Cholesky factorization. */
#include "lib/cholesky/cholesky.h"

#include "codelets/cholesky/tasks.h"

#include <string.h>

/* A task's priority is the length of the critical path from the block column that it writes, and
 * within a block column that of its step. Tasks that free a buffer go before all others. */
enum step { STEP_SOLVE, STEP_FACTORIZE, STEP_UPDATE, STEPS };

int32_t cholesky_top_priority(const struct plan *plan)
{
    return STEPS * (min32(plan->top_level, INT32_MAX / STEPS - 1) + 1);
}

struct flow {
    struct job *job;
    struct cholesky *cholesky;
    const struct plan *plan;
    const int32_t *maps;
    struct inputs *inputs;
    struct part *part;
    const struct layout *layout;
};

/* For a task of unit u that writes block column k of unit `target`. */
static struct place place_of(const struct flow *flow, int32_t u, int32_t target, int32_t k,
                             enum step step)
{
    const int32_t level = min32(flow->plan->unit[target].level - k, INT32_MAX / STEPS - 1);
    return (struct place){flow->job, flow->plan->unit[u].nodes.end - 1,
                          .priority = STEPS * level + (int)step};
}

static struct place on_rank(int rank, struct place place)
{
    place.rank = rank;
    return place;
}

/* With devices, updates to ancestors rank with the parent of their source, wherever they land. The
 * cores' small ones are then done early, and do not call tiles back from the devices. */
static struct place place_between(const struct flow *flow, int32_t u, int32_t ancestor, int32_t k)
{
    if (job_has_devices(flow->job))
        return place_of(flow, u, flow->plan->unit[u].parent, 0, STEP_UPDATE);
    return place_of(flow, u, ancestor, k, STEP_UPDATE);
}

static struct place urgent_place(const struct flow *flow, int32_t u)
{
    const int32_t node = flow->plan->unit[u].nodes.end - 1;
    return (struct place){flow->job, node, .priority = cholesky_top_priority(flow->plan)};
}

/* A node is initialized when it is first needed, so that no memory is touched early. */
static void init_node(const struct flow *flow, int32_t u)
{
    if (flow->cholesky->initialized[u])
        return;
    flow->cholesky->initialized[u] = true;
    for (int32_t k = 0; k < flow->part[u].panels; k++) {
        const struct tiles column = flow->part[u].panel[k].tiles;
        for (int32_t first = 0, end = 0; first < column.count; first = end) {
            while (end < column.count && column.data[end].owner == column.data[first].owner)
                end++;
            submit_init(on_rank(column.data[first].owner, urgent_place(flow, u)), flow->inputs,
                        flow->plan->unit[u].columns, 0,
                        (struct tiles){&column.data[first], end - first});
        }
    }
}

/* The rank that makes unit u's updates to an ancestor's tile (i, j). */
static int updater(const struct flow *flow, int32_t u, int32_t ancestor, int32_t i, int32_t j)
{
    return plan_owner(flow->plan, &flow->plan->unit[flow->cholesky->fans_in ? u : ancestor], i, j);
}

/* What takes a rank's updates to a tile: the tile or a partial sum. Null for one that this rank
 * neither sends nor receives. */
static struct data *target_of(const struct flow *flow, int32_t u, struct partial_key key)
{
    struct data *tile = panel_tile(&flow->part[key.unit].panel[key.j], key.i);
    if (key.rank == tile->owner)
        return tile;
    struct partial *partial = partials_find(&flow->cholesky->partials, key);
    if (partial && !partial->started) {
        partial->started = true;
        submit_init(on_rank(key.rank, urgent_place(flow, u)), flow->inputs, (struct range){0, 0}, 0,
                    (struct tiles){&partial->data, 1});
    }
    return partial ? &partial->data : NULL;
}

/* Adds the other ranks' partial sums into a node, each sent once. */
static void reduce_node(const struct flow *flow, int32_t u)
{
    const struct partials *partials = &flow->cholesky->partials;
    for (struct partial *partial = partials_from(partials, (struct partial_key){.unit = u});
         partial < partials->item + partials->count && partial->key.unit == u; partial++) {
        struct data *tile = panel_tile(&flow->part[u].panel[partial->key.j], partial->key.i);
        const struct contribution sum = {.map = &flow->cholesky->identity,
                                         .tiles = {&partial->data, 1},
                                         .outgoing = tile_rows(&partial->data.tile).end};
        submit_extend_add(on_rank(tile->owner, urgent_place(flow, u)), sum,
                          (struct tiles){tile, 1});
        data_reclaim(&partial->data);
    }
}

/* Whether this rank makes any of a unit's updates to an ancestor, or sends data for them. */
static bool takes_part(const struct flow *flow, int32_t u, int32_t ancestor)
{
    return layout_shares(flow->layout, u) ||
           (!flow->cholesky->fans_in && layout_shares(flow->layout, ancestor));
}

static struct operand operand_of(const struct part *part, struct range panels, struct range rows)
{
    const int32_t first = grid_block_of(&part->grid, rows.first);
    const int32_t last = grid_block_of(&part->grid, rows.end - 1);
    struct operand operand = {.panels = range_size(panels), .rows = rows};
    for (int32_t k = panels.first; k < panels.end; k++)
        operand.tiles[k - panels.first] =
            (struct tiles){panel_tile(&part->panel[k], first), last - first + 1};
    return operand;
}

/* Updates an ancestor by some block columns of unit u. One task takes as many of the ancestor's
 * tiles on one rank as it needs to have the work of half a full update. */
static void update_ancestor(const struct flow *flow, int32_t u, struct range panels,
                            const struct link *link)
{
    const struct part *source = &flow->part[u];
    const struct part *ancestor = &flow->part[link->ancestor];
    const int32_t *map = flow->maps + link->map;
    const int32_t depth = grid_block(&source->grid, panels.end - 1).end -
                          grid_block(&source->grid, panels.first).first;
    const double enough = (double)flow->plan->tile * flow->plan->tile * flow->plan->tile;
    int32_t i, j;
    init_node(flow, link->ancestor);
    for (struct range left = link->columns, b; left.first < left.end; left.first = b.end) {
        b = grid_next_block(&ancestor->grid, map, left, &j);
        for (struct range a = {b.first, b.first}; a.end < source->grid.rows; a.first = a.end) {
            struct targets targets = {flow->cholesky->targets, 0};
            int rank = -1;
            while (a.end < source->grid.rows && update_flops(a, b, depth) < enough) {
                const struct range rest = {a.end, source->grid.rows};
                const int32_t end = grid_next_block(&ancestor->grid, map, rest, &i).end;
                if (rank >= 0 && rank != updater(flow, u, link->ancestor, i, j))
                    break;
                rank = updater(flow, u, link->ancestor, i, j);
                struct data *target =
                    target_of(flow, u, (struct partial_key){link->ancestor, j, i, rank});
                targets.data[targets.count++] = target ? target : &flow->cholesky->elsewhere;
                a.end = end;
            }
            submit_update_between(on_rank(rank, place_between(flow, u, link->ancestor, j)),
                                  flow->inputs, operand_of(source, panels, a),
                                  operand_of(source, panels, b), link->map, targets);
        }
    }
}

/* These are the last tasks that read those block columns. */
static void update_ancestors(const struct flow *flow, int32_t u, struct range panels)
{
    const struct range links = flow->plan->unit[u].links;
    for (int32_t l = links.first; l < links.end; l++)
        if (takes_part(flow, u, flow->plan->link[l].ancestor))
            update_ancestor(flow, u, panels, &flow->plan->link[l]);
    for (int32_t k = panels.first; k < panels.end; k++)
        panel_rest(&flow->part[u].panel[k]);
}

static void factorize_panel(const struct flow *flow, int32_t u, int32_t k)
{
    const struct unit *unit = &flow->plan->unit[u];
    const struct panel *panel = flow->part[u].panel;
    const struct grid *grid = &unit->grid;
    struct data *kk = panel_tile(&panel[k], k);
    submit_factorize(on_rank(kk->owner, place_of(flow, u, u, k, STEP_FACTORIZE)), flow->inputs,
                     unit->columns.first + kk->tile.first_column, flow->cholesky->limits, kk);
    for (int32_t i = k + 1; i < grid->block_rows; i++) {
        struct data *ik = panel_tile(&panel[k], i);
        submit_solve(on_rank(ik->owner, place_of(flow, u, u, k, STEP_SOLVE)), kk, ik);
    }
    for (int32_t j = k + 1; j < grid->block_columns; j++) {
        for (int32_t i = j; i < grid->block_rows; i++) {
            struct data *ij = panel_tile(&panel[j], i);
            submit_update(on_rank(ij->owner, place_of(flow, u, u, j, STEP_UPDATE)),
                          panel_tile(&panel[k], i), panel_tile(&panel[k], j), ij, NULL,
                          kk->tile.columns);
        }
    }
}

static void factorize_node(const struct flow *flow, int32_t u)
{
    const struct unit *unit = &flow->plan->unit[u];
    const int32_t depth = unit->parent < 0 ? 1 : min32(flow->plan->depth, DEEPEST_OPERAND);
    const bool shares = layout_shares(flow->layout, u);
    if (shares)
        init_node(flow, u);
    if (flow->cholesky->fans_in)
        reduce_node(flow, u);
    for (int32_t k = 0; k < unit->grid.block_columns && !unit->kept && !job_failed(flow->job);
         k++) {
        if (shares)
            factorize_panel(flow, u, k);
        if ((k + 1) % depth == 0 || k + 1 == unit->grid.block_columns)
            update_ancestors(flow, u, (struct range){k - k % depth, k + 1});
    }
}

/* Submits the assembly into the targets so far, and starts a new list. */
static void assemble_targets(const struct flow *flow, int32_t u, struct range links,
                             struct targets *targets)
{
    if (targets->count > 0)
        submit_assemble(on_rank(targets->data[0]->owner, urgent_place(flow, u)), flow->inputs,
                        cholesky_output(flow->cholesky, u), links, *targets);
    targets->count = 0;
}

/* Adds a subtree's output into the ancestor that `links` lead to, a block column at a time. */
static void assemble_ancestor(const struct flow *flow, int32_t u, struct range links)
{
    const struct node *nodes = flow->cholesky->layout->analysis->tree.node;
    const int32_t a = flow->plan->link[links.first].ancestor;
    const struct part *ancestor = &flow->part[a];
    bool *touched = flow->cholesky->touched;
    memset(touched, 0, ancestor->grid.block_rows * sizeof *touched);
    for (int32_t l = links.first, i; l < links.end; l++) {
        const struct link *link = &flow->plan->link[l];
        for (struct range left = {link->columns.first, nodes[link->source].rows};
             left.first < left.end; touched[i] = true)
            left.first = grid_next_block(&ancestor->grid, flow->maps + link->map, left, &i).end;
    }
    init_node(flow, a);
    for (int32_t j = 0; j < ancestor->grid.block_columns; j++) {
        struct targets targets = {flow->cholesky->targets, 0};
        for (int32_t i = j; touched[j] && i < ancestor->grid.block_rows; i++) {
            const struct partial_key key = {a, j, i, updater(flow, u, a, i, j)};
            struct data *target = touched[i] ? target_of(flow, u, key) : NULL;
            if (target && targets.count > 0 && target->owner != targets.data[0]->owner)
                assemble_targets(flow, u, links, &targets);
            if (target)
                targets.data[targets.count++] = target;
        }
        assemble_targets(flow, u, links, &targets);
    }
}

static void factorize_subtree(const struct flow *flow, int32_t u)
{
    const struct unit *unit = &flow->plan->unit[u];
    const struct link *link = flow->plan->link;
    const struct subtree subtree = {
        .nodes = unit->nodes,
        .work = subtree_work(unit),
        .limits = flow->cholesky->limits,
        .stack = &flow->cholesky->stack,
        .batches = job_has_devices(flow->job) ? &flow->cholesky->batches : NULL,
        .l = &flow->part[u].l,
        .output = unit->parent < 0 ? NULL : cholesky_output(flow->cholesky, u)};
    submit_subtree(on_rank(unit->home, place_of(flow, u, u, 0, STEP_UPDATE)), flow->inputs,
                   &subtree);
    data_rest(subtree.l);
    for (struct range links = {unit->links.first, unit->links.first}; links.end < unit->links.end;
         links.first = links.end) {
        while (links.end < unit->links.end &&
               link[links.end].ancestor == link[links.first].ancestor)
            links.end++;
        if (takes_part(flow, u, link[links.first].ancestor))
            assemble_ancestor(flow, u, links);
    }
    if (subtree.output)
        (subtree.output->loan ? data_reclaim : data_expire)(subtree.output);
}

void cholesky_submit(struct job *job, void *cholesky)
{
    struct layout *layout = ((struct cholesky *)cholesky)->layout;
    const struct flow flow = {.job = job,
                              .cholesky = cholesky,
                              .plan = &layout->analysis->plan,
                              .maps = layout->analysis->tree.maps,
                              .inputs = &layout->inputs,
                              .part = layout->part,
                              .layout = layout};
    if (cholesky_equip(cholesky, job) < 0)
        job_fail(job, SPICA_ERROR_MEMORY);
    job_broadcast(job, &flow.inputs->nodes);
    job_broadcast(job, &flow.inputs->links);
    job_broadcast(job, &flow.inputs->maps);
    memset(flow.cholesky->initialized, 0, flow.plan->units * sizeof(bool));
    for (int64_t p = 0; p < flow.cholesky->partials.count; p++)
        flow.cholesky->partials.item[p].started = false;
    for (int32_t u = 0; u < flow.plan->units && !job_failed(job); u++) {
        if (flow.plan->unit[u].pruned)
            factorize_subtree(&flow, u);
        else
            factorize_node(&flow, u);
    }
}
