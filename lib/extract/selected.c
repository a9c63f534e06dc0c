/* The driver of the selected inversion. From S A S = L L^T it computes the entries of
 * Z = (S A S)^-1 on the pattern of L, by Takahashi's recurrence (Takahashi, Fagan and Chen, 1973).
 * For each block column [L11; L21], from the last to the first:
 *
 *     Y = L21 L11^-1,   Z21 = -Z22 Y,   Z11 = (L11 L11^T)^-1 - Y^T Z21.
 *
 * The tree is therefore walked from the roots down, by units (inverse_units.h).
 * A pruned subtree is one task. Any other node gets a dense square front of Z, stored in *strips*,
 * which are its block rows. The part in its contribution-block rows and columns is gathered from
 * the parent's front. The tasks (codelets/inverse/tasks.h) copy the entries on A's pattern to the
 * array `selected`, which has one for each slot, or stored entry, of the pattern. A^-1 = S Z S is
 * read from there. */
#include "lib/extract/selected.h"

#include "base/memory.h"
#include "base/status.h"
#include "codelets/inverse/tasks.h"
#include "lib/extract/inverse_units.h"
#include "lib/matrix/view.h"

#include <inttypes.h>

/* A front is *spent* once all tasks that use it have been submitted. Freeing it waits for those
 * tasks, so spent fronts are kept until they take more than 1 / L_PER_SPENT of the memory of L, or
 * memory runs short. */
enum { L_PER_SPENT = 8 };

/* A node's front of Z, in one allocation of `size` bytes: the descriptors of its strips, two more
 * for each block column, and then the entries. The first of the two is a tile `y`, which holds
 * [-L11^-T, Y^T]. The second is for a node that is cut from a subtree, and views its block column.
 */
struct inverse_front {
    struct tiles strips;
    int32_t descriptors;
    int64_t size;
};

struct inverse_driver {
    struct job *job;
    const struct plan *plan;
    struct layout *layout;
    struct inverse_unit *unit;
    int32_t units;
    struct heap heap;  /* for the fronts */
    struct data stack; /* scratch, for the subtree tasks */
    scalar *selected;
    struct inverse_front *front; /* for each unit */

    int32_t *spent; /* a queue of the units whose fronts are spent, but not yet freed */
    int32_t first_spent, end_spent;
    int64_t spent_size; /* the bytes of those fronts */
};

/* Waits for the tasks that use unit u's front, if it has one, and frees it. */
static void free_front(struct inverse_driver *driver, int32_t u)
{
    struct inverse_front *front = &driver->front[u];
    for (int32_t d = 0; d < front->descriptors; d++)
        data_unregister_no_coherency(&front->strips.data[d]);
    heap_trim(&driver->heap, front->strips.data, front->size, 0);
    *front = (struct inverse_front){0};
}

/* Frees spent fronts, the oldest first, until they take at most `allowed` bytes. */
static void free_spent(struct inverse_driver *driver, int64_t allowed)
{
    while (driver->spent_size > allowed) {
        const int32_t u = driver->spent[driver->first_spent++];
        driver->spent_size -= driver->front[u].size;
        free_front(driver, u);
    }
}

static void spend(struct inverse_driver *driver, int32_t u)
{
    driver->spent[driver->end_spent++] = u;
    driver->spent_size += driver->front[u].size;
}

/* The shape of a front's descriptor d: strip d or, past the strips, the `y` of a block column. */
static struct tile shape_of(const struct tiling *tiling, int32_t d)
{
    const struct range rows = tiling_block(tiling, d % tiling->block_rows);
    return tile_shape(rows, (struct range){d < tiling->block_rows ? 0 : rows.first, tiling->rows});
}

/* Allocates unit u's front, and leaves its entries unset. Returns false if memory is short even
 * with all spent fronts freed. */
