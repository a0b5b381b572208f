/* Drives the table in states.c: turns what happens into events, and carries out the actions. */
#include "station/core.h"

/* Far enough apart that no simulated load lies as one of a neighbouring job did. */
enum { LOAD_SEED_STEP = 1009 };

static void report(Station *station, CycleEvent event, Error *error);

static CycleEvent unless_failed(bool done)
{
    return done ? EVENT_NONE : EVENT_FAILED;
}

static CycleEvent home(Station *station, Error *error)
{
    if (!machine_needs_homing(station))
        return EVENT_ARRIVED;
    return unless_failed(machine_start_homing(station, station->cycle.order.halt_counts, error));
}

static CycleEvent park(Station *station, Error *error)
{
    if (!order_stands(station))
        return EVENT_WITHDRAWN;
    if (machine_is_parked(station))
        return EVENT_ARRIVED;
    return unless_failed(tank_go(station, station->cycle.order.halt_counts, error));
}

static void photographed(void *context, Bytes *photo, const Error *error)
{
    Station *station = context;
    Error why = *error;
    if (photo) {
        load_take_source(station->cycle.load, photo, ++station->cycle.photo_id);
        station->cycle.photographed_s = clock_now_s(station->clock);
    }
    report(station, photo ? EVENT_PHOTO_TAKEN : EVENT_FAILED, &why);
}

static CycleEvent fetch(Station *station, Error *error)
{
    Cycle *cycle = &station->cycle;
    station->view.work.refusal = (FaultText){0};
    if (cycle->load->from_camera) {
        PhotoOrder order = {.taken = photographed,
                            .context = station,
                            .simulate = cycle->load->kind->sample,
                            .seed = (uint64_t)cycle->job_id +
                                    LOAD_SEED_STEP * ((uint64_t)cycle->load_number - 1)};
        return unless_failed(station_photograph(station, order, error));
    }
    Bytes file = {0};
    if (!archive_read(&station->archive, (RunKey){cycle->job_id, 0}, "source", &file, error))
        return EVENT_FAILED;
    load_take_source(cycle->load, &file, ++cycle->photo_id);
    return EVENT_PHOTO_TAKEN;
}

static CycleEvent look_again(Station *station, Error *error)
{
    if (load_can_be_checked(station->cycle.load))
        return fetch(station, error);
    station->cycle.photographed_s = INFINITY; /* a new photo would show the work itself */
    return EVENT_PHOTO_TAKEN;
}

static void plan_on_worker(void *context, const Progress *progress)
{
    load_plan(((Station *)context)->cycle.load, progress);
}

static bool plan_is_unwanted(const Cycle *cycle)
{
    return cycle->state == CYCLE_OUTDATED || cycle->state == CYCLE_DISCARDING;
}

static void planned(void *context)
{
    Station *station = context;
    Error error = {0};
    CycleEvent event =
        plan_is_unwanted(&station->cycle) ? EVENT_PLANNED : plan_result_take(station, &error);
    /* A stop that came while the photo was read is meant for the search that follows. */
    if (event != EVENT_SHEET_FOUND)
        live_search_reset(&station->sheet.search);
    report(station, event, &error);
}

static CycleEvent plan(Station *station, Error *error)
{
    const Cycle *cycle = &station->cycle;
    Load *load = cycle->load;
    load->dry_run = cycle->state == CYCLE_DRY_RUN_PLANNING;
    load->omissions.count = 0;
    for (size_t i = 0; i < cycle->omissions.count; i++)
        ARRAY_PUSH(&load->omissions, cycle->omissions.items[i]);
    if (load_nests(load))
        sheet_prepare_plan(station);
    Task task = {"Planning", plan_on_worker, planned, station};
    return unless_failed(worker_start(&station->worker, task, error));
}

static CycleEvent leave(Station *station, Error *error)
{
    (void)error;
    cycle_leave_unfinished(station);
    return EVENT_NONE;
}

/* What waits for a person is always the real plan, never a dry run's. */
static CycleEvent offer(Station *station, Error *error)
{
    leave(station, error);
    return station->cycle.load->dry_run ? EVENT_EDIT : EVENT_NONE;
}

static CycleEvent refuse(Station *station, Error *error)
{
    station->view.work.refusal = fault_text_from_error(error);
    log_error(error);
    return leave(station, error);
}

/* The warning is given in full, however dry the leather is already. */
static CycleEvent warn(Station *station, Error *error)
{
    (void)error;
    double warning_s = station->settings.station.coat_warning_s / site_speed(&station->settings);
    station->cycle.coats.due_s = clock_now_s(station->clock) + warning_s;
    station_call(station, CALL_ABOUT_TO_MOVE);
    return EVENT_NONE;
}

