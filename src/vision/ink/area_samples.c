#include "vision/ink/area_samples.h"

enum { SAMPLES_ACROSS = 96 }; /* enough for a few of them to fall on the ink of a sparse drawing */

AreaSamples area_samples_place(const FlatPhoto *view)
{
    Points border = flat_photo_border(view, 0);
    Box box = points_bounds(&border);
    ARRAY_FREE(&border);
    Vec2 size = vec2_sub(box.max, box.min);
    double pitch_px = fmax(fmax(size.x, size.y) / SAMPLES_ACROSS, 1);
    return (AreaSamples){box.min, pitch_px, (int)fmax(size.x / pitch_px, 1),
                         (int)fmax(size.y / pitch_px, 1)};
}

Grid area_samples_read(AreaSamples samples, const Image *image)
{
    Grid values = grid_create(samples.columns, samples.rows, 0);
    for (int y = 0; y < values.height; y++) {
        for (int x = 0; x < values.width; x++) {
            Vec2 at = vec2_step(samples.corner, vec2(x + 0.5, y + 0.5), samples.pitch_px);
            const uint8_t *row = image_row(image, (int)clamp(at.y, 0, image->height - 1));
            grid_row(&values, y)[x] = row[(int)clamp(at.x, 0, image->width - 1)];
        }
    }
    return values;
}

float area_samples_at(AreaSamples samples, const Grid *values, int x, int y)
{
    return grid_sample(values, (x - samples.corner.x) / samples.pitch_px - 0.5,
                       (y - samples.corner.y) / samples.pitch_px - 0.5);
}
