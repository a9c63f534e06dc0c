/* Factors the fully summed columns of a tiled front, with the pivoting methods of Hogg, "Pivoting
 * for matrix factorizations on manycore architectures" (2014).
 *
 * A step works on a window of fully summed columns: the leftovers that the step before did not
 * eliminate, the next block column of the front, or both. It writes one panel of L,
 *
 *     P F(k,k) P^T = L(k,k) D L(k,k)^T,   L(i,k) = F(i,k) P^T L(k,k)^-T D^-1,
 *
 * and then updates the later block columns, F(i,j) -= L(i,k) D L(j,k)^T.
 *
 * With a posteriori pivoting, a block column is first tried with pivots from its diagonal tile
 * alone. The leading columns that pass the threshold test in every tile are accepted, and the
 * others are restored. They get relaxed compressed pivoting, tested in the same way, and if a pivot
 * fails that test too, threshold partial pivoting. What is left then has no acceptable pivot yet:
 * it joins the next block column, and after the last is delayed to the parent.
 *
 * Strict compressed pivoting tries its leftovers again with recomputed bounds, as long as that
 * pays.
 *
 * A step is submitted only when the pivots of the one before are known, so every task knows its
 * sizes. */
#include "lib/ldlt/front.h"

#include <float.h>

/* Whether the pivots of unit u are tested after they have been applied. A Schur block's are not:
 * the columns delayed to it must be eliminated there, however large the entries of L below them. */
static bool is_a_posteriori(const struct ldlt_driver *driver, int32_t u)
{
    return driver->ldlt->context.method == PIVOTING_APTP && !driver->plan->unit[u].is_schur;
}

/* Adds a panel for a window that ends with `block`, allocates its tiles and its pivot block, and
 * makes it the front's step. Returns false if it has failed the job. */
static bool make_step(const struct ldlt_driver *driver, int32_t u, int32_t block,
                      struct window window)
{
    const struct part *part = &driver->layout->part[u];
    const struct range fully_summed = {part->eliminated, tiling_block(&part->tiling, block).end};
    const struct panel *panel = layout_add_panel(driver->layout, u, block);
    if (!panel) {
        job_fail(driver->job, SPICA_ERROR_MEMORY);
        return false;
    }
    driver->ldlt->front[u].step = (struct step){window, panel->tiles, panel->pivots};
    const bool room =
        take_panel(driver, u, panel, fully_summed) &&
        take_array(driver, panel->pivots,
                   pivot_block_bytes(range_size(fully_summed), driver->layout->entry_bytes));
    panel->pivots->host_readable = true;
    return room;
}

/* Submits one step: a task that chooses the pivots and, unless that task works on all rows, one for
 * each tile below the diagonal that applies them. The selection becomes SELECT_ON_ALL if there are
 * no rows below the window, or so few that a sample could be all of them. */
static void submit_step(const struct ldlt_driver *driver, int32_t u, int32_t block,
                        struct window window, enum selection selection)
{
    if (!make_step(driver, u, block, window))
        return;
    struct front *front = &driver->ldlt->front[u];
    struct pivoting_context *context = &driver->ldlt->context;
    const struct step *step = &front->step;
    const struct task_attributes attributes =
        front_attributes(driver, u, URGENCY_PIVOTS, &front->stepped);
    const bool is_last = step->tiles.count == 1;
    const struct tile *diagonal = &step->tiles.data->tile;
    const int32_t rows_below = driver->layout->part[u].tiling.rows - tile_rows(diagonal).end;
    const bool samples_all = selection == SELECT_ON_SAMPLES && rows_below <= diagonal->columns;
    front->selection = is_last || samples_all ? SELECT_ON_ALL : selection;
    struct pivot_rule rule =
        rule_for(context, front->selection, is_last, is_a_posteriori(driver, u));
    if (driver->plan->unit[u].is_schur) {
        front->selection = SELECT_ON_DIAGONAL;
        rule = rule_for(context, SELECT_ON_ALL, true, false);
    }
    submit_pivot(attributes, context, step, front->selection, rule);
    for (int32_t i = 1; front->selection != SELECT_ON_ALL && i < step->tiles.count; i++) {
        struct data *column_maxima = &front->column_maxima[i];
        const int64_t bytes = diagonal->columns * driver->layout->entry_bytes;
        if ((int64_t)column_maxima->bytes < bytes) {
            give_back(driver->heap, column_maxima);
            if (!take_array(driver, column_maxima, bytes))
                return;
        }
        submit_apply(attributes, step, i, rule.small, column_maxima);
    }
    event_seal(driver->job, &front->stepped.event);
}

/* Submits the first step on block column `block`, joined by the `leftover` columns of the step
 * before. Columns that have failed once are likely to pass on the diagonal tile and fail below it
 * again, so with any such columns a posteriori pivoting starts at compressed pivoting. */
