/* A subtree, a level at a time. The small fronts of a level take one launch, with a group each.
 * The large ones take one for each stage, with many groups each. */
#include "base/memory.h"
#include "kernels/device/task.h"

#include <stddef.h>

#define SAME_PLACE(member) (offsetof(struct node, member) == offsetof(struct tree_node, member))
_Static_assert(sizeof(struct node) == sizeof(struct tree_node) && SAME_PLACE(first) &&
                   SAME_PLACE(columns) && SAME_PLACE(rows) && SAME_PLACE(parent) &&
                   SAME_PLACE(first_child) && SAME_PLACE(next_sibling) && SAME_PLACE(map) &&
                   SAME_PLACE(l_offset) && SAME_PLACE(contribution_offset),
               "the kernels read the nodes");
_Static_assert(sizeof(struct batch_entry) == sizeof(struct tree_batch), "and the batches");

enum { SMALL_ROWS = 128, MOST_GROUPS_A_FRONT = 256 };
_Static_assert((int)SMALL_ROWS <= (int)PANEL, "a small front is one panel");

/* Batches run by descending key. */
static int64_t batch_key(const struct node *node)
{
    return 2 * (int64_t)node->depth + (node->rows > SMALL_ROWS);
}

static bool sort_by_batch(const struct node *nodes, struct range subtree,
                          struct batch_entry *batches)
{
    int64_t lowest = INT64_MAX;
    int64_t highest = 0;
    for (int32_t s = subtree.first; s < subtree.end; s++) {
        lowest = min64(lowest, batch_key(&nodes[s]));
        highest = max64(highest, batch_key(&nodes[s]));
    }
    int32_t *before = allocate_zeroed(highest - lowest + 2, sizeof *before);
    if (!before)
        return false;
    for (int32_t s = subtree.first; s < subtree.end; s++)
        before[highest - batch_key(&nodes[s]) + 1]++;
    for (int64_t b = 0; b < highest - lowest; b++)
        before[b + 1] += before[b];
    for (int32_t s = subtree.first; s < subtree.end; s++)
        batches[subtree.first + before[highest - batch_key(&nodes[s])]++].node = s;
    free(before);
    return true;
}

/* A level's contributions are dead once the next is done, so even and odd levels each have one
 * part of the stack. */
int64_t device_plan_subtree(const struct node *nodes, struct range subtree,
                            struct batch_entry *batches)
{
    if (range_size(subtree) <= 0)
        return 0;
    if (!sort_by_batch(nodes, subtree, batches))
        return -1;
    int64_t size[2] = {0, 0};
    int64_t used = 0;
    for (int32_t place = subtree.first, depth = -1; place < subtree.end; place++) {
        const int32_t s = batches[place].node;
        if (nodes[s].depth != depth)
            used = 0;
        depth = nodes[s].depth;
        batches[s].contribution_offset = used;
        if (!is_root_of(subtree, &nodes[s]))
            used += triangle_size(contribution_rows(&nodes[s]));
        size[depth & 1] = max64(size[depth & 1], used);
    }
    for (int32_t s = subtree.first; s < subtree.end; s++)
        batches[s].contribution_offset += (nodes[s].depth & 1) * size[0];
    return size[0] + size[1];
}

/* The elements of an array that a subtree uses. */
struct extent {
    int64_t first, end;
};

static void include(struct extent *extent, int64_t first, int64_t count)
{
    if (count == 0)
        return;
    extent->first = extent->end > extent->first ? min64(extent->first, first) : first;
    extent->end = max64(extent->end, first + count);
}

/* Structs are aligned only to a word, and so are located in words. */
static struct array find_records(struct device *device, const void *records, size_t size,
                                 struct range range)
{
    const int64_t words = (int64_t)(size / sizeof(int64_t));
    return find_array(device, records, sizeof(int64_t), range.first * words, range.end * words);
}

/* A launch that lacks only its fronts and its stages. */
struct traversal {
    struct fronts_shape shape;
    struct launch launch;
};

