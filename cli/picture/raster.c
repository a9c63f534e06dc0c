/* Counts the entries of A, or of the supernodal L, in the cells of a coarse square grid. */
#include "cli/picture/raster.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/status.h"

static spica_status make_empty(int32_t n, struct raster *raster)
{
    *raster = (struct raster){.n = n, .cells = min32(n, MOST_CELLS)};
    raster->count = allocate_zeroed((int64_t)raster->cells * raster->cells, sizeof *raster->count);
    return raster->count ? SPICA_OK : SPICA_ERROR_MEMORY;
}

static int32_t cell_of(const struct raster *raster, int32_t index)
{
    return (int32_t)((int64_t)index * raster->cells / raster->n);
}

/* The least matrix index that cell_of() maps to `cell`. */
static int32_t first_of(const struct raster *raster, int32_t cell)
{
    return (int32_t)(((int64_t)cell * raster->n + raster->cells - 1) / raster->cells);
}

static struct range indices_of(const struct raster *raster, int32_t cell)
{
    return (struct range){first_of(raster, cell), first_of(raster, cell + 1)};
}

static void add(struct raster *raster, int32_t r, int32_t c, int64_t entries)
{
    raster->count[r * raster->cells + c] += entries;
    raster->entries += entries;
}

spica_status raster_of_matrix(const struct sparse *a, const int32_t *position,
                              struct raster *raster)
{
    TRY(make_empty(a->n, raster));
    for (int32_t j = 0; j < a->n; j++) {
        const int32_t c = cell_of(raster, position ? position[j] : j);
        for (int64_t e = a->start[j]; e < a->start[j + 1]; e++) {
            const int32_t r = cell_of(raster, position ? position[a->row[e]] : a->row[e]);
            add(raster, max32(r, c), min32(r, c), 1);
        }
    }
    return SPICA_OK;
}

/* Sets rows[node->map + i] to the row of L that row i of the node's front stands for, for each row
 * of its contribution block. The parent's rows must already be listed. */
static void list_contribution_rows(const struct tree *tree, const struct node *node, int32_t *rows)
{
    for (int32_t i = node->columns; i < node->rows; i++) {
        const struct node *parent = &tree->node[node->parent];
        const int32_t row = tree->maps[node->map + i];
        rows[node->map + i] = row < parent->columns ? parent->first + row : rows[parent->map + row];
    }
}

/* Counts a supernode's columns of L: the triangle on the diagonal, and the rows below it. */
static void add_trapezoid(struct raster *raster, const struct node *node, const int32_t *rows)
{
    const struct range own = node_columns(node);
    const int32_t last = cell_of(raster, own.end - 1);
    for (int32_t c = cell_of(raster, own.first); c <= last; c++) {
        const int64_t width = range_size(range_overlap(own, indices_of(raster, c)));
        add(raster, c, c, triangle_size(width));
        for (int32_t r = c + 1; r <= last; r++)
            add(raster, r, c, width * range_size(range_overlap(own, indices_of(raster, r))));
        for (int32_t i = node->columns; i < node->rows; i++)
            add(raster, cell_of(raster, rows[node->map + i]), c, width);
    }
}

spica_status raster_of_factor(const struct tree *tree, int32_t n, struct raster *raster)
{
    TRY(make_empty(n, raster));
    int32_t *rows = allocate_zeroed(tree->maps_size, sizeof *rows);
    if (!rows)
        return SPICA_ERROR_MEMORY;
    for (int32_t s = tree->nodes - 1; s >= 0; s--) {
        list_contribution_rows(tree, &tree->node[s], rows);
        add_trapezoid(raster, &tree->node[s], rows);
    }
    free(rows);
    return SPICA_OK;
}

double raster_density(const struct raster *raster, int32_t r, int32_t c)
{
    const int64_t height = range_size(indices_of(raster, r));
    const int64_t places =
        r == c ? triangle_size(height) : height * range_size(indices_of(raster, c));
    return (double)raster->count[r * raster->cells + c] / (double)places;
}

void raster_free(struct raster *raster)
{
    free(raster->count);
}
