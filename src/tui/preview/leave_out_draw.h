/* What the operator has chosen in the Leave out view, and the drawing of it. */
#pragma once

#include "tui/screen.h"

enum { WHOLE_PATCH = -1 };

typedef enum { CHOOSING, MARKING_START, MARKING_END } Stage;

typedef struct {
    Stage stage;
    int patch, ring;
    double start_mm, cursor_mm; /* along the ring */
} Choice;

/* A blank one when the scene has none for that patch. */
const SceneLabel *leave_out_label(const Scene *scene, int patch);
/* By the operator's marks and by the library's. */
double leave_out_bare_mm(const Scene *scene, const Choice *choice);

/* The chosen patch and ring must be in the scene. */
void leave_out_draw(const Screen *screen, const Choice *choice, Rect area);
