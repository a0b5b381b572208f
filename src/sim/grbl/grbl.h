/* A simulated GRBL 1.1 board and the machine that it drives, at the far end of a serial line. It
 * has the firmware's buffers, planner, real-time bytes, alarms and outputs, awkward parts included.
 * It injects faults on demand and records where ink was laid. It lives on injected time, and is not
 * thread-safe. */
#pragma once

#include "format/gcode/gcode_read.h"
#include "geometry/vector.h"
#include "settings/settings.h"

typedef struct GrblSim GrblSim;

/* The other two differ in their greeting, buffers, extra commands and the settings they list.
 * grblHAL reopens the valve after a hold, keeps G92 and the tool offset through a reset, waits at
 * M1, and ignores a reset while its emergency stop is pressed. FluidNC drives the direction pin the
 * other way, queues the start byte behind polls, notes an M9 before it acts, and has named settings
 * instead of numbered ones.
 */
typedef enum { GRBL_SIM_GRBL, GRBL_SIM_GRBLHAL, GRBL_SIM_FLUIDNC } GrblSimFirmware;

typedef struct {
    GrblSimFirmware firmware;
    int baud;
    TravelLimits limits; /* the homing switches are just outside them, at least X and Y, most Z */
    double rate_mm_s[AXIS_COUNT], acceleration_mm_s2, junction_mm;
    double start_mm[AXIS_COUNT];
    bool homed; /* otherwise it starts locked, not knowing where it is */
    bool laser_mode;
    bool resets_on_open;
    bool blank_eeprom;
    bool records_ink;
    bool factory_settings; /* no homing, no limits, slow, and no origin */
    /* FluidNC alone. */
    const char *greeting; /* its $Start/Message, or null */
    bool direction_pin_inverted, no_direction_pin;
} GrblSimOptions;

/* A machine that agrees with the settings, its tip lowered in the tank. */
GrblSimOptions grbl_sim_options(const Settings *settings);

GrblSim *grbl_sim_create(const GrblSimOptions *options);
void grbl_sim_destroy(GrblSim *sim);

/* The first call only sets its clock. */
void grbl_sim_advance(GrblSim *sim, double now_s);

/* The host's end of the line. Reads and writes give a count, or -1 once the cable is pulled. */
bool grbl_sim_open(GrblSim *sim);
long grbl_sim_write(GrblSim *sim, const void *bytes, size_t count);
long grbl_sim_read(GrblSim *sim, void *bytes, size_t capacity);

/* As if `$number=value` had been stored long ago. */
void grbl_sim_set(GrblSim *sim, int number, double value);

typedef enum {
    /* These last until grbl_sim_repair(). */
    GRBL_FAULT_HANG_UP, /* the cable is pulled; the board runs on */
    GRBL_FAULT_SILENCE, /* it hears, but is not heard */
    GRBL_FAULT_DOOR,
    GRBL_FAULT_EMERGENCY_STOP, /* on GRBL it is wired to the reset input */
    GRBL_FAULT_NO_SWITCH,      /* homing finds nothing */
    GRBL_FAULT_LOST_TOGGLE,    /* the valve's real-time byte has no effect */
    /* These happen once. */
    GRBL_FAULT_GARBAGE, /* noise in the next reply */
    GRBL_FAULT_LOST_OK,
    GRBL_FAULT_TORN_REPORT,   /* the next report in motion has X 256 steps too great */
    GRBL_FAULT_LATE_REPORT,   /* the next poll waits, as on a busy FluidNC, while other bytes act */
    GRBL_FAULT_LATE_RESET,    /* resets wait for a second, as on FluidNC after a failed homing */
    GRBL_FAULT_LATE_CANCEL,   /* after the next jog cancel it reads Idle, but takes no lines */
    GRBL_FAULT_ERROR,         /* the next line is refused */
    GRBL_FAULT_WRONG_DIGIT,   /* the next X arrives 10 mm off */
    GRBL_FAULT_SECOND_SENDER, /* a G92 from elsewhere shifts X by 20 mm and Z by -3 */
    GRBL_FAULT_LIMIT_SWITCH,
    GRBL_FAULT_RESET_BUTTON,
    GRBL_FAULT_BROWN_OUT,
    GRBL_FAULT_HOLD_BUTTON,
    GRBL_FAULT_START_BUTTON,
    GRBL_FAULT_COUNT
} GrblFault;

void grbl_sim_inject(GrblSim *sim, GrblFault fault);
void grbl_sim_repair(GrblSim *sim);

/* A straight stretch with the M8 valve open. A mark without length is a blot. */
typedef struct {
    Vec3 from, to;
    double seconds;
    bool reversed, spinning; /* as in GrblSimTruth */
} InkMark;

/* What a bystander would see, whatever the board reports. Positions are in the settings' frame. */
typedef struct {
    double now_s;
    double position_mm[AXIS_COUNT], speed_mm_s, travelled_mm;
    GcodeOutputs outputs;
    bool spinning; /* or, in laser mode, burning */
    bool reversed; /* the direction pin is high; it keeps its level through M5 and a reset */
    double inked_mm;
    ARRAY(InkMark) marks;
    unsigned underruns;  /* times that a feed move had to brake because the next line was late */
    unsigned lost_bytes; /* to a full receive buffer or an EEPROM write */
    unsigned polls;
} GrblSimTruth;

const GrblSimTruth *grbl_sim_truth(const GrblSim *sim);
/* Forgets the marks, as if a clean sheet were laid. */
void grbl_sim_wipe_ink(GrblSim *sim);
