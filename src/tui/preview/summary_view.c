/* All that is said of the plan, for terminals on which the preview has no room for it. */
#include "base/text.h"
#include "tui/list.h"
#include "tui/preview/preview_status.h"
#include "tui/screen.h"
#include "tui/words.h"

static void compose(const Snapshot *snapshot, Text *text)
{
    const FaultText *faults[] = {&snapshot->work.refusal, &snapshot->work.warning};
    for (size_t i = 0; i < sizeof faults / sizeof(const FaultText *); i++)
        if (faults[i]->cause[0])
            text_printf(text, "%s\n\n", words_fault(faults[i]).text);
    preview_status_summary(snapshot, text);
    if (text->size == 0)
        text_add(text, "Nothing is planned yet. Press c to photograph and plan.");
}

static void draw(Screen *screen, Rect area)
{
    List *list = screen_state(screen, &summary_view);
    Rect edge = {area.x + area.width / 2, area.y - 1, area.width / 2, 1};
    Text text = {0};
    compose(screen_snapshot(screen), &text);
    int count = draw_paragraph_rows(text.data, area.width);
    list->rows = area.height;
    list->top = clamp_int(list->top, 0, count - area.height);
    list_draw_place(list, count, &edge);
    draw_scrolled(area, list->top, STYLE_PLAIN, text.data);
    text_free(&text);
}

static void enter(Screen *screen)
{
    *(List *)screen_state(screen, &summary_view) = (List){0};
}

static void scroll_page(Screen *screen, int key)
{
    List *list = screen_state(screen, &summary_view);
    list->top = clamp_int(list->top + list_distance(list, key), 0, INT16_MAX);
}

static void close_summary(Screen *screen, int key)
{
    (void)key;
    screen_show(screen, NULL);
}

static const Action actions[] = {{LIST_KEYS, "Up Down", "Scroll", LIST_HELP, scroll_page, NULL, 0},
                                 {{'i'}, "i", "Close", NULL, close_summary, NULL, ACTION_HELP_ONLY},
                                 {.key_name = NULL}};

const View summary_view = {.title = "Summary",
                           .about = "All that is known about the plan",
                           .state_size = sizeof(List),
                           .actions = actions,
                           .draw = draw,
                           .enter = enter};
