/* The commands that plan and start a job. */
#include "station/core.h"

#include "job/library/rejects.h"
#include "station/cycle/leave_out.h"

enum { MOST_OMISSIONS = 2000 };

static bool require_no_procedure(const Station *station, Error *error)
{
    return !station->procedure || FAIL(error, "Finish or close it first.",
                                       "the %s procedure is open", station->procedure->name);
}

/* A search heeds its watcher several times a second, so the wait for its end is short. The marks
 * outlive the load. */
static bool end_search(Station *station, int64_t *id, Error *error)
{
    const JobRecord *job = queue_find(station, *id ? *id : station->cycle.job_id);
    if (!live_search_view(&station->sheet.search).running || !job || job_state_is_final(job->state))
        return true;
    if (!machine_require_ready(station, true, error))
        return false;
    *id = job->id;
    cycle_raise(station, EVENT_PUT_DOWN, NULL);
    worker_collect(&station->worker, true);
    return true;
}

static bool photograph(Station *station, int64_t id, Error *error)
{
    Cycle *cycle = &station->cycle;
    if (!end_search(station, &id, error) || !cycle_require_free(station, error) ||
        !require_no_procedure(station, error) || !queue_flush(station, error))
        return false;
    const JobRecord *job = cycle_job_to_photograph(station, id);
    if (id && (!job || job_state_is_final(job->state)))
        return FAIL(error, "Choose a job that waits in the queue.", "job %lld has ended",
                    (long long)id);
    if (job && job->state == JOB_INTERRUPTED && station->homing_due)
        return FAIL(error, "Home it, send it to the tank, then photograph.",
                    "the machine has not been homed since the job was interrupted");
    if ((!job || !job->file[0]) && !machine_require_ready(station, true, error))
        return false;
    if (!job && !queue_add(station, &(StationCommand){.kind = COMMAND_ADD_JOB}, &id, error))
        return false;
    job = job ? job : queue_find(station, id);
    /* Reading the recipe again ends the last plan, whether or not a new one follows. */
    cycle_raise(station, EVENT_SETTINGS_CHANGED, NULL);
    if (!cycle_take_job(station, job, error))
        return false;
    if (job->state == JOB_QUEUED && cycle->omissions.count == 0)
        load_forget_leather(cycle->load); /* nothing depends on the last photo */
    if (!cycle->load->sheet.begun)
        text_clear(&cycle->load->sheet.layout);
    if (job->coats_done > 0 && !load_can_be_checked(cycle->load))
        cycle->load->needs_confirming = true;
    return cycle_raise(station, EVENT_PHOTOGRAPH, error);
}

bool cycle_photograph(Station *station, const QueuedRequest *queued, Error *error)
{
    return photograph(station, queued->request.command.id, error);
}

bool cycle_leave_out(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    Cycle *cycle = &station->cycle;
    if (!cycle_state_is(cycle->state, CYCLE_IS_EDITABLE) || !load_replans(cycle->load))
        return FAIL(error, "Photograph a dyeing job first.",
                    "there is no plan whose edges can be left out now");
    if (cycle->omissions.count >= MOST_OMISSIONS && command->kind != COMMAND_RESTORE)
        return FAIL(error, "Put some back.", "%d things are left out already", MOST_OMISSIONS);
    if (command->kind == COMMAND_LEAVE_OUT_REJECTS)
        return rejects_omit(&cycle->table, &cycle->omissions) > 0
                   ? cycle_raise(station, EVENT_EDIT, error)
                   : FAIL(error, "", "there is no bad or unknown patch to leave out");
    return leave_out_apply(&cycle->table.work, command, &cycle->omissions, error) &&
           cycle_raise(station, EVENT_EDIT, error);
}

static const JobRecord *interrupted_job(Station *station)
{
    const JobRecord *job = cycle_job_to_photograph(station, 0);
    bool waits = !cycle_is_busy(station) && !station->procedure;
    return waits && job && job->state == JOB_INTERRUPTED ? job : NULL;
}

bool cycle_can_restart_load(Station *station)
{
    const JobRecord *job = interrupted_job(station);
    return job && job->id == station->cycle.job_id;
}

static bool restart_load(Station *station, JobRecord job, Error *error)
{
    Cycle *cycle = &station->cycle;
    job.state = JOB_QUEUED;
    job.coats_done = 0;
    job.dry_at = 0;
    if (!queue_save(station, &job, NULL, error))
        return false;
    station_announce(station, "%s: this load begins again%s", job.name,
                     job.coats > 1 ? " with its first coat" : "");
    if (cycle->job_id == job.id)
        cycle_forget_coats(cycle);
    /* The last photo of a sheet shows it as it was before it was cut. */
    if (cycle->job_id == job.id && cycle->state == CYCLE_READY && !load_nests(cycle->load))
        return cycle_raise(station, EVENT_EDIT, error);
    if (machine_is_parked(station))
        return photograph(station, job.id, error);
    return cycle_raise(station, EVENT_SETTINGS_CHANGED, error);
}

bool cycle_restart_load(Station *station, const QueuedRequest *queued, Error *error)
{
    if (!cycle_require_free(station, error) || !require_no_procedure(station, error))
        return false;
    const JobRecord *job = queue_find(station, queued->request.command.id);
    if (!job || job->state != JOB_INTERRUPTED)
        return FAIL(error, "Choose a job that was stopped.", "this job has no unfinished load");
    return restart_load(station, *job, error);
}

