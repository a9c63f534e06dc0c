/* The entries of a file as they come: what every format's parser fills in. */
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
    /* What is wanted, set before parsing; all else starts at zero. */
    bool for_matrix; /* or for right-hand sides */
    int32_t length;  /* of a right-hand side */
    enum triangle triangle;
    void (*warn)(const char *message); /* may be null */

    struct shape shape;
    bool folded;           /* only the lower triangle is listed, and stands for both */
    int64_t first_line[2]; /* of a symmetric file's entries below and above the diagonal, or 0 */
    int64_t nonzeros[2];   /* on each side of the diagonal, ignored ones too */

    int64_t count;
    int64_t capacity;
    int32_t *row, *column; /* from 0 */
    double *value;
    int64_t *line; /* kept only for a matrix whose symmetry is yet to be checked */
};

/* Checks a shape against what is wanted and against the limits. */
spica_status entries_set_shape(struct entries *list, const struct lines *in, struct shape shape);

/* Sets the shape, and makes room for its entries if the file is seen to be long enough. */
spica_status entries_begin(struct entries *list, const struct lines *in, struct shape shape);

/* Readies the list for a matrix whose shape is known only at its end. */
void entries_begin_unsized(struct entries *list);

/* Lets a matrix that has entries on only one side of its diagonal stand for both. */
void entries_fold_if_triangular(struct entries *list);

/* Gives a warning about a line, or about the file if that is 0. */
void entries_warn(const struct entries *list, const struct lines *in, int64_t line,
                  const char *text);

/* Adds entry (i, j), counted from 1, of the current line. */
spica_status entries_add(struct entries *list, const struct lines *in, int64_t i, int64_t j,
                         double value);

/* Adds an entry of a dense array, where a zero means that there is none. */
spica_status entries_add_dense(struct entries *list, const struct lines *in, int64_t i, int64_t j,
                               double value);

void entries_free(struct entries *list);

#endif
