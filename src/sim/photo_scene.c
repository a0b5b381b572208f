/* The light of the simulated table and of what lies on it, painted from the bottom up. */
#include "base/random.h"
#include "sim/samples.h"
#include "sim/table.h"

static const double STRAY_LIGHT = 0.005;
static const double PANEL_LIGHT = 0.75;
static const double TUBE_RIPPLE = 0.07; /* of the panel's light */
static const double TUBES = 3.7;        /* across the picture's height */
static const double MESH_DEPTH_MM = 2.5;
static const double MESH_TURN_DEG = -1.1;
static const double WEAVE_STEP_MM = 20;      /* a woven wire runs straight for about this far */
static const double FLICKER_BAND_ROWS = 384; /* read out in half a period of the mains */
static const double REFLECTION_LIGHT = 0.62;
static const double LEATHER_SHEEN = 1.3; /* the room light that it returns, over the table's */
static const double LEATHER_GRAIN = 0.4;

/* Along Y, about the origin. */
static Points woven_wire(const SimTable *table, double reach_mm, Random *weave)
{
    size_t knots = table->mesh_wander_mm > 0 ? (size_t)(2 * reach_mm / WEAVE_STEP_MM) + 2 : 2;
    Points wire = {NEW(Vec2, 2 * knots), 2 * knots, 2 * knots};
    for (size_t i = 0; i < knots; i++) {
        Vec2 middle = {table->mesh_wander_mm * random_normal(weave),
                       reach_mm * (2 * (double)i / (double)(knots - 1) - 1)};
        wire.items[i] = vec2(middle.x + table->mesh_wire_mm / 2, middle.y);
        wire.items[2 * knots - 1 - i] = vec2(middle.x - table->mesh_wire_mm / 2, middle.y);
    }
    return wire;
}

static void paint_wires(const SimTable *table, SimCanvas *canvas, double turn_deg, Random *weave)
{
    Vec2 middle = {table->width_mm / 2, table->height_mm / 2};
    double reach_mm = fmax(middle.x, middle.y) + 20;
    int each_side = (int)(reach_mm / table->mesh_pitch_mm);
    Patches wires = {0};
    for (int i = -each_side; i <= each_side; i++) {
        Points wire = woven_wire(table, reach_mm, weave);
        sample_placed(wire, vec2(i * table->mesh_pitch_mm, 0), 0);
        ARRAY_PUSH(&wires, (Patch){.outer = sample_placed(wire, middle, turn_deg)});
    }
    sim_canvas_paint(canvas, &table->camera.model, &wires, (Slab){.z_mm = -MESH_DEPTH_MM});
    patches_free(&wires);
}

static void add_bands(SimCanvas *canvas, double depth, double bands)
{
    for (int y = 0; y < canvas->height; y++) {
        float gain = (float)(1 + depth * sin(2 * M_PI * bands * y / canvas->height));
        float *row = canvas->light + (ptrdiff_t)y * canvas->width;
        for (int x = 0; x < canvas->width; x++)
            row[x] *= gain;
    }
}

static void add_light(SimCanvas *canvas, double light)
{
    for (size_t i = 0; i < (size_t)canvas->width * (size_t)canvas->height; i++)
        canvas->light[i] += (float)light;
}

static void paint_panel(const SimTable *table, SimCanvas *canvas)
{
    Points lit = sample_rectangle(table->width_mm, table->height_mm, 0);
    Patch panel = {.outer = sample_placed(lit, vec2(table->width_mm / 2, table->height_mm / 2), 0)};
    sim_canvas_paint(canvas, &table->camera.model, &(Patches){&panel, 1, 1},
                     (Slab){.glow = PANEL_LIGHT});
    patch_free(&panel);
    add_bands(canvas, TUBE_RIPPLE, TUBES);
}

static void paint(const SimTable *table, SimCanvas *canvas, const Patches *shapes, Slab slab)
{
    if (shapes && shapes->count)
        sim_canvas_paint(canvas, &table->camera.model, shapes, slab);
}

static void paint_standing(const SimTable *table, const SimScene *scene, SimCanvas *canvas)
{
    Patches magnets = {0};
    for (size_t i = 0; scene->magnets && i < scene->magnets->count; i++)
        ARRAY_PUSH(&magnets, (Patch){.outer = sample_placed(sample_disc(table->magnet_diameter_mm),
                                                            scene->magnets->items[i], 0)});
    paint(table, canvas, &magnets,
          (Slab){.thickness_mm = table->support_mm, .glow = scene->room_light});
    patches_free(&magnets);
    paint(table, canvas, scene->litter,
          (Slab){.thickness_mm = scene->litter_height_mm, .glow = scene->room_light});
}

static void paint_leather(const SimTable *table, const SimScene *scene, SimCanvas *canvas)
{
    double sheen = LEATHER_SHEEN * scene->room_light;
    paint(table, canvas, scene->fibres, (Slab){.z_mm = table->support_mm, .glow = sheen});
    /* Leather scatters what it lets through, so the netting does not show in it. */
    double glow = table->transmission * PANEL_LIGHT + sheen;
    paint(table, canvas, scene->leather,
          (Slab){.z_mm = table->support_mm,
                 .thickness_mm = table->thickness_mm,
                 .glow = glow,
                 .grain = sheen > 0 ? LEATHER_GRAIN * sheen / glow : 0,
                 .wall_glow = table->wall_light * (1 - table->transmission) * PANEL_LIGHT,
                 .wall_unevenness = table->wall_unevenness});
    paint(table, canvas, scene->reflections,
          (Slab){.z_mm = table->support_mm + table->thickness_mm,
                 .transmission = 1,
                 .glow = REFLECTION_LIGHT});
}

SimCanvas sim_scene_canvas(const SimTable *table, const SimScene *scene)
{
    SimCanvas canvas = sim_canvas_create(&table->camera.model, 0);
    paint_panel(table, &canvas);
    if (table->mesh_pitch_mm > 0) {
        Random weave = {1}; /* the same in every photo */
        paint_wires(table, &canvas, MESH_TURN_DEG, &weave);
        paint_wires(table, &canvas, MESH_TURN_DEG + 90, &weave);
    }
    paint(table, &canvas, scene->stains, (Slab){.transmission = scene->stain_transmission});
    if (scene->room_light > 0)
        add_light(&canvas, scene->room_light);
    paint_standing(table, scene, &canvas);
    paint_leather(table, scene, &canvas);
    if (scene->flicker > 0)
        add_bands(&canvas, scene->flicker, canvas.height / FLICKER_BAND_ROWS);
    add_light(&canvas, STRAY_LIGHT);
    return canvas;
}

Image sim_scene_photo(const SimTable *table, const SimScene *scene)
{
    SimCanvas canvas = sim_scene_canvas(table, scene);
    SimCamera camera = table->camera;
    /* The empty table's photo does not share its noise with a job's. */
    camera.seed = 2 * camera.seed + (scene->leather != NULL);
    Image photo = sim_canvas_develop(&canvas, &camera);
    sim_canvas_free(&canvas);
    return photo;
}

SimCanvas sim_table_canvas(const SimTable *table, const Patches *leather)
{
    return sim_scene_canvas(table, &(SimScene){.leather = leather});
}

Image sim_table_photo(const SimTable *table, const Patches *leather)
{
    return sim_scene_photo(table, &(SimScene){.leather = leather});
}
