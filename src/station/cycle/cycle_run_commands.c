/* The commands for a job that is under way. */
#include "station/core.h"

/* The controller has had the stop or the hold already, and an order is void by their count. */
bool cycle_halt(Station *station, const QueuedRequest *queued, Error *error)
{
    const char *by = queued->request.from.name;
    if (queued->request.command.kind == COMMAND_STOP) {
        log_line(LOG_LEVEL_WARNING, "stop by %s", by);
        shot_abandon(station, "the photo was stopped");
        if (sheet_is_nesting(station))
            live_search_answer(&station->sheet.search, SEARCH_ACCEPT);
        cycle_raise(station, EVENT_STOP, error);
    } else if (cycle_state_is(station->cycle.state, CYCLE_IS_DRYING)) {
        station_announce(station, "held by %s: the next coat will wait to be started", by);
    } else if (!machine_is_still(station)) {
        log_line(LOG_LEVEL_WARNING, "held by %s", by);
    }
    return cycle_raise(station, EVENT_WITHDRAWN, error);
}

bool cycle_resume(Station *station, const QueuedRequest *queued, Error *error)
{
    if (!controller_resume(station->controller, error))
        return false;
    machine_honour_halts(station, queued->halt_counts);
    if (station->cycle.state == CYCLE_RUNNING)
        order_give(station, queued, station->cycle.order.kind);
    log_line(LOG_LEVEL_INFO, "resumed by %s", queued->request.from.name);
    return true;
}

/* A coat that started by itself was timed for the planned speed. */
bool cycle_set_feed(Station *station, const QueuedRequest *queued, Error *error)
{
    const Cycle *cycle = &station->cycle;
    int percent = queued->request.command.number;
    if (cycle->state == CYCLE_RUNNING && cycle->order.kind == ORDER_WHEN_DRY && percent > 100 &&
        percent > station->machine.feed_percent && coats_wait_s(station, percent) > 0)
        return FAIL(error, "Keep this speed, or shorten recipe.drying_s.",
                    "at %d%% the tip would reach edges that are not dry yet", percent);
    return controller_set_feed_percent(station->controller, percent, error);
}
