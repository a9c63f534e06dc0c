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

struct cholesky_driver {
    struct job *job;
    struct cholesky *cholesky;
    const struct plan *plan;
    const int32_t *maps;
    struct inputs *inputs;
    struct part *part;
    const struct layout *layout;
};

/* For a task of unit u that writes block column k of unit `target`. */
static struct task_attributes attributes_of(const struct cholesky_driver *driver, int32_t u,
                                            int32_t target, int32_t k, enum step step)
{
    const int32_t level = min32(driver->plan->unit[target].level - k, INT32_MAX / STEPS - 1);
    return (struct task_attributes){driver->job, driver->plan->unit[u].nodes.end - 1,
                                    .priority = STEPS * level + (int)step};
}

static struct task_attributes on_rank(int rank, struct task_attributes attributes)
{
    attributes.rank = rank;
    return attributes;
}

/* With devices, updates to ancestors rank with the parent of their source, wherever they land. The
 * cores' small ones are then done early, and do not call tiles back from the devices. */
static struct task_attributes attributes_between(const struct cholesky_driver *driver, int32_t u,
                                                 int32_t ancestor, int32_t k)
{
    if (job_has_devices(driver->job))
        return attributes_of(driver, u, driver->plan->unit[u].parent, 0, STEP_UPDATE);
    return attributes_of(driver, u, ancestor, k, STEP_UPDATE);
}

static struct task_attributes urgent_attributes(const struct cholesky_driver *driver, int32_t u)
{
    const int32_t node = driver->plan->unit[u].nodes.end - 1;
    return (struct task_attributes){driver->job, node,
                                    .priority = cholesky_top_priority(driver->plan)};
}

/* A node is initialized when it is first needed, so that no memory is touched early. */
static void init_node(const struct cholesky_driver *driver, int32_t u)
{
    if (driver->cholesky->initialized[u])
        return;
    driver->cholesky->initialized[u] = true;
    for (int32_t k = 0; k < driver->part[u].panels; k++) {
        const struct tiles column = driver->part[u].panel[k].tiles;
        for (int32_t first = 0, end = 0; first < column.count; first = end) {
            while (end < column.count && column.data[end].owner == column.data[first].owner)
                end++;
            submit_init(on_rank(column.data[first].owner, urgent_attributes(driver, u)),
                        driver->inputs, driver->plan->unit[u].columns, 0,
                        (struct tiles){&column.data[first], end - first});
        }
    }
}

/* The rank that makes unit u's updates to an ancestor's tile (i, j). */
static int updater(const struct cholesky_driver *driver, int32_t u, int32_t ancestor, int32_t i,
                   int32_t j)
{
    return plan_owner(driver->plan, &driver->plan->unit[driver->cholesky->fans_in ? u : ancestor],
                      i, j);
}

/* What takes a rank's updates to a tile: the tile or a partial sum. Null for one that this rank
 * neither sends nor receives. */
static struct data *target_of(const struct cholesky_driver *driver, int32_t u,
                              struct partial_key key)
{
    struct data *tile = panel_tile(&driver->part[key.unit].panel[key.j], key.i);
    if (key.rank == tile->owner)
        return tile;
    struct partial *partial = partials_find(&driver->cholesky->partials, key);
    if (partial && !partial->started) {
        partial->started = true;
        submit_init(on_rank(key.rank, urgent_attributes(driver, u)), driver->inputs,
                    (struct range){0, 0}, 0, (struct tiles){&partial->data, 1});
    }
    return partial ? &partial->data : NULL;
}

/* Adds the other ranks' partial sums into a node, each sent once. */
static void reduce_node(const struct cholesky_driver *driver, int32_t u)
{
    const struct partials *partials = &driver->cholesky->partials;
    for (struct partial *partial = partials_from(partials, (struct partial_key){.unit = u});
         partial < partials->item + partials->count && partial->key.unit == u; partial++) {
        struct data *tile = panel_tile(&driver->part[u].panel[partial->key.j], partial->key.i);
        const struct contribution sum = {.map = &driver->cholesky->identity,
                                         .tiles = {&partial->data, 1},
                                         .outgoing = tile_rows(&partial->data.tile).end};
        submit_extend_add(on_rank(tile->owner, urgent_attributes(driver, u)), sum,
                          (struct tiles){tile, 1});
        data_free_temporary(&partial->data);
    }
}

/* Whether this rank makes any of a unit's updates to an ancestor, or sends data for them. */
static bool takes_part(const struct cholesky_driver *driver, int32_t u, int32_t ancestor)
{
    return layout_shares(driver->layout, u) ||
           (!driver->cholesky->fans_in && layout_shares(driver->layout, ancestor));
}

