/* panto send: checks a G-code file, homes if need be, streams it and waits for motion to end. */
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <termios.h>
#include <unistd.h>

#include "base/file.h"
#include "base/limits.h"
#include "cli/command.h"
#include "cli/machine/send_check.h"
#include "cli/machine/send_rml.h"
#include "device/controller/controller.h"

typedef struct {
    const Invocation *call;
    Text gcode;
    ProgramTool tool;
    Controller *controller;
    ControllerStatus status;
    bool live;      /* progress is rewritten in place */
    bool abandoned; /* held, with nobody to resume it */
    int shown_percent;
} Sending;

static volatile sig_atomic_t interrupted;

static void on_signal(int number)
{
    (void)number;
    interrupted = 1;
}

/* Ctrl-Z stops the job too: a suspended sender would leave the machine unwatched. */
static void catch_signals(void)
{
    static const int stopping[] = {SIGINT, SIGTERM, SIGHUP, SIGTSTP};
    static const int ignored[] = {SIGPIPE, SIGTTIN, SIGTTOU};
    for (size_t i = 0; i < COUNT_OF(stopping); i++) {
        struct sigaction before;
        sigaction(stopping[i], &(struct sigaction){.sa_handler = on_signal}, &before);
        if (stopping[i] == SIGHUP && before.sa_handler == SIG_IGN) /* under nohup */
            sigaction(SIGHUP, &before, NULL);
    }
    for (size_t i = 0; i < COUNT_OF(ignored); i++)
        signal(ignored[i], SIG_IGN);
    controller_guard_process();
}

/* Waits a moment and looks at the machine. True if Enter was pressed. */
static bool watch(Sending *sending)
{
    struct pollfd keyboard = {isatty(STDIN_FILENO) ? STDIN_FILENO : -1, POLLIN, 0};
    char typed[256];
    bool ready = poll(&keyboard, 1, 10) > 0,
         entered = ready && read(STDIN_FILENO, typed, sizeof typed) > 0;
    if (ready && !entered)
        poll(NULL, 0, 10);
    controller_status(sending->controller, &sending->status);
    return entered;
}

static bool fail_with_fault(const Sending *sending, Error *error)
{
    if (sending->abandoned)
        return FAIL(error, "To hold and resume, send it from a terminal.",
                    "it was held at the controller, and so stopped");
    if (interrupted || !sending->status.has_fault)
        return FAIL(error, "Check where the tool is before starting again.", "stopped on request");
    *error = sending->status.fault;
    return false;
}

static bool wait_for_rest(Sending *sending, Error *error)
{
    for (watch(sending); !interrupted; watch(sending)) {
        ControllerState state = sending->status.state;
        if (state == CONTROLLER_IDLE || state == CONTROLLER_ALARM)
            return true;
        if (state == CONTROLLER_OFFLINE && sending->status.has_fault)
            break;
    }
    return fail_with_fault(sending, error);
}

static bool find_position(Sending *sending, Error *error)
{
    if (sending->status.homed)
        return true;
    if (!sending->status.can_home && !cli_option(sending->call, "--unlock"))
        return FAIL(error, "Check that it stands where it says, then send with --unlock.",
                    "the controller is locked, and cannot home");
    puts(sending->status.can_home ? "Homing" : "Unlocking");
    return (sending->status.can_home ? controller_home : controller_unlock)(sending->controller,
                                                                            error) &&
           wait_for_rest(sending, error) &&
           (sending->status.homed || fail_with_fault(sending, error));
}

static void show_progress(Sending *sending)
{
    const ProgramProgress *progress = &sending->status.program;
    int percent = (int)(100 * progress->path_mm / fmax(progress->total_path_mm, 1e-9));
    if (sending->live ? percent == sending->shown_percent
                      : percent / 10 <= sending->shown_percent / 10)
        return;
    sending->shown_percent = percent;
    printf("%3d%%  line %zu  %.0f s%s", percent, progress->line, progress->elapsed_s,
           sending->live ? "\r" : "\n");
    fflush(stdout);
}

