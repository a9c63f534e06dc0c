/* Lines of bare numbers, as scripts and spreadsheets save them. Blanks, commas or semicolons part
 * the cells. A cell may be quoted, and between semicolons it may have a decimal comma. */
#ifndef SPICA_LIB_IO_CELLS_H
#define SPICA_LIB_IO_CELLS_H

#include "lib/io/lines.h"

struct cells {
    char separator;    /* ' ', ',' or ';' */
    char decimal_mark; /* between semicolons, the one that has been seen, or 0 */

    /* Of the row of names above the numbers, if there is one. */
    int64_t names;
    bool has_labels; /* its first cell is empty, so the first column labels the rows */
};

/* Moves from the current line, which has data or is past the last, to the first row of numbers,
 * over a few titles and names. Fails if there are only those. */
spica_status cells_begin(struct lines *in, struct cells *cells);

/* Moves to the next row that is not empty, or past the last line. */
spica_status cells_next_row(struct lines *in, const struct cells *cells);

/* Moves past the label of a row, if rows have one. The two functions above do so themselves. */
void cells_skip_label(struct lines *in, const struct cells *cells);

/* Whether the rest of the line has a cell that is not empty. */
bool has_cell(struct text *line, const struct cells *cells);

/* How many cells the rest of the line has, up to the last that is not empty. */
int64_t count_cells(struct text line, const struct cells *cells);

/* These take a finite number, or a whole one that is not negative. `what` names it in a message. */
spica_status take_real_cell(struct lines *in, struct cells *cells, const char *what, double *value);
spica_status take_whole_cell(struct lines *in, struct cells *cells, const char *what,
                             int64_t *value);

#endif
