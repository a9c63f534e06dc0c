/* Subtrees by levels, against a sweep in postorder on the CPU's kernels. */
#include "tests/kernels/device/forests.h"

static void add_children(const struct sample *sample, int32_t s, const struct tile *contributions,
                         const struct tile *to)
{
    for (int32_t c = sample->nodes[s].first_child; c >= 0; c = sample->nodes[c].next_sibling)
        rig.cpu->assemble(&contributions[c], sample->subtree.maps + sample->nodes[c].map, to);
}

static void sweep_on_cpu(const struct sample *sample)
{
    const struct front_entries a = sample->test.a;
    const struct range range = sample->subtree.levels.range;
    struct tile contributions[FIRST_NODE + MOST_NODES];
    double *stack = test_malloc(sizeof *stack << 20);
    double *top = stack;
    for (int32_t s = range.first; s < range.end; s++) {
        const struct node *node = &sample->nodes[s];
        const struct tile l = l_of(node, sample->subtree.l);
        memset(l.a, 0, sizeof *l.a * l.rows * l.columns);
        for (int32_t j = 0; j < l.columns; j++)
            for (int64_t e = a.start[node->first + j]; e < a.start[node->first + j + 1]; e++)
                tile_column(&l, j)[a.row[e]] = a.value[e];
        add_children(sample, s, contributions, &l);
        assert_int_equal(rig.cpu->factorize(&l, rig_negligible(), rig.scratch), l.columns);
        if (contribution_rows(node) == 0)
            continue;
        const struct span cb = {&l, {l.columns, l.rows}};
        contributions[s] = is_root_of(range, node) ? contribution_of(node, sample->subtree.output)
                                                   : packed_tile(top, cb.rows);
        top += triangle_size(contribution_rows(node));
        rig.cpu->update(&(struct update){cb, cb, .c = &contributions[s], .overwrite = true},
                        rig.scratch);
        add_children(sample, s, contributions, &contributions[s]);
    }
    test_free(stack);
}

static const struct findings *sweep_on_device(const struct sample *sample)
{
    device_side();
    device_subtree(rig.device, &sample->subtree, sample->test);
    const struct findings *found = device_findings(rig.device);
    cpu_side();
    return found;
}

static void subtree_trial(const struct outline *outline, int32_t count)
{
    const struct sample sample = make_sample(outline, count);
    const struct findings *found = sweep_on_device(&sample);
    sweep_on_cpu(&sample);
    assert_sides_agree();
    assert_int_equal(found->failed, NO_COLUMN);
}

/* Two roots, and levels that mix small fronts with large ones of one, two and three panels. */
static const struct outline mixed[] = {
    {2, 1, 1},    {2, 70, 58},   {6, 200, 90}, {5, 3, 129}, {5, 5, 20},
    {6, 30, 101}, {-1, 390, 70}, {8, 2, 9},    {-1, 4, 6},
};

void subtrees_agree(void)
{
    subtree_trial(&(struct outline){-1, 1, 0}, 1);
    subtree_trial((struct outline[]){{1, 9, 130}, {-1, 140, 0}}, 2);
    subtree_trial(mixed, COUNT_OF(mixed));

    /* A chain, whose last node also has many leaves that all add to the same entries. */
    enum { COUNT = 150, CHAIN = 40 };
    struct outline comb[COUNT];
    for (int32_t k = 0; k < COUNT; k++)
        comb[k] = (struct outline){k + 1 < CHAIN ? k + 1 : COUNT - 1, 1 + k % 3, 3 + k % 2};
    comb[COUNT - 1] = (struct outline){-1, 3, 2};
    subtree_trial(comb, COUNT);
}

/* Each bad pivot has another after it in the postorder, on a level that runs earlier. */
void subtrees_name_the_first_bad_pivot(void)
{
    static const int32_t faults[][2] = {{1, 69}, {2, 150}};
    for (int f = 0; f < COUNT_OF(faults); f++) {
        const struct sample sample = make_sample(mixed, COUNT_OF(mixed));
        const int32_t column = sample.nodes[FIRST_NODE + faults[f][0]].first + faults[f][1];
        sample.value[sample.test.a.start[column]] = -1;
        sample.value[sample.test.a.start[sample.nodes[FIRST_NODE + 4].first]] = -1;
        const struct findings *found = sweep_on_device(&sample);
        end_trial();
        assert_int_equal(found->failed, column);
    }
}
