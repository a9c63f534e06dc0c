/* Sorts numbered items by weight, in the same order on every machine. */
#ifndef SPICA_LIB_ANALYSE_SORT_H
#define SPICA_LIB_ANALYSE_SORT_H

#include <stdint.h>
#include <stdlib.h>

struct ranked {
    double weight;
    int32_t item;
};

static inline int heavier_first(const void *left, const void *right)
{
    const struct ranked *a = left;
    const struct ranked *b = right;
    if (a->weight != b->weight)
        return a->weight > b->weight ? -1 : 1;
    return (a->item > b->item) - (a->item < b->item);
}

/* Heaviest first; equal weights go by item, so the result does not depend on the C library. */
static inline void sort_ranked(struct ranked *list, int32_t count)
{
    if (count > 1)
        qsort(list, count, sizeof *list, heavier_first);
}

#endif
