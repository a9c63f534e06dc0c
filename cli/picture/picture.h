/* A page of SVG with the patterns of A and L, and the assembly tree. */
#ifndef SPICA_CLI_PICTURE_PICTURE_H
#define SPICA_CLI_PICTURE_PICTURE_H

#include "lib/io/sparse.h"

/* Draws the analysis of `a`, under the heading `name`, which may be any bytes. */
spica_status save_picture(const char *path, const char *name, const struct sparse *a,
                          const spica_analysis *analysis);

#endif
