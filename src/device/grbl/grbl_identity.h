/* What a controller says about itself in its greeting and in answer to our questions. */
#pragma once

#include "device/controller/controller.h"
#include "format/gcode/gcode_read.h"

enum { GRBL_SETTING_COUNT = 133 };
enum { GRBL_IDLE_DELAY = 1, GRBL_INCHES = 13, GRBL_SOFT_LIMITS = 20, GRBL_HARD_LIMITS = 21 };
enum { GRBL_HOMING = 22, GRBL_HOMES_TO_LEAST = 23, GRBL_PULL_OFF_MM = 27, GRBL_MODE = 32 };
enum { GRBL_STEPS_PER_MM = 100, GRBL_RATE_MM_MIN = 110 };
enum { GRBL_ACCELERATION = 120, GRBL_TRAVEL_MM = 130 };

typedef enum { FIRMWARE_GRBL, FIRMWARE_GRBLHAL, FIRMWARE_FLUIDNC } GrblFirmware;

typedef struct {
    char name[48];
    GrblFirmware firmware;
    bool too_old;
    bool greeted;      /* in words that we know */
    bool own_greeting; /* FluidNC with a $Start/Message that we do not know */
    size_t receive_bytes;
    GcodeDialect dialect;
    bool origin_at_switches;
    double settings[GRBL_SETTING_COUNT]; /* NAN where it lists none */
    /* In its reporting unit. */
    double g54[AXIS_COUNT], g92[AXIS_COUNT], tool_length[AXIS_COUNT], parking[2][AXIS_COUNT];
    double rotation_deg; /* of G54 */
    bool startup_acts;   /* a start-up line moves, switches an output or shifts the origin */
    bool lost_settings;
    /* FluidNC alone. */
    double homed_at_mm[AXIS_COUNT]; /* machine position; NAN for an axis without homing */
    Spindle high_direction;         /* drives the direction pin high; off if there is no pin */
} GrblIdentity;

/* Lines to send, one at a time. The further ones depend on the answers to the first. */
extern const char grbl_questions[];
const char *grbl_further_questions(const GrblIdentity *identity);

/* The greeting is empty if none was recognised. */
GrblIdentity grbl_identity_from_greeting(const char *greeting);
/* Takes in any REPLY_TEXT line. */
void grbl_identity_learn(GrblIdentity *identity, const char *line);

double grbl_setting(const GrblIdentity *identity, int number, double fallback);
bool grbl_setting_bit(const GrblIdentity *identity, int number, int bit);
double grbl_mm_per_unit(const GrblIdentity *identity);
bool grbl_can_home(const GrblIdentity *identity);
bool grbl_in_laser_mode(const GrblIdentity *identity);
/* By more than their rounding. False if either is not known. */
bool grbl_offsets_differ(const GrblIdentity *identity, const double a[AXIS_COUNT],
                         const double b[AXIS_COUNT]);

/* The controller's own travel in G54 coordinates; infinite along an axis where it is not known. */
TravelLimits grbl_travel(const GrblIdentity *identity);
/* Where G28 and G30 should go, in machine coordinates. */
void grbl_parking_places(const GrblIdentity *identity, double places_mm[2][AXIS_COUNT]);
