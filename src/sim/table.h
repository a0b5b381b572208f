/* The simulated back-lit table: uneven light in a dark frame, wire netting, leather on magnets, and
 * a checkerboard to calibrate with. Start from sim_table_default and change what the case needs. */
#pragma once

#include "settings/settings.h"
#include "sim/photo.h"
#include "vision/board/board.h"

typedef struct {
    SimCamera camera;
    double width_mm, height_mm;
    double support_mm;    /* height of the leather's underside */
    double thickness_mm;  /* of the leather */
    double transmission;  /* of the leather: 0 for dark, 0.2 for pale */
    double mesh_pitch_mm; /* 0 for no netting */
    double mesh_wire_mm;
    Board board;
    double board_thickness_mm;
    Vec2 board_origin;
} SimTable;

/* A 400 x 300 mm table under a slightly tilted, distorting camera whose picture is width_px wide
 * and two thirds as high. 5184 gives 18 MP at 0.09 mm a pixel; 1296 is quick, for tests. */
SimTable sim_table_default(int width_px);

/* Makes the settings describe this table, its leather and its board, and gives them its true
 * calibration. Sets no empty-table photo and nothing about the machine. */
void sim_table_settings(const SimTable *table, Settings *settings);

/* The reverse: the table that the settings describe, seen through their [calibration], or through
 * the default camera at SAMPLE_PHOTO_WIDTH_PX when they have none. */
SimTable sim_table_from_settings(const Settings *settings);

/* The table with leather on it, or empty when `leather` is NULL. */
Image sim_table_photo(const SimTable *table, const Patches *leather);

/* The same light before it is developed, to paint dust or ink on. */
SimCanvas sim_table_canvas(const SimTable *table, const Patches *leather);

/* The board lying at board_origin when `view` is 0; otherwise held tilted above the table, in a
 * different place for each number. Tilted views need a model that knows its height. */
Image sim_table_board_photo(const SimTable *table, int view);
