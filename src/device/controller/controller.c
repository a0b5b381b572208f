/* The controller's life, its clock, and what it shows to others. */
#include <stdio.h>
#include <string.h>

#include "base/clock.h"
#include "device/controller/controller_core.h"
#include "device/grbl/link_simulator.h"
#include "device/serial.h"

static const double simulator_step_s = 0.001;

static void take_settings(Controller *controller, const Settings *settings)
{
    controller->settings = *settings;
    controller->tool_error = (Error){0};
    gcode_tool(settings, &controller->tool, &controller->tool_error);
}

Controller *controller_create_on(const Settings *settings, Link *link)
{
    Controller *controller = NEW(Controller, 1);
    pthread_mutex_init(&controller->lock, NULL);
    take_settings(controller, settings);
    controller->link = link;
    controller->wake = -1;
    controller->identity = grbl_identity_from_greeting("");
    controller->status.feed_percent = controller->feed_sent_percent = 100;
    return controller;
}

Controller *controller_create(const Settings *settings)
{
    if (strcmp(settings->machine.port, "simulator") != 0) {
        SerialOptions port = {settings->machine.port, "machine.port", settings->machine.baud,
                              SERIAL_FLOW_NONE};
        return controller_create_on(settings, serial_link_create(&port));
    }
    GrblSimOptions options = grbl_sim_options(settings);
    options.records_ink = true;
    GrblSim *sim = grbl_sim_create(&options);
    Controller *controller = controller_create_on(settings, simulator_link_create(sim));
    controller->sim = sim;
    controller->trust_position = options.homed;
    return controller;
}

static bool needs_stopping(const Controller *controller)
{
    const GrblOutputs *on = &controller->outputs;
    if (controller->phase == PHASE_READY)
        return on->spindle || on->flood || on->mist;
    if (controller->phase == PHASE_BRAKE)
        return true;
    return controller->connected && !phase_has(controller, TRAIT_LOCKED);
}

static void wind_down(Controller *controller)
{
    const double pause_s = 0.005;
    controller_stop(controller);
    while (controller->phase == PHASE_BRAKE ||
           (controller->phase == PHASE_RESET && controller->connected)) {
        double before_s = clock_now_s(NULL), passed_s = pause_s;
        if (link_descriptor(controller->link) >= 0) {
            link_wait(controller->link, LINK_READABLE, pause_s);
            passed_s = clock_now_s(NULL) - before_s;
        }
        controller_step(controller, controller->now_s + passed_s);
    }
}

void controller_destroy(Controller *controller)
{
    if (!controller)
        return;
    thread_end(controller);
    if (needs_stopping(controller) && !guard_has_shut_off())
        wind_down(controller);
    port_close(controller);
    link_destroy(controller->link);
    grbl_sim_destroy(controller->sim);
    gcode_program_free(&controller->stream.program);
    text_free(&controller->script.lines);
    text_free(&controller->wire.unsent);
    text_free(&controller->wire.urgent);
    pthread_mutex_destroy(&controller->lock);
    free(controller);
}

void controller_lock(Controller *controller)
{
    pthread_mutex_lock(&controller->lock);
    if (controller->real_time)
        controller->now_s = clock_now_s(NULL);
}

bool controller_unlock_after(Controller *controller, bool result)
{
    controller->news = true;
    thread_wake(controller);
    pthread_mutex_unlock(&controller->lock);
    return result;
}

bool controller_configure(Controller *controller, const Settings *settings, Error *error)
{
    controller_lock(controller);
    if (phase_has(controller, TRAIT_AT_WORK) || phase_state(controller) == CONTROLLER_HOMING)
        return controller_unlock_after(
            controller, FAIL(error, "Wait until it stands, or stop it.",
                             "the machine's settings cannot change while it is at work"));
    take_settings(controller, settings);
    controller->epoch++;
    if (controller->sim) {
        grbl_sim_set(controller->sim, GRBL_MODE, settings->machine.laser);
        controller->identity.settings[GRBL_MODE] = settings->machine.laser;
        controller->learnt.settings[GRBL_MODE] = settings->machine.laser;
    }
    if (controller->connected)
        grbl_compare_settings(&controller->identity, settings, &controller->status);
    return controller_unlock_after(controller, true);
}

