/* The tables that the host fills in for the kernels that take a subtree by levels. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_TABLES_H
#define SPICA_KERNELS_DEVICE_SOURCE_TABLES_H

#include "base/numbers.h"

/* Entry i of the order of the levels (levels.h) describes both place i and node i. */
struct batch_entry {
    int32_t node;                /* at place i */
    int32_t place;               /* of node i */
    int64_t contribution_offset; /* of node i in Cholesky's stack, unless it is a root */
};

/* Where a node's rows lie in a sweep over its subtree, in rows from the start of each array. */
struct vector_entry {
    int32_t vector;   /* its front's vector, in the scratch */
    int32_t solved;   /* the rows of its pivots, in x */
    int32_t outgoing; /* for a root, its outgoing rows */
};

#endif
