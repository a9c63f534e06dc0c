/* Reads matrices and right-hand sides from files. A path of "-" means standard input. A file that
 * is wrong or ambiguous gives SPICA_ERROR_INPUT and a message "file:line: cause". After any error
 * the result is empty. */
#ifndef SPICA_LIB_IO_READ_H
#define SPICA_LIB_IO_READ_H

#include "lib/io/sparse.h"

/* Which of a file's entries make the matrix. */
enum triangle {
    TRIANGLE_AUTO,   /* a symmetric file holds one triangle; a general file, two that agree */
    TRIANGLE_LOWER,  /* entries above the diagonal are ignored */
    TRIANGLE_UPPER,  /* entries below the diagonal are ignored */
    TRIANGLE_EITHER, /* every entry (i, j) also stands for (j, i) */
};

struct read_options {
    enum triangle triangle;
    void (*warn)(const char *message); /* may be null */
    int *first_index; /* unless null, receives the file's index base: 1 if text, 0 if binary */
};

/* Reads a real symmetric matrix in Matrix Market, Rutherford-Boeing, PETSc's, SciPy's or NumPy's
 * format, or as bare triplets. Null options mean the defaults. The caller releases `a` with
 * sparse_free(). */
spica_status read_matrix(const char *path, const struct read_options *options, struct sparse *a);

/* Reads one or more right-hand sides of length n, in the formats above, except that bare numbers
 * are taken as a dense table. The caller frees b->value. */
spica_status read_right_hand_sides(const char *path, int32_t n, struct dense *b);

#endif
