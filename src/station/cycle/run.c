/* A run: recorded before the machine moves, followed by its reported position, and recorded again
 * when it ends. Then the coat dries, or the load or the job is done. */
#include "station/core.h"

#include <stdio.h>

static const double CHECKPOINT_EVERY_S = 0.5;

/* A job between coats that will not go on by itself is interrupted. */
void run_leave_unfinished(Station *station)
{
    const JobRecord *job = queue_find(station, station->cycle.job_id);
    if (!job || job->state != JOB_DRYING)
        return;
    JobRecord left = *job;
    left.state = JOB_INTERRUPTED;
    queue_record(station, &left);
}

static ProgramTool tool_of(const Load *load)
{
    if (!load->kind)
        return PROGRAM_FOR_ANY_TOOL;
    if (load->kind->needs_laser_mode || load->burns)
        return PROGRAM_FOR_LASER;
    return load->kind->replans || load->kind->needs_file ? PROGRAM_FOR_SPINDLE
                                                         : PROGRAM_FOR_ANY_TOOL;
}

bool run_new_record(Station *station, const JobRecord *job, RunRecord *run, Error *error)
{
    const Load *load = station->cycle.load;
    *run = (RunRecord){.view = {.job_id = job->id,
                                .outcome = JOB_RUNNING,
                                .dry_run = load->dry_run,
                                .load = job->loads_done + 1,
                                .coat = job->coats_done + 1,
                                .started_at = (int64_t)clock_calendar_s(),
                                .patches = (int)load->table.work.count}};
    string_copy(run->view.name, sizeof run->view.name, job->name);
    string_copy(run->view.recipe, sizeof run->view.recipe, job->recipe);
    int64_t job_id = 0;
    return queue_flush(station, error) && store_next_ids(station->store, &job_id, &run->id, error);
}

static bool record_start(Station *station, JobRecord job, Error *error)
{
    Cycle *cycle = &station->cycle;
    const Load *load = cycle->load;
    RunRecord run;
    if (!run_new_record(station, &job, &run, error))
        return false;
    string_copy(run.view.started_by, sizeof run.view.started_by, cycle->order.by);
    RunKey key = {job.id, run.id};
    job.state = load->dry_run ? job.state : JOB_RUNNING;
    if ((!load->dry_run && !load_save(load, &station->archive, key, error)) ||
        !queue_save(station, &job, &run, error)) {
        archive_remove(&station->archive, key);
        error_prefix(error, "not started, because it cannot be recorded");
        station->view.site.storage = fault_text_from_error(error);
        return false;
    }
    cycle->run = run;
    return true;
}

static bool stream(Station *station, Error *error)
{
    const Load *load = station->cycle.load;
    const Text *gcode = &load->program.gcode;
    machine_refresh(station); /* the disk may have taken a while */
    if (!start_order_stands(station))
        return FAIL(error, "Start it again.", "a hold, a stop or a fault came before the start");
    if (!controller_run(station->controller, gcode->data, gcode->size, tool_of(load), error))
        return false;
    manual_honour_halts(station, station->cycle.order.halt_counts);
    return true;
}