static bool make_front(struct inverse_driver *driver, int32_t u)
{
    const struct tiling *tiling = &driver->unit[u].tiling;
    const int32_t count = tiling->block_rows + tiling->block_columns;
    const int32_t descriptors = count + tiling->block_columns;
    const int64_t head = round_up(descriptors * (int64_t)sizeof(struct data), CACHE_LINE);
    const int64_t entry_bytes = driver->layout->entry_bytes;
    int64_t size = head;
    for (int32_t d = 0; d < count; d++)
        size += tile_entries(shape_of(tiling, d)) * entry_bytes;
    free_spent(driver, driver->plan->l_size * entry_bytes / L_PER_SPENT);
    char *block = heap_take(&driver->heap, size);
    if (!block) {
        free_spent(driver, 0);
        block = heap_take(&driver->heap, size);
    }
    if (!block)
        return false;
    struct data *data = memset(block, 0, head);
    driver->front[u] = (struct inverse_front){{data, tiling->block_rows}, descriptors, size};
    block += head;
    for (int32_t d = 0; d < count; d++) {
        data[d] = data_tile(shape_of(tiling, d), entry_bytes);
        data[d].tile.items = block;
        block += tile_entries(data[d].tile) * entry_bytes;
    }
    return true;
}

/* Units are submitted from the last to the first, so the priority u favours the tasks that were
 * submitted earliest, which frees fronts soonest. */
static struct task_attributes attributes_of(const struct inverse_driver *driver, int32_t u)
{
    return (struct task_attributes){driver->job, driver->unit[u].nodes.end - 1, .priority = u};
}

/* The tiles of L in block column k of unit u. If it is cut from a subtree, that is the one tile
 * `view`, in the host's copy. */
static struct tiles block_column_of(const struct inverse_driver *driver, int32_t u, int32_t k,
                                    struct data *view)
{
    const struct inverse_unit *unit = &driver->unit[u];
    if (!driver->plan->unit[unit->origin].pruned)
        return driver->layout->part[unit->origin].panel[k].tiles;
    const struct tile l = l_of(&driver->layout->analysis->tree.node[unit->nodes.first],
                               driver->layout->part[unit->origin].l.tile.a);
    const struct range columns = tiling_block(&unit->tiling, k);
    *view = data_tile(
        tile_block(&l, columns.first, columns.first, l.rows - columns.first, range_size(columns)),
        driver->layout->entry_bytes);
    return (struct tiles){view, 1};
}

/* Submits the recurrence for a node that is not pruned. `parent` is its parent's strips. */
static void invert_node(struct inverse_driver *driver, int32_t u, struct tiles parent)
{
    if (!make_front(driver, u)) {
        job_fail(driver->job, SPICA_ERROR_MEMORY);
        return;
    }
    const struct tiling *tiling = &driver->unit[u].tiling;
    const struct task_attributes attributes = attributes_of(driver, u);
    struct data *strip = driver->front[u].strips.data, *y = strip + tiling->block_rows;
    for (int32_t i = tiling->block_columns; i < tiling->block_rows; i++)
        submit_invert_gather(attributes, &driver->layout->inputs, parent, &strip[i]);
    for (int32_t k = tiling->block_columns - 1; k >= 0; k--) {
        submit_invert_panel(attributes,
                            block_column_of(driver, u, k, &y[tiling->block_columns + k]), &y[k]);
        for (int32_t i = tiling->block_rows - 1; i > k; i--)
            submit_invert_below(attributes, &y[k], &strip[i], &strip[k]);
        submit_invert_diagonal(attributes, &driver->layout->inputs, &y[k], &strip[k],
                               driver->selected);
    }
    if (driver->unit[u].first_child < 0)
        spend(driver, u);
}

