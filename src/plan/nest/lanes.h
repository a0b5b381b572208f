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

typedef __m256 Octet;
LANE_CALL Octet lanes_load(const float *from) { return _mm256_loadu_ps(from); }
LANE_CALL void lanes_store(float *to, Octet a) { _mm256_storeu_ps(to, a); }
LANE_CALL Octet lanes_all(float value) { return _mm256_set1_ps(value); }
LANE_CALL Octet lanes_add(Octet a, Octet b) { return _mm256_add_ps(a, b); }
LANE_CALL Octet lanes_sub(Octet a, Octet b) { return _mm256_sub_ps(a, b); }
LANE_CALL Octet lanes_mul(Octet a, Octet b) { return _mm256_mul_ps(a, b); }
LANE_CALL Octet lanes_div(Octet a, Octet b) { return _mm256_div_ps(a, b); }
LANE_CALL Octet lanes_min(Octet a, Octet b) { return _mm256_min_ps(a, b); }
LANE_CALL Octet lanes_max(Octet a, Octet b) { return _mm256_max_ps(a, b); }
LANE_CALL Octet lanes_sqrt(Octet a) { return _mm256_sqrt_ps(a); }
/* `value` where a < b, and 0 elsewhere. */
LANE_CALL Octet lanes_if_less(Octet a, Octet b, Octet value) { return _mm256_and_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ), value); }
/* A bit for each lane. */
LANE_CALL unsigned lanes_less(Octet a, Octet b) { return (unsigned)_mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ)); }
LANE_CALL __m128 lanes_folded(Octet a) { return _mm_min_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1)); }

#else

#ifdef __x86_64__
typedef __m128 Quartet;
LANE_CALL Quartet half_min(Quartet a, Quartet b) { return _mm_min_ps(a, b); }
LANE_CALL Quartet half_max(Quartet a, Quartet b) { return _mm_max_ps(a, b); }
LANE_CALL Quartet half_sqrt(Quartet a) { return _mm_sqrt_ps(a); }
LANE_CALL Quartet half_if_less(Quartet a, Quartet b, Quartet value) { return _mm_and_ps(_mm_cmplt_ps(a, b), value); }
LANE_CALL unsigned half_less(Quartet a, Quartet b) { return (unsigned)_mm_movemask_ps(_mm_cmplt_ps(a, b)); }
#else
typedef float Quartet __attribute__((vector_size(16)));
LANE_CALL Quartet half_min(Quartet a, Quartet b) { for (int i = 0; i < 4; i++) a[i] = a[i] < b[i] ? a[i] : b[i]; return a; }
LANE_CALL Quartet half_max(Quartet a, Quartet b) { for (int i = 0; i < 4; i++) a[i] = a[i] > b[i] ? a[i] : b[i]; return a; }
LANE_CALL Quartet half_sqrt(Quartet a) { for (int i = 0; i < 4; i++) a[i] = sqrtf(a[i]); return a; }
LANE_CALL Quartet half_if_less(Quartet a, Quartet b, Quartet value) { for (int i = 0; i < 4; i++) value[i] = a[i] < b[i] ? value[i] : 0; return value; }
LANE_CALL unsigned half_less(Quartet a, Quartet b) { unsigned bits = 0; for (int i = 0; i < 4; i++) bits |= (unsigned)(a[i] < b[i]) << i; return bits; }
#endif

typedef struct { Quartet low, high; } Octet;
LANE_CALL Octet lanes_load(const float *from) { return (Octet){{from[0], from[1], from[2], from[3]}, {from[4], from[5], from[6], from[7]}}; }
LANE_CALL void lanes_store(float *to, Octet a) { memcpy(to, &a, sizeof a); }
LANE_CALL Octet lanes_all(float value) { Quartet half = {value, value, value, value}; return (Octet){half, half}; }
LANE_CALL Octet lanes_add(Octet a, Octet b) { return (Octet){a.low + b.low, a.high + b.high}; }
LANE_CALL Octet lanes_sub(Octet a, Octet b) { return (Octet){a.low - b.low, a.high - b.high}; }
LANE_CALL Octet lanes_mul(Octet a, Octet b) { return (Octet){a.low * b.low, a.high * b.high}; }
LANE_CALL Octet lanes_div(Octet a, Octet b) { return (Octet){a.low / b.low, a.high / b.high}; }
LANE_CALL Octet lanes_min(Octet a, Octet b) { return (Octet){half_min(a.low, b.low), half_min(a.high, b.high)}; }
LANE_CALL Octet lanes_max(Octet a, Octet b) { return (Octet){half_max(a.low, b.low), half_max(a.high, b.high)}; }
LANE_CALL Octet lanes_sqrt(Octet a) { return (Octet){half_sqrt(a.low), half_sqrt(a.high)}; }
LANE_CALL Octet lanes_if_less(Octet a, Octet b, Octet value) { return (Octet){half_if_less(a.low, b.low, value.low), half_if_less(a.high, b.high, value.high)}; }
LANE_CALL unsigned lanes_less(Octet a, Octet b) { return half_less(a.low, b.low) | half_less(a.high, b.high) << 4; }
LANE_CALL Quartet lanes_folded(Octet a) { return half_min(a.low, a.high); }

#endif
/* clang-format on */

LANE_CALL float lanes_least(Octet a)
{
#ifdef __x86_64__
    __m128 four = lanes_folded(a), two = _mm_min_ps(four, _mm_movehl_ps(four, four));
    return _mm_cvtss_f32(_mm_min_ss(two, _mm_shuffle_ps(two, two, 1)));
#else
    Quartet four = lanes_folded(a);
    return fminf(fminf(four[0], four[2]), fminf(four[1], four[3]));
#endif
}
/* NOLINTEND(portability-simd-intrinsics) */

/* a x + b y */
LANE_CALL Octet lanes_dot(Octet a, Octet b, float x, float y)
{
    return lanes_add(lanes_mul(a, lanes_all(x)), lanes_mul(b, lanes_all(y)));
}

/* A bit for each lane that holds `least`, which is the least of them. */
LANE_CALL unsigned lanes_holding(Octet a, float least)
{
    return lanes_less(lanes_all(least), a) ^ 0xFFU;
}
