/* Sample shapes, and the load of leather goods that the demo dyes. */
#include "sim/samples.h"

#include "base/random.h"

static const double CURVE_TOLERANCE_MM = 0.002;

static void add_quarter(Points *ring, Vec2 centre, double radius_mm, int quarter)
{
    int steps = (int)ceil(M_PI / 2 * sqrt(radius_mm / (8 * CURVE_TOLERANCE_MM)));
    for (int i = 0; i <= steps; i++) {
        double angle = M_PI / 2 * (quarter + (steps > 0 ? (double)i / steps : 0));
        Vec2 point = vec2_step(centre, vec2_heading(angle), radius_mm);
        if (ring->count == 0 || (vec2_distance(point, ARRAY_LAST(ring)) > 1e-9 &&
                                 vec2_distance(point, ring->items[0]) > 1e-9))
            ARRAY_PUSH(ring, point);
    }
}

Points sample_rectangle(double width_mm, double height_mm, double corner_radius_mm)
{
    double x = width_mm / 2 - corner_radius_mm;
    double y = height_mm / 2 - corner_radius_mm;
    const Vec2 centres[4] = {{x, y}, {-x, y}, {-x, -y}, {x, -y}};
    Points ring = {0};
    for (int quarter = 0; quarter < 4; quarter++)
        add_quarter(&ring, centres[quarter], corner_radius_mm, quarter);
    return ring;
}

Points sample_disc(double diameter_mm)
{
    return sample_rectangle(diameter_mm, diameter_mm, diameter_mm / 2);
}

Points sample_free_form(double width_mm, double height_mm, unsigned seed)
{
    enum { LOBES = 4 };
    Random random = {seed};
    double phases[LOBES];
    for (int k = 0; k < LOBES; k++)
        phases[k] = random_between(&random, 0, 2 * M_PI);
    int steps = (int)(100 * sqrt(fmax(width_mm, height_mm)));
    Points ring = {0};
    for (int i = 0; i < steps; i++) {
        double angle = 2 * M_PI * i / steps;
        double radius = 1;
        for (int k = 0; k < LOBES; k++)
            radius += 0.07 / (k + 1) * cos((k + 3) * angle + phases[k]);
        ARRAY_PUSH(&ring, vec2_scale(vec2_heading(angle), radius));
    }
    Box box = points_bounds(&ring);
    for (size_t i = 0; i < ring.count; i++) {
        Vec2 point = vec2_sub(ring.items[i], vec2_mix(box.min, box.max, 0.5));
        ring.items[i] = vec2(point.x * width_mm / (box.max.x - box.min.x),
                             point.y * height_mm / (box.max.y - box.min.y));
    }
    return ring;
}

Points sample_placed(Points ring, Vec2 centre, double turn_deg)
{
    for (size_t i = 0; i < ring.count; i++)
        ring.items[i] = vec2_add(centre, vec2_rotate(ring.items[i], turn_deg * M_PI / 180));
    return ring;
}

static void add_hole(Patch *patch, Points hole, double x_mm, double y_mm)
{
    ARRAY_PUSH(&patch->holes, sample_placed(hole, vec2(x_mm, y_mm), 0));
}

static Patch wallet_with_window(void)
{
    Patch patch = {.outer = sample_rectangle(150, 100, 12)};
    add_hole(&patch, sample_rectangle(76, 48, 8), 12, 0);
    for (int i = -2; i <= 2; i++)
        add_hole(&patch, sample_disc(2), -64, 14 * i);
    return patch;
}

static Patch strap(void)
{
    Patch patch = {.outer = sample_rectangle(190, 30, 15)};
    add_hole(&patch, sample_rectangle(30, 10, 5), -62, 0);
    return patch;
}

static Patch key_fob(void)
{
    Patch patch = {.outer = sample_disc(62)};
    add_hole(&patch, sample_disc(22), 0, 8);
    return patch;
}

static Patch gusset(void)
{
    Patch patch = {0};
    ARRAY_PUSH(&patch.outer, vec2(-42, -28));
    ARRAY_PUSH(&patch.outer, vec2(42, -28));
    ARRAY_PUSH(&patch.outer, vec2(0, 36));
    return patch;
}

/* The places leave room for the tip between any two parts, however each is nudged. */
static void lay(Patches *load, Patch patch, Vec2 centre, Random *random)
{
    centre.x += random_between(random, -4, 4);
    centre.y += random_between(random, -4, 4);
    double turn_deg = random_between(random, -4, 4);
    sample_placed(patch.outer, centre, turn_deg);
    for (size_t i = 0; i < patch.holes.count; i++)
        sample_placed(patch.holes.items[i], centre, turn_deg);
    patch_orient(&patch);
    ARRAY_PUSH(load, patch);
}

Patches sample_leather(unsigned load)
{
    Random random = {load};
    Patches patches = {0};
    lay(&patches, wallet_with_window(), vec2(105, 220), &random);
    lay(&patches, (Patch){.outer = sample_free_form(150, 115, 3)}, vec2(297, 212), &random);
    lay(&patches, key_fob(), vec2(175, 112), &random);
    lay(&patches, gusset(), vec2(322, 76), &random);
    lay(&patches, strap(), vec2(125, 40), &random);
    return patches;
}
