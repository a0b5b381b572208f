/* The simulated board's insides, shared by the files of the simulator alone. */
#pragma once

#include "sim/grbl/grbl.h"
#include "sim/grbl/grbl_planner.h"

enum { BOARD_SETTINGS = 133, BOARD_QUEUE_SIZE = 4096, BOARD_STARTUP_LINES = 2 };
enum { BOARD_SWITCH_MM = 2 };                      /* from the travel limits to the switches */
enum { STORED_G28 = 6, STORED_G30, STORED_COUNT }; /* after G54 to G59 */

typedef struct {
    unsigned char bytes[BOARD_QUEUE_SIZE];
    size_t first, count;
} ByteQueue;

typedef enum {
    BOARD_IDLE,
    BOARD_RUN,
    BOARD_JOG,
    BOARD_HOLD,
    BOARD_DOOR,
    BOARD_HOME,
    BOARD_ALARM
} BoardState;

/* What the firmware's main loop is in the middle of. */
typedef enum {
    TASK_READ,
    TASK_DRAIN, /* waiting for motion to end, before the line acts */
    TASK_DWELL,
    TASK_PLAN,
    TASK_FINISH, /* the same wait, before M0 or M2 acts */
    TASK_ANSWER,
    TASK_HOME,
    TASK_SOFT_LIMIT, /* braking before the alarm */
    TASK_CRITICAL,   /* about to ask for a reset */
    TASK_LOCKED,     /* deaf to all but a reset */
    TASK_BOOT
} BoardTask;

/* The part that a reset clears. */
typedef struct {
    GcodeModes modes;
    ByteQueue received;
    bool requests[256]; /* real-time bytes are flags: two alike in one instant count once */
    bool any_request;
    ByteQueue queued_requests; /* on FluidNC: a start byte, and those that came after it */
    double queued_until_s;
    double late_report_s; /* when a poll that was kept waiting is answered, or 0 */
    char line[GCODE_MAX_LINE + 1];
    size_t line_size;
    bool overflowed;
    char comment; /* the letter that opened it */
    GcodeBlock block;
    bool jog;
    bool valve_noted; /* FluidNC changes its record of the valve before the wait, and the pin after
                       */
    int segment, segments, dwell_ticks;
    bool halting; /* a hold, door or jog cancel is braking, or has braked */
    bool halted;
    double brake_at_s;
    bool spindle_paused, flood_at_hold;
    bool beam_paused; /* in laser mode a hold presses the spindle toggle itself, once */
    int door_stage;
    double door_until_s;
    int feed_percent, rapid_percent;
    int reports_to_offset, reports_to_overrides;
    bool starved;
    bool soft_limit; /* the line that tripped it is still unanswered */
} BoardSession;

struct GrblSim {
    GrblSimOptions options;
    GrblSimTruth truth;
    bool clock_set;
    bool faults[GRBL_FAULT_COUNT];

    ByteQueue to_board, from_board, at_host;
    double in_credit, out_credit; /* bytes that the line has had time for */
    bool port_lost;
    int late_resets; /* each of them is still to act, and to greet */
    double late_reset_s;

    double settings[BOARD_SETTINGS]; /* NAN where there is none */
    double stored_mm[STORED_COUNT][AXIS_COUNT];
    double g92_mm[AXIS_COUNT], tool_length_mm;
    bool must_reset; /* after an emergency stop, before it homes or unlocks */
    char startup[BOARD_STARTUP_LINES][GCODE_MAX_LINE + 1];
    double eeprom_until_s;

    BoardState state;
    BoardTask task;
    double busy_until_s, deaf_until_s; /* deaf: real-time requests wait as well */
    BoardSession session;
    Planner planner;                 /* in the board's own machine coordinates */
    double slip_mm[AXIS_COUNT];      /* true machine coordinates less those */
    double true_zero_mm[AXIS_COUNT]; /* the settings' origin in true machine coordinates */
    bool mark_open;
};

static inline bool board_setting_on(const GrblSim *sim, int number)
{
    return sim->settings[number] > 0;
}

static inline bool board_is(const GrblSim *sim, GrblSimFirmware firmware)
{
    return sim->options.firmware == firmware;
}

/* grbl_wire.c */
void queue_push(ByteQueue *queue, unsigned char byte);
unsigned char queue_pop(ByteQueue *queue);
void board_carry_bytes(GrblSim *sim, double seconds);
void board_say(GrblSim *sim, const char *format, ...) PRINTF_LIKE(2);
void board_answer(GrblSim *sim, GcodeStatus status);
size_t board_receive_size(const GrblSim *sim);

/* grbl_realtime.c */
void board_power_on(GrblSim *sim);
void board_reset(GrblSim *sim);
void board_finish_boot(GrblSim *sim);
void board_critical_alarm(GrblSim *sim, int alarm);
void board_emergency_stop(GrblSim *sim);
void board_halt(GrblSim *sim);
void board_serve_requests(GrblSim *sim);
void board_set_outputs(GrblSim *sim, GcodeOutputs outputs);

/* grbl_machine.c */
void board_move(GrblSim *sim, double seconds);
void board_queue_move(GrblSim *sim, PlannerBlock block);

/* grbl_lines.c */
void board_work(GrblSim *sim);
void board_start_gcode(GrblSim *sim, const char *line, bool jog);

/* grbl_offsets.c */
bool board_line_changes_offsets(const GrblSim *sim);
void board_change_offsets(GrblSim *sim);
GcodeMachine board_machine(const GrblSim *sim);
void board_sync_position(GrblSim *sim);

/* grbl_system.c */
void board_default_settings(GrblSim *sim);
void board_factory_settings(GrblSim *sim);
void board_system_command(GrblSim *sim, const char *command);
void board_finish_homing(GrblSim *sim);
void board_write_eeprom(GrblSim *sim);
void board_run_startup_lines(GrblSim *sim);

/* grbl_fluidnc.c: false for a command that FluidNC treats as GRBL does. */
bool board_fluidnc_command(GrblSim *sim, const char *command, GcodeStatus *status);

/* grbl_report.c */
void board_greet(GrblSim *sim);
void board_report_status(GrblSim *sim);
void board_report_settings(GrblSim *sim);
void board_report_build(GrblSim *sim);
void board_report_offsets(GrblSim *sim);
void board_report_modes(GrblSim *sim);
