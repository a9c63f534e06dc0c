/* Kernels for accelerators. Like those for the CPU, they know neither the runtime nor the plan.
 *
 * Each function queues its work on the device's one stream, and neither waits nor allocates. It
 * takes the structs that its namesake on the CPU takes, whose pointers stand for device memory
 * through the bindings given to device_begin(). Only the tree, the index maps and the pivots may be
 * read through them on the host, which sizes the launches by them. */
#ifndef SPICA_KERNELS_DEVICE_DEVICE_H
#define SPICA_KERNELS_DEVICE_DEVICE_H

#include "base/front_entries.h"
#include "base/node.h"
#include "base/pivots.h"
#include "base/update.h"
#include "base/work.h"
#include "kernels/device/levels.h"
#include "spica/spica.h"

/* A stream, with the library handles and the workspace that go with it. cuda/ and opencl/ open one.
 * One thread uses it at a time. */
struct device;

const struct processor *device_processor(const struct device *device);

/* On the thread that opened it, once its work is done. */
void device_close(struct device *device);

/* The `bytes` from `address` on stand for those from `offset` on in `memory`, which is a device
 * pointer or a cl_mem. */
struct binding {
    const void *address;
    size_t bytes;
    void *memory;
    size_t offset;
};

/* Brackets the calls for one task. The bindings must last until the end. If `exact`, only our own
 * kernels run, and give the bits of cpu/vector/. After an error the calls do nothing, and
 * device_end() returns it, with a message. */
void device_begin(struct device *device, const struct binding *bindings, int32_t count, bool exact);
spica_status device_end(struct device *device);

/* The launches of the latest task, and the bytes of its own copies. */
struct device_use device_use_of(const struct device *device);

/* Copy between the memory that a binding stands for and the host's. Unlike all other calls, they
 * wait for the work queued before them. They return false if the task has failed. */
bool device_download(struct device *device, void *to, const void *bound, size_t bytes);
bool device_upload(struct device *device, void *bound, const void *from, size_t bytes);

/* Until the end of the task, our kernels drop negligible entries of L as the CPU's do. */
void device_drop_below(struct device *device, real negligible);

/* ---- Assembly ---- */

/* Clears the tiles of a block column and puts A's entries in; see load_entries(). */
void device_load(struct device *device, struct front_entries a, struct range columns, int32_t shift,
                 const struct tile *tiles, int32_t count);

void device_assemble(struct device *device, const struct tile *from, const int32_t *map,
                     const struct tile *to);

/* ---- Cholesky ---- */

/* Pivots are tested against their diagonal entries in A. */
struct pivot_test {
    struct front_entries a;
    struct pivot_limits limits;
};

/* Factors a diagonal tile whose first column is `column` in elimination order. */
void device_factorize(struct device *device, const struct tile *a, int32_t column,
                      struct pivot_test test);

void device_solve(struct device *device, const struct tile *l, const struct tile *b);
void device_update(struct device *device, const struct update *update);

/* The batches must have been through plan_level_stack(). */
struct batched_subtree {
    struct levels levels;
    const int32_t *maps;
    scalar *l, *stack;
    scalar *output; /* null if its roots have no contributions */
};

void device_subtree(struct device *device, const struct batched_subtree *subtree,
                    struct pivot_test test);

/* The first column whose pivot has failed since device_begin(), and the first whose pivot is
 * suspect (base/suspect.h). */
enum { NO_COLUMN = INT32_MAX };
struct findings {
    int32_t failed, suspect;
};

/* Host memory that holds the findings once the work queued so far is done. It is used again
 * DEVICE_ANSWERS calls later. */
enum { DEVICE_ANSWERS = 16 };
const struct findings *device_findings(struct device *device);

/* ---- LDL^T: see gather_columns(), gather_triangle(), apply_pivots() and update_leftovers() ----
 */

void device_gather_columns(struct device *device, const struct tile *from, int32_t count,
                           const int32_t *permutation, struct range columns, const struct tile *to);
void device_gather_triangle(struct device *device, const struct tile *from, int32_t count,
                            const int32_t *permutation, int32_t first, const struct tile *to);
void device_apply_pivots(struct device *device, const struct tile *a11, const scalar *d,
                         int32_t columns, const struct tile *b, real small, real *largest);
void device_update_leftovers(struct device *device, const struct tile *a11, const scalar *d,
                             int32_t columns, const struct tile *b);

/* ---- Solves ---- */

void device_forward(struct device *device, const struct tile *l, scalar *x, int32_t width);
void device_backward(struct device *device, const struct tile *l, scalar *x, int32_t width);
void device_forward_update(struct device *device, const struct tile *l, const scalar *x, scalar *y,
                           int32_t width);
void device_backward_update(struct device *device, const struct tile *l, const scalar *x, scalar *y,
                            int32_t width);

#endif
