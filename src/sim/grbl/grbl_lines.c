/* The simulated firmware's main loop: it takes one line at a time from the receive buffer, waits
 * wherever the real one waits, and answers `ok` once the line is planned, not once it has run. */
#include <string.h>

#include "sim/grbl/grbl_board.h"

static const double dwell_tick_s = 0.05; /* a dwell looks at real-time requests only this often */
static const double prepared_s = 0.05;   /* a block leaves the planner this long before it ends */

static bool beyond_soft_limits(const GrblSim *sim, const double work_mm[AXIS_COUNT])
{
    GcodeMachine machine = board_machine(sim);
    for (int axis = 0; axis < AXIS_COUNT && board_setting_on(sim, 20); axis++) {
        double at = work_mm[axis] + machine.work_offset_mm[axis];
        if (at > 0 || at < -sim->settings[130 + axis])
            return true;
    }
    return false;
}

/* As many chords as keep within $12 of the arc. */
static int count_segments(const GrblSim *sim, const GcodeBlock *block)
{
    if (block->move.sweep_rad == 0)
        return block->moves + block->detours;
    double radius = gcode_move_radius(&block->move), tolerance = fmax(1e-4, sim->settings[12]);
    double chord = 2 * sqrt(tolerance * (2 * radius - tolerance));
    return (int)fmin(65535, fmax(1, fabs(block->move.sweep_rad) * radius / chord));
}

static void act(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    const GcodeBlock *block = &session->block;
    bool noted = session->valve_noted;
    if (noted)
        session->block.modes.outputs.flood = session->modes.outputs.flood;
    session->valve_noted = false;
    bool offsets = board_line_changes_offsets(sim);
    GcodeOutputs was = session->modes.outputs, wanted = block->modes.outputs;
    bool switches =
        was.spindle != wanted.spindle || was.flood != wanted.flood || was.mist != wanted.mist;
    if (session->jog)
        memcpy(session->modes.position_mm, block->move.to, sizeof block->move.to);
    else
        session->modes = block->modes;
    if ((switches || noted) && !session->jog)
        board_set_outputs(sim, wanted);
    session->flood_at_hold &= wanted.flood;
    if (offsets)
        board_change_offsets(sim);
    session->segment = 0;
    session->segments = count_segments(sim, block);
    session->dwell_ticks = (int)fmin(65535, ceil(block->dwell_s / dwell_tick_s - 1e-6));
    sim->task = TASK_DWELL;
}

/* GRBL and grblHAL find an R arc's centre in single precision, and in machine coordinates. */
static bool radius_is_lost_in_rounding(const GrblSim *sim, const GcodeBlock *block,
                                       const GcodeMachine *machine)
{
    const GcodeMove *move = &block->move;
    if (move->sweep_rad == 0 || !gcode_has(&block->words, 'R') || board_is(sim, GRBL_SIM_FLUIDNC))
        return false;
    float radius = (float)gcode_value(&block->words, 'R') * (block->modes.inches ? 25.4F : 1);
    float left = 4 * radius * radius;
    for (Axis axis = move->first_axis, count = 0; count < 2; axis = axis_after(axis), count++) {
        float offset = (float)machine->work_offset_mm[axis];
        float along = ((float)move->to[axis] + offset) - ((float)move->from[axis] + offset);
        left -= along * along;
    }
    return left < 0;
}

void board_start_gcode(GrblSim *sim, const char *line, bool jog)
{
    BoardSession *session = &sim->session;
    GcodeMachine machine = board_machine(sim);
    GcodeBlock *block = &session->block;
    GcodeStatus status =
        (jog ? gcode_interpret_jog : gcode_interpret)(line, &session->modes, &machine, block);
    if (status == GCODE_OK && jog && beyond_soft_limits(sim, block->move.to))
        status = GCODE_JOG_TOO_FAR;
    if (status == GCODE_OK && radius_is_lost_in_rounding(sim, block, &machine))
        status = GCODE_RADIUS_TOO_SMALL;
    block->pauses |= board_is(sim, GRBL_SIM_GRBLHAL) && block->words.commands[GROUP_FLOW] == 10;
    session->jog = jog;
    session->valve_noted = status == GCODE_OK && board_is(sim, GRBL_SIM_FLUIDNC) &&
                           block->modes.outputs.flood != session->modes.outputs.flood;
    session->modes.outputs.flood ^= session->valve_noted;
    if (status != GCODE_OK)
        board_answer(sim, status);
    else if (block->drains || board_line_changes_offsets(sim))
        sim->task = TASK_DRAIN;
    else
        act(sim);
}

static void start_line(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    char *line = session->line, *x_word = strchr(line, 'X');
    if (sim->faults[GRBL_FAULT_WRONG_DIGIT] && x_word && strspn(x_word + 1, "0123456789") > 1) {
        sim->faults[GRBL_FAULT_WRONG_DIGIT] = false;
        x_word[strspn(x_word + 1, "0123456789") - 1] ^= 1;
    }
    if (sim->faults[GRBL_FAULT_ERROR]) {
        sim->faults[GRBL_FAULT_ERROR] = false;
        board_answer(sim, GCODE_UNSUPPORTED);
    } else if (session->overflowed || !line[0]) {
        board_answer(sim, session->overflowed ? GCODE_LINE_TOO_LONG : GCODE_OK);
    } else if (line[0] == '$') {
        board_system_command(sim, line + 1);
    } else if (sim->state == BOARD_ALARM || sim->state == BOARD_JOG) {
        board_answer(sim, GCODE_LOCKED);
    } else {
        board_start_gcode(sim, line, false);
    }
}

