/* Taking a job in hand and putting it down: which load the cycle holds, and what is shown of it. */
#include "station/core.h"

#include <string.h>

#include "format/pattern/pattern.h"
#include "station/recipes.h"

bool cycle_is_busy(const Station *station)
{
    return cycle_state_doing(station->cycle.state) != NULL;
}

bool cycle_require_free(const Station *station, Error *error)
{
    return !cycle_is_busy(station) || FAIL(error, "Wait for it, or stop it.", "a job is %s",
                                           cycle_state_doing(station->cycle.state));
}

/* A load that has been begun is still on the table, so its job comes before the queue's first. */
const JobRecord *cycle_job_to_photograph(Station *station, int64_t id)
{
    const JobRecord *in_hand = queue_find(station, id ? id : station->cycle.job_id);
    return id || (in_hand && in_hand->state == JOB_INTERRUPTED) ? in_hand : queue_next(station);
}

/* A job between coats that will not go on by itself is interrupted. */
void cycle_leave_unfinished(Station *station)
{
    const JobRecord *job = queue_find(station, station->cycle.job_id);
    if (!job || job->state != JOB_DRYING)
        return;
    JobRecord left = *job;
    left.state = JOB_INTERRUPTED;
    queue_record(station, &left);
}

bool cycle_leather_in_doubt(Station *station)
{
    const Cycle *cycle = &station->cycle;
    const JobRecord *job = queue_find(station, cycle->job_id);
    return job && job->coats_done > 0 && cycle->load->needs_confirming;
}

void cycle_forget_coats(Cycle *cycle)
{
    ink_record_free(&cycle->coats.this_coat);
    ink_record_free(&cycle->coats.last_coat);
    cycle->coats.all_dry_s = -INFINITY;
    if (!cycle->load)
        return;
    polylines_free(&cycle->load->done);
    cycle->load->needs_confirming = cycle->load->sheet.begun = false;
}

/* The leather is remembered: it may still lie there when the tip goes back to its tank. */
void cycle_drop_load(Station *station)
{
    Cycle *cycle = &station->cycle;
    cycle_forget_coats(cycle);
    load_free(cycle->load);
    cycle->load = NULL;
    cycle->job_id = 0;
    ARRAY_FREE(&cycle->omissions);
    station->view.work = (WorkView){0};
    station_clear_scene(station);
}

static bool restore(Station *station, const JobRecord *job, Error *error)
{
    Cycle *cycle = &station->cycle;
    RunRecord last;
    cycle->coats.all_dry_s = clock_now_s(station->clock) + job->dry_at - clock_calendar_s();
    if (job->state == JOB_QUEUED || !(load_replans(cycle->load) || load_nests(cycle->load)))
        return true;
    if (!store_last_run(station->store, job, &last, error))
        return false;
    bool kept = load_replans(cycle->load) ||
                sheet_load_is_saved(&station->archive, (RunKey){job->id, last.id});
    if (last.id && kept && !load_restore(cycle->load, &station->archive, &last, error))
        return false;
    for (size_t i = 0; i < cycle->load->omissions.count; i++)
        ARRAY_PUSH(&cycle->omissions, cycle->load->omissions.items[i]);
    table_free(&cycle->table);
    cycle->table = table_copy(&cycle->load->table);
    return true;
}

/* The recipe is read again each time, so that a correction to it reaches the next plan. */
static bool read_recipe(Station *station, const JobRecord *job, Error *error)
{
    Load *load = station->cycle.load;
    Settings *settings = NEW(Settings, 1);
    const JobKind *kind = NULL;
    bool is_gcode = strcmp(job->kind, JOB_KIND_OF_FILE) == 0;
    bool read =
        recipe_load(&station->site, &station->settings, job->recipe, settings, &kind, error) &&
        (is_gcode || strcmp(kind->name, job->kind) == 0 ||
         FAIL(error, "Cancel the job and add it again.", "the recipe %s is no longer a %s job",
              job->recipe, job->kind));
    if (read) {
        load->settings = *settings;
        load->kind = is_gcode ? NULL : kind;
    }
    free(settings);
    return read;
}

