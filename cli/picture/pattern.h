/* Drawing a raster, darker where it is denser. */
#ifndef SPICA_CLI_PICTURE_PATTERN_H
#define SPICA_CLI_PICTURE_PATTERN_H

#include "cli/picture/raster.h"
#include "cli/picture/svg.h"

/* Fills a square box with a group named `id`. If `mirrored`, the upper triangle is drawn too. */
void draw_pattern(struct output *out, const char *id, const struct raster *raster, bool mirrored,
                  struct box box);

/* Explains the shades, which are the same for all rasters of one order, on the line at y. */
void draw_pattern_legend(struct output *out, const struct raster *raster, int x, int y);

#endif
