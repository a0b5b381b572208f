/* Four floats that are worked on at once. The compiler gives them arithmetic and comparisons, and
 * these add what it lacks. Every x86-64 PC has SSE2, so nothing is chosen at run time. */
#pragma once

#include <math.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { QUAD_LANES = 4 };

typedef float Quad __attribute__((vector_size(QUAD_LANES * sizeof(float))));
/* The result of a comparison: all of a lane's bits are set where it holds. */
typedef int QuadMarks __attribute__((vector_size(QUAD_LANES * sizeof(int))));

static inline Quad quad_of(float value)
{
    return (Quad){value, value, value, value};
}

static inline Quad quad_load(const float *values)
{
    Quad quad;
    memcpy(&quad, values, sizeof quad);
    return quad;
}

static inline Quad quad_choose(QuadMarks marks, Quad marked, Quad other)
{
    return (Quad)((marks & (QuadMarks)marked) | (~marks & (QuadMarks)other));
}

static inline Quad quad_least(Quad a, Quad b)
{
#ifdef __SSE2__
    return _mm_min_ps(a, b);
#else
    return quad_choose(a < b, a, b);
#endif
}

static inline Quad quad_most(Quad a, Quad b)
{
#ifdef __SSE2__
    return _mm_max_ps(a, b);
#else
    return quad_choose(a > b, a, b);
#endif
}

static inline Quad quad_root(Quad a)
{
#ifdef __SSE2__
    return _mm_sqrt_ps(a);
#else
    return (Quad){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
#endif
}

/* One bit for each lane, the first lowest. */
static inline unsigned quad_bits(QuadMarks marks)
{
#ifdef __SSE2__
    return (unsigned)_mm_movemask_ps((Quad)marks);
#else
    return (unsigned)((marks[0] & 1) | (marks[1] & 2) | (marks[2] & 4) | (marks[3] & 8));
#endif
}

/* Negative lanes become 0. */
static inline Quad quad_positive(Quad a)
{
    return quad_most(a, quad_of(0));
}

/* Lanes whose bit is not set become `other`. */
static inline Quad quad_keep(Quad a, unsigned bits, float other)
{
    return quad_choose(((QuadMarks){1, 2, 4, 8} & (int)bits) == 0, quad_of(other), a);
}

static inline float quad_least_lane(Quad a)
{
    a = quad_least(a, (Quad){a[2], a[3], a[0], a[1]});
    return quad_least(a, (Quad){a[1], a[0], a[3], a[2]})[0];
}
