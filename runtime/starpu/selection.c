/* Chooses the devices for a request among those that StarPU can open. */
#include "runtime/starpu/selection.h"

#include "base/status.h"
#include "runtime/nvidia.h"

#include <stdio.h>
#include <stdlib.h>

static spica_status try_device(enum processor_kind kind, int id, const struct inventory *inventory)
{
    if (kind == PROCESSOR_CUDA)
        return nvidia_retain(id);
    if (inventory->long_names >> id & 1)
        return FAIL(SPICA_ERROR_RESOURCE, "StarPU cannot take a name of more than %d bytes",
                    LONGEST_OPENCL_NAME);
    return SPICA_OK;
}

/* Lists the usable devices in the order of the request, and returns their number. StarPU passes
 * over an OpenCL device that has the number of a CUDA device in use, taking it for the same one. So
 * all usable OpenCL devices are listed, even beyond the count. */
static int list_usable(struct selection *selection, enum processor_kind kind,
                       const struct worker_request *request, const struct inventory *inventory)
{
    const bool is_cuda = kind == PROCESSOR_CUDA;
    const bool replaces = request->ranks <= 1 && !request->names_devices;
    const int all = inventory->count[kind];
    int wanted = request->count[kind], listed = 0;
    for (int d = 0; d < all && listed < (is_cuda ? wanted : STARPU_NMAXWORKERS); d++) {
        const int id = (request->first[kind] + d) % all;
        if (try_device(kind, id, inventory) == SPICA_OK) {
            selection->ids[kind][listed++] = id;
        } else if (listed < wanted) {
            snprintf(selection->left_out[kind], sizeof selection->left_out[kind],
                     "%s device %d was left out: %s", processor_kind_name(kind), id,
                     spica_message());
            wanted -= !replaces;
        }
    }
    selection->count[kind] = min32(listed, wanted);
    selection->retained += is_cuda ? listed : 0;
    return listed;
}

/* Where the environment lists the devices, StarPU ignores the selection. */
static void select_kind(struct selection *selection, enum processor_kind kind,
                        const struct worker_request *request, const struct inventory *inventory)
{
    selection->all[kind] = inventory->count[kind];
    if (getenv(kind == PROCESSOR_CUDA ? "STARPU_WORKERS_CUDAID" : "STARPU_WORKERS_OPENCLID")) {
        selection->count[kind] = min32(request->count[kind], inventory->count[kind]);
        return;
    }
    unsigned *ids = selection->ids[kind];
    for (int d = list_usable(selection, kind, request, inventory); d < STARPU_NMAXWORKERS; d++)
        ids[d] = ids[0];
}

/* Says why StarPU has fewer CUDA devices than the driver, if it has. */
static void explain_unseen(struct selection *selection, const struct inventory *inventory)
{
    char *why = selection->left_out[PROCESSOR_CUDA];
    const size_t size = sizeof *selection->left_out;
    if (inventory->cuda_seen > inventory->count[PROCESSOR_CUDA])
        snprintf(why, size,
                 "this StarPU was built for %d of the %d cuda devices; see its --enable-maxcudadev",
                 inventory->count[PROCESSOR_CUDA], inventory->cuda_seen);
    else if (inventory->cuda_seen == 0 && nvidia_identity() != 0)
        snprintf(why, size, "NVIDIA's driver has devices, but may be too old for this CUDA");
}

void selection_make(struct selection *selection, const struct worker_request *request,
                    const struct inventory *inventory)
{
    *selection = (struct selection){0};
    for (enum processor_kind kind = PROCESSOR_CUDA; kind < PROCESSOR_KINDS; kind++)
        select_kind(selection, kind, request, inventory);
    if (!SIMULATED && request->count[PROCESSOR_CUDA] > 0 && !selection->left_out[PROCESSOR_CUDA][0])
        explain_unseen(selection, inventory);
}

void selection_release(const struct selection *selection)
{
    for (int d = 0; d < selection->retained; d++)
        nvidia_release((int)selection->ids[PROCESSOR_CUDA][d]);
}

int selection_sharers(const struct worker_request *request, enum processor_kind kind, int all)
{
    const int each =
        kind == PROCESSOR_CUDA && request->any_cuda ? 1 : min32(request->count[kind], all);
    return all > 0 ? max32(1, (request->ranks * each + all - 1) / all) : 1;
}
