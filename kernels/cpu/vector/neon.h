/* The vector layer on NEON. portable.h defines the operations. A register block of 6 x 6 entries
 * takes 18 of the 32 registers. */
#ifndef SPICA_KERNELS_CPU_VECTOR_NEON_H
#define SPICA_KERNELS_CPU_VECTOR_NEON_H

#include <arm_neon.h>

enum { LANES = 2, STRIP = 6 };
typedef float64x2_t vec;

#define vec_all vdupq_n_f64
#define vec_load vld1q_f64
#define vec_store vst1q_f64
#define vec_add vaddq_f64
#define vec_sub vsubq_f64
#define vec_mul vmulq_f64
#define vec_abs vabsq_f64
#define vec_max vmaxnmq_f64

INLINE vec vec_fnma(vec a, vec b, vec c)
{
    return vfmsq_f64(c, a, b);
}

INLINE vec vec_load_first(const double *from, int count)
{
    return count > 0 ? vld1q_lane_f64(from, vec_all(0), 0) : vec_all(0);
}

INLINE void vec_store_first(double *to, vec value, int count)
{
    if (count > 0)
        vst1q_lane_f64(to, value, 0);
}

INLINE vec vec_drop_below(vec a, vec least)
{
    return vreinterpretq_f64_u64(vbicq_u64(vreinterpretq_u64_f64(a), vcaltq_f64(a, least)));
}

INLINE bool vec_is_zero(vec a)
{
    return vminvq_u32(vreinterpretq_u32_u64(vceqzq_f64(a))) != 0;
}

#endif
