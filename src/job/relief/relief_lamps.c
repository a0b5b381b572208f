/* Reads and writes the list of lamps. */
#include "job/relief/relief_lamps.h"

#include <string.h>

#include "base/memory.h"
#include "settings/settings.h"

enum { DIRECTION_NUMBERS = 3, MOST_NUMBERS = 4 };

static const double LARGEST_NUMBER = 1000;
/* A lamp much dimmer than the others adds only noise. */
static const double LEAST_STRENGTH = 0.01;

/* As other settings are read: with a decimal comma, a comma after it, or a typeset minus. */
static bool read_number(char *word, double *number)
{
    static const char typeset_minus[] = "\xE2\x88\x92";
    if (!strncmp(word, typeset_minus, strlen(typeset_minus))) {
        word += strlen(typeset_minus) - 1;
        *word = '-';
    }
    if (word[strlen(word) - 1] == ',')
        word[strlen(word) - 1] = '\0';
    char *comma = strchr(word, ',');
    if (comma)
        *comma = '.';
    return string_to_number(word, number) && fabs(*number) <= LARGEST_NUMBER;
}

static bool read_lamp(char *text, Lamps *lamps, Error *error)
{
    if (lamps->count == MOST_LAMPS)
        return FAIL_USAGE(error, "Use fewer lamps.", "relief.light has more than %d lamps",
                          MOST_LAMPS);
    double numbers[MOST_NUMBERS] = {0, 0, 0, 1};
    int found = 0;
    bool ok = true;
    char *rest = NULL;
    for (char *word = strtok_r(text, " \t", &rest); ok && word; word = strtok_r(NULL, " \t", &rest))
        ok = found < MOST_NUMBERS && read_number(word, &numbers[found++]);
    if (!ok || found < DIRECTION_NUMBERS || numbers[DIRECTION_NUMBERS] < LEAST_STRENGTH)
        return FAIL_USAGE(error,
                          "Give x y z for each lamp, as in 1 0 2 | 0 1 2 | -1 0 2. A fourth "
                          "number above 0 is the lamp's brightness.",
                          "lamp %d of relief.light is not understood", lamps->count + 1);
    Vec3 towards = vec3_unit(vec3(numbers[0], numbers[1], numbers[2]));
    if (towards.z < LAMP_LEAST_Z)
        return FAIL_USAGE(error, "Give the direction towards the light: 0 0 1 is from the camera.",
                          "relief.light must be at least 15 degrees above the ground");
    lamps->towards[lamps->count] = towards;
    lamps->strength[lamps->count++] = numbers[DIRECTION_NUMBERS];
    return true;
}

bool relief_lamps_read(const char *text, Lamps *lamps, Error *error)
{
    *lamps = (Lamps){0};
    char *copy = string_duplicate(text), *rest = *text ? copy : NULL;
    bool ok = true;
    while (ok && rest)
        ok = read_lamp(strsep(&rest, "|"), lamps, error);
    free(copy);
    return ok;
}

static void write_lamps(const Lamps *lamps, int decimals, const char *bar, Text *text)
{
    for (int i = 0; i < lamps->count; i++) {
        Vec3 towards = lamps->towards[i];
        const double numbers[] = {towards.x, towards.y, towards.z, lamps->strength[i]};
        int count = lamps->strength[i] == 1 ? DIRECTION_NUMBERS : MOST_NUMBERS;
        for (int k = 0; k < count; k++) {
            text_add(text, k ? " " : i ? bar : "");
            text_add_number(text, numbers[k], k < DIRECTION_NUMBERS ? decimals : 2);
        }
    }
}

void relief_lamps_write(const Lamps *lamps, Text *text)
{
    Text roomy = {0};
    write_lamps(lamps, 3, " | ", &roomy);
    if (roomy.size < SETTING_TEXT_SIZE)
        text_add(text, text_string(&roomy));
    else
        write_lamps(lamps, 2, "|", text);
    text_free(&roomy);
}
