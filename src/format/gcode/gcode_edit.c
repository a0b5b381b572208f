#include "format/gcode/gcode_edit.h"

#include <string.h>

#include "base/text.h"

typedef struct {
    size_t start, end;
    double value;
} WordSpan;

static bool find_word(const char *text, char letter, double value, WordSpan *word)
{
    for (const char *at = text; *at >= 'A' && *at <= 'Z';) {
        const char *start = at++;
        if (!gcode_number(&at, &word->value))
            return false;
        word->start = (size_t)(start - text);
        word->end = (size_t)(at - text);
        if (*start == letter && (isnan(value) || fabs(word->value - value) < 1e-6))
            return true;
    }
    return false;
}

bool gcode_line_has(const GcodeLine *line, char letter, double value)
{
    WordSpan word;
    return find_word(line->text, letter, value, &word);
}

double gcode_line_value(const GcodeLine *line, char letter)
{
    WordSpan word;
    return find_word(line->text, letter, NAN, &word) ? word.value : NAN;
}

bool gcode_line_drop(GcodeLine *line, char letter, double value)
{
    WordSpan word;
    if (!find_word(line->text, letter, value, &word))
        return false;
    memmove(line->text + word.start, line->text + word.end, strlen(line->text + word.end) + 1);
    return true;
}

void gcode_line_add(GcodeLine *line, char letter, double value, int decimals)
{
    Text word = {0};
    size_t size = strlen(line->text);
    text_add_char(&word, letter);
    text_add_number(&word, value, decimals);
    string_copy(line->text + size, sizeof line->text - size, word.data);
    text_free(&word);
}

void gcode_swap_spindle_directions(char *text)
{
    WordSpan word;
    bool forward = find_word(text, 'M', 3, &word);
    if (forward || find_word(text, 'M', 4, &word))
        text[word.start + strcspn(text + word.start, "34")] = forward ? '4' : '3';
}
