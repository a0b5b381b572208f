/* Each ornament is a function over the square from -1 to 1, shaded by Lambert's law. */
#include "sim/ornament.h"

#include "base/random.h"

static const double WHITE = 0.85, NOISE_LEVELS = 0.8;

enum { PETALS = 6 };

typedef struct {
    OrnamentKind kind;
    int side_px;
    Vec2 axes[PETALS];
    double girth;
} Form;

static Form form_of(Ornament ornament)
{
    Random random = {ornament.seed};
    Form form = {.kind = ornament.kind, .side_px = ornament.side_px};
    double turn_rad = random_between(&random, 0, 2 * M_PI);
    for (int i = 0; i < PETALS; i++)
        form.axes[i] = vec2_heading(turn_rad + 2 * M_PI * i / PETALS);
    form.girth = random_between(&random, 0.92, 1.08);
    return form;
}

/* Half of a spheroid that lies along `axis`, with its middle `offset` along it. */
static double spheroid(Vec2 at, Vec2 axis, double offset, double length, double radius)
{
    double along = (vec2_dot(at, axis) - offset) / length, across = vec2_cross(axis, at) / radius;
    double inside = 1 - along * along - across * across;
    return inside > 0 ? radius * sqrt(inside) : 0;
}

static double height_at(const Form *form, Vec2 at)
{
    if (form->kind == ORNAMENT_BALL)
        return spheroid(at, form->axes[0], 0, 0.7, 0.7);
    if (form->kind == ORNAMENT_PEBBLE)
        return spheroid(at, form->axes[0], 0, 0.88, 0.68 * form->girth);
    if (form->kind == ORNAMENT_GOURD) {
        double along = vec2_dot(at, form->axes[0]);
        double swell = 0.46 - 0.08 * along - 0.2 * exp(-12 * (along - 0.1) * (along - 0.1));
        return spheroid(at, form->axes[0], 0, 0.9, swell * form->girth);
    }
    double height = spheroid(at, form->axes[0], 0, 0.3, 0.3);
    for (int i = 0; i < PETALS; i++)
        height = fmax(height, spheroid(at, form->axes[i], 0.52, 0.4, 0.25 * form->girth));
    return height;
}

static double height_px(const Form *form, double x, double y)
{
    double half = form->side_px / 2.0;
    return half * height_at(form, vec2((x + 0.5) / half - 1, (y + 0.5) / half - 1));
}

Grid ornament_heights(Ornament ornament)
{
    Form form = form_of(ornament);
    Grid heights = grid_create(ornament.side_px, ornament.side_px, 0);
    for (int y = 0; y < heights.height; y++)
        for (int x = 0; x < heights.width; x++)
            grid_row(&heights, y)[x] = (float)height_px(&form, x, y);
    return heights;
}

static double brightness_at(const Form *form, int x, int y, Vec3 light)
{
    const double nudge = 1e-5;
    double height = height_px(form, x, y);
    if (height <= 0)
        return 0;
    Vec3 normal =
        vec3(height - height_px(form, x + nudge, y), height - height_px(form, x, y + nudge), nudge);
    return WHITE * fmax(0, vec3_dot(vec3_unit(normal), light));
}

bool ornament_picture(Ornament ornament, Vec3 light, Image *image, Error *error)
{
    if (!image_create(image, ornament.side_px, ornament.side_px, error))
        return false;
    Form form = form_of(ornament);
    Random random = {ornament.seed};
    light = vec3_unit(light);
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++) {
            double value = 255 * value_from_light(brightness_at(&form, x, y, light), 0);
            image_row(image, image->height - 1 - y)[x] =
                (uint8_t)clamp(value + NOISE_LEVELS * random_normal(&random) + 0.5, 0, 255);
        }
    return true;
}
