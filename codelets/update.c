/* The task `update` computes A(i,j) -= L(i,k) D L(j,k)^T within a front. In Cholesky, D = I.
 *
 * Buffers:
 *   R             L(i,k), m by at least `depth`
 *   R             L(j,k), n by at least `depth`
 *   commuting RW  A(i,j), m by n
 *   R             in LDL^T only, the pivot block of block column k, which holds D */
#include "codelets/shared.h"

#include "base/outcome.h"
#include "codelets/extended.h"

enum { IK, JK, IJ, PIVOTS };

struct arguments {
    int32_t depth;
    struct sum *sum; /* the extended sums of A(i,j), or null */
};

/* Describes the task's update. The result points to `*a`, which is set to the first `depth` columns
 * of L(i,k). */
static struct update update_in(const struct call *call, struct tile *a)
{
    const struct arguments *arguments = call->arguments;
    const struct tile *tile = call->buffer;
    *a = tile_block(&tile[IK], 0, 0, tile[IK].rows, arguments->depth);
    return (struct update){.a = tile_span(a),
                           .b = tile_span(&tile[JK]),
                           .d = call->buffers > PIVOTS ? pivots_in(&tile[PIVOTS]).d : NULL,
                           .c = &tile[IJ]};
}

static void update_cpu(const struct call *call)
{
    struct tile a;
    const struct update update = update_in(call, &a);
    update_summed(call, ((const struct arguments *)call->arguments)->sum, &update, 1);
}

static void update_device(const struct call *call)
{
    struct tile a;
    const struct update update = update_in(call, &a);
    device_update(call->device, &update);
}

static const struct codelet codelet = {.type = TASK_UPDATE,
                                       .argument_bytes = sizeof(struct arguments),
                                       .cpu = update_cpu,
                                       .device = update_device};

void submit_update(struct task_attributes attributes, struct data *ik, struct data *jk,
                   struct data *ij, struct data *pivots, int32_t depth)
{
    task_declare(attributes, &codelet,
                 update_work(tile_rows(&ik->tile), tile_rows(&jk->tile), depth, 1));
    task_access(attributes.job, ik, READ);
    task_access(attributes.job, jk, READ);
    task_access(attributes.job, ij, COMMUTE);
    if (pivots)
        task_access(attributes.job, pivots, READ);
    task_submit(attributes.job, &(struct arguments){depth, ij->attachment});
}
