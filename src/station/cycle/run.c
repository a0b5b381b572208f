/* A run: recorded before the machine moves, followed by its reported position, and recorded again
 * when it ends. */
#include "station/core.h"

static const double CHECKPOINT_EVERY_S = 0.5;
/* Two plans of the same leather differ by about this much in when they reach an edge. */
static const double DRY_ENOUGH_S = 0.2;

static ProgramTool tool_of(const Load *load)
{
    if (!load->kind)
        return PROGRAM_FOR_ANY_TOOL;
    if (load->kind->needs_laser_mode || load->burns)
        return PROGRAM_FOR_LASER;
    return load->kind->replans || load->kind->needs_file ? PROGRAM_FOR_SPINDLE
                                                         : PROGRAM_FOR_ANY_TOOL;
}

static bool record_start(Station *station, JobRecord job, Error *error)
{
    Cycle *cycle = &station->cycle;
    const Load *load = cycle->load;
    RunRecord run;
    if (!cycle_new_run(station, &job, &run, error))
        return false;
    string_copy(run.view.started_by, sizeof run.view.started_by, cycle->order.by);
    shift_time_run(station, &run);
    RunKey key = {job.id, run.id};
    job.state = load->dry_run ? job.state : JOB_RUNNING;
    if (!tooling_fit(station, load->kind, &load->settings, error) ||
        (!load->dry_run && !load_save(load, &station->archive, key, error)) ||
        !queue_save(station, &job, &run, error)) {
        archive_remove(&station->archive, key);
        error_prefix(error, "not started, because it cannot be recorded");
        station->view.site.storage = fault_text_from_error(error);
        return false;
    }
    cycle->run = run;
    shift_restart_clock(station);
    return true;
}

static bool stream(Station *station, Error *error)
{
    const Cycle *cycle = &station->cycle;
    machine_refresh(station); /* the disk may have taken a while */
    if (!order_stands(station))
        return FAIL(error, "Start it again.", "a hold, a stop or a fault came before the start");
    return machine_start_program(station, &cycle->load->program.gcode, tool_of(cycle->load),
                                 cycle->order.halt_counts, error);
}

static bool launch(Station *station, Error *error)
{
    Cycle *cycle = &station->cycle;
    const Load *load = cycle->load;
    const Text *gcode = &load->program.gcode;
    JobRecord job = *queue_find(station, cycle->job_id);
    if (!machine_require_ready(station, load_needs_parking(load), error) ||
        !controller_configure(station->controller, &load->settings, error) ||
        !controller_check(station->controller, gcode->data, gcode->size, tool_of(load), error) ||
        !record_start(station, job, error))
        return false;
    station->tooling.clear_z_mm = load->program.highest_z_mm;
    coats_begin_run(station);
    if (!stream(station, error)) {
        cycle->run.view.outcome = JOB_FAILED;
        string_copy(cycle->run.view.note, sizeof cycle->run.view.note, error->cause);
        queue_record(station, &job);
        return false;
    }
    if (load_nests(load) && !load->dry_run) {
        cycle->load->sheet.begun = true;
        sheet_remember(station, &load->sheet.marks, (RunKey){job.id, cycle->run.id});
    }
    cycle->saved = cycle->run.reached;
    cycle->saved_s = clock_now_s(NULL);
    WorkView *work = &station->view.work;
    work->leather_moved = work->already_done = false;
    work->warning = (FaultText){0};
    log_line(LOG_LEVEL_INFO, "%s started %s%s: load %d of %d, coat %d of %d", cycle->order.by,
             load->dry_run ? "a dry run of " : "", job.name, job.loads_done + 1, job.loads_wanted,
             job.coats_done + 1, job.coats);
    return true;
}

CycleEvent run_launch(Station *station, Error *error)
{
    Cycle *cycle = &station->cycle;
    if (!order_stands(station))
        return EVENT_WITHDRAWN;
    if (cycle->order.kind == ORDER_TO_PLAN) {
        station_announce(station, "the settings have changed: check the new plan, then start it");
        return EVENT_WITHDRAWN;
    }
    if (cycle->order.kind == ORDER_DRY_RUN && !cycle->load->dry_run)
        return EVENT_NEEDS_DRY_RUN_PLAN;
    double wait_s = cycle->order.kind == ORDER_WHEN_DRY ? coats_wait_s(station, 100) : 0;
    if (wait_s * site_speed(&station->settings) > DRY_ENOUGH_S) {
        cycle->coats.due_s = clock_now_s(station->clock) + wait_s;
        return EVENT_TOO_EARLY;
    }
    return launch(station, error) ? EVENT_LAUNCHED : EVENT_FAILED;
}

