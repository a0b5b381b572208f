/* From a photo to a plan that waits for a person. start.c and run.c carry on from there.
 *
 *   NONE -> PHOTO -> PLANNING -> READY -> RUNNING -> DRYING -> PHOTO ...
 */
#include "station/core.h"

#include "station/cycle/leave_out.h"

enum { MOST_OMISSIONS = 2000 };

bool cycle_is_busy(const Station *station)
{
    return station->cycle.phase != PHASE_NONE && station->cycle.phase != PHASE_READY;
}

bool cycle_require_free(const Station *station, Error *error)
{
    static const char *const doing[] = {[PHASE_PHOTO] = "being photographed",
                                        [PHASE_PLANNING] = "being planned",
                                        [PHASE_RUNNING] = "running",
                                        [PHASE_DRYING] = "drying"};
    return !cycle_is_busy(station) ||
           FAIL(error, "Wait for it, or stop it.", "a job is %s", doing[station->cycle.phase]);
}

void cycle_give_up(Station *station, const Error *error)
{
    cycle_drop_plan(station);
    run_leave_unfinished(station);
    station->view.work.refusal = fault_text_from_error(error);
    station->cycle.refused = true;
    log_error(error);
}

static void plan_on_worker(void *context, const Progress *progress)
{
    load_plan(((Station *)context)->cycle.load, progress);
}

/* A file that cannot be planned will be no better next time, and must not block the queue. */
static void fail_job(Station *station, JobRecord job)
{
    RunRecord run;
    job.state = JOB_FAILED;
    if (!run_new_record(station, &job, &run, NULL))
        return;
    run.view.outcome = JOB_FAILED;
    string_copy(run.view.note, sizeof run.view.note, station->cycle.load->refusal.cause);
    queue_save(station, &job, &run, NULL);
}

static void refuse(Station *station, const JobRecord *job)
{
    Cycle *cycle = &station->cycle;
    const Load *load = cycle->load;
    bool editable = cycle->editable;
    char path[PATH_MAX];
    if (!cycle->from_camera && !editable && job->state == JOB_QUEUED && !load->dry_run)
        fail_job(station, *job);
    /* No run will keep this photo, and a technician may want to see it. */
    if (cycle->from_camera && cycle->comparing &&
        path_join(path, station->site.state_dir, "refused-photo.jpg"))
        file_write(path, text_string(&load->source), load->source.size, NULL);
    cycle_give_up(station, &load->refusal);
    cycle->editable = editable;
}

/* The recipe may have changed since the job was added. */
static void note_estimate(Station *station, JobRecord *job)
{
    const Load *load = station->cycle.load;
    int coats = load->settings.recipe.coats;
    job->coats = job->coats_done < coats ? coats : job->coats_done + 1;
    job->drying_s = load->settings.recipe.drying_s;
    if (load->done.count == 0 && !load->dry_run)
        job->coat_s = load->estimate_s;
    JobRecord noted = *job;
    queue_save(station, &noted, NULL, NULL);
}

static void planned(void *context)
{
    Station *station = context;
    Cycle *cycle = &station->cycle;
    JobRecord *job = queue_find(station, cycle->job_id);
    if (!job || job_state_is_final(job->state) || atomic_load(&station->ending)) {
        cycle_drop_plan(station);
        run_leave_unfinished(station);
        cycle_drop_load(station);
        return;
    }
    const Load *load = cycle->load;
    if (cycle->omissions_changed || (load->dry_run && !start_order_stands(station))) {
        cycle_plan_again(station);
        return;
    }
    cycle_show_plan(station);
    if (!load->planned) {
        refuse(station, job);
        return;
    }
    note_estimate(station, job);
    cycle->phase = PHASE_READY;
    cycle->plan_id++;
    if (load->moved && cycle->order.given && cycle->comparing) {
        cycle->order.given = false;
        station_announce(station, "the leather has moved: check the new plan, then start it");
    }
    start_advance(station);
}

