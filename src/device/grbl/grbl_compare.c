#include "device/grbl/grbl_compare.h"

#include <stdio.h>
#include <string.h>

#include "format/gcode/gcode_tool.h"

static const double rate_slack = 0.05; /* times are only estimated, so near is good enough */
static const double travel_slack_mm = 0.01;

bool grbl_uses_z(const Settings *settings)
{
    return strpbrk(settings->gcode.tip_up, "Zz");
}

bool grbl_origin_missing(const GrblIdentity *identity, const Settings *settings)
{
    static const double zero[AXIS_COUNT];
    if (axes_distance(identity->g54, zero) != 0)
        return false;
    TravelLimits ours = travel_limits(settings), travel = grbl_travel(identity);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double middle = (ours.min_mm[axis] + ours.max_mm[axis]) / 2;
        bool counts = axis != AXIS_Z || (grbl_uses_z(settings) && !settings->machine.laser);
        if (counts && (middle <= travel.min_mm[axis] || middle >= travel.max_mm[axis]))
            return true;
    }
    return false;
}

const char *grbl_startup_remedy(const GrblIdentity *identity)
{
    return identity->firmware == FIRMWARE_FLUIDNC
               ? "In config.yaml, empty the macros after_reset, after_homing and after_unlock."
               : "Clear them with $N0= and $N1= in the console.";
}

static bool is_near(double theirs, double ours)
{
    return !(fabs(theirs - ours) > rate_slack * theirs);
}

static PRINTF_LIKE(2) void warn(ControllerStatus *status, const char *format, ...)
{
    if (status->warning_count == CONTROLLER_MAX_WARNINGS)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(status->warnings[status->warning_count++], CONTROLLER_TEXT_SIZE, format, arguments);
    va_end(arguments);
}

static void compare_travel(const GrblIdentity *identity, const TravelLimits *ours, Axis axis,
                           ControllerStatus *status)
{
    double travel = grbl_setting(identity, GRBL_TRAVEL_MM + axis, NAN);
    double least = grbl_travel(identity).min_mm[axis];
    if (isinf(least))
        least = ours->min_mm[axis]; /* only the length of its travel is known */
    if (ours->min_mm[axis] < least - travel_slack_mm ||
        ours->max_mm[axis] > least + travel + travel_slack_mm)
        warn(status,
             "The controller's %c travel, %g to %g, does not cover the limits %g to %g. Correct "
             "machine.%c_min_mm and %c_max_mm, or $%d and the G54 offset.",
             AXIS_LETTERS[axis], least, least + travel, ours->min_mm[axis], ours->max_mm[axis],
             "xyz"[axis], "xyz"[axis], GRBL_TRAVEL_MM + axis);
}

static void compare_rate(const GrblIdentity *identity, int first, double scale, double ours,
                         const char *key, ControllerStatus *status)
{
    double x = identity->settings[first], y = identity->settings[first + 1];
    if (!is_near(x, ours * scale) || !is_near(y, ours * scale))
        warn(status,
             "The controller has $%d=%g and $%d=%g, but machine.%s = %g means %g. Make them "
             "agree, or speeds and times will be wrong.",
             first, x, first + 1, y, key, ours, ours * scale);
}

void grbl_compare_settings(const GrblIdentity *identity, const Settings *settings,
                           ControllerStatus *status)
{
    TravelLimits limits = travel_limits(settings);
    status->warning_count = 0;
    if (identity->lost_settings)
        warn(status, "The controller's stored settings were blank or damaged, so it took its "
                     "defaults. Enter the machine's $ settings before moving it.");
    if (identity->startup_acts)
        warn(status,
             "A start-up line would move the machine or switch an output at every reset. %s",
             grbl_startup_remedy(identity));
    if (grbl_in_laser_mode(identity) != settings->machine.laser)
        warn(status, "The controller is %sin laser mode, but machine.laser is %s. Set $32=%d.",
             settings->machine.laser ? "not " : "", settings->machine.laser ? "yes" : "no",
             settings->machine.laser);
    if (!grbl_can_home(identity))
        warn(status, "The controller cannot home, so its position is wherever it was switched on. "
                     "Fit homing switches and set $22=1.");
    else if (identity->settings[GRBL_SOFT_LIMITS] == 0)
        warn(status, "The controller's soft limits are off. Set $20=1 for a second guard.");
    bool origin_missing = grbl_origin_missing(identity, settings);
    if (origin_missing)
        warn(
            status,
            "The origin is not set. Follow the guide (j). Or home, jog the tip to X0 Y0 at working "
            "height, and enter G10 L20 P1 X0 Y0 Z0 in the console.");
    for (Axis axis = 0; axis < AXIS_COUNT && !origin_missing; axis++)
        if (axis != AXIS_Z || grbl_uses_z(settings))
            compare_travel(identity, &limits, axis, status);
    compare_rate(identity, GRBL_RATE_MM_MIN, 60, settings->machine.travel_mm_s, "travel_mm_s",
                 status);
    compare_rate(identity, GRBL_ACCELERATION, 1, settings->machine.acceleration_mm_s2,
                 "acceleration_mm_s2", status);
}

