/* The machine under the simulated board: it moves, trips its switches, burns and lays ink. */
#include <string.h>

#include "sim/grbl/grbl_board.h"

void board_queue_move(GrblSim *sim, PlannerBlock block)
{
    PlannerLimits limits = {.junction_mm = sim->settings[11]};
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        limits.rate_mm_s[axis] = fmax(0.001, sim->settings[110 + axis] / 60);
        limits.acceleration_mm_s2[axis] = fmax(0.001, sim->settings[120 + axis]);
    }
    planner_add(&sim->planner, block, &limits);
}

static Vec3 true_position(const GrblSim *sim)
{
    const double *at = sim->truth.position_mm;
    return vec3(at[AXIS_X], at[AXIS_Y], at[AXIS_Z]);
}

/* In laser mode a rapid is dark, M4 shines only in motion, and M3 burns on when motion runs out. */
static bool is_spinning(const GrblSim *sim)
{
    Spindle spindle = sim->truth.outputs.spindle;
    if (spindle == SPINDLE_OFF || sim->session.modes.spindle_rpm == 0)
        return false;
    if (!board_setting_on(sim, 32))
        return true;
    const PlannerBlock *block = planner_current(&sim->planner);
    if (block ? block->rapid : sim->session.modes.motion == MOTION_RAPID)
        return false;
    return spindle == SPINDLE_FORWARD || sim->planner.speed_mm_s > 0;
}

static void lay_ink(GrblSim *sim, Vec3 from, double seconds)
{
    GrblSimTruth *truth = &sim->truth;
    Vec3 to = true_position(sim);
    truth->inked_mm += vec2_distance(vec3_xy(from), vec3_xy(to));
    if (!sim->options.records_ink || seconds <= 0)
        return;
    InkMark *last = sim->mark_open ? &ARRAY_LAST(&truth->marks) : NULL;
    bool moved = vec3_length(vec3_sub(to, from)) > 0;
    if (last && moved == (vec3_length(vec3_sub(last->to, last->from)) > 0)) {
        last->to = to;
        last->seconds += seconds;
    } else {
        ARRAY_PUSH(&truth->marks, (InkMark){from, to, seconds, truth->reversed, truth->spinning});
    }
    sim->mark_open = true;
}

static void observe(GrblSim *sim, double seconds)
{
    GrblSimTruth *truth = &sim->truth;
    Vec3 from = true_position(sim);
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        double at = sim->planner.position_mm[axis] + sim->slip_mm[axis] - sim->true_zero_mm[axis];
        if (fabs(at - truth->position_mm[axis]) > 1e-9) /* a reset's rounding is not motion */
            truth->position_mm[axis] = at;
    }
    truth->speed_mm_s = sim->planner.speed_mm_s;
    truth->travelled_mm += vec3_length(vec3_sub(true_position(sim), from));
    truth->spinning = is_spinning(sim);
    if (truth->outputs.flood)
        lay_ink(sim, from, seconds);
    else
        sim->mark_open = false;
}

/* Braking for the end of a queue that has room, while no line is waiting for that very stop. */
static void watch_for_underrun(GrblSim *sim)
{
    const Planner *planner = &sim->planner;
    const PlannerBlock *block = planner_current(planner);
    bool starved = false;
    if (sim->state == BOARD_RUN && block && !block->rapid && sim->task == TASK_READ &&
        planner->count < planner->capacity - 1) {
        double braking_mm = pow(planner->speed_mm_s, 2) / (2 * block->acceleration_mm_s2);
        starved = planner_ends_within(planner, braking_mm + 1e-6);
    }
    sim->truth.underruns += starved && !sim->session.starved;
    sim->session.starved = starved;
}

static void watch_switches(GrblSim *sim)
{
    for (int axis = 0; axis < AXIS_COUNT && board_setting_on(sim, 21); axis++) {
        double at = sim->truth.position_mm[axis];
        if (at < sim->options.limits.min_mm[axis] - BOARD_SWITCH_MM ||
            at > sim->options.limits.max_mm[axis] + BOARD_SWITCH_MM)
            board_critical_alarm(sim, 1);
    }
}

static void come_to_rest(GrblSim *sim)
{
    BoardSession *session = &sim->session;
    if (sim->state == BOARD_JOG && session->halting) {
        planner_clear(&sim->planner);
        board_sync_position(sim);
        session->halting = sim->faults[GRBL_FAULT_LATE_CANCEL];
        sim->faults[GRBL_FAULT_LATE_CANCEL] = false;
    }
    if (sim->state == BOARD_RUN || sim->state == BOARD_JOG)
        sim->state = BOARD_IDLE;
    session->halted = session->halting;
    /* Unless $1=255 keeps the motors powered, it waits that many ms, deaf, before releasing them.
     */
    if (sim->settings[1] < 255 && sim->state != BOARD_HOME)
        sim->busy_until_s = sim->deaf_until_s = sim->truth.now_s + sim->settings[1] / 1000;
}

void board_move(GrblSim *sim, double seconds)
{
    BoardSession *session = &sim->session;
    if (session->halted && sim->state == BOARD_HOLD && board_setting_on(sim, 32) &&
        !session->beam_paused) {
        session->beam_paused = session->requests[0x9E] = session->any_request = true;
    }
    if (sim->state == BOARD_IDLE || sim->state == BOARD_ALARM || session->halted) {
        observe(sim, seconds);
        return;
    }
    bool braking = session->halting && sim->truth.now_s >= session->brake_at_s;
    while (seconds > 0) {
        int blocks = sim->planner.count;
        double left = planner_run(&sim->planner, seconds, braking);
        observe(sim, seconds - left);
        sim->mark_open &= blocks == sim->planner.count;
        seconds = left;
    }
    watch_for_underrun(sim);
    if (sim->planner.count == 0 || (braking && sim->planner.speed_mm_s == 0))
        come_to_rest(sim);
    watch_switches(sim);
}
