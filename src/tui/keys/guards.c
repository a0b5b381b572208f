/* See guards.h. */
#include "tui/keys/guards.h"

const JobView *snapshot_job_in_hand(const Snapshot *snapshot)
{
    for (size_t i = 0; i < snapshot->jobs.count; i++)
        if (snapshot->jobs.items[i].id == snapshot->work.job_id)
            return &snapshot->jobs.items[i];
    return NULL;
}

bool snapshot_job_dries(const Snapshot *snapshot)
{
    return snapshot->work.job_id && snapshot->work.job_state == JOB_DRYING &&
           !snapshot->work.plan_id;
}

const char *guard_no_procedure(const Screen *screen)
{
    return screen_snapshot(screen)->procedure.name[0]
               ? "Jobs must wait. First finish or end the steps that the top line names."
               : NULL;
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
        return "You cannot do that while a job runs. Wait for it, or press x to stop it.";
    case STATION_HOMING:
        return "The machine is homing. Wait for it, or press x to stop it.";
    default:
        if (snapshot_job_dries(screen_snapshot(screen)))
            return "You cannot do that while a coat dries. Wait for the job, or press x to stop "
                   "it.";
        if (screen_snapshot(screen)->work.moves_by_itself)
            return "The job is about to move the machine. Wait for it, or press x to stop it.";
        return guard_connected(screen);
    }
}

const char *guard_free_to_move(const Screen *screen)
{
    const MachineView *machine = &screen_snapshot(screen)->machine;
    const char *reason = guard_not_working(screen);
    if (reason)
        return reason;
    if (machine->emergency_stop)
        return "The emergency stop is pressed. Release it first.";
    if (machine->state == STATION_ALARM)
        return "The controller is locked by an alarm. Press h to home it.";
    return NULL;
}
