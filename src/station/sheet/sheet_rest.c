/* Saving what is left of the sheet that was cut last, as STATE_DIR/sheets/NAME.dxf. It is made from
 * that run's files, so it can be saved after a restart too, and on a thread of its own, so that it
 * never delays the next job. */
#include <stdio.h>
#include <string.h>

#include "job/library/library_edit.h"
#include "station/core.h"

static const char REST_FOLDER[] = "sheets";

struct RestWork {
    Load *load;
    char name[STATION_NAME_SIZE], folder[PATH_MAX], path[PATH_MAX];
    bool saved;
    Error error;
};

bool sheet_can_save_rest(const Station *station)
{
    const Cycle *cycle = &station->cycle;
    const RunViews *history = &station->view.history;
    RunKey cut_by = station->sheet.known.cut_by;
    return cut_by.run_id && cycle->state == CYCLE_IDLE && history->count > 0 &&
           history->items[0].job_id == cut_by.job_id && !(cycle->load && cycle->load->sheet.begun);
}

static bool path_of_rest(const Station *station, const char *name, char folder[PATH_MAX],
                         char path[PATH_MAX])
{
    char file[STATION_PATH_SIZE + sizeof ".dxf"];
    snprintf(file, sizeof file, "%s.dxf", name);
    return path_join(folder, station->site.state_dir, REST_FOLDER) && path_join(path, folder, file);
}

bool sheet_find_rest(const Station *station, const char *name, char path[PATH_MAX], Error *error)
{
    char folder[PATH_MAX] = "";
    return (path_of_rest(station, name, folder, path) && file_exists(path)) ||
           FAIL(error, "Type the name that it was saved under, or a file's full path.",
                "no sheet named \"%s\" is saved in %s", name, folder);
}

static void write_rest(void *context, const Progress *progress)
{
    RestWork *work = ((Station *)context)->sheet.rest;
    const Load *load = work->load;
    SheetNotes notes = sheet_load_notes(&load->sheet);
    JobRequest request = {.settings = &load->settings,
                          .photo = &load->source,
                          .name = work->name,
                          .progress = progress,
                          .table = &load->table,
                          .notes = &notes,
                          .layout = &load->sheet.layout};
    JobPlan plan = {0};
    Bytes drawing = {0};
    work->saved = job_plan(load->kind, &request, &plan, &work->error) &&
                  load->kind->write_rest(&request, &plan, &drawing, &work->error) &&
                  directory_create(work->folder, 0770, &work->error) &&
                  file_write(work->path, drawing.data, drawing.size, &work->error);
    text_free(&drawing);
    job_plan_free(&plan);
    patches_free(&notes.scars);
}

static void free_work(SheetDesk *desk)
{
    load_free(desk->rest->load);
    free(desk->rest);
    desk->rest = NULL;
}

static void tell(void *context)
{
    Station *station = context;
    RestWork *work = station->sheet.rest;
    if (work->saved) {
        station_announce(station,
                         "the rest of the sheet is saved. To cut from it, add a job and type "
                         "\"%s\" as its File",
                         work->name);
        log_line(LOG_LEVEL_INFO, "its drawing is %s", work->path);
    } else {
        error_prefix(&work->error, "the rest of the sheet is NOT saved");
        station_complain(station, &work->error);
    }
    free_work(&station->sheet);
}

static bool restore_cut(const Station *station, Load *load, Error *error)
{
    RunKey key = station->sheet.known.cut_by;
    Text ini = {0};
    settings_defaults(&load->settings);
    bool restored =
        archive_read(&station->archive, key, "settings.ini", &ini, error) &&
        settings_read_text(&load->settings, text_string(&ini), "settings.ini", NULL, error) &&
        sheet_load_restore(load, &station->archive, key, error);
    text_free(&ini);
    load->kind = job_kind_find(load->settings.recipe.kind);
    if (!restored)
        error_prefix(error, "the files of that cut cannot be read");
    return restored && ((load->kind && load->kind->write_rest) ||
                        FAIL(error, "", "the last job did not cut from a sheet"));
}

static bool check_name(const Station *station, RestWork *work, Error *error)
{
    if (!work->name[0] || strchr(work->name, '.'))
        return FAIL(error, "Type a name with no dot in it.", "that is not a name for a sheet");
    return library_check_name(work->name, error) &&
           (path_of_rest(station, work->name, work->folder, work->path) ||
            FAIL(error, "Choose a shorter name.", "the file's full name is too long")) &&
           (!file_exists(work->path) || FAIL(error, "Choose another name.",
                                             "a sheet named \"%s\" is saved already", work->name));
}

bool sheet_save_rest(Station *station, const QueuedRequest *queued, Error *error)
{
    SheetDesk *desk = &station->sheet;
    if (!sheet_can_save_rest(station))
        return FAIL(error, "Save it after its cut has ended, and before the next photo.",
                    "there is no rest of a sheet to save now");
    if (desk->rest_worker.busy)
        return FAIL(error, "Wait for it.", "a sheet is being saved");
    RestWork *work = desk->rest = NEW(RestWork, 1);
    work->load = NEW(Load, 1);
    string_copy(work->name, sizeof work->name, queued->request.command.name);
    bool started = check_name(station, work, error) && restore_cut(station, work->load, error) &&
                   worker_start(&desk->rest_worker, (Task){"", write_rest, tell, station}, error);
    if (!started)
        free_work(desk);
    return started;
}
