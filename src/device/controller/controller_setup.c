#include "device/controller/controller_setup.h"

#include <stdio.h>

#include "device/controller/controller_core.h"

_Static_assert((int)CONTROLLER_MAX_SETTINGS >= (int)GRBL_SETTING_COUNT, "every setting has room");

bool controller_settings(Controller *controller, ControllerSettings *settings, Error *error)
{
    controller_lock(controller);
    bool ok = connect_require_console(controller, error);
    settings->count = 0;
    for (int number = 0; ok && number < GRBL_SETTING_COUNT; number++) {
        if (isnan(controller->identity.settings[number]))
            continue;
        settings->items[settings->count].number = number;
        settings->items[settings->count++].value = controller->identity.settings[number];
    }
    pthread_mutex_unlock(&controller->lock);
    return ok;
}

bool controller_needed_changes(Controller *controller, ControllerChanges *changes, Error *error)
{
    controller_lock(controller);
    bool ok = connect_require_console(controller, error);
    changes->count = 0;
    if (ok)
        grbl_needed_changes(&controller->identity, &controller->settings, changes);
    pthread_mutex_unlock(&controller->lock);
    return ok;
}

static bool write_setting(Controller *controller, int number, double value, Error *error)
{
    const double largest = 1e7; /* the firmwares keep about seven digits */
    if (!connect_require_console(controller, error))
        return false;
    if (controller->identity.firmware == FIRMWARE_FLUIDNC)
        return FAIL(error, "Change that file on the controller, then restart the controller.",
                    "FluidNC keeps its settings in config.yaml");
    if (number < 0 || number >= GRBL_SETTING_COUNT || isnan(controller->identity.settings[number]))
        return FAIL(error, "Choose one that it lists.", "the controller has no setting $%d",
                    number);
    if (!(value >= 0 && value < largest))
        return FAIL(error, "Give a number from 0 up.", "$%d cannot be %g", number, value);
    Text line = {0};
    text_printf(&line, "$%d=", number);
    text_add_number(&line, value, 4);
    controller->status.has_fault = false;
    bool ok = console_store(controller, SCRIPT_STORE, line.data, error);
    text_free(&line);
    return ok;
}

bool controller_write_setting(Controller *controller, int number, double value, Error *error)
{
    controller_lock(controller);
    return controller_unlock_after(controller, write_setting(controller, number, value, error));
}

bool controller_set_origin(Controller *controller, Error *error)
{
    char line[GCODE_MAX_LINE + 1];
    controller_lock(controller);
    snprintf(line, sizeof line, "G21G10L20P1X0Y0Z%.4f",
             controller->tool.lifts_with_z ? controller->tool.down_z_mm : 0);
    bool ok = connect_require_ready(controller, false, error) &&
              program_require_homed(controller, error) && frame_require_plain(controller, error) &&
              console_store(controller, SCRIPT_STORE, line, error);
    controller->status.has_fault &= !ok;
    return controller_unlock_after(controller, ok);
}

TravelLimits controller_travel(Controller *controller)
{
    controller_lock(controller);
    const Settings *settings = &controller->settings;
    TravelLimits travel = grbl_travel(&controller->identity);
    double pull_off_mm = grbl_setting(&controller->identity, GRBL_PULL_OFF_MM, 1);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        bool used = axis != AXIS_Z || (grbl_uses_z(settings) && !settings->machine.laser);
        travel.min_mm[axis] = used ? travel.min_mm[axis] + pull_off_mm : -INFINITY;
        travel.max_mm[axis] = used ? travel.max_mm[axis] - pull_off_mm : INFINITY;
    }
    pthread_mutex_unlock(&controller->lock);
    return travel;
}
