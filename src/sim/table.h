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
    double mesh_wander_mm; /* how far a woven wire strays from its line, rms */
    double wall_light; /* of cut edges, as a share of the table's: 0.25 on tan, 0.5 on a wet coat */
    double wall_unevenness;    /* how much that varies along an edge, as a share of it */
    double magnet_diameter_mm; /* they are support_mm high */
    Board board;
    double board_thickness_mm;
    Vec2 board_origin;
} SimTable;

/* A 400 x 300 mm table under a slightly tilted, distorting camera whose picture is width_px wide
 * and two thirds as high. 5184 gives 18 MP at 0.09 mm a pixel; 1296 is quick, for tests. */
SimTable sim_table_default(int width_px);

/* Gives the table a workshop's faults: a cheap lens with glare and soft corners, woven netting, tan
 * leather whose cut edges are lit, and 10 mm magnets. */
void sim_table_make_workshop(SimTable *table);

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

/* What a working day puts on the table. Each part may be null or 0. */
typedef struct {
    const Patches *leather;
    const Points *magnets; /* their centres, spare or under the leather */
    const Patches *litter; /* opaque, and standing on the table */
    double litter_height_mm;
    const Patches *stains;      /* ink on the table's top: smears, drops or inked marks */
    double stain_transmission;  /* 0.6 for a wiped smear, 0.1 for a drop */
    const Patches *fibres;      /* opaque, at the leather's underside */
    const Patches *reflections; /* on the leather's top face, nearly as bright as the table */
    double room_light;          /* that every surface gains; 0.1 for an open cabin */
    double flicker;             /* depth of the mains' bands, as a share of the light */
} SimScene;

Image sim_scene_photo(const SimTable *table, const SimScene *scene);
SimCanvas sim_scene_canvas(const SimTable *table, const SimScene *scene);

/* The board lying at board_origin when `view` is 0; otherwise held tilted above the table, in a
 * different place for each number. Tilted views need a model that knows its height. */
Image sim_table_board_photo(const SimTable *table, int view);
