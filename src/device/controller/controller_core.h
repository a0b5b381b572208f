/* The controller's insides, shared by its own files alone. Everything declared here is called with
 * the lock held. */
#pragma once

#include <pthread.h>

#include "device/controller/controller.h"
#include "device/controller/crash_guard.h"
#include "device/grbl/grbl_alarm.h"
#include "device/grbl/grbl_compare.h"
#include "device/grbl/grbl_identity.h"
#include "device/grbl/grbl_progress.h"
#include "device/grbl/grbl_reply.h"
#include "format/gcode/gcode_tool.h"
#include "sim/grbl/grbl.h"

typedef enum {
    PHASE_OFFLINE,
    PHASE_BRAKE,  /* `!` is sent; waiting for standstill */
    PHASE_RESET,  /* the reset is sent; waiting for the greeting */
    PHASE_SCRIPT, /* lines that go one at a time */
    PHASE_SETTLE, /* waiting for the report that tells READY from ALARM */
    PHASE_READY,
    PHASE_ALARM,
    PHASE_DOOR,
    PHASE_EMERGENCY, /* its emergency stop is pressed */
    PHASE_JOG,
    PHASE_JOG_CANCEL,
    PHASE_STREAM,
    PHASE_HOLD_BRAKE,
    PHASE_HOLD_SHUT, /* the toggles are sent; waiting to see the outputs off */
    PHASE_HELD,
    PHASE_SPIN_UP,
    PHASE_COUNT
} ControllerPhase;

/* What a phase does on each step and on each reply. Any may be null. */
typedef struct {
    void (*step)(Controller *controller);
    void (*report)(Controller *controller, const GrblReport *report); /* fresh ones only */
    void (*answer)(Controller *controller, int error);                /* 0 for `ok` */
} PhaseHandlers;

typedef enum {
    TRAIT_AT_WORK = 1 << 0,  /* a jog or a program is under way, moving or not */
    TRAIT_USES_TIP = 1 << 1, /* so the tip does not count as drying */
    TRAIT_RESTS = 1 << 2,    /* nothing happens until a person acts */
    TRAIT_LOCKED = 1 << 3,   /* the controller itself keeps its outputs off */
    TRAIT_WATCHED = 1 << 4,  /* an unanswered poll is a fault */
    TRAIT_HURRIED = 1 << 5,  /* ink may be flowing onto one spot, so polls cannot wait */
    TRAIT_OVERRIDES = 1 << 6 /* the feed override can be changed */
} PhaseTrait;

typedef enum {
    SCRIPT_IDENTIFY,
    SCRIPT_HOME,
    SCRIPT_UNLOCK,
    SCRIPT_CONSOLE,
    SCRIPT_STORE /* as the console's, but a refusal is a fault */
} ScriptKind;

enum { WIRE_MOST_LINES = 256, TRANSCRIPT_LINES = 256 };

typedef struct {
    unsigned char line_sizes[WIRE_MOST_LINES]; /* sent and not yet answered */
    size_t first_line, lines, bytes;
    Text unsent, urgent; /* what the port would not take; urgent goes first */
    double free_at_s;    /* when the line will have carried all that was written */
    char input[512];
    size_t input_size;
    bool lost;
    double poll_at_s, poll_credit, polled_s;
    bool poll_urgent;
    bool asked, answer_stale;
    double asked_s; /* the first poll that is still unanswered */
} Wire;

typedef struct {
    ScriptKind kind;
    Text lines;
    size_t next;     /* offset of the next line to send */
    size_t own_size; /* the questions of identification follow */
    bool learning;   /* the questions of identification have begun */
    bool asked_more; /* and those for this firmware alone have been added */
    int attempts;
} Script;

typedef struct {
    GcodeProgram program;
    GrblProgress progress;
    bool is_job;           /* as against a tool action or a console line */
    bool ends_homing;      /* the step from the switches into the travel limits */
    bool shifted;          /* positions no longer match lines */
    bool broken;           /* answers no longer match lines */
    size_t sent, answered; /* of the program's lines and those that frame it */
    double active_s, stepped_s;
    GcodeOutputs outputs; /* as the answered lines have left them */
    GrblOutputs shut;     /* by a hold, to be restored */
    bool restoring;
    /* When the start byte was sent, until a report shows that it has acted. */
    bool resuming;
    double resumed_s, resumed_at_mm[AXIS_COUNT];
    size_t resumed_answers;
} Stream;

