/* Making a job from a recipe and perhaps a file, and putting it in the queue. */
#include "station/core.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/limits.h"
#include "format/pattern/pattern.h"
#include "format/picture/picture.h"
#include "format/stl_read.h"
#include "station/recipes.h"

enum { MOST_JOBS = 500, MOST_LOADS = 9999 };

static bool check_loads(int loads, int least, Error *error)
{
    return (loads >= least && loads <= MOST_LOADS) ||
           FAIL(error, "Give another number.", "the loads wanted must be from %d to %d", least,
                MOST_LOADS);
}

static const JobRecord *waiting_job_with(const Station *station, const char *code)
{
    for (size_t i = 0; code[0] && i < station->jobs.count; i++)
        if (!job_state_is_final(station->jobs.items[i].state) &&
            strcasecmp(station->jobs.items[i].code, code) == 0)
            return &station->jobs.items[i];
    return NULL;
}

/* The job's file is copied first, so that the job never exists without it. */
static bool enqueue(Station *station, JobRecord *job, const Bytes *file, Error *error)
{
    size_t waiting = 0;
    for (size_t i = 0; i < station->jobs.count; i++)
        waiting += !job_state_is_final(station->jobs.items[i].state);
    if (waiting >= MOST_JOBS)
        return FAIL(error, "Finish or cancel some first.", "the queue holds %d jobs at most",
                    MOST_JOBS);
    const JobRecord *other = waiting_job_with(station, job->code);
    if (other)
        return FAIL(error, "Give this job another code.", "%s has that code already", other->name);
    int64_t run_id = 0;
    if (!store_next_ids(station->store, &job->id, &run_id, error))
        return false;
    if (!job->name[0])
        snprintf(job->name, sizeof job->name, "job %lld", (long long)job->id);
    RunKey key = {job->id, 0};
    if ((job->file[0] && !archive_write(&station->archive, key, "source", file, error)) ||
        !queue_save(station, job, NULL, error)) {
        archive_remove(&station->archive, key);
        return false;
    }
    log_line(LOG_LEVEL_INFO, "job %lld added: %s", (long long)job->id, job->name);
    return true;
}

static bool is_gcode_name(const char *path)
{
    static const char *const extensions[] = {"nc", "gcode", "ngc", "gc", "tap", "cnc", "g", "txt"};
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        if (strcasecmp(path_extension(path), extensions[i]) == 0)
            return true;
    return false;
}

static bool check_sheet(const JobKind *kind, const Settings *settings, const char *path,
                        const Bytes *file, Error *error)
{
    JobRequest request = {.settings = settings, .photo = file, .name = path_name(path)};
    JobPlan plan = {0};
    bool found = kind->find_sheet(&request, &plan, error);
    job_plan_free(&plan);
    return found;
}

/* Content decides; the name only chooses which complaint is made about a file that is neither. */
static bool identify(const Settings *settings, const char *path, const Bytes *file, JobRecord *job,
                     Error *error)
{
    int width = 0, height = 0;
    if (picture_size(file, &width, &height, error))
        return true;
    const JobKind *kind = job_kind_find(job->kind);
    if (kind->needs_file && stl_recognised(file))
        return true;
    if (kind->find_sheet && pattern_is_drawing(path))
        return check_sheet(kind, settings, path, file, error);
    if (pattern_is_drawing(path))
        return kind->reads_drawings ||
               FAIL(error, "Choose another recipe.", "%s is a drawing, and a %s job cannot use one",
                    path_name(path), kind->name);
    Program program = {0};
    text_add_bytes(&program.gcode, text_string(file), file->size);
    bool is_gcode = program_read(&program, settings, is_gcode_name(path) ? error : NULL);
    if (is_gcode) {
        string_copy(job->kind, sizeof job->kind, JOB_KIND_OF_FILE);
        job->coat_s = ARRAY_LAST(&program.seconds_before);
    } else {
        error_prefix(error, "%s", path_name(path));
    }
    program_free(&program);
    return is_gcode;
}

