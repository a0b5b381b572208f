/* Handing a sheet to the worker, and remembering it afterwards. */
#include "format/picture/picture.h"
#include "station/core.h"
#include "vision/calibration/calibration.h"

void sheet_desk_open(Station *station)
{
    live_search_init(&station->sheet.search);
    worker_init(&station->sheet.rest_worker, station->wake);
}

void sheet_desk_recall(Station *station)
{
    Error error = {0};
    if (!known_sheet_restore(&station->sheet.known, station->site.state_dir, &error))
        log_error(&error);
}

void sheet_desk_close(SheetDesk *desk)
{
    live_search_free(&desk->search);
    known_sheet_free(&desk->known);
    sheet_marks_free(&desk->marks);
}

/* The simulated camera shows its own sheets, and never the one in a drawing. */
static bool can_see_sheet(const Settings *settings)
{
    return calibration_source(settings) != CALIBRATION_NONE && !site_simulates_camera(settings);
}

void sheet_begin_load(Station *station, const JobRecord *job)
{
    Load *load = station->cycle.load;
    Bytes *file = &load->sheet.drawing;
    int width = 0, height = 0;
    load->sheet.search = &station->sheet.search;
    station->sheet.marks_changed = false;
    if (!load_nests(load) || !job->file[0] || !can_see_sheet(&load->settings))
        return;
    load->from_camera =
        archive_read(&station->archive, (RunKey){job->id, 0}, "source", file, NULL) &&
        !picture_size(file, &width, &height, NULL);
    if (!load->from_camera)
        text_free(file);
}

void sheet_prepare_plan(Station *station)
{
    SheetDesk *desk = &station->sheet;
    Load *load = station->cycle.load;
    if (load->source_is_new)
        known_sheet_assign(&load->sheet.known, &desk->known);
    if (!desk->marks_changed)
        return;
    desk->marks_changed = false;
    sheet_marks_assign(&load->sheet.marks, &desk->marks);
    load->sheet.news = MARKS_NO_NEWS;
    text_clear(&load->sheet.layout);
    /* The new marks show at once, and the layout that ignored them goes. */
    load->planned = false;
    load->refusal = (Error){0};
    station->view.work = (WorkView){0};
    load_draw(load);
    station_show(station, &load->scene);
}

void sheet_remember(Station *station, const SheetMarks *marks, RunKey cut_by)
{
    KnownSheet *known = &station->sheet.known;
    Error error = {0};
    known_sheet_assign(known, &(KnownSheet){station->cycle.load->sheet.seen.work, *marks, cut_by});
    if (known_sheet_save(known, station->site.state_dir, &error))
        return;
    error_prefix(&error, "the sheet and its marks will be forgotten when panto ends");
    station_complain(station, &error);
}

bool sheet_is_nesting(const Station *station)
{
    CycleState state = station->cycle.state;
    return cycle_state_is(state, CYCLE_IS_WORKING) && !cycle_state_is(state, CYCLE_IS_ORDERED) &&
           load_nests(station->cycle.load);
}
