/* What the Calibration view shows. */
#pragma once

#include "station/procedures/calibration_steps.h"
#include "tui/screen.h"

/* The procedure's published state, or NULL when it is not open. */
const struct json_t *calibration_state(const Screen *screen);
/* A CalibrationStep, or -1 when it is not open. */
int calibration_step(const Screen *screen);
/* A number, a flag as 0 or 1, or an array's length. */
int calibration_count(const Screen *screen, const char *field);
bool calibration_has_enough_views(const Screen *screen);

void calibration_draw(Screen *screen, Rect area);
