/* Making a Scene. Start from `SceneBuilder builder = {0}`, add to it, and finish it. */
#pragma once

#include "base/image.h"
#include "geometry/table.h"
#include "station/cycle/program.h"
#include "station/protocol/scene.h"

typedef struct {
    Scene scene; /* set its job and its mark directly */
    ARRAY(ScenePoint) points;
    ARRAY(SceneLine) lines;
    ARRAY(SceneLabel) labels;
    ARRAY(SceneShape) shapes;
    ARRAY(SceneDoubt) doubts;
    ARRAY(SceneText) summary;
} SceneBuilder;

/* The picture is copied. Its top row lies at area.max.y. */
void scene_add_picture(SceneBuilder *builder, const Image *picture, Box area);
void scene_add_lines(SceneBuilder *builder, const Polylines *lines, SceneLineKind kind);
/* With a label for each. */
void scene_add_patches(SceneBuilder *builder, const Patches *patches);
/* The patches, and all else that the table describes. */
void scene_add_table(SceneBuilder *builder, const Table *table);
/* Lines that end in LF. */
void scene_add_summary(SceneBuilder *builder, const char *summary);

/* Add it last. `points_before` receives, for each step and then for the end, how many of the
 * scene's points are behind the tip when that step begins. */
void scene_add_program(SceneBuilder *builder, const Program *program, Ints *points_before);

/* The scene's table is `table`, grown to hold all that was added. */
Scene scene_finish(SceneBuilder *builder, Box table);

Box scene_table_of(const Settings *settings);
SceneBox scene_box(Box box);
