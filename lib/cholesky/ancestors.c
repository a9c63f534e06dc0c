/* The updates from a unit of the Cholesky factorization to its ancestors in the assembly tree. A
 * unit is a tiled node or a pruned subtree; see lib/analyse/plan.h.
 *
 * For a node, A(map[i], map[j]) -= L(i,:) L(j,:)^T over its contribution-block rows i >= j, where
 * the index map of a link gives their rows in an ancestor. A subtree's task has already summed
 * those products into its roots' contribution blocks, which only need to be added in. Either way,
 * this file cuts the work into tasks along the ancestor's tiles. */
#include "lib/cholesky/driver.h"

#include <math.h>
#include <string.h>

void init_node(const struct cholesky_driver *driver, int32_t u)
{
    if (driver->cholesky->initialized[u])
        return;
    driver->cholesky->initialized[u] = true;
    for (int32_t k = 0; k < driver->part[u].panels; k++) {
        const struct tiles column = driver->part[u].panel[k].tiles;
        for (int32_t first = 0, end = 0; first < column.count; first = end) {
            while (end < column.count && same_home(column.data[end].home, column.data[first].home))
                end++;
            submit_init_from(urgent_attributes(driver, u), driver->inputs,
                             cholesky_values(driver->cholesky, u), driver->plan->unit[u].columns, 0,
                             (struct tiles){&column.data[first], end - first});
        }
    }
}

/* The attributes of an update from node u to block column k of an ancestor. With devices, it has
 * the priority of u's parent, whichever ancestor it goes to. The CPU's small updates are then done
 * early, before their targets have moved to a device and would have to be copied back. */
static struct task_attributes attributes_between(const struct cholesky_driver *driver, int32_t u,
                                                 int32_t ancestor, int32_t k)
{
    if (job_has_devices(driver->job))
        return attributes_of(driver, u, driver->plan->unit[u].parent, 0, STEP_UPDATE);
    return attributes_of(driver, u, ancestor, k, STEP_UPDATE);
}

/* The rows `rows` of a node's block columns `panels`, with the tiles that hold them. */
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

/* Submits the update of one ancestor by the block columns `panels` of node u. Each task computes
 * L(a,:) L(b,:)^T, where the rows `b` of u map to one block column of the ancestor and the rows `a`
 * to some tiles of that column. A task takes tiles with the same home until it has half the flops
 * of a full tile update. */
static void update_ancestor(const struct cholesky_driver *driver, int32_t u, struct range panels,
                            const struct link *link)
{
    struct update_routes *routes = &driver->cholesky->routes;
    const struct part *source = &driver->part[u];
    const struct tiling *ancestor = &driver->part[link->ancestor].tiling;
    const int32_t *map = driver->tree->maps + link->map;
    const int32_t depth = tiling_block(&source->tiling, panels.end - 1).end -
                          tiling_block(&source->tiling, panels.first).first;
    const double enough = (double)driver->plan->tile * driver->plan->tile * driver->plan->tile;
    struct tile_index to = {.unit = link->ancestor};
    init_node(driver, link->ancestor);
    for (struct range left = link->columns, b; left.first < left.end; left.first = b.end) {
        b = tiling_next_block(ancestor, map, left, &to.j);
        for (struct range a = {b.first, b.first}; a.end < source->tiling.rows; a.first = a.end) {
            struct targets targets = {driver->cholesky->targets, 0, false};
            while (a.end < source->tiling.rows && update_flops(a, b, depth) < enough) {
                const struct range rest = {a.end, source->tiling.rows};
                const int32_t end = tiling_next_block(ancestor, map, rest, &to.i).end;
                if (targets.count > 0 &&
                    !same_home(targets.data[0]->home, update_home(routes, u, to)))
                    break;
                targets.data[targets.count++] =
                    update_target(routes, urgent_attributes(driver, u), u, to);
                a.end = end;
            }
            submit_update_between(attributes_between(driver, u, to.unit, to.j), driver->inputs,
                                  operand_of(source, panels, a), operand_of(source, panels, b),
                                  link->map, targets);
        }
    }
}

/* The most tiles of an ancestor for one task of a device: they may fill half of its room. */
static int32_t most_targets(const struct plan *plan, const struct tiling *ancestor)
{
    const double bytes =
        (double)sizeof(scalar) * ancestor->width * max32(ancestor->width, ancestor->height);
    return (int32_t)fmax(1, fmin(WIDE_TARGETS, plan->owners.task_bytes / 2 / bytes));
}

/* Some rows of a source, and the block columns of an ancestor that they land in. */
struct strip {
    struct range rows;
    int32_t count, column[WIDE_COLUMNS];
};

/* The leading rows of `left` that land in at most `most` block columns, and that one call of a
 * device's library takes, unless they are those of a single block column. */
static struct strip next_strip(const struct tiling *ancestor, const int32_t *map, struct range left,
                               int32_t most)
{
    struct strip strip = {.rows = {left.first, left.first}};
    for (; left.first < left.end && strip.count < min32(most, WIDE_COLUMNS); strip.count++) {
        left.first = tiling_next_block(ancestor, map, left, &strip.column[strip.count]).end;
        if (strip.count > 0 && left.first - strip.rows.first > CUDA_PIECE)
            break;
        strip.rows.end = left.first;
    }
    return strip;
}

/* As update_ancestor(), for a node that a device owns. No other worker wants a share of its
 * updates, so each task takes several block columns of the ancestor and as many tiles as it may. */
