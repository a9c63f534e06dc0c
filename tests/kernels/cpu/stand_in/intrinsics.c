#include "tests/kernels/cpu/stand_in/immintrin.h"

#include <math.h>

#define EACH_LANE(value)                                                                           \
    __m512d result;                                                                                \
    for (int i = 0; i < 8; i++)                                                                    \
        result.lane[i] = (value);                                                                  \
    return result

__m512d _mm512_set1_pd(double value)
{
    EACH_LANE(value);
}

__m512d _mm512_loadu_pd(const double *from)
{
    EACH_LANE(from[i]);
}

__m512d _mm512_maskz_loadu_pd(__mmask8 mask, const double *from)
{
    EACH_LANE(mask >> i & 1 ? from[i] : 0);
}

void _mm512_storeu_pd(double *to, __m512d value)
{
    _mm512_mask_storeu_pd(to, 0xff, value);
}

void _mm512_mask_storeu_pd(double *to, __mmask8 mask, __m512d value)
{
    for (int i = 0; i < 8; i++)
        if (mask >> i & 1)
            to[i] = value.lane[i];
}

__m512d _mm512_maskz_mov_pd(__mmask8 mask, __m512d a)
{
    return _mm512_maskz_loadu_pd(mask, a.lane);
}

__m512d _mm512_add_pd(__m512d a, __m512d b)
{
    EACH_LANE(a.lane[i] + b.lane[i]);
}

__mmask8 _mm512_cmp_pd_mask(__m512d a, __m512d b, int comparison)
{
    unsigned mask = 0;
    for (int i = 0; i < 8; i++)
        mask |= (unsigned)(comparison == _CMP_NEQ_UQ ? a.lane[i] != b.lane[i]
                                                     : !(a.lane[i] < b.lane[i]))
                << i;
    return (__mmask8)mask;
}

__m512d _mm512_sub_pd(__m512d a, __m512d b)
{
    EACH_LANE(a.lane[i] - b.lane[i]);
}

__m512d _mm512_mul_pd(__m512d a, __m512d b)
{
    EACH_LANE(a.lane[i] * b.lane[i]);
}

__m512d _mm512_abs_pd(__m512d a)
{
    EACH_LANE(fabs(a.lane[i]));
}

__m512d _mm512_max_pd(__m512d a, __m512d b)
{
    EACH_LANE(a.lane[i] > b.lane[i] ? a.lane[i] : b.lane[i]);
}

__m512d _mm512_fnmadd_pd(__m512d a, __m512d b, __m512d c)
{
    EACH_LANE(fma(-a.lane[i], b.lane[i], c.lane[i]));
}
