/* One setting's value from text and back to it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"
#include "settings/schema.h"

static bool has_word(const char *words, const char *value, char *word, size_t size)
{
    while (*words) {
        size_t length = strcspn(words, " ");
        if (strlen(value) == length && !strncasecmp(words, value, length)) {
            if (word)
                snprintf(word, size, "%.*s", (int)length, words);
            return true;
        }
        words += length + (words[length] == ' ');
    }
    return false;
}

static bool refuse(const SettingKey *key, const char *value, const char *why, Error *error)
{
    Text remedy = {0};
    text_add(&remedy, "Give ");
    setting_describe(key, &remedy);
    text_add(&remedy, ".");
    error_set(error, BLAME_USAGE, remedy.data, "\"%.60s\" %s", value, why);
    text_free(&remedy);
    return false;
}

/* "1,250" is a decimal in some countries and over a thousand in others. */
static bool could_be_thousands(const char *number)
{
    number += *number == '-' || *number == '+';
    size_t before = strspn(number, "0123456789");
    return before >= 1 && before <= 3 && number[0] != '0' && number[before] == ',' &&
           strspn(number + before + 1, "0123456789") == 3 && !number[before + 4];
}

static bool parse_number(const SettingKey *key, const char *value, double *number, Error *error)
{
    char plain[64];
    const char *typeset_minus = "\xE2\x88\x92";
    bool negated = !strncmp(value, typeset_minus, 3);
    if (snprintf(plain, sizeof plain, "%s%s", negated ? "-" : "", value + (negated ? 3 : 0)) >=
        (int)sizeof plain)
        return refuse(key, value, "is not a number", error);
    if (could_be_thousands(plain))
        return FAIL_USAGE(error, "Write a decimal with a point, and thousands with no separator.",
                          "\"%s\" is ambiguous: its comma may mark decimals or thousands", value);
    char *comma = strchr(plain, ',');
    if (comma)
        *comma = '.';
    if (!string_to_number(plain, number))
        return refuse(key, value, "is not a number", error);
    if (*number < key->least || *number > key->most)
        return refuse(key, value, "is out of range", error);
    bool whole = key->type == SETTING_INTEGER || key->type == SETTING_GRID;
    return !whole || *number == floor(*number) || refuse(key, value, "is not whole", error);
}

/* A comma before a space separates numbers; one between digits is a decimal comma. */
static bool parse_some(const SettingKey *key, const char *value, const char *separators,
                       double *numbers, size_t most, size_t *count, Error *error)
{
    char *copy = string_duplicate(value), *rest = NULL;
    size_t found = 0;
    bool ok = true;
    for (char *word = strtok_r(copy, separators, &rest); ok && word;
         word = strtok_r(NULL, separators, &rest), found++) {
        if (word[strlen(word) - 1] == ',')
            word[strlen(word) - 1] = '\0';
        ok = found >= most || parse_number(key, word, &numbers[found], error);
    }
    free(copy);
    *count = found;
    return ok;
}

static bool parse_list(const SettingKey *key, const char *value, const char *separators,
                       double *numbers, size_t count, Error *error)
{
    size_t found = 0;
    return parse_some(key, value, separators, numbers, count, &found, error) &&
           (found == count || refuse(key, value, "has the wrong count of numbers", error));
}

static bool parse_angles(const SettingKey *key, const char *value, SettingAngles *angles,
                         Error *error)
{
    size_t found = 0;
    *angles = (SettingAngles){.any = !strcasecmp(value, "any")};
    if (angles->any)
        return true;
    /* "0,180" would be read as one angle, of 0.18 degrees. */
    for (const char *comma = value; (comma = strchr(comma, ',')); comma++)
        if (comma[1] && comma[1] != ' ')
            return FAIL_USAGE(error, "Put spaces between the angles, and a point in a decimal.",
                              "\"%.60s\" is ambiguous: its comma may mark decimals or a list",
                              value);
    if (!parse_some(key, value, " \t", angles->deg, SETTING_MOST_ANGLES, &found, error))
        return false;
    if (found > SETTING_MOST_ANGLES)
        return FAIL_USAGE(error, "Give fewer, or the word any.", "there are more than %d angles",
                          SETTING_MOST_ANGLES);
    angles->count = (int)found;
    return true;
}

static bool parse_numbers(const SettingKey *key, const char *value, double *field, Error *error)
{
    size_t count = key->size / sizeof(double);
    if (!*value && !*key->fallback) {
        for (size_t i = 0; i < count; i++)
            field[i] = NAN;
        return true;
    }
    return count == 1 ? parse_number(key, value, field, error)
                      : parse_list(key, value, " \t", field, count, error);
}

static bool parse_integers(const SettingKey *key, const char *value, int *field, Error *error)
{
    double numbers[2] = {0};
    bool grid = key->type == SETTING_GRID;
    bool unset = !*value && !*key->fallback;
    if (grid ? !unset && !parse_list(key, value, " \txX*\xC3\x97", numbers, 2, error)
             : !parse_number(key, value, numbers, error))
        return false;
    field[0] = (int)numbers[0];
    if (grid)
        field[1] = (int)numbers[1];
    return true;
}

static bool parse_string(const SettingKey *key, const char *value, char *field, Error *error)
{
    if (strpbrk(value, "\r\n"))
        return refuse(key, value, "runs over a line", error);
    memset(field, 0, key->size);
    return string_copy(field, key->size, value) ||
           FAIL_USAGE(error, "Shorten it.", "the value is longer than %zu bytes", key->size - 1);
}

