/* Thirty-two bytes at once, as lanes.h has eight floats. Sums stop at 255. */
#pragma once

#include <stdint.h>

#include "plan/nest/lanes.h"

/* NOLINTBEGIN(portability-simd-intrinsics) */
/* clang-format off */
#ifdef LANES_AVX2

typedef __m256i ByteLanes;
LANE_CALL ByteLanes bytes_load(const uint8_t *from) { return _mm256_loadu_si256((const void *)from); }
LANE_CALL ByteLanes bytes_add(ByteLanes a, ByteLanes b) { return _mm256_adds_epu8(a, b); }
LANE_CALL ByteLanes bytes_min(ByteLanes a, ByteLanes b) { return _mm256_min_epu8(a, b); }
/* A bit for each lane. */
LANE_CALL uint32_t bytes_at_most(ByteLanes a, uint8_t most) { return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, _mm256_min_epu8(a, _mm256_set1_epi8((char)most)))); }

#else

#ifdef __x86_64__
typedef __m128i HalfBytes;
LANE_CALL HalfBytes half_bytes_add(HalfBytes a, HalfBytes b) { return _mm_adds_epu8(a, b); }
LANE_CALL HalfBytes half_bytes_min(HalfBytes a, HalfBytes b) { return _mm_min_epu8(a, b); }
LANE_CALL uint32_t half_bytes_at_most(HalfBytes a, uint8_t most) { return (uint32_t)_mm_movemask_epi8(_mm_cmpeq_epi8(a, _mm_min_epu8(a, _mm_set1_epi8((char)most)))); }
#else
typedef uint8_t HalfBytes __attribute__((vector_size(16)));
LANE_CALL HalfBytes half_bytes_add(HalfBytes a, HalfBytes b) { return (a + b) | (HalfBytes)(b > ~a); }
LANE_CALL HalfBytes half_bytes_min(HalfBytes a, HalfBytes b) { return b ^ ((a ^ b) & (HalfBytes)(a < b)); }
LANE_CALL uint32_t half_bytes_at_most(HalfBytes a, uint8_t most) { uint32_t bits = 0; for (int i = 0; i < 16; i++) bits |= (uint32_t)(a[i] <= most) << i; return bits; }
#endif

typedef struct { HalfBytes low, high; } ByteLanes;
LANE_CALL ByteLanes bytes_load(const uint8_t *from) { HalfBytes low, high; memcpy(&low, from, 16); memcpy(&high, from + 16, 16); return (ByteLanes){low, high}; }
LANE_CALL ByteLanes bytes_add(ByteLanes a, ByteLanes b) { return (ByteLanes){half_bytes_add(a.low, b.low), half_bytes_add(a.high, b.high)}; }
LANE_CALL ByteLanes bytes_min(ByteLanes a, ByteLanes b) { return (ByteLanes){half_bytes_min(a.low, b.low), half_bytes_min(a.high, b.high)}; }
LANE_CALL uint32_t bytes_at_most(ByteLanes a, uint8_t most) { return half_bytes_at_most(a.low, most) | half_bytes_at_most(a.high, most) << 16; }

#endif
/* clang-format on */
/* NOLINTEND(portability-simd-intrinsics) */

LANE_CALL uint8_t bytes_least(ByteLanes a)
{
    uint8_t all[sizeof a], least = UINT8_MAX;
    memcpy(all, &a, sizeof a);
    for (size_t i = 0; i < sizeof a; i++)
        least = all[i] < least ? all[i] : least;
    return least;
}
