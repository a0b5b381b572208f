/* The station's scene on the canvas, for the preview and for leaving edges out. */
#pragma once

#include "geometry/vector.h"
#include "station/protocol/snapshot.h"
#include "tui/draw/canvas.h"

typedef struct {
    bool picture, outlines, toolpath;
    bool close_look; /* no marker or label, since it would cover what is being looked at */
} Layers;

void scene_draw(Canvas *canvas, const Snapshot *snapshot, Layers layers);
void scene_draw_line(Canvas *canvas, const Scene *scene, const SceneLine *line, Pen pen);
/* Explains the kinds of line that the scene has. */
void scene_draw_legend(Rect *line, const Snapshot *snapshot, Layers layers);

/* The table and, where it lies just beside that, the tank. */
SceneBox scene_whole(const Snapshot *snapshot);
/* Round a patch's outlines, or all outlines and work with -1, and a margin; else the table. */
SceneBox scene_bounds(const Scene *scene, int patch);
Box scene_points_box(const Scene *scene, size_t first, size_t count);
bool scene_has(const Scene *scene, SceneLineKind kind);
