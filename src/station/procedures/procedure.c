/* Opening and closing procedures, and the services that only they need. */
#include "station/core.h"

#include <string.h>

#define ENTRY(name) extern const Procedure name##_procedure;
#include "procedures.def"
#undef ENTRY

static const Procedure *const procedures[] = {
#define ENTRY(name) &name##_procedure,
#include "procedures.def"
#undef ENTRY
    NULL};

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

void procedure_close(Station *station)
{
    if (!station->procedure)
        return;
    if (station->shot.waiting)
        camera_cancel(station->camera);
    station->shot.waiting = false;
    station->procedure->close(station->procedure_self);
    log_line(LOG_LEVEL_INFO, "the %s procedure is closed", station->procedure->name);
    station->procedure = NULL;
    station->view.procedure.name[0] = '\0';
    station_publish(station, NULL);
    views_clear_scene(station);
}

static bool open_procedure(Station *station, const StationCommand *command, Error *error)
{
    const Procedure *const *procedure = procedures;
    while (*procedure && strcmp((*procedure)->name, command->name) != 0)
        procedure++;
    if (!*procedure)
        return FAIL(error, "Use the same version of panto as the station.",
                    "there is no procedure named %s", command->name);
    if (station->procedure)
        return station->procedure == *procedure ||
               FAIL(error, "Finish or close it first.", "the %s procedure is open",
                    station->procedure->name);
    if (!cycle_require_free(station, error) || !queue_flush(station, error))
        return false;
    cycle_drop_load(station);
    station->procedure = *procedure;
    station->procedure_self = (*procedure)->open(station, command, error);
    if (!station->procedure_self) {
        station->procedure = NULL;
        station_publish(station, NULL);
        return false;
    }
    string_copy(station->view.procedure.name, sizeof station->view.procedure.name, command->name);
    station_changed(station, PART_PROCEDURE);
    log_line(LOG_LEVEL_INFO, "the %s procedure is open", command->name);
    return true;
}

bool procedure_command(Station *station, const StationCommand *command, Error *error)
{
    if (command->kind == COMMAND_PROCEDURE_OPEN)
        return open_procedure(station, command, error);
    if (!station->procedure)
        return FAIL(error, "Open it first.", "no procedure is open");
    if (command->kind == COMMAND_PROCEDURE)
        return station->procedure->command(station->procedure_self, command, error);
    if (station->worker.busy)
        return FAIL(error, "Wait for it to finish.", "the procedure is still working");
    procedure_close(station);
    return true;
}
