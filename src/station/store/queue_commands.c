/* The commands about the queue and the history. */
#include "station/core.h"

static bool move(Station *station, const JobRecord *job, int direction, Error *error)
{
    size_t other = (size_t)(job - station->jobs.items) + (direction < 0 ? (size_t)-1 : 1);
    if (other >= station->jobs.count || job_state_is_final(station->jobs.items[other].state))
        return true;
    return store_swap_jobs(station->store, job->id, station->jobs.items[other].id, error) &&
           queue_reload(station, error);
}

static bool cancel(Station *station, JobRecord job, Error *error)
{
    const Cycle *cycle = &station->cycle;
    bool in_hand = cycle->job_id == job.id;
    if (in_hand && cycle_state_is(cycle->state, CYCLE_IS_DRIVING))
        return FAIL(error, "Stop it first.", "%s is running", job.name);
    job.state = JOB_CANCELLED;
    if (!queue_save(station, &job, NULL, error))
        return false;
    log_line(LOG_LEVEL_INFO, "job %lld cancelled: %s", (long long)job.id, job.name);
    return !in_hand || cycle_raise(station, EVENT_PUT_DOWN, error);
}

static bool export_history(Station *station, Error *error)
{
    char path[PATH_MAX];
    Text csv = {0};
    path_join(path, station->site.state_dir, "history.csv");
    bool exported = store_history_csv(station->store, &csv, error) &&
                    file_write(path, csv.data, csv.size, error);
    text_free(&csv);
    station_answer(station, "the history is in %s", path);
    return exported;
}

bool queue_command(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    int64_t id = 0;
    if (command->kind == COMMAND_EXPORT_HISTORY)
        return export_history(station, error);
    if (!queue_flush(station, error))
        return false;
    if (command->kind == COMMAND_ADD_JOB)
        return queue_add(station, command, &id, error);
    const JobRecord *job = queue_find(station, command->id);
    if (!job)
        return FAIL(error, "Choose one from the queue.", "there is no job %lld",
                    (long long)command->id);
    if (command->kind == COMMAND_REPEAT_JOB)
        return queue_repeat(station, *job, error);
    if (job_state_is_final(job->state))
        return FAIL(error, "Repeat it to have it again.", "%s has ended", job->name);
    if (command->kind == COMMAND_MOVE_JOB)
        return move(station, job, command->number, error);
    if (command->kind == COMMAND_CANCEL_JOB)
        return cancel(station, *job, error);
    return queue_change_wanted(station, *job, command, error);
}
