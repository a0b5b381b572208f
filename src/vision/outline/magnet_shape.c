#include "vision/outline/magnet_shape.h"

/* How far a rough outline of a spare magnet may stray. */
#define SPARE_MISS_CELLS 0.6
enum { FIT_ROUNDS = 6 };

Vec2 magnet_smear(const TableView *view, Vec2 point, double height_mm)
{
    if (!view->model.knows_height)
        return vec2(0, 0);
    Vec3 lens = view->model.lens_position;
    return vec2_scale(vec2_sub(vec3_xy(lens), point), height_mm / lens.z / 2);
}

void magnet_fit(MagnetShape *shape, const Points *ring, size_t first, size_t count)
{
    for (int round = 0; round <= FIT_ROUNDS; round++) {
        double xx = 1e-3, xy = 0, yy = 1e-3, squares = 0;
        Vec2 pull = {0, 0}, from = vec2_sub(shape->centre, shape->smear),
             to = vec2_add(shape->centre, shape->smear);
        shape->worst_mm = 0;
        for (size_t i = 0; i < count; i++) {
            Vec2 point = ring->items[(first + i) % ring->count];
            Vec2 arm = vec2_sub(point, segment_nearest(from, to, point)), out = vec2_unit(arm);
            double miss = vec2_dot(arm, out) - shape->radius_mm;
            xx += out.x * out.x;
            xy += out.x * out.y;
            yy += out.y * out.y;
            pull = vec2_step(pull, out, miss);
            squares += miss * miss;
            shape->worst_mm = fmax(shape->worst_mm, fabs(miss));
        }
        shape->rms_mm = sqrt(squares / (double)count);
        if (round < FIT_ROUNDS)
            shape->centre =
                vec2_step(shape->centre, vec2(yy * pull.x - xy * pull.y, xx * pull.y - xy * pull.x),
                          1 / (xx * yy - xy * xy));
    }
}

bool magnet_is_spare(const TableView *view, const Points *ring)
{
    double diameter_mm = view->settings->table.magnet_diameter_mm;
    double cell_mm = table_cell_mm_at(view, ring->items[0]);
    double area_share =
        ring_area(ring) * cell_mm * cell_mm / (M_PI / 4 * diameter_mm * diameter_mm);
    /* A short fibre would fit a part of the circle. */
    if (!(diameter_mm > 0) || area_share < 0.5 || area_share > 2)
        return false;
    Points seen = points_copy(ring);
    for (size_t i = 0; i < seen.count; i++)
        seen.items[i] = leather_from_cell(view, seen.items[i]);
    MagnetShape shape = {.centre = ring_centroid(&seen), .radius_mm = diameter_mm / 2};
    /* A plated side mirrors the table, and may not show. */
    bool fits = false;
    for (int side = 0; side < 2 && !fits; side++) {
        shape.smear =
            magnet_smear(view, shape.centre, side * view->settings->table.support_height_mm);
        magnet_fit(&shape, &seen, 0, seen.count);
        double allowed_mm = SPARE_MISS_CELLS * cell_mm + MAGNET_SIZE_SHARE * shape.radius_mm;
        fits = shape.rms_mm < allowed_mm && shape.worst_mm < 2 * allowed_mm;
    }
    ARRAY_FREE(&seen);
    return fits;
}
