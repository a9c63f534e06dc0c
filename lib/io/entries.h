/* The list of triplets (i, j, value) that every format's parser fills, in the order of the file.
 * The argument `in` is that file, whose name and current line go into messages. */
#ifndef SPICA_LIB_IO_ENTRIES_H
#define SPICA_LIB_IO_ENTRIES_H

#include "lib/io/lines.h"
#include "lib/io/read.h"

/* What a file's header declares. */
struct shape {
    int64_t rows;
    int64_t columns;
    int64_t entries;
    bool symmetric;
};

enum side { BELOW, ABOVE };

struct entries {
    /* The caller sets these four before parsing. All other fields start at zero. */
    bool for_matrix; /* false when reading right-hand sides */
    int32_t length;  /* the rows that a right-hand side must have */
    enum triangle triangle;
    void (*warn)(const char *message); /* may be null */

    struct shape shape;
    bool folded;           /* only the lower triangle is listed, and stands for both */
    int64_t first_line[2]; /* by side: the line of a symmetric file's first entry there, or 0 */
    int64_t nonzeros[2];   /* by side: the nonzeros seen there, including ignored ones */

    int64_t count;
    int64_t capacity;
    int32_t *row, *column; /* counted from 0 */
    double *value;
    int64_t *line; /* each entry's line; null unless the symmetry is yet to be checked */
};

/* Records the shape. Fails if it exceeds the limits, if a matrix is not square, or if right-hand
 * sides have the wrong length. */
spica_status entries_set_shape(struct entries *list, const struct lines *in, struct shape shape);

/* As entries_set_shape(), and allocates the arrays: in full if the file's length is known, and
 * otherwise only a first part. Fails if the file has fewer bytes than it declares entries. */
spica_status entries_begin(struct entries *list, const struct lines *in, struct shape shape);

/* Prepares for a matrix whose shape is known only at the end of the file. Any index up to MAX_ORDER
 * is accepted until the parser calls entries_set_shape(). */
void entries_begin_unsized(struct entries *list);

/* If at most one side of the diagonal has nonzeros, takes the list as one triangle of a symmetric
 * matrix, and moves all entries to the lower triangle. */
void entries_fold_if_triangular(struct entries *list);

/* Passes `text` to list->warn, if that is set, as a warning about a line, or about the whole file
 * if `line` is 0. It overwrites this thread's message. */
void entries_warn(const struct entries *list, const struct lines *in, int64_t line,
                  const char *text);

/* Adds entry (i, j), counted from 1, and fails if it lies outside the shape. A folded list drops
 * the entries that list->triangle ignores, and stores the others in the lower triangle. Under
 * TRIANGLE_AUTO, it fails on entries from both sides of the diagonal. */
spica_status entries_add(struct entries *list, const struct lines *in, int64_t i, int64_t j,
                         double value);

/* As entries_add(), for an entry of a dense array: zeros are skipped, except for -0 in a right-hand
 * side. */
spica_status entries_add_dense(struct entries *list, const struct lines *in, int64_t i, int64_t j,
                               double value);

/* Frees the arrays and zeroes the list. The caller does this whether or not parsing succeeded. */
void entries_free(struct entries *list);

#endif
