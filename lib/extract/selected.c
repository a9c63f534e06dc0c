#include "lib/extract/selected.h"

#include "base/memory.h"
#include "base/status.h"
#include "codelets/inverse/tasks.h"
#include "lib/matrix/view.h"

#include <inttypes.h>

/* Fronts whose last tasks are submitted are left alone, so as not to wait for those, until they
 * take this share of the memory of L. */
enum { L_PER_SPENT = 8 };

/* A node's strips, then a `y` for each block column, and then their memory, in one block. */
struct inverse_front {
    struct tiles strips;
    int64_t size;
};

struct flow {
    struct job *job;
    const struct plan *plan;
    struct layout *layout;
    struct heap heap;
    struct data stack;
    double *selected;
    struct inverse_front *front; /* for each unit */

    int32_t *spent; /* a queue of units */
    int32_t first_spent, end_spent;
    int64_t spent_size;
};

static void free_front(struct flow *flow, int32_t u)
{
    struct inverse_front *front = &flow->front[u];
    for (int32_t d = 0; front->size > 0 && d < front->strips.count + flow->layout->part[u].panels;
         d++)
        data_discard(&front->strips.data[d]);
    heap_trim(&flow->heap, (double *)front->strips.data, front->size, 0);
    *front = (struct inverse_front){0};
}

static void free_spent(struct flow *flow, int64_t allowed)
{
    while (flow->spent_size > allowed) {
        const int32_t u = flow->spent[flow->first_spent++];
        flow->spent_size -= flow->front[u].size;
        free_front(flow, u);
    }
}

static void spend(struct flow *flow, int32_t u)
{
    flow->spent[flow->end_spent++] = u;
    flow->spent_size += flow->front[u].size;
}

/* Of a strip or, past them, of a `y`. */
static struct tile shape_of(const struct grid *grid, int32_t d)
{
    const struct range rows = grid_block(grid, d % grid->block_rows);
    return tile_shape(rows, (struct range){d < grid->block_rows ? 0 : rows.first, grid->rows});
}

static bool make_front(struct flow *flow, int32_t u)
{
    const struct grid *grid = &flow->plan->unit[u].grid;
    const int32_t count = grid->block_rows + grid->block_columns;
    const int64_t head = round_up(heap_size_of(count, sizeof(struct data)), 8);
    int64_t size = head;
    for (int32_t d = 0; d < count; d++)
        size += tile_doubles(shape_of(grid, d));
    free_spent(flow, flow->plan->l_size / L_PER_SPENT);
    double *block = heap_take(&flow->heap, size);
    if (!block) {
        free_spent(flow, 0);
        block = heap_take(&flow->heap, size);
    }
    if (!block)
        return false;
    struct data *data = (struct data *)block;
    flow->front[u] = (struct inverse_front){{data, grid->block_rows}, size};
    block += head;
    for (int32_t d = 0; d < count; d++) {
        data[d] = data_tile(shape_of(grid, d));
        data[d].tile.a = block;
        block += tile_doubles(data[d].tile);
    }
    return true;
}

/* Tasks rank in the order of submission, which frees fronts soonest. */
static struct place place_of(const struct flow *flow, int32_t u)
{
    return (struct place){flow->job, flow->plan->unit[u].nodes.end - 1, .priority = u};
}

static void invert_node(struct flow *flow, int32_t u, struct tiles parent)
{
    if (!make_front(flow, u)) {
        job_fail(flow->job, SPICA_ERROR_MEMORY);
        return;
    }
    const struct part *part = &flow->layout->part[u];
    const struct place place = place_of(flow, u);
    struct data *strip = flow->front[u].strips.data, *y = strip + part->grid.block_rows;
    for (int32_t i = part->panels; i < part->grid.block_rows; i++)
        submit_invert_gather(place, &flow->layout->inputs, parent, &strip[i]);
    for (int32_t k = part->panels - 1; k >= 0; k--) {
        submit_invert_panel(place, part->panel[k].tiles, &y[k]);
        for (int32_t i = part->grid.block_rows - 1; i > k; i--)
            submit_invert_below(place, &y[k], &strip[i], &strip[k]);
        submit_invert_diagonal(place, &flow->layout->inputs, &y[k], &strip[k], flow->selected);
    }
    if (flow->plan->unit[u].first_child < 0)
        spend(flow, u);
}

