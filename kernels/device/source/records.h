/* How a device lays out a subtree of LDL^T, which the host and the kernels both work on. Sizes and
 * offsets count entries.
 *
 * The subtree's block is as base/outcome.h describes, except that each front keeps a whole record:
 * its permutation, all its fully summed columns, its own part of D, and room for a list of swaps.
 */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_RECORDS_H
#define SPICA_KERNELS_DEVICE_SOURCE_RECORDS_H

#include "base/numbers.h"
#include "base/scalar.h"

/* A step chooses pivots within a window of this many columns. A round admits this many more columns
 * to the steps, and ends by updating the rest. */
enum { STEP_COLUMNS = 32, ROUND_COLUMNS = 256 };

/* struct outcome, whose header is not for devices. */
struct front_outcome {
    int32_t fully_summed, eliminated;
    int64_t offset;
};

/* What the host tells the device of the front at one place. */
struct front_plan {
    int32_t fully_summed;
    int32_t record;       /* in the block */
    int32_t work;         /* in the scratch */
    int32_t contribution; /* in the scratch or, for a root, in the output */
};

/* What the device tells the host. The columns from `eliminated` to `end` are still to be tried in
 * this round. Once the host has finished a front, `end` is the number that the device eliminated.
 */
struct front_report {
    int32_t eliminated, end;
};

/* The entries that some int32_t take; see permutation_bytes(). */
static inline int64_t index_entries(int64_t count)
{
    return round_up(count * (int64_t)sizeof(int32_t), sizeof(int64_t)) / (int64_t)sizeof(scalar);
}

/* Where the parts of a record start, after its permutation, and where it ends. */
struct record {
    int64_t panel, d, swaps, end;
};

static inline struct record record_at(int64_t start, int64_t rows, int64_t fully_summed)
{
    const int64_t panel = start + index_entries(fully_summed), d = panel + rows * fully_summed;
    const struct record record = {panel, d, d + 2 * fully_summed,
                                  d + 2 * fully_summed + index_entries(fully_summed)};
    return record;
}

/* The start of a front's workspace, which describes its latest step. */
struct step_state {
    int32_t size;    /* of the window, or 0 once the step is settled */
    int32_t chosen;  /* the leading columns of the window that were made pivots */
    int32_t applied; /* the pivots that the columns beyond this round have been updated by */
};

/* Where the other parts of a workspace start, and where it ends: two int32_t for each column of a
 * window, the largest |l| in each row, and the step's columns of L. */
struct front_work {
    int64_t columns, largest, l, end;
};

static inline struct front_work work_at(int64_t start, int64_t rows, int32_t fully_summed)
{
    const int64_t window = min32(STEP_COLUMNS, fully_summed);
    const int64_t columns = start + index_entries(sizeof(struct step_state) / sizeof(int32_t));
    const int64_t largest = columns + index_entries(2 * window);
    const struct front_work work = {columns, largest, largest + rows,
                                    largest + rows + rows * window};
    return work;
}

#endif
