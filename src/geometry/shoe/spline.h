/* A cubic spline through points in space. Its parameter is the distance along their chords. */
#pragma once

#include "base/array.h"
#include "geometry/vector.h"

typedef ARRAY(Vec3) Points3;

typedef struct {
    Vec3 at, bend; /* `bend` is the second derivative */
    double along;
} SplineKnot;

typedef struct {
    ARRAY(SplineKnot) knots; /* a closed spline repeats its first at the end */
    bool closed;
} Spline;

/* Needs two points, or three to close, and no point equal to the next. */
Spline spline_fit(const Points3 *points, bool closed);
void spline_free(Spline *spline);

/* The parameter runs from 0 to this; a closed spline goes on round. */
double spline_end(const Spline *spline);
Vec3 spline_point(const Spline *spline, double along);
/* A unit vector. */
Vec3 spline_tangent(const Spline *spline, double along);
/* The parameter nearest to `point`. Takes time in the number of knots. */
double spline_nearest(const Spline *spline, Vec3 point);

/* The share of the way from a to b, from 0 to 1, that is nearest to `point`. */
double segment_share_3d(Vec3 a, Vec3 b, Vec3 point);

static inline Vec3 vec3_mix(Vec3 a, Vec3 b, double share)
{
    return vec3_add(a, vec3_scale(vec3_sub(b, a), share));
}

static inline double vec3_distance(Vec3 a, Vec3 b)
{
    return vec3_length(vec3_sub(a, b));
}