static void prepare(struct device *device, const struct batched_subtree *subtree,
                    struct pivot_test test, struct traversal *traversal)
{
    const struct range range = subtree->range;
    struct extent maps = {0}, l = {0}, stack = {0}, output = {0};
    for (int32_t s = range.first; s < range.end; s++) {
        const struct node *node = &subtree->nodes[s];
        const int64_t size = triangle_size(contribution_rows(node));
        include(&l, node->l_offset, (int64_t)node->rows * node->columns);
        if (is_root_of(range, node)) {
            include(&output, node->contribution_offset, size);
        } else {
            include(&stack, subtree->batches[s].contribution_offset, size);
            include(&maps, node->map + node->columns, contribution_rows(node));
        }
    }
    const struct range columns = {subtree->nodes[range.first].first,
                                  node_columns(&subtree->nodes[range.end - 1]).end};
    const struct entry_arrays a = find_entries(device, test.a, columns);
    const struct array arrays[] = {
        find_records(device, subtree->nodes, sizeof *subtree->nodes, range),
        find_records(device, subtree->batches, sizeof *subtree->batches, range),
        FIND(device, subtree->maps, maps.first, maps.end),
        FIND(device, subtree->l, l.first, l.end),
        FIND(device, subtree->stack, stack.first, stack.end),
        FIND(device, subtree->output, output.first, output.end),
        a.start,
        a.row,
        a.value,
        {flags_for_check(device), 0}};
    traversal->shape = (struct fronts_shape){
        arrays[0].offset, arrays[1].offset, arrays[2].offset,   arrays[3].offset,
        arrays[4].offset, arrays[5].offset, a.start.offset,     a.row.offset,
        a.value.offset,   test.limits,      device->negligible, .end_node = range.end};
    traversal->launch = (struct launch){.kernel = KERNEL_FRONTS, .shape = &traversal->shape};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        traversal->launch.arrays[i] = arrays[i].memory;
}

static void run_stages(struct device *device, struct traversal *traversal, int32_t first,
                       int32_t last, int64_t groups)
{
    traversal->shape.first_stage = first;
    traversal->shape.last_stage = last;
    traversal->launch.groups[1] = (int32_t)min64(groups, MOST_GROUPS_A_FRONT);
    launch(device, traversal->launch);
}

/* The largest of each size among the fronts of a batch. */
struct bounds {
    int32_t rows, columns, cb;
};

static void run_large(struct device *device, struct traversal *traversal, struct bounds most)
{
    const int64_t down = pieces(most.rows, BLOCK);
    const int64_t cb = pieces(most.cb, BLOCK);
    const int32_t panels = pieces(most.columns, PANEL);
    run_stages(device, traversal, STAGE_LOAD, STAGE_LOAD, pieces(most.columns, PATCH_COLUMNS));
    for (int32_t panel = 0; panel < panels; panel++) {
        traversal->shape.panel = panel;
        run_stages(device, traversal, STAGE_TRIANGLE, STAGE_TRIANGLE, 1);
        run_stages(device, traversal, STAGE_BELOW, STAGE_BELOW, down);
        run_stages(device, traversal, STAGE_BESIDE, STAGE_BESIDE,
                   down * (panels - panel - 1) * (PANEL / BLOCK));
    }
    run_stages(device, traversal, STAGE_CONTRIBUTE, STAGE_CONTRIBUTE, cb * cb);
    run_stages(device, traversal, STAGE_FINISH, STAGE_FINISH,
               max32(1, pieces(most.cb, PATCH_COLUMNS)));
}

void device_subtree(struct device *device, const struct batched_subtree *subtree,
                    struct pivot_test test)
{
    if (range_size(subtree->range) <= 0)
        return;
    struct traversal traversal;
    prepare(device, subtree, test, &traversal);
    for (int32_t first = subtree->range.first, end = first; end < subtree->range.end; first = end) {
        const int64_t key = batch_key(&subtree->nodes[subtree->batches[first].node]);
        struct bounds most = {0};
        for (; end < subtree->range.end; end++) {
            const struct node *node = &subtree->nodes[subtree->batches[end].node];
            if (batch_key(node) != key)
                break;
            most = (struct bounds){max32(most.rows, node->rows), max32(most.columns, node->columns),
                                   max32(most.cb, contribution_rows(node))};
        }
        traversal.shape.first = first;
        traversal.shape.panel = 0;
        traversal.launch.groups[0] = end - first;
        if (most.rows > SMALL_ROWS)
            run_large(device, &traversal, most);
        else
            run_stages(device, &traversal, STAGE_LOAD, STAGE_FINISH, 1);
    }
}
