/* The task `pivoted_subtree` factors all the nodes of a subtree by the multifrontal method, with
 * pivoting. In postorder, each front F is assembled from A and from its children, and then
 *
 *     P F P^T = [L11 0; L21 I] [D 0; 0 C] [L11 0; L21 I]^T,
 *
 * where P permutes the fully summed columns. Those that yield no pivot are delayed: they are the
 * leading columns of the contribution block C, and are fully summed again in the parent.
 *
 * The sizes of the results depend on the delays, so the results are not buffers. The task takes
 * them from the heap (see struct subtree_result), and stays on the CPU. Devices have a form of it
 * of their own, in offloaded_subtree.c.
 *
 * Buffers:
 *   R   the entries of A (three buffers; see inputs.h)
 *   R   the tree's nodes and maps (two buffers) */
#include "codelets/ldlt/tasks.h"

#include "base/numbers.h"

enum { NODES = ENTRY_BUFFERS, MAPS };

struct traversal {
    const struct call *call;
    const struct pivoted_subtree *subtree;
    const struct node *nodes;
    struct heap *heap;
    struct subtree_result *result;
    struct growing stack[2]; /* of contribution blocks, by the parity of a node's depth */
    struct growing work;     /* for the pivoting kernels, and for a child's index map */
    struct update_offer offer;
};

static int64_t bytes_of(int64_t entries)
{
    return entries * (int64_t)sizeof(scalar);
}

/* A front that is being assembled and factored. */
struct front {
    const struct node *node;
    int32_t received;       /* the columns that its children have delayed */
    int64_t children_bytes; /* the size of its children's contribution blocks */
    struct tile a;          /* its fully summed columns, with all its rows */
};

static struct outcome *outcome_of(const struct traversal *traversal, const struct node *node)
{
    return (struct outcome *)traversal->result->l.start +
           (node - traversal->nodes - traversal->subtree->nodes.first);
}

/* Adds into `to`, a part of the front, the entries of the children's contribution blocks that land
 * there. Those blocks lie on top of their stack, in the order of the children. Delayed columns
 * shift the front's rows, so the maps of the analysis serve only if there are none. */
static void assemble_children(const struct traversal *traversal, const struct front *front,
                              const struct tile *to)
{
    const int32_t *maps = traversal->call->buffer[MAPS].items;
    const struct growing *stack = &traversal->stack[1 - front->node->depth % 2];
    scalar *next = (scalar *)((char *)stack->start + stack->used - front->children_bytes);
    int32_t at = 0;
    for (int32_t c = front->node->first_child; c >= 0; c = traversal->nodes[c].next_sibling) {
        const struct node *child = &traversal->nodes[c];
        const int32_t delayed = delayed_by(*outcome_of(traversal, child));
        const struct tile from =
            packed_tile(next, (struct range){0, delayed + contribution_rows(child)});
        const int32_t *map = maps + child->map + child->columns;
        if (front->received > 0) {
            map_outgoing(child, maps, delayed, at, front->received, traversal->work.start);
            map = traversal->work.start;
        }
        traversal->call->kernels->assemble(&from, map, to);
        next += triangle_size(from.rows);
        at += delayed;
    }
}

/* Forms the contribution block of a factored front, on its stack or, for a root, in the output. The
 * delayed columns are copied in first. The update overwrites the rest, and the children's entries
 * are then added to that. Returns false if memory is short. */
static bool contribute(struct traversal *traversal, const struct front *front,
                       const struct pivots *pivots)
{
    const struct tile *a = &front->a;
    struct growing *area = is_root_of(traversal->subtree->nodes, front->node)
                               ? &traversal->result->output
                               : &traversal->stack[front->node->depth % 2];
    const int64_t size = bytes_of(triangle_size(a->rows - pivots->eliminated));
    scalar *room = heap_reserve(traversal->heap, area, size);
    if (!room)
        return false;
    area->used += size;
    const struct tile whole = packed_tile(room, (struct range){pivots->eliminated, a->rows});
    const struct tile cb = packed_from(&whole, a->columns);
    const struct tile l = tile_block(a, 0, 0, a->rows, pivots->eliminated);
    const struct span rows = {&l, tile_rows(&cb)};
    tile_copy(a, &whole);
    if (l.columns == 0)
        memset(cb.a, 0, triangle_size(cb.rows) * sizeof *cb.a);
    else
        traversal->call->kernels->update(
            &(struct update){rows, rows, pivots->d, &cb, .overwrite = true},
            traversal->call->scratch);
    assemble_children(traversal, front, &cb);
    return true;
}

/* Adds a factored front to the tally. */
static void count(struct tally *tally, const struct tile *a, const struct pivots *pivots)
{
    tally_pivots(tally, pivots->d, pivots->eliminated);
    tally->perturbed += pivots->perturbed;
    tally->delayed += a->columns - pivots->eliminated;
    tally->entries += trapezoid_size(a->rows, pivots->eliminated);
    tally->flops += trapezoid_flops(a->rows, pivots->eliminated);
    tally->largest = pivots->largest > tally->largest ? pivots->largest : tally->largest;
}

