/* The task `sweep_subtree` does the forward or backward substitution for all the nodes of a
 * subtree, in the multifrontal way. For a front with columns [L11; L21] and vector [x1; x2]:
 *
 *     forward, in postorder:  x1 = L11^-1 x1, then x2 -= L21 x1, and x2 is added to the parent;
 *     backward, in reverse:   x2 is copied from the parent, then x1 = L11^-T (x1 - L21^T x2).
 *
 * A front's vector lies on one of two stacks, by the parity of its depth, and those of its children
 * lie on top of the other. A device takes all the fronts of a level at once instead.
 *
 * The forward sweep reads x in the order of the analysis and writes it in the order of elimination,
 * which differs after pivoting; the backward sweep does the reverse. A front never eliminates a
 * later front's column, so no row is overwritten before it is read.
 *
 * Buffers, with their modes forward / backward:
 *   R        the tree's nodes and maps (two buffers)
 *   R        the subtree's part of the factor
 *   scratch  two stacks, each of `stack_rows` rows of `width` entries; on a device, all vectors
 *   RW       x, `width` by the subtree's columns
 *   W / R    the outgoing rows of its roots, `width` by their number; absent if there are none
 *   R        the batches and the table of vectors (two buffers); absent if it stays on the CPU */
#include "codelets/solve/tasks.h"

#include "base/numbers.h"
#include "base/outcome.h"

enum { NODES, MAPS, L, STACKS, X, OUTGOING };

struct arguments {
    struct sweep sweep;
    struct range nodes;
    const struct outcome *outcomes; /* the host's, which are always valid; null for Cholesky */
    bool has_outgoing;
    int32_t eliminated;
    int64_t stack_rows;
};

/* The state of a sweep. Its pointers into x and the outgoing rows advance going forward, and
 * retreat from the ends going backward. */
struct walk {
    const struct call *call;
    struct sweep sweep;
    struct range range;
    const struct node *nodes;
    const struct outcome *outcomes;  /* null for Cholesky */
    scalar *top[2];                  /* the first free entry of each stack */
    scalar *own, *solved, *outgoing; /* in x before and after elimination; in the outgoing rows */
};

static inline struct outcome outcome_of(const struct walk *walk, int32_t s)
{
    return outcome_in(walk->range, walk->nodes, walk->outcomes, s);
}

/* The order of a front, with the delayed columns that it has received. */
static inline int32_t rows_of(const struct walk *walk, int32_t s)
{
    return outcome_of(walk, s).fully_summed + contribution_rows(&walk->nodes[s]);
}

static inline int64_t children_rows(const struct walk *walk, int32_t s)
{
    int64_t rows = 0;
    for (int32_t c = walk->nodes[s].first_child; c >= 0; c = walk->nodes[c].next_sibling)
        rows += rows_of(walk, c);
    return rows;
}

/* A front counts twice, because permute() uses the stack above its vector as workspace. */
int64_t sweep_stack_rows(const struct node *nodes, struct range subtree, const void *outcomes)
{
    const struct walk walk = {.range = subtree, .nodes = nodes, .outcomes = outcomes};
    int64_t used[2] = {0, 0};
    int64_t most = 0;
    for (int32_t s = subtree.first; s < subtree.end; s++) {
        const int side = nodes[s].depth % 2;
        most = max64(most, used[side] + 2 * (int64_t)rows_of(&walk, s));
        used[side] += is_root_of(subtree, &nodes[s]) ? 0 : rows_of(&walk, s);
        used[1 - side] -= children_rows(&walk, s);
    }
    return most;
}

/* Applies exchange_row() to each outgoing row of the children of node s and its row in the vector
 * `front`. The children's vectors lie one after another from `child` on. */
static inline void exchange(const struct walk *walk, struct sweep sweep, int32_t s, scalar *front,
                            scalar *child)
{
    const int32_t *maps = walk->call->buffer[MAPS].items;
    const int64_t width = sweep.width;
    scalar *delayed = front;
    front += (outcome_of(walk, s).fully_summed - walk->nodes[s].columns) * width;
    for (int32_t c = walk->nodes[s].first_child; c >= 0; c = walk->nodes[c].next_sibling) {
        const struct node *below = &walk->nodes[c];
        const struct outcome outcome = outcome_of(walk, c);
        child += outcome.eliminated * width;
        for (int32_t t = 0; t < delayed_by(outcome); t++, child += width, delayed += width)
            exchange_row(sweep, child, delayed);
        for (int32_t i = below->columns; i < below->rows; i++, child += width)
            exchange_row(sweep, child, front + maps[below->map + i] * width);
    }
}

