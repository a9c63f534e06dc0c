/* Forward and backward substitution.
 *
 * Interleaved right-hand sides are a column-major X^T, so a forward sweep is B L^-T again. So is a
 * backward one, on L^T and x read from their ends, which gives each chain the CPU's order. */
#include "kernels/device/steps.h"

/* X^T, for `count` rows of x. */
static struct operand find_sides(struct device *device, const scalar *x, int32_t count,
                                 int32_t width)
{
    const struct array array = FIND(device, x, 0, (int64_t)count * width);
    return (struct operand){array.memory, {array.offset, width, count, 1, width, 0, 0}};
}

static struct operand transposed(struct operand m)
{
    return (struct operand){m.memory, view_transposed(m.view)};
}

static struct operand columns_reversed(struct operand m)
{
    return (struct operand){m.memory, view_reversed(m.view)};
}

static struct operand columns_from(struct operand m, int32_t first, int32_t count)
{
    return operand_part(m, 0, first, m.view.rows, count);
}

/* Y^T -= X^T L^T, each entry as one chain from its old value. */
static void subtract_by_kernel(struct device *device, struct operand l, struct operand x,
                               struct operand y)
{
    /* Number the rows so that all of Y is below the diagonal. */
    y = transposed(y);
    l.view.first_row = y.view.first_row = x.view.rows;
    x.view.first_row = 0;
    multiply(device, l, x, y, (struct array){0}, (struct array){0}, LAND_CONTINUE);
}

/* Y^T -= X^T L^T going forward, and X^T L going back. */
static void subtract(struct device *device, struct operand l, struct operand x, struct operand y,
                     bool forward)
{
    const int32_t width = x.view.rows;
    if (l.view.rows == 0 || l.view.columns == 0)
        return;
    if (width > device->piece ||
        !suits_library(device, 2.0 * l.view.rows * l.view.columns * width)) {
        subtract_by_kernel(device, forward ? l : columns_reversed(transposed(l)),
                           forward ? x : columns_reversed(x), y);
        return;
    }
    for (int32_t j = 0, columns = 0; j < l.view.columns; j += columns) {
        columns = next_piece(device, l.view.columns - j);
        for (int32_t i = 0, rows = 0; i < l.view.rows; i += rows) {
            rows = next_piece(device, l.view.rows - i);
            QUEUE(device, gemm, forward ? columns_from(x, j, columns) : columns_from(x, i, rows),
                  operand_part(l, i, j, rows, columns), forward, 1,
                  forward ? columns_from(y, i, rows) : columns_from(y, j, columns));
        }
    }
}

/* X^T = X^T L^-T going forward, and X^T L^-1 going back, for a square L. Panels only spread the
 * work over more groups. */
static void solve_triangle(struct device *device, struct operand l, struct operand x, bool forward)
{
    const int32_t n = l.view.columns;
    if (n > 0 && device->driver->trsm && suits_library(device, (double)n * n * x.view.rows)) {
        QUEUE(device, trsm, l, forward, x);
        return;
    }
    if (!forward) {
        l = columns_reversed(transposed(columns_reversed(l)));
        x = columns_reversed(x);
    }
    for (int32_t j = 0; j < n; j += PANEL) {
        const int32_t width = min32(PANEL, n - j);
        const int32_t next = j + width;
        const struct operand known = columns_from(x, j, width);
        substitute(device, operand_part(l, j, j, width, width), known);
        subtract_by_kernel(device, operand_part(l, next, j, n - next, width), known,
                           columns_from(x, next, n - next));
    }
}

static void sweep(struct device *device, const struct tile *tile, scalar *sides, int32_t width,
                  bool forward)
{
    const int32_t n = tile->columns;
    if (n == 0)
        return;
    device_drop_below(device, 0); /* only entries of L are ever negligible, never those of x */
    const struct operand l = find_tile(device, tile);
    const struct operand x = find_sides(device, sides, tile->rows, width);
    const struct operand l21 = operand_part(l, n, 0, tile->rows - n, n);
    const struct operand x1 = columns_from(x, 0, n);
    const struct operand x2 = columns_from(x, n, tile->rows - n);
    if (!forward)
        subtract(device, l21, x2, x1, false);
    solve_triangle(device, operand_part(l, 0, 0, n, n), x1, forward);
    if (forward)
        subtract(device, l21, x1, x2, true);
}

void device_forward(struct device *device, const struct tile *l, scalar *x, int32_t width)
{
    sweep(device, l, x, width, true);
}

void device_backward(struct device *device, const struct tile *l, scalar *x, int32_t width)
{
    sweep(device, l, x, width, false);
}

void device_forward_update(struct device *device, const struct tile *l, const scalar *x, scalar *y,
                           int32_t width)
{
    subtract(device, find_tile(device, l), find_sides(device, x, l->columns, width),
             find_sides(device, y, l->rows, width), true);
}

void device_backward_update(struct device *device, const struct tile *l, const scalar *x, scalar *y,
                            int32_t width)
{
    subtract(device, find_tile(device, l), find_sides(device, x, l->rows, width),
             find_sides(device, y, l->columns, width), false);
}
