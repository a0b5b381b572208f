/* Opening, serving and closing procedures. */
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

static void follow_program(Station *station)
{
    const ControllerStatus *machine = &station->machine;
    ProcedureRun run = station->procedure_run;
    if (!run.ended || machine->program.outcome == PROGRAM_RUNNING)
        return;
    Error why = machine->fault;
    if (machine->program.outcome != PROGRAM_FAILED)
        error_set(&why, BLAME_INPUT, "Start it again.", "the program was stopped");
    station->procedure_run = (ProcedureRun){0};
    run.ended(run.context, machine->program.outcome == PROGRAM_DONE ? NULL : &why);
}

void procedure_poll(Station *station)
{
    follow_program(station);
    if (station->procedure && station->procedure->tick)
        station->procedure->tick(station->procedure_self);
}

void procedure_close(Station *station)
{
    if (!station->procedure)
        return;
    shot_cancel(station);
    station->procedure_run = (ProcedureRun){0};
    station->procedure->close(station->procedure_self);
    log_line(LOG_LEVEL_INFO, "the %s procedure is closed", station->procedure->name);
    station->procedure = NULL;
    station->view.procedure.name[0] = '\0';
    station_publish(station, NULL);
    station_clear_scene(station);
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
    cycle_raise(station, EVENT_PUT_DOWN, NULL);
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

bool procedure_command(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    if (command->kind == COMMAND_PROCEDURE_OPEN)
        return open_procedure(station, command, error);
    if (!station->procedure)
        return FAIL(error, "Open it first.", "no procedure is open");
    follow_program(station);
    if (command->kind == COMMAND_PROCEDURE) {
        station->procedure_request = queued;
        bool obeyed = station->procedure->command(station->procedure_self, command, error);
        station->procedure_request = NULL;
        return obeyed;
    }
    if (station->worker.busy || station->procedure_run.ended)
        return FAIL(error, "Wait for it to finish.", "the procedure is still working");
    procedure_close(station);
    return true;
}
