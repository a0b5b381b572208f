#include "sim/drawing_sample.h"

#include "base/random.h"
#include "geometry/region.h"
#include "sim/samples.h"

/* The picture is drawn on 150 x 100 units. */
static const Vec2 PICTURE = {150, 100};

static void add_corners(Polylines *lines, const Vec2 *corners, size_t count)
{
    Points line = {0};
    for (size_t i = 0; i < count; i++)
        ARRAY_PUSH(&line, corners[i]);
    ARRAY_PUSH(lines, line);
}

static void add_boat(Polylines *lines, double x)
{
    const Vec2 hull[] = {{x - 34, 36}, {x + 38, 36}, {x + 24, 22}, {x - 26, 22}, {x - 34, 36}};
    const Vec2 mast[] = {{x, 36}, {x, 97}};
    const Vec2 sail[] = {{x + 5, 43}, {x + 34, 43}, {x + 5, 88}, {x + 5, 43}};
    const Vec2 jib[] = {{x - 5, 43}, {x - 30, 43}, {x - 5, 78}, {x - 5, 43}};
    const Vec2 yard[] = {{x - 8, 90}, {x + 9, 95}};
    add_corners(lines, hull, COUNT_OF(hull));
    add_corners(lines, mast, COUNT_OF(mast));
    add_corners(lines, sail, COUNT_OF(sail));
    add_corners(lines, jib, COUNT_OF(jib));
    add_corners(lines, yard, COUNT_OF(yard));
}

static void add_sky_and_sea(Polylines *lines, Random *random)
{
    enum { STEPS = 600 };
    double phase = random_between(random, 0, 2 * M_PI);
    Points sun = {0};
    Points waves[2] = {{0}};
    for (int i = 0; i <= STEPS; i++) {
        double t = (double)i / STEPS;
        ARRAY_PUSH(&sun, vec2_step(vec2(130, 80), vec2_heading(phase + 5 * M_PI * t), 4 + 12 * t));
        for (int w = 0; w < 2; w++) /* out of step, so that they cross again and again */
            ARRAY_PUSH(&waves[w], vec2(150 * t, 9 + 6 * sin((6 * t + 0.5 + w) * M_PI)));
    }
    ARRAY_PUSH(lines, sun);
    ARRAY_PUSH(lines, waves[0]);
    ARRAY_PUSH(lines, waves[1]);
    Points cloud =
        sample_placed(sample_free_form(28, 15, (unsigned)random_bits(random)), vec2(16, 86), 0);
    ARRAY_PUSH(&cloud, cloud.items[0]);
    ARRAY_PUSH(lines, cloud);
}

Polylines sample_drawing(Box frame, uint64_t seed)
{
    Random random = {seed};
    Polylines lines = {0};
    add_boat(&lines, random_between(&random, 55, 72));
    add_sky_and_sea(&lines, &random);
    Vec2 size = vec2_sub(frame.max, frame.min);
    double scale = fmin(size.x / PICTURE.x, size.y / PICTURE.y);
    Vec2 origin = vec2_step(vec2_mix(frame.min, frame.max, 0.5), PICTURE, -scale / 2);
    for (size_t l = 0; l < lines.count; l++)
        for (size_t i = 0; i < lines.items[l].count; i++)
            lines.items[l].items[i] = vec2_step(origin, lines.items[l].items[i], scale);
    return lines;
}

Image sample_ink_photo(const Patches *ink, double transmission, const CameraModel *model, Box paper,
                       uint64_t seed)
{
    Vec2 size = vec2_sub(paper.max, paper.min);
    Patch sheet = {.outer = sample_placed(sample_rectangle(size.x, size.y, 0),
                                          vec2_mix(paper.min, paper.max, 0.5), 0)};
    Patches sheets = patches_of_one(&sheet);
    SimCanvas canvas = sim_canvas_create(model, 0.08);
    sim_canvas_paint(&canvas, model, &sheets, (Slab){.glow = 0.75});
    sim_canvas_paint(&canvas, model, ink, (Slab){.transmission = transmission});
    for (int y = 0; y < canvas.height; y++)
        for (int x = 0; x < canvas.width; x++)
            canvas.light[(size_t)y * (size_t)canvas.width + (size_t)x] *=
                0.55F + 0.45F * (float)x / (float)canvas.width;
    SimCamera camera = sim_camera(*model);
    camera.seed = seed;
    Image photo = sim_canvas_develop(&canvas, &camera);
    sim_canvas_free(&canvas);
    patch_free(&sheet);
    return photo;
}

Image sample_drawing_photo(const Polylines *lines, double pen_mm, const CameraModel *model,
                           Box paper, uint64_t seed)
{
    Patches ink = {0};
    region_offset_lines(lines, pen_mm / 2, 0.002, &ink, NULL);
    Image photo = sample_ink_photo(&ink, 0.08, model, paper, seed);
    patches_free(&ink);
    return photo;
}
