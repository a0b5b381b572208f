/* Jogging. Every jog line is short and has an absolute target inside the limits, so a host that
 * dies leaves little travel behind. Only one line is ever unanswered, which cancelling needs. */
#include <stdio.h>

#include "device/controller/controller_core.h"

static const double longest_step_mm = 10, unhomed_step_mm = 1, unhomed_mm_s = 5;
static const double held_for_s = 0.15, slice_s = 0.05;

static double acceleration(const Controller *controller, Axis axis)
{
    return grbl_setting(&controller->identity, GRBL_ACCELERATION + axis,
                        controller->settings.machine.acceleration_mm_s2);
}

static double allowed_speed(const Controller *controller, Axis axis, double wanted_mm_s)
{
    double most = fmin(controller->settings.machine.jog_limit_mm_s,
                       grbl_setting(&controller->identity, GRBL_RATE_MM_MIN + axis, INFINITY) / 60);
    return fmin(fmax(wanted_mm_s, 0.05),
                controller->status.homed ? most : fmin(most, unhomed_mm_s));
}

/* From outside the limits, only the way back in is open. */
static double allowed_target(const Controller *controller, Axis axis, double distance_mm)
{
    TravelLimits limits = frame_jog_limits(controller);
    double from = controller->jog.target_mm[axis];
    if (!controller->status.homed)
        return from + distance_mm;
    return clamp(from + distance_mm, fmin(from, limits.min_mm[axis]),
                 fmax(from, limits.max_mm[axis]));
}

static bool send_jog(Controller *controller, double distance_mm)
{
    Jog *jog = &controller->jog;
    double target = allowed_target(controller, jog->axis, distance_mm);
    double length = fabs(target - jog->target_mm[jog->axis]), speed = fabs(jog->velocity_mm_s);
    char line[GCODE_MAX_LINE + 1];
    snprintf(line, sizeof line, "$J=G21G90%c%.4fF%.1f", AXIS_LETTERS[jog->axis], target,
             60 * speed);
    if (length > 0 && !wire_send_line(controller, line))
        return false;
    double rate = acceleration(controller, jog->axis);
    double ramps_s =
        speed * speed / rate < length ? length / speed + speed / rate : 2 * sqrt(length / rate);
    jog->target_mm[jog->axis] = target;
    jog->moving_until_s =
        fmax(jog->moving_until_s, controller->now_s) + (jog->held ? length / speed : ramps_s);
    return true;
}

static void jog_step(Controller *controller)
{
    Jog *jog = &controller->jog;
    /* With less than its braking time queued, the controller would slow down between lines. */
    double queued_s = 2 * slice_s + fabs(jog->velocity_mm_s) / acceleration(controller, jog->axis);
    if (jog->held && controller->now_s >= jog->held_until_s) {
        jog_begin_cancel(controller);
    } else if (controller->wire.lines > 0) {
        if (controller->now_s > jog->moving_until_s + controller->settings.machine.silence_s)
            FAULT(controller, "Check the cable and its shield.", "a jog went unanswered");
    } else if (jog->step_mm != 0 && send_jog(controller, jog->step_mm)) {
        jog->step_mm = 0;
        wire_ask_report(controller, fmin(0.25, jog->moving_until_s - controller->now_s + 0.02));
    } else if (jog->held && jog->moving_until_s < controller->now_s + queued_s) {
        send_jog(controller, jog->velocity_mm_s * slice_s);
    }
}

static void jog_report(Controller *controller, const GrblReport *report)
{
    const Jog *jog = &controller->jog;
    if (report->state != GRBL_IDLE && report->state != GRBL_JOG)
        stop_unexpected(controller, report);
    else if (report->state == GRBL_IDLE && !jog->held && jog->step_mm == 0 &&
             controller->wire.lines == 0)
        phase_enter(controller, PHASE_READY);
}

void jog_answer(Controller *controller, int error)
{
    if (error)
        FAULT(controller, gcode_status_remedy(error), "%s (error:%d)", gcode_status_cause(error),
              error);
}

const PhaseHandlers jog_handlers = {jog_step, jog_report, jog_answer};

/* The last target is kept if the machine is there, so that steps finer than a motor step add up. */
static void take_bearings(Controller *controller)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double step_mm = 1 / grbl_setting(&controller->identity, GRBL_STEPS_PER_MM + axis, 80);
        double at = controller->status.position_mm[axis],
               *target = &controller->jog.target_mm[axis];
        if (fabs(*target - at) > 0.5 * step_mm + 0.002)
            *target = at;
    }
    controller->jog.moving_until_s = controller->now_s;
}

