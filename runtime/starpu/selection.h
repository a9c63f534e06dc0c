/* The devices that StarPU is to start workers on. StarPU ends the process if it cannot open one,
 * so those are left out beforehand. */
#ifndef SPICA_RUNTIME_STARPU_SELECTION_H
#define SPICA_RUNTIME_STARPU_SELECTION_H

#include "runtime/runtime.h"
#include "runtime/starpu/build.h"
#include "runtime/starpu/inventory.h"

struct selection {
    int all[PROCESSOR_KINDS];                          /* that StarPU sees */
    int count[PROCESSOR_KINDS];                        /* that were taken */
    unsigned ids[PROCESSOR_KINDS][STARPU_NMAXWORKERS]; /* their numbers, padded with repeats */
    char left_out[PROCESSOR_KINDS][160];               /* why devices were passed over, or empty */
    int retained;                                      /* of the CUDA devices in `ids` */
};

/* Takes a request's devices, from its first one on and wrapping around. For one that cannot be
 * opened it takes the next, unless that may be another rank's or the request names its devices.
 * Each CUDA device stays retained (see runtime/nvidia.h) until selection_release(). */
void selection_make(struct selection *selection, const struct worker_request *request,
                    const struct inventory *inventory);
void selection_release(const struct selection *selection);

/* The most ranks that use any one device of a kind, if they see `all` and make the same request. */
int selection_sharers(const struct worker_request *request, enum processor_kind kind, int all);

#endif
