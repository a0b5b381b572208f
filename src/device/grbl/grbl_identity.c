#include "device/grbl/grbl_identity.h"

#include <stdio.h>
#include <string.h>

#include "device/grbl/grbl_reply.h"

const char grbl_questions[] = "$I\n$$\n$#\n";

const char *grbl_further_questions(const GrblIdentity *identity)
{
    if (identity->firmware != FIRMWARE_FLUIDNC)
        return "$N\n"; /* FluidNC would list every setting with an N in its name */
    return "$13\n$/pwm/direction_pin\n$/onoff/direction_pin\n$/relay/direction_pin\n"
           "$/axes/x/homing/mpos_mm\n$/axes/y/homing/mpos_mm\n$/axes/z/homing/mpos_mm\n"
           "$/macros/after_reset\n$/macros/after_homing\n$/macros/after_unlock\n";
}

/* Two words: the firmware's name and its version. */
static void take_name(GrblIdentity *identity, const char *name)
{
    const char *space = strchr(name, ' ');
    size_t size = space ? (size_t)(space - name) + 1 + strcspn(space + 1, " :]") : strlen(name);
    snprintf(identity->name, sizeof identity->name, "%.*s", (int)size, name);
}

static void take_firmware(GrblIdentity *identity, GrblFirmware firmware)
{
    identity->firmware = firmware;
    identity->dialect.auxiliary = firmware != FIRMWARE_GRBL;
    identity->own_greeting = firmware == FIRMWARE_FLUIDNC && !identity->greeted;
}

GrblIdentity grbl_identity_from_greeting(const char *greeting)
{
    const char *fluid = strstr(greeting, "FluidNC");
    GrblIdentity identity = {.greeted = greeting[0], .receive_bytes = 128};
    identity.too_old =
        strncmp(greeting, "Grbl 0.", 7) == 0 || strncmp(greeting, "Grbl 1.0", 8) == 0;
    take_name(&identity, fluid ? fluid : greeting);
    take_firmware(&identity, fluid                         ? FIRMWARE_FLUIDNC
                             : strstr(greeting, "GrblHAL") ? FIRMWARE_GRBLHAL
                                                           : FIRMWARE_GRBL);
    for (int number = 0; number < GRBL_SETTING_COUNT; number++)
        identity.settings[number] = NAN;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        identity.g54[axis] = identity.parking[0][axis] = identity.parking[1][axis] =
            identity.homed_at_mm[axis] = NAN;
    return identity;
}

/* "1.1f.20230101:]" or "3.7 FluidNC v3.7.8:]". It counts for more than the greeting, which both
 * grblHAL and FluidNC can be told to change. */
static void learn_version(GrblIdentity *identity, const char *version)
{
    const char *fluid = strstr(version, "FluidNC");
    if (fluid) {
        take_name(identity, fluid);
        take_firmware(identity, FIRMWARE_FLUIDNC);
    } else if (!identity->greeted) {
        snprintf(identity->name, sizeof identity->name, "Grbl %.4s", version);
    }
}

static void learn_grblhal(GrblIdentity *identity)
{
    char name[sizeof identity->name];
    const char *version = strchr(identity->name, ' ');
    snprintf(name, sizeof name, "GrblHAL%.40s", version ? version : "");
    take_name(identity, name);
    take_firmware(identity, FIRMWARE_GRBLHAL);
}

