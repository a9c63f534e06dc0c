/* The task `pivoted_subtree` as a device runs it; see pivoted_subtree.c for what it computes, and
 * kernels/device/pivoted.h for how. A device cannot allocate as it goes, so the results are buffers
 * with room for some delays. If that is too little, the driver submits the task again.
 *
 * Buffers:
 *   R        the entries of A (three buffers; see inputs.h)
 *   R        the tree's nodes, maps and batches (three buffers)
 *   scratch  the tables, the stacks and the workspace
 *   W        the subtree's block of results
 *   W        the output buffer, with a packed triangle for each root; absent if there is no parent
 */
#include "codelets/ldlt/tasks.h"

enum { NODES = ENTRY_BUFFERS, MAPS, BATCHES, WORKSPACE, RESULTS, OUTPUT };

/* The context of the host's part. */
struct host_state {
    const struct call *call;
    struct pivoting_context *context;
    struct growing work; /* for the pivoting kernels */
    int64_t charged;     /* what this task has added to the context's `excess` */
};

static bool admit(void *context, const struct node *node, int32_t received)
{
    struct host_state *state = context;
    if (received > 0)
        state->charged += charge_delays(state->call->job, state->context, node, received);
    return !job_failed(state->call->job);
}

static bool finish(void *context, const struct node *node, const struct tile *a,
                   struct pivots *pivots)
{
    struct host_state *state = context;
    const bool is_last = contribution_rows(node) == 0;
    const enum selection selection = selection_for(state->context->method, !is_last);
    const int64_t bytes = pivoting_work(selection, a->rows, a->columns) * (int64_t)sizeof(scalar);
    scalar *work = heap_reserve(&state->context->heap, &state->work, bytes);
    if (!work || !state->call->scratch) {
        job_fail(state->call->job, SPICA_ERROR_MEMORY);
        return false;
    }
    const struct tile rest = {{a->a}, a->rows, a->columns, a->ld, 0, 0};
    factorize_pivoting(state->call->kernels, selection,
                       rule_for(state->context, selection, is_last, false), &rest, pivots,
                       (struct pivoting_workspace){.work = work, .scratch = state->call->scratch});
    return true;
}

/* Counts the results from the outcomes and D in the host's block. */
static void count(const struct offloaded_subtree *subtree, const struct node *nodes,
                  struct pivoted_totals totals)
{
    struct subtree_result *result = subtree->result;
    const struct outcome *outcomes = subtree->block->tile.items;
    struct tally *tally = &result->tally;
    for (int32_t s = subtree->nodes.first; s < subtree->nodes.end; s++) {
        const struct outcome outcome = outcomes[s - subtree->nodes.first];
        const int32_t rows = outcome.fully_summed + contribution_rows(&nodes[s]);
        result->eliminated += outcome.eliminated;
        tally->delayed += delayed_by(outcome);
        tally->entries += trapezoid_size(rows, outcome.eliminated);
        tally->flops += trapezoid_flops(rows, outcome.eliminated);
    }
    tally_pivots(tally, subtree_d(subtree->nodes, subtree->block->tile.items), result->eliminated);
    tally->failed = totals.failed;
    tally->perturbed = totals.perturbed;
    tally->largest = totals.largest;
}

static void offloaded_subtree_device(const struct call *call)
{
    const struct offloaded_subtree *subtree = call->arguments;
    const struct tile *buffer = call->buffer;
    struct heap *heap = &subtree->context->heap;
    struct host_state state = {.call = call, .context = subtree->context};
    const struct batched_pivoting batched = {
        .levels = {subtree->nodes, buffer[NODES].items, buffer[BATCHES].items},
        .maps = buffer[MAPS].items,
        .a = entries_in(call),
        .rule = subtree->context->rule,
        .block = buffer[RESULTS].a,
        .output = subtree->output ? buffer[OUTPUT].a : NULL,
        .scratch = buffer[WORKSPACE].a,
        .host_block = subtree->block->tile.a,
        .host_scratch = heap_take(heap, pivoted_host_bytes(subtree->nodes)),
        .host = {admit, finish, &state}};
    if (!batched.host_scratch) {
        job_fail(call->job, SPICA_ERROR_MEMORY);
        return;
    }
    const struct pivoted_totals totals =
        device_pivoted_subtree(call->device, &batched, subtree->room);
    *subtree->result = (struct subtree_result){.ending = totals.ending};
    if (totals.ending == PIVOTED_DONE)
        count(subtree, buffer[NODES].items, totals);
    else if (totals.ending == PIVOTED_OUT_OF_ROOM)
        subtree->context->excess -= state.charged;
    heap_trim(heap, state.work.start, state.work.size, 0);
    heap_trim(heap, batched.host_scratch, pivoted_host_bytes(subtree->nodes), 0);
}

static const struct codelet codelet = {.type = TASK_PIVOTED_SUBTREE,
                                       .argument_bytes = sizeof(struct offloaded_subtree),
                                       .device = offloaded_subtree_device};

bool may_offload_subtree(const struct job *job, const struct inputs *inputs, int64_t entries)
{
    const struct data *read[] = {&inputs->starts, &inputs->front_rows, &inputs->values,
                                 &inputs->nodes,  &inputs->maps,       &inputs->batches};
    size_t bytes = entries * sizeof(scalar);
    for (int i = 0; i < COUNT_OF(read); i++)
        bytes += data_bytes(read[i]);
    return job_may_offload(job, codelet.type, bytes);
}

void submit_offloaded_subtree(struct task_attributes attributes, struct inputs *inputs,
                              const struct offloaded_subtree *subtree)
{
    task_declare(attributes, &codelet, subtree->work);
    access_entries(attributes.job, inputs);
    task_access(attributes.job, &inputs->nodes, READ);
    task_access(attributes.job, &inputs->maps, READ);
    task_access(attributes.job, &inputs->batches, READ);
    task_access(attributes.job, subtree->scratch, SCRATCH);
    task_access(attributes.job, subtree->block, WRITE);
    if (subtree->output)
        task_access(attributes.job, subtree->output, WRITE);
    task_submit(attributes.job, subtree);
}
