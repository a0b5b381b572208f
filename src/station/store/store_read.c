/* Reading the queue and the history. Columns are in the schema's order. */
#include <string.h>

#include "base/clock.h"
#include "station/store/database.h"
#include "station/store/store.h"

typedef ARRAY(RunView) RunList;

/* A row of version 1 has no counts, and reads as zeros. */
#define JOBS "SELECT * FROM jobs LEFT JOIN job_counts ON job_id = id"
#define RUNS "SELECT * FROM runs LEFT JOIN run_counts ON run_id = id"

/* A word that is not known counts as interrupted, which neither loses the job nor calls it done. */
static JobState column_state(sqlite3_stmt *row, int column)
{
    char word[STATION_NAME_SIZE];
    database_copy_text(row, column, word, sizeof word);
    for (JobState state = 0; state < JOB_STATES; state++)
        if (strcmp(word, job_state_name(state)) == 0)
            return state;
    return JOB_INTERRUPTED;
}

static void read_job(sqlite3_stmt *row, void *context)
{
    JobRecord job = {
        .id = sqlite3_column_int64(row, 0),
        .state = column_state(row, 7),
        .loads_done = sqlite3_column_int(row, 8),
        .loads_wanted = sqlite3_column_int(row, 9),
        .coats_done = sqlite3_column_int(row, 10),
        .coats = sqlite3_column_int(row, 11),
        .coat_s = sqlite3_column_double(row, 12),
        .drying_s = sqlite3_column_double(row, 13),
        .dry_at = sqlite3_column_double(row, 14),
        .pieces = {.good = sqlite3_column_int(row, 17), .rejected = sqlite3_column_int(row, 18)}};
    database_copy_text(row, 3, job.name, sizeof job.name);
    database_copy_text(row, 4, job.recipe, sizeof job.recipe);
    database_copy_text(row, 5, job.kind, sizeof job.kind);
    database_copy_text(row, 6, job.file, sizeof job.file);
    database_copy_text(row, 16, job.code, sizeof job.code);
    ARRAY_PUSH((JobRecords *)context, job);
}

static void read_part(sqlite3_stmt *row, void *context)
{
    PieceCounts *pieces = context;
    if (pieces->part_count == MOST_JOB_PARTS)
        return;
    PartCount *part = &pieces->parts[pieces->part_count++];
    *part = (PartCount){.wanted = sqlite3_column_int(row, 3),
                        .good = sqlite3_column_int(row, 4),
                        .rejected = sqlite3_column_int(row, 5)};
    database_copy_text(row, 2, part->name, sizeof part->name);
}

static bool read_parts(Store *store, JobRecords *jobs, Error *error)
{
    for (size_t i = 0; i < jobs->count; i++)
        if (!database_query(store, read_part, &jobs->items[i].pieces, error,
                            "SELECT * FROM job_parts WHERE job_id = ? ORDER BY place", "l",
                            jobs->items[i].id))
            return false;
    return true;
}

static void read_run(sqlite3_stmt *row, void *context)
{
    RunRecord *run = context;
    *run = (RunRecord){
        .id = sqlite3_column_int64(row, 0),
        .view = {.job_id = sqlite3_column_int64(row, 1),
                 .outcome = column_state(row, 5),
                 .dry_run = sqlite3_column_int(row, 6),
                 .load = sqlite3_column_int(row, 7),
                 .coat = sqlite3_column_int(row, 8),
                 .started_at = sqlite3_column_int64(row, 9),
                 .seconds = sqlite3_column_double(row, 10),
                 .patches = sqlite3_column_int(row, 11),
                 .work_mm = sqlite3_column_double(row, 12),
                 .pieces_good = sqlite3_column_int(row, 19),
                 .pieces_rejected = sqlite3_column_int(row, 20),
                 .drying_s = sqlite3_column_double(row, 21),
                 .waiting_s = sqlite3_column_double(row, 22)},
        .finishes_load = sqlite3_column_int(row, 18),
        .reached = {(size_t)sqlite3_column_int64(row, 14), sqlite3_column_double(row, 15)}};
    database_copy_text(row, 2, run->view.name, sizeof run->view.name);
    database_copy_text(row, 3, run->view.recipe, sizeof run->view.recipe);
    database_copy_text(row, 4, run->view.started_by, sizeof run->view.started_by);
    database_copy_text(row, 13, run->view.note, sizeof run->view.note);
    database_copy_text(row, 17, run->view.operator_name, sizeof run->view.operator_name);
}

