/* Forsythe's three-term recurrence. */
#include "vision/finish/edge_curve.h"

/* Heights over this share of the chord mean an arc of more than 70 degrees. */
#define GREATEST_BULGE 0.16

bool curve_start(Curve *curve, const EdgePoint *points, size_t count)
{
    Vec2 chord = vec2_sub(points[count - 1].at, points[0].at);
    double length = vec2_length(chord);
    curve->count = count;
    curve->origin = vec2_step(points[0].at, chord, 0.5);
    curve->along = vec2_scale(chord, 0.5);
    curve->outwards = vec2_scale(vec2_left(vec2_unit(chord)), -1);
    if (!(length > 0))
        return false;
    Vec2 to_x = vec2_scale(chord, 2 / (length * length));
    for (size_t i = 0; i < count; i++) {
        Vec2 offset = vec2_sub(points[i].at, curve->origin);
        curve->x[i] = (float)vec2_dot(offset, to_x);
        curve->height[i] = (float)vec2_dot(offset, curve->outwards);
        if (fabsf(curve->height[i]) > GREATEST_BULGE * length)
            return false;
    }
    return true;
}

void curve_fit(Curve *curve)
{
    float basis[CURVE_POINTS], earlier[CURVE_POINTS];
    size_t count = curve->count;
    for (size_t i = 0; i < count; i++) {
        basis[i] = 1;
        earlier[i] = curve->variance[0][i] = 0;
    }
    const float *left = curve->height, *lower = curve->variance[0];
    float earlier_norm = 1;
    for (int degree = 0; degree < CURVE_DEGREES; degree++) {
        float norm = 1e-20F, centre = 0, share = 0;
        for (size_t i = 0; i < count; i++) {
            float weighted = curve->weight[i] * basis[i];
            norm += weighted * basis[i];
            centre += weighted * basis[i] * curve->x[i];
            share += weighted * left[i];
        }
        float coefficient = (size_t)degree < count ? share / norm : 0;
        float shift = centre / norm, carry = norm / earlier_norm;
        curve->gained[degree] = coefficient * share;
        float *miss = curve->miss[degree], *variance = curve->variance[degree];
        float per_norm = (size_t)degree < count ? 1 / norm : 0;
        for (size_t i = 0; i < count; i++) {
            miss[i] = left[i] - coefficient * basis[i];
            variance[i] = lower[i] + basis[i] * basis[i] * per_norm;
            float next = (curve->x[i] - shift) * basis[i] - carry * earlier[i];
            earlier[i] = basis[i];
            basis[i] = next;
        }
        earlier_norm = norm;
        left = miss;
        lower = variance;
    }
}

Vec2 curve_point(const Curve *curve, int degree, size_t i, double outwards_mm)
{
    return vec2_step(vec2_step(curve->origin, curve->along, curve->x[i]), curve->outwards,
                     curve->height[i] - curve->miss[degree][i] + outwards_mm);
}
