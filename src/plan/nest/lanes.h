/* Eight floats at once: one AVX register where LANES_AVX2 is defined, and otherwise two of SSE2,
 * or whatever the compiler makes of a loop. No operation here fuses or approximates. */
#pragma once

#include <string.h>

#include "plan/nest/stamp.h"

#define LANE_CALL static inline __attribute__((always_inline))

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* NOLINTBEGIN(portability-simd-intrinsics) */
/* clang-format off */
#ifdef LANES_AVX2

typedef __m256 Lanes;
LANE_CALL Lanes lanes_load(const float *from) { return _mm256_loadu_ps(from); }
LANE_CALL void lanes_store(float *to, Lanes a) { _mm256_storeu_ps(to, a); }
LANE_CALL Lanes lanes_all(float value) { return _mm256_set1_ps(value); }
LANE_CALL Lanes lanes_add(Lanes a, Lanes b) { return _mm256_add_ps(a, b); }
LANE_CALL Lanes lanes_sub(Lanes a, Lanes b) { return _mm256_sub_ps(a, b); }
LANE_CALL Lanes lanes_mul(Lanes a, Lanes b) { return _mm256_mul_ps(a, b); }
LANE_CALL Lanes lanes_div(Lanes a, Lanes b) { return _mm256_div_ps(a, b); }
LANE_CALL Lanes lanes_min(Lanes a, Lanes b) { return _mm256_min_ps(a, b); }
LANE_CALL Lanes lanes_max(Lanes a, Lanes b) { return _mm256_max_ps(a, b); }
LANE_CALL Lanes lanes_sqrt(Lanes a) { return _mm256_sqrt_ps(a); }
/* `value` where a < b, and 0 elsewhere. */
LANE_CALL Lanes lanes_if_less(Lanes a, Lanes b, Lanes value) { return _mm256_and_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ), value); }
/* A bit for each lane. */
LANE_CALL unsigned lanes_less(Lanes a, Lanes b) { return (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ)); }
LANE_CALL __m128 lanes_folded(Lanes a) { return _mm_min_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1)); }

#else

#ifdef __x86_64__
typedef __m128 HalfLanes;
LANE_CALL HalfLanes half_min(HalfLanes a, HalfLanes b) { return _mm_min_ps(a, b); }
LANE_CALL HalfLanes half_max(HalfLanes a, HalfLanes b) { return _mm_max_ps(a, b); }
LANE_CALL HalfLanes half_sqrt(HalfLanes a) { return _mm_sqrt_ps(a); }
LANE_CALL HalfLanes half_if_less(HalfLanes a, HalfLanes b, HalfLanes value) { return _mm_and_ps(_mm_cmplt_ps(a, b), value); }
LANE_CALL unsigned half_less(HalfLanes a, HalfLanes b) { return (unsigned)_mm_movemask_ps(_mm_cmplt_ps(a, b)); }
#else
typedef float HalfLanes __attribute__((vector_size(16)));
LANE_CALL HalfLanes half_min(HalfLanes a, HalfLanes b) { for (int i = 0; i < 4; i++) a[i] = a[i] < b[i] ? a[i] : b[i]; return a; }
LANE_CALL HalfLanes half_max(HalfLanes a, HalfLanes b) { for (int i = 0; i < 4; i++) a[i] = a[i] > b[i] ? a[i] : b[i]; return a; }
LANE_CALL HalfLanes half_sqrt(HalfLanes a) { for (int i = 0; i < 4; i++) a[i] = sqrtf(a[i]); return a; }
LANE_CALL HalfLanes half_if_less(HalfLanes a, HalfLanes b, HalfLanes value) { for (int i = 0; i < 4; i++) value[i] = a[i] < b[i] ? value[i] : 0; return value; }
LANE_CALL unsigned half_less(HalfLanes a, HalfLanes b) { unsigned bits = 0; for (int i = 0; i < 4; i++) bits |= (unsigned)(a[i] < b[i]) << i; return bits; }
#endif

typedef struct { HalfLanes low, high; } Lanes;
LANE_CALL Lanes lanes_load(const float *from) { return (Lanes){{from[0], from[1], from[2], from[3]}, {from[4], from[5], from[6], from[7]}}; }
LANE_CALL void lanes_store(float *to, Lanes a) { memcpy(to, &a, sizeof a); }
LANE_CALL Lanes lanes_all(float value) { HalfLanes half = {value, value, value, value}; return (Lanes){half, half}; }
LANE_CALL Lanes lanes_add(Lanes a, Lanes b) { return (Lanes){a.low + b.low, a.high + b.high}; }
LANE_CALL Lanes lanes_sub(Lanes a, Lanes b) { return (Lanes){a.low - b.low, a.high - b.high}; }
LANE_CALL Lanes lanes_mul(Lanes a, Lanes b) { return (Lanes){a.low * b.low, a.high * b.high}; }
LANE_CALL Lanes lanes_div(Lanes a, Lanes b) { return (Lanes){a.low / b.low, a.high / b.high}; }
LANE_CALL Lanes lanes_min(Lanes a, Lanes b) { return (Lanes){half_min(a.low, b.low), half_min(a.high, b.high)}; }
LANE_CALL Lanes lanes_max(Lanes a, Lanes b) { return (Lanes){half_max(a.low, b.low), half_max(a.high, b.high)}; }
LANE_CALL Lanes lanes_sqrt(Lanes a) { return (Lanes){half_sqrt(a.low), half_sqrt(a.high)}; }
LANE_CALL Lanes lanes_if_less(Lanes a, Lanes b, Lanes value) { return (Lanes){half_if_less(a.low, b.low, value.low), half_if_less(a.high, b.high, value.high)}; }
LANE_CALL unsigned lanes_less(Lanes a, Lanes b) { return half_less(a.low, b.low) | half_less(a.high, b.high) << 4; }
LANE_CALL HalfLanes lanes_folded(Lanes a) { return half_min(a.low, a.high); }

#endif
/* clang-format on */

LANE_CALL float lanes_least(Lanes a)
{
#ifdef __x86_64__
    __m128 four = lanes_folded(a), two = _mm_min_ps(four, _mm_movehl_ps(four, four));
    return _mm_cvtss_f32(_mm_min_ss(two, _mm_shuffle_ps(two, two, 1)));
#else
    HalfLanes four = lanes_folded(a);
    return fminf(fminf(four[0], four[2]), fminf(four[1], four[3]));
#endif
}
/* NOLINTEND(portability-simd-intrinsics) */

/* a x + b y */
LANE_CALL Lanes lanes_dot(Lanes a, Lanes b, float x, float y)
{
    return lanes_add(lanes_mul(a, lanes_all(x)), lanes_mul(b, lanes_all(y)));
}

/* A bit for each lane that holds `least`, which is the least of them. */
LANE_CALL unsigned lanes_holding(Lanes a, float least)
{
    return lanes_less(lanes_all(least), a) ^ 0xFFU;
}
