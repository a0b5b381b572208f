#include "tui/views/calibration_parts.h"

#include <string.h>

const json_t *procedure_state(const Screen *screen, const char *name)
{
    const ProcedureView *procedure = &screen_snapshot(screen)->procedure;
    return strcmp(procedure->name, name) == 0 ? procedure->state : NULL;
}

const char *procedure_words(const json_t *string)
{
    return json_is_string(string) ? json_string_value(string) : "";
}

void procedure_draw_lines(Rect *area, const char *text)
{
    while (*text) {
        int length = (int)strcspn(text, "\n");
        draw_row(area, STYLE_PLAIN, "%.*s", length, text);
        text += length + (text[length] == '\n');
    }
}

void procedure_draw_news(const Screen *screen, const json_t *state, Rect *area)
{
    const json_t *news = json_object_get(state, "news");
    const char *text = procedure_words(json_object_get(news, "text"));
    Style style = json_is_true(json_object_get(news, "good")) ? STYLE_GOOD : STYLE_FAULT;
    if (json_is_true(json_object_get(state, "busy"))) {
        text = screen_snapshot(screen)->camera.awaits_shutter
                   ? "Press the camera's shutter now. panto waits for the photo in its folder."
                   : "Working...";
        style = STYLE_STRONG;
    }
    Rect foot = rect_take_bottom(area, draw_paragraph_rows(text, area->width));
    draw_paragraph(&foot, style, "%s", text);
}