static bool parse_path(const SettingKey *key, const char *value, const char *directory, char *field,
                       Error *error)
{
    if (!*value || *value == '/')
        return parse_string(key, value, field, error);
    char path[PATH_MAX], working[PATH_MAX];
    const char *home = getenv("HOME");
    if (home && !strncmp(value, "~/", 2)) {
        directory = home;
        value += 2;
    }
    if (!path_join(path, directory && strcmp(directory, ".") != 0 ? directory : "", value) ||
        (path[0] != '/' && (!getcwd(working, sizeof working) || !path_join(path, working, path))))
        return refuse(key, value, "cannot be made a whole path", error);
    return parse_string(key, path, field, error);
}

bool setting_parse(const SettingKey *key, const char *value, const char *directory, void *field,
                   Error *error)
{
    switch (key->type) {
    case SETTING_GAMMA:
        *(double *)field = 0;
        return !strcasecmp(value, "srgb") || parse_number(key, value, field, error);
    case SETTING_NUMBER:
    case SETTING_NUMBERS:
        return parse_numbers(key, value, field, error);
    case SETTING_INTEGER:
    case SETTING_GRID:
        return parse_integers(key, value, field, error);
    case SETTING_ANGLES:
        return parse_angles(key, value, field, error);
    case SETTING_FLAG:
        *(bool *)field = has_word("yes true on 1", value, NULL, 0);
        return *(bool *)field || has_word("no false off 0", value, NULL, 0) ||
               refuse(key, value, "is not understood", error);
    case SETTING_CHOICE:
        memset(field, 0, key->size);
        return (!*value && !*key->fallback) || has_word(key->words, value, field, key->size) ||
               refuse(key, value, "is not a choice", error);
    case SETTING_STRING:
        return parse_string(key, value, field, error);
    case SETTING_PATH:
        return parse_path(key, value, directory, field, error);
    }
    return false;
}

/* The fewest digits that read back as the same double. */
static void add_exact(Text *text, double number)
{
    char written[40];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(written, sizeof written, "%.*g", digits, number);
        if (strtod(written, NULL) == number)
            break;
    }
    text_add(text, written);
}

static void add_numbers(Text *text, const double *numbers, size_t most)
{
    for (size_t i = 0; i < most && !isnan(numbers[i]); i++) {
        text_add(text, i ? " " : "");
        add_exact(text, numbers[i]);
    }
}

void setting_format(const SettingKey *key, const void *field, Text *value)
{
    const double *numbers = field;
    const int *integers = field;
    text_reserve(value, 0);
    if (key->type == SETTING_GAMMA && numbers[0] == 0) {
        text_add(value, "srgb");
    } else if (key->type == SETTING_GAMMA || key->type == SETTING_NUMBER ||
               key->type == SETTING_NUMBERS) {
        add_numbers(value, numbers, key->size / sizeof(double));
    } else if (key->type == SETTING_ANGLES) {
        const SettingAngles *angles = field;
        text_add(value, angles->any ? "any" : "");
        add_numbers(value, angles->deg, (size_t)angles->count);
    } else if (key->type == SETTING_INTEGER) {
        text_printf(value, "%d", integers[0]);
    } else if (key->type == SETTING_GRID) {
        if (integers[0] || *key->fallback)
            text_printf(value, "%dx%d", integers[0], integers[1]);
    } else if (key->type == SETTING_FLAG) {
        text_add(value, *(const bool *)field ? "yes" : "no");
    } else {
        text_add(value, field);
    }
}

static const char *unit_of(const char *key)
{
    static const char *const units[][2] = {
        {"_mm_s2", " mm/s2"}, {"_mm_s", " mm/s"}, {"_mm2", " mm2"}, {"_mm", " mm"},
        {"_px", " px"},       {"_deg", " deg"},   {"_rad", " rad"}, {"_ms", " ms"},
        {"_s", " s"},         {"_mb", " MB"},     {"_kb", " kB"},   {"_rpm", " rpm"},
        {"_days", " days"},   {"_percent", " %"}};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        size_t length = strlen(key), ending = strlen(units[i][0]);
        if (length > ending && !strcmp(key + length - ending, units[i][0]))
            return units[i][1];
    }
    return "";
}

void setting_describe(const SettingKey *key, Text *words)
{
    static const char *const kinds[] = {[SETTING_NUMBER] = "a number",
                                        [SETTING_INTEGER] = "a whole number",
                                        [SETTING_FLAG] = "yes or no",
                                        [SETTING_CHOICE] = "one of ",
                                        [SETTING_STRING] = "a line of text",
                                        [SETTING_PATH] = "a path",
                                        [SETTING_GRID] = "two whole numbers such as 9x6, each",
                                        [SETTING_NUMBERS] = " numbers separated by spaces, each",
                                        [SETTING_GAMMA] = "srgb, or a number",
                                        [SETTING_ANGLES] =
                                            "the word any, or angles such as 0 180, each"};
    if (key->type == SETTING_NUMBERS)
        text_printf(words, "%zu", key->size / sizeof(double));
    text_add(words, kinds[key->type]);
    for (const char *letter = key->words; *letter; letter++)
        text_printf(words, "%s%c", *letter == ' ' ? "," : "", *letter);
    if (key->least < key->most)
        text_printf(words, " from %.10g to %.10g%s", key->least, key->most, unit_of(key->key));
}
