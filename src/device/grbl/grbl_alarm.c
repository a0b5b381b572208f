#include "device/grbl/grbl_alarm.h"

const GrblAlarm grbl_unknown_alarm = {
    .cause = "the controller is in an alarm",
    .remedy = "Find the cause, by the number in the firmware's manual, then home the machine."};

const GrblAlarm grbl_emergency_stop = {
    .cause = "the emergency stop is pressed",
    .remedy = "Release it when it is safe, then home the machine. If it is not pressed, its input "
              "is open or inverted: see controller.md."};

const GrblAlarm grbl_motor_fault = {.cause = "a motor's driver reports a fault",
                                    .remedy = "Check the drivers, then home the machine."};

static const GrblAlarm not_homed = {
    .cause = "the machine is not homed", .remedy = "Home it.", .only_wants_homing = true};

static const GrblAlarm switch_pressed = {
    .cause = "a switch was pressed when the controller started",
    .remedy = "Move the machine off the switch by hand, or check its wiring, then home it."};

static const GrblAlarm common[] = {
    [1] = {"a limit switch tripped, and the position is lost",
           .remedy = "See what the machine ran into, or check the switch's wiring, then home it.",
           .needs_reset = true},
    [2] = {"a move would have left the controller's travel",
           .remedy =
               "Make the machine.* limits agree with $130 to $132 and the G54 offset, then home.",
           .needs_reset = true},
    [3] = {"the controller was reset while moving, and the position is lost",
           .remedy = "Home the machine."},
    [4] = {"the probe was already touching",
           .remedy = "Check the probe's wiring, then home the machine."},
    [5] = {"the probe touched nothing", .remedy = "Check the probe, then home the machine."},
    [6] = {"homing was cut short", .remedy = "Home the machine again."},
    [7] = {"the safety door opened during homing", .remedy = "Close the door, and home again."},
    [8] = {"a homing switch stayed pressed after pulling off",
           .remedy = "Check the switch and its wiring, or raise the pull-off $27, and home again."},
    [9] = {"homing did not find a switch",
           .remedy = "Check the switches, the motors' power, the direction $23 and the travel $130 "
                     "to $132."},
};

/* Numbers past 9 mean different things in different firmwares. */
static const struct {
    GrblFirmware firmware;
    int number;
    const GrblAlarm *alarm;
} special[] = {
    {FIRMWARE_GRBLHAL, 10, &grbl_emergency_stop}, {FIRMWARE_GRBLHAL, 11, &not_homed},
    {FIRMWARE_GRBLHAL, 12, &switch_pressed},      {FIRMWARE_GRBLHAL, 17, &grbl_motor_fault},
    {FIRMWARE_FLUIDNC, 11, &switch_pressed},      {FIRMWARE_FLUIDNC, 14, &not_homed},
    {FIRMWARE_FLUIDNC, 15, &not_homed},
};

const GrblAlarm *grbl_alarm(GrblFirmware firmware, int number)
{
    if (number > 0 && number < (int)(sizeof common / sizeof *common))
        return &common[number];
    /* GRBL has no such numbers, so this is a grblHAL that greets as GRBL, or not at all. */
    if (firmware == FIRMWARE_GRBL)
        firmware = FIRMWARE_GRBLHAL;
    for (size_t i = 0; i < COUNT_OF(special); i++)
        if (special[i].firmware == firmware && special[i].number == number)
            return special[i].alarm;
    return &grbl_unknown_alarm;
}
