/* The micro-kernel that all level-3 kernels spend their time in: C -= A B^T on a register block, a
 * piece of C of up to BLOCK_ROWS by STRIP entries that stays in vector registers. */
#ifndef SPICA_KERNELS_CPU_VECTOR_BLOCK_H
#define SPICA_KERNELS_CPU_VECTOR_BLOCK_H

#include "kernels/cpu/vector/vector.h"

struct block {
    vec column[STRIP][VECTORS];
};

/* C -= a b^T, for one column a of `vectors` vectors and one row b of STRIP entries. */
INLINE void block_step(struct block *c, int vectors, const scalar *a, const scalar *b)
{
    vec column[VECTORS];
    FOR_UNROLLED (v, vectors)
        column[v] = vec_load(a + v * LANES);
    FOR_UNROLLED (j, STRIP) {
        const vec factor = vec_all(b[j]);
        FOR_UNROLLED (v, vectors)
            c->column[j][v] = vec_fnma(column[v], factor, c->column[j][v]);
    }
}

/* C -= A B^T in ascending k. A's columns of `vectors` vectors, and B's of STRIP entries, are packed
 * end to end. */
INLINE void block_subtract(struct block *c, int vectors, const scalar *a, const scalar *b,
                           int32_t depth)
{
    const int64_t height = vectors * LANES;
#pragma GCC unroll 4
    for (int64_t k = 0; k < depth; k++)
        block_step(c, vectors, a + k * height, b + k * STRIP);
}

/* Calls function(v, ...) with the constant number v of vectors that `rows` need. */
#define WITH_VECTORS(rows, function, ...)                                                          \
    do {                                                                                           \
        if ((rows) > 2 * LANES)                                                                    \
            function(3, __VA_ARGS__);                                                              \
        else if ((rows) > LANES)                                                                   \
            function(2, __VA_ARGS__);                                                              \
        else                                                                                       \
            function(1, __VA_ARGS__);                                                              \
    } while (0)

#endif
