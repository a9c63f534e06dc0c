/* The supernodal Cholesky factorization A = L L^T, as a sequential task flow.
 *
 * This is the loop of Duff, Hogg and Lopez, "Experiments with sparse Cholesky using a sequential
 * task-flow implementation" (2016), Figure 5.1. It goes through the tree in postorder, or in one
 * for each device side by side. A subtree below the pruning line is one task. A node above it is
 * factored by tiles, right-looking:
 *
 *     L(k,k) = chol(A(k,k)),   L(i,k) = A(i,k) L(k,k)^-T,   A(i,j) -= L(i,k) L(j,k)^T,
 *
 * and its block columns then update its ancestors in the same way. */
#include "lib/cholesky/driver.h"

int32_t cholesky_top_priority(const struct plan *plan)
{
    return STEPS * (min32(plan->top_level, INT32_MAX / STEPS - 1) + 1);
}

/* A device's diagonal tile goes to a core, ahead of all else there, if the device would give it to
 * a library that is slower. */
static struct task_attributes factorize_attributes(const struct cholesky_driver *driver, int32_t u,
                                                   int32_t k, const struct data *kk)
{
    const bool is_large = trapezoid_flops(kk->tile.rows, kk->tile.columns) >= LEAST_LIBRARY_FLOPS;
    if (kk->home.device != ANY_DEVICE && is_large && driver->plan->owners.factorize_speed < 1)
        return on_cores(driver, urgent_attributes(driver, u));
    return attributes_of(driver, u, u, k, STEP_FACTORIZE);
}

/* The tiles of block column k, from tile i on, that one task solves for. A task that is bound to a
 * device takes several, up to the rows of STACKED_TILES square ones. But where other devices wait
 * for the first tile, that comes alone. */
enum { STACKED_TILES = 4 };
static struct tiles solved_together(const struct cholesky_driver *driver, int32_t u, int32_t k,
                                    int32_t i)
{
    const struct unit *unit = &driver->plan->unit[u];
    struct tiles tiles = {panel_tile(&driver->part[u].panel[k], i), 1};
    const bool stacks =
        is_owned(unit) || (is_dealt(unit) && i > k + 1 && !job_has_chosen_scheduler(driver->job));
    const int64_t end = tiles.data->tile.first_row + (int64_t)STACKED_TILES * driver->plan->tile;
    while (stacks && i + tiles.count < unit->tiling.block_rows &&
           tiling_block(&unit->tiling, i + tiles.count).end <= end)
        tiles.count++;
    return tiles;
}

/* Submits step k of node u: factors block column k, and updates the node's later block columns. */
static void factorize_block_column(const struct cholesky_driver *driver, int32_t u, int32_t k)
{
    const struct unit *unit = &driver->plan->unit[u];
    const struct panel *panel = driver->part[u].panel;
    const int32_t rows = unit->tiling.block_rows, columns = unit->tiling.block_columns;
    struct data *kk = panel_tile(&panel[k], k);

    submit_factorize(factorize_attributes(driver, u, k, kk), driver->inputs,
                     cholesky_values(driver->cholesky, u),
                     unit->columns.first + kk->tile.first_column, driver->cholesky->limits, kk);
    for (int32_t i = k + 1; i < rows;) {
        const struct tiles tiles = solved_together(driver, u, k, i);
        submit_solve(attributes_of(driver, u, u, k, STEP_SOLVE), kk, tiles);
        i += tiles.count;
    }
    for (int32_t j = k + 1; j < columns; j++)
        for (int32_t i = j; i < rows; i++)
            submit_update(attributes_of(driver, u, u, j, STEP_UPDATE), panel_tile(&panel[k], i),
                          panel_tile(&panel[k], j), panel_tile(&panel[j], i), NULL,
                          kk->tile.columns);
}

/* The sums of ranks are urgent, since they hold temporary buffers. Those of devices come all at
 * once, and so cross the bus in the order in which they are needed. */
static void add_partial_sums(const struct cholesky_driver *driver, int32_t u)
{
    struct task_attributes attributes = urgent_attributes(driver, u);
    for (int32_t j = 0; j < driver->plan->unit[u].tiling.block_columns; j++) {
        if (!driver->cholesky->is_spread)
            attributes.priority = attributes_of(driver, u, u, j, STEP_UPDATE).priority;
        submit_partial_sums(&driver->cholesky->routes, attributes, u, j);
    }
}

/* Submits the factorization of a tiled node. Its ancestors are updated by `depth` block columns at
 * a time, which makes fewer, larger tasks. A Schur block receives its updates but is not
 * factored. */
static void factorize_node(const struct cholesky_driver *driver, int32_t u)
{
    const struct unit *unit = &driver->plan->unit[u];
    const int32_t columns = unit->is_schur ? 0 : unit->tiling.block_columns;
    const int32_t depth = unit->parent < 0 ? 1 : min32(driver->plan->depth, DEEPEST_OPERAND);
    const bool is_ours = unit_concerns_us(&driver->cholesky->layout->placement, u);

    if (is_ours)
        init_node(driver, u);
    add_partial_sums(driver, u);
    for (int32_t k = 0; k < columns && !job_failed(driver->job); k++) {
        if (is_ours)
            factorize_block_column(driver, u, k);
        if ((k + 1) % depth == 0 || k + 1 == columns)
            update_ancestors(driver, u, (struct range){k - k % depth, k + 1});
    }
}

/* Submits the one task that factors subtree u, and the assembly of its contribution blocks. */
static void factorize_subtree(const struct cholesky_driver *driver, int32_t u)
{
    const struct unit *unit = &driver->plan->unit[u];
    const struct subtree subtree = {
        .nodes = unit->nodes,
        .work = subtree_work(unit),
        .limits = driver->cholesky->limits,
        .stack = &driver->cholesky->stack[is_owned(unit)],
        .l = &driver->part[u].l,
        .output = unit->parent < 0 ? NULL : cholesky_output(driver->cholesky, u)};

    const struct task_attributes attributes = attributes_of(driver, u, u, 0, STEP_UPDATE);
    const bool is_for_cores = !is_owned(unit) && device_served(unit) != ANY_DEVICE;
    submit_subtree(is_for_cores ? on_cores(driver, attributes) : attributes, driver->inputs,
                   &subtree);
    data_wont_use(subtree.l);
    if (subtree.output)
        assemble_into_ancestors(driver, u);
}

void cholesky_submit(struct job *job, void *cholesky)
{
    struct layout *layout = ((struct cholesky *)cholesky)->layout;
    const struct cholesky_driver driver = {.job = job,
                                           .cholesky = cholesky,
                                           .plan = &layout->analysis->plan,
                                           .tree = &layout->analysis->tree,
                                           .inputs = &layout->inputs,
                                           .part = layout->part};
    cholesky_begin(cholesky, job);
    for (int32_t turn = 0; turn < driver.plan->units && !job_failed(job); turn++) {
        const int32_t u = plan_unit_in_turn(driver.plan, turn);
        if (driver.plan->unit[u].pruned)
            factorize_subtree(&driver, u);
        else
            factorize_node(&driver, u);
    }
}
