/* C -= A D B^T, cut into products of one tile of A with one of B. */
#include "base/index_map.h"
#include "kernels/device/steps.h"

/* One call of the library: a piece of A, and one of B D. */
struct product {
    struct operand a, b;
    int32_t landing;
};

void multiply(struct device *device, struct operand a, struct operand b, struct operand c,
              struct array d, struct array map, int32_t landing)
{
    const struct update_shape shape = {a.view, b.view, c.view, d.offset, map.offset, landing};
    launch(device, (struct launch){KERNEL_UPDATE,
                                   {pieces(a.view.rows, BLOCK), pieces(b.view.rows, BLOCK)},
                                   &shape,
                                   {a.memory, b.memory, c.memory, d.memory, map.memory}});
}

/* The first of some `rows`, and those after it in the same tile of a span. */
static struct operand leading_rows(struct device *device, const struct tile *tile,
                                   struct range rows, int32_t depth)
{
    while (rows.first >= tile_rows(tile).end)
        tile++;
    rows = range_overlap(rows, tile_rows(tile));
    const struct tile part =
        tile_block(tile, rows.first - tile->first_row, 0, range_size(rows), depth);
    return find_tile(device, &part);
}

/* The tile of C that takes row i. */
static const struct tile *target_of(const struct update *update, int32_t i)
{
    const struct tile *c = update->c;
    while (mapped(update->map, i) >= tile_rows(c).end)
        c++;
    return c;
}

/* The rows of A that are not wholly above the diagonal in the columns that `b` gives. */
static struct range rows_reaching(const struct update *update, struct operand b)
{
    return (struct range){max32(update->a.rows.first, b.view.first_row), update->a.rows.end};
}

static void update_by_kernel(struct device *device, const struct update *update, struct operand b,
                             struct array d)
{
    for (struct range left = rows_reaching(update, b); left.first < left.end;) {
        const struct tile *c = target_of(update, left.first);
        const struct range rows = landing_in(update->map, left, tile_rows(c));
        const struct operand a = leading_rows(device, update->a.tile, rows, b.view.columns);
        multiply(device, a, b, find_tile(device, c), d,
                 find_map(device, update->map, operand_rows(a), operand_rows(b)),
                 update->overwrite ? LAND_OVERWRITE : LAND_ADD);
        left.first += a.view.rows;
    }
}

/* One of the two squares of the workspace. Columns start on 128 bytes where there is room. */
static struct operand in_workspace(const struct device *device, int32_t square, struct range rows,
                                   struct range columns)
{
    const int32_t ld = min32(device->piece, (int32_t)round_up(range_size(rows), 16));
    return (struct operand){device->workspace,
                            {(int64_t)square * device->piece * device->piece, range_size(rows),
                             range_size(columns), 1, ld, rows.first, columns.first}};
}

/* Some columns of B D, which are formed in the workspace unless D is absent. */
static struct operand scaled(struct device *device, struct operand b, struct array d,
                             struct range columns)
{
    if (!d.memory)
        return operand_part(b, 0, columns.first, b.view.rows, range_size(columns));
    const struct operand to = in_workspace(device, 1, operand_rows(b), columns);
    const struct scale_shape shape = {b.view, to.view, d.offset, columns.first};
    launch(device, (struct launch){KERNEL_SCALE,
                                   PATCHES(to.view.rows, to.view.columns),
                                   &shape,
                                   {b.memory, to.memory, d.memory}});
    return to;
}

static bool is_square_of(const struct product *p)
{
    return p->a.memory == p->b.memory && p->a.view.offset == p->b.view.offset &&
           p->a.view.across == p->b.view.across && p->a.view.rows == p->b.view.rows &&
           p->a.view.first_row == p->b.view.first_row;
}

/* The library writes straight into C if the product is one block of it, and it can keep below the
 * diagonal. Otherwise the product is scattered from the workspace. */
static void multiply_by_library(struct device *device, const struct update *update,
                                const struct product *p)
{
    const struct range rows = operand_rows(p->a);
    const struct range columns = operand_rows(p->b);
    const struct tile *first = target_of(update, rows.first);
    const struct tile *last = target_of(update, rows.end - 1);
    const bool is_syrk = device->driver->syrk && is_square_of(p);
    const bool is_direct = !update->map && first == last && first->ld != PACKED &&
                           (is_syrk || rows.first >= columns.end - 1);
    const struct operand c =
        is_direct ? operand_part(find_tile(device, first), rows.first - first->first_row,
                                 columns.first - first->first_column, range_size(rows),
                                 range_size(columns))
                  : in_workspace(device, 0, rows, columns);
    const scalar beta = is_direct && p->landing == LAND_ADD ? 1 : 0;
    if (is_syrk)
        QUEUE(device, syrk, p->a, beta, c);
    else
        QUEUE(device, gemm, p->a, p->b, true, beta, c);
    for (const struct tile *to = first; !is_direct && to <= last; to++)
        scatter(device, c, update->map, to, p->landing);
}

/* For one piece of B's rows. The rows of A that meet the diagonal are a piece of their own. */
static void update_by_library(struct device *device, const struct update *update, struct operand b,
                              struct array d)
{
    const int32_t depth = b.view.columns;
    const int32_t below = operand_rows(b).end;
    for (struct range terms = {0, 0}; terms.end < depth;) {
        terms = (struct range){terms.end, terms.end + next_piece(device, depth - terms.end)};
        struct product product = {.b = scaled(device, b, d, terms),
                                  .landing = update->overwrite && terms.first == 0 ? LAND_OVERWRITE
                                                                                   : LAND_ADD};
        for (struct range left = rows_reaching(update, b); left.first < left.end;) {
            const struct range rows = {left.first,
                                       left.first < below ? min32(below, left.end) : left.end};
            const struct operand a = leading_rows(device, update->a.tile, rows, depth);
            product.a =
                operand_part(a, 0, terms.first, next_piece(device, a.view.rows), range_size(terms));
            multiply_by_library(device, update, &product);
            left.first += product.a.view.rows;
        }
    }
}

void device_update(struct device *device, const struct update *update)
{
    const int32_t depth = update->a.tile->columns;
    if (depth == 0 || range_size(update->a.rows) <= 0)
        return;
    struct range left = {update->b.rows.first, min32(update->b.rows.end, update->a.rows.end)};
    while (left.first < left.end) {
        const struct array d = FIND(device, update->d, 0, 2 * (int64_t)depth);
        struct operand b = leading_rows(device, update->b.tile, left, depth);
        if (suits_library(device, update_flops(rows_reaching(update, b), operand_rows(b), depth))) {
            b.view.rows = next_piece(device, b.view.rows);
            update_by_library(device, update, b, d);
        } else {
            update_by_kernel(device, update, b, d);
        }
        left.first += b.view.rows;
    }
}
