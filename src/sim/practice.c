/* A machine that is not true, and its ink on paper. The errors have a form of their own, with waves
 * for bows, so that the correction's polynomial is not simply given its own answer. */
#include "sim/practice.h"

#include "base/random.h"
#include "sim/samples.h"

enum { BLOT_POINTS = 48, RAGGED_WAVES = 5 };
static const double PAPER_MARGIN_MM = 6;
static const double PAPER_GLOW = 0.4, PAPER_TRANSMISSION = 0.08; /* the netting shows faintly */
static const double INK_TRANSMISSION = 0.25;
static const double SIZE_SPREAD = 0.1, RAGGED_SHARE = 0.012; /* of the radius */
static const double RUN_SHARE = 0.25; /* the radius of the drop that runs out at one side */
static const double TURNED_HEIGHT_MM = 1260, TURNED_MARGIN_MM = 30;

Vec2 practice_reach(const Settings *settings, Vec2 commanded, Vec2 heading)
{
    double u = commanded.x / settings->table.width_mm, v = commanded.y / settings->table.height_mm;
    /* Origin, scale, skew and bow, as shares of practice.error_mm. */
    Vec2 error = {0.6 + 0.7 * (u - 0.5) - 0.5 * (v - 0.5) + 0.2 * sin(M_PI * v),
                  -0.5 - 0.4 * (u - 0.5) - 0.6 * (v - 0.5) - 0.25 * sin(M_PI * u)};
    Vec2 sense = {(heading.x > 0) - (heading.x < 0), (heading.y > 0) - (heading.y < 0)};
    return vec2_step(vec2_step(commanded, error, settings->practice.error_mm), sense,
                     -settings->practice.backlash_mm / 2);
}

CameraModel practice_camera(const Settings *settings)
{
    CameraModel usual = sim_table_default(settings->station.simulated_photo_px).camera.model;
    double turn_deg = settings->practice.camera_turn_deg;
    Vec2 size = {settings->table.width_mm, settings->table.height_mm};
    Vec2 along = vec2_heading(turn_deg * M_PI / 180);
    Vec2 needed = {fabs(along.x) * size.x + fabs(along.y) * size.y + TURNED_MARGIN_MM,
                   fabs(along.y) * size.x + fabs(along.x) * size.y + TURNED_MARGIN_MM};
    double height_mm = fmax(TURNED_HEIGHT_MM, usual.lens.fx * fmax(needed.x / usual.width_px,
                                                                   needed.y / usual.height_px));
    return camera_model_placed(usual.width_px, usual.height_px, usual.lens,
                               vec3(size.x / 2, size.y / 2, height_mm), vec3(0, 0, turn_deg));
}

static Patch ragged_disc(Vec2 middle, double radius_mm, Random *random)
{
    double phases[RAGGED_WAVES];
    for (int k = 0; k < RAGGED_WAVES; k++)
        phases[k] = random_between(random, 0, 2 * M_PI);
    Patch disc = {0};
    for (int i = 0; i < BLOT_POINTS; i++) {
        double angle_rad = 2 * M_PI * i / BLOT_POINTS, share = 1;
        for (int k = 0; k < RAGGED_WAVES; k++)
            share += RAGGED_SHARE * sin((k + 3) * angle_rad + phases[k]);
        ARRAY_PUSH(&disc.outer, vec2_step(middle, vec2_heading(angle_rad), share * radius_mm));
    }
    return disc;
}

Image practice_sheet_photo(const SimTable *table, const Points *blots, double diameter_mm,
                           double height_mm, uint64_t seed)
{
    SimCanvas canvas = sim_table_canvas(table, NULL);
    Points outline = sample_rectangle(table->width_mm - 2 * PAPER_MARGIN_MM,
                                      table->height_mm - 2 * PAPER_MARGIN_MM, 0);
    Patch paper = {.outer =
                       sample_placed(outline, vec2(table->width_mm / 2, table->height_mm / 2), 0)};
    sim_canvas_paint(
        &canvas, &table->camera.model, &(Patches){&paper, 1, 1},
        (Slab){.z_mm = height_mm, .transmission = PAPER_TRANSMISSION, .glow = PAPER_GLOW});
    patch_free(&paper);
    Random random = {seed};
    Patches ink = {0};
    for (size_t i = 0; i < blots->count; i++) {
        double radius_mm = diameter_mm / 2 * (1 + random_between(&random, -1, 1) * SIZE_SPREAD);
        Vec2 run = vec2_step(blots->items[i], vec2_heading(random_between(&random, 0, 2 * M_PI)),
                             radius_mm);
        ARRAY_PUSH(&ink, ragged_disc(blots->items[i], radius_mm, &random));
        ARRAY_PUSH(&ink, ragged_disc(run, RUN_SHARE * radius_mm, &random));
    }
    sim_canvas_paint(&canvas, &table->camera.model, &ink,
                     (Slab){.z_mm = height_mm, .transmission = INK_TRANSMISSION});
    patches_free(&ink);
    SimCamera camera = table->camera;
    camera.seed = random_bits(&random);
    Image photo = sim_canvas_develop(&canvas, &camera);
    sim_canvas_free(&canvas);
    return photo;
}
