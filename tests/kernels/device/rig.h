/* Runs the same operation on a device and on the CPU, and compares all the memory they share.
 *
 * A trial makes its arrays, calls the device between device_side() and cpu_side(), then calls the
 * CPU on the same pointers, and ends with assert_sides_agree(). The device's side may not
 * allocate. */
#ifndef SPICA_TESTS_KERNELS_DEVICE_RIG_H
#define SPICA_TESTS_KERNELS_DEVICE_RIG_H

#include "kernels/cpu/kernels.h"
#include "kernels/device/driver.h"
#include "tests/support/test.h"

/* Each program defines these for its driver. There is no device if platform_open() gives null.
 * Copies and releases wait for the device. */
extern const char platform_absence[]; /* why there may be no device */
struct device *platform_open(void);
void platform_close(struct device *device);
void *platform_upload(const void *from, size_t bytes);
void platform_download(void *to, void *memory, size_t bytes);
void platform_release(void *memory);

extern struct rig {
    struct device *device;
    const struct kernels *cpu;
    double *scratch;
    uint64_t seed;
    bool exact;
} rig;

/* Where the bits must agree, both sides drop enough entries of L for that to show. */
static inline double rig_negligible(void)
{
    return rig.exact ? 1e-4 : 0;
}

enum role {
    NUMBERS, /* doubles, which the host cannot touch on the device's side */
    INDICES, /* anything that both sides read */
    SCRATCH, /* as NUMBERS, but not compared */
};

/* An array that lasts until the end of the trial. It is full of NaNs, or zeros if INDICES. */
void *new_array(enum role role, int64_t count, size_t size);
double *random_numbers(int64_t count);

/* A tile of NaNs, with a few more between its columns. */
struct tile blank_tile(struct range rows, struct range columns);

/* The same with random entries on and below its front's diagonal. */
struct tile random_tile(struct range rows, struct range columns);
struct tile random_packed(struct range rows);

/* A trapezoid that starts on the diagonal, and is well conditioned both as L and as A. */
struct tile dominant_tile(int32_t first, int32_t rows, int32_t columns);

/* Cuts `rows` into `count` tiles of one block column. */
void make_column(struct tile (*make)(struct range, struct range), struct range rows,
                 struct range columns, struct tile *tiles, int32_t count);

/* A map that is bound only for `rows`, and sends them to `first` and beyond. */
const int32_t *random_map(struct range rows, int32_t first);

/* D, with a pair that starts at each odd or each even column, except for a few single pivots near
 * the start, of which one is zero. */
double *random_pivots(int32_t count, int32_t parity);

/* A test of pivots against a matrix A with ones on its diagonal. */
struct pivot_test unit_diagonal(int32_t order, double tolerance);

void device_side(void);
void cpu_side(void);
void assert_sides_agree(void);

/* Ends a trial without a comparison. */
void end_trial(void);

/* The cases that every driver must pass. */
#define DEVICE_CASES(X)                                                                            \
    X(loads_clear_and_fill)                                                                        \
    X(assembly_follows_maps)                                                                       \
    X(updates_within_a_front)                                                                      \
    X(updates_between_fronts)                                                                      \
    X(many_tiles_take_one_launch)                                                                  \
    X(updates_keep_signed_zeros)                                                                   \
    X(factorizations_agree)                                                                        \
    X(the_first_bad_pivot_is_named)                                                                \
    X(suspect_pivots_are_noted)                                                                    \
    X(solves_agree)                                                                                \
    X(stacked_solves_agree)                                                                        \
    X(subtrees_agree)                                                                              \
    X(subtrees_name_the_first_bad_pivot)                                                           \
    X(windows_are_gathered)                                                                        \
    X(pivots_are_applied)                                                                          \
    X(sweeps_agree)                                                                                \
    X(definite_forests_are_solved)                                                                 \
    X(indefinite_forests_are_solved)                                                               \
    X(rows_follow_maps)                                                                            \
    X(residuals_agree)                                                                             \
    X(empty_tiles_need_no_memory)                                                                  \
    X(unbound_memory_is_an_error)

#define DECLARE_CASE(name) void name(void);
DEVICE_CASES(DECLARE_CASE)

/* Runs them in each mode, and then the program's own tests, as one group. All are skipped if there
 * is no device, provided that they start with need_device(). */
int run_device_tests(const struct CMUnitTest *own, int count);
void need_device(void);

/* The set-up and tear-down of that group, for a program that runs only its own tests. */
int open_rig(void **state);
int close_rig(void **state);

#endif
