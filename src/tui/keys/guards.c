/* See guards.h. */
#include "tui/keys/guards.h"

#include <string.h>

const JobView *snapshot_job_in_hand(const Snapshot *snapshot)
{
    for (size_t i = 0; i < snapshot->jobs.count; i++)
        if (snapshot->jobs.items[i].id == snapshot->work.job_id)
            return &snapshot->jobs.items[i];
    return NULL;
}

bool snapshot_job_is(const Snapshot *snapshot, const char *kind)
{
    const JobView *job = snapshot_job_in_hand(snapshot);
    return job && strcmp(job->kind, kind) == 0;
}

bool snapshot_job_dries(const Snapshot *snapshot)
{
    return snapshot->work.job_id && snapshot->work.job_state == JOB_DRYING &&
           !snapshot->work.plan_id;
}

const char *guard_connected(const Screen *screen)
{
    if (screen_snapshot(screen)->machine.state == STATION_OFFLINE)
        return "The controller is not connected. Check its cable and its power.";
    return NULL;
}

const char *guard_not_working(const Screen *screen)
{
    switch (screen_snapshot(screen)->machine.state) {
    case STATION_RUNNING:
    case STATION_HELD:
        return "Locked out while a job runs. Wait for it, or press x to stop it.";
    case STATION_HOMING:
        return "The machine is homing. Wait for it, or press x to stop it.";
    default:
        if (snapshot_job_dries(screen_snapshot(screen)))
            return "Locked out while a coat dries. Wait for the job, or press x to stop it.";
        return guard_connected(screen);
    }
}

const char *guard_free_to_move(const Screen *screen)
{
    const MachineView *machine = &screen_snapshot(screen)->machine;
    const char *reason = guard_not_working(screen);
    if (reason)
        return reason;
    if (machine->state == STATION_ALARM)
        return "The controller is locked by an alarm. Press h to home it.";
    return NULL;
}
