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
/* With a plan for one 100 x 60 mm patch, which has a hole, in the middle of the table. */
Desk *desk_open_planned(void);
void desk_close(Desk *desk);

/* Makes a ready job of these patches, with a path that follows each outline exactly. */
void desk_plan(Desk *desk, const Patches *patches);
JobView *desk_add_job(Desk *desk, const char *name, JobState state);

/* Each key comes after a look at the screen, and is followed by silence. */
void desk_press(Desk *desk, int key);
void desk_type(Desk *desk, const char *letters);
void desk_wait(Desk *desk, double seconds);
void desk_turn_to(Desk *desk, const View *view);

/* Fails the test unless exactly this has been sent since the last call. */
const StationCommand *desk_only_command(Desk *desk, CommandKind kind);

/* Draws, and returns the rows as UTF-8 lines; valid until the next call. */
const char *desk_show(Desk *desk, int columns, int rows);
