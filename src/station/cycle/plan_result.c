/* A plan that has come back from the worker: what is shown of it, warned of and recorded. */
#include "station/core.h"

#include <stdio.h>
#include <string.h>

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

static FaultText warning_for_sheet(const Load *load, bool begun)
{
    if (begun && !load->sheet.begun)
        return (FaultText){"the sheet is nested anew, and parts may cross the cuts already made",
                           "Lay a fresh sheet, or take the cut parts out and photograph again."};
    FaultText warning = sheet_load_warning(load);
    if (load->from_camera)
        return warning;
    Text cause = {0};
    text_printf(&cause, "planned from a file, so the table has not been checked%s%s",
                warning.cause[0] ? "; " : "", warning.cause);
    string_copy(warning.cause, sizeof warning.cause, text_string(&cause));
    string_copy(warning.remedy, sizeof warning.remedy,
                "The sheet must lie just as the preview shows it: check with a dry run (d).");
    text_free(&cause);
    return warning;
}

static FaultText warning_for(Station *station, const JobRecord *job)
{
    const Load *load = station->cycle.load;
    bool begun = job->state != JOB_QUEUED;
    if (load->from_camera && site_simulates_camera(&load->settings) &&
        site_has_real_machine(&load->settings))
        return (FaultText){"the photo is simulated, and the machine is real",
                           "Clear the table before starting."};
    if (load_nests(load))
        return warning_for_sheet(load, begun);
    if (station->view.work.already_done)
        return (FaultText){
            "leather lies just where the last load was dyed, so it may be dyed already",
            "Check that all the finished pieces have been taken off."};
    if (cycle_leather_in_doubt(station) && load->omissions.count == 0 && load_can_be_checked(load))
        return (FaultText){
            "the leather has moved, so it may not be the one that had the earlier coats",
            "If it is new leather, begin the load again."};
    if (load->moved && load->omissions.count > 0)
        return (FaultText){"the leather has moved, and edges were left out",
                           "Check in the preview that the right ones still are."};
    if (load->moved && begun)
        return (FaultText){"the leather has moved, so each patch that moved gets this coat whole",
                           "Check the new plan before starting."};
    if (load->moved)
        return (FaultText){"the leather has moved, and has been planned anew",
                           "Check the new plan before starting."};
    const char *unwanted = tally_unwanted_part(load, job);
    if (unwanted) {
        FaultText warning = {.remedy = "Check that this is the right job for these pieces."};
        snprintf(warning.cause, sizeof warning.cause, "this job does not ask for \"%s\"", unwanted);
        return warning;
    }
    if (load->follows_omissions && load->omissions.count == 0)
        return (FaultText){"the last load had edges left out, and this one has none",
                           "Leave them out again if they are to stay bare."};
    if (begun && coats_wait_s(station, 100) * site_speed(&station->settings) > 1)
        return (FaultText){"the last coat has not had its drying time", "Wait, unless it is dry."};
    if (begun && !load_replans(load))
        return (FaultText){"this runs from its beginning, over what is already done",
                           "Check that the work has not moved."};
    if (!load->from_camera && load_needs_parking(load))
        return (FaultText){"planned from a file, so the table has not been checked",
                           "Make sure that everything lies as the preview shows it."};
    return (FaultText){0};
}

static void show_plan(Station *station, const JobRecord *job)
{
    Cycle *cycle = &station->cycle;
    Load *load = cycle->load;
    WorkView *work = &station->view.work;
    *work = (WorkView){.resuming = job->state == JOB_INTERRUPTED && load->done.count > 0,
                       .leather_moved =
                           (load->moved || (load->needs_confirming && load_can_be_checked(load))) &&
                           load->planned,
                       .already_done = job->state == JOB_QUEUED && load->planned &&
                                       load_has_any_of(load, &cycle->finished),
                       .seconds_left = load->planned ? load->estimate_s : 0};
    if (load->planned) {
        work->warning = warning_for(station, job);
        show_summary(load, work);
    }
    table_free(&cycle->table);
    if (load->seen)
        cycle->table = table_copy(&load->table);
    if (load->from_camera && load->blur_mm > 0)
        station->view.camera.blur_mm = load->blur_mm;
    station_show(station, &load->scene);
}

/* A file that cannot be planned will be no better next time, and must not block the queue. */
static void fail_job(Station *station, JobRecord job)
{
    RunRecord run;
    job.state = JOB_FAILED;
    if (!cycle_new_run(station, &job, &run, NULL))
        return;
    run.view.outcome = JOB_FAILED;
    string_copy(run.view.note, sizeof run.view.note, station->cycle.load->refusal.cause);
    queue_save(station, &job, &run, NULL);
}

static CycleEvent take_refusal(Station *station, const JobRecord *job, bool from_new_source)
{
    const Load *load = station->cycle.load;
    bool editable = load->seen && (load_replans(load) || (load_nests(load) && !load->sheet.begun));
    char path[PATH_MAX];
    if (!load->from_camera && !editable && job->state == JOB_QUEUED && !load->dry_run)
        fail_job(station, *job);
    /* No run will keep this photo, and a technician may want to see it. */
    if (load->from_camera && from_new_source &&
        path_join(path, station->site.state_dir, "refused-photo.jpg"))
        file_write(path, text_string(&load->source), load->source.size, NULL);
    return editable ? EVENT_PLAN_REFUSED : EVENT_FAILED;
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

CycleEvent plan_result_take(Station *station, Error *error)
{
    Cycle *cycle = &station->cycle;
    const Load *load = cycle->load;
    JobRecord *job = queue_find(station, cycle->job_id);
    bool checking = cycle->state == CYCLE_CHECK_PLANNING;
    show_plan(station, job);
    if (load->sheet.awaits_layout) {
        sheet_marks_assign(&station->sheet.marks, &load->sheet.marks);
        if (checking)
            station_announce(station, "the sheet has moved: check the new layout, then start it");
        return EVENT_SHEET_FOUND;
    }
    if (!load->planned) {
        *error = load->refusal;
        return take_refusal(station, job, checking || cycle->state == CYCLE_PLANNING);
    }
    note_estimate(station, job);
    cycle->plan_id++;
    /* A dry run confirms nothing, so only a new move stops it. */
    if (!checking || !(cycle->order.kind == ORDER_DRY_RUN ? load->moved : load->needs_confirming))
        return EVENT_PLANNED;
    station_announce(station, "the leather has moved: check the new plan, then start it");
    return EVENT_LEATHER_MOVED;
}
