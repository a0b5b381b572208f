/* Streams a checked program, and watches that the machine does what the program says.
 *
 * A first line sets the modes that the check assumed. The last is G4 P0, because GRBL reports Idle
 * during a dwell and only that line's `ok` shows that all is over. Even so the program is done only
 * when a report then shows the machine at its end: a reset also answers the waiting line `ok`. */
#include "device/controller/controller_core.h"

static const double astray_mm = 0.5;
static const double dry_stall_s = 15; /* some firmwares wait for the spindle without saying so */
static const double resume_patience_s = 0.6; /* no longer, since the valve is open meanwhile */

void stream_start(Controller *controller, GcodeProgram *program, const ProgramProgress *totals)
{
    Stream *stream = &controller->stream;
    ProgramProgress *shown = &controller->status.program;
    gcode_program_free(&stream->program);
    *stream = (Stream){.program = *program,
                       .is_job = totals != NULL,
                       .active_s = controller->now_s,
                       .stepped_s = controller->now_s};
    stream->progress = grbl_progress_start(&stream->program, controller->tool.ink);
    if (totals) {
        *shown = (ProgramProgress){.number = shown->number + 1,
                                   .outcome = PROGRAM_RUNNING,
                                   .total_path_mm = totals->total_path_mm,
                                   .total_inked_mm = totals->total_inked_mm};
        grbl_progress_show(&stream->progress, shown);
    }
    controller->status.has_fault = false;
    phase_enter(controller, PHASE_STREAM);
    wire_ask_report(controller, 0.25);
}

void stream_end(Controller *controller, ProgramOutcome outcome)
{
    ProgramProgress *shown = &controller->status.program;
    if (shown->outcome == PROGRAM_RUNNING)
        shown->outcome = outcome;
    shown->paused = controller->stream.restoring = false;
    gcode_program_free(&controller->stream.program);
}

static size_t line_count(const Stream *stream)
{
    return stream->program.steps.count + 3;
}

static const char *line_text(const Stream *stream, size_t line)
{
    size_t steps = stream->program.steps.count;
    if (line == 0)
        return stream->is_job ? "G0G17G21G54G90G94M5M9S0" : "G17G21G54G90G94";
    if (line <= steps)
        return gcode_step_text(&stream->program, line - 1);
    if (line == steps + 1)
        return stream->is_job ? "G21G90G94M5M9" : "G21G90G94";
    return "G4P0";
}

static const GcodeStep *step_of_line(const Stream *stream, size_t line)
{
    return line >= 1 && line <= stream->program.steps.count ? &stream->program.steps.items[line - 1]
                                                            : NULL;
}

const GcodeStep *stream_waiting_step(const Controller *controller)
{
    return step_of_line(&controller->stream, controller->stream.answered);
}

static void stream_step(Controller *controller)
{
    Stream *stream = &controller->stream;
    while (stream->sent < line_count(stream) &&
           wire_send_line(controller, line_text(stream, stream->sent))) {
        if (!stream->is_job && step_of_line(stream, stream->sent))
            controller_note(controller, TRANSCRIPT_SENT, "%s", line_text(stream, stream->sent));
        stream->sent++;
    }
}

static void line_refused(Controller *controller, int error)
{
    Stream *stream = &controller->stream;
    const GcodeStep *step = step_of_line(stream, stream->answered);
    stream->progress.planned = stream->answered ? stream->answered - 1 : 0;
    FAULT(controller, gcode_status_remedy(error),
          "the controller refused line %u (%s): %s (error:%d)", step ? step->line : 0,
          line_text(stream, stream->answered), gcode_status_cause(error), error);
}

/* A line that switches an output is answered only once it has done so. */
static void follow_step(Controller *controller, const GcodeStep *step)
{
    Stream *stream = &controller->stream;
    GcodeOutputs now = {0};
    if (!step->ends)
        now = step->outputs;
    if (now.flood != stream->outputs.flood)
        controller->outputs.flood = now.flood;
    if (now.mist != stream->outputs.mist)
        controller->outputs.mist = now.mist;
    stream->outputs = now;
    grbl_progress_acknowledge(&stream->progress, stream->answered - 1);
    tip_follow_line(controller, line_text(stream, stream->answered), now.spindle);
}

void stream_answer(Controller *controller, int error)
{
    Stream *stream = &controller->stream;
    if (stream->program.steps.count == 0 || stream->broken)
        return;
    if (error) {
        line_refused(controller, error);
        return;
    }
    const GcodeStep *step = step_of_line(stream, stream->answered);
    if (step)
        follow_step(controller, step);
    stream->active_s = controller->now_s;
    if (++stream->answered == line_count(stream) && controller->phase == PHASE_STREAM)
        wire_ask_report(controller, 0);
}

/* Two motor steps, the chords of arcs, and the last digit of a report in inches. */
static double position_noise_mm(const Controller *controller)
{
    double fewest_steps = INFINITY;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        fewest_steps =
            fmin(fewest_steps, grbl_setting(&controller->identity, GRBL_STEPS_PER_MM + axis, 80));
    return 2 / fewest_steps + grbl_setting(&controller->identity, 12, 0.002) + 0.005;
}

