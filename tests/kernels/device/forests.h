/* Random subtrees of a given outline, with the entries of a definite matrix. */
#ifndef SPICA_TESTS_KERNELS_DEVICE_FORESTS_H
#define SPICA_TESTS_KERNELS_DEVICE_FORESTS_H

#include "tests/kernels/device/rig.h"

/* The nodes before these belong to another subtree, and their parent comes after them. */
enum { FIRST_NODE = 2, ROOT_DEPTH = 3, MOST_NODES = 400 };

struct outline {
    int32_t parent; /* an index into the outline, or -1 */
    int32_t columns, cb;
};

struct sample {
    struct batched_subtree subtree;
    struct node *nodes;
    struct pivot_test test;
    double *value;
};

/* Its arrays last until the end of the trial. */
struct sample make_sample(const struct outline *outline, int32_t count);

#endif
