#include "tests/kernels/device/forests.h"

/* `count` increasing numbers below `bound`. */
static void choose_rows(int32_t *rows, int32_t count, int32_t bound)
{
    for (int32_t i = 0; count > 0; i++) {
        if (random_below(&rig.seed, bound - i) < count) {
            *rows++ = i;
            count--;
        }
    }
}

static void link_nodes(struct sample *sample, const struct outline *outline, int64_t map_size)
{
    const struct range range = sample->subtree.levels.range;
    int32_t *maps = new_array(INDICES, map_size, sizeof *maps);
    for (int32_t s = range.end - 1; s >= range.first; s--) {
        struct node *node = &sample->nodes[s];
        if (outline[s - FIRST_NODE].parent < 0)
            continue;
        node->parent = FIRST_NODE + outline[s - FIRST_NODE].parent;
        struct node *parent = &sample->nodes[node->parent];
        node->depth = parent->depth + 1;
        node->next_sibling = parent->first_child;
        parent->first_child = s;
        choose_rows(maps + node->map + node->columns, contribution_rows(node), parent->rows);
    }
    sample->subtree.maps = maps;
}

/* Each column has a large diagonal entry, and about half of the others. */
static void make_entries(struct sample *sample, int32_t columns, int64_t most)
{
    int64_t *start = new_array(INDICES, columns + 1, sizeof *start);
    int32_t *row = new_array(INDICES, most, sizeof *row);
    sample->value = random_numbers(most);
    int64_t e = 0;
    for (int32_t s = FIRST_NODE; s < sample->subtree.levels.range.end; s++) {
        const struct node *node = &sample->nodes[s];
        for (int32_t j = 0; j < node->columns; j++) {
            sample->value[e] += 100;
            for (int32_t i = j; i < node->rows; i++)
                if (i == j || random_below(&rig.seed, 2))
                    row[e++] = i;
            start[node->first + j + 1] = e;
        }
    }
    sample->test = (struct pivot_test){{start, row, sample->value}, {1e-6, 0}};
}

struct sample make_sample(const struct outline *outline, int32_t count)
{
    const struct range range = {FIRST_NODE, FIRST_NODE + count};
    struct sample sample = {.subtree.levels.range = range,
                            .nodes = new_array(INDICES, range.end, sizeof(struct node))};
    int32_t column = 4;
    int64_t maps = 0, l = 0, output = 0;
    for (int32_t k = 0; k < count; k++) {
        const struct outline *o = &outline[k];
        sample.nodes[FIRST_NODE + k] =
            (struct node){column, o->columns, o->columns + o->cb, o->cb ? range.end : -1,
                          -1,     -1,         ROOT_DEPTH,         maps - o->columns,
                          l,      output};
        column += o->columns;
        maps += o->cb;
        l += (int64_t)o->columns * (o->columns + o->cb);
        output += o->parent < 0 ? triangle_size(o->cb) : 0;
    }
    link_nodes(&sample, outline, maps);
    make_entries(&sample, column, l);
    struct batch_entry *batches = new_array(INDICES, range.end, sizeof *batches);
    order_levels(sample.nodes, range, batches);
    const int64_t stack = plan_level_stack(sample.nodes, range, batches);
    sample.subtree.levels = (struct levels){range, sample.nodes, batches};
    sample.subtree.l = new_array(NUMBERS, l, sizeof(double));
    sample.subtree.stack = new_array(SCRATCH, stack, sizeof(double));
    sample.subtree.output = output > 0 ? new_array(NUMBERS, output, sizeof(double)) : NULL;
    return sample;
}