typedef struct {
    const GrblIdentity *identity;
    ControllerChanges *changes;
} ChangeList;

/* `yaml` is what FluidNC needs instead. A setting that the firmware does not list is left out. */
static void want(const ChangeList *list, int number, double wanted, const char *purpose,
                 const char *yaml)
{
    double present = list->identity->settings[number];
    if (isnan(present) || present == wanted)
        return;
    ControllerChange *change = &list->changes->items[list->changes->count++];
    *change = (ControllerChange){.number = number, .present = present, .wanted = wanted};
    string_copy(change->purpose, sizeof change->purpose, purpose);
    if (list->identity->firmware == FIRMWARE_FLUIDNC)
        string_copy(change->config_yaml, sizeof change->config_yaml, yaml);
    else
        snprintf(change->line, sizeof change->line, "$%d=%g", number, wanted);
}

static void want_along(const ChangeList *list, int first, Axis axis, double wanted,
                       const char *purpose, const char *key)
{
    char words[CONTROLLER_TEXT_SIZE], yaml[CONTROLLER_TEXT_SIZE];
    snprintf(words, sizeof words, "%c %s", AXIS_LETTERS[axis], purpose);
    snprintf(yaml, sizeof yaml, "Under axes: %c: put %s: %g", "xyz"[axis], key, wanted);
    want(list, first + (int)axis, wanted, words, yaml);
}

/* grblHAL keeps further choices in the higher bits. */
static void want_on(const ChangeList *list, int number, const char *purpose, const char *yaml)
{
    long bits = (long)grbl_setting(list->identity, number, 0);
    want(list, number, (double)(bits | 1), purpose, yaml);
}

static void want_motion(const ChangeList *list, const Settings *settings)
{
    const double *theirs = list->identity->settings;
    double rate_mm_min = 60 * settings->machine.travel_mm_s;
    for (Axis axis = 0; axis != AXIS_Z; axis++) {
        if (!is_near(theirs[GRBL_RATE_MM_MIN + axis], rate_mm_min))
            want_along(list, GRBL_RATE_MM_MIN, axis, rate_mm_min, "top speed, in mm/min",
                       "max_rate_mm_per_min");
        if (!is_near(theirs[GRBL_ACCELERATION + axis], settings->machine.acceleration_mm_s2))
            want_along(list, GRBL_ACCELERATION, axis, settings->machine.acceleration_mm_s2,
                       "acceleration, in mm/s2", "acceleration_mm_per_sec2");
    }
    TravelLimits limits = travel_limits(settings);
    double pull_off_mm = grbl_setting(list->identity, GRBL_PULL_OFF_MM, 1);
    for (Axis axis = 0; axis < AXIS_COUNT; axis++) {
        double span_mm = limits.max_mm[axis] - limits.min_mm[axis];
        if ((axis != AXIS_Z || grbl_uses_z(settings)) && theirs[GRBL_TRAVEL_MM + axis] < span_mm)
            want_along(list, GRBL_TRAVEL_MM, axis, ceil(span_mm + 2 * pull_off_mm),
                       "travel, in mm. Set the origin after this", "max_travel_mm");
    }
}

void grbl_needed_changes(const GrblIdentity *identity, const Settings *settings,
                         ControllerChanges *changes)
{
    const double motors_stay_powered = 255;
    ChangeList list = {identity, changes};
    changes->count = 0;
    want(&list, GRBL_IDLE_DELAY, motors_stay_powered, "Keeps the motors powered",
         "Under stepping: put idle_ms: 255");
    if (grbl_in_laser_mode(identity) != settings->machine.laser)
        want(&list, GRBL_MODE, settings->machine.laser,
             settings->machine.laser ? "Laser mode on" : "Laser mode off",
             settings->machine.laser ? "Make the spindle's section Laser:"
                                     : "Make the spindle's section PWM: instead of Laser:");
    want_motion(&list, settings);
    /* Homing comes first, because soft limits are refused without it. */
    want_on(&list, GRBL_HOMING, "Homing, which needs a switch on each axis",
            "Under each axis put homing: with its cycle:, and under its motor0: the switch's pin");
    want_on(&list, GRBL_HARD_LIMITS, "Stops at a limit switch",
            "Under each axis's motor0: put hard_limits: true");
    want_on(&list, GRBL_SOFT_LIMITS, "Refuses a move beyond the travel",
            "Under each axis put soft_limits: true");
}
