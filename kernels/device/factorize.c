/* Dense Cholesky and the triangular solve, by panels with updates in between. Our own kernels take
 * the CPU's panels; a library's are as wide as a piece. */
#include "kernels/device/steps.h"

/* Groups beyond these would only wait their turn. */
enum { MOST_GROUPS = 4096 };

static void eliminate(struct device *device, struct operand l, struct operand b, bool factorizes)
{
    const struct eliminate_shape shape = {l.view, b.view, device->negligible, factorizes};
    const int32_t groups = factorizes ? 1 : min32(MOST_GROUPS, pieces(b.view.rows, BLOCK));
    launch(device, (struct launch){KERNEL_ELIMINATE, {1, groups}, &shape, {l.memory, b.memory}});
}

void substitute(struct device *device, struct operand l, struct operand b)
{
    eliminate(device, l, b, false);
}

static void check_pivots(struct device *device, const struct tile *l, int32_t column,
                         struct pivot_test test, bool has_info)
{
    const struct operand diagonal = find_tile(device, l);
    const struct entry_arrays a =
        find_entries(device, test.a, (struct range){column, column + l->columns});
    const struct check_shape shape = {diagonal.view, a.start.offset, a.value.offset,
                                      test.limits,   column,         has_info};
    launch(device, (struct launch){
                       KERNEL_CHECK,
                       {1, 1},
                       &shape,
                       {diagonal.memory, a.start.memory, a.value.memory, flags_for_check(device)}});
}

/* C -= A B^T, for blocks whose rows and columns are numbered in one front. */
static void subtract(struct device *device, struct tile a, struct tile b, struct tile c)
{
    device_update(device, &(struct update){.a = tile_span(&a), .b = tile_span(&b), .c = &c});
}

void device_solve(struct device *device, const struct tile *l, const struct tile *b)
{
    const int32_t n = b->columns;
    if (n == 0 || b->rows == 0)
        return;
    /* Number B's rows as if it lay right below L. */
    const struct tile top = {{l->a}, n, n, l->ld, 0, 0};
    const struct tile bottom = {{b->a}, b->rows, n, b->ld, n, 0};
    const struct operand triangle = find_tile(device, &top);
    const struct operand rows = find_tile(device, &bottom);
    if (device->driver->trsm && suits_library(device, (double)b->rows * n * n)) {
        QUEUE(device, trsm, triangle, true, rows);
        return;
    }
    for (int32_t j = 0, next = 0; j < n; j = next) {
        const int32_t width = panel_width(n - j);
        substitute(device, operand_part(triangle, j, j, width, width),
                   operand_part(rows, 0, j, b->rows, width));
        next = j + width;
        if (next < n)
            subtract(device, tile_block(&bottom, 0, j, b->rows, width),
                     tile_block(&top, next, j, n - next, width),
                     tile_block(&bottom, 0, next, b->rows, n - next));
    }
}

void device_factorize(struct device *device, const struct tile *a, int32_t column,
                      struct pivot_test test)
{
    if (a->columns == 0)
        return;
    const bool by_library =
        device->driver->potrf && suits_library(device, trapezoid_flops(a->columns, a->columns));
    struct tile rest = {{a->a}, a->rows, a->columns, a->ld, 0, 0};
    for (;;) {
        const int32_t width =
            by_library ? next_piece(device, rest.columns) : panel_width(rest.columns);
        const struct tile diagonal = tile_block(&rest, 0, 0, width, width);
        const struct tile below = tile_block(&rest, width, 0, rest.rows - width, width);
        const struct operand triangle = find_tile(device, &diagonal);
        if (by_library) {
            QUEUE(device, potrf, triangle);
            check_pivots(device, &diagonal, column + rest.first_column, test, true);
        } else {
            eliminate(device, triangle, triangle, true);
        }
        device_solve(device, &diagonal, &below);
        if (width == rest.columns)
            break;
        rest = tile_block(&rest, width, width, below.rows, rest.columns - width);
        subtract(device, below, tile_block(&below, 0, 0, rest.columns, width), rest);
    }
    if (!by_library)
        check_pivots(device, a, column, test, false);
}
