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
#include "base/norms.h"
#include "base/pivots.h"
#include "base/symmetric.h"
#include "base/update.h"
#include "base/work.h"
#include "kernels/device/levels.h"
#include "spica/spica.h"

/* Our own kernels take smaller operations, in one launch where a library may need three. */
enum { LEAST_LIBRARY_FLOPS = 1 << 22 };

/* The longest side of a product in one call of a CUDA device's library, real or simulated. */
enum { CUDA_PIECE = 2048 };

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

/* Any tiles of a front, and the map by which another front's rows land in it. */
struct target_tiles {
    const struct tile *tile;
    int32_t count;
    const int32_t *map;
};

/* device_assemble() for each of the tiles, in few launches. */
void device_assemble_tiles(struct device *device, const struct tile *from, struct target_tiles to);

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

/* device_solve() for one or more adjacent tiles below the square tile `l`, in its block column. */
void device_solve_tiles(struct device *device, const struct tile *l, const struct tile *tiles,
                        int32_t count);

/* Rows of one block column of L, as in struct update. */
struct factors {
    struct span a, b;
};

/* Subtracts each term's A B^T from the tiles, as device_update() would one after another. The terms
 * have the same rows, cut alike into tiles, and are not empty. */
void device_update_tiles(struct device *device, const struct factors *terms, int32_t count,
                         struct target_tiles to);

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

/* A sweep over a subtree, on at most BLOCK right-hand sides. */
struct batched_sweep {
    struct levels levels;
    const int32_t *maps;
    const struct vector_entry *table; /* from plan_vectors() */
    const struct outcome *outcomes;   /* in the host's memory; null for Cholesky */
    const scalar *factor;             /* the subtree's L, or its block of LDL^T results */
    scalar *vectors;                  /* scratch, of the rows that plan_vectors() gives */
    scalar *x, *outgoing;             /* as in the task; the second is null if it has no rows */
    int32_t width;
    bool forward;
};

void device_sweep_subtree(struct device *device, const struct batched_sweep *sweep);

/* In the rest, a segment is a tile whose columns are rows of the right-hand sides, and whole
 * vectors are the columns of a tile. */

enum row_action { ADD_TO_OTHER, COPY_TO_OTHER, COPY_FROM_OTHER };

/* Acts between row i of the segment `own`, counted from its first, and row map[i] + shift of the
 * front, if the segment `other` holds that. No two rows may have the same image. */
void device_exchange_rows(struct device *device, enum row_action action, const struct tile *own,
                          const int32_t *map, int32_t shift, const struct tile *other);

/* The same with whole vectors for `other`. Those that it lacks count as zero. */
void device_move_rows(struct device *device, enum row_action action, const struct tile *own,
                      const int32_t *map, const struct tile *vectors);

/* x = D^-1 x in the first `count` rows of a segment. The inverse of a zero pivot is zero. */
void device_divide_rows(struct device *device, const scalar *d, int32_t count,
                        const struct tile *x);

/* x = old + correction in the vectors that have a bit in `chosen`, and x = old in the others. */
void device_correct(struct device *device, const struct tile *old, const struct tile *correction,
                    uint32_t chosen, const struct tile *x);

/* r = b - A x, with the bits of the CPU's kernel. `order` has the variable of each list of A, and
 * `lists` is from symmetric_row_lists(). The host must be able to read a.start. */
struct listed_residual {
    struct symmetric a;
    const int32_t *order, *lists;
    struct tile b, x, r;
    bool is_corrected;   /* r holds a correction at first, whose norm is wanted too */
    struct norms *norms; /* for each vector, those of each NORM_ROWS rows */
};
enum { NORM_ROWS = 256 };

void device_residual(struct device *device, const struct listed_residual *residual);

#endif
