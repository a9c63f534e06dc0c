/* Sorts the fronts of a subtree into levels and batches; see levels.h. */
#include "kernels/device/levels.h"

#include <stdlib.h>

static int by_level(const void *left, const void *right, void *nodes)
{
    const int32_t s = ((const struct batch_entry *)left)->node;
    const int32_t t = ((const struct batch_entry *)right)->node;
    const struct node *a = (const struct node *)nodes + s, *b = (const struct node *)nodes + t;
    if (a->depth != b->depth)
        return b->depth - a->depth;
    if (is_small(a) != is_small(b))
        return is_small(a) ? 1 : -1;
    const double more = trapezoid_flops(b->rows, b->columns) - trapezoid_flops(a->rows, a->columns);
    return more != 0 ? (more > 0) - (more < 0) : s - t;
}

void order_levels(const struct node *nodes, struct range subtree, struct batch_entry *batches)
{
    for (int32_t s = subtree.first; s < subtree.end; s++)
        batches[s].node = s;
    qsort_r(batches + subtree.first, range_size(subtree), sizeof *batches, by_level, (void *)nodes);
    for (int32_t place = subtree.first; place < subtree.end; place++)
        batches[batches[place].node].place = place;
}

/* A level's contributions are dead once the next is done, so even and odd levels each have one
 * part of the stack. */
int64_t plan_level_stack(const struct node *nodes, struct range subtree,
                         struct batch_entry *batches)
{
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

int64_t plan_vectors(const struct node *nodes, struct range subtree, const struct outcome *outcomes,
                     struct vector_entry *table)
{
    int64_t vector = 0;
    for (int32_t s = subtree.first, solved = 0, outgoing = 0; s < subtree.end; s++) {
        const struct outcome outcome = outcome_in(subtree, nodes, outcomes, s);
        const int32_t rows = outcome.fully_summed + contribution_rows(&nodes[s]);
        table[s] = (struct vector_entry){(int32_t)vector, solved, outgoing};
        vector += rows + (outcomes ? outcome.fully_summed : 0);
        solved += outcome.eliminated;
        outgoing += is_root_of(subtree, &nodes[s]) ? rows - outcome.eliminated : 0;
    }
    return vector;
}

static bool share_level(const struct node *a, const struct node *b)
{
    return a->depth == b->depth;
}

static bool share_batch(const struct node *a, const struct node *b)
{
    return share_level(a, b) && is_small(a) == is_small(b);
}

static struct range run_around(const struct levels *levels, int32_t place,
                               bool (*alike)(const struct node *, const struct node *))
{
    struct range run = {place, place};
    if (place < levels->range.first || place >= levels->range.end)
        return run;
    const struct node *node = front_at(levels, place);
    while (run.first > levels->range.first && alike(node, front_at(levels, run.first - 1)))
        run.first--;
    while (run.end < levels->range.end && alike(node, front_at(levels, run.end)))
        run.end++;
    return run;
}

struct range batch_around(const struct levels *levels, int32_t place)
{
    return run_around(levels, place, share_batch);
}

struct range level_around(const struct levels *levels, int32_t place)
{
    return run_around(levels, place, share_level);
}
