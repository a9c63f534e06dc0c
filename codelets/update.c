/* update. Buffers: L(i,k) (R), L(j,k) (R), A(i,j) (commuting RW), scratch. */
#include "codelets/cholesky.h"

static void update_cpu(const struct call *call)
{
    const struct tile *tile = call->buffer;
    const struct update update = {
        .a = tile_span(&tile[0]), .b = tile_span(&tile[1]), .c = &tile[2]};
    call->kernels->update(&update, tile[3].a);
}

static const struct codelet codelet = {TASK_UPDATE, "update", 0, update_cpu};

void submit_update(struct place place, struct inputs *inputs, struct data *ik, struct data *jk,
                   struct data *ij)
{
    task_declare(place, &codelet,
                 update_flops(tile_rows(&ik->tile), tile_rows(&jk->tile), ik->tile.columns));
    task_access(place.job, ik, READ);
    task_access(place.job, jk, READ);
    task_access(place.job, ij, COMMUTE);
    task_access(place.job, &inputs->scratch, SCRATCH);
    task_submit(place.job, NULL);
}
