/* The form of a sparse symmetric matrix that residuals are computed from. */
#ifndef SPICA_BASE_SYMMETRIC_H
#define SPICA_BASE_SYMMETRIC_H

#include <stdint.h>
#include <string.h>

/* One triangle of the matrix as n lists, one for each variable, in any order of the variables. List
 * k has the items from start[k] to start[k + 1] - 1. It begins with a diagonal entry, which may be
 * zero, so row[start[k]] is its variable. It goes on with those entries of that column whose rows
 * are the variables of later lists. */
struct symmetric {
    int32_t n;
    const int64_t *start;
    const int32_t *row;
    const double *value;
};

/* The row lists of such a matrix give each row the entries that earlier lists hold for it. They are
 * one array: n + 1 starts, one for each list, and then a pair for each such entry, of its index and
 * the variable of its own list. This is the array's length. */
static inline int64_t row_lists_size(const struct symmetric *a)
{
    return a->n + 1 + 2 * (a->start[a->n] - a->n);
}

/* Writes the row lists. `position` has the list of each variable. The matrix must have fewer than
 * 2^31 entries. */
static inline void symmetric_row_lists(const struct symmetric *a, const int32_t *position,
                                       int32_t *lists)
{
    int32_t *pairs = lists + a->n + 1;
    memset(lists, 0, (a->n + 1) * sizeof *lists);
    for (int32_t k = 0; k < a->n; k++)
        for (int64_t e = a->start[k] + 1; e < a->start[k + 1]; e++)
            lists[position[a->row[e]]]++;
    for (int32_t k = 0; k < a->n; k++)
        lists[k + 1] += lists[k];
    for (int32_t k = a->n - 1; k >= 0; k--) {
        for (int64_t e = a->start[k] + 1; e < a->start[k + 1]; e++) {
            const int64_t p = --lists[position[a->row[e]]];
            pairs[2 * p] = (int32_t)e;
            pairs[2 * p + 1] = a->row[a->start[k]];
        }
    }
}

#endif
