/* See relief_samples.h. */
#include "support/relief_samples.h"

#include <stdlib.h>

#include "base/random.h"
#include "format/picture/picture.h"

static Bytes encoded(bool drawn, Image *image)
{
    Bytes file = {0};
    if (!drawn || !picture_encode_png(image, &file, NULL))
        abort();
    image_free(image);
    return file;
}

Bytes relief_sample_shaded(Ornament ornament, Vec3 light)
{
    Image image = {0};
    return encoded(ornament_picture(ornament, light, &image, NULL), &image);
}

static double terrace_height(Vec2 at, Vec2 middle, Vec2 slot)
{
    double radius = vec2_distance(at, middle);
    if (radius < 0.34)
        return radius < 0.08 ? 0.8 : 0;
    if (fabs(vec2_cross(slot, vec2_sub(at, middle))) < 0.04)
        return 0.2;
    return at.x < 0.5 ? 1 : 0.3 + 0.6 * at.y;
}

Bytes relief_sample_terraces(int side_px, uint64_t seed)
{
    Random random = {seed};
    Vec2 middle = vec2(random_between(&random, 0.4, 0.6), 0.5);
    Vec2 slot = vec2_heading(random_between(&random, 0, M_PI));
    Image image = {0};
    if (!image_create(&image, side_px, side_px, NULL))
        abort();
    for (int y = 0; y < side_px; y++)
        for (int x = 0; x < side_px; x++)
            image_row(&image, y)[x] =
                (uint8_t)(255 *
                          terrace_height(vec2_scale(vec2(x, y), 1.0 / side_px), middle, slot));
    for (int i = 0; i < 3; i++)
        image.pixels[random_below(&random, side_px * side_px)] = 255;
    return encoded(true, &image);
}

double relief_height_error(const Grid *found, const Grid *truth)
{
    double sum = 0, squares = 0, count = 0;
    for (size_t i = 0; i < grid_count(truth); i++)
        if (truth->values[i] > 0) {
            double error = found->values[i] - truth->values[i];
            sum += error;
            squares += error * error;
            count++;
        }
    return sqrt(squares / count - sum * sum / (count * count)) / grid_max(truth);
}
