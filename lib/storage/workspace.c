/* Allocates the workspaces of the solves, cuts them into segments to match the factor, and keeps
 * them for reuse. */
#include "lib/storage/workspace.h"

#include "base/memory.h"
#include "codelets/solve/tasks.h"

/* The most idle workspaces that a pool keeps, which is enough for a few widths or threads. */
enum { MOST_IDLE = 8 };

/* The rows before the first segment. Row 0 stands for all variables of other ranks, and the rest
 * are padding, so that the first segment starts on a cache line. */
enum { SPARE_ROWS = 8 };

static void drop_segments(struct workspace *work)
{
    for (; work->segments > 0; work->segments--)
        data_unregister(&work->segment[work->segments - 1]);
    work->runs = 0;
    data_unregister(&work->table);
}

static void free_rows(struct workspace *work)
{
    memory_unpin(work->rows);
    free(work->rows);
}

static void workspace_free(struct workspace *work)
{
    drop_segments(work);
    data_unregister(&work->stack);
    data_unregister(&work->vectors[false]);
    data_unregister(&work->vectors[true]);
    free(work->table.tile.items);
    free_rows(work);
    free(work->segment);
    free(work->vector);
    free(work->run_rows);
    free(work->row_of);
    free(work->spare);
    free(work);
}

static void free_list(struct workspace *work)
{
    while (work) {
        struct workspace *next = work->next;
        workspace_free(work);
        work = next;
    }
}

void workspaces_free(struct workspace_pool *pool)
{
    free_list(pool->idle);
    pool->idle = NULL;
}

void workspaces_outdate(struct workspace_pool *pool)
{
    for (struct workspace *work = pool->idle; work; work = work->next)
        work->fits = false;
}

/* Appends a segment that holds the rows `rows` of a front. It starts at row `*next` of the
 * workspace, and `*next` moves past it. */
static void add_segment(struct workspace *work, struct home home, struct range rows, int64_t *next)
{
    struct data *segment = &work->segment[work->segments++];
    *segment = data_tile((struct tile){.items = (char *)work->rows + *next * work->row_bytes,
                                       .rows = work->width,
                                       .columns = range_size(rows),
                                       .ld = work->width,
                                       .first_column = rows.first},
                         work->row_bytes / work->width);
    *segment = data_migrating_from(home, *segment);
    segment->transient = true;
    *next += range_size(rows);
}

/* Makes all segments, and fills in `row_of`, `vector` and `run_rows`. Returns the number of rows
 * that each of the two stacks of a subtree's task needs. */
static int64_t lay_out(struct workspace *work, const struct layout *layout)
{
    const spica_analysis *analysis = layout->analysis;
    int64_t next = SPARE_ROWS, stack_rows = 0;
    for (int32_t u = 0; u < analysis->plan.units; u++) {
        const struct unit *unit = &analysis->plan.unit[u];
        const struct part *part = &layout->part[u];
        const int64_t first = work->segments;
        const struct home home = unit_home(&layout->placement, u);
        const bool leads = unit_is_here(&layout->placement, u);
        for (int32_t k = unit->columns.first; k < unit->columns.end; k++)
            work->row_of[analysis->pattern.order[k]] =
                leads ? next + part->received + k - unit->columns.first : 0;
        if (unit->pruned) {
            add_segment(work, home, unit->columns, &next);
            add_segment(work, home, (struct range){0, part->outgoing}, &next);
            stack_rows = max64(stack_rows, sweep_stack_rows(analysis->tree.node, unit->nodes,
                                                            part_outcomes(layout, u)));
        }
        for (int32_t i = 0; i < part->tiling.block_rows; i++)
            add_segment(work, home, tiling_block(&part->tiling, i), &next);
        work->vector[u] = (struct tiles){work->segment + first, (int32_t)(work->segments - first)};
        for (int32_t p = 0; layout->pivoted && p < part->panels; p++)
            add_segment(work, home, tile_rows(&part->panel[p].tiles.data->tile), &next);
        for (int32_t r = 0; r < storage_runs(layout, u); r++) {
            const struct data *segment =
                unit->pruned ? &work->segment[first] : panel_segment(work, layout, u, r);
            work->run_rows[work->runs++] =
                (struct run_rows){storage_acquire_run(layout, u, r), segment->tile.items, u};
        }
    }
    return stack_rows;
}

/* The size to allocate when `size` is needed. LDL^T gets a margin, so that the memory usually still
 * suffices after a refactorization with other pivots. */
static int64_t with_margin(const struct layout *layout, int64_t size)
{
    return layout->pivoted ? size + size / 4 + 16 : size;
}

/* Grows the arrays, where needed, to hold the layout's segments. Returns false if memory is
 * short. */