static void update_ancestor_widely(const struct cholesky_driver *driver, int32_t u,
                                   struct range panels, const struct link *link)
{
    const struct part *source = &driver->part[u];
    const struct tiling *ancestor = &driver->part[link->ancestor].tiling;
    const int32_t *map = driver->tree->maps + link->map;
    const int32_t rows = source->tiling.rows, most = most_targets(driver->plan, ancestor);
    struct tile_index to = {.unit = link->ancestor};
    init_node(driver, link->ancestor);
    for (struct range left = link->columns; left.first < left.end;) {
        const struct strip b = next_strip(ancestor, map, left, most);
        for (struct range a = {left.first, left.first}; a.end < rows; a.first = a.end) {
            struct targets targets = {driver->cholesky->targets, 0, true};
            while (a.end < rows && targets.count + b.count <= most) {
                a.end = tiling_next_block(ancestor, map, (struct range){a.end, rows}, &to.i).end;
                for (int32_t c = 0; c < b.count && b.column[c] <= to.i; c++) {
                    to.j = b.column[c];
                    targets.data[targets.count++] = update_target(
                        &driver->cholesky->routes, urgent_attributes(driver, u), u, to);
                }
            }
            submit_update_between(attributes_between(driver, u, to.unit, b.column[0]),
                                  driver->inputs, operand_of(source, panels, a),
                                  operand_of(source, panels, b.rows), link->map, targets);
        }
        left.first = b.rows.end;
    }
}

void update_ancestors(const struct cholesky_driver *driver, int32_t u, struct range panels)
{
    const struct range links = driver->plan->unit[u].links;
    const bool is_wide = is_owned(&driver->plan->unit[u]);
    for (int32_t l = links.first; l < links.end; l++)
        if (updates_concern_us(&driver->cholesky->routes, u, driver->plan->link[l].ancestor))
            (is_wide ? update_ancestor_widely : update_ancestor)(driver, u, panels,
                                                                 &driver->plan->link[l]);
    for (int32_t k = panels.first; k < panels.end; k++)
        panel_wont_use(&driver->part[u].panel[k]);
}

/* Sets touched[i] to whether any of the links maps a row into block i of the ancestor's rows. */
static void mark_touched(const struct cholesky_driver *driver, struct range links,
                         const struct tiling *ancestor, bool *touched)
{
    memset(touched, 0, ancestor->block_rows * sizeof *touched);
    for (int32_t l = links.first, i; l < links.end; l++) {
        const struct link *link = &driver->plan->link[l];
        for (struct range left = {link->columns.first, driver->tree->node[link->source].rows};
             left.first < left.end; touched[i] = true)
            left.first = tiling_next_block(ancestor, driver->tree->maps + link->map, left, &i).end;
    }
}

/* Submits one task that assembles into the tiles collected in `targets`, if any, and empties the
 * list. It runs on the subtree's owner, if there is one, since the output buffer is much larger
 * than the tiles. */
static void assemble_targets(const struct cholesky_driver *driver, int32_t u, struct range links,
                             struct targets *targets)
{
    struct task_attributes attributes = urgent_attributes(driver, u);
    if (is_owned(&driver->plan->unit[u]))
        attributes.home = unit_home(&driver->cholesky->layout->placement, u);
    if (targets->count > 0)
        submit_assemble(attributes, driver->inputs, cholesky_output(driver->cholesky, u), links,
                        *targets);
    targets->count = 0;
}

/* Adds the contribution blocks of subtree u into the one ancestor that `links` lead to. A task
 * takes successive tiles that have the same home: of one block column or, on a device, of many. */
static void assemble_into_ancestor(const struct cholesky_driver *driver, int32_t u,
                                   struct range links)
{
    struct update_routes *routes = &driver->cholesky->routes;
    struct tile_index to = {.unit = driver->plan->link[links.first].ancestor};
    const struct tiling *ancestor = &driver->part[to.unit].tiling;
    bool *touched = driver->cholesky->touched;
    mark_touched(driver, links, ancestor, touched);
    init_node(driver, to.unit);
    const struct unit *unit = &driver->plan->unit[u];
    struct targets targets = {driver->cholesky->targets, 0,
                              is_owned(unit) || device_served(unit) != ANY_DEVICE};
    const int32_t most = targets.is_wide ? most_targets(driver->plan, ancestor) : INT32_MAX;
    for (to.j = 0; to.j < ancestor->block_columns; to.j++) {
        for (to.i = to.j; touched[to.j] && to.i < ancestor->block_rows; to.i++) {
            if (!touched[to.i])
                continue;
            struct data *target = update_target(routes, urgent_attributes(driver, u), u, to);
            if (target == &routes->elsewhere)
                continue;
            if (targets.count == most ||
                (targets.count > 0 && !same_home(target->home, targets.data[0]->home)))
                assemble_targets(driver, u, links, &targets);
            targets.data[targets.count++] = target;
        }
        if (!targets.is_wide)
            assemble_targets(driver, u, links, &targets);
    }
    assemble_targets(driver, u, links, &targets);
}

void assemble_into_ancestors(const struct cholesky_driver *driver, int32_t u)
{
    const struct range all = driver->plan->unit[u].links;
    const struct link *link = driver->plan->link;
    for (struct range links = {all.first, all.first}; links.end < all.end;
         links.first = links.end) {
        const int32_t ancestor = link[links.first].ancestor;
        while (links.end < all.end && link[links.end].ancestor == ancestor)
            links.end++;
        if (updates_concern_us(&driver->cholesky->routes, u, ancestor))
            assemble_into_ancestor(driver, u, links);
    }
    struct data *output = cholesky_output(driver->cholesky, u);
    (output->temporary ? data_free_temporary : data_invalidate)(output);
}