static void take_request(BoardSession *session, char letter)
{
    if (session->comment) {
        if (session->comment == '(' && letter == ')')
            session->comment = '\0';
    } else if (letter == '(' || letter == ';') {
        session->comment = letter;
    } else if (letter > ' ' && (letter != '/' || (session->line_size && session->line[0] == '$'))) {
        session->overflowed |= session->line_size == GCODE_MAX_LINE;
        if (!session->overflowed)
            session->line[session->line_size++] =
                (char)(letter >= 'a' && letter <= 'z' ? letter - 'a' + 'A' : letter);
    }
}

/* Each task returns whether the loop can go straight on. */
static bool read_line(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    while (session->received.count) {
        char letter = (char)queue_pop(&session->received);
        if (letter != '\n' && letter != '\r') {
            take_request(session, letter);
            continue;
        }
        session->line[session->line_size] = '\0';
        start_line(sim);
        session->line_size = 0;
        session->overflowed = false;
        session->comment = '\0';
        return true;
    }
    return false;
}

/* While a hold is still braking, the wait can end early, and the next line's outputs switch. */
static bool has_drained(const GrblSim *sim)
{
    const PlannerBlock *block = planner_current(&sim->planner);
    if (!block || sim->state != BOARD_HOLD)
        return !block;
    double speed = fmin(sim->planner.speed_mm_s, block->acceleration_mm_s2 * prepared_s);
    return planner_ends_within(&sim->planner,
                               speed * speed / (2 * block->acceleration_mm_s2) + 1e-6);
}

static bool dwell(GrblSim *sim)
{
    if (sim->session.dwell_ticks-- > 0)
        sim->busy_until_s = sim->deaf_until_s = sim->truth.now_s + dwell_tick_s - 1e-6;
    else
        sim->task = TASK_PLAN;
    return true;
}

static bool plan_segment(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    const GcodeBlock *block = &session->block;
    if (session->segment == session->segments) {
        sim->task = block->ends || block->pauses ? TASK_FINISH : TASK_ANSWER;
        return true;
    }
    PlannerBlock next = {
        .feed_mm_s = block->feed_mm_s, .rapid = block->rapid, .fixed_feed = session->jog};
    int detours = block->detours;
    gcode_move_point(&block->move,
                     (double)(session->segment + 1 - detours) / (session->segments - detours),
                     next.to_mm);
    if (beyond_soft_limits(sim, next.to_mm)) {
        board_halt(sim);
        sim->task = TASK_SOFT_LIMIT;
        return false;
    }
    if (sim->planner.count == sim->planner.capacity)
        return false;
    GcodeMachine machine = board_machine(sim);
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        next.to_mm[axis] += machine.work_offset_mm[axis];
    board_queue_move(sim, next);
    session->segment++;
    if (session->jog && sim->state == BOARD_IDLE && sim->planner.count)
        sim->state = BOARD_JOG;
    if (sim->options.firmware == GRBL_SIM_GRBL) /* an 8-bit processor takes its time */
        sim->busy_until_s = sim->truth.now_s + 0.0015;
    return true;
}

static void finish_program(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    sim->task = TASK_ANSWER;
    if (session->block.pauses) {
        board_halt(sim);
        sim->state = BOARD_HOLD;
        return;
    }
    gcode_end_program(&session->modes);
    board_set_outputs(sim, session->modes.outputs);
    if (sim->planner.count == 0)
        board_sync_position(sim);
    session->feed_percent = session->rapid_percent = 100;
    session->reports_to_offset = 0;
    planner_set_scales(&sim->planner, 1, 1);
    board_say(sim, "[MSG:Pgm End]");
}

static bool do_task(GrblSim *sim)
{
    BoardTask task = sim->task;
    if (task == TASK_READ)
        return read_line(sim);
    if (task == TASK_DWELL)
        return dwell(sim);
    if (task == TASK_PLAN)
        return plan_segment(sim);
    if (task == TASK_DRAIN && has_drained(sim))
        act(sim);
    else if (task == TASK_FINISH && has_drained(sim))
        finish_program(sim);
    else if (task == TASK_ANSWER)
        board_answer(sim, GCODE_OK);
    else if (task == TASK_HOME && sim->planner.count == 0)
        board_finish_homing(sim);
    else if (task == TASK_BOOT)
        board_finish_boot(sim);
    return sim->task != task;
}

void board_work(GrblSim *sim)
{
    const BoardSession *session = &sim->session;
    if (sim->task == TASK_SOFT_LIMIT && sim->planner.speed_mm_s == 0)
        board_critical_alarm(sim, 2);
    if (sim->task == TASK_CRITICAL && sim->truth.now_s >= sim->busy_until_s) {
        board_say(sim, "[MSG:Reset to continue]");
        sim->task = TASK_LOCKED;
    }
    /* A cancelled jog suspends the loop at once; a hold, only when the machine stands. */
    while (sim->truth.now_s >= sim->busy_until_s && !session->halted &&
           !(session->halting && sim->state != BOARD_HOLD)) {
        if (do_task(sim))
            continue;
        if (sim->state == BOARD_IDLE && sim->planner.count && !session->halting)
            sim->state = BOARD_RUN;
        break;
    }
}
