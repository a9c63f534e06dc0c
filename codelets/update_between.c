/* update_between. Buffers: scratch, the maps (R), the tiles of A (R), those of B (R), and the
 * ancestor's (commuting RW). */
#include "codelets/cholesky.h"

#include "codelets/extended.h"

struct arguments {
    struct range a_rows, b_rows;
    int32_t a_tiles, b_tiles;
    int64_t map;
    struct sum *sums;
};

static void update_between_cpu(const struct call *call)
{
    const struct arguments *arguments = call->arguments;
    const int32_t *maps = call->buffer[1].items;
    const struct tile *a = call->buffer + 2;
    const struct tile *b = a + arguments->a_tiles;
    const struct update update = {.a = {a, arguments->a_rows},
                                  .b = {b, arguments->b_rows},
                                  .c = b + arguments->b_tiles,
                                  .map = maps + arguments->map};
    const int32_t targets = (int32_t)(call->buffer + call->buffers - update.c);
    update_summed(call, arguments->sums, &update, targets, call->buffer[0].a);
}

static const struct codelet codelet = {TASK_UPDATE_BETWEEN, "update_between",
                                       sizeof(struct arguments), update_between_cpu};

void submit_update_between(struct place place, struct inputs *inputs, struct operand a,
                           struct operand b, int64_t map, struct targets targets)
{
    task_declare(place, &codelet, update_flops(a.rows, b.rows, a.tiles.data->tile.columns));
    task_access(place.job, &inputs->scratch, SCRATCH);
    task_access(place.job, &inputs->maps, READ);
    access_tiles(place.job, a.tiles, READ);
    access_tiles(place.job, b.tiles, READ);
    for (int32_t t = 0; t < targets.count; t++)
        task_access(place.job, targets.data[t], COMMUTE);
    task_submit(place.job, &(struct arguments){a.rows, b.rows, a.tiles.count, b.tiles.count, map,
                                               targets.data[0]->attachment});
}
