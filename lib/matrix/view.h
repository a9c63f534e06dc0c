/* Reads a view: a spica_matrix, which points to the caller's arrays. The functions here hide its
 * layout (CSC, CSR or triplets), its index width and its base. */
#ifndef SPICA_LIB_MATRIX_VIEW_H
#define SPICA_LIB_MATRIX_VIEW_H

#include "spica/spica.h"

#include <stdbool.h>

enum { VIEW_BATCH = 512 };

/* An iterator over the stored entries, in storage order and a batch at a time. Entry e of the batch
 * is at (row[e], column[e]) and has the value a->values[first + e]. It owns no memory. */
struct view_walk {
    const spica_matrix *a;
    int64_t entries; /* the position at which the walk ends */
    int64_t line;    /* the compressed column or row that is being read */
    int64_t first;   /* the position of the batch among the entries */
    int32_t count;   /* the entries in the batch */
    int32_t row[VIEW_BATCH], column[VIEW_BATCH]; /* counted from 0 */
    spica_status status;
};

/* Checks the view's fields and offsets, and that the arrays it needs are not null; `values` is one
 * of them only if `needs_values`. view_next() checks the indices, and values_load() the values. All
 * the functions below need a view that has passed this check. */
spica_status view_check(const spica_matrix *a, bool needs_values);

/* The number of stored entries, duplicates included. */
int64_t view_entries(const spica_matrix *a);

/* A hash of the view's form, offsets and indices, but not of its values. */
uint64_t view_hash(const spica_matrix *a);

/* Starts a walk over all entries. The first view_next() reads the first batch. */
void view_begin(struct view_walk *walk, const spica_matrix *a);

/* Starts a walk over the entries at positions `first` to `end` - 1, counted from 0. */
void view_begin_part(struct view_walk *walk, const spica_matrix *a, int64_t first, int64_t end);

/* Reads the next batch. Returns false at the end. It also returns false if an entry of the batch is
 * out of range or in the wrong triangle, and then sets the error message, and `status` to
 * SPICA_ERROR_INPUT. */
bool view_next(struct view_walk *walk);

/* Sets the error message to the position, row and column of entry e of the batch, followed by
 * `complaint`, such as "is NaN". */
void view_complain(const struct view_walk *walk, int32_t e, const char *complaint);

#endif