/* A released screen cannot say that the tool is fitted, so starting the same plan again says it. */
static bool require_tool_to_start(Station *station, const StationCommand *command, Error *error)
{
    Cycle *cycle = &station->cycle;
    bool fitted = command->tool_fitted || cycle->tool_asked_for_plan == cycle->plan_id;
    cycle->tool_asked_for_plan = cycle->plan_id;
    return fitted ||
           tooling_require(&station->tooling, cycle->load->kind, &cycle->load->settings, error);
}

static bool require_pressure(Station *station, bool said_set, Error *error)
{
    const Load *load = station->cycle.load;
    double wanted_kpa = tooling_pressure_kpa(load->kind, &load->settings);
    if (said_set && wanted_kpa > 0)
        station->tooling.pressure_kpa = wanted_kpa;
    return tooling_require_pressure(&station->tooling, load->kind, &load->settings, error);
}

/* As for the tool, starting the same plan again says yes. */
static bool require_pressure_to_start(Station *station, const StationCommand *command, Error *error)
{
    Cycle *cycle = &station->cycle;
    bool said_set = command->pressure_set || cycle->pressure_asked_for_plan == cycle->plan_id;
    cycle->pressure_asked_for_plan = cycle->plan_id;
    return require_pressure(station, said_set, error);
}

static bool is_stale(const Station *station)
{
    const Cycle *cycle = &station->cycle;
    double age_s = clock_now_s(station->clock) - cycle->photographed_s;
    return cycle->load->from_camera && load_needs_parking(cycle->load) &&
           age_s >= station->settings.station.plan_fresh_s;
}

bool cycle_start(Station *station, const QueuedRequest *queued, Error *error)
{
    Cycle *cycle = &station->cycle;
    const StationCommand *command = &queued->request.command;
    bool dry_run = command->kind == COMMAND_DRY_RUN;
    if (!cycle_require_free(station, error))
        return false;
    if (cycle->state != CYCLE_READY)
        return FAIL(error, "Photograph the table first.", "there is no plan to start");
    if (command->id != cycle->plan_id)
        return FAIL(error, "Look at the new one, then start again.", "the plan has changed");
    if (dry_run && !cycle->load->kind && !cycle->load->program.inks)
        return FAIL(error, "Check its path in the preview.",
                    "this file uses no ink, so a dry run would do its real work");
    if (!machine_require_ready(station, load_needs_parking(cycle->load), error))
        return false;
    if (!dry_run && cycle_leather_in_doubt(station) && !command->same_leather)
        return restart_load(station, *queue_find(station, cycle->job_id), error);
    if (!require_tool_to_start(station, command, error) ||
        (!dry_run && !require_pressure_to_start(station, command, error)))
        return false;
    if (!dry_run)
        cycle->load->needs_confirming = false;
    order_give(station, queued, dry_run ? ORDER_DRY_RUN : ORDER_NOW);
    return cycle_raise(station, is_stale(station) ? EVENT_START_STALE : EVENT_START, error);
}

/* Only leather that a new photo can show unmoved gets its next coat without a look at the plan. */
bool cycle_skip_drying(Station *station, const QueuedRequest *queued, Error *error)
{
    Cycle *cycle = &station->cycle;
    if (!cycle_state_is(cycle->state, CYCLE_IS_DRYING))
        return FAIL(error, "", "no coat is drying");
    log_line(LOG_LEVEL_INFO, "%s cut the drying short", queued->request.from.name);
    queue_find(station, cycle->job_id)->dry_at = 0;
    cycle->coats.all_dry_s = -INFINITY;
    order_give(station, queued, ORDER_NOW);
    return cycle_raise(station, load_can_be_checked(cycle->load) ? EVENT_SKIP_DRYING : EVENT_DRY,
                       error);
}

bool cycle_can_recover(Station *station)
{
    const Cycle *cycle = &station->cycle;
    return cycle_can_restart_load(station) && cycle_rule(cycle->state, EVENT_RECOVER) &&
           load_can_carry_on(cycle->load) && machine_is_still(station) &&
           station->view.machine.state != STATION_OFFLINE &&
           (station->machine.can_home || !machine_needs_homing(station));
}

bool cycle_recover(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    Cycle *cycle = &station->cycle;
    if (!cycle_require_free(station, error) || !queue_flush(station, error))
        return false;
    if (!cycle_can_recover(station) || command->id != cycle->job_id)
        return FAIL(error, "Home the machine, send it to the tank, photograph and start.",
                    "there is no stopped job that can carry on by itself now");
    double shown_kpa = station->view.work.pressure_kpa;
    if (!cycle_take_job(station, queue_find(station, cycle->job_id), error))
        return false;
    const Load *load = cycle->load;
    /* The recipe has just been read again, and the person has answered for the old value. */
    bool pressure_set =
        command->pressure_set && shown_kpa == tooling_pressure_kpa(load->kind, &load->settings);
    if (!require_pressure(station, pressure_set, error) ||
        (!command->tool_fitted &&
         !tooling_require(&station->tooling, load->kind, &load->settings, error)) ||
        !tooling_fit(station, load->kind, &load->settings, error))
        return false;
    log_line(LOG_LEVEL_INFO, "%s carries on with %s", queued->request.from.name, load->name);
    station->view.work.refusal = (FaultText){0};
    order_give(station, queued,
               cycle_settings_are_last_runs(station) ? ORDER_WHEN_DRY : ORDER_TO_PLAN);
    return cycle_raise(station, EVENT_RECOVER, error);
}
