/* subtree. Buffers: the entries of A, the nodes and the maps (R), the stack (scratch), the
 * subtree's part of L (W), its output (W) if it has one, and with devices the batches (R). */
#include "codelets/cholesky/tasks.h"

enum { NODES = ENTRY_BUFFERS, MAPS, STACK, L, OUTPUT };

struct arguments {
    struct range nodes;
    struct pivot_limits limits;
    bool has_output;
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
    const struct batched_subtree subtree = {.range = arguments->nodes,
                                            .nodes = buffer[NODES].items,
                                            .batches = buffer[call->buffers - 1].items,
                                            .maps = buffer[MAPS].items,
                                            .l = buffer[L].a,
                                            .stack = buffer[STACK].a,
                                            .output =
                                                arguments->has_output ? buffer[OUTPUT].a : NULL};
    device_subtree(call->device, &subtree,
                   (struct pivot_test){entries_in(call), arguments->limits.tolerance});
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
        task_access(attributes.job, subtree->batches, READ);
    task_submit(attributes.job,
                &(struct arguments){subtree->nodes, subtree->limits, subtree->output != NULL});
}
