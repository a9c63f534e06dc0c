/* Scans tables of bare numbers, as scripts and spreadsheets save them. Blanks, commas or semicolons
 * separate the cells. A cell may be quoted, and between semicolons it may have a decimal comma. */
#ifndef SPICA_LIB_IO_CELLS_H
#define SPICA_LIB_IO_CELLS_H

#include "lib/io/lines.h"

struct cells {
    char separator;    /* ' ', ',' or ';' */
    char decimal_mark; /* '.' or ',' once a semicolon-separated number has had one; else 0 */

    /* The number of names in the header row above the numbers, or 0 if there is no such row. */
    int64_t names;
    bool has_labels; /* the header's first cell is empty, so the first column labels the rows */

    /* What else is known of the header, if there is one. */
    int64_t header_line;
    int64_t numeric_names; /* how many of its names look like numbers */
    int64_t value_column;  /* the last column named "value" or the like, from 1; or 0 */
};

/* Fills in `cells`, and moves to the first row of numbers, skipping a few lines of titles and
 * column names. Fails if no numbers follow those. The current line must have data, or be past the
 * last. */
spica_status cells_begin(struct lines *in, struct cells *cells);

/* Moves to the next row that is not empty, or past the last line. */
spica_status cells_next_row(struct lines *in, const struct cells *cells);

/* Moves past the label of a row, if rows have one. The two functions above do so themselves. */
void cells_skip_label(struct lines *in, const struct cells *cells);

/* Whether the rest of the line has a cell that is not empty. */
bool has_cell(struct text *line, const struct cells *cells);

/* How many cells the rest of the line has, up to the last that is not empty. */
int64_t count_cells(struct text line, const struct cells *cells);

/* These take the next cell as a finite number, or as a whole one that is not negative. They fail on
 * anything else, with a message in which `what` names the cell. */
spica_status take_real_cell(struct lines *in, struct cells *cells, const char *what, double *value);
spica_status take_whole_cell(struct lines *in, struct cells *cells, const char *what,
                             int64_t *value);

#endif
