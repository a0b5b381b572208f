/* Choosing the next job by the code on its ticket. Nothing here can start one. */
#include "station/core.h"

#include <strings.h>

static const JobRecord *find(Station *station, const char *code, Error *error)
{
    const JobRecord *ended = NULL, *named = NULL;
    for (size_t i = 0; code[0] && i < station->jobs.count; i++) {
        const JobRecord *job = &station->jobs.items[i];
        bool waits = !job_state_is_final(job->state), same = strcasecmp(job->code, code) == 0;
        if (same && waits)
            return job;
        if (same && !ended)
            ended = job;
        if (waits && !named && strcasecmp(job->name, code) == 0)
            named = job;
    }
    if (ended)
        error_set(error, BLAME_INPUT, "Repeat it in the queue to have it again.",
                  "%s has that code, and has ended", ended->name);
    else if (!named)
        error_set(error, BLAME_INPUT, "Check the ticket, or add the job with this code.",
                  "no job in the queue has the code \"%s\"", code);
    return ended ? NULL : named;
}

bool job_code_choose(Station *station, const QueuedRequest *queued, Error *error)
{
    char code[STATION_NAME_SIZE];
    string_copy(code, sizeof code, queued->request.command.code);
    const JobRecord *found =
        queue_flush(station, error) ? find(station, string_trim(code), error) : NULL;
    if (!found)
        return false;
    JobRecord job = *found;
    if (!store_put_job_first(station->store, job.id, error) || !queue_reload(station, error))
        return false;
    log_line(LOG_LEVEL_INFO, "%s chose job %lld: %s", queued->request.from.name, (long long)job.id,
             job.name);
    const JobRecord *in_hand = queue_find(station, station->cycle.job_id);
    bool other = in_hand && in_hand->id != job.id && !job_state_is_final(in_hand->state);
    if (other &&
        (in_hand->state != JOB_QUEUED || cycle_state_is(station->cycle.state, CYCLE_IS_ORDERED))) {
        station_answer(station, "%s is next, after this load of %s", job.name, in_hand->name);
        return true;
    }
    station_answer(station, "%s is the next job", job.name);
    /* Another job's plan would still be the one that s starts. */
    return !other || cycle_raise(station, EVENT_PUT_DOWN, error);
}
