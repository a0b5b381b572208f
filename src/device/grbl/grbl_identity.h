/* What a controller says about itself in its greeting and in answer to $I, $$, $# and $N, and where
 * that disagrees with our settings. */
#pragma once

#include "device/controller/controller.h"
#include "format/gcode/gcode_read.h"

enum { GRBL_SETTING_COUNT = 133 };
enum { GRBL_INCHES = 13, GRBL_HOMING = 22, GRBL_MODE = 32, GRBL_STEPS_PER_MM = 100 };
enum { GRBL_RATE_MM_MIN = 110, GRBL_ACCELERATION = 120, GRBL_TRAVEL_MM = 130 };

typedef struct {
    char name[48];
    bool too_old, hal, fluid;
    size_t receive_bytes;
    GcodeDialect dialect;
    bool origin_at_switches;
    double settings[GRBL_SETTING_COUNT]; /* NAN where it lists none */
    /* In its reporting unit. */
    double g54[AXIS_COUNT], parking[2][AXIS_COUNT];
    bool startup_acts; /* a start-up line moves, switches an output or shifts the origin */
    bool lost_settings;
} GrblIdentity;

GrblIdentity grbl_identity_from_greeting(const char *greeting);
/* Takes in any REPLY_TEXT line. */
void grbl_identity_learn(GrblIdentity *identity, const char *line);

double grbl_setting(const GrblIdentity *identity, int number, double fallback);
double grbl_mm_per_unit(const GrblIdentity *identity);
bool grbl_can_home(const GrblIdentity *identity);
bool grbl_in_laser_mode(const GrblIdentity *identity);

/* Fills the status's warnings. */
void grbl_compare_settings(const GrblIdentity *identity, const Settings *settings,
                           ControllerStatus *status);
