/* What the checks behind station/diagnosis.h share. A check returns false on a fault. */
#pragma once

#include "station/diagnosis.h"

typedef struct {
    const Settings *settings;
    char *state_dir;
    bool station_runs;
    int photo_width, photo_height; /* of a test photo, or 0 */
} Patient;

/* Says what was found, and returns true. */
bool finding_good(Finding *finding, const char *format, ...) PRINTF_LIKE(2);
bool diagnose_camera(Patient *patient, Finding *finding);