bool run_launch(Station *station, Error *error)
{
    Cycle *cycle = &station->cycle;
    const Load *load = cycle->load;
    const Text *gcode = &load->program.gcode;
    JobRecord job = *queue_find(station, cycle->job_id);
    if (!machine_require_ready(station, cycle->needs_parking, error) ||
        !controller_configure(station->controller, &load->settings, error))
        return false;
    station->tooling.settings = load->settings;
    station->tooling.from_job = true;
    station->tooling.clear_z_mm = load->program.highest_z_mm;
    if (!controller_check(station->controller, gcode->data, gcode->size, tool_of(load), error) ||
        !record_start(station, job, error))
        return false;
    if (!stream(station, error)) {
        cycle->run.view.outcome = JOB_FAILED;
        string_copy(cycle->run.view.note, sizeof cycle->run.view.note, error->cause);
        queue_record(station, &job);
        return false;
    }
    machine_refresh(station);
    cycle->phase = PHASE_RUNNING;
    cycle->editable = false;
    cycle->saved_s = clock_now_s(NULL);
    station->view.work.leather_moved = false;
    station->view.work.warning = (FaultText){0};
    log_line(LOG_LEVEL_INFO, "%s started %s%s: load %d of %d, coat %d of %d", cycle->order.by,
             load->dry_run ? "a dry run of " : "", job.name, job.loads_done + 1, job.loads_wanted,
             job.coats_done + 1, job.coats);
    return true;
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

static void end_coat(Station *station, JobRecord *job)
{
    Cycle *cycle = &station->cycle;
    polylines_free(&cycle->load->done);
    cycle->load->moved = false;
    if (++job->coats_done < job->coats) {
        double real_s = job->drying_s / site_speed(&station->settings);
        job->state = JOB_DRYING;
        job->dry_at = clock_calendar_s() + real_s;
        cycle->dry_s = clock_now_s(station->clock) + real_s;
        cycle->phase = PHASE_DRYING;
        station_announce(station, "%s: coat %d of %d is done, and dries", job->name,
                         job->coats_done, job->coats);
        return;
    }
    job->coats_done = 0;
    job->dry_at = 0;
    table_free(&cycle->table); /* it is about to be replaced */
    job->state = ++job->loads_done < job->loads_wanted ? JOB_QUEUED : JOB_DONE;
    cycle_drop_plan(station);
    if (job->state == JOB_DONE)
        station_announce(station, "%s is done", job->name);
    else
        station_announce(station, "%s: load %d of %d is done", job->name, job->loads_done,
                         job->loads_wanted);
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
    if (load_replans(load))
        program_inked_lines(&load->program, cycle->run.reached, &load->done);
    job->state = JOB_INTERRUPTED;
    station->homing_due = station->machine.can_home && station->settings.station.home_to_resume;
    cycle_drop_plan(station);
}

static void end_run(Station *station)
{
    Cycle *cycle = &station->cycle;
    JobRecord job = *queue_find(station, cycle->job_id);
    cycle->run.view.outcome = JOB_DONE;
    cycle->photographed_s = -INFINITY;
    if (station->machine.program.outcome != PROGRAM_DONE)
        end_early(station, &job);
    else if (!cycle->run.view.dry_run)
        end_coat(station, &job);
    queue_record(station, &job);
    queue_tidy(station);
    if (cycle->run.view.dry_run)
        cycle_plan_again(station);
}

static void follow_run(Station *station)
{
    Cycle *cycle = &station->cycle;
    Checkpoint before = cycle->run.reached;
    note_progress(station);
    cycle->unsaved_progress = cycle->unsaved_progress || before.line != cycle->run.reached.line ||
                              before.fraction != cycle->run.reached.fraction;
    if (station->machine.program.outcome != PROGRAM_RUNNING) {
        end_run(station);
    } else if (cycle->unsaved_progress &&
               clock_now_s(NULL) >= cycle->saved_s + CHECKPOINT_EVERY_S) {
        /* A disk that fails now costs only the place to resume from: the job runs on. */
        cycle->unsaved_progress = !queue_save(station, NULL, &cycle->run, NULL);
        cycle->saved_s = clock_now_s(NULL);
    }
}

void run_follow(Station *station)
{
    Cycle *cycle = &station->cycle;
    if (cycle->phase == PHASE_RUNNING)
        follow_run(station);
    if (cycle->phase == PHASE_DRYING &&
        (cycle->order.faults != station->machine.fault_count || !station->machine.homed)) {
        cycle_drop_plan(station);
        run_leave_unfinished(station);
    }
    if (cycle->phase == PHASE_DRYING && clock_now_s(station->clock) >= cycle->dry_s &&
        !atomic_load(&station->ending))
        start_next_coat(station);
}

/* The controller has had the stop or the hold already, and a standing order is void by its count.
 */
void run_halted(Station *station, const QueuedRequest *queued)
{
    Cycle *cycle = &station->cycle;
    const char *by = queued->request.from.name;
    if (queued->request.command.kind == COMMAND_HOLD) {
        if (cycle->phase == PHASE_DRYING)
            station_announce(station, "held by %s: the next coat will wait to be started", by);
        else if (!machine_is_still(station))
            log_line(LOG_LEVEL_WARNING, "held by %s", by);
        return;
    }
    log_line(LOG_LEVEL_WARNING, "stop by %s", by);
    shot_abandon(station, "the photo was stopped");
    if (cycle->phase == PHASE_DRYING) {
        cycle_drop_plan(station);
        run_leave_unfinished(station);
    }
}
