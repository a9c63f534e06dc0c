/* The parser of each file format, and the test that recognizes it. A parser reads the file to its
 * end, adds its entries to `list` and sets the list's shape. The caller frees the list, even after
 * a failure. */
#ifndef SPICA_LIB_IO_FORMATS_H
#define SPICA_LIB_IO_FORMATS_H

#include "lib/io/binary.h"
#include "lib/io/cells.h"

#define SAMPLE_BANNER "%%MatrixMarket matrix coordinate real symmetric"

/* Matrix Market is recognized by its banner, which must be the current line when parsing starts. */
bool is_market_banner(struct text line);
spica_status parse_market(struct lines *in, struct entries *list);

/* Rutherford-Boeing and Harwell-Boeing are recognized by their line of Fortran formats, which is
 * the second, third or fourth line that is not blank. Parsing must start before any line is
 * read. */
enum { BOEING_HEADER_LINES = 4 };
bool is_boeing_formats(struct text line);
spica_status parse_boeing(struct lines *in, struct entries *list);

/* Parses right-hand sides given as bare numbers: one line for each row, or all of one vector on one
 * line. The current line must be the first with data, if there is one. */
spica_status parse_table(struct lines *in, struct entries *list);

/* Parses a matrix given as lines of "i j value". cells_begin() must have found the first of
 * them. */
spica_status parse_triplets(struct lines *in, struct cells *cells, struct entries *list);

/* The binary formats are recognized by their first bytes. `file` is the whole file in memory, and
 * `in` serves only for messages. */
bool is_petsc(struct text start);
bool is_npy(struct text start);
bool is_zip(struct text start);
spica_status parse_petsc(const struct lines *in, struct bytes file, struct entries *list);
spica_status parse_npy(const struct lines *in, struct bytes file, struct entries *list);
spica_status parse_npz(const struct lines *in, struct bytes file, struct entries *list);

#endif
