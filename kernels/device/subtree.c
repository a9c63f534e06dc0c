/* Cholesky on a subtree, a level at a time. The small fronts of a level take one launch, with a
 * group each. The large ones take one for each stage, with many groups each, except that wide ones
 * go to the libraries one by one. */
#include "kernels/device/forest.h"

_Static_assert((int)SMALL_ROWS <= (int)PANEL, "a small front is one panel");

/* A subtree on its device. The launch lacks only its fronts and its stages. */
struct traversal {
    struct device *device;
    const struct batched_subtree *subtree;
    struct pivot_test test;
    struct fronts_shape shape;
    struct launch launch;
};

static void prepare(struct traversal *traversal)
{
    struct device *device = traversal->device;
    const struct batched_subtree *subtree = traversal->subtree;
    const struct levels *levels = &subtree->levels;
    struct extent l = {0}, stack = {0}, output = {0};
    for (int32_t s = levels->range.first; s < levels->range.end; s++) {
        const struct node *node = &levels->nodes[s];
        const int64_t size = triangle_size(contribution_rows(node));
        include(&l, node->l_offset, (int64_t)node->rows * node->columns);
        if (is_root_of(levels->range, node))
            include(&output, node->contribution_offset, size);
        else
            include(&stack, levels->batches[s].contribution_offset, size);
    }
    const struct entry_arrays a = find_entries(device, traversal->test.a, subtree_columns(levels));
    const struct array in_l = FIND(device, subtree->l, l.first, l.end);
    const struct array in_stack = FIND(device, subtree->stack, stack.first, stack.end);
    const struct array in_output = FIND(device, subtree->output, output.first, output.end);
    traversal->launch = (struct launch){KERNEL_FRONTS, .shape = &traversal->shape,
                                        .arrays = {[3] = in_l.memory,
                                                   in_stack.memory,
                                                   in_output.memory,
                                                   a.start.memory,
                                                   a.row.memory,
                                                   a.value.memory,
                                                   flags_for_check(device)}};
    traversal->shape =
        (struct fronts_shape){.tree = find_tree(device, levels, subtree->maps, &traversal->launch),
                              .l = in_l.offset,
                              .stack = in_stack.offset,
                              .output = in_output.offset,
                              .start = a.start.offset,
                              .row = a.row.offset,
                              .value = a.value.offset,
                              .limits = traversal->test.limits,
                              .negligible = device->negligible};
}

static void run_stages(struct traversal *traversal, struct range places, int32_t first,
                       int32_t last, int64_t groups)
{
    traversal->shape.first = places.first;
    traversal->shape.first_stage = first;
    traversal->shape.last_stage = last;
    launch_fronts(traversal->device, traversal->launch, places, groups);
}

static struct bounds bounds_of(const struct levels *levels, struct range places)
{
    struct bounds most = {0};
    for (int32_t place = places.first; place < places.end; place++)
        most = bounds_with(most, front_at(levels, place)->rows, front_at(levels, place)->columns);
    return most;
}

/* [F11; F21] = [L11; L21] L11^T for some large fronts together, a panel at a time. */
static void factorize_together(struct traversal *traversal, struct range places)
{
    const struct bounds most = bounds_of(&traversal->subtree->levels, places);
    const int64_t down = pieces(most.rows, BLOCK);
    const int32_t panels = pieces(most.columns, PANEL);
    for (int32_t panel = 0; panel < panels; panel++) {
        traversal->shape.panel = panel;
        run_stages(traversal, places, STAGE_TRIANGLE, STAGE_TRIANGLE, 1);
        run_stages(traversal, places, STAGE_BELOW, STAGE_BELOW, down);
        run_stages(traversal, places, STAGE_BESIDE, STAGE_BESIDE,
                   down * (panels - panel - 1) * (PANEL / BLOCK));
    }
    traversal->shape.panel = 0;
}

/* C = -L21 L21^T for one wide front. */
static void contribute_alone(const struct traversal *traversal, int32_t place)
{
    const struct batched_subtree *subtree = traversal->subtree;
    const int32_t s = subtree->levels.batches[place].node;
    const struct node *node = &subtree->levels.nodes[s];
    if (contribution_rows(node) == 0)
        return;
    const struct tile l = l_of(node, subtree->l);
    const struct span cb = {&l, {node->columns, node->rows}};
    const struct tile c =
        is_root_of(subtree->levels.range, node)
            ? contribution_of(node, subtree->output)
            : packed_tile(subtree->stack + subtree->levels.batches[s].contribution_offset, cb.rows);
    device_update(traversal->device, &(struct update){cb, cb, .c = &c, .overwrite = true});
}

/* Without a potrf in the library, wide fronts too are factored by our own kernels. */
static void run_large(struct traversal *traversal, struct range batch)
{
    struct device *device = traversal->device;
    const struct levels *levels = &traversal->subtree->levels;
    const struct range wide = wide_places(device, levels, batch), others = {wide.end, batch.end};
    const struct bounds most = bounds_of(levels, batch);
    run_stages(traversal, batch, STAGE_LOAD, STAGE_LOAD, pieces(most.columns, PATCH_COLUMNS));
    for (int32_t place = wide.first; device->driver->potrf && place < wide.end; place++) {
        const struct tile l = l_of(front_at(levels, place), traversal->subtree->l);
        device_factorize(device, &l, front_at(levels, place)->first, traversal->test);
    }
    factorize_together(traversal, device->driver->potrf ? others : batch);
    for (int32_t place = wide.first; place < wide.end; place++)
        contribute_alone(traversal, place);
    const int64_t blocks = pieces(bounds_of(levels, others).cb, BLOCK);
    run_stages(traversal, others, STAGE_CONTRIBUTE, STAGE_CONTRIBUTE, blocks * blocks);
    run_stages(traversal, batch, STAGE_FINISH, STAGE_FINISH,
               max32(1, pieces(most.cb, PATCH_COLUMNS)));
}

void device_subtree(struct device *device, const struct batched_subtree *subtree,
                    struct pivot_test test)
{
    const struct levels *levels = &subtree->levels;
    if (range_size(levels->range) <= 0)
        return;
    struct traversal traversal = {.device = device, .subtree = subtree, .test = test};
    prepare(&traversal);
    FOR_BATCHES (batch, levels, levels->range) {
        if (is_small(front_at(levels, batch.first)))
            run_stages(&traversal, batch, STAGE_LOAD, STAGE_FINISH, 1);
        else
            run_large(&traversal, batch);
    }
}
