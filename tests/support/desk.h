/* A screen with no station and no terminal: the test writes the snapshot, types keys, and reads
 * back the commands sent and the cells drawn. */
#pragma once

#include "geometry/shape.h"
#include "tui/screen_private.h"

typedef struct {
    Snapshot snapshot; /* idle, homed and in control of a 400 x 300 mm table */
    Settings settings;
    Screen *screen;
    ARRAY(StationCommand) sent;
    double now_s;
    Text shown;
} Desk;

Desk *desk_open(Glyphs glyphs); /* GLYPHS_ASCII also means no UTF-8 */
void desk_close(Desk *desk);

/* Makes a ready job of these patches, with a path that follows each outline exactly. */
void desk_plan(Desk *desk, const Patches *patches);
JobView *desk_add_job(Desk *desk, const char *name, JobState state);

/* Each key comes half a second after the one before. */
void desk_press(Desk *desk, int key);
void desk_type(Desk *desk, const char *letters);
void desk_wait(Desk *desk, double seconds);

/* Draws, and returns the rows as UTF-8 lines; valid until the next call. */
const char *desk_show(Desk *desk, int columns, int rows);
