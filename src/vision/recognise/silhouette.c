#include "vision/recognise/silhouette.h"

#include <complex.h>

#include "geometry/track.h"

/* Enough for the smooth integrals of the scale. */
enum { SCALE_SAMPLES = 128 };

static double complex from_centre(Vec2 point, Vec2 centre)
{
    return (point.x - centre.x) + I * (point.y - centre.y);
}

/* Over the triangle 0, a, b, z^k integrates to cross(a, b) (a^k + a^(k-1) b + ... + b^k), divided
 * by (k + 1) (k + 2). */
static void add_triangle(double complex a, double complex b, double complex *sums)
{
    double cross = creal(a) * cimag(b) - cimag(a) * creal(b);
    double complex terms = 1, power = 1;
    for (int k = 0; k < SILHOUETTE_ORDERS; k++) {
        sums[k] += cross * terms;
        power *= b;
        terms = terms * a + power;
    }
}

SilhouetteMoments silhouette_of(const Points *ring, ShapeFrame *frame)
{
    *frame = (ShapeFrame){.centre = ring_centroid(ring)};
    double complex sums[SILHOUETTE_ORDERS] = {0};
    for (size_t i = 0; i < ring->count; i++)
        add_triangle(from_centre(ring->items[i], frame->centre),
                     from_centre(ring->items[(i + 1) % ring->count], frame->centre), sums);
    SilhouetteMoments silhouette;
    for (int k = 0; k < SILHOUETTE_ORDERS; k++)
        silhouette.moment[k] = cabs(sums[k]) / ((k + 1) * (k + 2));
    frame->axis = vec2_heading(carg(sums[2]) / 2);
    frame->half_width_mm = silhouette.moment[0] / ring_length(ring);
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 at = frame_local(frame, ring->items[i]);
        frame->reach_mm =
            vec2(fmax(frame->reach_mm.x, fabs(at.x)), fmax(frame->reach_mm.y, fabs(at.y)));
    }
    return silhouette;
}

/* Moving the edge outwards by d(s) changes a moment by the integral of d z^k along it. By
 * Cauchy-Schwarz that is at most rms(d), times the length, times rms(|z|^k). */
SilhouetteScale silhouette_scale(const Points *ring, Vec2 centre)
{
    Track track = track_of_ring(ring);
    double squares[SILHOUETTE_ORDERS] = {0};
    for (int i = 0; i < SCALE_SAMPLES; i++) {
        Vec2 spoke = vec2_sub(track_point(&track, track.length_mm * i / SCALE_SAMPLES), centre);
        double power = 1;
        for (int k = 0; k < SILHOUETTE_ORDERS; k++) {
            squares[k] += power / SCALE_SAMPLES;
            power *= vec2_dot(spoke, spoke);
        }
    }
    SilhouetteScale scale;
    for (int k = 0; k < SILHOUETTE_ORDERS; k++)
        scale.mm_per_unit[k] = 1 / (track.length_mm * sqrt(squares[k]));
    track_free(&track);
    return scale;
}

double silhouette_gap_mm(const SilhouetteMoments *one, const SilhouetteMoments *other,
                         const SilhouetteScale *scale)
{
    double squared = 0;
    for (int k = 0; k < SILHOUETTE_ORDERS; k++) {
        double gap_mm = (one->moment[k] - other->moment[k]) * scale->mm_per_unit[k];
        squared += gap_mm * gap_mm;
    }
    return sqrt(squared);
}
