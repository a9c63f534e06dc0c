/* apply. Buffers: scratch, the pivots and the diagonal tile (R), the tile and its verdict (W), and
 * the window's tiles in its rows (R). */
#include "codelets/ldlt.h"

enum { KERNEL, PIVOTS, DIAGONAL, TILE, VERDICT, WINDOW };

static void apply_cpu(const struct call *call)
{
    const double *small = call->arguments;
    const struct tile *buffer = call->buffer;
    const struct pivots pivots = pivots_in(&buffer[PIVOTS]);
    gather_columns(&buffer[WINDOW], call->buffers - WINDOW, pivots.permutation,
                   (struct range){0, pivots.eliminated}, &buffer[TILE]);
    apply_pivots(call->kernels, &buffer[DIAGONAL], pivots.d, pivots.eliminated, &buffer[TILE],
                 *small, buffer[VERDICT].a, buffer[KERNEL].a);
}

static const struct codelet codelet = {TASK_APPLY, "apply", sizeof(double), apply_cpu};

void submit_apply(struct place place, struct inputs *inputs, const struct step *step, int32_t i,
                  double small, struct data *verdict)
{
    struct data *tile = &step->tiles.data[i];
    task_declare(place, &codelet,
                 (double)tile->tile.rows * tile->tile.columns * tile->tile.columns);
    task_access(place.job, &inputs->scratch, SCRATCH);
    task_access(place.job, step->pivots, READ);
    task_access(place.job, step->tiles.data, READ);
    task_access(place.job, tile, WRITE);
    task_access(place.job, verdict, WRITE);
    access_window(place.job, step, i);
    task_submit(place.job, &small);
}
