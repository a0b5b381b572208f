/* The state machine's hub: what each phase is, and the step that every phase shares. */
#include "device/controller/controller_core.h"

enum {
    WORKING = TRAIT_AT_WORK | TRAIT_USES_TIP | TRAIT_WATCHED | TRAIT_OVERRIDES,
    BARRED = TRAIT_RESTS | TRAIT_LOCKED | TRAIT_WATCHED
};

static const struct {
    const PhaseHandlers *handlers;
    ControllerState state;
    unsigned traits;
} phases[PHASE_COUNT] = {
    [PHASE_OFFLINE] = {&offline_handlers, CONTROLLER_OFFLINE, TRAIT_RESTS},
    [PHASE_BRAKE] = {&brake_handlers, CONTROLLER_STOPPING, TRAIT_HURRIED},
    [PHASE_RESET] = {&reset_handlers, CONTROLLER_STOPPING, 0},
    [PHASE_SCRIPT] = {&script_handlers, CONTROLLER_BUSY, 0},
    [PHASE_SETTLE] = {&settle_handlers, CONTROLLER_BUSY, TRAIT_WATCHED},
    [PHASE_READY] = {&ready_handlers, CONTROLLER_IDLE,
                     TRAIT_RESTS | TRAIT_WATCHED | TRAIT_OVERRIDES},
    [PHASE_ALARM] = {&alarm_handlers, CONTROLLER_ALARM, BARRED},
    [PHASE_DOOR] = {&door_handlers, CONTROLLER_ALARM, BARRED},
    [PHASE_EMERGENCY] = {&emergency_handlers, CONTROLLER_ALARM, BARRED},
    [PHASE_JOG] = {&jog_handlers, CONTROLLER_JOGGING, WORKING},
    [PHASE_JOG_CANCEL] = {&jog_cancel_handlers, CONTROLLER_JOGGING, WORKING},
    [PHASE_STREAM] = {&stream_handlers, CONTROLLER_RUNNING, WORKING},
    [PHASE_HOLD_BRAKE] = {&hold_brake_handlers, CONTROLLER_HOLDING, WORKING | TRAIT_HURRIED},
    [PHASE_HOLD_SHUT] = {&hold_shut_handlers, CONTROLLER_HOLDING, WORKING | TRAIT_HURRIED},
    [PHASE_HELD] = {&held_handlers, CONTROLLER_HELD,
                    TRAIT_AT_WORK | TRAIT_RESTS | TRAIT_WATCHED | TRAIT_OVERRIDES},
    [PHASE_SPIN_UP] = {&spin_up_handlers, CONTROLLER_RUNNING, WORKING},
};

const PhaseHandlers *phase_handlers(const Controller *controller)
{
    return phases[controller->phase].handlers;
}

bool phase_has(const Controller *controller, PhaseTrait trait)
{
    return phases[controller->phase].traits & trait;
}

bool phase_in_script(const Controller *controller, ScriptKind kind)
{
    return controller->phase == PHASE_SCRIPT && controller->script.kind == kind;
}

bool phase_in_console(const Controller *controller)
{
    return phase_in_script(controller, SCRIPT_CONSOLE) || phase_in_script(controller, SCRIPT_STORE);
}

ControllerState phase_state(const Controller *controller)
{
    ControllerPhase phase = controller->phase;
    if (!controller->connected && phase != PHASE_OFFLINE && phase != PHASE_DOOR)
        return CONTROLLER_CONNECTING;
    if (phase == PHASE_SCRIPT || phase == PHASE_SETTLE) {
        ScriptKind kind = controller->script.kind;
        return kind == SCRIPT_IDENTIFY ? CONTROLLER_STOPPING
               : kind == SCRIPT_HOME   ? CONTROLLER_HOMING
                                       : CONTROLLER_BUSY;
    }
    if (phase == PHASE_STREAM && !controller->stream.is_job)
        return controller->jog.waits_for_lift   ? CONTROLLER_JOGGING
               : controller->stream.ends_homing ? CONTROLLER_HOMING
                                                : CONTROLLER_BUSY;
    return phases[phase].state;
}

void phase_enter(Controller *controller, ControllerPhase phase)
{
    if (phase_has(controller, TRAIT_USES_TIP))
        controller->used_s = controller->now_s;
    controller->phase = phase;
    controller->entered_s = controller->now_s;
    controller->epoch++;
    controller->idle_reports = 0;
    controller->news = true;
}

/* GRBL does not answer while it homes, and loses bytes while it writes its EEPROM. */
static void watch_link(Controller *controller)
{
    const Wire *wire = &controller->wire;
    double patience_s = controller->settings.machine.silence_s;
    if (phase_has(controller, TRAIT_WATCHED) && wire->asked &&
        controller->now_s - wire->asked_s > patience_s)
        FAULT(controller,
              "If the machine still moves or the ink flows, press the emergency stop. Check the "
              "controller's power and cable.",
              "the controller has not answered for %g s", patience_s);
    else if (!phase_in_console(controller))
        wire_poll(controller);
}

void phase_step(Controller *controller)
{
    wire_read(controller);
    if (phase_handlers(controller)->step)
        phase_handlers(controller)->step(controller);
    if (controller->phase == PHASE_OFFLINE)
        return;
    wire_flush(controller);
    watch_link(controller);
    override_step(controller);
    port_watch_guard(controller);
    if (controller->wire.lost) {
        fault_note(
            controller,
            "The controller finishes the lines that it holds and may leave the ink on: press "
            "the emergency stop. Then check the cable and the power.",
            "the link to the controller is lost");
        stop_go_offline(controller);
    }
}
