/* The AVX-512 intrinsics that kernels/cpu/vector/avx512.h uses, in plain C, so that the kernels are
 * tested at that width and block size on any processor. Masked-off lanes are neither read nor
 * written. */
#ifndef SPICA_TESTS_KERNELS_CPU_STAND_IN_IMMINTRIN_H
#define SPICA_TESTS_KERNELS_CPU_STAND_IN_IMMINTRIN_H

// NOLINTBEGIN(clang-diagnostic-reserved-identifier)

typedef unsigned char __mmask8;
typedef struct {
    double lane[8];
} __m512d;

__m512d _mm512_set1_pd(double value);
__m512d _mm512_loadu_pd(const double *from);
__m512d _mm512_maskz_loadu_pd(__mmask8 mask, const double *from);
void _mm512_storeu_pd(double *to, __m512d value);
void _mm512_mask_storeu_pd(double *to, __mmask8 mask, __m512d value);
__m512d _mm512_maskz_mov_pd(__mmask8 mask, __m512d a);
__m512d _mm512_add_pd(__m512d a, __m512d b);
__m512d _mm512_sub_pd(__m512d a, __m512d b);
__m512d _mm512_mul_pd(__m512d a, __m512d b);
__m512d _mm512_abs_pd(__m512d a);
__m512d _mm512_max_pd(__m512d a, __m512d b);
__m512d _mm512_fnmadd_pd(__m512d a, __m512d b, __m512d c);

/* The comparisons that are used: not equal and not less. Both hold for a NaN. */
enum { _CMP_NEQ_UQ = 4, _CMP_NLT_UQ = 21 };
__mmask8 _mm512_cmp_pd_mask(__m512d a, __m512d b, int comparison);

// NOLINTEND(clang-diagnostic-reserved-identifier)

#endif