static void follow_program(Sending *sending)
{
    bool asked = false;
    for (;;) {
        bool entered = watch(sending), held = sending->status.state == CONTROLLER_HELD;
        /* An Enter that was typed before the question does not answer it. */
        if (held && !asked)
            tcflush(STDIN_FILENO, TCIFLUSH);
        sending->abandoned |= held && !isatty(STDIN_FILENO);
        if (sending->status.program.outcome != PROGRAM_RUNNING)
            break;
        if ((interrupted || sending->abandoned) && sending->status.state != CONTROLLER_STOPPING)
            controller_stop(sending->controller);
        else if (held && asked && entered)
            controller_resume(sending->controller, NULL);
        else if (held && !asked && sending->status.program.paused)
            printf("%s The outputs are off. Enter goes on, Ctrl-C stops.\n",
                   sending->status.program.pause_reason);
        else if (held && !asked)
            printf("Held at line %zu, ink shut. Enter resumes, Ctrl-C stops.\n",
                   sending->status.program.line);
        else if (entered)
            controller_hold(sending->controller);
        asked = held && !(asked && entered);
        show_progress(sending);
    }
}

static bool stream(Sending *sending, Error *error)
{
    const ProgramProgress *progress = &sending->status.program;
    const double *at = sending->status.position_mm;
    if (interrupted)
        return fail_with_fault(sending, error);
    if (!controller_run(sending->controller, sending->gcode.data, sending->gcode.size,
                        sending->tool, error))
        return false;
    if (isatty(STDIN_FILENO))
        puts("Running. Enter holds, Ctrl-C stops.");
    follow_program(sending);
    if (progress->outcome == PROGRAM_DONE) {
        printf("Done: %.0f mm in %.1f s, ending at X%.3f Y%.3f Z%.3f\n", progress->path_mm,
               progress->elapsed_s, at[AXIS_X], at[AXIS_Y], at[AXIS_Z]);
        return true;
    }
    fail_with_fault(sending, error);
    error_prefix(error, "unfinished, executed up to line %zu (%.0f of %.0f mm)", progress->line,
                 progress->path_mm, progress->total_path_mm);
    return false;
}

static bool send_to_controller(Sending *sending, Error *error)
{
    catch_signals();
    sending->controller = controller_create(sending->call->settings);
    if (!controller_start_thread(sending->controller, NULL, NULL, error) ||
        !wait_for_rest(sending, error))
        return false;
    printf("Connected to %s\n", sending->status.firmware);
    for (size_t i = 0; i < sending->status.warning_count; i++)
        cli_warn("%s", sending->status.warnings[i]);
    return controller_check(sending->controller, sending->gcode.data, sending->gcode.size,
                            sending->tool, error) &&
           find_position(sending, error) && stream(sending, error);
}

static bool run(const Invocation *call, Error *error)
{
    if (strcasecmp(path_extension(call->words.items[0]), "rml") == 0)
        return send_rml(call, error);
    Sending sending = {.call = call, .live = isatty(STDOUT_FILENO), .shown_percent = -1};
    setvbuf(stdout, NULL, _IOLBF, 0);
    bool ok = file_read_text(call->words.items[0], LIMIT_TEXT_BYTES, &sending.gcode, error) &&
              send_check_file(call, &sending.gcode, &sending.tool, error);
    if (ok && !cli_option(call, "--check"))
        ok = send_to_controller(&sending, error);
    controller_destroy(sending.controller);
    text_free(&sending.gcode);
    return ok;
}

const Command send_command = {
    .name = "send",
    .arguments = "FILE",
    .summary = "Check a G-code file and run it on the machine",
    .details =
        "The whole file is checked before anything moves. The machine is homed if it needs\n"
        "to be. In a terminal, Enter holds and resumes; Ctrl-C stops and shuts the outputs.\n"
        "A file named *.rml goes to the Roland machine on rml.port.\n",
    .least_words = 1,
    .most_words = 1,
    .options = {{"--check", NULL, "Only check the file"},
                {"--unlock", NULL, "Unlock a controller that cannot home, trusting its position"}},
    .run = run,
};