static struct operand operand_of(const struct part *part, struct range panels, struct range rows)
{
    const int32_t first = tiling_block_of(&part->tiling, rows.first);
    const int32_t last = tiling_block_of(&part->tiling, rows.end - 1);
    struct operand operand = {.panels = range_size(panels), .rows = rows};
    for (int32_t k = panels.first; k < panels.end; k++)
        operand.tiles[k - panels.first] =
            (struct tiles){panel_tile(&part->panel[k], first), last - first + 1};
    return operand;
}

/* Updates an ancestor by some block columns of unit u. One task takes as many of the ancestor's
 * tiles on one rank as it needs to have the work of half a full update. */
static void update_ancestor(const struct cholesky_driver *driver, int32_t u, struct range panels,
                            const struct link *link)
{
    const struct part *source = &driver->part[u];
    const struct part *ancestor = &driver->part[link->ancestor];
    const int32_t *map = driver->maps + link->map;
    const int32_t depth = tiling_block(&source->tiling, panels.end - 1).end -
                          tiling_block(&source->tiling, panels.first).first;
    const double enough = (double)driver->plan->tile * driver->plan->tile * driver->plan->tile;
    int32_t i, j;
    init_node(driver, link->ancestor);
    for (struct range left = link->columns, b; left.first < left.end; left.first = b.end) {
        b = tiling_next_block(&ancestor->tiling, map, left, &j);
        for (struct range a = {b.first, b.first}; a.end < source->tiling.rows; a.first = a.end) {
            struct targets targets = {driver->cholesky->targets, 0};
            int rank = -1;
            while (a.end < source->tiling.rows && update_flops(a, b, depth) < enough) {
                const struct range rest = {a.end, source->tiling.rows};
                const int32_t end = tiling_next_block(&ancestor->tiling, map, rest, &i).end;
                if (rank >= 0 && rank != updater(driver, u, link->ancestor, i, j))
                    break;
                rank = updater(driver, u, link->ancestor, i, j);
                struct data *target =
                    target_of(driver, u, (struct partial_key){link->ancestor, j, i, rank});
                targets.data[targets.count++] = target ? target : &driver->cholesky->elsewhere;
                a.end = end;
            }
            submit_update_between(on_rank(rank, attributes_between(driver, u, link->ancestor, j)),
                                  driver->inputs, operand_of(source, panels, a),
                                  operand_of(source, panels, b), link->map, targets);
        }
    }
}

/* These are the last tasks that read those block columns. */
static void update_ancestors(const struct cholesky_driver *driver, int32_t u, struct range panels)
{
    const struct range links = driver->plan->unit[u].links;
    for (int32_t l = links.first; l < links.end; l++)
        if (takes_part(driver, u, driver->plan->link[l].ancestor))
            update_ancestor(driver, u, panels, &driver->plan->link[l]);
    for (int32_t k = panels.first; k < panels.end; k++)
        panel_wont_use(&driver->part[u].panel[k]);
}

static void factorize_panel(const struct cholesky_driver *driver, int32_t u, int32_t k)
{
    const struct unit *unit = &driver->plan->unit[u];
    const struct panel *panel = driver->part[u].panel;
    const struct tiling *tiling = &unit->tiling;
    struct data *kk = panel_tile(&panel[k], k);
    submit_factorize(on_rank(kk->owner, attributes_of(driver, u, u, k, STEP_FACTORIZE)),
                     driver->inputs, unit->columns.first + kk->tile.first_column,
                     driver->cholesky->limits, kk);
    for (int32_t i = k + 1; i < tiling->block_rows; i++) {
        struct data *ik = panel_tile(&panel[k], i);
        submit_solve(on_rank(ik->owner, attributes_of(driver, u, u, k, STEP_SOLVE)), kk, ik);
    }
    for (int32_t j = k + 1; j < tiling->block_columns; j++) {
        for (int32_t i = j; i < tiling->block_rows; i++) {
            struct data *ij = panel_tile(&panel[j], i);
            submit_update(on_rank(ij->owner, attributes_of(driver, u, u, j, STEP_UPDATE)),
                          panel_tile(&panel[k], i), panel_tile(&panel[k], j), ij, NULL,
                          kk->tile.columns);
        }
    }
}

static void factorize_node(const struct cholesky_driver *driver, int32_t u)
{
    const struct unit *unit = &driver->plan->unit[u];
    const int32_t depth = unit->parent < 0 ? 1 : min32(driver->plan->depth, DEEPEST_OPERAND);
    const bool shares = layout_shares(driver->layout, u);
    if (shares)
        init_node(driver, u);
    if (driver->cholesky->fans_in)
        reduce_node(driver, u);
    for (int32_t k = 0;
         k < unit->tiling.block_columns && !unit->is_schur && !job_failed(driver->job); k++) {
        if (shares)
            factorize_panel(driver, u, k);
        if ((k + 1) % depth == 0 || k + 1 == unit->tiling.block_columns)
            update_ancestors(driver, u, (struct range){k - k % depth, k + 1});
    }
}

