/* The totals by day, job or operator, with the shift and the supplies below. */
#include "base/memory.h"
#include "tui/dialog.h"
#include "tui/list.h"
#include "tui/words.h"

enum { COUNT_COLUMNS = 7, TIME_COLUMNS = 8, FOOT_ROWS = 4 };

typedef struct {
    List list;
    TotalsGrouping by;
} Report;

extern const View report_view, recipes_view;

static const char *const headings[TOTALS_GROUPINGS] = {"Day", "Job", "Operator"};

static Report *report_of(const Screen *screen)
{
    return screen_state(screen, &report_view);
}

/* The rows of one grouping lie together. */
static TotalViews rows_of(const Screen *screen)
{
    const TotalViews *all = &screen_snapshot(screen)->totals;
    TotalViews rows = {0};
    for (size_t i = 0; i < all->count; i++)
        if (all->items[i].by == report_of(screen)->by && rows.count++ == 0)
            rows.items = &all->items[i];
    return rows;
}

static int name_columns(Rect line)
{
    return line.width - 3 - 4 * (COUNT_COLUMNS + 1) - 3 * (TIME_COLUMNS + 1);
}

static void draw_heading(const char *title, Rect line)
{
    static const char *const counts[] = {"Loads", "Good", "Rejects", "Edge m"};
    static const char *const times[] = {"Running", "Drying", "Waiting"};
    draw_column(&line, name_columns(line) + 2, STYLE_LABEL, "  %s", title);
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        draw_column(&line, -COUNT_COLUMNS, STYLE_LABEL, "%s", counts[i]);
    for (size_t i = 0; i < COUNT_OF(times); i++)
        draw_column(&line, -TIME_COLUMNS, STYLE_LABEL, "%s", times[i]);
}

static void draw_total(const TotalView *total, Rect line, bool chosen)
{
    Style style = chosen ? STYLE_SELECTED : STYLE_PLAIN;
    draw_fill(line, style);
    draw_column(&line, name_columns(line) + 2, style, "%s%s", chosen ? "> " : "  ",
                total->name[0] ? total->name : "(no name)");
    draw_column(&line, -COUNT_COLUMNS, style, "%d", total->loads);
    draw_column(&line, -COUNT_COLUMNS, style, "%d", total->pieces_good);
    draw_column(&line, -COUNT_COLUMNS, style, "%d", total->pieces_rejected);
    draw_column(&line, -COUNT_COLUMNS, style, "%.1f", total->edge_m);
    draw_column(&line, -TIME_COLUMNS, style, "%s", words_duration(total->running_s).text);
    draw_column(&line, -TIME_COLUMNS, style, "%s", words_duration(total->drying_s).text);
    draw_column(&line, -TIME_COLUMNS, style, "%s", words_duration(total->waiting_s).text);
}

static void draw_supply(Rect *area, const char *label, SupplyView supply, const char *renewed)
{
    draw_property(area, label, supply.due ? STYLE_WARNING : STYLE_PLAIN,
                  "%.1f m dyed since it was %s%s", supply.dyed_m, renewed,
                  supply.due ? ": it is due" : "");
}

static void draw(Screen *screen, Rect area)
{
    const SiteView *site = &screen_snapshot(screen)->site;
    Report *report = report_of(screen);
    TotalViews rows = rows_of(screen);
    Rect edge = {area.x + 12, area.y - 1, area.width - 12, 1};
    Rect foot = rect_take_bottom(&area, FOOT_ROWS);
    draw_heading(headings[report->by], rect_take_top(&area, 1));
    list_fit(&report->list, (int)rows.count, area.height);
    list_draw_place(&report->list, (int)rows.count, &edge);
    draw_span_right(&edge, STYLE_LABEL, " the last %d days ", TOTALS_SHOWN_DAYS);
    if (rows.count == 0)
        draw_row(&area, STYLE_PLAIN, "  Nothing has been run in that time.");
    for (int i = report->list.top; i < (int)rows.count && area.height > 0; i++)
        draw_total(&rows.items[i], rect_take_top(&area, 1), i == report->list.cursor);

    draw_rule(&foot);
    draw_property(&foot, "Operator", STYLE_PLAIN, "%s",
                  site->operator_name[0] ? site->operator_name
                                         : "nobody; press m to give your name");
    draw_supply(&foot, "Ink", site->ink, "refilled");
    draw_supply(&foot, "Felt", site->felt, "changed");
}

static void choose(Screen *screen, int key)
{
    list_move(&report_of(screen)->list, key, (int)rows_of(screen).count);
}

static void regroup(Screen *screen, int key)
{
    Report *report = report_of(screen);
    int step = key == PRESS_LEFT ? TOTALS_GROUPINGS - 1 : 1;
    *report = (Report){.by = (report->by + step) % TOTALS_GROUPINGS};
}

static void ask_renewed(Screen *screen, int key)
{
    bool ink = key == 'i';
    Question question = {
        .title = ink ? "Ink" : "Felt",
        .yes = "It is done",
        .command = {.kind = COMMAND_SUPPLY_RENEWED, .number = ink ? SUPPLY_INK : SUPPLY_FELT}};
    dialog_ask(screen, &question, "Have you %s? Its metres then count from 0 again.",
               ink ? "refilled the ink" : "changed the felt");
}

static void open_recipes(Screen *screen, int key)
{
    (void)key;
    screen_show(screen, &recipes_view);
}

static const Action actions[] = {
    {LIST_KEYS, "Up Down", "Choose", LIST_HELP, choose, NULL, ACTION_HELP_ONLY},
    {{PRESS_RIGHT, PRESS_LEFT},
     "Left Right",
     "Totals by",
     "Show the totals by day, by job or by operator",
     regroup,
     NULL,
     0},
    {{'r'}, "r", "Recipes", "Make and change recipes", open_recipes, NULL, 0},
    {{'i'},
     "i",
     "Ink refilled",
     "Say that the ink has been refilled",
     ask_renewed,
     NULL,
     ACTION_NEEDS_CONTROL},
    {{'f'},
     "f",
     "New felt",
     "Say that the felt has been changed",
     ask_renewed,
     NULL,
     ACTION_NEEDS_CONTROL},
    {.key_name = NULL}};

const View report_view = {.title = "Report",
                          .key = '9',
                          .about = "Pieces, metres and time; supplies and recipes",
                          .state_size = sizeof(Report),
                          .actions = actions,
                          .draw = draw};