void cycle_plan(Station *station, bool dry_run)
{
    Cycle *cycle = &station->cycle;
    Load *load = cycle->load;
    load->dry_run = dry_run;
    load->omissions.count = 0;
    for (size_t i = 0; i < cycle->omissions.count; i++)
        ARRAY_PUSH(&load->omissions, cycle->omissions.items[i]);
    cycle->omissions_changed = false;
    cycle->comparing = load->source_is_new;
    cycle->phase = PHASE_PLANNING;
    Error error;
    if (!worker_start(&station->worker, (Task){"Planning", plan_on_worker, planned, station},
                      &error))
        cycle_give_up(station, &error);
}

void cycle_plan_again(Station *station)
{
    station->cycle.order.given = false;
    cycle_plan(station, false);
}

static void photographed(void *context, Bytes *photo, const Error *error)
{
    Station *station = context;
    Load *load = station->cycle.load;
    if (!photo) {
        cycle_give_up(station, error);
        return;
    }
    text_free(&load->source);
    load->source = *photo;
    *photo = (Bytes){0};
    load->source_is_new = true;
    station->cycle.photographed_s = clock_now_s(station->clock);
    cycle_plan(station, false);
}

bool cycle_take_photo(Station *station, Error *error)
{
    Cycle *cycle = &station->cycle;
    uint64_t seed = (uint64_t)cycle->job_id + (uint64_t)cycle->load_number - 1;
    PhotoOrder order = {photographed, station, cycle->load->kind->sample, seed};
    if (!station_photograph(station, order, error))
        return false;
    cycle->phase = PHASE_PHOTO;
    cycle->editable = false;
    station->view.work.refusal = (FaultText){0};
    return true;
}

static bool read_file(Station *station, Error *error)
{
    Load *load = station->cycle.load;
    if (!archive_read(&station->archive, (RunKey){load->job_id, 0}, "source", &load->source, error))
        return false;
    load->source_is_new = true;
    station->cycle.editable = false;
    cycle_plan(station, false);
    return true;
}

static bool require_no_procedure(const Station *station, Error *error)
{
    return !station->procedure || FAIL(error, "Finish or close it first.",
                                       "the %s procedure is open", station->procedure->name);
}

/* A load that has been begun is still on the table, so its job comes before the queue's first. */
const JobRecord *cycle_job_to_photograph(Station *station, int64_t id)
{
    const JobRecord *in_hand = queue_find(station, id ? id : station->cycle.job_id);
    return id || (in_hand && in_hand->state == JOB_INTERRUPTED) ? in_hand : queue_next(station);
}

bool cycle_photograph(Station *station, int64_t id, Error *error)
{
    Cycle *cycle = &station->cycle;
    if (!cycle_require_free(station, error) || !require_no_procedure(station, error) ||
        !queue_flush(station, error))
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
    if (!cycle_take_job(station, job, error))
        return false;
    cycle_drop_plan(station);
    if (job->state == JOB_QUEUED && cycle->omissions.count == 0) {
        /* Nothing depends on the last photo, so there is nothing to compare this one with. */
        table_free(&cycle->load->table);
        cycle->load->planned = false;
    }
    return cycle->from_camera ? cycle_take_photo(station, error) : read_file(station, error);
}

bool cycle_leave_out(Station *station, const StationCommand *command, Error *error)
{
    Cycle *cycle = &station->cycle;
    if (!cycle->editable || cycle->order.given)
        return FAIL(error, "Photograph a dyeing job first.",
                    "there is no plan whose edges can be left out now");
    if (cycle->omissions.count >= MOST_OMISSIONS && command->kind != COMMAND_RESTORE)
        return FAIL(error, "Put some back.", "%d things are left out already", MOST_OMISSIONS);
    if (!leave_out_apply(&cycle->table.work, command, &cycle->omissions, error))
        return false;
    if (cycle->phase == PHASE_PLANNING)
        cycle->omissions_changed = true;
    else
        cycle_plan_again(station);
    return true;
}
