/* Filling in the snapshot from the station's state, and handing it to the server. */
#include "station/core.h"

#include <string.h>

#include "station/recipes.h"

static void add_part(Text *text, const char *before, const char *words)
{
    if (*words)
        text_printf(text, "%s%s%s", text->size ? " " : "", before, words);
}

static void show_camera(Station *station)
{
    CameraStatus status = camera_status(station->camera);
    CameraView *view = &station->view.camera;
    view->connected = status.connected;
    string_copy(view->source, sizeof view->source, status.source);
    string_copy(view->model, sizeof view->model, status.model);
    string_copy(view->battery, sizeof view->battery, status.battery);
    string_copy(view->focus, sizeof view->focus, status.focus_mode);
    view->last_photo_at = (int64_t)status.last_photo_calendar_s;
    view->fault = status.fault.blame ? fault_text_from_error(&status.fault) : (FaultText){0};
    view->awaits_shutter = station->shot.waiting && status.capturing &&
                           strcmp(station->settings.camera.source, "folder") == 0;
    Text exposure = {0};
    add_part(&exposure, "ISO ", status.iso);
    add_part(&exposure, status.aperture[0] == 'f' ? "" : "f/", status.aperture);
    add_part(&exposure, "", status.shutter);
    string_copy(view->exposure, sizeof view->exposure, text_string(&exposure));
    text_free(&exposure);
    if (site_simulates_camera(&station->settings)) {
        string_copy(view->battery, sizeof view->battery, "none needed");
        string_copy(view->exposure, sizeof view->exposure, "simulated");
        string_copy(view->focus, sizeof view->focus, "fixed");
    }
}

static JobState shown_state(const Cycle *cycle, const JobRecord *job)
{
    if (job->id != cycle->job_id || job_state_is_final(job->state))
        return job->state;
    if (cycle->state == CYCLE_READY)
        return JOB_READY;
    if (cycle_state_is(cycle->state, CYCLE_IS_DRYING))
        return JOB_DRYING;
    return cycle->state == CYCLE_RUNNING ? JOB_RUNNING : job->state;
}

static bool resumes(const JobRecord *job)
{
    const JobKind *kind = job_kind_find(job->kind);
    return kind && (kind->replans || kind->find_sheet);
}

/* For a job of pieces, at the rate of its loads so far; 0 until there is one. */
static int loads_left(const JobRecord *job)
{
    int wanted = piece_counts_wanted(&job->pieces), left = piece_counts_remaining(&job->pieces);
    if (wanted == 0)
        return job->loads_wanted - job->loads_done;
    return left < wanted ? (int)fmin(ceil((double)left * job->loads_done / (wanted - left)), wanted)
                         : 0;
}

static void show_pieces(const PieceCounts *pieces, JobView *view)
{
    Text parts = {0};
    view->pieces_wanted = piece_counts_wanted(pieces);
    view->pieces_good = pieces->good;
    view->pieces_rejected = pieces->rejected;
    view->pieces_remaining = piece_counts_remaining(pieces);
    piece_counts_describe(pieces, &parts);
    string_copy(view->parts, sizeof view->parts, text_string(&parts));
    text_free(&parts);
}

static double seconds_left(const Station *station, const JobRecord *job)
{
    const WorkView *work = &station->view.work;
    if (job_state_is_final(job->state))
        return 0;
    int loads = loads_left(job), coats = loads * job->coats - job->coats_done;
    if (job->coat_s <= 0 || loads == 0)
        return -1;
    /* Where drying counts from each edge, most of it passes while the other edges are dyed. */
    const JobKind *kind = job_kind_find(job->kind);
    double pause_s = kind && kind->replans ? fmax(job->drying_s - job->coat_s, 0) : job->drying_s;
    double seconds = coats * job->coat_s + (coats - loads) * pause_s;
    if (job->id != station->cycle.job_id)
        return round(seconds);
    CycleState state = station->cycle.state;
    if (cycle_state_is(state, CYCLE_IS_DRYING))
        return round(seconds + work->drying_seconds_left);
    bool stopped_short = job->state == JOB_INTERRUPTED && work->seconds_left > 0 && resumes(job);
    if (state == CYCLE_READY || (state == CYCLE_RUNNING && !work->dry_run) || stopped_short)
        seconds += work->seconds_left - job->coat_s;
    return round(seconds);
}

static void show_jobs(Station *station)
{
    JobViews *views = &station->view.jobs;
    views->count = station->jobs.count;
    views->items = memory_resize(views->items, views->count + 1, sizeof *views->items);
    for (size_t i = 0; i < views->count; i++) {
        const JobRecord *job = &station->jobs.items[i];
        JobView *view = &views->items[i];
        *view =
            (JobView){.id = job->id,
                      .state = shown_state(&station->cycle, job),
                      .loads_done = job->loads_done,
                      .loads_wanted = job->loads_wanted,
                      .coat = job->state == JOB_DONE ? job->coats
                                                     : job->coats_done + (job->state != JOB_DRYING),
                      .coats = job->coats,
                      .seconds_left = seconds_left(station, job),
                      .resumes = resumes(job)};
        string_copy(view->name, sizeof view->name, job->name);
        string_copy(view->recipe, sizeof view->recipe, job->recipe);
        string_copy(view->kind, sizeof view->kind, job->kind);
        string_copy(view->file, sizeof view->file, job->file);
        string_copy(view->code, sizeof view->code, job->code);
        show_pieces(&job->pieces, view);
        if (job->id == station->cycle.job_id) {
            station->view.work.job_state = view->state;
            station->view.work.coat = view->coat;
            station->view.work.coats = view->coats;
        }
    }
}