/* Puts the first `count` rows of `front` into pivot order going forward, and back going backward.
 * `room` is workspace for as many rows. */
static inline void permute(struct sweep sweep, const int32_t *permutation, int32_t count,
                           scalar *front, scalar *room)
{
    const int64_t width = sweep.width;
    memcpy(room, front, count * width * sizeof *room);
    for (int32_t k = 0; k < count; k++) {
        if (sweep.direction == FORWARD)
            copy_row(sweep.width, front + k * width, room + permutation[k] * width);
        else
            copy_row(sweep.width, front + permutation[k] * width, room + k * width);
    }
}

/* A front's part of the factor, and the layout of its vector. */
struct front {
    scalar *l; /* `rows` by `eliminated`; a struct tile here would be copied through memory */
    const int32_t *permutation;
    int32_t rows, eliminated, fully_summed;

    /* In entries: its rows for received columns, own columns and pivots, and all its rows. */
    int64_t received, own, solved, all;
    int side; /* the stack that its vector lies on */
    bool is_root;
};

static inline struct front front_of(const struct walk *walk, int32_t s, int64_t width)
{
    const struct node *node = &walk->nodes[s];
    const struct outcome outcome = outcome_of(walk, s);
    const int32_t rows = rows_of(walk, s);
    scalar *factor = walk->call->buffer[L].a;
    return (struct front){.l = walk->outcomes ? pivoted_l_of(node, outcome, factor).a
                                              : l_of(node, factor).a,
                          .rows = rows,
                          .eliminated = outcome.eliminated,
                          .permutation = walk->outcomes ? permutation_of(outcome, factor) : NULL,
                          .fully_summed = outcome.fully_summed,
                          .received = (outcome.fully_summed - node->columns) * width,
                          .own = node->columns * width,
                          .solved = outcome.eliminated * width,
                          .all = rows * width,
                          .side = node->depth % 2,
                          .is_root = is_root_of(walk->range, node)};
}

static inline __attribute__((always_inline)) void forward_front(struct walk *walk, int32_t s,
                                                                int32_t width)
{
    const struct sweep sweep = {FORWARD, width};
    const struct front f = front_of(walk, s, width);
    scalar *x = walk->top[f.side];
    memset(x, 0, f.all * sizeof *x);
    memcpy(x + f.received, walk->own, f.own * sizeof *x);
    walk->own += f.own;
    walk->top[1 - f.side] -= children_rows(walk, s) * width;
    exchange(walk, sweep, s, x, walk->top[1 - f.side]);
    if (f.permutation)
        permute(sweep, f.permutation, f.fully_summed, x, x + f.all);
    walk->call->kernels->forward(&(struct tile){{f.l}, f.rows, f.eliminated, f.rows, 0, 0}, x,
                                 width);
    memcpy(walk->solved, x, f.solved * sizeof *x);
    walk->solved += f.solved;
    if (f.is_root) {
        memcpy(walk->outgoing, x + f.solved, (f.all - f.solved) * sizeof *x);
        walk->outgoing += f.all - f.solved;
    } else {
        walk->top[f.side] += f.all;
    }
}

static inline __attribute__((always_inline)) void backward_front(struct walk *walk, int32_t s,
                                                                 int32_t width)
{
    const struct sweep sweep = {BACKWARD, width};
    const struct front f = front_of(walk, s, width);
    if (f.is_root) {
        walk->outgoing -= f.all - f.solved;
        memcpy(walk->top[f.side] + f.solved, walk->outgoing, (f.all - f.solved) * sizeof(scalar));
    } else {
        walk->top[f.side] -= f.all;
    }
    scalar *x = walk->top[f.side];
    walk->solved -= f.solved;
    memcpy(x, walk->solved, f.solved * sizeof *x);
    walk->call->kernels->backward(&(struct tile){{f.l}, f.rows, f.eliminated, f.rows, 0, 0}, x,
                                  width);
    if (f.permutation)
        permute(sweep, f.permutation, f.fully_summed, x, x + f.all);
    exchange(walk, sweep, s, x, walk->top[1 - f.side]);
    walk->top[1 - f.side] += children_rows(walk, s) * width;
    walk->own -= f.own;
    memcpy(walk->own, x + f.received, f.own * sizeof *x);
}

