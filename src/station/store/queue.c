/* The station's copy of the queue, kept in step with the store even when the disk is full. */
#include "station/core.h"

#include <malloc.h>

enum { FINISHED_SHOWN = 20, HISTORY_SHOWN = 200, RETRY_S = 2 };

JobRecord *queue_find(Station *station, int64_t id)
{
    for (size_t i = 0; i < station->jobs.count; i++)
        if (station->jobs.items[i].id == id)
            return &station->jobs.items[i];
    return NULL;
}

JobRecord *queue_next(Station *station)
{
    for (size_t i = 0; i < station->jobs.count; i++)
        if (!job_state_is_final(station->jobs.items[i].state))
            return &station->jobs.items[i];
    return NULL;
}

bool queue_reload(Station *station, Error *error)
{
    station_changed(station, PART_JOBS);
    station_changed(station, PART_HISTORY);
    return store_jobs(station->store, FINISHED_SHOWN, &station->jobs, error) &&
           store_history(station->store, HISTORY_SHOWN, &station->view.history, error);
}

static void remember(Station *station, const JobRecord *job)
{
    JobRecord *known = queue_find(station, job->id);
    if (known)
        *known = *job;
    else
        ARRAY_PUSH(&station->jobs, *job);
    station_changed(station, PART_JOBS);
}

static bool write_through(Station *station, const JobRecord *job, const RunRecord *run,
                          Error *error)
{
    Error failure = {0};
    bool saved = store_save(station->store, job, run, &failure);
    if (!saved && !station->view.site.storage.cause[0])
        log_error(&failure);
    if (!saved && error)
        *error = failure;
    station->view.site.storage = fault_text_from_error(&failure);
    if (saved && job) {
        remember(station, job);
        queue_reload(station, NULL); /* for the order; the copy is right without it */
    }
    return saved;
}

bool queue_flush(Station *station, Error *error)
{
    if (!station->unsaved)
        return true;
    const RunRecord *run = station->cycle.run.id ? &station->cycle.run : NULL;
    station->retry_s = clock_now_s(NULL) + RETRY_S;
    station->unsaved = !write_through(station, &station->unsaved_job, run, error);
    return !station->unsaved;
}

bool queue_save(Station *station, const JobRecord *job, const RunRecord *run, Error *error)
{
    return queue_flush(station, error) && write_through(station, job, run, error);
}

void queue_record(Station *station, const JobRecord *job)
{
    station->unsaved_job = *job;
    station->unsaved = true;
    remember(station, &station->unsaved_job);
    queue_flush(station, NULL);
}

/* An unfinished job needs its own file, and the latest run of the load on the table. */
static bool is_needed(RunKey key, void *context)
{
    Station *station = context;
    const JobRecord *job = queue_find(station, key.job_id);
    RunRecord last;
    if (!job || job_state_is_final(job->state))
        return false;
    return key.run_id == 0 || !store_last_run(station->store, job, &last, NULL) ||
           last.id == key.run_id;
}

void queue_tidy(Station *station)
{
    if (station->unsaved)
        return;
    archive_prune(&station->archive, (uint64_t)(station->settings.station.keep_mb * 1e6), is_needed,
                  station);
    store_trim(station->store, station->settings.station.keep_runs, NULL);
    malloc_trim(0); /* a photo's working memory would otherwise stay with the process */
}
