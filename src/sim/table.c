/* The simulated table's description, and the same in settings. */
#include "sim/table.h"

#include "sim/practice.h"
#include "sim/samples.h"
#include "vision/calibration/calibration.h"

SimTable sim_table_default(int width_px)
{
    int height_px = width_px * 2 / 3;
    double focal_px = 2.6 * width_px;
    Lens lens = {.fx = focal_px,
                 .fy = focal_px,
                 .cx = 0.4965 * width_px,
                 .cy = 0.504 * height_px,
                 .k1 = -0.15,
                 .k2 = 0.2,
                 .p1 = -0.0005,
                 .p2 = 0.0007};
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

void sim_table_make_workshop(SimTable *table)
{
    table->camera.corner_blur_px = 1.6;
    table->camera.glare = 0.02;
    table->mesh_pitch_mm = 2.5;
    table->mesh_wire_mm = 0.2;
    table->mesh_wander_mm = 0.12;
    table->wall_light = 0.25;
    table->wall_unevenness = 0.3;
    table->magnet_diameter_mm = 10;
}

void sim_table_settings(const SimTable *table, Settings *settings)
{
    settings->table.width_mm = table->width_mm;
    settings->table.height_mm = table->height_mm;
    settings->table.support_height_mm = table->support_mm;
    settings->table.magnet_diameter_mm = table->magnet_diameter_mm;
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
        calibration_model_as_stored(settings, settings->calibration.width_px,
                                    settings->calibration.height_px, &model, NULL))
        table.camera.model = model;
    if (!isnan(settings->practice.camera_turn_deg))
        table.camera.model = practice_camera(settings);
    table.width_mm = settings->table.width_mm;
    table.height_mm = settings->table.height_mm;
    table.support_mm = settings->table.support_height_mm;
    table.magnet_diameter_mm = settings->table.magnet_diameter_mm;
    table.thickness_mm = settings->material.thickness_mm;
    table.board = board_from_settings(settings);
    table.board_thickness_mm = settings->board.thickness_mm;
    table.board_origin = vec2(settings->board.origin_x_mm, settings->board.origin_y_mm);
    return table;
}