static CycleEvent put_down(Station *station, Error *error)
{
    leave(station, error);
    shot_cancel(station);
    cycle_drop_load(station);
    return EVENT_NONE;
}

static CycleEvent (*const actions[CYCLE_ACTIONS])(Station *, Error *) = {
    [ACT_HOME] = home,       [ACT_PARK] = park,
    [ACT_FETCH] = fetch,     [ACT_LOOK_AGAIN] = look_again,
    [ACT_PLAN] = plan,       [ACT_OFFER] = offer,
    [ACT_REFUSE] = refuse,   [ACT_LAUNCH] = run_launch,
    [ACT_END_RUN] = run_end, [ACT_WARN] = warn,
    [ACT_LEAVE] = leave,     [ACT_PUT_DOWN] = put_down,
};

bool cycle_raise(Station *station, CycleEvent event, Error *error)
{
    Cycle *cycle = &station->cycle;
    Error unwanted = {0};
    bool good = true;
    for (const CycleRule *rule; (rule = cycle_rule(cycle->state, event));) {
        shift_account(station);
        cycle->state = rule->to;
        if (!actions[rule->action])
            break;
        event = actions[rule->action](station, error ? error : &unwanted);
        good = good && event != EVENT_FAILED;
    }
    if (plan_is_unwanted(cycle))
        live_search_answer(&station->sheet.search, SEARCH_ABANDON);
    return good;
}

/* For an event that no command waits for. Whoever left the cycle to go on by itself is called back
 * if it does not. */
static void report(Station *station, CycleEvent event, Error *error)
{
    const Cycle *cycle = &station->cycle;
    const JobRecord *job = queue_find(station, cycle->job_id);
    bool ordered = cycle_state_is(cycle->state, CYCLE_IS_ORDERED) && !order_was_halted(station);
    bool unattended = ordered || (job && job->state == JOB_DRYING);
    int64_t calls = station->calls;
    if (!cycle_raise(station, event, error))
        station_complain(station, error);
    bool stands_still =
        (unattended && !cycle_is_busy(station)) || (ordered && event == EVENT_WITHDRAWN);
    if (stands_still && calls == station->calls)
        station_call(station, CALL_NEEDS_PERSON);
}

static CycleEvent watch_recovery(Station *station, Error *error)
{
    const ControllerStatus *machine = &station->machine;
    bool homing = station->cycle.state == CYCLE_HOMING;
    if (machine->fault_count != station->cycle.order.faults && machine->has_fault) {
        *error = machine->fault;
        return EVENT_FAILED;
    }
    if (!order_stands(station))
        return EVENT_WITHDRAWN;
    if (!machine_is_still(station))
        return EVENT_NONE;
    return machine_require_ready(station, !homing, error) ? EVENT_ARRIVED : EVENT_FAILED;
}

static CycleEvent watch_drying(Station *station)
{
    const Cycle *cycle = &station->cycle;
    double left_s = cycle->coats.due_s - clock_now_s(station->clock);
    if (cycle->order.faults != station->machine.fault_count || !station->machine.homed)
        return EVENT_STOP;
    if (cycle->state != CYCLE_RESTING && !order_stands(station))
        return EVENT_WITHDRAWN;
    if (cycle->state != CYCLE_DRYING)
        return left_s <= 0 ? EVENT_DRY : EVENT_NONE;
    left_s *= site_speed(&station->settings);
    return left_s <= station->settings.station.coat_warning_s ? EVENT_NEARLY_DRY : EVENT_NONE;
}

static CycleEvent watch(Station *station, Error *error)
{
    CycleState state = station->cycle.state;
    if (state == CYCLE_RUNNING) {
        run_follow(station);
        return station->machine.program.outcome == PROGRAM_RUNNING ? EVENT_NONE : EVENT_RUN_ENDED;
    }
    if (cycle_state_is(state, CYCLE_IS_DRIVING))
        return watch_recovery(station, error);
    if (cycle_state_is(state, CYCLE_IS_DRYING))
        return watch_drying(station);
    return cycle_state_is(state, CYCLE_IS_ORDERED) && !order_stands(station) ? EVENT_WITHDRAWN
                                                                             : EVENT_NONE;
}

void cycle_watch(Station *station)
{
    Error error = {0};
    CycleEvent event = watch(station, &error);
    if (event != EVENT_NONE)
        report(station, event, &error);
}