static void submit(struct job *job, void *context)
{
    struct flow *flow = context;
    flow->job = job;
    for (int32_t u = flow->plan->units - 1; u >= 0 && !job_failed(job); u--) {
        const struct unit *unit = &flow->plan->unit[u];
        const struct tiles parent =
            unit->parent < 0 ? (struct tiles){0} : flow->front[unit->parent].strips;
        const struct inverted_subtree subtree = {
            unit->nodes, subtree_work(unit), &flow->layout->part[u].l,
            parent,      &flow->stack,       unit->stack_size};
        if (unit->pruned)
            submit_invert_subtree(place_of(flow, u), &flow->layout->inputs, &subtree,
                                  flow->selected);
        else
            invert_node(flow, u, parent);
        if (unit->parent >= 0 && flow->plan->unit[unit->parent].first_child == u)
            spend(flow, unit->parent);
    }
}

static struct data make_stack(const spica_analysis *analysis)
{
    const struct plan *plan = &analysis->plan;
    int64_t size = 0;
    for (const struct unit *unit = plan->unit; unit < plan->unit + plan->units; unit++)
        if (unit->pruned)
            size = max64(size, unit->stack_size +
                                   inverted_subtree_room(analysis->tree.node, unit->nodes));
    return data_scratch(size);
}

/* Writes the inverse of the scaled matrix, for each slot. */
static spica_status invert(const spica_factor *factor, double *selected)
{
    const struct plan *plan = &factor->analysis->plan;
    struct flow flow = {.plan = plan,
                        .layout = (struct layout *)&factor->layout, /* for its handles */
                        .stack = make_stack(factor->analysis),
                        .selected = selected,
                        .front = allocate_zeroed(plan->units, sizeof *flow.front),
                        .spent = allocate(plan->units, sizeof *flow.spent)};
    struct job_settings job = factor_job(factor);
    struct job_report report;
    job.phase = "solve";
    job.flops = 2 * plan->flops;
    job.top_priority = plan->units;
    job.profile = factor->trial_profiles ? &factor->trial_profiles[PROFILE_INVERSE] : NULL;
    heap_create(&flow.heap, plan->l_size);
    heap_reset(&flow.heap, factor_memory_limit(factor) - factor->bytes);
    const spica_status status =
        flow.front && flow.spent ? job_run(&job, submit, &flow, &report) : SPICA_ERROR_MEMORY;
    for (int32_t u = 0; flow.front && u < plan->units; u++)
        free_front(&flow, u);
    data_release(&flow.stack);
    heap_destroy(&flow.heap);
    free(flow.front);
    free(flow.spent);
    return status;
}

/* The entry (i, j) of A^-1, which must have a slot. */
static spica_status read_entry(const spica_factor *factor, const double *selected, int32_t i,
                               int32_t j, double *value)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    const double *scale = scaler_factors(&factor->scaler);
    *value = selected[pattern_find(pattern, i, j)];
    if (scale)
        *value = *value * scale[min32(i, j)] * scale[max32(i, j)];
    if (!isfinite(*value))
        return FAIL(SPICA_ERROR_OVERFLOW, "row %d of the inverse (counting from %d) overflowed",
                    i + pattern->base, pattern->base);
    return SPICA_OK;
}

static spica_status check_entries(const struct pattern *pattern, const spica_matrix *where)
{
    if (where->n != pattern->n)
        return FAIL(SPICA_ERROR_PATTERN, "the matrix has order %" PRId64 ", but %d was analysed",
                    where->n, pattern->n);
    if (pattern->slot && view_hash(where) == pattern->hash)
        return SPICA_OK;
    struct view_walk walk;
    for (view_begin(&walk, where); view_next(&walk);) {
        for (int32_t e = 0; e < walk.count; e++) {
            if (pattern_find(pattern, walk.row[e], walk.column[e]) < 0) {
                view_complain(&walk, e, "is not in the pattern that was analysed");
                return SPICA_ERROR_PATTERN;
            }
        }
    }
    return walk.status;
}

static spica_status read_entries(const spica_factor *factor, const double *selected,
                                 const spica_matrix *where, double *values)
{
    for (int32_t i = 0; !where && i < factor->analysis->pattern.n; i++)
        TRY(read_entry(factor, selected, i, i, &values[i]));
    if (!where)
        return SPICA_OK;
    struct view_walk walk;
    for (view_begin(&walk, where); view_next(&walk);)
        for (int32_t e = 0; e < walk.count; e++)
            TRY(read_entry(factor, selected, walk.row[e], walk.column[e], &values[walk.first + e]));
    return walk.status;
}

spica_status selected_inverse(const spica_factor *factor, const spica_matrix *where, double *values)
{
    const struct pattern *pattern = &factor->analysis->pattern;
    if (where)
        TRY(check_entries(pattern, where));
    double *selected = allocate(pattern_slots(pattern), sizeof *selected);
    spica_status status = selected ? invert(factor, selected) : SPICA_ERROR_MEMORY;
    if (status == SPICA_OK)
        status = read_entries(factor, selected, where, values);
    free(selected);
    return status < 0 ? status : progress_report(factor->settings.progress, "solve", 1);
}
