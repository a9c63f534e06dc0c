/* The form of a sparse symmetric matrix that residuals are computed from. */
#ifndef SPICA_BASE_SYMMETRIC_H
#define SPICA_BASE_SYMMETRIC_H

#include <stdint.h>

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

#endif