static void step_once(Controller *controller, double now_s)
{
    if (controller->phase == PHASE_STREAM && controller->stream.is_job)
        controller->status.program.elapsed_s += now_s - controller->stream.stepped_s;
    controller->now_s = controller->stream.stepped_s = now_s;
    link_advance(controller->link, now_s);
    phase_step(controller);
}

void controller_step(Controller *controller, double now_s)
{
    pthread_mutex_lock(&controller->lock);
    if (!controller->clock_set || !controller->link->operations->advance)
        step_once(controller, controller->clock_set ? fmax(now_s, controller->now_s) : now_s);
    controller->clock_set = true;
    while (controller->now_s + simulator_step_s / 2 <= now_s)
        step_once(controller, controller->now_s + simulator_step_s);
    pthread_mutex_unlock(&controller->lock);
}

void controller_status(Controller *controller, ControllerStatus *status)
{
    controller_lock(controller);
    double dry_s = controller->settings.machine.tip_dry_s;
    bool unused = !phase_has(controller, TRAIT_USES_TIP);
    *status = controller->status;
    status->state = phase_state(controller);
    status->now_s = controller->now_s;
    status->can_home = grbl_can_home(&controller->identity);
    status->origin_missing = frame_origin_missing(controller);
    status->emergency_stop = controller->phase == PHASE_EMERGENCY;
    status->laser_mode = grbl_in_laser_mode(&controller->identity);
    status->ink_on = tip_ink_on(controller);
    status->spin_on = controller->outputs.spindle;
    status->tip = tip_state(controller);
    status->in_tank = tip_in_tank(controller);
    status->tip_drying = dry_s > 0 && unused && !status->in_tank && controller->ever_connected &&
                         !controller->settings.machine.laser &&
                         controller->now_s - controller->used_s >= dry_s;
    pthread_mutex_unlock(&controller->lock);
}

void controller_simulated_ink(Controller *controller, Polylines *ink)
{
    pthread_mutex_lock(&controller->lock);
    const GrblSimTruth *truth = controller->sim ? grbl_sim_truth(controller->sim) : NULL;
    for (size_t i = 0; truth && i < truth->marks.count; i++) {
        Points line = {0};
        ARRAY_PUSH(&line, vec3_xy(truth->marks.items[i].from));
        ARRAY_PUSH(&line, vec3_xy(truth->marks.items[i].to));
        ARRAY_PUSH(ink, line);
    }
    pthread_mutex_unlock(&controller->lock);
}

const char *controller_state_name(ControllerState state)
{
    static const char *const names[] = {"offline", "connecting", "idle", "jogging",
                                        "homing",  "running",    "busy", "holding",
                                        "held",    "stopping",   "alarm"};
    return names[state];
}

void controller_note(Controller *controller, TranscriptKind kind, const char *format, ...)
{
    char text[CONTROLLER_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    TranscriptLine *line =
        &controller->transcript[controller->transcript_count++ % TRANSCRIPT_LINES];
    line->kind = kind;
    string_copy_printable(line->text, sizeof line->text, text);
    controller->news = true;
}

bool controller_transcript(Controller *controller, size_t *cursor, TranscriptLine *line)
{
    pthread_mutex_lock(&controller->lock);
    size_t count = controller->transcript_count;
    if (*cursor + TRANSCRIPT_LINES < count)
        *cursor = count - TRANSCRIPT_LINES;
    bool found = *cursor < count;
    if (found)
        *line = controller->transcript[(*cursor)++ % TRANSCRIPT_LINES];
    pthread_mutex_unlock(&controller->lock);
    return found;
}
