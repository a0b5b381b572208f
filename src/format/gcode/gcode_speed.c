#include "format/gcode/gcode_speed.h"

#include <string.h>

static const char *speed_word(const char *lines)
{
    for (const char *at = lines; *(at += strcspn(at, "Ss(;"));) {
        if (*at == 'S' || *at == 's')
            return at;
        at += strcspn(at, *at == '(' ? ")|" : "|");
    }
    return NULL;
}

static bool set_speed(char lines[SETTING_TEXT_SIZE], int rpm, Error *error)
{
    const char *word = speed_word(lines);
    const char *start = word ? word : lines + strcspn(lines, "|(;");
    const char *rest = word ? word + 1 + strspn(word + 1, " +.0123456789") : start;
    bool spaced = word || (start > lines && start[-1] == ' ');
    Text changed = {0};
    text_printf(&changed, "%.*s%sS%d %s", (int)(start - lines), lines, spaced ? "" : " ", rpm,
                rest);
    bool fits = string_copy(lines, SETTING_TEXT_SIZE, text_string(&changed));
    text_free(&changed);
    return fits || FAIL_USAGE(error, "Shorten it.", "gcode.spin_on has no room for a speed");
}

bool gcode_write_at_speed(const Toolpath *path, const Settings *settings, int rpm,
                          const char *title, Text *program, Error *error)
{
    Settings *changed = memory_copy(settings, 1, sizeof *settings);
    bool written = (rpm <= 0 || set_speed(changed->gcode.spin_on, rpm, error)) &&
                   gcode_write(path, changed, title, program, NULL, error);
    free(changed);
    return written;
}