static void submit_block(const struct ldlt_driver *driver, int32_t u, int32_t block,
                         struct tiles leftover)
{
    enum selection selection = selection_for(driver->ldlt->context.method, true);
    const bool has_failed =
        leftover.count > 0 || (block == 0 && driver->layout->part[u].received > 0);
    if (is_a_posteriori(driver, u))
        selection = has_failed ? SELECT_ON_SAMPLES : SELECT_ON_DIAGONAL;
    submit_step(driver, u, block, (struct window){leftover, front_column(driver, u, block)},
                selection);
}

void step_first(const struct ldlt_driver *driver, int32_t u)
{
    submit_block(driver, u, 0, (struct tiles){0});
}

/* Decides how many pivots of the finished step are accepted. Only a posteriori pivoting rejects
 * any. */
static struct settlement settle(const struct ldlt_driver *driver, int32_t u)
{
    const struct front *front = &driver->ldlt->front[u];
    const double bound =
        is_a_posteriori(driver, u) ? fmin(DBL_MAX, driver->ldlt->context.rule.growth) : INFINITY;
    return settle_step(&front->step,
                       front->selection == SELECT_ON_ALL ? NULL : front->column_maxima, bound,
                       &driver->ldlt->tally);
}

/* Submits the updates of the front's later block columns by a panel's accepted pivots. */
static void submit_updates(const struct ldlt_driver *driver, int32_t u, const struct panel *panel)
{
    const int32_t blocks = driver->layout->part[u].tiling.block_rows;
    for (int32_t j = panel->block + 1; j < blocks; j++) {
        const enum urgency urgency = j == panel->block + 1 ? URGENCY_NEXT_COLUMN : URGENCY_LATER;
        for (int32_t i = j; i < blocks; i++)
            submit_update(front_attributes(driver, u, urgency, NULL), panel_tile(panel, i),
                          panel_tile(panel, j), &front_column(driver, u, j).data[i - j],
                          panel->pivots, panel->eliminated);
    }
}

/* Frees the leftover columns of recent panels, which later steps have copied. Normally they are
 * freed with the front, since freeing them now waits for the panel's updates. The wait is worth it
 * if they are wider than a tile, or under strict compressed pivoting, where most steps leave some.
 * If `restores`, the last panel but one is spared, because the restore tasks read it. */
static void trim_old_panels(const struct ldlt_driver *driver, const struct part *part,
                            bool restores)
{
    const int32_t harmless =
        driver->ldlt->context.method == PIVOTING_STRICT ? 0 : driver->plan->tile;
    for (int32_t p = max32(0, part->panels - 3); p < part->panels - 1 - restores; p++)
        if (panel_leftovers(&part->panel[p]) > harmless)
            trim_panel(driver->heap, &part->panel[p]);
}

bool step_next(const struct ldlt_driver *driver, int32_t u)
{
    struct front *front = &driver->ldlt->front[u];
    struct part *part = &driver->layout->part[u];
    struct panel *panel = &part->panel[part->panels - 1];
    const struct settlement pivots = settle(driver, u);
    panel->eliminated = pivots.accepted;
    part->eliminated += pivots.accepted;

    /* `misjudged` means that some chosen pivots failed the a posteriori test, so that the diagonal
     * tile must be restored too. */
    const bool misjudged = pivots.accepted < pivots.chosen;
    const bool restores = panel_leftovers(panel) > 0 && front->selection != SELECT_ON_ALL;
    for (int32_t i = misjudged ? 0 : 1; restores && i < panel->tiles.count; i++)
        submit_restore(front_attributes(driver, u, URGENCY_PIVOTS, NULL), &front->step, i,
                       pivots.accepted);
    if (pivots.accepted > 0)
        submit_updates(driver, u, panel);
    if (panel_leftovers(panel) == 0)
        panel_wont_use(panel);
    front_free_columns(driver, u, panel->block + !restores);
    trim_old_panels(driver, part, restores);

    const struct tiles leftover = panel_leftovers(panel) > 0 ? panel->tiles : (struct tiles){0};
    const bool tried = is_a_posteriori(driver, u) && front->selection == SELECT_ON_DIAGONAL;
    if (tried)
        driver->ldlt->tally.failed += panel_leftovers(panel);
    if (misjudged || (tried && leftover.count > 0))
        submit_step(driver, u, panel->block, (struct window){.leftover = leftover},
                    tried ? SELECT_ON_SAMPLES : SELECT_ON_ALL);
    else if (front->selection == SELECT_ON_BOUNDS &&
             bounds_repay_renewal(pivots.accepted, panel_leftovers(panel)))
        submit_step(driver, u, panel->block, (struct window){.leftover = leftover},
                    SELECT_ON_BOUNDS);
    else if (panel->block + 1 < part->tiling.block_columns)
        submit_block(driver, u, panel->block + 1, leftover);
    else
        return false;
    return true;
}
