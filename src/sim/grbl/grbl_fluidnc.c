/* FluidNC's settings. They live in its config.yaml and go by name; the numbered ones only mirror
 * them. */
#include <string.h>

#include "sim/grbl/grbl_board.h"

enum { STATUS_READ_ONLY = 162, REPORT_MASK = 10, INCHES = 13, STEPS_PER_MM = 100 };

static GcodeStatus axis_setting(GrblSim *sim, Axis axis, const char *name)
{
    static const char steps[] = "/STEPS_PER_MM=";
    double value;
    if (strcmp(name, "/HOMING/MPOS_MM") == 0) {
        double homed_at_mm = axis == AXIS_Z ? 0 : -sim->settings[130 + axis];
        board_say(sim, "$/axes/%c/homing/mpos_mm=%.3f", 'x' + axis, homed_at_mm);
        return GCODE_OK;
    }
    if (strncmp(name, steps, strlen(steps)) != 0)
        return GCODE_BAD_SYSTEM_COMMAND;
    name += strlen(steps);
    if (!gcode_number(&name, &value))
        return GCODE_BAD_NUMBER;
    sim->settings[STEPS_PER_MM + axis] = value;
    return GCODE_OK;
}

static GcodeStatus named_setting(GrblSim *sim, const char *name)
{
    const GrblSimOptions *options = &sim->options;
    if (strncmp(name, "/AXES/", 6) == 0 && name[6] >= 'X' && name[6] <= 'Z')
        return axis_setting(sim, (Axis)(name[6] - 'X'), name + 7);
    if (strcmp(name, "/PWM/DIRECTION_PIN") == 0)
        board_say(sim, "$/pwm/direction_pin=%s",
                  options->no_direction_pin         ? "NO_PIN"
                  : options->direction_pin_inverted ? "gpio.22:low"
                                                    : "gpio.22");
    else if (strcmp(name, "/MACROS/AFTER_HOMING") == 0)
        board_say(sim, "$/macros/after_homing=%s", sim->startup[0]);
    else
        return GCODE_BAD_SYSTEM_COMMAND;
    return GCODE_OK;
}

bool board_fluidnc_command(GrblSim *sim, const char *command, GcodeStatus *status)
{
    char *end;
    long number = strtol(command, &end, 10);
    *status = GCODE_OK;
    if (command[0] == '/')
        *status = named_setting(sim, command);
    else if (strcmp(command, "N") == 0) /* an unknown word lists the names that contain it */
        board_say(sim, "$Notification/Type=NONE");
    else if (strcmp(command, "13") == 0)
        board_say(sim, "$13=%d", board_setting_on(sim, INCHES));
    else if (end > command && *end == '=' && number != REPORT_MASK && number != INCHES)
        *status = (GcodeStatus)STATUS_READ_ONLY;
    else
        return false;
    return true;
}
