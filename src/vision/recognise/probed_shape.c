#include "vision/recognise/probed_shape.h"

#include "geometry/simplify.h"

/* A twentieth of the usual tolerance. Most of a measured ring's vertices go. */
#define SIMPLIFY_MM 0.02
/* Every flaw has a vertex of its own, so probes between the vertices can be sparse. */
#define PROBE_STEP_MM 4.0
/* A knife and a lens both round a corner, which shortens a sharp point most. */
#define CORNER_RADIUS_MM 0.15
#define MOST_SLACK_MM 0.3

double hole_diameter_mm(const Points *hole)
{
    return 2 * sqrt(fabs(ring_area(hole)) / M_PI);
}

static double corner_slack_mm(Vec2 before, Vec2 corner, Vec2 after)
{
    double cosine =
        vec2_dot(vec2_unit(vec2_sub(corner, before)), vec2_unit(vec2_sub(after, corner)));
    double half_turn_cosine = sqrt(clamp((1 + cosine) / 2, 1e-6, 1));
    return clamp(CORNER_RADIUS_MM * (1 / half_turn_cosine - 1), 0, MOST_SLACK_MM);
}

static void add_probes(const Points *ring, int number, EdgeProbes *probes)
{
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 before = ring->items[(i + ring->count - 1) % ring->count];
        Vec2 from = ring->items[i], to = ring->items[(i + 1) % ring->count];
        double length_mm = vec2_distance(from, to);
        int steps = 1 + (int)(length_mm / PROBE_STEP_MM);
        for (int step = 0; step < steps; step++)
            ARRAY_PUSH(probes, (EdgeProbe){vec2_mix(from, to, (double)step / steps), number,
                                           length_mm / steps,
                                           step == 0 ? corner_slack_mm(before, from, to) : 0});
    }
}

ProbedShape probed_shape(const Patch *shape, const ShapeFrame *frame, double least_hole_mm)
{
    ProbedShape probed = {.shape = simplify_patch(shape, SIMPLIFY_MM), .frame = *frame};
    sectors_of_patch(&probed.shape, frame->centre, &probed.sectors);
    for (size_t i = 0; i <= probed.shape.holes.count; i++) {
        const Points *ring = patch_ring(&probed.shape, i);
        edge_index_add_ring(i == 0 ? &probed.outer : &probed.holes, ring, 0, (int)i);
        if (i == 0 || hole_diameter_mm(patch_ring(shape, i)) >= least_hole_mm)
            add_probes(ring, (int)i, &probed.probes);
    }
    edge_index_build(&probed.outer);
    edge_index_build(&probed.holes);
    return probed;
}

void probed_shape_free(ProbedShape *probed)
{
    patch_free(&probed->shape);
    edge_index_free(&probed->outer);
    edge_index_free(&probed->holes);
    ARRAY_FREE(&probed->probes);
}