void jog_after_lift(Controller *controller)
{
    Jog *jog = &controller->jog;
    bool wanted = jog->waits_for_lift && (!jog->held || controller->now_s < jog->held_until_s);
    jog->waits_for_lift = false;
    if (wanted) {
        take_bearings(controller);
        phase_enter(controller, PHASE_JOG);
    }
}

static bool begin(Controller *controller, Axis axis, double direction, Error *error)
{
    if (!connect_require_ready(controller, false, error) || !program_may_move(controller, error))
        return false;
    take_bearings(controller);
    if (allowed_target(controller, axis, direction) == controller->jog.target_mm[axis])
        return FAIL(error, "Jog the other way.", "%c is at its travel limit", AXIS_LETTERS[axis]);
    if (axis != AXIS_Z && tip_may_be_in_tank(controller))
        return controller->jog.waits_for_lift =
                   program_start_action(controller, TOOL_TIP_UP, error);
    controller->status.has_fault = false;
    phase_enter(controller, PHASE_JOG);
    return true;
}

static bool step(Controller *controller, Axis axis, double distance_mm, double speed_mm_s,
                 Error *error)
{
    Jog *jog = &controller->jog;
    double most_mm = controller->status.homed ? longest_step_mm : unhomed_step_mm;
    bool under_way = phase_state(controller) == CONTROLLER_JOGGING;
    if (!under_way && !connect_require_ready(controller, false, error))
        return false;
    if (!(fabs(distance_mm) <= most_mm) || distance_mm == 0 || !(speed_mm_s > 0))
        return FAIL(error,
                    controller->status.homed ? "Choose a smaller step."
                                             : "Home it, or choose a smaller step.",
                    "a step must be no longer than %g mm%s", most_mm,
                    controller->status.homed ? "" : " until the machine is homed");
    if (under_way &&
        (controller->phase != PHASE_JOG || jog->held || jog->step_mm != 0 ||
         controller->now_s < jog->moving_until_s ||
         axes_distance(jog->target_mm, controller->status.position_mm) > 1.5 * most_mm))
        return true;
    if (!under_way && !begin(controller, axis, distance_mm, error))
        return false;
    jog->axis = axis;
    jog->held = false;
    jog->step_mm = distance_mm;
    jog->velocity_mm_s = copysign(allowed_speed(controller, axis, speed_mm_s), distance_mm);
    return true;
}

static bool hold_key(Controller *controller, Axis axis, double velocity_mm_s, Error *error)
{
    Jog *jog = &controller->jog;
    if (!(fabs(velocity_mm_s) > 0))
        return FAIL(error, "Choose a speed.", "a jog needs a speed");
    if (phase_state(controller) != CONTROLLER_JOGGING) {
        if (!connect_require_ready(controller, false, error) ||
            !program_require_homed(controller, error) ||
            !begin(controller, axis, velocity_mm_s, error))
            return false;
    } else if (controller->phase == PHASE_JOG_CANCEL || !controller->status.homed) {
        return true;
    } else if (controller->phase == PHASE_JOG &&
               (axis != jog->axis || velocity_mm_s * jog->velocity_mm_s < 0)) {
        jog_begin_cancel(controller);
        return true;
    }
    /* No faster than it can brake from in 0.3 s, which also keeps the queue within the planner. */
    double speed = fmin(fabs(velocity_mm_s), 0.3 * acceleration(controller, axis));
    jog->axis = axis;
    jog->held = true;
    jog->step_mm = 0;
    jog->velocity_mm_s = copysign(allowed_speed(controller, axis, speed), velocity_mm_s);
    jog->held_until_s = controller->now_s + held_for_s;
    return true;
}

bool controller_jog_step(Controller *controller, Axis axis, double distance_mm, double speed_mm_s,
                         Error *error)
{
    controller_lock(controller);
    return controller_unlock_after(controller,
                                   step(controller, axis, distance_mm, speed_mm_s, error));
}

bool controller_jog_held(Controller *controller, Axis axis, double velocity_mm_s, Error *error)
{
    controller_lock(controller);
    return controller_unlock_after(controller, hold_key(controller, axis, velocity_mm_s, error));
}
