/* Makes a drawing of a measured piece. */
#include "job/library/library_edit.h"

#include "base/text.h"
#include "geometry/simplify.h"

/* About the error of a measured edge, so no more of its noise is kept than is needed. */
#define TAUGHT_TOLERANCE_MM 0.02
/* Leaves the piece's straight sides as single lines, which the drawing is squared up by. */
#define SIDE_TOLERANCE_MM 0.2
#define ON_PATCH_MM 0.1

/* The direction of the longer side of the smallest box that lies along one of the piece's sides. */
static Vec2 squared_axis(const Points *ring)
{
    Points corners = {0};
    simplify_ring(ring, SIDE_TOLERANCE_MM, &corners);
    Vec2 best = {1, 0};
    double least_mm2 = INFINITY;
    for (size_t i = 0; i < corners.count; i++) {
        ShapeFrame frame = {
            .axis = vec2_unit(vec2_sub(corners.items[(i + 1) % corners.count], corners.items[i]))};
        Box box = box_empty();
        for (size_t k = 0; k < corners.count; k++)
            box = box_including(box, frame_local(&frame, corners.items[k]));
        Vec2 size_mm = vec2_sub(box.max, box.min);
        if (size_mm.x * size_mm.y >= least_mm2)
            continue;
        least_mm2 = size_mm.x * size_mm.y;
        best = size_mm.x >= size_mm.y ? frame.axis : vec2_left(frame.axis);
    }
    ARRAY_FREE(&corners);
    return best;
}

static bool lies_on(const Patch *patch, const Points *line)
{
    for (size_t ring = 0; line->count > 1 && ring <= patch->holes.count; ring++)
        if (ring_distance(patch_ring(patch, ring), line->items[0]) < ON_PATCH_MM)
            return true;
    return false;
}

static void square_up(Points *lines, size_t count, const ShapeFrame *frame)
{
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < lines[i].count; k++)
            lines[i].items[k] = frame_local(frame, lines[i].items[k]);
}

Part part_from_patch(const Patch *patch, const Polylines *bare, const char *name)
{
    Part part = {.shape = simplify_patch(patch, TAUGHT_TOLERANCE_MM)};
    string_copy(part.name, sizeof part.name, name);
    for (size_t i = 0; i < bare->count; i++) {
        if (!lies_on(patch, &bare->items[i]))
            continue;
        ARRAY_PUSH(&part.bare, (Points){0});
        simplify_line(&bare->items[i], TAUGHT_TOLERANCE_MM, &ARRAY_LAST(&part.bare));
    }
    ShapeFrame frame = {.axis = squared_axis(&patch->outer)};
    square_up(&part.shape.outer, 1, &frame);
    square_up(part.shape.holes.items, part.shape.holes.count, &frame);
    square_up(part.bare.items, part.bare.count, &frame);
    part_move(&part, vec2_scale(points_bounds(&part.shape.outer).min, -1));
    return part;
}
