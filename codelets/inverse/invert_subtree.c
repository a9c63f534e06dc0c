/* The task `invert` for a subtree: Takahashi's recurrence for Z = A^-1 (kernels/cpu/invert.h) at
 * all of its nodes.
 *
 * This is the multifrontal traversal in reverse. A front takes its Z22 from its parent, computes
 * Z21 and Z11, and leaves each child's Z22 on the stack, at the place where the factorization kept
 * that child's contribution block.
 *
 * Buffers:
 *   R        the entries of A (three buffers; see inputs.h)
 *   R        the tree's nodes and maps (two buffers)
 *   R        the subtree's part of L: for each node, its rows by its columns
 *   scratch  `stack_size` entries of stack, then one square front of Z and its workspace `y`
 *   R        the strips of the parent's front, if the subtree has a parent */
#include "codelets/inverse/tasks.h"

#include "base/numbers.h"
#include "kernels/cpu/invert.h"

enum { NODES = ENTRY_BUFFERS, MAPS, L, STACK, PARENT };

/* A front's columns of L are taken in block columns of at most this width. */
enum { WIDEST_PANEL = 96 };

struct arguments {
    struct range nodes;
    int64_t stack_size;
    scalar *selected;
};

int64_t inverted_subtree_room(const struct node *nodes, struct range subtree)
{
    int64_t rows = 0;
    for (int32_t s = subtree.first; s < subtree.end; s++)
        rows = max64(rows, nodes[s].rows);
    return rows * (rows + WIDEST_PANEL);
}

/* Completes the square front `z`, whose Z22 is set. The workspace `y` follows it in memory. */
static void invert_front(const struct call *call, const struct node *node, const struct tile *z)
{
    const struct tile l = l_of(node, call->buffer[L].a);
    const int32_t n = node->rows,
                  width = pieces(node->columns, pieces(node->columns, WIDEST_PANEL));
    for (int32_t end = node->columns, k; end > 0; end = k) {
        k = max32(0, end - width);
        const struct tile panel = tile_block(&l, k, k, n - k, end - k);
        const struct tile y = {{tile_column(z, n)}, end - k, n - k, end - k, k, k};
        const struct tile own = tile_block(z, k, 0, end - k, n);
        const struct tile below = tile_block(z, end, 0, n - end, n);
        invert_panel(call->kernels, &panel, 1, &y, call->scratch);
        if (below.rows > 0)
            invert_below(call->kernels, &y, &below, &own, call->scratch);
        invert_diagonal(call->kernels, &y, &own, call->scratch);
    }
}

static void invert_subtree_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct node *nodes = call->buffer[NODES].items;
    const int32_t *maps = call->buffer[MAPS].items;
    scalar *stack = call->buffer[STACK].a;
    for (int32_t s = arguments->nodes.end - 1;
         s >= arguments->nodes.first && !job_failed(call->job); s--) {
        const struct node *node = &nodes[s];
        const int32_t n = node->rows, w = node->columns;
        const struct tile z = {{stack + arguments->stack_size}, n, n, n, 0, 0};
        if (is_root_of(arguments->nodes, node)) {
            const struct tile cb = tile_block(&z, w, w, n - w, n - w);
            for (int32_t p = PARENT; p < call->buffers; p++)
                gather_inverse(&call->buffer[p], maps + node->map, &cb);
        } else {
            const struct tile cb = contribution_of(node, stack);
            unpack_symmetric(&cb, &z);
        }
        invert_front(call, node, &z);
        const struct tile own = tile_block(&z, 0, 0, w, n);
        select_entries(call, node, &own, arguments->selected);
        for (int32_t c = node->first_child; c >= 0; c = nodes[c].next_sibling) {
            const struct tile cb = contribution_of(&nodes[c], stack);
            gather_inverse(&z, maps + nodes[c].map, &cb);
        }
    }
}

static const struct codelet codelet = {
    .type = TASK_INVERT, .argument_bytes = sizeof(struct arguments), .cpu = invert_subtree_cpu};

void submit_invert_subtree(struct task_attributes attributes, struct inputs *inputs,
                           const struct inverted_subtree *subtree, scalar *selected)
{
    const struct work work = subtree->work;
    task_declare(attributes, &codelet, (struct work){2 * work.flops, 2 * work.entries, work.steps});
    access_entries(attributes.job, inputs);
    task_access(attributes.job, &inputs->nodes, READ);
    task_access(attributes.job, &inputs->maps, READ);
    task_access(attributes.job, subtree->l, READ);
    task_access(attributes.job, subtree->stack, SCRATCH);
    access_tiles(attributes.job, subtree->parent, READ);
    task_submit(attributes.job, &(struct arguments){subtree->nodes, subtree->stack_size, selected});
}
