/* A sweep over a subtree, a level at a time. One launch moves the rows of x to all the fronts, and
 * another moves them back. In between, the small fronts of a level take one launch, and the large
 * ones two for each panel. */
#include "kernels/device/forest.h"

_Static_assert(sizeof(struct outcome) == sizeof(struct front_outcome) &&
                   offsetof(struct outcome, offset) == offsetof(struct front_outcome, offset),
               "the kernels read the outcomes");

/* A sweep on its device. The launch lacks only its fronts and its stages. */
struct traversal {
    struct device *device;
    const struct batched_sweep *sweep;
    struct sweep_shape shape;
    struct launch launch;
};

static struct outcome outcome_of(const struct batched_sweep *sweep, int32_t s)
{
    return outcome_in(sweep->levels.range, sweep->levels.nodes, sweep->outcomes, s);
}

static void prepare(struct traversal *traversal)
{
    struct device *device = traversal->device;
    const struct batched_sweep *sweep = traversal->sweep;
    const struct range range = sweep->levels.range;
    const int64_t width = sweep->width, words = sizeof *sweep->table / sizeof(int32_t);
    struct extent l = {0}, vectors = {0}, outgoing = {0};
    for (int32_t s = range.first; s < range.end; s++) {
        const struct node *node = &sweep->levels.nodes[s];
        const struct outcome outcome = outcome_of(sweep, s);
        const int64_t rows = outcome.fully_summed + contribution_rows(node);
        if (sweep->outcomes)
            include(&l, 0,
                    (outcome.offset + permutation_bytes(outcome.fully_summed)) /
                            (int64_t)sizeof(scalar) +
                        rows * outcome.eliminated);
        else
            include(&l, node->l_offset, rows * node->columns);
        include(&vectors, sweep->table[s].vector,
                rows + (sweep->outcomes ? outcome.fully_summed : 0));
        if (is_root_of(range, node))
            include(&outgoing, sweep->table[s].outgoing, rows - outcome.eliminated);
    }
    const struct array in_l = FIND(device, sweep->factor, l.first, l.end);
    const struct array table =
        find_array(device, sweep->table, sizeof(int32_t), range.first * words, range.end * words);
    const struct array in_vectors = FIND(device, sweep->vectors, 0, vectors.end * width);
    const struct array in_x =
        FIND(device, sweep->x, 0, range_size(subtree_columns(&sweep->levels)) * width);
    const struct array in_outgoing = FIND(device, sweep->outgoing, 0, outgoing.end * width);
    traversal->launch = (struct launch){
        KERNEL_SWEEP, .shape = &traversal->shape,
        .arrays = {
            [3] = in_l.memory, table.memory, in_vectors.memory, in_x.memory, in_outgoing.memory}};
    traversal->shape = (struct sweep_shape){
        .tree = find_tree(device, &sweep->levels, sweep->maps, &traversal->launch),
        .l = in_l.offset,
        .table = table.offset,
        .vectors = in_vectors.offset,
        .x = in_x.offset,
        .outgoing = in_outgoing.offset,
        .width = sweep->width,
        .forward = sweep->forward,
        .pivoted = sweep->outcomes != NULL};
}

/* Runs the stages from `first` to `last`, or from `last` to `first` going backward. */
static void run_stages(struct traversal *traversal, struct range places, int32_t first,
                       int32_t last, int64_t groups)
{
    traversal->shape.first = places.first;
    traversal->shape.stage = traversal->sweep->forward ? first : last;
    traversal->shape.stages = last - first + 1;
    launch_fronts(traversal->device, traversal->launch, places, groups);
}

static void run_batch(struct traversal *traversal, struct range batch)
{
    const struct batched_sweep *sweep = traversal->sweep;
    struct bounds most = {0};
    for (int32_t place = batch.first; place < batch.end; place++) {
        const struct outcome outcome = outcome_of(sweep, sweep->levels.batches[place].node);
        const int32_t cb = contribution_rows(front_at(&sweep->levels, place));
        most = bounds_with(most, outcome.fully_summed + cb, outcome.eliminated);
    }
    if (most.rows <= 2 * SMALL_ROWS) {
        traversal->shape.panel = 0;
        run_stages(traversal, batch, SWEEP_CHILDREN, SWEEP_UPDATE, 1);
        return;
    }
    const int32_t panels = max32(1, pieces(most.columns, SWEEP_PANEL));
    for (int32_t done = 0; done < panels; done++) {
        const int32_t panel = traversal->shape.panel = sweep->forward ? done : panels - 1 - done;
        const int32_t first = panel * SWEEP_PANEL;
        if (!sweep->forward)
            run_stages(traversal, batch, SWEEP_UPDATE, SWEEP_UPDATE,
                       pieces(min32(first + SWEEP_PANEL, most.columns), BLOCK));
        run_stages(traversal, batch, panel == 0 ? SWEEP_CHILDREN : SWEEP_TRIANGLE, SWEEP_TRIANGLE,
                   1);
        if (sweep->forward)
            run_stages(traversal, batch, SWEEP_UPDATE, SWEEP_UPDATE,
                       pieces(most.rows - first, BLOCK));
    }
}

void device_sweep_subtree(struct device *device, const struct batched_sweep *sweep)
{
    const struct levels *levels = &sweep->levels;
    const struct range all = levels->range;
    if (range_size(all) <= 0)
        return;
    struct traversal traversal = {.device = device, .sweep = sweep};
    prepare(&traversal);
    const int32_t opening = sweep->forward ? SWEEP_OWN : SWEEP_SOLVED;
    const int32_t closing = sweep->forward ? SWEEP_SOLVED : SWEEP_OWN;
    run_stages(&traversal, all, opening, opening, 1);
    for (struct range batch = batch_around(levels, sweep->forward ? all.first : all.end - 1);
         range_size(batch) > 0;
         batch = batch_around(levels, sweep->forward ? batch.end : batch.first - 1))
        run_batch(&traversal, batch);
    run_stages(&traversal, all, closing, closing, 1);
}