typedef enum { CANCEL_DUE, CANCEL_SENT, CANCEL_STILL, CANCEL_TESTED } JogCancelStage;

typedef struct {
    Axis axis;
    double target_mm[AXIS_COUNT], velocity_mm_s, step_mm;
    double moving_until_s, held_until_s;
    bool held, waits_for_lift;
    JogCancelStage cancel;
} Jog;

struct Controller {
    pthread_mutex_t lock;
    Settings settings;
    GcodeTool tool;
    Error tool_error; /* with a blame if the gcode.* settings are unusable */
    Link *link;
    GrblSim *sim; /* when machine.port is the simulator */
    bool clock_set, real_time;
    double now_s;

    ControllerPhase phase;
    unsigned epoch; /* counts whatever must cancel a start that is still being checked */
    double entered_s, deadline_s;
    bool connected, ever_connected, trust_position;
    bool stop_faulted; /* this stop already has its cause */
    int idle_reports;
    char last_cause[sizeof((Error *)0)->cause];
    bool lost_settings;
    bool saw_empty_line; /* since the reset was sent */
    bool reset_ignored;  /* as grblHAL does while its emergency stop is pressed */
    bool reset_repeated; /* so more than one greeting may come */
    bool port_open;
    unsigned guard_deaths;

    GrblIdentity identity, learnt;
    double offset[AXIS_COUNT]; /* WCO, in the reporting unit */
    bool offset_reported;      /* as against added up from the stored offsets */
    GrblOutputs outputs;
    bool outputs_pending; /* the last report may have put off a change until the next */
    int feed_sent_percent;
    double feed_sent_s, used_s;

    Wire wire;
    Script script;
    Stream stream;
    Jog jog;
    ControllerStatus status;
    TranscriptLine transcript[TRANSCRIPT_LINES];
    size_t transcript_count;
    bool news;

    pthread_t thread;
    bool has_thread, quitting;
    int wake;
    void (*changed)(void *context);
    void *changed_context;
};

/* controller.c */
void controller_lock(Controller *controller);
/* Wakes the thread, unlocks, and returns `result`. */
bool controller_unlock_after(Controller *controller, bool result);
void controller_note(Controller *controller, TranscriptKind kind, const char *format, ...)
    PRINTF_LIKE(3);

/* controller_phase.c */
void phase_enter(Controller *controller, ControllerPhase phase);
void phase_step(Controller *controller);
const PhaseHandlers *phase_handlers(const Controller *controller);
ControllerState phase_state(const Controller *controller);
bool phase_has(const Controller *controller, PhaseTrait trait);
bool phase_in_script(const Controller *controller, ScriptKind kind);
/* A console line or a stored setting, which may write the EEPROM. */
bool phase_in_console(const Controller *controller);

/* controller_replies.c */
void replies_take_line(Controller *controller, const char *line, size_t size);

/* controller_wire.c */
void wire_forget(Controller *controller);
void wire_read(Controller *controller);
void wire_flush(Controller *controller);
void wire_send_byte(Controller *controller, unsigned char byte);
bool wire_send_line(Controller *controller, const char *line);
void wire_line_answered(Controller *controller);
/* Only a report that is asked for from now on counts as fresh. */
void wire_ask_report(Controller *controller, double delay_s);
void wire_poll(Controller *controller);

/* controller_stop.c */
extern const PhaseHandlers brake_handlers, reset_handlers;
void stop_begin(Controller *controller);
void reset_take_empty_line(Controller *controller);
void stop_reset_now(Controller *controller);
/* A fault for a report that the phase does not expect. */
void stop_unexpected(Controller *controller, const GrblReport *report);
void stop_go_offline(Controller *controller);
double stop_braking_s(const Controller *controller, double speed_mm_s);
double stop_longest_braking_s(const Controller *controller);
/* Keeps the first cause of each stop. */
void fault_record(Controller *controller, const Error *fault);
void fault_note(Controller *controller, const char *remedy, const char *cause, ...) PRINTF_LIKE(3);
#define FAULT(controller, ...) (fault_note(controller, __VA_ARGS__), stop_begin(controller))

/* controller_port.c */
extern const PhaseHandlers offline_handlers;
void port_close(Controller *controller); /* without the lock */
void port_watch_guard(Controller *controller);

/* controller_connect.c */
extern const PhaseHandlers settle_handlers, ready_handlers, alarm_handlers, door_handlers,
    emergency_handlers;