static bool read_source(const Settings *settings, const char *path, JobRecord *job, Bytes *file,
                        Error *error)
{
    struct stat status;
    if (path[0] != '/')
        return FAIL(error, "Give its full path.",
                    "%s is relative, and the station may run elsewhere", path);
    /* Opening a pipe or a device could wait for ever. */
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return FAIL(error, "Choose a photo, a drawing or a G-code file.", "%s is not a plain file",
                    path);
    if (!string_copy_printable(job->file, sizeof job->file, path_name(path)) &&
        pattern_is_drawing(path))
        return FAIL(error, "Give the file a shorter name.", "the drawing's name is too long");
    if (!job->name[0])
        string_copy(job->name, sizeof job->name, job->file);
    return file_read(path, LIMIT_PICTURE_BYTES, file, error) &&
           identify(settings, path, file, job, error);
}

static bool fill_job(const Station *station, const StationCommand *command, Settings *settings,
                     JobRecord *job, Bytes *file, Error *error)
{
    const Settings *base = &station->settings;
    const JobKind *kind = NULL;
    char name[STATION_NAME_SIZE];
    string_copy_printable(name, sizeof name, command->name);
    string_copy(job->name, sizeof job->name, string_trim(name));
    string_copy_printable(name, sizeof name, command->code);
    string_copy(job->code, sizeof job->code, string_trim(name));
    string_copy(job->recipe, sizeof job->recipe,
                command->recipe[0] ? command->recipe : base->station.default_recipe);
    if (!check_loads(job->loads_wanted, 1, error) ||
        !recipe_load(&station->site, base, job->recipe, settings, &kind, error))
        return false;
    string_copy(job->kind, sizeof job->kind, kind->name);
    job->coats = settings->recipe.coats;
    job->drying_s = settings->recipe.drying_s;
    char rest[PATH_MAX];
    if (command->text[0] && kind->find_sheet && !strchr(command->text, '/'))
        return sheet_find_rest(station, command->text, rest, error) &&
               read_source(settings, rest, job, file, error);
    if (command->text[0])
        return read_source(settings, command->text, job, file, error);
    return !kind->needs_file || site_simulates_camera(base) ||
           FAIL(error, "Add the job with a picture file.", "a %s job does not work from the camera",
                kind->name);
}

static bool want_pieces(const char *words, const Settings *settings, JobRecord *job, Error *error)
{
    job->loads_wanted = job->loads_done + 1;
    return wanted_pieces_read(words, settings, job_kind_find(job->kind), &job->pieces, error);
}

bool queue_change_wanted(Station *station, JobRecord job, const StationCommand *command,
                         Error *error)
{
    if (!command->pieces[0]) {
        if (piece_counts_wanted(&job.pieces) > 0)
            return FAIL(error, "Change the pieces that it asks for.", "%s counts pieces, not loads",
                        job.name);
        job.loads_wanted = command->number;
        return check_loads(command->number, job.loads_done + 1, error) &&
               queue_save(station, &job, NULL, error);
    }
    Settings *settings = NEW(Settings, 1);
    const JobKind *kind = NULL;
    bool changed =
        recipe_load(&station->site, &station->settings, job.recipe, settings, &kind, error) &&
        want_pieces(command->pieces, settings, &job, error) &&
        queue_save(station, &job, NULL, error);
    free(settings);
    return changed;
}

bool queue_add(Station *station, const StationCommand *command, int64_t *id, Error *error)
{
    JobRecord job = {.loads_wanted = command->number ? command->number : 1};
    Settings *settings = NEW(Settings, 1);
    Bytes file = {0};
    bool added = fill_job(station, command, settings, &job, &file, error) &&
                 (!command->pieces[0] || want_pieces(command->pieces, settings, &job, error)) &&
                 enqueue(station, &job, &file, error);
    *id = job.id;
    text_free(&file);
    free(settings);
    return added;
}

bool queue_repeat(Station *station, JobRecord job, Error *error)
{
    Bytes file = {0};
    if (job.file[0] && !archive_read(&station->archive, (RunKey){job.id, 0}, "source", &file, NULL))
        return FAIL(error, "Add it again from the original.", "the copy of %s is no longer kept",
                    job.file);
    job.state = JOB_QUEUED;
    job.loads_done = job.coats_done = 0;
    job.dry_at = 0;
    piece_counts_restart(&job.pieces);
    if (piece_counts_wanted(&job.pieces) > 0)
        job.loads_wanted = 1;
    if (waiting_job_with(station, job.code))
        job.code[0] = '\0';
    bool added = enqueue(station, &job, &file, error);
    text_free(&file);
    return added;
}
