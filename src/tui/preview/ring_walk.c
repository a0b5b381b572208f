/* See ring_walk.h. */
#include "tui/preview/ring_walk.h"

#include "geometry/simplify.h"

/* Corners are what is left of a ring when bends smaller than this are straightened. */
static const double LEAST_BEND_MM = 0.3, BEND_SHARE = 0.004;
static const double SAME_PLACE_MM = 0.01;

const SceneLine *ring_walk_find(const Scene *scene, int patch, int ring)
{
    for (size_t i = 0; i < scene->line_count; i++) {
        const SceneLine *line = &scene->lines[i];
        bool outline = line->kind == SCENE_OUTLINE || line->kind == SCENE_HOLE;
        if (outline && line->patch == patch && line->ring == ring && line->count > 2)
            return line;
    }
    return NULL;
}

int ring_walk_count(const Scene *scene, int patch)
{
    int count = 0;
    for (size_t i = 0; i < scene->line_count; i++) {
        const SceneLine *line = &scene->lines[i];
        if (patch < 0
                ? line->kind == SCENE_OUTLINE
                : line->patch == patch && (line->kind == SCENE_OUTLINE || line->kind == SCENE_HOLE))
            count++;
    }
    return count;
}

static Vec2 vertex(const Scene *scene, const SceneLine *ring, size_t index)
{
    return vec2(scene->points[ring->first + index].x, scene->points[ring->first + index].y);
}

static double side_mm(const Scene *scene, const SceneLine *ring, size_t index)
{
    return vec2_distance(vertex(scene, ring, index), vertex(scene, ring, index + 1));
}

double ring_walk_length_mm(const Scene *scene, const SceneLine *ring)
{
    double length_mm = 0;
    for (size_t i = 0; i + 1 < ring->count; i++)
        length_mm += side_mm(scene, ring, i);
    return fmax(length_mm, SAME_PLACE_MM);
}

static double within_lap(double along_mm, double length_mm)
{
    return along_mm - length_mm * floor(along_mm / length_mm);
}

Vec2 ring_walk_point(const Scene *scene, const SceneLine *ring, double along_mm)
{
    along_mm = within_lap(along_mm, ring_walk_length_mm(scene, ring));
    for (size_t i = 0; i + 1 < ring->count; i++) {
        double side = side_mm(scene, ring, i);
        if (along_mm < side)
            return vec2_mix(vertex(scene, ring, i), vertex(scene, ring, i + 1), along_mm / side);
        along_mm -= side;
    }
    return vertex(scene, ring, 0);
}

bool ring_walk_carries(const Scene *scene, const SceneLine *ring, const SceneLine *other)
{
    for (size_t i = 0; other->count > 0 && i + 1 < ring->count; i++) {
        Vec2 point = vertex(scene, other, other->count / 2);
        Vec2 nearest = segment_nearest(vertex(scene, ring, i), vertex(scene, ring, i + 1), point);
        if (vec2_distance(nearest, point) < LEAST_BEND_MM)
            return true;
    }
    return false;
}

static bool is_among(const Points *points, Vec2 point)
{
    for (size_t i = 0; i < points->count; i++)
        if (points->items[i].x == point.x && points->items[i].y == point.y)
            return true;
    return false;
}

double ring_walk_corner(const Scene *scene, const SceneLine *ring, double along_mm, int direction)
{
    double length_mm = ring_walk_length_mm(scene, ring);
    Points points = {0};
    Points corners = {0};
    for (size_t i = 0; i + 1 < ring->count; i++)
        ARRAY_PUSH(&points, vertex(scene, ring, i));
    simplify_ring(&points, fmax(LEAST_BEND_MM, BEND_SHARE * length_mm), &corners);
    double nearest_mm = length_mm;
    double at_mm = 0;
    for (size_t i = 0; i < points.count; i++) {
        double ahead_mm = within_lap(direction * (at_mm - along_mm), length_mm);
        if (ahead_mm > SAME_PLACE_MM && ahead_mm < nearest_mm &&
            is_among(&corners, points.items[i]))
            nearest_mm = ahead_mm;
        at_mm += side_mm(scene, ring, i);
    }
    ARRAY_FREE(&points);
    ARRAY_FREE(&corners);
    return along_mm + direction * nearest_mm;
}

void ring_walk_draw(Canvas *canvas, const Scene *scene, const SceneLine *ring, double from_mm,
                    double to_mm, Pen pen)
{
    size_t sides = ring->count - 1;
    Vec2 start = ring_walk_point(scene, ring, from_mm);
    Vec2 end = ring_walk_point(scene, ring, to_mm);
    double at_mm = from_mm - within_lap(from_mm, ring_walk_length_mm(scene, ring));
    canvas_move(canvas, start.x, start.y);
    for (size_t i = 0; i < 2 * sides && at_mm < to_mm; i++) {
        Vec2 point = vertex(scene, ring, i % sides);
        if (at_mm > from_mm)
            canvas_line(canvas, point.x, point.y, pen);
        at_mm += side_mm(scene, ring, i % sides);
    }
    canvas_line(canvas, end.x, end.y, pen);
}