void connect_greeted(Controller *controller, const char *greeting);
void connect_adopt_identity(Controller *controller);
void connect_settle(Controller *controller);
/* Handles a report, after a reset, that is neither Idle nor Alarm. */
void connect_not_at_rest(Controller *controller, const GrblReport *report);
/* Whether `$` lines may be sent now: also while locked, or with the emergency stop pressed. */
bool connect_require_console(const Controller *controller, Error *error);
/* Whether a person's command may start now. */
bool connect_require_ready(const Controller *controller, bool alarm_too, Error *error);

/* controller_script.c */
extern const PhaseHandlers script_handlers;
void script_start(Controller *controller, ScriptKind kind, const char *lines);
bool script_home(Controller *controller, Error *error);
bool script_unlock(Controller *controller, Error *error);
/* After homing that has ended a little outside the travel limits, steps inside them. */
void script_end_homing(Controller *controller);

/* controller_console.c */
/* Sends one `$` line or G10, and forgets the position if that line could have changed it. */
bool console_store(Controller *controller, ScriptKind kind, const char *line, Error *error);

/* controller_frame.c */
/* Fails while anything but G54 shifts the coordinates. */
bool frame_require_plain(const Controller *controller, Error *error);
bool frame_origin_missing(const Controller *controller);
/* Where a jog may go. */
TravelLimits frame_jog_limits(const Controller *controller);
/* Where the controller would raise an alarm or hit a switch, as far as that is known. */
TravelLimits frame_hard_limits(const Controller *controller);

/* controller_stream.c */
extern const PhaseHandlers stream_handlers;
/* `totals` is given for a job, and null for a tool action or a console line. */
void stream_start(Controller *controller, GcodeProgram *program, const ProgramProgress *totals);
void stream_answer(Controller *controller, int error);
PathVerdict stream_track(Controller *controller, const GrblReport *report);
const GcodeStep *stream_waiting_step(const Controller *controller);
void stream_end(Controller *controller, ProgramOutcome outcome);

/* controller_program.c */
/* All that is needed to check a program, so that it can be done without the lock. */
typedef struct {
    GcodeContext context;
    TravelLimits hard_limits;
    bool origin_missing;
    GcodeOutputs ink;
} ProgramGround;

ProgramGround program_survey(const Controller *controller, bool from_here);
/* Needs no lock. Every move must have a known start and end. */
bool program_read_path(const char *text, size_t size, const ProgramGround *ground,
                       GcodeProgram *program, Error *error);
/* The first is enough for homing, which does not depend on any offset. */
bool program_may_home(const Controller *controller, Error *error);
bool program_may_move(const Controller *controller, Error *error);
bool program_require_homed(const Controller *controller, Error *error);

/* controller_manual.c */
bool program_start_manual(Controller *controller, const char *lines, Error *error);
bool program_start_action(Controller *controller, ToolAction action, Error *error);

/* controller_hold.c */
extern const PhaseHandlers hold_brake_handlers, hold_shut_handlers, held_handlers, spin_up_handlers;
void hold_begin(Controller *controller);
void override_step(Controller *controller);
void override_follow(Controller *controller, const GrblReport *report);

/* controller_jog.c, controller_jog_cancel.c */
extern const PhaseHandlers jog_handlers, jog_cancel_handlers;
void jog_answer(Controller *controller, int error);
void jog_begin_cancel(Controller *controller);
void jog_after_lift(Controller *controller);

/* controller_tip.c */
TipState tip_state(const Controller *controller);
bool tip_in_tank(const Controller *controller);
/* Also true at the tank when nobody knows whether the tip is up. */
bool tip_may_be_in_tank(const Controller *controller);
/* Whether M3 and M4 change places on the wire, so that a high direction pin lifts the tip. */
bool tip_swaps_directions(const Controller *controller);
bool tip_require_known_lift(const Controller *controller, Error *error);
void tip_follow_line(Controller *controller, const char *line, Spindle spindle);
void tip_follow_reset(Controller *controller);
/* Where the spindle's direction works the lift, adds the line that starts it as the tip is now. */
void tip_add_direction(const Controller *controller, Text *lines);
/* Of the outputs that are on, those that do not hold the tip up or down. */
GrblOutputs tip_free_outputs(const Controller *controller);
bool tip_ink_on(const Controller *controller);

/* controller_thread.c */
void thread_wake(const Controller *controller);
void thread_end(Controller *controller); /* without the lock */
