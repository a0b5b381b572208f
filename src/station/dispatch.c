/* Which part of the station obeys which command. */
#include "station/core.h"

typedef bool (*Handler)(Station *station, const QueuedRequest *queued, Error *error);

static bool change_setting(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    if (!station_set(station, command->name, command->text, error))
        return false;
    log_line(LOG_LEVEL_INFO, "%s set %s to %s", queued->request.from.name, command->name,
             command->text);
    return true;
}

static bool reload(Station *station, const QueuedRequest *queued, Error *error)
{
    (void)queued;
    station_answer(station, "the settings and recipes have been read again");
    return station_reload(station, error);
}

/* Those about control end at the server, and a jog's cancel is done on its way here. */
static const Handler handlers[COMMAND_KINDS] = {
    [COMMAND_STOP] = cycle_halt,
    [COMMAND_HOLD] = cycle_halt,
    [COMMAND_PHOTOGRAPH] = cycle_photograph,
    [COMMAND_START] = cycle_start,
    [COMMAND_DRY_RUN] = cycle_start,
    [COMMAND_RESUME] = cycle_resume,
    [COMMAND_SKIP_DRYING] = cycle_skip_drying,
    [COMMAND_FEED] = cycle_set_feed,
    [COMMAND_RECOVER] = cycle_recover,
    [COMMAND_RESTART_LOAD] = cycle_restart_load,
    [COMMAND_DETAIL] = detail_command,
    [COMMAND_LEAVE_OUT_PATCH] = cycle_leave_out,
    [COMMAND_LEAVE_OUT_RING] = cycle_leave_out,
    [COMMAND_LEAVE_OUT_STRETCH] = cycle_leave_out,
    [COMMAND_RESTORE] = cycle_leave_out,
    [COMMAND_LEAVE_OUT_REJECTS] = cycle_leave_out,
    [COMMAND_ACCEPT_LAYOUT] = sheet_accept_layout,
    [COMMAND_MARK_SCAR] = sheet_mark,
    [COMMAND_UNMARK_SCAR] = sheet_mark,
    [COMMAND_SET_GRAIN] = sheet_mark,
    [COMMAND_CLEAR_MARKS] = sheet_mark,
    [COMMAND_SAVE_REST] = sheet_save_rest,
    [COMMAND_ADD_JOB] = queue_command,
    [COMMAND_MOVE_JOB] = queue_command,
    [COMMAND_REPEAT_JOB] = queue_command,
    [COMMAND_CANCEL_JOB] = queue_command,
    [COMMAND_SET_LOADS] = queue_command,
    [COMMAND_EXPORT_HISTORY] = queue_command,
    [COMMAND_CHOOSE_JOB] = job_code_choose,
    [COMMAND_SET_OPERATOR] = shift_command,
    [COMMAND_SUPPLY_RENEWED] = shift_command,
    [COMMAND_JOG_STEP] = manual_command,
    [COMMAND_JOG_HOLD] = manual_command,
    [COMMAND_HOME] = manual_command,
    [COMMAND_UNLOCK] = manual_command,
    [COMMAND_TANK] = manual_command,
    [COMMAND_TIP] = manual_command,
    [COMMAND_SPIN] = manual_command,
    [COMMAND_PURGE] = manual_command,
    [COMMAND_CONSOLE] = manual_command,
    [COMMAND_SET_SETTING] = change_setting,
    [COMMAND_RELOAD] = reload,
    [COMMAND_LIST_PARTS] = librarian_command,
    [COMMAND_TEACH_PART] = librarian_command,
    [COMMAND_RENAME_PART] = librarian_command,
    [COMMAND_RETIRE_PART] = librarian_command,
    [COMMAND_RETIRE_FILE] = librarian_command,
    [COMMAND_NEW_RECIPE] = recipe_command,
    [COMMAND_SET_RECIPE] = recipe_command,
    [COMMAND_PROCEDURE_OPEN] = procedure_command,
    [COMMAND_PROCEDURE] = procedure_command,
    [COMMAND_PROCEDURE_CLOSE] = procedure_command,
};

bool dispatch(Station *station, const QueuedRequest *queued, Error *error)
{
    CommandKind kind = queued->request.command.kind;
    if (command_is(kind, COMMAND_MOVES) &&
        !machine_require_no_halt(station, queued->halt_counts, error))
        return false;
    return !handlers[kind] || handlers[kind](station, queued, error);
}