bool store_jobs(Store *store, int finished, JobRecords *jobs, Error *error)
{
    JobRecords read = {0};
    if (!database_query(store, read_job, &read, error, JOBS " WHERE finished = 0 ORDER BY position",
                        "") ||
        !database_query(store, read_job, &read, error,
                        JOBS " WHERE finished = 1 ORDER BY position DESC LIMIT ?", "i", finished) ||
        !read_parts(store, &read, error)) {
        ARRAY_FREE(&read);
        return false;
    }
    ARRAY_FREE(jobs);
    *jobs = read;
    return true;
}

bool store_last_run(Store *store, const JobRecord *job, RunRecord *run, Error *error)
{
    *run = (RunRecord){0};
    return database_query(store, read_run, run, error,
                          RUNS " WHERE job_id = ? AND load = ? AND NOT dry_run"
                               " ORDER BY id DESC LIMIT 1",
                          "li", job->id, job->loads_done + 1);
}

bool store_last_finishing_run(Store *store, const char *kind, RunRecord *run, Error *error)
{
    *run = (RunRecord){0};
    return database_query(store, read_run, run, error,
                          RUNS " WHERE finishes_load AND EXISTS (SELECT 1 FROM jobs"
                               " WHERE jobs.id = runs.job_id AND file = '' AND kind = ?)"
                               " ORDER BY id DESC LIMIT 1",
                          "s", kind);
}

static void read_shift(sqlite3_stmt *row, void *context)
{
    ShiftRecord *shift = context;
    database_copy_text(row, 0, shift->operator_name, sizeof shift->operator_name);
    shift->began_at = sqlite3_column_double(row, 1);
    shift->dyed_mm[SUPPLY_INK] = sqlite3_column_double(row, 2);
    shift->dyed_mm[SUPPLY_FELT] = sqlite3_column_double(row, 3);
}

bool store_shift(Store *store, ShiftRecord *shift, Error *error)
{
    return database_query(store, read_shift, shift, error, "SELECT * FROM shift", "");
}

static void list_run(sqlite3_stmt *row, void *context)
{
    RunRecord run;
    read_run(row, &run);
    ARRAY_PUSH((RunList *)context, run.view);
}

bool store_history(Store *store, int most, RunViews *runs, Error *error)
{
    RunList list = {0};
    if (!database_query(store, list_run, &list, error, RUNS " ORDER BY id DESC LIMIT ?", "i",
                        most)) {
        ARRAY_FREE(&list);
        return false;
    }
    free(runs->items);
    *runs = (RunViews){list.items, list.count};
    return true;
}

static void add_field(Text *csv, const char *words, char separator)
{
    text_add_csv_field(csv, words);
    text_add_char(csv, separator);
}

static void add_csv_row(sqlite3_stmt *row, void *csv)
{
    RunRecord run;
    read_run(row, &run);
    const RunView *view = &run.view;
    char started[20];
    clock_format(started, (double)view->started_at);
    text_printf(csv, "%lld,%lld,", (long long)run.id, (long long)view->job_id);
    add_field(csv, view->name, ',');
    add_field(csv, view->recipe, ',');
    text_printf(csv, "%d,%d,%s,%s,%s,", view->load, view->coat, view->dry_run ? "yes" : "no",
                job_state_name(view->outcome), started);
    add_field(csv, view->started_by, ',');
    text_printf(csv, "%.1f,%d,%.1f,", view->seconds, view->patches, view->work_mm);
    add_field(csv, view->note, '\n');
}

bool store_history_csv(Store *store, Text *csv, Error *error)
{
    text_add(csv,
             "run,job,name,recipe,load,coat,dry_run,outcome,started,started_by,seconds,patches,"
             "work_mm,note\n");
    return database_query(store, add_csv_row, csv, error, RUNS " ORDER BY id", "");
}
