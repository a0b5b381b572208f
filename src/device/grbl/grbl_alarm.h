/* The firmwares' alarm numbers in plain words. */
#pragma once

#include "device/grbl/grbl_identity.h"

typedef struct {
    const char *cause, *remedy;
    bool needs_reset;       /* the firmware takes no lines until then */
    bool only_wants_homing; /* nothing went wrong */
} GrblAlarm;

extern const GrblAlarm grbl_unknown_alarm, grbl_emergency_stop, grbl_motor_fault;

const GrblAlarm *grbl_alarm(GrblFirmware firmware, int number);
