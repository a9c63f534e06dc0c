/* The parsers. Each reads a file to its end, into a list of entries. */
#ifndef SPICA_LIB_IO_FORMATS_H
#define SPICA_LIB_IO_FORMATS_H

#include "lib/io/binary.h"
#include "lib/io/cells.h"

#define SAMPLE_BANNER "%%MatrixMarket matrix coordinate real symmetric"

/* Matrix Market, known by its banner, which must be the current line. */
bool is_market_banner(struct text line);
spica_status parse_market(struct lines *in, struct entries *list);

/* Rutherford-Boeing and Harwell-Boeing, known by a line of Fortran formats. It is the second,
 * third or fourth line that is not blank. No line must have been read. */
enum { BOEING_HEADER_LINES = 4 };
bool is_boeing_formats(struct text line);
spica_status parse_boeing(struct lines *in, struct entries *list);

/* Right-hand sides as bare numbers: one line for each row, or all of one vector on one line.
 * The current line must be the first with data, if there is one. */
spica_status parse_table(struct lines *in, struct entries *list);

/* A matrix as bare triplets, from the first row that cells_begin() has found. */
spica_status parse_triplets(struct lines *in, struct cells *cells, struct entries *list);

/* Binary formats, known by their first bytes. */
bool is_petsc(struct text start);
bool is_npy(struct text start);
bool is_zip(struct text start);
spica_status parse_petsc(const struct lines *in, struct bytes file, struct entries *list);
spica_status parse_npy(const struct lines *in, struct bytes file, struct entries *list);
spica_status parse_npz(const struct lines *in, struct bytes file, struct entries *list);

#endif
