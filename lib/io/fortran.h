/* Reads lists of numbers laid out by a Fortran format, such as (16I5) or (1P,3D24.15). */
#ifndef SPICA_LIB_IO_FORTRAN_H
#define SPICA_LIB_IO_FORTRAN_H

#include "lib/io/fortran_format.h"

struct fortran_list {
    const char *what; /* names an item in messages, as in "row index" */
    int64_t count;
    int64_t taken;

    struct fortran_format format;

    const struct line_format *line; /* the layout of the current line */
    int on_line, left_on_line;
    bool by_column; /* blanks do not separate the numbers of this line */
};

/* Takes the next format from the current line, and sets up `list` to read `count` items with it.
 * Fails if the format is missing or not understood. The first item will be read from a new line. */
spica_status fortran_begin(struct lines *in, const char *what, int64_t count,
                           struct fortran_list *list);

/* These take the next item, moving to a new line when the format does: a finite number, or a whole
 * one that is not negative. They fail on a missing or malformed item, and on one that the format
 * would rescale. At most `count` items may be taken. */
spica_status fortran_take_real(struct lines *in, struct fortran_list *list, double *value);
spica_status fortran_take_whole(struct lines *in, struct fortran_list *list, int64_t *value);

#endif