/* Sweeps all the fronts. It is inlined separately for a single right-hand side, so that the
 * compiler removes the loops over the width. */
static inline __attribute__((always_inline)) void sweep_fronts(struct walk *walk, int32_t width)
{
    if (walk->sweep.direction == FORWARD)
        for (int32_t s = walk->range.first; s < walk->range.end; s++)
            forward_front(walk, s, width);
    else
        for (int32_t s = walk->range.end - 1; s >= walk->range.first; s--)
            backward_front(walk, s, width);
}

static void sweep_subtree_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct tile *x = &call->buffer[X];
    const struct tile *outgoing = arguments->has_outgoing ? &call->buffer[OUTGOING] : x;
    const bool forward = arguments->sweep.direction == FORWARD;
    scalar *stacks = call->buffer[STACKS].a;
    struct walk walk = {.call = call,
                        .sweep = arguments->sweep,
                        .range = arguments->nodes,
                        .nodes = call->buffer[NODES].items,
                        .outcomes = arguments->outcomes,
                        .top = {stacks, stacks + arguments->stack_rows * arguments->sweep.width},
                        .own = tile_column(x, forward ? 0 : x->columns),
                        .solved = tile_column(x, forward ? 0 : arguments->eliminated),
                        .outgoing = tile_column(outgoing, forward ? 0 : outgoing->columns)};
    if (walk.sweep.width == 1)
        sweep_fronts(&walk, 1);
    else
        sweep_fronts(&walk, walk.sweep.width);
}

static void sweep_subtree_device(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct tile *buffer = call->buffer, *last = buffer + call->buffers - 1;
    const struct batched_sweep sweep = {
        .levels = {arguments->nodes, buffer[NODES].items, last[-1].items},
        .maps = buffer[MAPS].items,
        .table = last->items,
        .outcomes = arguments->outcomes,
        .factor = buffer[L].a,
        .vectors = buffer[STACKS].a,
        .x = buffer[X].a,
        .outgoing = arguments->has_outgoing ? buffer[OUTGOING].a : NULL,
        .width = arguments->sweep.width,
        .forward = arguments->sweep.direction == FORWARD};
    device_sweep_subtree(call->device, &sweep);
}

static const struct codelet on_cpu = {TASK_SWEEP_SUBTREE, sizeof(struct arguments),
                                      .cpu = sweep_subtree_cpu};
static const struct codelet anywhere = {TASK_SWEEP_SUBTREE, sizeof(struct arguments),
                                        .cpu = sweep_subtree_cpu, .device = sweep_subtree_device};

void submit_sweep_subtree(struct task_attributes attributes, struct sweep sweep,
                          struct inputs *inputs, const struct swept_subtree *subtree)
{
    const double entries = (double)subtree->l->bytes / sizeof(scalar);
    task_declare(attributes, subtree->table ? &anywhere : &on_cpu,
                 (struct work){2 * entries * sweep.width, entries + 2 * entries_of(subtree->x),
                               range_size(subtree->nodes)});
    task_access(attributes.job, &inputs->nodes, READ);
    task_access(attributes.job, &inputs->maps, READ);
    task_access(attributes.job, subtree->l, READ);
    task_access(attributes.job, subtree->stack, SCRATCH);
    task_access(attributes.job, subtree->x, READ_WRITE);
    if (subtree->outgoing)
        task_access(attributes.job, subtree->outgoing, sweep.direction == FORWARD ? WRITE : READ);
    if (subtree->table) {
        task_access(attributes.job, &inputs->batches, READ);
        task_access(attributes.job, subtree->table, READ);
    }
    task_submit(
        attributes.job,
        &(struct arguments){sweep, subtree->nodes, subtree->pivoted ? subtree->l->tile.items : NULL,
                            subtree->outgoing != NULL, subtree->eliminated, subtree->stack_rows});
}
