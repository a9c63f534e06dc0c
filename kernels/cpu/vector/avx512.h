/* The vector layer on AVX-512F. portable.h defines the operations. A register block of 24 x 8
 * entries takes 24 of the 32 registers. */
#ifndef SPICA_KERNELS_CPU_VECTOR_AVX512_H
#define SPICA_KERNELS_CPU_VECTOR_AVX512_H

#include <immintrin.h>

enum { LANES = 8, STRIP = 8 };
typedef __m512d vec;

#define vec_all _mm512_set1_pd
#define vec_load _mm512_loadu_pd
#define vec_store _mm512_storeu_pd
#define vec_add _mm512_add_pd
#define vec_sub _mm512_sub_pd
#define vec_mul _mm512_mul_pd
#define vec_abs _mm512_abs_pd
#define vec_max _mm512_max_pd
#define vec_fnma _mm512_fnmadd_pd

INLINE vec vec_drop_below(vec a, vec least)
{
    return _mm512_maskz_mov_pd(_mm512_cmp_pd_mask(vec_abs(a), least, _CMP_NLT_UQ), a);
}

INLINE bool vec_is_zero(vec a)
{
    return _mm512_cmp_pd_mask(a, vec_all(0), _CMP_NEQ_UQ) == 0;
}

INLINE vec vec_load_first(const double *from, int count)
{
    return _mm512_maskz_loadu_pd((__mmask8)((1U << count) - 1), from);
}

INLINE void vec_store_first(double *to, vec value, int count)
{
    _mm512_mask_storeu_pd(to, (__mmask8)((1U << count) - 1), value);
}

#endif
