/* The machine's controller: GRBL 1.1, grblHAL or FluidNC, on a serial port or simulated.
 *
 * It is a state machine that never blocks. Either step it with your own time, or start its thread.
 * Every function may be called from any thread. A command returns at once, false with the reason
 * if it is refused, and its effect shows in the very next controller_status.
 *
 * It connects and reconnects by itself, but only a command ever moves the machine. On any fault it
 * stops, shuts the outputs and forgets all that was queued. Positions are work coordinates (G54),
 * which is the frame of the settings and of every program. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"
#include "device/link.h"
#include "format/gcode/gcode_move.h"
#include "geometry/shape.h"
#include "geometry/toolpath.h"
#include "settings/settings.h"

typedef struct Controller Controller;

typedef enum {
    CONTROLLER_OFFLINE,    /* `fault` says why; it keeps trying */
    CONTROLLER_CONNECTING, /* resetting and reading the controller's settings */
    CONTROLLER_IDLE,       /* still, and confirmed so by a status report */
    CONTROLLER_JOGGING,
    CONTROLLER_HOMING,
    CONTROLLER_RUNNING,  /* a program; `program.outcome` is PROGRAM_RUNNING */
    CONTROLLER_BUSY,     /* a tool action, a console line or an unlock */
    CONTROLLER_HOLDING,  /* braking, or the ink is not yet confirmed shut */
    CONTROLLER_HELD,     /* still, with the ink confirmed shut */
    CONTROLLER_STOPPING, /* ends in IDLE, ALARM or OFFLINE */
    CONTROLLER_ALARM     /* locked until homed or unlocked */
} ControllerState;

typedef enum {
    PROGRAM_NONE,
    PROGRAM_RUNNING, /* also while held, and while stopping until the final position is known */
    PROGRAM_DONE,    /* the machine has reported standing at the program's end */
    PROGRAM_STOPPED, /* by controller_stop */
    PROGRAM_FAILED   /* `fault` says why */
} ProgramOutcome;

/* What has really been executed, from reported positions. It may lag the machine, never lead it. */
typedef struct {
    unsigned number; /* counts the accepted controller_run calls */
    ProgramOutcome outcome;
    size_t line;          /* of the program's text, from 1: all lines before it are done */
    double line_fraction; /* of that line's move */
    double path_mm, total_path_mm;
    double inked_mm, total_inked_mm; /* XY length with the ink valve open */
    double elapsed_s;                /* without holds */
    bool paused;                     /* held by the program's own M0 or M6 */
    char pause_reason[120];          /* while paused, in whole sentences for the operator */
} ProgramProgress;

typedef enum { TIP_UNKNOWN, TIP_UP, TIP_DOWN } TipState;
enum { CONTROLLER_MAX_WARNINGS = 8, CONTROLLER_TEXT_SIZE = 200 };

typedef struct {
    ControllerState state;
    double now_s; /* the controller's clock, which a simulator runs faster during a program */
    double position_mm[AXIS_COUNT];
    double speed_mm_s;
    bool homed; /* the position can be trusted; programs are refused without it */
    bool can_home;
    bool origin_missing; /* G54 was never set: jogs use the controller's own travel instead */
    bool emergency_stop; /* pressed; the state is ALARM, and only the console works */
    bool ink_on, spin_on;
    TipState tip;
    bool in_tank;    /* lowered at machine.home_x_mm, home_y_mm */
    bool tip_drying; /* out of the tank and unused for machine.tip_dry_s */
    bool laser_mode;
    int feed_percent;
    char switches[16]; /* inputs that are tripped, in GRBL's letters: "XZD" */
    char firmware[48]; /* "Grbl 1.1h" */
    ProgramProgress program;
    unsigned fault_count; /* grows with each new fault */
    bool has_fault;       /* until the next accepted motion command, or a first connection */
    Error fault;
    bool guard_failed; /* nothing would shut the machine off if panto were killed, so it stands */
    Error guard_fault;
    size_t warning_count; /* where the controller's settings disagree with ours, with remedies */
    char warnings[CONTROLLER_MAX_WARNINGS][CONTROLLER_TEXT_SIZE];
} ControllerStatus;

/* On machine.port. What it needs of the settings is copied. */
Controller *controller_create(const Settings *settings);

/* The same on a link of the caller's making, which it then owns. */
Controller *controller_create_on(const Settings *settings, Link *link);