static void submit(struct job *job, void *context)
{
    struct inverse_driver *driver = context;
    driver->job = job;
    for (int32_t u = driver->units - 1; u >= 0 && !job_failed(job); u--) {
        const struct inverse_unit *unit = &driver->unit[u];
        const struct tiles parent =
            unit->parent < 0 ? (struct tiles){0} : driver->front[unit->parent].strips;
        const struct inverted_subtree subtree = {
            unit->nodes, unit->work,     &driver->layout->part[unit->origin].l,
            parent,      &driver->stack, driver->plan->unit[unit->origin].stack_size};
        if (unit->pruned)
            submit_invert_subtree(attributes_of(driver, u), &driver->layout->inputs, &subtree,
                                  driver->selected);
        else
            invert_node(driver, u, parent);
        /* The first child is submitted last, so no later task reads the parent's front. */
        if (unit->parent >= 0 && driver->unit[unit->parent].first_child == u)
            spend(driver, unit->parent);
    }
}

/* Describes each worker's scratch, sized for the pruned subtree that needs the most. It also
 * acquires the subtrees that are cut, whose views no task fetches. */
static void prepare(struct inverse_driver *driver)
{
    const struct node *nodes = driver->layout->analysis->tree.node;
    int64_t size = 0;
    for (const struct inverse_unit *unit = driver->unit; unit < driver->unit + driver->units;
         unit++) {
        const struct unit *origin = &driver->plan->unit[unit->origin];
        if (unit->pruned) {
            size = max64(size, origin->stack_size + inverted_subtree_room(nodes, unit->nodes));
        } else if (origin->pruned) {
            const struct stored_front front =
                storage_front(driver->layout, unit->origin, unit->nodes.first);
            storage_acquire_tile(&front, 0, 0, &(struct tile){0});
        }
    }
    driver->stack = data_scratch(size * driver->layout->entry_bytes);
}

/* Runs the job, which writes the entry of (S A S)^-1 to `selected` for each slot. */
static spica_status invert(const spica_factor *factor, scalar *selected)
{
    const struct plan *plan = &factor->analysis->plan;
    struct job_settings job = factor_job(factor);
    struct job_report report;
    struct inverse_driver driver = {.plan = plan,
                                    .layout =
                                        (struct layout *)&factor->layout, /* for its handles */
                                    .selected = selected};
    TRY(inverse_units_make(factor->analysis, job.workers.count[PROCESSOR_CPU], &driver.unit,
                           &driver.units));
    prepare(&driver);
    driver.front = allocate_zeroed(driver.units, sizeof *driver.front);
    driver.spent = allocate(driver.units, sizeof *driver.spent);
    job.phase = "solve";
    job.flops = 2 * plan->flops;
    job.top_priority = driver.units;
    job.profile = factor->trial_profiles ? &factor->trial_profiles[PROFILE_INVERSE] : NULL;
    heap_create(&driver.heap, plan->l_size * factor->layout.entry_bytes);
    heap_reset(&driver.heap, factor_memory_limit(factor) - factor->bytes);
    const spica_status status =
        driver.front && driver.spent ? job_run(&job, submit, &driver, &report) : SPICA_ERROR_MEMORY;
    for (int32_t u = 0; driver.front && u < driver.units; u++)
        free_front(&driver, u);
    data_unregister(&driver.stack);
    heap_destroy(&driver.heap);
    free(driver.front);
    free(driver.spent);
    free(driver.unit);
    return status;
}

/* Sets `value` to the entry (i, j) of A^-1, which must have a slot. The scale factors are applied
 * in a fixed order, so that (j, i) gets the same bits. */
static spica_status read_entry(const spica_factor *factor, const scalar *selected, int32_t i,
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

/* Fails unless every entry of the view has a slot. A view with the hash of the analysed one needs
 * no search. */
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

static spica_status read_entries(const spica_factor *factor, const scalar *selected,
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
    scalar *selected = allocate(pattern_slots(pattern), sizeof *selected);
    spica_status status = selected ? invert(factor, selected) : SPICA_ERROR_MEMORY;
    if (status == SPICA_OK)
        status = read_entries(factor, selected, where, values);
    free(selected);
    return status < 0 ? status : progress_report(factor->settings.progress, "solve", 1);
}
