/* The open device and the performance models that Spica keeps for each of StarPU's workers. Changes
 * are made under the pool's lock (see pool.c). */
#ifndef SPICA_RUNTIME_STARPU_WORKERS_H
#define SPICA_RUNTIME_STARPU_WORKERS_H

#include "perfmodels/model.h"
#include "runtime/runtime.h"
#include "runtime/starpu/build.h"

struct device_worker {
    bool open;
    spica_status status;   /* of its opening, which is tried once */
    char message[256];     /* why the opening failed */
    struct device *device; /* null in a simulation */
    double free_bytes;     /* of the device when it was last asked, or infinite */
    double budget;         /* of the device's memory (see budget.h); kept by its first worker */
    size_t withheld;       /* to impose that budget */
    struct model model[2]; /* without and with exact kernels */
    double free_at;        /* when its latest task ended, by the runtime's clock */
};

/* The kind of a StarPU worker type, or PROCESSOR_KINDS for a type that Spica has no code for. */
enum processor_kind processor_kind_of(enum starpu_worker_archtype type);

/* The record of the worker with this StarPU id. */
struct device_worker *device_worker(int worker);

/* The id of a worker that has opened the device with this type and StarPU device id, or -1. */
int open_worker_on(enum starpu_worker_archtype type, int device);

/* Opens the devices of some workers of a context, unless that has been tried. Each outcome is left
 * in the worker's record. */
void workers_open(const int *workers, int count, unsigned context);

/* Asks those of some workers that have a CUDA device open for its free memory. Unless `again` is
 * set, it passes over those that have been asked before. */
void workers_ask_memory(const int *workers, int count, unsigned context, bool again);

/* The performance model of a core that runs these kernels. It is valid until workers_close(). */
const struct model *host_model(const struct kernels *kernels);

/* Sets whether idle workers yield their cores. Otherwise they spin. */
void workers_give_way(bool yields);

/* Closes the devices, if their workers are `alive`, and forgets them and the models. */
void workers_close(bool alive);

#endif
