/* The `assemble` kernel, an extend-add: To(map[i], map[j]) += From(i, j), for those i >= j that
 * land in the tile `to`. */
#include "base/index_map.h"
#include "kernels/cpu/vector/scatter.h"

void assemble_kernel(const struct tile *from, const int32_t *map, const struct tile *to)
{
    const struct range rows = landing_in(map, tile_rows(from), tile_rows(to));
    const struct range columns = landing_in(map, tile_columns(from), tile_columns(to));
    for (int32_t j = columns.first; j < min32(columns.end, rows.end); j++) {
        const int32_t i = max32(j, rows.first);
        const scalar *source = tile_column(from, j - from->first_column) + (i - from->first_row);
        scatter_add(tile_column(to, map[j] - to->first_column), map + i, to->first_row, source,
                    rows.end - i);
    }
}