/* Submits the assembly into the targets so far, and starts a new list. */
static void assemble_targets(const struct cholesky_driver *driver, int32_t u, struct range links,
                             struct targets *targets)
{
    if (targets->count > 0)
        submit_assemble(on_rank(targets->data[0]->owner, urgent_attributes(driver, u)),
                        driver->inputs, cholesky_output(driver->cholesky, u), links, *targets);
    targets->count = 0;
}

/* Adds a subtree's output into the ancestor that `links` lead to, a block column at a time. */
static void assemble_ancestor(const struct cholesky_driver *driver, int32_t u, struct range links)
{
    const struct node *nodes = driver->cholesky->layout->analysis->tree.node;
    const int32_t a = driver->plan->link[links.first].ancestor;
    const struct part *ancestor = &driver->part[a];
    bool *touched = driver->cholesky->touched;
    memset(touched, 0, ancestor->tiling.block_rows * sizeof *touched);
    for (int32_t l = links.first, i; l < links.end; l++) {
        const struct link *link = &driver->plan->link[l];
        for (struct range left = {link->columns.first, nodes[link->source].rows};
             left.first < left.end; touched[i] = true)
            left.first =
                tiling_next_block(&ancestor->tiling, driver->maps + link->map, left, &i).end;
    }
    init_node(driver, a);
    for (int32_t j = 0; j < ancestor->tiling.block_columns; j++) {
        struct targets targets = {driver->cholesky->targets, 0};
        for (int32_t i = j; touched[j] && i < ancestor->tiling.block_rows; i++) {
            const struct partial_key key = {a, j, i, updater(driver, u, a, i, j)};
            struct data *target = touched[i] ? target_of(driver, u, key) : NULL;
            if (target && targets.count > 0 && target->owner != targets.data[0]->owner)
                assemble_targets(driver, u, links, &targets);
            if (target)
                targets.data[targets.count++] = target;
        }
        assemble_targets(driver, u, links, &targets);
    }
}

static void factorize_subtree(const struct cholesky_driver *driver, int32_t u)
{
    const struct unit *unit = &driver->plan->unit[u];
    const struct link *link = driver->plan->link;
    const struct subtree subtree = {
        .nodes = unit->nodes,
        .work = subtree_work(unit),
        .limits = driver->cholesky->limits,
        .stack = &driver->cholesky->stack,
        .batches = job_has_devices(driver->job) ? &driver->cholesky->batches : NULL,
        .l = &driver->part[u].l,
        .output = unit->parent < 0 ? NULL : cholesky_output(driver->cholesky, u)};
    submit_subtree(on_rank(unit->home, attributes_of(driver, u, u, 0, STEP_UPDATE)), driver->inputs,
                   &subtree);
    data_wont_use(subtree.l);
    for (struct range links = {unit->links.first, unit->links.first}; links.end < unit->links.end;
         links.first = links.end) {
        while (links.end < unit->links.end &&
               link[links.end].ancestor == link[links.first].ancestor)
            links.end++;
        if (takes_part(driver, u, link[links.first].ancestor))
            assemble_ancestor(driver, u, links);
    }
    if (subtree.output)
        (subtree.output->temporary ? data_free_temporary : data_invalidate)(subtree.output);
}

void cholesky_submit(struct job *job, void *cholesky)
{
    struct layout *layout = ((struct cholesky *)cholesky)->layout;
    const struct cholesky_driver driver = {.job = job,
                                           .cholesky = cholesky,
                                           .plan = &layout->analysis->plan,
                                           .maps = layout->analysis->tree.maps,
                                           .inputs = &layout->inputs,
                                           .part = layout->part,
                                           .layout = layout};
    if (cholesky_equip(cholesky, job) < 0)
        job_fail(job, SPICA_ERROR_MEMORY);
    job_broadcast(job, &driver.inputs->nodes);
    job_broadcast(job, &driver.inputs->links);
    job_broadcast(job, &driver.inputs->maps);
    memset(driver.cholesky->initialized, 0, driver.plan->units * sizeof(bool));
    for (int64_t p = 0; p < driver.cholesky->partials.count; p++)
        driver.cholesky->partials.item[p].started = false;
    for (int32_t u = 0; u < driver.plan->units && !job_failed(job); u++) {
        if (driver.plan->unit[u].pruned)
            factorize_subtree(&driver, u);
        else
            factorize_node(&driver, u);
    }
}
