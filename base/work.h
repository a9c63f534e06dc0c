/* Task types, the measures of a task's work, and processor kinds. */
#ifndef SPICA_BASE_WORK_H
#define SPICA_BASE_WORK_H

#include <stdbool.h>
#include <stdint.h>

/* The task types, as X(constant, name). Stored calibrations and users' schedulers know a type by
 * its name, so the names must not change. */
#define TASK_TYPE_LIST(X)                                                                          \
    X(INIT, init)                                                                                  \
    X(FACTORIZE, factorize)                                                                        \
    X(SOLVE, solve)                                                                                \
    X(UPDATE, update)                                                                              \
    X(UPDATE_BETWEEN, update_between)                                                              \
    X(SUBTREE, subtree)                                                                            \
    X(ASSEMBLE, assemble)                                                                          \
    X(PIVOT, pivot)                                                                                \
    X(APPLY, apply)                                                                                \
    X(RESTORE, restore)                                                                            \
    X(EXTEND_ADD, extend_add)                                                                      \
    X(PIVOTED_SUBTREE, pivoted_subtree)                                                            \
    X(SWEEP_PERMUTE, sweep_permute)                                                                \
    X(SWEEP_SUBTREE, sweep_subtree)                                                                \
    X(SWEEP_DIAGONAL, sweep_diagonal)                                                              \
    X(SWEEP_UPDATE, sweep_update)                                                                  \
    X(SWEEP_BETWEEN, sweep_between)                                                                \
    X(INVERT, invert)                                                                              \
    X(SWEEP_DIVIDE, sweep_divide)                                                                  \
    X(SWEEP_MOVE, sweep_move)                                                                      \
    X(RESIDUAL, residual)

#define TASK_CONSTANT(constant, name) TASK_##constant,
enum task_type { TASK_TYPE_LIST(TASK_CONSTANT) TASK_TYPES };

static inline const char *task_name(enum task_type type)
{
#define TASK_NAME(constant, name) #name,
    static const char *const names[] = {TASK_TYPE_LIST(TASK_NAME)};
    return names[type];
}

/* Whether tasks of a type exist only in jobs that have devices. Elsewhere the host does their work
 * between jobs. */
static inline bool runs_only_beside_devices(enum task_type type)
{
    return type == TASK_SWEEP_DIVIDE || type == TASK_SWEEP_MOVE || type == TASK_RESIDUAL;
}

/* The size of a task, in the measures from which perfmodels/model.h predicts its time. */
struct work {
    double flops;
    double entries; /* doubles that it reads or writes, counted once for each pass over them */
    double steps;   /* pieces done one after another: fronts, pivots, scatters */
};

/* What some work has asked of devices. */
struct device_use {
    int64_t launches; /* kernels and calls of a library */
    double moved;     /* bytes to, from and between them */
};

enum processor_kind { PROCESSOR_CPU, PROCESSOR_CUDA, PROCESSOR_OPENCL, PROCESSOR_KINDS };

static inline const char *processor_kind_name(enum processor_kind kind)
{
    static const char *const names[] = {"cpu", "cuda", "opencl"};
    return names[kind];
}

/* What a worker runs on: one core, or one device. */
struct processor {
    enum processor_kind kind;
    char name[128];   /* processors with the same name share a calibration */
    double flop_rate; /* nominal double-precision flops per second */
    double byte_rate; /* nominal memory bandwidth, in bytes per second */
    bool is_host;     /* true for a core, and for an OpenCL device that is really the CPU */
};

#endif
