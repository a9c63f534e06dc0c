/* Draws a sparsity pattern in SVG from its raster (raster.h), with one path for each shade. */
#include "cli/picture/pattern.h"

#include "base/numbers.h"

#include <math.h>

static const char *const shades[] = {"#a9cbe8", "#7fb0da", "#5593c9",
                                     "#3273b1", "#19528f", "#0a2f5e"};
enum { SHADES = COUNT_OF(shades), EMPTY = -1 };

/* The index in `shades` for cell (r, c), or EMPTY. The scale is logarithmic in the density, from
 * one entry in the largest cell to a full cell. */
static int shade_of(const struct raster *raster, int32_t r, int32_t c, bool mirrored)
{
    const double density =
        r >= c || mirrored ? raster_density(raster, max32(r, c), min32(r, c)) : 0;
    if (density == 0)
        return EMPTY;
    if (density >= 1)
        return SHADES - 1;
    const double side = pieces(raster->n, raster->cells);
    return max32(0, (int)((SHADES - 1) * (1 + log(density) / log(side * side))));
}

/* Strokes the runs of cells of one shade, row by row. */
static void draw_shade(struct output *out, const struct raster *raster, bool mirrored, int shade)
{
    bool begun = false;
    for (int32_t r = 0; r < raster->cells; r++) {
        for (int32_t c = 0, pen = 0; c < raster->cells; c++) {
            const int32_t first = c;
            while (c < raster->cells && shade_of(raster, r, c, mirrored) == shade)
                c++;
            if (c == first)
                continue;
            if (!begun)
                output_print(out, "<path stroke='%s' d='", shades[shade]);
            if (pen == 0)
                output_print(out, "M%d %dh%d", first, r, c - first);
            else
                output_print(out, "m%d 0h%d", first - pen, c - first);
            begun = true;
            pen = c;
        }
    }
    if (begun)
        output_print(out, "'/>\n");
}

void draw_pattern(struct output *out, const char *id, const struct raster *raster, bool mirrored,
                  struct box box)
{
    output_print(out, "<rect class='frame' x='%.1f' y='%.1f' width='%d' height='%d'/>\n",
                 box.x - 0.5, box.y - 0.5, box.width + 1, box.height + 1);
    output_print(out,
                 "<g id='%s' fill='none' shape-rendering='crispEdges' "
                 "transform='translate(%d %d) scale(%g) translate(0 .5)'>\n",
                 id, box.x, box.y, (double)box.width / max32(1, raster->cells));
    for (int shade = 0; shade < SHADES; shade++)
        draw_shade(out, raster, mirrored, shade);
    output_print(out, "</g>\n");
}

void draw_pattern_legend(struct output *out, const struct raster *raster, int x, int y)
{
    enum { SWATCH = 18, LABEL = 60 };
    if (raster->n == raster->cells) {
        output_print(out, "<text class='note' x='%d' y='%d'>A square is one entry.</text>\n", x, y);
        return;
    }
    output_print(out, "<text class='note' x='%d' y='%d'>one entry</text>\n", x, y);
    x += LABEL + 6;
    for (int shade = 0; shade < SHADES; shade++, x += SWATCH)
        output_print(out, "<rect x='%d' y='%d' width='%d' height='12' fill='%s'/>\n", x, y - 10,
                     SWATCH, shades[shade]);
    output_print(
        out,
        "<text class='note' x='%d' y='%d'>full, on a logarithmic scale, in cells of up to %s "
        "and columns</text>\n",
        x + 6, y, counted(pieces(raster->n, raster->cells), "row", "rows").text);
}
