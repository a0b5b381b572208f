/* The collision test for processors with AVX2. */
#include "plan/nest/collide.h"

#ifdef __x86_64__
#include <immintrin.h>
#include <string.h>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,bmi,popcnt"))), apply_to = function)
#else
#pragma GCC target("avx2,bmi,popcnt")
#endif

#define LANES_AVX2
#include "plan/nest/slide_kernel.h"

#ifdef __clang__
#pragma clang attribute pop
#endif

const Collider avx2_collider = COLLIDER;
#endif
