/* sweep_subtree. Buffers: the nodes, the maps and the subtree's part of L (R), the stacks
 * (scratch), its rows of x (RW), and its outgoing rows (W forward, R backward) if it has any.
 *
 * A front's vector lies on one stack and those of its children on top of the other. */
#include "codelets/sweep.h"

#include "base/numbers.h"

#include <string.h>

enum { NODES, MAPS, L, STACKS, X, OUTGOING };

struct arguments {
    struct sweep sweep;
    struct range nodes;
    int64_t stack_rows;
};

struct walk {
    const struct call *call;
    struct sweep sweep;
    struct range range;
    const struct node *nodes;
    double *top[2];
    double *x;        /* the current node's rows */
    double *outgoing; /* the current root's */
};

static int64_t children_rows(const struct node *nodes, const struct node *node)
{
    int64_t rows = 0;
    for (int32_t c = node->first_child; c >= 0; c = nodes[c].next_sibling)
        rows += nodes[c].rows;
    return rows;
}

int64_t sweep_stack_rows(const struct node *nodes, struct range subtree)
{
    int64_t used[2] = {0, 0};
    int64_t most = 0;
    for (const struct node *node = nodes + subtree.first; node < nodes + subtree.end; node++) {
        const int side = node->depth % 2;
        most = max64(most, used[side] + node->rows);
        used[side] += is_root_of(subtree, node) ? 0 : node->rows;
        used[1 - side] -= children_rows(nodes, node);
    }
    return most;
}

/* Exchanges rows between a front's vector and those of its children, which start at `child`. */
static inline void exchange(const struct walk *walk, struct sweep sweep, const struct node *node,
                            double *front, double *child)
{
    const int32_t *maps = walk->call->buffer[MAPS].items;
    const int64_t width = sweep.width;
    for (int32_t c = node->first_child; c >= 0; c = walk->nodes[c].next_sibling) {
        const struct node *below = &walk->nodes[c];
        for (int32_t i = below->columns; i < below->rows; i++)
            exchange_row(sweep, child + i * width, front + maps[below->map + i] * width);
        child += below->rows * width;
    }
}

static struct tile front_tile(const struct walk *walk, const struct node *node)
{
    return (struct tile){.a = walk->call->buffer[L].a + node->l_offset,
                         .rows = node->rows,
                         .columns = node->columns,
                         .ld = node->rows};
}

static void forward_front(struct walk *walk, const struct node *node)
{
    const int64_t width = walk->sweep.width;
    const int64_t own = node->columns * width;
    const int64_t outer = outer_rows(node) * width;
    const int side = node->depth % 2;
    const struct tile l = front_tile(walk, node);
    double *front = walk->top[side];

    memcpy(front, walk->x, own * sizeof *front);
    memset(front + own, 0, outer * sizeof *front);
    walk->top[1 - side] -= children_rows(walk->nodes, node) * width;
    if (width == 1)
        exchange(walk, (struct sweep){FORWARD, 1}, node, front, walk->top[1 - side]);
    else
        exchange(walk, walk->sweep, node, front, walk->top[1 - side]);
    walk->call->kernels->forward(&l, front, walk->sweep.width);
    memcpy(walk->x, front, own * sizeof *front);
    walk->x += own;

    if (!is_root_of(walk->range, node)) {
        walk->top[side] += own + outer;
    } else if (outer > 0) {
        memcpy(walk->outgoing, front + own, outer * sizeof *front);
        walk->outgoing += outer;
    }
}

static void backward_front(struct walk *walk, const struct node *node)
{
    const int64_t width = walk->sweep.width;
    const int64_t own = node->columns * width;
    const int64_t outer = outer_rows(node) * width;
    const int side = node->depth % 2;
    const struct tile l = front_tile(walk, node);

    if (!is_root_of(walk->range, node)) {
        walk->top[side] -= own + outer;
    } else if (outer > 0) {
        walk->outgoing -= outer;
        memcpy(walk->top[side] + own, walk->outgoing, outer * sizeof(double));
    }

    double *front = walk->top[side];
    walk->x -= own;
    memcpy(front, walk->x, own * sizeof *front);
    walk->call->kernels->backward(&l, front, walk->sweep.width);
    memcpy(walk->x, front, own * sizeof *front);
    if (width == 1)
        exchange(walk, (struct sweep){BACKWARD, 1}, node, front, walk->top[1 - side]);
    else
        exchange(walk, walk->sweep, node, front, walk->top[1 - side]);
    walk->top[1 - side] += children_rows(walk->nodes, node) * width;
}

static void sweep_subtree_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct tile *x = &call->buffer[X];
    const struct tile *outgoing = call->buffers > OUTGOING ? &call->buffer[OUTGOING] : x;
    double *stacks = call->buffer[STACKS].a;
    struct walk walk = {.call = call,
                        .sweep = arguments->sweep,
                        .range = arguments->nodes,
                        .nodes = call->buffer[NODES].items,
                        .top = {stacks, stacks + arguments->stack_rows * arguments->sweep.width},
                        .x = x->a,
                        .outgoing = outgoing->a};
    if (walk.sweep.direction == FORWARD) {
        for (int32_t s = walk.range.first; s < walk.range.end; s++)
            forward_front(&walk, &walk.nodes[s]);
    } else {
        walk.x = tile_column(x, x->columns);
        walk.outgoing = tile_column(outgoing, outgoing->columns);
        for (int32_t s = walk.range.end - 1; s >= walk.range.first; s--)
            backward_front(&walk, &walk.nodes[s]);
    }
}

static const struct codelet codelet = {TASK_SWEEP_SUBTREE, "sweep_subtree",
                                       sizeof(struct arguments), sweep_subtree_cpu};

void submit_sweep_subtree(struct place place, struct sweep sweep, struct inputs *inputs,
                          struct range nodes, struct data *l, struct subtree_vectors vectors)
{
    task_declare(place, &codelet, 2.0 * (double)l->bytes / sizeof(double) * sweep.width);
    task_access(place.job, &inputs->nodes, READ);
    task_access(place.job, &inputs->maps, READ);
    task_access(place.job, l, READ);
    task_access(place.job, vectors.stack, SCRATCH);
    task_access(place.job, vectors.x, READ_WRITE);
    if (vectors.outgoing)
        task_access(place.job, vectors.outgoing, sweep.direction == FORWARD ? WRITE : READ);
    task_submit(place.job, &(struct arguments){sweep, nodes, vectors.stack_rows});
}
