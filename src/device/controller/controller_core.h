/* The controller's insides, shared by its own files alone. Everything declared here is called with
 * the lock held. */
#pragma once

#include <pthread.h>

#include "device/controller/controller.h"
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

typedef enum { SCRIPT_IDENTIFY, SCRIPT_HOME, SCRIPT_UNLOCK, SCRIPT_CONSOLE } ScriptKind;

enum { WIRE_MOST_LINES = 256, TRANSCRIPT_LINES = 256 };
enum { BYTE_HOLD = '!', BYTE_RESUME = '~', BYTE_RESET = 0x18, BYTE_JOG_CANCEL = 0x85 };
enum { BYTE_SPINDLE = 0x9E, BYTE_FLOOD = 0xA0, BYTE_MIST = 0xA1 };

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
    int attempts;
} Script;

typedef struct {
    GcodeProgram program;
    GrblProgress progress;
    bool is_job;           /* as against a tool action or a console line */
    bool broken;           /* answers no longer match lines */
    size_t sent, answered; /* of the program's lines and those that frame it */
    double active_s, stepped_s;
    GcodeOutputs outputs; /* as the answered lines have left them */
    GrblOutputs shut;     /* by a hold, to be restored */
    bool restoring;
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
    unsigned epoch; /* counts changes of phase */
    double entered_s, deadline_s;
    bool connected, ever_connected, trust_position;
    bool stop_faulted; /* this stop already has its cause */
    int idle_reports;
    char last_cause[sizeof((Error *)0)->cause];
    bool lost_settings;

    GrblIdentity identity, learnt;
    double offset[AXIS_COUNT]; /* WCO, in the reporting unit */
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
void phase_take_line(Controller *controller, const char *line, size_t size);
ControllerState phase_state(const Controller *controller);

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

/* controller_connect.c */
extern const PhaseHandlers offline_handlers, settle_handlers, ready_handlers, alarm_handlers,
    door_handlers;
void connect_greeted(Controller *controller, const char *greeting);
void connect_adopt_identity(Controller *controller);
void connect_settle(Controller *controller);
/* Handles a report, after a reset, that is neither Idle nor Alarm. */
void connect_not_at_rest(Controller *controller, const GrblReport *report);
/* Whether a person's command may start now. */
bool connect_require_ready(const Controller *controller, bool alarm_too, Error *error);

/* controller_script.c */
extern const PhaseHandlers script_handlers;
void script_start(Controller *controller, ScriptKind kind, const char *lines);
bool script_home(Controller *controller, Error *error);
bool script_unlock(Controller *controller, Error *error);

/* controller_stream.c */
extern const PhaseHandlers stream_handlers;
void stream_start(Controller *controller, GcodeProgram *program, bool is_job);
void stream_answer(Controller *controller, int error);
PathVerdict stream_track(Controller *controller, const GrblReport *report);
const GcodeStep *stream_waiting_step(const Controller *controller);
void stream_end(Controller *controller, ProgramOutcome outcome);

/* controller_program.c */
bool program_may_move(const Controller *controller, Error *error);
bool program_require_homed(const Controller *controller, Error *error);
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

/* controller_guard.c */
void guard_watch(int descriptor, double braking_s);
void guard_release(int descriptor);
bool guard_has_shut_off(void);
