/* The task `subtree` factors all the nodes of a subtree by the multifrontal method. In postorder,
 * each front is assembled from A and from its children's contribution blocks, and then
 *
 *     F11 = L11 L11^T,   L21 = F21 L11^-T,   C = F22 - L21 L21^T,
 *
 * where C is its own contribution block. The analysis has fixed where each L and C lies (see
 * base/node.h). A device takes all the fronts of a level at once.
 *
 * Buffers:
 *   R        the entries of A (three buffers; see inputs.h)
 *   R        the tree's nodes and maps (two buffers)
 *   scratch  the stack, which holds the packed C of nodes that are not roots
 *   W        the subtree's part of L: for each node, its rows by its columns
 *   W        the output buffer, with the packed C of each root; absent if there is no parent
 *   R        the batches, an entry for each node; absent if the job has no devices */
#include "codelets/cholesky/tasks.h"

enum { NODES = ENTRY_BUFFERS, MAPS, STACK, L, OUTPUT };

struct arguments {
    struct range nodes;
    struct pivot_limits limits;
    bool has_output;
};

/* Adds into `to`, a part of the node's front, the entries of its children's contribution blocks
 * that land there. */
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

/* Assembles and factors one front, and leaves its contribution block in `area`. The update
 * overwrites that block, and the children's entries are added afterwards, so it needs no
 * zeroing. */
static void factorize_front(const struct call *call, const struct node *node, scalar *area)
{
    const struct arguments *arguments = call->arguments;
    const struct tile l = l_of(node, call->buffer[L].a);
    load_entries(entries_in(call), node_columns(node), 0, &l, 1);
    assemble_children(call, node, &l);
    if (factorize_checked(call, &l, node->first, arguments->limits) &&
        contribution_rows(node) > 0) {
        const struct tile contribution = contribution_of(node, area);
        const struct span cb = {&l, tile_rows(&contribution)};
        const struct update update = {cb, cb, .c = &contribution, .overwrite = true};
        call->kernels->update(&update, call->scratch);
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

static void subtree_device(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct tile *buffer = call->buffer;
    const struct batched_subtree subtree = {
        .levels = {arguments->nodes, buffer[NODES].items, buffer[call->buffers - 1].items},
        .maps = buffer[MAPS].items,
        .l = buffer[L].a,
        .stack = buffer[STACK].a,
        .output = arguments->has_output ? buffer[OUTPUT].a : NULL};
    device_subtree(call->device, &subtree,
                   (struct pivot_test){entries_in(call), arguments->limits});
}

static const struct codelet codelet = {.type = TASK_SUBTREE,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = subtree_cpu,
                                       .device = subtree_device,
                                       .tests_pivots = true};

void submit_subtree(struct task_attributes attributes, struct inputs *inputs,
                    const struct subtree *subtree)
{
    task_declare(attributes, &codelet, subtree->work);
    access_entries(attributes.job, inputs);
    task_access(attributes.job, &inputs->nodes, READ);
    task_access(attributes.job, &inputs->maps, READ);
    task_access(attributes.job, subtree->stack, SCRATCH);
    task_access(attributes.job, subtree->l, WRITE);
    if (subtree->output)
        task_access(attributes.job, subtree->output, WRITE);
    if (job_has_devices(attributes.job))
        task_access(attributes.job, &inputs->batches, READ);
    task_submit(attributes.job,
                &(struct arguments){subtree->nodes, subtree->limits, subtree->output != NULL});
}
