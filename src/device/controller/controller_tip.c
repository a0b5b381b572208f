/* Where the tip is and whether it inks, for whichever lift and valve the settings describe. A Z
 * lift is read from the position; any other is followed through the lines that were carried out. */
#include <string.h>

#include "device/controller/controller_core.h"

static const double z_slack_mm = 0.05, tank_slack_mm = 0.5;

TipState tip_state(const Controller *controller)
{
    const GcodeTool *tool = &controller->tool;
    if (!tool->lifts_with_z)
        return controller->status.tip;
    double above_mm = (controller->status.position_mm[AXIS_Z] - tool->up_z_mm) *
                      copysign(1, tool->up_z_mm - tool->down_z_mm);
    if (!controller->status.homed)
        return TIP_UNKNOWN;
    return above_mm > -z_slack_mm ? TIP_UP : TIP_DOWN;
}

static bool at_tank(const Controller *controller)
{
    const double *at = controller->status.position_mm;
    return controller->status.homed &&
           hypot(at[AXIS_X] - controller->settings.machine.home_x_mm,
                 at[AXIS_Y] - controller->settings.machine.home_y_mm) < tank_slack_mm;
}

bool tip_in_tank(const Controller *controller)
{
    return at_tank(controller) && tip_state(controller) == TIP_DOWN;
}

bool tip_may_be_in_tank(const Controller *controller)
{
    return at_tank(controller) && tip_state(controller) != TIP_UP && controller->tool.up_line[0];
}

static bool lifts_with_direction(const GcodeTool *tool)
{
    return tool->up.spindle && tool->down.spindle && tool->up.spindle != tool->down.spindle;
}

/* FluidNC drives the direction pin high for M3, the opposite of GRBL, unless its config.yaml
 * inverts that pin. So one program serves every firmware only if the two words change places. */
bool tip_swaps_directions(const Controller *controller)
{
    const GrblIdentity *identity = &controller->identity;
    return lifts_with_direction(&controller->tool) && identity->firmware == FIRMWARE_FLUIDNC &&
           identity->high_direction != SPINDLE_OFF && !grbl_in_laser_mode(identity) &&
           identity->high_direction != controller->tool.up.spindle;
}

bool tip_require_known_lift(const Controller *controller, Error *error)
{
    return !lifts_with_direction(&controller->tool) ||
           controller->identity.firmware != FIRMWARE_FLUIDNC ||
           controller->identity.high_direction != SPINDLE_OFF ||
           FAIL(error,
                "In FluidNC's config.yaml, give the PWM spindle a direction_pin for the lift.",
                "the spindle's direction pin lifts the tip, but the controller has no such pin");
}

void tip_follow_line(Controller *controller, const char *line, Spindle spindle)
{
    const GcodeTool *tool = &controller->tool;
    if (lifts_with_direction(tool) && spindle != SPINDLE_OFF)
        controller->status.tip = spindle == tool->up.spindle ? TIP_UP : TIP_DOWN;
    else if (strcmp(line, tool->up_line) == 0)
        controller->status.tip = TIP_UP;
    else if (strcmp(line, tool->down_line) == 0)
        controller->status.tip = TIP_DOWN;
}

/* Of all its outputs, GRBL leaves only the spindle's direction pin alone in a reset. */
void tip_follow_reset(Controller *controller)
{
    if (!lifts_with_direction(&controller->tool) || !controller->status.homed)
        controller->status.tip = TIP_UNKNOWN;
}

void tip_add_direction(const Controller *controller, Text *lines)
{
    const GcodeTool *tool = &controller->tool;
    TipState tip = controller->status.tip;
    if (lifts_with_direction(tool) && tip != TIP_UNKNOWN)
        text_printf(lines, "%s\n", tip == TIP_UP ? tool->up_line : tool->down_line);
}

GrblOutputs tip_free_outputs(const Controller *controller)
{
    const GcodeTool *tool = &controller->tool;
    GrblOutputs on = controller->outputs;
    bool lifts_with_spindle = tool->lifts_with_speed || !tool->up.spindle != !tool->down.spindle;
    on.spindle &= !lifts_with_spindle || grbl_in_laser_mode(&controller->identity);
    on.flood &= tool->up.flood == tool->down.flood || tool->ink.flood;
    on.mist &= tool->up.mist == tool->down.mist || tool->ink.mist;
    return on;
}

bool tip_ink_on(const Controller *controller)
{
    GrblOutputs on = tip_free_outputs(controller);
    return on.flood || on.mist || (on.spindle && controller->tool.ink.spindle);
}
