/* Finds the fields that a Fortran format, such as (16I5), (1P,3D24.15) or (10(1X,I7)), puts on a
 * line. */
#ifndef SPICA_LIB_IO_FORTRAN_FORMAT_H
#define SPICA_LIB_IO_FORTRAN_FORMAT_H

#include "lib/io/lines.h"

enum { MAX_WIDTH = 128, MAX_RUNS = 64 };

/* The layout of one line, as runs of fields of equal width. Columns that nX skips count as the
 * start of the next field. */
struct line_format {
    int fields, runs;
    struct {
        int count, width;
    } run[MAX_RUNS];
};

struct fortran_format {
    struct line_format first;
    struct line_format later; /* later lines restart at the last top-level group, if any */
    bool scaled;              /* by kP: Fortran would rescale a number that has no exponent */
    bool implied_point;       /* by Ew.d: Fortran would rescale a number that has no point */
};

/* Parses the parenthesised format at the start of `text`, and moves past it. False if there is
 * none, or if it describes anything but a list of numbers. */
bool take_format(struct text *text, struct fortran_format *format);

/* The width of field k, for 0 <= k < line->fields. */
int field_width(const struct line_format *line, int k);

/* The total width of the first `count` fields, for count <= line->fields. */
int64_t fields_width(const struct line_format *line, int count);

#endif
