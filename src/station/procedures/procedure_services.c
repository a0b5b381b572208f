/* The station's services that only procedures need. */
#include "station/core.h"

const MachineView *station_machine(const Station *station)
{
    return &station->view.machine;
}

bool station_is_demo(const Station *station)
{
    return station->site.demo;
}

void station_publish(Station *station, json_t *state)
{
    json_decref(station->view.procedure.state);
    station->view.procedure.state = state;
    station_changed(station, PART_PROCEDURE);
}

bool station_work(Station *station, Task task, Error *error)
{
    if (station->shot.waiting || atomic_load(&station->ending))
        return FAIL(error, "Wait for it to finish.", "other work is under way");
    return worker_start(&station->worker, task, error);
}

bool station_run_program(Station *station, const JobKind *tool_of, const Text *gcode,
                         ProgramEnded ended, void *context, Error *error)
{
    const QueuedRequest *queued = station->procedure_request;
    const Settings *settings = &station->settings;
    if (!queued)
        return FAIL(error, PLANNER_FAULT, "a procedure may move the machine only when asked to");
    if (station->shot.waiting || station->worker.busy || station->procedure_run.ended ||
        atomic_load(&station->ending))
        return FAIL(error, "Wait for it to finish.", "other work is under way");
    if (!machine_require_ready(station, true, error) ||
        (!queued->request.command.tool_fitted &&
         !tooling_require(&station->tooling, tool_of, settings, error)) ||
        !tooling_fit(station, tool_of, settings, error) ||
        !controller_configure(station->controller, settings, error) ||
        !machine_require_no_halt(station, queued->halt_counts, error) ||
        !machine_start_program(station, gcode, PROGRAM_FOR_SPINDLE, queued->halt_counts, error))
        return false;
    table_free(&station->cycle.table); /* the last job's leather has been taken off */
    station->procedure_run = (ProcedureRun){ended, context};
    log_line(LOG_LEVEL_INFO, "%s started a program of the %s procedure", queued->request.from.name,
             station->procedure->name);
    return true;
}

GuideRecord *station_guide(Station *station)
{
    return &station->guide;
}
