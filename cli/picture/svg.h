/* Helpers for writing SVG. The command keeps the C locale, so a decimal mark is always a point. */
#ifndef SPICA_CLI_PICTURE_SVG_H
#define SPICA_CLI_PICTURE_SVG_H

#include "lib/io/output.h"

/* A rectangle by its top left corner and its size, in pixels, with y downwards. */
struct box {
    int x, y, width, height;
};

/* Writes any string as XML text. If it has more than `most` characters, an ellipsis replaces the
 * first ones. Invalid UTF-8 and characters that cannot be printed become U+FFFD. */
void svg_escaped(struct output *out, const char *text, int most);

struct figure {
    char text[64];
};

/* Formats a count with its singular or plural noun, as in "1 node" and "12,345 nodes". */
struct figure counted(int64_t count, const char *one, const char *many);

#endif