/* Stops the machine first if anything moves or is on, which takes up to about two seconds. */
void controller_destroy(Controller *controller);

/* Takes new limits, tool lines and so on, but not a new port. Refused while anything moves. */
bool controller_configure(Controller *controller, const Settings *settings, Error *error);

/* Does all that is due up to now_s. A simulator is run in small steps however long the interval. */
void controller_step(Controller *controller, double now_s);

/* Steps it on the real clock from now on. `changed`, if given, is called from that thread with no
 * lock held whenever there is news, and must not block. */
bool controller_start_thread(Controller *controller, void (*changed)(void *context), void *context,
                             Error *error);

void controller_status(Controller *controller, ControllerStatus *status);
const char *controller_state_name(ControllerState state);

typedef enum {
    PROGRAM_FOR_ANY_TOOL,
    PROGRAM_FOR_LASER,  /* refused unless the controller is in laser mode */
    PROGRAM_FOR_SPINDLE /* dyeing and carving: refused in laser mode, which stops it on rapids */
} ProgramTool;

/* Checks the whole text from where the machine stands, then streams it. The text is not kept. */
bool controller_run(Controller *controller, const char *gcode, size_t size, ProgramTool tool,
                    Error *error);

/* The same check without running, for a machine that may still have to be homed. */
bool controller_check(Controller *controller, const char *gcode, size_t size, ProgramTool tool,
                      Error *error);

/* Stop and hold put their byte on the wire from the caller's thread, and never wait for a call that
 * can block. Both cancel a start that is still being checked. With no program running, a hold ends
 * whatever else moves. */
void controller_stop(Controller *controller);
void controller_hold(Controller *controller);
bool controller_resume(Controller *controller, Error *error);

/* 10 to 200. The controller goes back to 100 after each program and each stop. */
bool controller_set_feed_percent(Controller *controller, int percent, Error *error);

bool controller_home(Controller *controller, Error *error);
bool controller_unlock(Controller *controller, Error *error);

/* One step of at most 10 mm, cut short at the travel limits. A step asked for while the last one
 * still moves is dropped (and true returned), so a burst of keys cannot pile up. A tip that rests
 * in its tank is lifted first. A machine that is not homed takes only steps up to 1 mm. */
bool controller_jog_step(Controller *controller, Axis axis, double distance_mm, double speed_mm_s,
                         Error *error);

/* For each repeat of a held key: moves smoothly at the signed speed, and is cancelled 150 ms after
 * the last call. */
bool controller_jog_held(Controller *controller, Axis axis, double velocity_mm_s, Error *error);
void controller_jog_cancel(Controller *controller);

/* TOOL_INK_ON is a purge of machine.purge_s, timed by the controller itself; TOOL_INK_OFF also cuts
 * one short. The beam is never armed this way. */
bool controller_tool(Controller *controller, ToolAction action, Error *error);

/* One line typed by a technician. G-code is checked like a program, and may not drag the tip out of
 * its tank. Replies go to the transcript. */
bool controller_console(Controller *controller, const char *line, Error *error);

typedef enum {
    TRANSCRIPT_SENT,
    TRANSCRIPT_RECEIVED,
    TRANSCRIPT_EVENT /* connections, faults and warnings: these belong in the log too */
} TranscriptKind;

typedef struct {
    TranscriptKind kind;
    char text[CONTROLLER_TEXT_SIZE];
} TranscriptLine;

/* The next line after *cursor (start at 0), or false. Only the latest 256 are kept; status polls
 * and the lines of programs are left out. The controller itself never writes to the log. */
bool controller_transcript(Controller *controller, size_t *cursor, TranscriptLine *line);

/* With the simulator, adds the ink laid since the start of the last program that inks: a line of
 * two points for each straight stretch, both the same for a blot. On a real port it adds nothing.
 */
void controller_simulated_ink(Controller *controller, Polylines *ink);

/* Async-signal-safe and final: no more is sent by any thread, the machine is braked and reset, so
 * that its outputs are off. It takes a moment. For crash handlers. */
void controller_shut_off(void);

/* Has fatal signals (SIGSEGV, SIGABRT, SIGQUIT...) and the process's normal end call
 * controller_shut_off, then the handler that was there before. SIGTERM, SIGINT and SIGHUP are the
 * caller's to handle: they should end in controller_destroy. */
void controller_guard_process(void);
