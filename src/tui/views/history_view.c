/* Every run of the machine, newest first, with the details of the chosen one below. */
#include "tui/list.h"
#include "tui/screen.h"
#include "tui/words.h"

enum { WHEN_COLUMNS = 12, RESULT_COLUMNS = 11, NUMBER_COLUMNS = 4, TIME_COLUMNS = 7 };
enum { DETAIL_ROWS = 5 };

extern const View history_view, report_view;

static void draw_run(const RunView *run, Rect line, bool chosen)
{
    int text_columns =
        line.width - WHEN_COLUMNS - RESULT_COLUMNS - 2 * NUMBER_COLUMNS - TIME_COLUMNS - 8;
    int recipe_columns = text_columns * 2 / 5;
    Style style = !run ? STYLE_LABEL : chosen ? STYLE_SELECTED : STYLE_PLAIN;
    draw_fill(line, chosen ? style : STYLE_PLAIN);
    draw_span(&line, style, "%s", chosen ? "> " : "  ");
    draw_column(&line, WHEN_COLUMNS, style, "%s",
                run ? words_time(run->started_at, "%d %b %H:%M").text : "Started");
    draw_column(&line, text_columns - recipe_columns, style, "%s", run ? run->name : "Name");
    draw_column(&line, recipe_columns, style, "%s", run ? run->recipe : "Recipe");
    if (!run) {
        draw_span(&line, style, "Load Coat %*s Result", TIME_COLUMNS, "Took");
        return;
    }
    draw_column(&line, -NUMBER_COLUMNS, style, "%d", run->load);
    if (run->dry_run)
        draw_column(&line, -NUMBER_COLUMNS, style, "dry");
    else
        draw_column(&line, -NUMBER_COLUMNS, style, "%d", run->coat);
    draw_column(&line, -TIME_COLUMNS, style, "%s",
                words_duration(run->outcome == JOB_RUNNING ? -1 : run->seconds).text);
    draw_span(&line, chosen ? style : words_job_style(run->outcome), "%s",
              job_state_name(run->outcome));
}

static void draw(Screen *screen, Rect area)
{
    const RunViews *runs = &screen_snapshot(screen)->history;
    List *list = screen_state(screen, &history_view);
    Rect edge = {area.x + area.width / 2, area.y - 1, area.width / 2, 1};
    if (runs->count == 0) {
        draw_row(&area, STYLE_PLAIN, "Nothing has been run yet.");
        return;
    }
    Rect detail = rect_take_bottom(&area, DETAIL_ROWS);
    draw_run(NULL, rect_take_top(&area, 1), false);
    list_fit(list, (int)runs->count, area.height);
    list_draw_place(list, (int)runs->count, &edge);
    for (int i = list->top; i < (int)runs->count && area.height > 0; i++)
        draw_run(&runs->items[i], rect_take_top(&area, 1), i == list->cursor);

    const RunView *run = &runs->items[list->cursor];
    draw_rule(&detail);
    draw_row(&detail, STYLE_PLAIN, "Job %lld: %d %s, %.0f mm of work, started by %s",
             (long long)run->job_id, run->patches, run->patches == 1 ? "patch" : "patches",
             run->work_mm, run->started_by);
    Rect line = rect_take_top(&detail, 1);
    if (run->pieces_good + run->pieces_rejected > 0)
        draw_span(&line, STYLE_PLAIN, "%d good, %d rejected. ", run->pieces_good,
                  run->pieces_rejected);
    draw_span(&line, STYLE_PLAIN, "Before it: %s drying, %s waiting.",
              words_duration(run->drying_s).text, words_duration(run->waiting_s).text);
    if (run->operator_name[0])
        draw_span(&line, STYLE_PLAIN, " Operator: %s", run->operator_name);
    draw_paragraph(&detail, STYLE_WARNING, "%s", run->note);
}

static const char *unless_any(const Screen *screen)
{
    return screen_snapshot(screen)->history.count > 0 ? NULL : "Nothing has been run yet.";
}

static void choose(Screen *screen, int key)
{
    list_move(screen_state(screen, &history_view), key,
              (int)screen_snapshot(screen)->history.count);
}

static void export_csv(Screen *screen, int key)
{
    (void)key;
    screen_send_kind(screen, COMMAND_EXPORT_HISTORY);
}

static void repeat(Screen *screen, int key)
{
    (void)key;
    const RunViews *runs = &screen_snapshot(screen)->history;
    const List *list = screen_state(screen, &history_view);
    int64_t id = runs->items[clamp_int(list->cursor, 0, (int)runs->count - 1)].job_id;
    screen_send(screen, &(StationCommand){.kind = COMMAND_REPEAT_JOB, .id = id});
}

static void show_totals(Screen *screen, int key)
{
    (void)key;
    screen_show(screen, &report_view);
}

static const Action actions[] = {
    {LIST_KEYS, "Up Down", "Choose", LIST_HELP, choose, unless_any, 0},
    {{'r'},
     "r",
     "Repeat",
     "Queue the chosen run's job again",
     repeat,
     unless_any,
     ACTION_NEEDS_CONTROL},
    {{'e'}, "e", "Export CSV", "Write the whole history as a CSV file", export_csv, unless_any, 0},
    {{'9'}, "9", "Totals", "The totals by day, job and operator", show_totals, NULL, 0},
    {.key_name = NULL}};

const View history_view = {.title = "History",
                           .key = '4',
                           .about = "Every run: when, by whom, and how it ended",
                           .state_size = sizeof(List),
                           .actions = actions,
                           .draw = draw};
