/* A step of iterative refinement on whole vectors: x = old + correction, and r = b - A x with its
 * norms. The groups along y take the vectors. */
#ifndef SPICA_KERNELS_DEVICE_SOURCE_RESIDUAL_H
#define SPICA_KERNELS_DEVICE_SOURCE_RESIDUAL_H

#include "kernels/device/source/rows.h"

KERNEL correct_on_device(struct correct_shape shape, GLOBAL const scalar *old,
                         GLOBAL const scalar *correction, GLOBAL scalar *x)
{
    const int64_t e = (int64_t)GROUP_Y * shape.n + thread_in_launch();
    if (thread_in_launch() < shape.n)
        x[shape.x + e] = shape.chosen >> GROUP_Y & 1
                             ? old[shape.old + e] + correction[shape.correction + e]
                             : old[shape.old + e];
}

/* A sum as if in twice the working precision, beside the sum of the magnitudes of its terms. */
struct compensated {
    scalar high, low;
    real terms;
};

/* The steps are those of the CPU's kernel, Dot2 of Ogita, Rump and Oishi. */
FUNCTION struct compensated subtract_term(struct compensated sum, scalar a, scalar b)
{
    const scalar product = a * b, high = sum.high - product, taken = high - sum.high;
    const scalar error = (sum.high - (high - taken)) + (-product - taken);
    const struct compensated result = {high, sum.low + (error - fma(a, b, -product)),
                                       sum.terms + fabs(product)};
    return result;
}

/* struct symmetric, and its row lists (base/symmetric.h). */
struct listed {
    GLOBAL const int64_t *start;
    GLOBAL const int32_t *row, *lists;
    GLOBAL const scalar *value;
    int32_t n;
};

/* Sets r in the row of list k, and returns that row's norms. The terms come in the CPU's order:
 * from the earlier lists, and then from its own. */
STEP struct norms residual_row(struct listed a, int32_t k, int32_t i, scalar b,
                               GLOBAL const scalar *x, GLOBAL scalar *r)
{
    GLOBAL const int32_t *pairs = a.lists + a.n + 1;
    struct compensated sum = {b, 0, 0};
    for (int64_t p = a.lists[k]; p < a.lists[k + 1]; p++)
        sum = subtract_term(sum, a.value[pairs[2 * p]], x[pairs[2 * p + 1]]);
    const real earlier = sum.terms;
    sum.terms = 0;
    for (int64_t e = a.start[k]; e < a.start[k + 1]; e++)
        sum = subtract_term(sum, a.value[e], x[a.row[e]]);
    r[i] = sum.high + sum.low;
    const real size = fabs(r[i]);
    const struct norms norms = {isfinite(size) ? size : INFINITY, fabs(x[i]), fabs(b),
                                size / (earlier + sum.terms + fabs(b)), 0};
    return norms;
}

/* A thread takes a row, and a group writes the norms of its rows. If x is corrected, r holds the
 * correction at first. */
KERNEL residual_on_device(struct residual_shape shape, GLOBAL const int64_t *start,
                          GLOBAL const int32_t *row, GLOBAL const scalar *value,
                          GLOBAL const int32_t *order, GLOBAL const int32_t *lists,
                          GLOBAL const scalar *b, GLOBAL const scalar *x, GLOBAL scalar *r,
                          GLOBAL double *norms)
{
    LOCAL_VARIABLE struct norms found[THREADS];
    const struct listed a = {start + shape.start, row + shape.row, lists + shape.lists,
                             value + shape.value, shape.n};
    const int64_t k = thread_in_launch(), vector = (int64_t)GROUP_Y * shape.n;
    struct norms own = {0, 0, 0, 0, 0};
    if (k < shape.n) {
        const int32_t i = order[shape.order + k];
        own.step = shape.is_corrected ? max_real(0, fabs(r[shape.r + vector + i])) : 0;
        own = norms_merged(own, residual_row(a, (int32_t)k, i, b[shape.b + vector + i],
                                             x + shape.x + vector, r + shape.r + vector));
    }
    found[THREAD] = own;
    BARRIER();
    for (int32_t step = THREADS / 2; step > 0; step /= 2) {
        if (THREAD < step)
            found[THREAD] = norms_merged(found[THREAD], found[THREAD + step]);
        BARRIER();
    }
    GLOBAL struct norms *all = (GLOBAL struct norms *)(norms + shape.norms);
    if (THREAD == 0)
        all[(int64_t)GROUP_Y * pieces(shape.n, THREADS) + GROUP_X] = found[0];
}

#endif