/* "V,15,128]": the build's letters, its planner blocks and its receive bytes. */
static void learn_options(GrblIdentity *identity, const char *options)
{
    size_t letters = strcspn(options, ",]");
    identity->dialect.mist = memchr(options, 'M', letters);
    identity->origin_at_switches = memchr(options, 'Z', letters);
    /* A large buffer is never filled: some drivers stop reading then, even real-time bytes. */
    const double most_used_bytes = 768;
    const char *cursor = options + letters + (options[letters] == ',');
    double sizes[2];
    if (grbl_parse_numbers(&cursor, sizes, 2) >= 2 && sizes[1] > GCODE_MAX_LINE + 1)
        identity->receive_bytes = (size_t)fmin(sizes[1], most_used_bytes);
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

static const char *after(const char *line, const char *prefix)
{
    return strncmp(line, prefix, strlen(prefix)) == 0 ? line + strlen(prefix) : NULL;
}

static void learn_offsets(GrblIdentity *identity, const char *line)
{
    const struct {
        const char *prefix;
        double *offset;
    } kinds[] = {{"[G54:", identity->g54},
                 {"[G92:", identity->g92},
                 {"[TLO:", identity->tool_length},
                 {"[G28:", identity->parking[0]},
                 {"[G30:", identity->parking[1]}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        double values[AXIS_COUNT];
        const char *cursor = after(line, kinds[i].prefix);
        int count = cursor ? grbl_parse_numbers(&cursor, values, AXIS_COUNT) : 0;
        if (count >= AXIS_COUNT)
            memcpy(kinds[i].offset, values, sizeof values);
        else if (count == 1 && kinds[i].offset == identity->tool_length)
            identity->tool_length[AXIS_Z] = values[0];
        if (count && kinds[i].offset == identity->g54 && *cursor++ == ':')
            grbl_parse_numbers(&cursor, &identity->rotation_deg, 1);
    }
}

/* One item of FluidNC's config.yaml, as in "$/axes/x/homing/mpos_mm=0.000". */
static void learn_named_setting(GrblIdentity *identity, const char *line, const char *value)
{
    const char *axis_name = after(line, "$/axes/");
    if (axis_name && *axis_name >= 'x' && *axis_name <= 'z' && strstr(line, "/mpos_mm="))
        grbl_parse_numbers(&value, &identity->homed_at_mm[*axis_name - 'x'], 1);
    else if (strstr(line, "/direction_pin=") && !after(value, "NO_PIN"))
        identity->high_direction = strstr(value, ":low") ? SPINDLE_REVERSE : SPINDLE_FORWARD;
    else if (after(line, "$/macros/"))
        identity->startup_acts |= line_acts(value);
}

void grbl_identity_learn(GrblIdentity *identity, const char *line)
{
    const char *value = strchr(line, '=');
    learn_offsets(identity, line);
    if (after(line, "[OPT:"))
        learn_options(identity, after(line, "[OPT:"));
    else if (after(line, "[VER:"))
        learn_version(identity, after(line, "[VER:"));
    else if (strcmp(line, "[FIRMWARE:grblHAL]") == 0)
        learn_grblhal(identity);
    else if (after(line, "$N") && value)
        identity->startup_acts |= line_acts(value + 1);
    else if (after(line, "$/") && value)
        learn_named_setting(identity, line, value + 1);
    else if (line[0] == '$')
        learn_setting(identity, line + 1);
}

double grbl_setting(const GrblIdentity *identity, int number, double fallback)
{
    return identity->settings[number] > 0 ? identity->settings[number] : fallback;
}

bool grbl_setting_bit(const GrblIdentity *identity, int number, int bit)
{
    return (long)grbl_setting(identity, number, 0) >> bit & 1;
}

double grbl_mm_per_unit(const GrblIdentity *identity)
{
    return grbl_setting_bit(identity, GRBL_INCHES, 0) ? 25.4 : 1;
}

bool grbl_can_home(const GrblIdentity *identity)
{
    return grbl_setting_bit(identity, GRBL_HOMING, 0);
}

bool grbl_in_laser_mode(const GrblIdentity *identity)
{
    return identity->settings[GRBL_MODE] == 1;
}

bool grbl_offsets_differ(const GrblIdentity *identity, const double a[AXIS_COUNT],
                         const double b[AXIS_COUNT])
{
    const double rounding_mm = 0.01; /* of three offsets in inches, added up */
    return grbl_mm_per_unit(identity) * axes_distance(a, b) > rounding_mm;
}

/* The least machine position along an axis, or NAN. */
static double travel_start_mm(const GrblIdentity *identity, int axis, double travel_mm)
{
    bool homes_to_least = grbl_setting_bit(identity, GRBL_HOMES_TO_LEAST, axis);
    if (identity->firmware == FIRMWARE_FLUIDNC)
        return identity->homed_at_mm[axis] - (homes_to_least ? 0 : travel_mm);
    return identity->origin_at_switches && homes_to_least ? 0 : -travel_mm;
}

TravelLimits grbl_travel(const GrblIdentity *identity)
{
    TravelLimits travel;
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double travel_mm = grbl_setting(identity, GRBL_TRAVEL_MM + axis, NAN);
        double least = travel_start_mm(identity, axis, travel_mm) -
                       identity->g54[axis] * grbl_mm_per_unit(identity);
        bool known = grbl_can_home(identity) && !isnan(least + travel_mm);
        travel.min_mm[axis] = known ? least : -INFINITY;
        travel.max_mm[axis] = known ? least + travel_mm : INFINITY;
    }
    return travel;
}

/* A place that was never stored is machine zero, which on GRBL and grblHAL is on the switches. */
void grbl_parking_places(const GrblIdentity *identity, double places_mm[2][AXIS_COUNT])
{
    static const double zero[AXIS_COUNT];
    bool zero_is_on_switches = grbl_can_home(identity) && !identity->origin_at_switches &&
                               identity->firmware != FIRMWARE_FLUIDNC;
    for (int which = 0; which < 2; which++) {
        bool unset = axes_distance(identity->parking[which], zero) == 0;
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            places_mm[which][axis] =
                unset && zero_is_on_switches
                    ? -grbl_setting(identity, GRBL_PULL_OFF_MM, 1)
                    : grbl_mm_per_unit(identity) * identity->parking[which][axis];
    }
}