PathVerdict stream_track(Controller *controller, const GrblReport *report)
{
    Stream *stream = &controller->stream;
    /* While a hold brakes, a waiting line can be answered before the motion ahead of it ends. */
    if (stream->program.steps.count == 0 || stream->shifted || report->state == GRBL_BRAKING ||
        report->state == GRBL_DOOR_MOVING || report->state == GRBL_ALARM)
        return PATH_FOLLOWED;
    double noise_mm = position_noise_mm(controller);
    PathVerdict verdict =
        grbl_progress_locate(&stream->progress, controller->status.position_mm,
                             report->state == GRBL_RUN, noise_mm, noise_mm + astray_mm);
    if (stream->is_job)
        grbl_progress_show(&stream->progress, &controller->status.program);
    return verdict;
}

static bool valves_as_programmed(const Controller *controller)
{
    const Stream *stream = &controller->stream;
    const GcodeStep *next = stream_waiting_step(controller);
    const GrblOutputs *on = &controller->outputs;
    /* The waiting line may already have acted. The lines that end a job shut both valves. */
    GcodeOutputs coming = next ? next->outputs : (GcodeOutputs){0};
    bool ending = !next || next->ends;
    return (on->flood == stream->outputs.flood || on->flood == coming.flood ||
            (ending && !on->flood)) &&
           (on->mist == stream->outputs.mist || on->mist == coming.mist || (ending && !on->mist));
}

static void finish(Controller *controller)
{
    Stream *stream = &controller->stream;
    if (axes_distance(controller->status.position_mm, stream->program.end.position_mm) >
        astray_mm + position_noise_mm(controller)) {
        FAULT(controller, "Check the work, the cable and its shield.",
              "the machine did not end where the program ends");
        return;
    }
    if (stream->is_job) {
        grbl_progress_finish(&stream->progress);
        grbl_progress_show(&stream->progress, &controller->status.program);
        controller->status.feed_percent = 100;
        controller->outputs = (GrblOutputs){0};
    } else {
        controller_note(controller, TRANSCRIPT_RECEIVED, "ok");
    }
    stream_end(controller, PROGRAM_DONE);
    phase_enter(controller, PHASE_READY);
    jog_after_lift(controller);
}

static void watch_idle(Controller *controller)
{
    Stream *stream = &controller->stream;
    const GcodeStep *step = stream_waiting_step(controller);
    double patience_s =
        (step ? 1.1 * step->dwell_s : 0) +
        (tip_ink_on(controller) ? controller->settings.machine.silence_s : dry_stall_s);
    if (stream->answered < line_count(stream)) {
        if (controller->now_s - stream->active_s > patience_s)
            FAULT(controller, "Check the cable and its shield.",
                  "the controller stands idle but has not answered a line");
    } else if (controller->outputs_pending && !stream->is_job) {
        wire_ask_report(controller, 0);
    } else {
        finish(controller);
    }
}

/* GRBL reports its outputs right after a toggle, so a report without them means that it was lost.
 */
static bool restored(Controller *controller, const GrblReport *report)
{
    if (!controller->stream.restoring)
        return true;
    if (controller->outputs_pending)
        wire_ask_report(controller, 0);
    controller->stream.restoring = controller->outputs_pending;
    return controller->outputs_pending || report->has_outputs;
}

/* FluidNC answers a poll ahead of a start byte that came before it. A hold that is new has a
 * different place, or follows a line that has since been answered. */
static bool is_the_old_hold(Controller *controller, const GrblReport *report)
{
    Stream *stream = &controller->stream;
    stream->resuming &= report->state == GRBL_HELD && stream->answered == stream->resumed_answers &&
                        axes_distance(stream->resumed_at_mm, controller->status.position_mm) == 0 &&
                        controller->now_s < stream->resumed_s + resume_patience_s;
    return stream->resuming;
}

static void stream_report(Controller *controller, const GrblReport *report)
{
    const double *at = controller->status.position_mm;
    GrblState state = report->state;
    PathVerdict verdict = stream_track(controller, report);
    if (verdict == PATH_IN_DOUBT)
        wire_ask_report(controller, 0);
    if (is_the_old_hold(controller, report))
        wire_ask_report(controller, 0.05);
    else if (state == GRBL_HELD || state == GRBL_BRAKING)
        hold_begin(controller); /* its own hold button, or M0 */
    else if (state != GRBL_RUN && state != GRBL_IDLE)
        stop_unexpected(controller, report);
    else if (verdict == PATH_LEFT)
        FAULT(controller, "A line may have been garbled. Check the work, the cable and its shield.",
              "the machine left the program's path at X%.2f Y%.2f Z%.2f", at[0], at[1], at[2]);
    else if (!restored(controller, report) ||
             (report->has_outputs && !valves_as_programmed(controller)))
        FAULT(controller, "Check the cable and its shield, then resume the job.",
              "the ink valve is not as the program set it");
    else if (state == GRBL_IDLE)
        watch_idle(controller);
    else
        controller->stream.active_s = controller->now_s;
}

const PhaseHandlers stream_handlers = {stream_step, stream_report, stream_answer};