static void note_progress(Station *station)
{
    const ProgramProgress *progress = &station->machine.program;
    const Load *load = station->cycle.load;
    const Program *program = &load->program;
    RunRecord *run = &station->cycle.run;
    run->reached = progress->outcome == PROGRAM_DONE
                       ? (Checkpoint){UINT_MAX, 0}
                       : (Checkpoint){progress->line, progress->line_fraction};
    run->view.seconds = progress->elapsed_s;
    run->view.work_mm =
        load->dry_run ? 0 : program_amount_at(program, &program->work_mm_before, run->reached);
    if (load->visits.count > 0)
        ink_record_reach(&station->cycle.coats.this_coat,
                         run->view.work_mm / ARRAY_LAST(&program->work_mm_before),
                         clock_now_s(station->clock));

    WorkView *work = &station->view.work;
    double share = 0, total_s = ARRAY_LAST(&program->seconds_before);
    size_t step = program_step_at(program, run->reached, &share);
    const int *points = load->points_before.items + step;
    work->scene_points_done =
        (size_t)points[0] + (share > 0 ? (size_t)(share * (points[1] - points[0])) : 0);
    work->fraction =
        total_s > 0 ? program_amount_at(program, &program->seconds_before, run->reached) / total_s
                    : 0;
    int feed_percent = station->machine.feed_percent > 0 ? station->machine.feed_percent : 100;
    work->seconds_left = (1 - work->fraction) * load->estimate_s * 100 / feed_percent;
}

void run_follow(Station *station)
{
    Cycle *cycle = &station->cycle;
    note_progress(station);
    Checkpoint reached = cycle->run.reached;
    if (station->machine.program.outcome != PROGRAM_RUNNING ||
        (reached.line == cycle->saved.line && reached.fraction == cycle->saved.fraction) ||
        clock_now_s(NULL) < cycle->saved_s + CHECKPOINT_EVERY_S)
        return;
    /* A disk that fails now costs only the place to resume from: the job runs on. */
    if (queue_save(station, NULL, &cycle->run, NULL))
        cycle->saved = reached;
    cycle->saved_s = clock_now_s(NULL);
}

static void end_early(Station *station, JobRecord *job)
{
    Cycle *cycle = &station->cycle;
    Load *load = cycle->load;
    Error why = station->machine.fault;
    bool failed = station->machine.program.outcome == PROGRAM_FAILED;
    Person stopper = inbox_stopper(&station->inbox);
    if (!failed)
        error_set(&why, BLAME_INPUT, "", "stopped by %s",
                  atomic_load(&station->ending) ? "the station's ending" : stopper.name);
    cycle->run.view.outcome = failed ? JOB_FAILED : JOB_INTERRUPTED;
    string_copy(cycle->run.view.note, sizeof cycle->run.view.note, why.cause);
    log_line(LOG_LEVEL_WARNING, "%s is interrupted at %.0f%%: %s", job->name,
             100 * station->view.work.fraction, why.cause);
    if (load->dry_run)
        return;
    if (failed)
        station->view.work.refusal = fault_text_from_error(&why);
    if (load_replans(load) || load_nests(load))
        load_add_done(load, &load->program, cycle->run.reached);
    job->state = JOB_INTERRUPTED;
    station->homing_due = station->machine.can_home && station->settings.station.home_to_resume;
}

CycleEvent run_end(Station *station, Error *error)
{
    (void)error;
    Cycle *cycle = &station->cycle;
    JobRecord job = *queue_find(station, cycle->job_id);
    CycleEvent next = cycle->run.view.dry_run ? EVENT_DRY_RUN_DONE : EVENT_CUT_SHORT;
    cycle->run.view.outcome = JOB_DONE;
    cycle->photographed_s = -INFINITY;
    if (station->machine.program.outcome != PROGRAM_DONE)
        end_early(station, &job);
    else if (!cycle->run.view.dry_run)
        next = coats_finish(station, &job);
    queue_record(station, &job);
    queue_tidy(station);
    shift_restart_clock(station);
    shift_follow_run(station);
    return next;
}
