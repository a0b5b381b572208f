/* Commissioning a controller: its own settings, and the work origin.
 *
 * A guide shows controller_needed_changes(), and on a yes writes the first of them, waits until the
 * state is IDLE or ALARM again, and asks for the list anew, until it is empty. A write that the
 * firmware refuses is a fault in ControllerStatus, and stays on the list. Then it homes, has the
 * tip jogged to X0 Y0 while ControllerStatus.origin_missing, and calls controller_set_origin().
 *
 * Steps per mm ($100 to $102) and directions ($3, $23) depend on the mechanics, which our settings
 * do not describe. They can be shown, and written with controller_write_setting(). */
#pragma once

#include "device/controller/controller.h"
#include "format/gcode/gcode_read.h"

enum { CONTROLLER_MAX_SETTINGS = 133, CONTROLLER_MAX_CHANGES = 12 };

typedef struct {
    size_t count;
    struct {
        int number;
        double value;
    } items[CONTROLLER_MAX_SETTINGS];
} ControllerSettings;

typedef struct {
    int number;
    double present, wanted;
    char purpose[CONTROLLER_TEXT_SIZE];     /* "X top speed, in mm/min" */
    char line[32];                          /* "$110=6000"; empty on FluidNC */
    char config_yaml[CONTROLLER_TEXT_SIZE]; /* on FluidNC, what to put in that file instead */
} ControllerChange;

typedef struct {
    size_t count;
    ControllerChange items[CONTROLLER_MAX_CHANGES];
} ControllerChanges;

/* $0 to $132 as last read, in rising order. Both fail unless it is connected and at rest. */
bool controller_settings(Controller *controller, ControllerSettings *settings, Error *error);
/* Those that differ from what [machine] needs, in an order that the firmware accepts. */
bool controller_needed_changes(Controller *controller, ControllerChanges *changes, Error *error);

/* Nothing moves. A setting that changes a length, a direction or homing makes the machine need
 * homing again. FluidNC is refused, since it forgets what is not in its config.yaml. */
bool controller_write_setting(Controller *controller, int number, double value, Error *error);

/* Makes the place where the tip stands X0 Y0, and its height the Z of gcode.tip_down (or Z0). The
 * controller keeps this when it is switched off. It needs a homed machine, and nothing moves. */
bool controller_set_origin(Controller *controller, Error *error);

/* Where the controller lets the tip go, from the origin, and clear of the switches. Infinite where
 * it does not say, and for a Z axis that is not used. */
TravelLimits controller_travel(Controller *controller);
