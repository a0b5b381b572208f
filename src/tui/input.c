/* See input.h. */
#include "tui/input.h"

#include "base/text.h"
#include "tui/keys/keyboard.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_COUNT = 9999, COUNT_DIGITS = 4 };

void input_set(Input *input, const char *value)
{
    string_copy(input->value, sizeof input->value, value);
    input->tail = 0;
}

bool input_takes_text(const Input *input)
{
    return input->kind == INPUT_TEXT || input->kind == INPUT_PATH;
}

static size_t letter_before(const char *text, size_t at)
{
    while (at > 0 && ((unsigned char)text[--at] & 0xc0) == 0x80)
        continue;
    return at;
}

static size_t letter_after(const char *text, size_t at)
{
    const char *next = text + at;
    if (*next)
        utf8_next(&next);
    return (size_t)(next - text);
}

static void replace(Input *input, size_t from, size_t to, const char *with)
{
    size_t length = strlen(input->value);
    size_t longest = input->longest > 0 ? input->longest : sizeof input->value - 1;
    size_t added = strlen(with);
    if (length - (to - from) + added > longest && added > 0)
        return;
    memmove(input->value + from + added, input->value + to, length - to + 1);
    for (size_t i = 0; i < added; i++)
        input->value[from + i] = with[i];
    input->tail = length - to;
}

static void edit_text(Input *input, int key)
{
    size_t length = strlen(input->value);
    size_t cursor = length - input->tail;
    if (key_is_printable(key)) {
        Text letter = {0};
        text_add_utf8(&letter, key);
        replace(input, cursor, cursor, text_string(&letter));
        text_free(&letter);
    } else if (key == PRESS_BACKSPACE) {
        replace(input, letter_before(input->value, cursor), cursor, "");
    } else if (key == PRESS_DELETE) {
        replace(input, cursor, letter_after(input->value, cursor), "");
    } else if (key == PRESS_CTRL_U) {
        replace(input, 0, length, "");
    } else if (key == PRESS_LEFT) {
        input->tail = length - letter_before(input->value, cursor);
    } else if (key == PRESS_RIGHT) {
        input->tail = length - letter_after(input->value, cursor);
    } else if (key == PRESS_HOME || key == PRESS_CTRL_A) {
        input->tail = length;
    } else if (key == PRESS_END || key == PRESS_CTRL_E) {
        input->tail = 0;
    }
}

static void edit_count(Input *input, int key)
{
    int change = (key == PRESS_RIGHT || key == '+') - (key == PRESS_LEFT || key == '-');
    if (change != 0) {
        int count = clamp_int((int)strtol(input->value, NULL, 10) + change, 1, LARGEST_COUNT);
        snprintf(input->value, sizeof input->value, "%d", count);
    } else if (key == PRESS_BACKSPACE || key == PRESS_CTRL_U ||
               (key >= '0' && key <= '9' && strlen(input->value) < COUNT_DIGITS)) {
        edit_text(input, key);
    }
}

/* The place of the value among the choices, or their count when it is none of them. */
static size_t choice_index(const Input *input, const Snapshot *snapshot, size_t *count)
{
    size_t index = SIZE_MAX;
    const char *about = NULL;
    const char *word = NULL;
    for (*count = 0; (word = input->choice(snapshot, input, *count, &about)); ++*count)
        if (strcmp(word, input->value) == 0)
            index = *count;
    return index < *count ? index : *count;
}

static void edit_choice(Input *input, const Snapshot *snapshot, int key)
{
    size_t count = 0;
    size_t index = choice_index(input, snapshot, &count);
    const char *about = NULL;
    if (count == 0 || (key != PRESS_LEFT && key != PRESS_RIGHT))
        return;
    index = index == count ? 0 : (index + (key == PRESS_RIGHT ? 1 : count - 1)) % count;
    input_set(input, input->choice(snapshot, input, index, &about));
}

void input_press(Input *input, const Snapshot *snapshot, int key)
{
    bool types = input->kind == INPUT_COUNT ? key >= '0' && key <= '9' : key_is_printable(key);
    if (input->kind == INPUT_CHOICE) {
        edit_choice(input, snapshot, key);
        return;
    }
    if (!input->edited && types) /* the value offered is selected, and typing replaces it */
        input_set(input, "");
    input->edited = true;
    if (input->kind == INPUT_COUNT)
        edit_count(input, key);
    else
        edit_text(input, key);
}

const char *input_hint(const Input *input, const Snapshot *snapshot)
{
    const char *about = NULL;
    size_t count = 0;
    if (input->kind == INPUT_CHOICE)
        input->choice(snapshot, input, choice_index(input, snapshot, &count), &about);
    return about ? about : input->hint ? input->hint : "";
}

/* Scrolls so that the cursor, a reversed cell, is in view. */
static void draw_with_cursor(const Input *input, Rect line)
{
    size_t cursor = strlen(input->value) - input->tail;
    size_t after = letter_after(input->value, cursor);
    char before[sizeof input->value];
    snprintf(before, sizeof before, "%.*s", (int)cursor, input->value);
    size_t first = 0;
    while (first < cursor && draw_width(before + first) > line.width - 2)
        first = letter_after(before, first);
    draw_span(&line, input->edited ? STYLE_STRONG : STYLE_SELECTED, "%s", before + first);
    if (after > cursor)
        draw_span(&line, STYLE_SELECTED, "%.*s", (int)(after - cursor), input->value + cursor);
    else
        draw_span(&line, STYLE_SELECTED, "_");
    draw_span(&line, STYLE_STRONG, "%s", input->value + after);
}

void input_draw(const Input *input, Rect line, bool chosen)
{
    if (!input_takes_text(input))
        draw_span(&line, chosen ? STYLE_SELECTED : STYLE_STRONG, "< %s >", input->value);
    else if (chosen)
        draw_with_cursor(input, line);
    else
        draw_span(&line, STYLE_STRONG, "%s", input->value);
}
