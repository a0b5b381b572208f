/* Which part of the station obeys which command, and the notices that go back. */
#include "station/core.h"

#include <stdio.h>

static Notice notice_saying(const char *format, va_list arguments)
{
    Notice notice = {0};
    Text words = {0};
    text_vprintf(&words, format, arguments);
    string_copy_printable(notice.text.cause, sizeof notice.text.cause, text_string(&words));
    text_free(&words);
    return notice;
}

void station_answer(Station *station, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    station->answer = notice_saying(format, arguments);
    va_end(arguments);
}

void station_announce(Station *station, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    Notice notice = notice_saying(format, arguments);
    va_end(arguments);
    log_line(LOG_LEVEL_INFO, "%s", notice.text.cause);
    server_announce(station->server, &notice);
}

void station_complain(Station *station, const Error *error)
{
    Notice notice = notice_refusing(error);
    log_error(error);
    server_announce(station->server, &notice);
}

static bool change_setting(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    if (!station_set(station, command->name, command->text, error))
        return false;
    log_line(LOG_LEVEL_INFO, "%s set %s to %s", queued->request.from.name, command->name,
             command->text);
    return true;
}

static bool resume(Station *station, const QueuedRequest *queued, Error *error)
{
    if (!controller_resume(station->controller, error))
        return false;
    manual_honour_halts(station, queued->halt_counts);
    if (station->cycle.phase == PHASE_RUNNING)
        start_order_give(station, queued);
    log_line(LOG_LEVEL_INFO, "resumed by %s", queued->request.from.name);
    return true;
}

bool dispatch(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    CommandKind kind = command->kind;
    if (command_is(kind, COMMAND_MOVES) &&
        queued->halt_counts.halts != inbox_halt_counts(&station->inbox).halts)
        return FAIL(error, "Ask again if it is still wanted.",
                    "a hold or a stop overtook the command");
    if (kind >= COMMAND_LEAVE_OUT_PATCH && kind <= COMMAND_RESTORE)
        return cycle_leave_out(station, command, error);
    if (kind >= COMMAND_ADD_JOB && kind <= COMMAND_EXPORT_HISTORY)
        return queue_command(station, command, error);
    if (kind >= COMMAND_JOG_STEP && kind <= COMMAND_CONSOLE)
        return manual_command(station, queued, error);
    if (kind >= COMMAND_PROCEDURE_OPEN)
        return procedure_command(station, command, error);
    switch (kind) {
    case COMMAND_STOP:
    case COMMAND_HOLD:
        run_halted(station, queued);
        return true;
    case COMMAND_PHOTOGRAPH:
        return cycle_photograph(station, command->id, error);
    case COMMAND_START:
    case COMMAND_DRY_RUN:
        return start_command(station, queued, error);
    case COMMAND_RESUME:
        return resume(station, queued, error);
    case COMMAND_SKIP_DRYING:
        return start_skip_drying(station, queued, error);
    case COMMAND_FEED:
        return controller_set_feed_percent(station->controller, command->number, error);
    case COMMAND_SET_SETTING:
        return change_setting(station, queued, error);
    case COMMAND_RELOAD:
        station_answer(station, "the settings and recipes have been read again");
        return station_reload(station, error);
    default:
        return true; /* those about control end at the server */
    }
}
