/* update. Buffers: L(i,k) and L(j,k) (R), A(i,j) (commuting RW), scratch, and for LDL^T the pivots
 * of block column k (R). */
#include "codelets/shared.h"

#include "codelets/extended.h"
#include "internal/outcome.h"

enum { IK, JK, IJ, KERNEL, PIVOTS };

struct arguments {
    int32_t depth;
    struct sum *sum;
};

static void update_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const struct tile *tile = call->buffer;
    const struct tile a = tile_block(&tile[IK], 0, 0, tile[IK].rows, arguments->depth);
    const struct update update = {.a = tile_span(&a),
                                  .b = tile_span(&tile[JK]),
                                  .d = call->buffers > PIVOTS ? pivots_in(&tile[PIVOTS]).d : NULL,
                                  .c = &tile[IJ]};
    update_summed(call, arguments->sum, &update, 1, tile[KERNEL].a);
}

static const struct codelet codelet = {TASK_UPDATE, "update", sizeof(struct arguments), update_cpu};

void submit_update(struct place place, struct inputs *inputs, struct data *ik, struct data *jk,
                   struct data *ij, struct data *pivots, int32_t depth)
{
    task_declare(place, &codelet, update_flops(tile_rows(&ik->tile), tile_rows(&jk->tile), depth));
    task_access(place.job, ik, READ);
    task_access(place.job, jk, READ);
    task_access(place.job, ij, COMMUTE);
    task_access(place.job, &inputs->scratch, SCRATCH);
    if (pivots)
        task_access(place.job, pivots, READ);
    task_submit(place.job, &(struct arguments){depth, ij->attachment});
}