bool cycle_job_needs_parking(const JobRecord *job)
{
    const JobKind *kind = job_kind_find(job->kind);
    return kind && !kind->needs_file;
}

/* Rejects are another matter on every load. */
static bool leaves_good_edges_out(const Cycle *cycle)
{
    size_t rejects = 0;
    for (size_t i = 0; cycle->load && i < cycle->load->table.pieces.count; i++)
        rejects += cycle->load->table.pieces.items[i].verdict != PIECE_GOOD;
    return cycle->omissions.count > rejects;
}

bool cycle_take_job(Station *station, const JobRecord *job, Error *error)
{
    Cycle *cycle = &station->cycle;
    bool same_load =
        cycle->load && cycle->job_id == job->id && cycle->load_number == job->loads_done + 1;
    if (!same_load) {
        bool follows_omissions = cycle->job_id == job->id && leaves_good_edges_out(cycle);
        cycle_drop_load(station);
        cycle->load = NEW(Load, 1);
        cycle->job_id = cycle->load->job_id = job->id;
        cycle->load->follows_omissions = follows_omissions;
        cycle->load->from_camera = !job->file[0];
        cycle->load_number = job->loads_done + 1;
        string_copy(cycle->load->name, sizeof cycle->load->name, job->name);
        string_copy(cycle->load->source_name, sizeof cycle->load->source_name,
                    pattern_is_drawing(job->file) ? job->file : job->name);
    }
    if (!read_recipe(station, job, error) || (!same_load && !restore(station, job, error))) {
        if (!same_load)
            cycle_drop_load(station);
        return false;
    }
    if (!same_load)
        sheet_begin_load(station, job);
    return true;
}

/* After a restart, shows the interrupted load, so that the way to the tank goes round its leather.
 */
void cycle_recall(Station *station)
{
    const JobRecord *job = NULL;
    for (size_t i = station->jobs.count; i-- > 0;)
        if (station->jobs.items[i].state == JOB_INTERRUPTED)
            job = &station->jobs.items[i];
    if (!job || !cycle_take_job(station, job, NULL))
        return;
    Load *load = station->cycle.load;
    if (!station->tooling.tool.name[0])
        station->tooling.job = load->kind; /* a state directory from before tool.json */
    if (!load->kind || load->kind == station->tooling.job)
        station->tooling.settings = load->settings;
    load->seen = true;
    load_draw(load);
    station_show(station, &load->scene);
}

bool cycle_new_run(Station *station, const JobRecord *job, RunRecord *run, Error *error)
{
    const Load *load = station->cycle.load;
    *run = (RunRecord){.view = {.job_id = job->id,
                                .outcome = JOB_RUNNING,
                                .dry_run = load->dry_run,
                                .load = job->loads_done + 1,
                                .coat = job->coats_done + 1,
                                .started_at = (int64_t)clock_calendar_s(),
                                .patches = (int)load->table.work.count},
                       .dyes = tooling_dyes(load->kind, &load->settings)};
    string_copy(run->view.name, sizeof run->view.name, job->name);
    string_copy(run->view.recipe, sizeof run->view.recipe, job->recipe);
    string_copy(run->view.operator_name, sizeof run->view.operator_name,
                station->view.site.operator_name);
    int64_t job_id = 0;
    return queue_flush(station, error) && store_next_ids(station->store, &job_id, &run->id, error);
}

bool cycle_settings_are_last_runs(Station *station)
{
    const Cycle *cycle = &station->cycle;
    RunRecord last;
    return store_last_run(station->store, queue_find(station, cycle->job_id), &last, NULL) &&
           load_has_settings_of(cycle->load, &station->archive, (RunKey){cycle->job_id, last.id});
}
