/* Contributions and updates that go to many tiles of an ancestor's front. One launch serves
 * MOST_TARGETS tiles. A large update is summed over all its block columns in the workspace, by the
 * library, and then scattered once. */
#include "base/index_map.h"
#include "kernels/device/steps.h"

/* A launch that is being given its targets. Its groups take blocks of `height` by `width`. */
struct fusion {
    struct launch launch;
    struct target_shape *target; /* in the launch's shape */
    int32_t height, width;
};

/* Launches for the entries i >= j of some `rows` and `columns` that land in the tiles. */
static void launch_on_targets(struct device *device, struct fusion fusion, struct target_tiles to,
                              struct range rows, struct range columns)
{
    void **memory =
        fusion.launch.arrays + kernel_signatures[fusion.launch.kernel].arrays - MOST_TARGETS;
    int32_t *groups = fusion.launch.groups;
    for (const struct tile *tile = to.tile; tile < to.tile + to.count;) {
        int32_t taken = groups[0] = groups[1] = 0;
        for (; tile < to.tile + to.count && taken < MOST_TARGETS; tile++) {
            struct range down = landing_in(to.map, rows, tile_rows(tile));
            struct range across = landing_in(to.map, columns, tile_columns(tile));
            down.first = max32(down.first, across.first);
            across.end = min32(across.end, down.end);
            if (range_size(down) <= 0 || range_size(across) <= 0)
                continue;
            const struct operand found = find_tile(device, tile);
            fusion.target[taken] = (struct target_shape){found.view, interval_of(down),
                                                         interval_of(across), groups[0]};
            memory[taken++] = found.memory;
            groups[0] += pieces(range_size(down), fusion.height);
            groups[1] = max32(groups[1], pieces(range_size(across), fusion.width));
        }
        while (taken < MOST_TARGETS)
            memory[taken++] = NULL;
        launch(device, fusion.launch);
    }
}

static void scatter_to_tiles(struct device *device, struct operand from, struct target_tiles to)
{
    const struct range rows = operand_rows(from);
    const struct range columns = {from.view.first_column,
                                  from.view.first_column + from.view.columns};
    if (range_size(rows) <= 0 || range_size(columns) <= 0)
        return;
    const struct array map = find_map(device, to.map, rows, columns);
    struct assemble_tiles_shape shape = {from.view, .map = map.offset};
    const struct launch launch = {KERNEL_ASSEMBLE_TILES, .shape = &shape,
                                  .arrays = {from.memory, map.memory}};
    launch_on_targets(device, (struct fusion){launch, shape.target, PATCH_ROWS, PATCH_COLUMNS}, to,
                      rows, columns);
}

void device_assemble_tiles(struct device *device, const struct tile *from, struct target_tiles to)
{
    scatter_to_tiles(device, find_tile(device, from), to);
}

/* The first of some rows of a span, and those after it in the same tile. */
static struct operand leading_part(struct device *device, struct span span, struct range rows)
{
    while (rows.first >= tile_rows(span.tile).end)
        span.tile++;
    rows = range_overlap(rows, tile_rows(span.tile));
    const struct tile part = tile_block(span.tile, rows.first - span.tile->first_row, 0,
                                        range_size(rows), span.tile->columns);
    return find_tile(device, &part);
}

/* The rows of A that are not wholly above the diagonal in the columns `b`. */
static struct range rows_reaching(const struct factors *term, struct range b)
{
    return (struct range){max32(term->a.rows.first, b.first), term->a.rows.end};
}

static void update_by_kernel(struct device *device, const struct factors *term,
                             struct range columns, struct target_tiles to)
{
    const struct operand b = leading_part(device, term->b, columns);
    for (struct range left = rows_reaching(term, columns); left.first < left.end;) {
        const struct operand a = leading_part(device, term->a, left);
        const struct array map = find_map(device, to.map, operand_rows(a), columns);
        struct update_tiles_shape shape = {a.view, b.view, .map = map.offset};
        const struct launch launch = {KERNEL_UPDATE_TILES, .shape = &shape,
                                      .arrays = {a.memory, b.memory, map.memory}};
        launch_on_targets(device, (struct fusion){launch, shape.target, BLOCK, BLOCK}, to,
                          operand_rows(a), columns);
        left.first += a.view.rows;
    }
}

/* C = -(the sum of the terms' A B^T), for the rows and columns of C, which lies in the workspace.
 * It uses syrk where the rows are the columns. */
static void sum_terms(struct device *device, const struct factors *terms, int32_t count,
                      struct operand c)
{
    const struct range columns = {c.view.first_column, c.view.first_column + c.view.columns};
    const bool is_square = c.view.first_row == columns.first && c.view.rows == c.view.columns;
    scalar beta = 0;
    for (const struct factors *term = terms; term < terms + count; term++) {
        const struct operand a = leading_part(device, term->a, operand_rows(c));
        const struct operand b = leading_part(device, term->b, columns);
        for (int32_t k = 0, depth; k < a.view.columns; k += depth, beta = 1) {
            depth = next_piece(device, a.view.columns - k);
            const struct operand left = operand_part(a, 0, k, a.view.rows, depth);
            if (is_square && device->driver->syrk)
                QUEUE(device, syrk, left, beta, c);
            else
                QUEUE(device, gemm, left, operand_part(b, 0, k, b.view.rows, depth), true, beta, c);
        }
    }
}

/* The rows on the diagonal are a piece of their own if syrk saves more than a call costs. */
static int32_t next_rows(struct device *device, const struct factors *term, struct range left,
                         struct range columns)
{
    const double saved = (double)range_size(columns) * range_size(columns) * term->a.tile->columns;
    if (left.first == columns.first && suits_library(device, saved / 8))
        left.end = min32(left.end, columns.end);
    return next_piece(device, leading_part(device, term->a, left).view.rows);
}

/* Each round fills the workspace with as many rows of the product as it holds. */
static void update_by_library(struct device *device, const struct factors *terms, int32_t count,
                              struct range columns, struct target_tiles to)
{
    const int32_t width = range_size(columns);
    const int64_t room = (int64_t)(workspace_bytes(device->piece) / sizeof(scalar)) / width;
    for (struct range left = rows_reaching(terms, columns); left.first < left.end;) {
        const int32_t ld = (int32_t)min64(room, round_up(range_size(left), 16));
        const struct operand all = {device->workspace,
                                    {0, ld, width, 1, ld, left.first, columns.first}};
        int32_t filled = 0;
        for (int32_t rows; left.first < left.end; left.first += rows, filled += rows) {
            rows = next_rows(device, terms, left, columns);
            if (filled + rows > ld)
                break;
            sum_terms(device, terms, count, operand_part(all, filled, 0, rows, width));
        }
        scatter_to_tiles(device, operand_part(all, 0, 0, filled, width), to);
    }
}

void device_update_tiles(struct device *device, const struct factors *terms, int32_t count,
                         struct target_tiles to)
{
    int32_t depth = 0;
    for (int32_t t = 0; t < count; t++)
        depth += terms[t].a.tile->columns;
    struct range left = {terms->b.rows.first, min32(terms->b.rows.end, terms->a.rows.end)};
    while (left.first < left.end) {
        struct range columns = operand_rows(leading_part(device, terms->b, left));
        if (suits_library(device, update_flops(rows_reaching(terms, columns), columns, depth))) {
            columns.end = columns.first + next_piece(device, range_size(columns));
            update_by_library(device, terms, count, columns, to);
        } else {
            for (int32_t t = 0; t < count; t++)
                update_by_kernel(device, &terms[t], columns, to);
        }
        left.first = columns.end;
    }
}
