#include "device/grbl/grbl_identity.h"

#include <stdio.h>
#include <string.h>

#include "device/grbl/grbl_reply.h"
#include "format/gcode/gcode_tool.h"

GrblIdentity grbl_identity_from_greeting(const char *greeting)
{
    const char *fluid = strstr(greeting, "FluidNC");
    GrblIdentity identity = {
        .hal = strstr(greeting, "GrblHAL"), .fluid = fluid, .receive_bytes = 128};
    identity.too_old =
        strncmp(greeting, "Grbl 0.", 7) == 0 || strncmp(greeting, "Grbl 1.0", 8) == 0;
    const char *name = fluid ? fluid : greeting, *space = strchr(name, ' ');
    size_t size = space ? (size_t)(space - name) + 1 + strcspn(space + 1, " ]") : strlen(name);
    snprintf(identity.name, sizeof identity.name, "%.*s", (int)size, name);
    identity.dialect.auxiliary = identity.hal || identity.fluid;
    for (int number = 0; number < GRBL_SETTING_COUNT; number++)
        identity.settings[number] = NAN;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        identity.g54[axis] = identity.parking[0][axis] = identity.parking[1][axis] = NAN;
    return identity;
}

/* "V,15,128]": the build's letters, its planner blocks and its receive bytes. */
static void learn_options(GrblIdentity *identity, const char *options)
{
    size_t letters = strcspn(options, ",]");
    identity->dialect.mist = memchr(options, 'M', letters);
    identity->origin_at_switches = memchr(options, 'Z', letters);
    const char *cursor = options + letters + (options[letters] == ',');
    double sizes[2];
    if (grbl_parse_numbers(&cursor, sizes, 2) >= 2 && sizes[1] > GCODE_MAX_LINE + 1)
        identity->receive_bytes = (size_t)fmin(sizes[1], 1024);
}

static void learn_setting(GrblIdentity *identity, const char *cursor)
{
    double number, value;
    if (gcode_number(&cursor, &number) && number >= 0 && number < GRBL_SETTING_COUNT &&
        *cursor++ == '=' && grbl_parse_numbers(&cursor, &value, 1) == 1 && value >= 0)
        identity->settings[(int)number] = value;
}

static bool line_acts(const char *line)
{
    GcodeContext context = gcode_open_context();
    GcodeProgram program;
    if (!line[0])
        return false;
    if (!gcode_read(line, strlen(line), &context, &program, NULL))
        return true;
    const GcodeStep *step = &program.steps.items[0];
    bool acts = strpbrk(program.text.data, "XYZ") || strstr(program.text.data, "G28") ||
                strstr(program.text.data, "G30") || strstr(program.text.data, "M6") ||
                step->pauses || step->outputs.spindle || step->outputs.flood || step->outputs.mist;
    gcode_program_free(&program);
    return acts;
}

void grbl_identity_learn(GrblIdentity *identity, const char *line)
{
    static const char *const offsets[] = {"[G54:", "[G28:", "[G30:"};
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        double values[AXIS_COUNT];
        if (strncmp(line, offsets[i], 5) != 0)
            continue;
        const char *cursor = line + 5;
        if (grbl_parse_numbers(&cursor, values, AXIS_COUNT) >= AXIS_COUNT)
            memcpy(i ? identity->parking[i - 1] : identity->g54, values, sizeof values);
    }
    if (strncmp(line, "[OPT:", 5) == 0)
        learn_options(identity, line + 5);
    else if (strcmp(line, "[FIRMWARE:grblHAL]") == 0) /* it can be built to greet as GRBL */
        identity->hal = identity->dialect.auxiliary = true;
    else if (strncmp(line, "$N", 2) == 0 && strchr(line, '='))
        identity->startup_acts |= line_acts(strchr(line, '=') + 1);
    else if (line[0] == '$')
        learn_setting(identity, line + 1);
}

double grbl_setting(const GrblIdentity *identity, int number, double fallback)
{
    return identity->settings[number] > 0 ? identity->settings[number] : fallback;
}

static bool has_bit(const GrblIdentity *identity, int number, int bit)
{
    return (long)grbl_setting(identity, number, 0) >> bit & 1;
}

double grbl_mm_per_unit(const GrblIdentity *identity)
{
    return has_bit(identity, GRBL_INCHES, 0) ? 25.4 : 1;
}

bool grbl_can_home(const GrblIdentity *identity)
{
    return has_bit(identity, GRBL_HOMING, 0);
}

bool grbl_in_laser_mode(const GrblIdentity *identity)
{
    return identity->settings[GRBL_MODE] == 1;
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
    bool positive = identity->origin_at_switches && has_bit(identity, 23, axis);
    double least = (positive ? 0 : -travel) - identity->g54[axis] * grbl_mm_per_unit(identity);
    if (identity->fluid || !grbl_can_home(identity) || isnan(least))
        least = ours->min_mm[axis]; /* only the length of its travel is known */
    if (ours->min_mm[axis] < least - 0.01 || ours->max_mm[axis] > least + travel + 0.01)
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
    if (fabs(x - ours * scale) > 0.05 * x || fabs(y - ours * scale) > 0.05 * y)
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
        warn(status, "A start-up line would move the machine or switch an output at every reset. "
                     "Clear it with $N0= and $N1= in the console.");
    if (grbl_in_laser_mode(identity) != settings->machine.laser)
        warn(status, "The controller is %sin laser mode, but machine.laser is %s. Set $32=%d.",
             settings->machine.laser ? "not " : "", settings->machine.laser ? "yes" : "no",
             settings->machine.laser);
    if (!grbl_can_home(identity))
        warn(status, "The controller cannot home, so its position is wherever it was switched on. "
                     "Fit homing switches and set $22=1.");
    else if (identity->settings[20] == 0)
        warn(status, "The controller's soft limits are off. Set $20=1 for a second guard.");
    for (Axis axis = 0; axis < AXIS_COUNT; axis++)
        if (axis != AXIS_Z || strpbrk(settings->gcode.tip_up, "Zz"))
            compare_travel(identity, &limits, axis, status);
    compare_rate(identity, GRBL_RATE_MM_MIN, 60, settings->machine.travel_mm_s, "travel_mm_s",
                 status);
    compare_rate(identity, GRBL_ACCELERATION, 1, settings->machine.acceleration_mm_s2,
                 "acceleration_mm_s2", status);
}
