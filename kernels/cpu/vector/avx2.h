/* The vector layer on AVX2 with FMA. portable.h defines the operations. A register block of 12 x 4
 * entries takes 12 of the 16 registers. */
#ifndef SPICA_KERNELS_CPU_VECTOR_AVX2_H
#define SPICA_KERNELS_CPU_VECTOR_AVX2_H

#include <immintrin.h>

enum { LANES = 4, STRIP = 4 };
typedef __m256d vec;

#define vec_all _mm256_set1_pd
#define vec_load _mm256_loadu_pd
#define vec_store _mm256_storeu_pd
#define vec_add _mm256_add_pd
#define vec_sub _mm256_sub_pd
#define vec_mul _mm256_mul_pd
#define vec_max _mm256_max_pd
#define vec_fnma _mm256_fnmadd_pd

INLINE vec vec_abs(vec a)
{
    return _mm256_andnot_pd(_mm256_set1_pd(-0.0), a);
}

INLINE vec vec_drop_below(vec a, vec least)
{
    return _mm256_andnot_pd(_mm256_cmp_pd(vec_abs(a), least, _CMP_LT_OQ), a);
}

INLINE bool vec_is_zero(vec a)
{
    return _mm256_movemask_pd(_mm256_cmp_pd(a, vec_all(0), _CMP_NEQ_UQ)) == 0;
}

INLINE vec vec_load_first(const double *from, int count)
{
    static const int64_t masks[] = {-1, -1, -1, -1, 0, 0, 0, 0};
    return _mm256_maskload_pd(from, _mm256_loadu_si256((const __m256i *)(masks + LANES - count)));
}

/* Stores in pieces, because AMD's processors run the masked store from microcode. */
INLINE void vec_store_first(double *to, vec value, int count)
{
    __m128d half = _mm256_castpd256_pd128(value);
    if (count & 2) {
        _mm_storeu_pd(to, half);
        half = _mm256_extractf128_pd(value, 1);
    }
    if (count & 1)
        _mm_store_sd(to + (count & 2), half);
}

#endif
