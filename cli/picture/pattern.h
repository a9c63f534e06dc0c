/* Draws a sparsity pattern in SVG from its raster (raster.h), darker where it is denser. */
#ifndef SPICA_CLI_PICTURE_PATTERN_H
#define SPICA_CLI_PICTURE_PATTERN_H

#include "cli/picture/raster.h"
#include "cli/picture/svg.h"

/* Draws the raster in a square box, as an SVG group named `id`. If `mirrored`, the upper triangle
 * is drawn too. */
void draw_pattern(struct output *out, const char *id, const struct raster *raster, bool mirrored,
                  struct box box);

/* Draws the key to the shades on a line of text that starts at (x, y). It holds for all rasters of
 * matrices of the same order. */
void draw_pattern_legend(struct output *out, const struct raster *raster, int x, int y);

#endif