/* Works out a front's sizes from its children's delays. It gives the front no memory. */
static void measure_front(const struct traversal *traversal, const struct node *node,
                          struct front *front)
{
    int32_t received = 0;
    int64_t children = 0;
    for (int32_t c = node->first_child; c >= 0; c = traversal->nodes[c].next_sibling) {
        const int32_t delayed = delayed_by(*outcome_of(traversal, &traversal->nodes[c]));
        received += delayed;
        children += triangle_size(delayed + contribution_rows(&traversal->nodes[c]));
    }
    front->node = node;
    front->received = received;
    front->children_bytes = bytes_of(children);
    front->a.rows = front->a.ld = node->rows + received;
    front->a.columns = node->columns + received;
    front->a.first_row = front->a.first_column = 0;
}

/* Assembles and factors one front at the end of the subtree's L, and keeps only its eliminated
 * columns there. Returns false if memory is short. */
static bool factorize_front(struct traversal *traversal, const struct node *node)
{
    struct pivoting_context *context = traversal->subtree->context;
    struct subtree_result *result = traversal->result;
    struct front front;
    measure_front(traversal, node, &front);
    struct tile *a = &front.a;
    if (front.received > 0) {
        charge_delays(traversal->call->job, context, node, front.received);
        if (job_failed(traversal->call->job)) /* these delays may be the excessive ones */
            return true;
    }
    const bool is_last = contribution_rows(node) == 0;
    const enum selection selection = selection_for(context->method, !is_last);
    const int64_t head = permutation_bytes(a->columns);
    char *room =
        heap_reserve(traversal->heap, &result->l, head + bytes_of((int64_t)a->rows * a->columns));
    if (!room || !heap_reserve(traversal->heap, &traversal->work,
                               bytes_of(pivoting_work(selection, a->rows, a->columns))))
        return false;

    a->items = room + head;
    load_entries(entries_in(traversal->call), node_columns(node), front.received, a, 1);
    assemble_children(traversal, &front, a);
    struct pivots pivots = {.permutation = (int32_t *)room,
                            .d = (scalar *)subtree_d(traversal->subtree->nodes, result->l.start) +
                                 2 * (int64_t)result->eliminated};
    const struct pivoting_workspace space = {
        traversal->work.start, traversal->call->scratch, {run_shared_update, &traversal->offer}};
    factorize_pivoting(traversal->call->kernels, selection,
                       rule_for(context, selection, is_last, false), a, &pivots, space);
    if (!is_last && !contribute(traversal, &front, &pivots))
        return false;

    traversal->stack[1 - node->depth % 2].used -= front.children_bytes;
    *outcome_of(traversal, node) = (struct outcome){a->columns, pivots.eliminated, result->l.used};
    result->l.used += head + bytes_of((int64_t)a->rows * pivots.eliminated);
    result->eliminated += pivots.eliminated;
    count(&result->tally, a, &pivots);
    return true;
}

/* Reserves the memory that the subtree needs without delays, with a margin for a few. Returns false
 * if memory is short. */
static bool begin(struct traversal *traversal)
{
    const struct pivoted_subtree *subtree = traversal->subtree;
    const int64_t columns = node_columns(&traversal->nodes[subtree->nodes.end - 1]).end -
                            traversal->nodes[subtree->nodes.first].first;
    const int64_t head = outcomes_bytes(subtree->nodes) + bytes_of(2 * columns);
    const int64_t body = bytes_of(subtree->l_size + subtree->l_size / 8 + columns);
    *traversal->result = (struct subtree_result){0};
    const bool room =
        heap_reserve(traversal->heap, &traversal->result->l, head + body) &&
        heap_reserve(traversal->heap, &traversal->stack[0], bytes_of(subtree->stack_size)) &&
        heap_reserve(traversal->heap, &traversal->stack[1], bytes_of(subtree->stack_size));
    traversal->result->l.used = head;
    return room;
}

/* Returns the unused part of a block to the heap, which is all of it if the block is empty. */
static void shrink(struct heap *heap, struct growing *block)
{
    heap_trim(heap, block->start, block->size, block->used);
    block->size = block->used;
}

static void pivoted_subtree_cpu(const struct call *call)
{
    const struct pivoted_subtree *subtree = call->arguments;
    struct traversal traversal = {
        .call = call,
        .subtree = subtree,
        .nodes = call->buffer[NODES].items,
        .heap = &subtree->context->heap,
        .result = subtree->result,
        .offer = {call, &subtree->context->shared, subtree->nodes.end - 1}};
    bool room = begin(&traversal);
    for (int32_t s = subtree->nodes.first; room && s < subtree->nodes.end && !job_failed(call->job);
         s++)
        room = factorize_front(&traversal, &traversal.nodes[s]);
    if (!room) {
        job_fail(call->job, SPICA_ERROR_MEMORY);
        return;
    }
    struct growing *blocks[] = {&traversal.stack[0], &traversal.stack[1], &traversal.work,
                                &traversal.result->l, &traversal.result->output};
    for (int b = 0; b < COUNT_OF(blocks); b++)
        shrink(traversal.heap, blocks[b]);
}

static const struct codelet codelet = {.type = TASK_PIVOTED_SUBTREE,
                                       .argument_bytes = sizeof(struct pivoted_subtree),
                                       .cpu = pivoted_subtree_cpu};

void submit_pivoted_subtree(struct task_attributes attributes, struct inputs *inputs,
                            const struct pivoted_subtree *subtree)
{
    task_declare(attributes, &codelet, subtree->work);
    access_entries(attributes.job, inputs);
    task_access(attributes.job, &inputs->nodes, READ);
    task_access(attributes.job, &inputs->maps, READ);
    task_makes(attributes.job, subtree->output);
    task_submit(attributes.job, subtree);
}
