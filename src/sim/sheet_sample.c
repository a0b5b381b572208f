#include "sim/sheet_sample.h"

#include "base/random.h"
#include "geometry/region.h"
#include "sim/samples.h"

static const double TABLE_LIGHT = 0.8;

SampleSheet sample_plain_sheet(Points ring)
{
    SampleSheet sheet = {0};
    ARRAY_PUSH(&sheet.film, (Patch){.outer = ring});
    return sheet;
}

/* The holes and the crease each keep to a quarter of their own, so that none meets another. */
SampleSheet sample_torn_sheet(Vec2 centre, double scale, uint64_t seed)
{
    Random random = {seed};
    Points outline = sample_free_form(170 * scale, 130 * scale, (unsigned)seed);
    SampleSheet sheet =
        sample_plain_sheet(sample_placed(outline, centre, random_between(&random, -40, 40)));
    double bearing = random_between(&random, 0, 2 * M_PI);
    for (int i = 1; i <= 3; i++) {
        Vec2 at = vec2_step(centre, vec2_heading(bearing + i * M_PI / 2),
                            scale * random_between(&random, 20, 38));
        Points hole = sample_disc(scale * random_between(&random, 3, 12));
        ARRAY_PUSH(&sheet.film.items[0].holes, sample_placed(hole, at, 0));
    }
    patch_orient(&sheet.film.items[0]);
    Points fold = {0};
    for (int i = 0; i < 3; i++)
        ARRAY_PUSH(&fold,
                   vec2_step(centre, vec2_heading(bearing + random_between(&random, -0.4, 0.4)),
                             scale * (5 + 19 * i)));
    region_offset_lines(&(Polylines){.items = &fold, .count = 1}, 0.6, 0.005, &sheet.creases, NULL);
    ARRAY_FREE(&fold);
    return sheet;
}

/* Two trains of wavy ridges, which pass from 41% to 69% of the light. */
static void wrinkle(SimCanvas *canvas, uint64_t seed)
{
    Random random = {seed};
    float phase = (float)random_between(&random, 0, 2 * M_PI);
    float *sway = NEW(float, (size_t)canvas->width);
    for (int x = 0; x < canvas->width; x++)
        sway[x] = 2.5F * sinf((float)x / 47 + phase) + (float)x / 90;
    for (int y = 0; y < canvas->height; y++) {
        float *light = canvas->light + (size_t)y * (size_t)canvas->width;
        for (int x = 0; x < canvas->width; x++) {
            float hidden = 1 - light[x];
            float ridges =
                hidden > 0 ? sinf((float)y / 6 + sway[x]) + sinf((float)y / 17 - 2 * sway[x]) : 0;
            light[x] = (float)TABLE_LIGHT * (1 - hidden * (0.45F + 0.07F * ridges));
        }
    }
    free(sway);
}

Image sample_sheet_photo(const SampleSheet *sheet, const CameraModel *model, uint64_t seed)
{
    SimCanvas canvas = sim_canvas_create(model, 1);
    sim_canvas_paint(&canvas, model, &sheet->film, (Slab){0});
    wrinkle(&canvas, seed);
    sim_canvas_paint(&canvas, model, &sheet->creases, (Slab){.transmission = 0.2});
    SimCamera camera = sim_camera(*model);
    camera.seed = seed;
    Image photo = sim_canvas_develop(&canvas, &camera);
    sim_canvas_free(&canvas);
    return photo;
}

void sample_sheet_free(SampleSheet *sheet)
{
    patches_free(&sheet->film);
    patches_free(&sheet->creases);
}
