#include "sim/sheet_sample.h"

#include "base/random.h"
#include "geometry/region.h"
#include "sim/samples.h"

static const double TABLE_LIGHT = 0.8;
/* The light of the room on the top of the leather. */
static const double HIDE_GLOW = 0.02;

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

static double bulge(double bearing_rad, double at_deg, double width_deg)
{
    double off = remainder(bearing_rad * 180 / M_PI - at_deg, 360) / width_deg;
    return exp(-off * off);
}

SampleSheet sample_hide(Box area, uint64_t seed)
{
    enum { VERTICES = 720, RIPPLES = 4 };
    /* The bearing, the width and the height of the neck, the legs and the tail. */
    static const double limbs[][3] = {{0, 13, 0.17},  {42, 9, 0.2},    {-42, 9, 0.2},
                                      {139, 10, 0.2}, {-139, 10, 0.2}, {180, 6, 0.08}};
    Random random = {seed};
    double phases[RIPPLES];
    for (int k = 0; k < RIPPLES; k++)
        phases[k] = random_between(&random, 0, 2 * M_PI);
    Vec2 centre = vec2_mix(area.min, area.max, 0.5), half = vec2_sub(area.max, centre);
    Points outline = {0};
    for (int i = 0; i < VERTICES; i++) {
        double bearing = 2 * M_PI * i / VERTICES;
        Vec2 out = vec2_heading(bearing);
        double reach = 1 / cbrt(pow(fabs(out.x), 3) + pow(fabs(out.y), 3));
        for (size_t k = 0; k < COUNT_OF(limbs); k++)
            reach += limbs[k][2] * bulge(bearing, limbs[k][0], limbs[k][1]);
        for (int k = 0; k < RIPPLES; k++)
            reach += 0.015 / (k + 1) * sin((5 + 6 * k) * bearing + phases[k]);
        ARRAY_PUSH(&outline, vec2(centre.x + 0.78 * half.x * reach * out.x,
                                  centre.y + 0.84 * half.y * reach * out.y));
    }
    SampleSheet sheet = sample_plain_sheet(outline);
    sheet.opaque = true;
    for (int side = -1; side <= 1; side += 2) {
        double x = side * random_between(&random, 0.2, 0.6), y = random_between(&random, -0.6, 0.6);
        Points hole = sample_free_form(0.06 * half.x, 0.05 * half.y, (unsigned)seed + 1 + side);
        ARRAY_PUSH(&sheet.film.items[0].holes,
                   sample_placed(hole, vec2_add(centre, vec2(x * half.x, y * half.y)), 0));
    }
    patch_orient(&sheet.film.items[0]);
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
    SimCanvas canvas = sim_canvas_create(model, sheet->opaque ? TABLE_LIGHT : 1);
    sim_canvas_paint(&canvas, model, &sheet->film, (Slab){.glow = sheet->opaque ? HIDE_GLOW : 0});
    if (!sheet->opaque)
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
