/* The light of the simulated table, and its description in settings. */
#include "sim/table.h"

#include "sim/samples.h"
#include "vision/calibration/calibration.h"

static const double STRAY_LIGHT = 0.005;
static const double PANEL_LIGHT = 0.75;
static const double TUBE_RIPPLE = 0.07; /* of the panel's light */
static const double TUBES = 3.7;        /* across the picture's height */
static const double MESH_DEPTH_MM = 2.5;
static const double MESH_TURN_DEG = -1.1;

SimTable sim_table_default(int width_px)
{
    int height_px = width_px * 2 / 3;
    double focal_px = 2.6 * width_px;
    Lens lens = {focal_px, focal_px, 0.4965 * width_px, 0.504 * height_px,
                 -0.15,    0.2,      -0.0005,           0.0007};
    CameraModel model = camera_model_placed(width_px, height_px, lens, vec3(190, 158, 1260),
                                            vec3(-0.35, -0.4, 0.8));
    return (SimTable){.camera = sim_camera(model),
                      .width_mm = 400,
                      .height_mm = 300,
                      .support_mm = 5,
                      .thickness_mm = 1.5,
                      .mesh_pitch_mm = 2.4,
                      .mesh_wire_mm = 0.15,
                      .board = {.columns = 25, .rows = 18, .square_mm = 10},
                      .board_thickness_mm = 2,
                      .board_origin = {80, 65}};
}

void sim_table_settings(const SimTable *table, Settings *settings)
{
    settings->table.width_mm = table->width_mm;
    settings->table.height_mm = table->height_mm;
    settings->table.support_height_mm = table->support_mm;
    settings->material.thickness_mm = table->thickness_mm;
    settings->board.corners[0] = table->board.columns;
    settings->board.corners[1] = table->board.rows;
    settings->board.square_mm = table->board.square_mm;
    settings->board.thickness_mm = table->board_thickness_mm;
    settings->board.origin_x_mm = table->board_origin.x;
    settings->board.origin_y_mm = table->board_origin.y;
    calibration_store(settings, &table->camera.model, 0, 0);
}

SimTable sim_table_from_settings(const Settings *settings)
{
    SimTable table = sim_table_default(SAMPLE_PHOTO_WIDTH_PX);
    CameraModel model;
    if (calibration_source(settings) == CALIBRATION_BOARD &&
        calibration_model(settings, settings->calibration.width_px, settings->calibration.height_px,
                          &model, NULL))
        table.camera.model = model;
    table.width_mm = settings->table.width_mm;
    table.height_mm = settings->table.height_mm;
    table.support_mm = settings->table.support_height_mm;
    table.thickness_mm = settings->material.thickness_mm;
    table.board = board_from_settings(settings);
    table.board_thickness_mm = settings->board.thickness_mm;
    table.board_origin = vec2(settings->board.origin_x_mm, settings->board.origin_y_mm);
    return table;
}

static void paint_wires(const SimTable *table, SimCanvas *canvas, double turn_deg)
{
    Vec2 middle = {table->width_mm / 2, table->height_mm / 2};
    double reach_mm = fmax(middle.x, middle.y) + 20;
    int each_side = (int)(reach_mm / table->mesh_pitch_mm);
    Patches wires = {0};
    for (int i = -each_side; i <= each_side; i++) {
        Points wire = sample_rectangle(table->mesh_wire_mm, 2 * reach_mm, 0);
        sample_placed(wire, vec2(i * table->mesh_pitch_mm, 0), 0);
        ARRAY_PUSH(&wires, (Patch){.outer = sample_placed(wire, middle, turn_deg)});
    }
    sim_canvas_paint(canvas, &table->camera.model, &wires, (Slab){.z_mm = -MESH_DEPTH_MM});
    patches_free(&wires);
}

static void paint_panel(const SimTable *table, SimCanvas *canvas)
{
    Points lit = sample_rectangle(table->width_mm, table->height_mm, 0);
    Patch panel = {.outer = sample_placed(lit, vec2(table->width_mm / 2, table->height_mm / 2), 0)};
    sim_canvas_paint(canvas, &table->camera.model, &(Patches){&panel, 1, 1},
                     (Slab){.glow = PANEL_LIGHT});
    patch_free(&panel);
    for (int y = 0; y < canvas->height; y++) {
        float tubes = (float)(1 + TUBE_RIPPLE * sin(2 * M_PI * TUBES * y / canvas->height));
        float *row = canvas->light + (ptrdiff_t)y * canvas->width;
        for (int x = 0; x < canvas->width; x++)
            row[x] *= tubes;
    }
}

SimCanvas sim_table_canvas(const SimTable *table, const Patches *leather)
{
    SimCanvas canvas = sim_canvas_create(&table->camera.model, 0);
    paint_panel(table, &canvas);
    if (table->mesh_pitch_mm > 0) {
        paint_wires(table, &canvas, MESH_TURN_DEG);
        paint_wires(table, &canvas, MESH_TURN_DEG + 90);
    }
    /* Leather scatters what it lets through, so the netting does not show in it. */
    Slab slab = {.z_mm = table->support_mm,
                 .thickness_mm = table->thickness_mm,
                 .glow = table->transmission * PANEL_LIGHT};
    if (leather)
        sim_canvas_paint(&canvas, &table->camera.model, leather, slab);
    for (size_t i = 0; i < (size_t)canvas.width * (size_t)canvas.height; i++)
        canvas.light[i] += (float)STRAY_LIGHT;
    return canvas;
}

Image sim_table_photo(const SimTable *table, const Patches *leather)
{
    SimCanvas canvas = sim_table_canvas(table, leather);
    SimCamera camera = table->camera;
    camera.seed = 2 * camera.seed + (leather != NULL); /* No two photos share their noise. */
    Image photo = sim_canvas_develop(&canvas, &camera);
    sim_canvas_free(&canvas);
    return photo;
}
