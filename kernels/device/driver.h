/* What cuda/ and opencl/ provide to the rest of this folder. */
#ifndef SPICA_KERNELS_DEVICE_DRIVER_H
#define SPICA_KERNELS_DEVICE_DRIVER_H

#include "kernels/device/device.h"
#include "kernels/device/source/shapes.h"

/* A matrix in the device's memory. Those given to a library are column-major, and not empty. */
struct operand {
    void *memory;
    struct view view;
};

struct launch {
    enum kernel_id kernel;
    int32_t groups[2];
    const void *shape;
    void *arrays[MOST_ARRAYS]; /* null if absent */
};

/* `bytes` between the host's memory, which need not be pinned, and a device's. */
struct copy {
    void *host, *memory;
    size_t offset, bytes;
    bool to_device;
};

/* Each queues its work, or fails with a message. */
struct driver {
    spica_status (*launch)(struct device *device, const struct launch *launch);

    /* Set the flags of struct findings to NO_COLUMN, and copy them to one of the answers. */
    spica_status (*reset_findings)(struct device *device);
    spica_status (*fetch_findings)(struct device *device, struct findings *answer);

    /* Copies after the work queued so far, and waits. */
    spica_status (*copy)(struct device *device, const struct copy *copy);

    /* C = beta C - A op(B), with no side longer than a piece. C is not read if beta is 0. */
    spica_status (*gemm)(struct device *device, struct operand a, struct operand b, bool transposed,
                         scalar beta, struct operand c);

    /* Null where the library has none that suits. On lower triangles: C = beta C - A A^T;
     * B = B op(L)^-1; and A = L L^T, which may use the workspace, and sets FLAG_INFO. */
    spica_status (*syrk)(struct device *device, struct operand a, scalar beta, struct operand c);
    spica_status (*trsm)(struct device *device, struct operand l, bool transposed,
                         struct operand b);
    spica_status (*potrf)(struct device *device, struct operand a);

    /* Starts what is queued. Null if work starts by itself. */
    spica_status (*flush)(struct device *device);

    /* Also takes a device that is only partly open. */
    void (*close)(struct device *device);
};

/* The first member of a driver's own struct. */
struct device {
    const struct driver *driver;
    struct processor processor;

    int32_t piece;      /* the side of a square, of which the workspace holds two */
    double least_flops; /* that go to the library */
    size_t reach;       /* the bytes of an allocation that the library can index */
    void *workspace;
    void *flags;
    struct findings *answers; /* pinned */
    int32_t next_answer;

    /* The current task. */
    const struct binding *bindings;
    int32_t binding_count;
    real negligible;
    bool own_kernels_only;
    bool has_checked; /* pivots, so that the findings are this task's */
    struct device_use use;
    spica_status status;
};

static inline size_t workspace_bytes(int32_t piece)
{
    return 2 * sizeof(scalar) * piece * piece;
}

struct signature {
    const char *name;
    size_t shape_bytes;
    int32_t arrays;
};

extern const struct signature kernel_signatures[KERNEL_COUNT];

/* The double-precision fused multiply-adds that one of NVIDIA's multiprocessors starts in a cycle,
 * by its compute capability. */
static inline int nvidia_double_units(int major, int minor)
{
    if (major == 9 || (major == 10 && minor == 0))
        return 64;
    if (major >= 6 && major <= 8 && minor == 0)
        return 32;
    return major <= 6 ? 4 : 2;
}

#endif
