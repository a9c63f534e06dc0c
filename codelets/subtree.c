/* subtree. Buffers: the entries of A, the nodes and the maps (R), scratch, the stack (scratch),
 * the subtree's part of L (W), and its output (W) if it has one. */
#include "codelets/cholesky.h"

enum { NODES = ENTRY_BUFFERS, MAPS, KERNEL, STACK, L, OUTPUT };

struct arguments {
    struct range nodes;
    double least;
};

static void assemble_children(const struct call *call, const struct node *node,
                              const struct tile *to)
{
    const struct node *nodes = call->buffer[NODES].items;
    const int32_t *maps = call->buffer[MAPS].items;
    for (int32_t c = node->first_child; c >= 0; c = nodes[c].next_sibling) {
        const struct tile contribution = contribution_of(&nodes[c], call->buffer[STACK].a);
        call->kernels->assemble(&contribution, maps + nodes[c].map, to);
    }
}

/* The contribution is written by the update and only then added to, so it is never cleared. */
static void factorize_front(const struct call *call, const struct node *node, double *area)
{
    const struct arguments *arguments = call->arguments;
    double *scratch = call->buffer[KERNEL].a;
    const struct tile l = l_of(node, call->buffer[L].a);
    load_entries(call->buffer, node_columns(node), 0, &l, 1);
    assemble_children(call, node, &l);
    if (factorize_checked(call, &l, node->first, arguments->least, scratch) &&
        outer_rows(node) > 0) {
        const struct tile contribution = contribution_of(node, area);
        const struct span outer = {&l, tile_rows(&contribution)};
        const struct update update = {outer, outer, .c = &contribution, .overwrite = true};
        call->kernels->update(&update, scratch);
        assemble_children(call, node, &contribution);
    }
}

static void subtree_cpu(const struct call *call)
{
    const struct range *range = &((const struct arguments *)call->arguments)->nodes;
    const struct node *nodes = call->buffer[NODES].items;
    for (int32_t s = range->first; s < range->end && !job_failed(call->job); s++) {
        const int area = nodes[s].parent >= range->end ? OUTPUT : STACK;
        factorize_front(call, &nodes[s], call->buffer[area].a);
    }
}

static const struct codelet codelet = {TASK_SUBTREE, "subtree", sizeof(struct arguments),
                                       subtree_cpu};

void submit_subtree(struct place place, struct inputs *inputs, const struct subtree *subtree)
{
    task_declare(place, &codelet, subtree->flops);
    access_entries(place.job, inputs);
    task_access(place.job, &inputs->nodes, READ);
    task_access(place.job, &inputs->maps, READ);
    task_access(place.job, &inputs->scratch, SCRATCH);
    task_access(place.job, subtree->stack, SCRATCH);
    task_access(place.job, subtree->l, WRITE);
    if (subtree->output)
        task_access(place.job, subtree->output, WRITE);
    task_submit(place.job, &(struct arguments){subtree->nodes, subtree->least});
}
