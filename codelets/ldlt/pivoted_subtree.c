/* pivoted_subtree. Buffers: the entries of A, the nodes and the maps (R).
 *
 * The multifrontal sweep of `subtree`, with pivoting. Its results have sizes that it alone finds
 * out, so it takes them from the heap, and it stays on the CPU. */
#include "codelets/ldlt/tasks.h"

#include "base/numbers.h"

enum { NODES = ENTRY_BUFFERS, MAPS };

struct sweep {
    const struct call *call;
    const struct pivoted_subtree *subtree;
    const struct node *nodes;
    struct heap *heap;
    struct subtree_result *result;
    struct growing stack[2]; /* a node's contribution is on one, its children's on the other */
    struct growing work;
    struct update_offer offer;
};

/* A front in the making. */
struct front {
    const struct node *node;
    int32_t received;
    int64_t children_size; /* of their contributions */
    struct tile a;         /* its candidate columns */
};

static struct outcome *outcome_of(const struct sweep *sweep, const struct node *node)
{
    return (struct outcome *)sweep->result->l.a +
           (node - sweep->nodes - sweep->subtree->nodes.first);
}

static void assemble_children(const struct sweep *sweep, const struct front *front,
                              const struct tile *to)
{
    const int32_t *maps = sweep->call->buffer[MAPS].items;
    const struct growing *stack = &sweep->stack[1 - front->node->depth % 2];
    double *next = stack->a + stack->used - front->children_size;
    int32_t at = 0;
    for (int32_t c = front->node->first_child; c >= 0; c = sweep->nodes[c].next_sibling) {
        const struct node *child = &sweep->nodes[c];
        const int32_t delayed = delayed_by(*outcome_of(sweep, child));
        const struct tile from = packed_tile(next, (struct range){0, delayed + outer_rows(child)});
        const int32_t *map = maps + child->map + child->columns;
        if (front->received > 0) {
            map_outgoing(child, maps, delayed, at, front->received, (int32_t *)sweep->work.a);
            map = (int32_t *)sweep->work.a;
        }
        sweep->call->kernels->assemble(&from, map, to);
        next += triangle_size(from.rows);
        at += delayed;
    }
}

/* The leftover columns come first in it, and the update writes the rest. */
static bool contribute(struct sweep *sweep, const struct front *front, const struct pivots *pivots)
{
    const struct tile *a = &front->a;
    struct growing *area = is_root_of(sweep->subtree->nodes, front->node)
                               ? &sweep->result->output
                               : &sweep->stack[front->node->depth % 2];
    const int64_t size = triangle_size(a->rows - pivots->eliminated);
    double *room = heap_reserve(sweep->heap, area, size);
    if (!room)
        return false;
    area->used += size;
    const struct tile whole = packed_tile(room, (struct range){pivots->eliminated, a->rows});
    const struct tile outer = packed_from(&whole, a->columns);
    const struct tile l = tile_block(a, 0, 0, a->rows, pivots->eliminated);
    const struct span rows = {&l, tile_rows(&outer)};
    tile_copy(a, &whole);
    if (l.columns == 0)
        memset(outer.a, 0, triangle_size(outer.rows) * sizeof *outer.a);
    else
        sweep->call->kernels->update(
            &(struct update){rows, rows, pivots->d, &outer, .overwrite = true},
            sweep->call->scratch);
    assemble_children(sweep, front, &outer);
    return true;
}

static void count(struct tally *tally, const struct tile *a, const struct pivots *pivots)
{
    tally_pivots(tally, pivots->d, pivots->eliminated);
    tally->perturbed += pivots->perturbed;
    tally->delayed += a->columns - pivots->eliminated;
    tally->entries += trapezoid_size(a->rows, pivots->eliminated);
    tally->flops += trapezoid_flops(a->rows, pivots->eliminated);
    tally->largest = pivots->largest > tally->largest ? pivots->largest : tally->largest;
}

static struct front measure_front(const struct sweep *sweep, const struct node *node)
{
    struct front front = {.node = node};
    for (int32_t c = node->first_child; c >= 0; c = sweep->nodes[c].next_sibling) {
        const int32_t delayed = delayed_by(*outcome_of(sweep, &sweep->nodes[c]));
        front.received += delayed;
        front.children_size += triangle_size(delayed + outer_rows(&sweep->nodes[c]));
    }
    front.a.rows = front.a.ld = node->rows + front.received;
    front.a.columns = node->columns + front.received;
    return front;
}

