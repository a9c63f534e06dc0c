/* Converts the stored factorization P S A S P^T = L D L^T to compressed columns.
 *
 * L is stored as the dense panels of fronts, with the rows in the order that they had when the
 * panel was factored. Later swaps and delays move those rows. A row's *position* is its index in
 * the final order of elimination, and is found by replaying the swaps and delays on the positions
 * of the columns (see lib/storage/replay.h). Each panel's rows are then sorted by position. */
#include "lib/extract/export.h"

#include "base/memory.h"
#include "base/status.h"
#include "lib/storage/diagonal.h"
#include "lib/storage/replay.h"

/* Compressed columns, written one entry after another. If `rows` is null, the entries are only
 * counted. `offsets` points at the offset of the current column. */
struct writer {
    int base;
    int64_t *offsets, count;
    int32_t *rows;
    double *values;
};

static void put(struct writer *to, int32_t row, double value)
{
    if (to->rows) {
        to->rows[to->count] = row + to->base;
        to->values[to->count] = value;
    }
    to->count++;
}

static void end_column(struct writer *to)
{
    *++to->offsets = to->count + to->base;
}

/* Writes both triangles of D, which for Cholesky is the identity. */
static void write_d(const struct layout *layout, struct writer *to)
{
    for (int32_t u = 0, j = 0; u < layout->analysis->plan.units; u++) {
        for (int32_t r = 0; r < storage_runs(layout, u); r++) {
            const struct pivot_run run = storage_acquire_run(layout, u, r);
            for (int64_t k = 0; k < run.count; k++, j++, end_column(to)) {
                if (run.d && k > 0 && pivot_size(run.d, k - 1) == 2)
                    put(to, j - 1, run.d[2 * k - 1]);
                put(to, j, run.d ? run.d[2 * k] : 1);
                if (run.d && pivot_size(run.d, k) == 2)
                    put(to, j + 1, run.d[2 * k + 1]);
            }
        }
    }
}

/* A row of a panel: its position, and the leading dimension of the tile that holds it. */
struct placed {
    int32_t position, ld;
    const scalar *entry; /* the row's entry in the panel's first column */
};

/* The state of an export of L, which visits the fronts in the order of the factorization. */
struct exporter {
    const struct layout *layout;
    struct writer *to;
    const int32_t *position; /* of each column of the analysis */
    const int32_t *cb;       /* see tree_contribution_rows() */
    struct replay replay;
    struct placed *placed; /* the rows of the current panel */
};

static int by_position(const void *left, const void *right)
{
    return ((const struct placed *)left)->position - ((const struct placed *)right)->position;
}

/* Appends a tile's rows to the `count` already placed, and returns the new count. `names` has the
 * positions of the front's fully summed columns. */
static int32_t place_rows(const struct exporter *all, int32_t count, const struct tile *tile,
                          const struct stored_front *front, const int32_t *names)
{
    const int32_t *cb = all->cb + front->node->map + front->node->columns;
    const int32_t fully_summed = front->fully_summed;
    for (int32_t i = tile->first_row; i < tile_rows(tile).end; i++)
        all->placed[count++] =
            (struct placed){i < fully_summed ? names[i] : all->position[cb[i - fully_summed]],
                            tile->ld, tile->a + (i - tile->first_row)};
    return count;
}

/* Writes a panel's eliminated columns from its placed rows. Once those are sorted, the rows of the
 * panel's own pivots come first, so column j takes the rows from the j-th on. */
static void write_columns(const struct exporter *all, int32_t rows, int32_t columns)
{
    if (all->to->rows)
        qsort(all->placed, rows, sizeof *all->placed, by_position);
    for (int32_t j = 0; j < columns; j++, end_column(all->to)) {
        if (!all->to->rows)
            all->to->count += rows - j;
        for (const struct placed *at = all->placed + j; all->to->rows && at < all->placed + rows;
             at++)
            put(all->to, at->position, at->entry[(int64_t)j * at->ld]);
    }
}

static void write_front(struct exporter *all, const struct stored_front *front)
{
    int32_t *names =
        replay_open(&all->replay, node_columns(front->node), front->received, all->position, 0);
    for (int32_t p = 0; p < front->panels; p++) {
        const struct stored_panel panel = storage_panel(front, p);
        replay_panel(&all->replay, names, panel);
        int32_t rows = 0;
        struct tile tile;
        for (int32_t t = 0; t < panel.tiles && storage_acquire_tile(front, p, t, &tile); t++)
            rows = place_rows(all, rows, &tile, front, names);
        write_columns(all, rows, panel.eliminated);
    }
    replay_close(&all->replay, names, front->eliminated);
}

static void write_unit(struct exporter *all, int32_t u)
{
    const struct range nodes = all->layout->analysis->plan.unit[u].nodes;
    for (int32_t s = nodes.first; s < nodes.end; s++) {
        const struct stored_front front = storage_front(all->layout, u, s);
        write_front(all, &front);
    }
}

/* `room` has 4 n items. On entry the first n are the variables' positions, and all are then used as
 * workspace. */
static spica_status write_l(const struct layout *layout, int32_t *room, struct writer *to)
{
    const struct pattern *pattern = &layout->analysis->pattern;
    const int64_t n = pattern->n;
    for (int32_t k = 0; k < n; k++)
        room[n + k] = room[pattern->order[k]];
    int32_t *cb = tree_contribution_rows(&layout->analysis->tree);
    struct placed *placed = allocate(n, sizeof *placed);
    struct exporter all = {layout, to, room + n, cb, {room, room + 2 * n, room + 3 * n}, placed};
    for (int32_t u = 0; cb && placed && u < layout->analysis->plan.units; u++)
        write_unit(&all, u);
    const bool had_room = cb && placed;
    free(cb);
    free(placed);
    return had_room ? SPICA_OK : SPICA_ERROR_MEMORY;
}

/* Writes L or P, the pieces that need the variables' positions. `room` is a workspace of 4 n
 * items. */
static spica_status write_in_order(const struct layout *layout, spica_piece piece, int32_t *room,
                                   struct writer *to)
{
    const int32_t n = layout->analysis->pattern.n;
    TRY(layout_order(layout, room + n));
    for (int32_t k = 0; k < n; k++)
        room[room[n + (int64_t)k]] = k;
    if (piece == SPICA_PIECE_L)
        return write_l(layout, room, to);
    for (int32_t v = 0; v < n; v++, end_column(to))
        put(to, room[v], 1);
    return SPICA_OK;
}

spica_status export_piece(const struct layout *layout, spica_piece piece, int64_t *offsets,
                          int32_t *rows, double *values)
{
    const struct pattern *pattern = &layout->analysis->pattern;
    struct writer to = {pattern->base, offsets, 0, rows, values};
    offsets[0] = pattern->base;
    if (piece == SPICA_PIECE_D) {
        write_d(layout, &to);
        return SPICA_OK;
    }
    int32_t *room = allocate(4 * (int64_t)pattern->n, sizeof *room);
    const spica_status status =
        room ? write_in_order(layout, piece, room, &to) : SPICA_ERROR_MEMORY;
    free(room);
    return status;
}
