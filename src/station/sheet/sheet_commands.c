/* The commands about the sheet in hand, and what the screens are told of it. None moves the
 * machine. */
#include <stdio.h>

#include "station/core.h"

static bool can_mark(const Cycle *cycle)
{
    return cycle_state_is(cycle->state, CYCLE_IS_EDITABLE) && load_nests(cycle->load) &&
           !cycle->load->sheet.begun;
}

bool sheet_mark(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    const Cycle *cycle = &station->cycle;
    SheetDesk *desk = &station->sheet;
    if (!can_mark(cycle))
        return FAIL(error, "Photograph a sheet for a cut that has not begun.",
                    "there is no sheet that can be marked now");
    if (command->id != cycle->load->photo_id)
        return FAIL(error, "Look at the new one, then mark it.", "the photo has changed");
    if (!sheet_marks_edit(&desk->marks, &cycle->table.work, command, error))
        return false;
    desk->marks_changed = true;
    sheet_remember(station, &desk->marks, (RunKey){0});
    return cycle_raise(station, EVENT_EDIT, error);
}

bool sheet_accept_layout(Station *station, const QueuedRequest *queued, Error *error)
{
    (void)error;
    /* A key that comes just after the search's own end has got what it wanted. */
    if (live_search_view(&station->sheet.search).running) {
        live_search_answer(&station->sheet.search, SEARCH_ACCEPT);
        log_line(LOG_LEVEL_INFO, "%s accepted the layout", queued->request.from.name);
    }
    return true;
}

void sheet_show(Station *station)
{
    WorkView *work = &station->view.work;
    work->sheet_id = can_mark(&station->cycle) ? station->cycle.load->photo_id : 0;
    work->can_save_rest = sheet_can_save_rest(station);
    work->search = live_search_view(&station->sheet.search);
    if (live_search_take_draft(&station->sheet.search, &station->view.draft))
        station_changed(station, PART_DRAFT);
    if (!work->search.running)
        return;
    /* This is all that the screens of 0.2.0 and before show of a search. */
    snprintf(work->activity, sizeof work->activity, "Nesting, %.1f%% used, %.0f s left",
             100 * work->search.used_share, work->search.seconds_left);
    work->activity_fraction = work->search.fraction;
}