/* False if memory ran out. */
static bool factorize_front(struct sweep *sweep, const struct node *node)
{
    struct pivoting_context *context = sweep->subtree->context;
    struct subtree_result *result = sweep->result;
    struct front front = measure_front(sweep, node);
    struct tile *a = &front.a;
    if (front.received > 0)
        charge_delays(sweep->call->job, context, node, front.received);
    const bool is_last = outer_rows(node) == 0;
    const enum selection selection = selection_for(context->method, !is_last);
    const int64_t head = doubles_for_indices(a->columns);
    double *room = heap_reserve(sweep->heap, &result->l, head + (int64_t)a->rows * a->columns);
    if (!room ||
        !heap_reserve(sweep->heap, &sweep->work, pivoting_work(selection, a->rows, a->columns)))
        return false;

    a->a = room + head;
    load_entries(entries_in(sweep->call), node_columns(node), front.received, a, 1);
    assemble_children(sweep, &front, a);
    struct pivots pivots = {.permutation = (int32_t *)room,
                            .d = result->l.a + subtree_d_offset(sweep->subtree->nodes) +
                                 2 * (int64_t)result->eliminated};
    const struct pivoting_workspace space = {
        sweep->work.a, sweep->call->scratch, {run_shared_update, &sweep->offer}};
    factorize_pivoting(sweep->call->kernels, selection,
                       rule_for(context, selection, is_last, false), a, &pivots, space);
    if (!is_last && !contribute(sweep, &front, &pivots))
        return false;

    sweep->stack[1 - node->depth % 2].used -= front.children_size;
    *outcome_of(sweep, node) = (struct outcome){a->columns, pivots.eliminated, result->l.used};
    result->l.used += head + (int64_t)a->rows * pivots.eliminated;
    result->eliminated += pivots.eliminated;
    count(&result->tally, a, &pivots);
    return true;
}

/* Reserves what the subtree needs without delays, and a little more for a few. */
static bool begin(struct sweep *sweep)
{
    const struct pivoted_subtree *subtree = sweep->subtree;
    const int64_t columns = node_columns(&sweep->nodes[subtree->nodes.end - 1]).end -
                            sweep->nodes[subtree->nodes.first].first;
    const int64_t head = subtree_d_offset(subtree->nodes) + 2 * columns;
    const int64_t body = subtree->l_size + subtree->l_size / 8 + columns;
    *sweep->result = (struct subtree_result){0};
    const bool room = heap_reserve(sweep->heap, &sweep->result->l, head + body) &&
                      heap_reserve(sweep->heap, &sweep->stack[0], subtree->stack_size) &&
                      heap_reserve(sweep->heap, &sweep->stack[1], subtree->stack_size);
    sweep->result->l.used = head;
    return room;
}

static void shrink(struct heap *heap, struct growing *block)
{
    heap_trim(heap, block->a, block->size, block->used);
    block->size = block->used;
}

static void pivoted_subtree_cpu(const struct call *call)
{
    const struct pivoted_subtree *subtree = call->arguments;
    struct sweep sweep = {.call = call,
                          .subtree = subtree,
                          .nodes = call->buffer[NODES].items,
                          .heap = &subtree->context->heap,
                          .result = subtree->result,
                          .offer = {call, &subtree->context->shared, subtree->nodes.end - 1}};
    bool room = begin(&sweep);
    for (int32_t s = subtree->nodes.first; room && s < subtree->nodes.end && !job_failed(call->job);
         s++)
        room = factorize_front(&sweep, &sweep.nodes[s]);
    if (!room) {
        job_fail(call->job, SPICA_ERROR_MEMORY);
        return;
    }
    struct growing *blocks[] = {&sweep.stack[0], &sweep.stack[1], &sweep.work, &sweep.result->l,
                                &sweep.result->output};
    for (int b = 0; b < COUNT_OF(blocks); b++)
        shrink(sweep.heap, blocks[b]);
}

static const struct codelet codelet = {.type = TASK_PIVOTED_SUBTREE,
                                       .argument_bytes = sizeof(struct pivoted_subtree),
                                       .cpu = pivoted_subtree_cpu};

void submit_pivoted_subtree(struct place place, struct inputs *inputs,
                            const struct pivoted_subtree *subtree)
{
    task_declare(place, &codelet, subtree->work);
    access_entries(place.job, inputs);
    task_access(place.job, &inputs->nodes, READ);
    task_access(place.job, &inputs->maps, READ);
    task_makes(place.job, subtree->output);
    task_submit(place.job, subtree);
}
