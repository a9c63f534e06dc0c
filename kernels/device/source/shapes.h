/* What the host tells the kernels. Each takes its shape by value, and then its arrays in the order
 * in which the shape locates them. Offsets count elements, and are of the array's element 0, which
 * may itself lie outside the memory. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_SHAPES_H
#define SPICA_KERNELS_DEVICE_SOURCE_SHAPES_H

#include "base/blocking.h"
#include "base/norms.h"
#include "base/scalar.h"
#include "base/suspect.h"
#include "kernels/device/source/records.h"
#include "kernels/device/source/tables.h"

/* X(constant, name, arrays) */
#define KERNEL_LIST(X)                                                                             \
    X(LOAD, load, 4)                                                                               \
    X(ASSEMBLE, assemble, 3)                                                                       \
    X(UPDATE, update, 5)                                                                           \
    X(ASSEMBLE_TILES, assemble_tiles, 9)                                                           \
    X(UPDATE_TILES, update_tiles, 10)                                                              \
    X(ELIMINATE, eliminate, 2)                                                                     \
    X(CHECK, check, 4)                                                                             \
    X(FRONTS, fronts, 10)                                                                          \
    X(GATHER, gather, 3)                                                                           \
    X(SCALE, scale, 3)                                                                             \
    X(DIVIDE, divide, 3)                                                                           \
    X(PIVOTED_ASSEMBLY, pivoted_assembly, 9)                                                       \
    X(PIVOTING, pivoting, 6)                                                                       \
    X(SWEEP, sweep, 8)                                                                             \
    X(ROWS, rows, 3)                                                                               \
    X(DIAGONAL, diagonal, 2)                                                                       \
    X(CORRECT, correct, 3)                                                                         \
    X(RESIDUAL, residual, 9)

#define KERNEL_CONSTANT(constant, name, arrays) KERNEL_##constant,
enum kernel_id { KERNEL_LIST(KERNEL_CONSTANT) KERNEL_COUNT };
enum { MOST_ARRAYS = 10 };

/* A macro, as the kernels' attributes need. Every group has this many. */
#define THREADS 256

/* A group takes a square block of a product, or a patch of anything done entry by entry. */
enum { BLOCK = 64, PATCH_ROWS = 256, PATCH_COLUMNS = 8 };

/* The integers that a device keeps: the two of struct findings, and the library's report. */
enum { FLAG_FAILED, FLAG_SUSPECT, FLAG_INFO, FLAGS };

/* A tile with any strides. If `across` is 0 it is a packed triangle, and has no parts. */
struct view {
    int64_t offset;
    int32_t rows, columns;
    int32_t down, across;
    int32_t first_row, first_column;
};

static inline struct view view_part(struct view view, int32_t i, int32_t j, int32_t rows,
                                    int32_t columns)
{
    view.offset += (int64_t)i * view.down + (int64_t)j * view.across;
    view.rows = rows;
    view.columns = columns;
    view.first_row += i;
    view.first_column += j;
    return view;
}

static inline struct view view_transposed(struct view v)
{
    const struct view transposed = {v.offset, v.columns, v.rows, v.across, v.down, 0, 0};
    return transposed;
}

/* The same columns, last to first. */
static inline struct view view_reversed(struct view view)
{
    view.offset += (int64_t)(view.columns - 1) * view.across;
    view.across = -view.across;
    return view;
}

struct interval {
    int32_t first, end;
};

/* How a result reaches C. With LAND_CONTINUE each chain starts from C's entry, and not from 0. */
enum { LAND_ADD, LAND_OVERWRITE, LAND_CONTINUE };

struct load_shape {
    struct view to;
    int64_t start, row, value;
    struct interval columns; /* of A */
    int32_t shift;
};

struct assemble_shape {
    struct view from, to;
    int64_t map;
    struct interval rows, columns; /* of the source's front, that land in `to` */
    int32_t landing;
};

struct update_shape {
    struct view a, b, c;
    int64_t d, map;
    int32_t landing;
};

/* One of the tiles that a launch adds into. Those that it does not use have no array. */
enum { MOST_TARGETS = 7 };
struct target_shape {
    struct view to;
    struct interval rows, columns; /* of the source's front, that land in `to` */
    int32_t first_group;           /* along x */
};

struct assemble_tiles_shape {
    struct view from;
    int64_t map;
    struct target_shape target[MOST_TARGETS];
};

struct update_tiles_shape {
    struct view a, b;
    int64_t map;
    struct target_shape target[MOST_TARGETS];
};

struct eliminate_shape {
    struct view l, b;
    real negligible;
    int32_t factorizes; /* then B is L, and there is one group */
};

