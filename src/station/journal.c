/* The log and the controller's console: the latest lines for the screens, and the log's file. */
#include "station/core.h"

#include <string.h>

enum { LINES_SHOWN = 200, LINES_AT_ONCE = 16 };

static void add_line(LineViews *lines, LineKind kind, double calendar_s, const char *text)
{
    if (!lines->items)
        lines->items = NEW(LineView, LINES_SHOWN);
    int64_t serial = lines->count ? lines->items[lines->count - 1].serial + 1 : 1;
    if (lines->count == LINES_SHOWN)
        memmove(lines->items, lines->items + 1, --lines->count * sizeof *lines->items);
    LineView *line = &lines->items[lines->count++];
    *line = (LineView){.serial = serial, .at = (int64_t)calendar_s, .kind = kind};
    string_copy(line->text, sizeof line->text, text);
}

static void read_console(Station *station)
{
    static const LineKind kinds[] = {[TRANSCRIPT_SENT] = LINE_SENT,
                                     [TRANSCRIPT_RECEIVED] = LINE_RECEIVED,
                                     [TRANSCRIPT_EVENT] = LINE_INFO};
    TranscriptLine line;
    while (controller_transcript(station->controller, &station->transcript_cursor, &line)) {
        add_line(&station->view.console, kinds[line.kind], clock_calendar_s(), line.text);
        station_changed(station, PART_CONSOLE);
        if (line.kind == TRANSCRIPT_EVENT)
            log_line(station->machine.has_fault ? LOG_LEVEL_ERROR : LOG_LEVEL_INFO,
                     "controller: %s", line.text);
    }
}

static bool read_log(Station *station)
{
    static const LineKind kinds[] = {[LOG_LEVEL_INFO] = LINE_INFO,
                                     [LOG_LEVEL_WARNING] = LINE_WARNING,
                                     [LOG_LEVEL_ERROR] = LINE_ERROR};
    LogLine lines[LINES_AT_ONCE];
    uint64_t before = station->log_cursor;
    for (size_t count; (count = log_read(station->log_cursor, lines, LINES_AT_ONCE)) > 0;) {
        for (size_t i = 0; i < count; i++)
            add_line(&station->view.log, kinds[lines[i].level], lines[i].calendar_s,
                     lines[i].message);
        station->log_cursor = lines[count - 1].number;
        station_changed(station, PART_LOG);
    }
    return station->log_cursor != before;
}

void journal_refresh(Station *station)
{
    Error error = {0};
    if (station->controller)
        read_console(station);
    if (!read_log(station) && !station->log_failing)
        return;
    bool flushed =
        log_flush(station->log_file, (size_t)(station->settings.station.log_mb * 1e6), &error);
    if (!station->unsaved && (!flushed || station->log_failing))
        station->view.site.storage = fault_text_from_error(&error); /* empty once it works */
    station->log_failing = !flushed;
}