static bool make_room(struct workspace *work, const struct layout *layout)
{
    const spica_analysis *analysis = layout->analysis;
    int64_t rows = SPARE_ROWS + (int64_t)analysis->pattern.n;
    int64_t segments = 0;
    for (int32_t u = 0; u < analysis->plan.units; u++) {
        const struct part *part = &layout->part[u];
        rows += part->received + part->outgoing;
        segments += SUBTREE_SEGMENTS + part->tiling.block_rows + part->panels;
        for (int32_t p = 0; layout->pivoted && p < part->panels; p++)
            rows += part->panel[p].tiles.data->tile.rows;
    }
    if (segments > work->most_segments) {
        free(work->segment);
        free(work->run_rows);
        work->most_segments = with_margin(layout, segments);
        work->segment = allocate(work->most_segments, sizeof *work->segment);
        work->run_rows = allocate(work->most_segments, sizeof *work->run_rows);
    }
    const size_t row_bytes = work->row_bytes;
    if (rows * row_bytes > work->bytes) {
        free_rows(work);
        work->bytes = with_margin(layout, rows) * row_bytes;
        work->rows = allocate_aligned((int64_t)work->bytes, 1);
    }
    return work->segment && work->run_rows && work->rows;
}

/* Fills in the table for sweeps over subtrees on devices, and sizes their scratch. Returns false if
 * memory is short. */
static bool fit_for_devices(struct workspace *work, const struct layout *layout)
{
    const struct tree *tree = &layout->analysis->tree;
    const struct plan *plan = &layout->analysis->plan;
    struct vector_entry *table = work->table.tile.items;
    if (!table && !(table = allocate_zeroed(tree->nodes, sizeof *table)))
        return false;
    work->table = data_constant(table, tree->nodes, sizeof *table);
    int64_t rows[2] = {2 * work->stack_rows, 2 * work->stack_rows};
    for (int32_t u = 0; u < plan->units; u++) {
        const struct unit *unit = &plan->unit[u];
        if (unit->pruned)
            rows[is_owned(unit)] =
                max64(rows[is_owned(unit)],
                      plan_vectors(tree->node, unit->nodes, part_outcomes(layout, u), table));
    }
    work->has_table = max64(rows[0], rows[1]) <= INT32_MAX;
    for (int owned = 0; owned < 2; owned++) {
        if (rows[owned] * work->row_bytes > (int64_t)work->vectors[owned].bytes) {
            data_unregister(&work->vectors[owned]);
            work->vectors[owned] = data_scratch(with_margin(layout, rows[owned]) * work->row_bytes);
            /* An owned subtree runs on its device, so the cores need not each have a copy. */
            work->vectors[owned].most_workers = owned ? 1 : 0;
        }
    }
    return true;
}

/* Cuts the workspace into segments that match the layout, reusing its memory if that is enough.
 * Returns false if memory is short. */
static bool fit(struct workspace *work, const struct layout *layout)
{
    drop_segments(work);
    if (!make_room(work, layout))
        return false;
    const int64_t stack_rows = lay_out(work, layout);
    if (stack_rows > work->stack_rows) {
        data_unregister(&work->stack);
        work->stack_rows = with_margin(layout, stack_rows);
        work->stack = data_scratch(2 * work->stack_rows * work->row_bytes);
    }
    work->fits = true;
    return !layout->inputs.batches.bytes || fit_for_devices(work, layout);
}

static struct workspace *workspace_create(const struct layout *layout, int32_t width)
{
    const spica_analysis *analysis = layout->analysis;
    struct workspace *work = allocate_zeroed(1, sizeof *work);
    if (!work)
        return NULL;
    work->width = width;
    work->row_bytes = width * layout->entry_bytes;
    work->row_of = allocate(analysis->pattern.n, sizeof *work->row_of);
    work->vector = allocate(analysis->plan.units, sizeof *work->vector);
    if (work->row_of && work->vector)
        return work;
    workspace_free(work);
    return NULL;
}

spica_status workspace_take(struct workspace_pool *pool, const struct layout *layout, int32_t width,
                            struct workspace **work)
{
    pthread_mutex_lock(&pool->lock);
    struct workspace **link = &pool->idle;
    while (*link && (*link)->width != width)
        link = &(*link)->next;
    *work = *link;
    if (*work)
        *link = (*work)->next;
    pthread_mutex_unlock(&pool->lock);
    if (!*work)
        *work = workspace_create(layout, width);
    if (*work && layout->inputs.batches.bytes && !(*work)->table.bytes)
        (*work)->fits = false;
    if (*work && ((*work)->fits || fit(*work, layout)))
        return SPICA_OK;
    if (*work)
        workspace_free(*work);
    return SPICA_ERROR_MEMORY;
}

void workspace_return(struct workspace_pool *pool, struct workspace *work)
{
    pthread_mutex_lock(&pool->lock);
    work->next = pool->idle;
    pool->idle = work;
    for (int kept = 1; kept < MOST_IDLE && work->next; kept++)
        work = work->next;
    struct workspace *excess = work->next;
    work->next = NULL;
    pthread_mutex_unlock(&pool->lock);
    free_list(excess);
}

double *workspace_spare(struct workspace *work, int32_t n, int32_t columns)
{
    if (columns > work->columns) {
        free(work->spare);
        work->spare = allocate((int64_t)n * columns, sizeof *work->spare);
        work->columns = work->spare ? columns : 0;
    }
    return work->spare;
}