/* The flags follow. */
struct check_shape {
    struct view l;
    int64_t start, value;
    struct pivot_limits limits;
    int32_t column;
    int32_t has_info;
};

struct gather_shape {
    struct view from, to;
    int64_t permutation;
    struct interval columns;
    int32_t symmetric;
};

struct scale_shape {
    struct view b, to;
    int64_t d;
    int32_t first; /* the column of B that goes to the first of `to` */
};

struct divide_shape {
    struct view b;
    int64_t d, largest;
    real small, negligible;
};

/* Locates the nodes, the batches and the maps, for a launch over fronts of one subtree. */
struct tree_shape {
    int64_t nodes, batches, maps;
    struct interval subtree;
};

/* The steps of a front. The three in the middle are repeated for each panel. */
enum { STAGE_LOAD, STAGE_TRIANGLE, STAGE_BELOW, STAGE_BESIDE, STAGE_CONTRIBUTE, STAGE_FINISH };

/* The flags follow. */
struct fronts_shape {
    struct tree_shape tree;
    int64_t l, stack, output, start, row, value;
    struct pivot_limits limits;
    real negligible;
    int32_t first; /* place in the order of the levels */
    int32_t first_stage, last_stage, panel;
};

/* Locates a subtree of LDL^T (records.h). The scratch has three tables by place: the plans, the
 * reports, and the largest |l| of each front. */
struct pivoted_shape {
    struct tree_shape tree;
    int64_t block, scratch, output;
    int32_t plans, reports, largest;
    int32_t first; /* place in the order of the levels */
};

/* To assemble the fully summed columns; to apply the host's swaps; to complete the contribution
 * block; and to write the outcome and D at the head of the block. */
enum { ASSEMBLY_LOAD, ASSEMBLY_SWAP, ASSEMBLY_FINISH, ASSEMBLY_CLOSE };

struct pivoted_assembly_shape {
    struct pivoted_shape all;
    int64_t start, row, value;
    int32_t stage;
    int32_t solved; /* in the scratch: for each node, the pivots of the nodes before it */
};

/* What a launch does to its fronts, in this order. Only those that run APPLY alone, or one of the
 * three updates alone, may have several groups for a front. */
enum {
    PIVOTING_SETTLE = 1,      /* accepts the pivots of the latest step that passed */
    PIVOTING_OPEN = 2,        /* and starts a round */
    PIVOTING_CHOOSE = 4,      /* factors the next window */
    PIVOTING_APPLY = 8,       /* computes and tests L below it */
    PIVOTING_UPDATE = 16,     /* stores what passed, and updates the rest of the round */
    PIVOTING_BEYOND = 32,     /* updates the columns beyond the round */
    PIVOTING_CONTRIBUTE = 64, /* writes -L21 D L21^T to the contribution block */
    PIVOTING_REPEAT = 128,    /* repeats the above until no column is left to try */
    PIVOTING_REPORT = 256,    /* finds the largest |l| */
};

struct pivoting_shape {
    struct pivoted_shape all;
    real growth, small, negligible; /* as in struct pivot_rule */
    int32_t stages, round;
};

/* The steps of a front in a forward sweep, which a backward sweep takes in reverse: x to its
 * vector, from its children, the two for each panel, and its vector to x. */
enum { SWEEP_OWN, SWEEP_CHILDREN, SWEEP_TRIANGLE, SWEEP_UPDATE, SWEEP_SOLVED };

/* The columns of a panel in a sweep. */
enum { SWEEP_PANEL = 512 };

struct sweep_shape {
    struct tree_shape tree;
    int64_t l, table, vectors, x, outgoing;
    int32_t width, forward, pivoted;
    int32_t first;                /* place in the order of the levels */
    int32_t stage, stages, panel; /* the first stage to run, and how many */
};

/* What happens between row i of one matrix and row map[i] + shift of another. */
enum { ROWS_ADD_TO, ROWS_COPY_TO, ROWS_COPY_FROM };

struct rows_shape {
    struct view own, other;
    int64_t map;
    int32_t shift, action;
};

struct diagonal_shape {
    struct view x;
    int64_t d;
};

/* Whole vectors are columns of n entries, one after another. */
struct correct_shape {
    int64_t old, correction, x;
    int32_t n, chosen; /* a bit for each vector that is corrected */
};

struct residual_shape {
    int64_t start, row, value, order, lists, b, x, r, norms;
    int32_t n, is_corrected;
};

/* struct node, whose header is not for devices. */
struct tree_node {
    int32_t first, columns, rows, parent, first_child, next_sibling, depth;
    int64_t map, l_offset, contribution_offset;
};

#endif
