/* Taking a job in hand and putting it down: which load the cycle holds, and what is shown of it. */
#include "station/core.h"

#include <string.h>

#include "station/recipes.h"

void cycle_drop_plan(Station *station)
{
    station->cycle.phase = PHASE_NONE;
    station->cycle.order.given = station->cycle.editable = station->cycle.refused = false;
}

/* The leather is remembered: it may still lie there when the tip goes back to its tank. */
void cycle_drop_load(Station *station)
{
    Cycle *cycle = &station->cycle;
    cycle_drop_plan(station);
    load_free(cycle->load);
    cycle->load = NULL;
    cycle->job_id = 0;
    ARRAY_FREE(&cycle->omissions);
    station->view.work = (WorkView){0};
    views_clear_scene(station);
}

static void copy_leather(Cycle *cycle)
{
    table_free(&cycle->table);
    cycle->table = table_copy(&cycle->load->table);
}

static bool restore(Station *station, const JobRecord *job, Error *error)
{
    Cycle *cycle = &station->cycle;
    RunRecord last;
    if (job->state == JOB_QUEUED || !load_replans(cycle->load))
        return true;
    if (!store_last_run(station->store, job, &last, error) ||
        (last.id && !load_restore(cycle->load, &station->archive, &last, error)))
        return false;
    for (size_t i = 0; i < cycle->load->omissions.count; i++)
        ARRAY_PUSH(&cycle->omissions, cycle->load->omissions.items[i]);
    copy_leather(cycle);
    return true;
}

/* The recipe is read again each time, so that a correction to it reaches the next plan. */
static bool read_recipe(Station *station, const JobRecord *job, Error *error)
{
    Load *load = station->cycle.load;
    Settings *settings = NEW(Settings, 1);
    const JobKind *kind = NULL;
    bool is_gcode = strcmp(job->kind, "gcode") == 0;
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

/* A plan that is laid out on the table starts from the tank; a file's own program starts anywhere.
 */
bool cycle_job_needs_parking(const JobRecord *job)
{
    const JobKind *kind = job_kind_find(job->kind);
    return kind && !kind->needs_file;
}

bool cycle_take_job(Station *station, const JobRecord *job, Error *error)
{
    Cycle *cycle = &station->cycle;
    bool same_load =
        cycle->load && cycle->job_id == job->id && cycle->load_number == job->loads_done + 1;
    if (!same_load) {
        cycle->last_load_had_omissions = cycle->job_id == job->id && cycle->omissions.count > 0;
        cycle_drop_load(station);
        cycle->load = NEW(Load, 1);
        cycle->job_id = cycle->load->job_id = job->id;
        cycle->load_number = job->loads_done + 1;
        string_copy(cycle->load->name, sizeof cycle->load->name, job->name);
    }
    if (!read_recipe(station, job, error) || (!same_load && !restore(station, job, error))) {
        if (!same_load)
            cycle_drop_load(station);
        return false;
    }
    cycle->from_camera = !job->file[0];
    cycle->needs_parking = cycle_job_needs_parking(job);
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
    station->tooling.settings = load->settings;
    station->tooling.from_job = true;
    load->seen = true;
    load_draw(load);
    station_show(station, &load->scene);
}

/* A job's summary is made of headlines, indented details and warnings. The screen has room for the
 * headlines; the log takes all. */
static void show_summary(const Load *load, WorkView *work)
{
    static const char warning[] = "Warning: ";
    Text headlines = {0};
    char *copy = string_duplicate(text_string(&load->summary)), *rest = NULL;
    for (const char *line = strtok_r(copy, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        bool warns = strncmp(line, warning, strlen(warning)) == 0;
        if (warns && !work->warning.cause[0])
            string_copy(work->warning.cause, sizeof work->warning.cause, line + strlen(warning));
        if (warns || line[0] == ' ')
            log_line(warns ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO, "%s: %s", load->name,
                     line + strspn(line, " "));
        else
            text_printf(&headlines, "%s%s", headlines.size ? "; " : "", line);
    }
    string_copy(work->summary, sizeof work->summary, text_string(&headlines));
    log_line(LOG_LEVEL_INFO, "%s is planned. %s", load->name, work->summary);
    text_free(&headlines);
    free(copy);
}

static FaultText warning_for(const Station *station, const JobRecord *job)
{
    const Load *load = station->cycle.load;
    bool begun = job->state != JOB_QUEUED;
    if (station->cycle.from_camera && site_simulates_camera(&load->settings) &&
        site_has_real_machine(&load->settings))
        return (FaultText){"the photo is simulated, and the machine is real",
                           "Clear the table before starting."};
    if (load->moved && load->omissions.count > 0)
        return (FaultText){"the leather has moved, and edges were left out",
                           "Check in the preview that the right ones still are."};
    if (load->moved && begun)
        return (FaultText){"the leather has moved, so each patch that moved gets this coat whole",
                           "Check the new plan before starting."};
    if (load->moved)
        return (FaultText){"the leather has moved, and has been planned anew",
                           "Check the new plan before starting."};
    if (station->cycle.last_load_had_omissions && load->omissions.count == 0)
        return (FaultText){"the last load had edges left out, and this one has none",
                           "Leave them out again if they are to stay bare."};
    if (begun && job->dry_at > clock_calendar_s() + 1)
        return (FaultText){"the last coat has not had its drying time", "Wait, unless it is dry."};
    if (begun && load->kind && load->kind->needs_laser_mode)
        return (FaultText){"the sheet is nested anew, and parts may cross the cuts already made",
                           "Lay a fresh sheet, or take the cut parts out and photograph again."};
    if (begun && !load_replans(load))
        return (FaultText){"this runs from its beginning, over what is already done",
                           "Check that the work has not moved."};
    if (!station->cycle.from_camera && station->cycle.needs_parking)
        return (FaultText){"planned from a file, so the table has not been checked",
                           "Make sure that everything lies as in that photo."};
    return (FaultText){0};
}

void cycle_show_plan(Station *station)
{
    Cycle *cycle = &station->cycle;
    Load *load = cycle->load;
    const JobRecord *job = queue_find(station, cycle->job_id);
    WorkView *work = &station->view.work;
    *work = (WorkView){.resuming = job->state == JOB_INTERRUPTED && load->done.count > 0,
                       .leather_moved = load->moved && load->planned,
                       .seconds_left = load->planned ? load->estimate_s : 0};
    if (load->planned) {
        work->warning = warning_for(station, job);
        show_summary(load, work);
    }
    cycle->editable = load_replans(load) && load->seen;
    if (load->seen)
        copy_leather(cycle);
    else
        table_free(&cycle->table);
    if (cycle->from_camera && load->blur_mm > 0)
        station->view.camera.blur_mm = load->blur_mm;
    station_show(station, &load->scene);
}
