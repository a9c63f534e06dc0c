#ifndef SPICA_BASE_SYMMETRIC_H
#define SPICA_BASE_SYMMETRIC_H

#include <stdint.h>

/* A sparse symmetric matrix as n lists, one for each variable, in any order. List k has the items
 * from start[k] to start[k + 1] - 1. It begins with a diagonal entry, which may be zero, and goes
 * on with the entries of that column whose rows begin later lists. */
struct symmetric {
    int32_t n;
    const int64_t *start;
    const int32_t *row;
    const double *value;
};

#endif