static NextStep next_step(Station *station)
{
    const MachineView *machine = &station->view.machine;
    if (machine->state == STATION_HELD)
        return NEXT_CONTINUE;
    if (station->procedure)
        return NEXT_PROCEDURE;
    if (machine->state == STATION_OFFLINE)
        return NEXT_CONNECT;
    if (cycle_is_busy(station) || !machine_is_still(station))
        return NEXT_WAIT;
    if (machine->state == STATION_ALARM || !machine->homed)
        return NEXT_HOME;
    bool ready = station->cycle.state == CYCLE_READY;
    const JobRecord *job = cycle_job_to_photograph(station, ready ? station->cycle.job_id : 0);
    bool parks = job ? cycle_job_needs_parking(job) || (!ready && !job->file[0])
                     : !station->view.recipes.items[0].needs_file;
    if (machine->tip_drying_out || (parks && !machine_is_parked(station)))
        return NEXT_TANK;
    if (ready)
        return NEXT_START;
    bool interrupted = job && job->state == JOB_INTERRUPTED;
    if (interrupted && station->homing_due)
        return NEXT_HOME;
    if (station->cycle.state == CYCLE_REFUSED || station->cycle.state == CYCLE_PLAN_REFUSED)
        return NEXT_MEND;
    return interrupted ? NEXT_RECOVER : NEXT_PHOTOGRAPH;
}

static const char *activity(const Station *station)
{
    /* Whoever feeds a folder must not take the photo before the source is listening. */
    if (station->shot.waiting && !site_simulates_camera(&station->settings) &&
        !camera_status(station->camera).capturing)
        return "Photographing: waking the camera";
    if (station->shot.waiting)
        return station->cycle.state == CYCLE_CHECK_PHOTO ? "Checking the leather" : "Photographing";
    if (station->machine.state == CONTROLLER_HOLDING)
        return "Holding";
    if (station->machine.state == CONTROLLER_STOPPING)
        return "Stopping";
    return station->going_to_tank ? "Going to the tank" : "";
}

/* Of the load, only what the worker's thread never writes may be read in every state. */
static void show_load(Station *station)
{
    const Cycle *cycle = &station->cycle;
    const Load *load = cycle->load;
    WorkView *work = &station->view.work;
    if (!load)
        return;
    work->can_leave_out = cycle_state_is(cycle->state, CYCLE_IS_EDITABLE) && load_replans(load);
    work->cuts_sheet = load_nests(load);
    work->coats_wait = coats_wait_for_person(station);
    work->drying_s = load->settings.recipe.drying_s;
    work->tool = tool_view(load->kind ? load->kind->tool(&load->settings) : (JobTool){0});
    work->tool_change = !tooling_require(&station->tooling, load->kind, &load->settings, NULL);
    work->pressure_kpa = tooling_pressure_kpa(load->kind, &load->settings);
    work->pressure_change =
        !tooling_require_pressure(&station->tooling, load->kind, &load->settings, NULL);
    work->leather_in_doubt = cycle->state == CYCLE_READY && cycle_leather_in_doubt(station);
}

static void show_work(Station *station)
{
    const Cycle *cycle = &station->cycle;
    WorkView *work = &station->view.work;
    work->next = next_step(station);
    string_copy(work->activity, sizeof work->activity, activity(station));
    work->activity_fraction = -1;
    if (station->worker.busy)
        worker_describe(&station->worker, work);
    work->job_id = cycle->job_id;
    work->plan_id = cycle->state == CYCLE_READY ? cycle->plan_id : 0;
    work->dry_run = cycle->state == CYCLE_RUNNING && cycle->run.view.dry_run;
    double left_s =
        (cycle->coats.due_s - clock_now_s(station->clock)) * site_speed(&station->settings);
    work->drying_seconds_left =
        cycle_state_is(cycle->state, CYCLE_IS_DRYING) ? ceil(fmax(left_s - 1e-6, 0)) : 0;
    work->stage = cycle_state_stage(cycle->state);
    work->moves_by_itself =
        cycle_state_is(cycle->state, CYCLE_IS_ORDERED) && cycle->state != CYCLE_RUNNING;
    work->can_recover = cycle_can_recover(station);
    work->can_restart_load = cycle_can_restart_load(station);
    work->calls = station->calls;
    work->call = station->call;
    show_load(station);
    sheet_show(station);
}

/* A long queue is not worth encoding each turn only to find that it is as before. */
static void publish_jobs_if_changed(Station *station)
{
    const JobRecord *job = queue_find(station, station->cycle.job_id);
    double left_s = job ? seconds_left(station, job) : 0;
    if (left_s != station->shown_left_s || station->cycle.state != station->shown_state)
        station_changed(station, PART_JOBS);
    station->shown_left_s = left_s;
    station->shown_state = station->cycle.state;
    show_jobs(station);
}

void views_publish(Station *station)
{
    static const unsigned always =
        1U << PART_MACHINE | 1U << PART_CAMERA | 1U << PART_WORK | 1U << PART_SITE;
    journal_refresh(station);
    show_camera(station);
    shift_show(station);
    show_work(station);
    publish_jobs_if_changed(station);
    guide_record_follow(&station->guide, &station->settings, &station->view);
    string_copy(station->view.site.guide_step, sizeof station->view.site.guide_step,
                guide_step_name(station->guide.step));
    server_publish(station->server, &station->view, station->changed_parts | always);
    station->changed_parts = 0;
}
