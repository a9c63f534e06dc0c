/* Finding a task's data on the device, and queueing work on it. Errors are kept for device_end().
 */
#ifndef SPICA_KERNELS_DEVICE_TASK_H
#define SPICA_KERNELS_DEVICE_TASK_H

#include "kernels/device/driver.h"

/* Launches a kernel or calls a library through the driver, unless the task has failed. */
#define QUEUE(device, function, ...)                                                               \
    do {                                                                                           \
        if ((device)->status == SPICA_OK) {                                                        \
            (device)->status = (device)->driver->function(device, __VA_ARGS__);                    \
            (device)->use.launches++;                                                              \
        }                                                                                          \
    } while (0)

/* Element i is at `offset + i` in `memory`. */
struct array {
    void *memory;
    int64_t offset;
};

/* The array of which the elements from `first` to `end - 1` are used. It is absent if there are
 * none, or if `elements` is null. */
struct array find_array(struct device *device, const void *elements, size_t size, int64_t first,
                        int64_t end);
#define FIND(device, elements, first, end)                                                         \
    find_array(device, elements, sizeof *(elements), first, end)

struct operand find_tile(struct device *device, const struct tile *tile);

struct entry_arrays {
    struct array start, row, value;
};

struct entry_arrays find_entries(struct device *device, struct front_entries a,
                                 struct range columns);

static inline struct operand operand_part(struct operand whole, int32_t i, int32_t j, int32_t rows,
                                          int32_t columns)
{
    return (struct operand){whole.memory, view_part(whole.view, i, j, rows, columns)};
}

static inline struct interval interval_of(struct range range)
{
    return (struct interval){range.first, range.end};
}

/* Does nothing if there are no groups. */
void launch(struct device *device, struct launch launch);

/* The groups of a launch with one for each patch. */
#define PATCHES(rows, columns)                                                                     \
    {                                                                                              \
        pieces(rows, PATCH_ROWS), pieces(columns, PATCH_COLUMNS)                                   \
    }

/* Copies and waits. Returns false if the task has failed. */
bool copy_now(struct device *device, struct copy copy);

/* The flags, for a kernel that checks pivots. */
void *flags_for_check(struct device *device);

static inline bool suits_library(const struct device *device, double flops)
{
    return !device->own_kernels_only && flops >= device->least_flops;
}

/* The size of the next piece for the library, such that all are about equal. */
static inline int32_t next_piece(const struct device *device, int32_t left)
{
    const int32_t even = pieces(left, pieces(left, device->piece));
    return min32(min32(left, device->piece), (int32_t)round_up(even, BLOCK));
}

#endif
