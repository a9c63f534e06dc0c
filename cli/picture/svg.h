/* Writing SVG. The command keeps the C locale, so a decimal mark is always a point. */
#ifndef SPICA_CLI_PICTURE_SVG_H
#define SPICA_CLI_PICTURE_SVG_H

#include "lib/io/output.h"

/* In pixels, with y downwards. */
struct box {
    int x, y, width, height;
};

/* Writes any bytes as text: the last `most` characters, with U+FFFD for each that is unfit. */
void svg_escaped(struct output *out, const char *text, int most);

struct figure {
    char text[64];
};

/* "1 node", "12,345 nodes". */
struct figure counted(int64_t count, const char *one, const char *many);

#endif
