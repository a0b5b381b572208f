#include "settings/schema.h"

#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

/* A pointer to a section's struct, whether it stands alone or is a group's array. */
#define MEMBER(section) (((Settings *)NULL)->section)
/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define SECTION(section, help) typedef __typeof__(MEMBER(section)) Section_##section;
#define GROUP(section, most, help) typedef __typeof__(MEMBER(section)[0]) Section_##section;
#define END_SECTION(section)
#define END_GROUP(section, most)
#include "settings/skip_keys.def"
#include "settings/keys.def"

#define SECTION(section, help) {#section, help, 0, offsetof(Settings, section), 0, 0},
#define GROUP(section, most, help) {#section, help, most, offsetof(Settings, section), \
    sizeof(Section_##section), offsetof(Settings, section##_count)},
#define END_SECTION(section)
#define END_GROUP(section, most)
#include "settings/skip_keys.def"
const SettingSection setting_sections[] = {
#include "settings/keys.def" /* NOLINT(readability-duplicate-include) */
};

#define ROW(type, section, key, fallback, least, most, words, help) \
    {#section, #key, fallback, help, words, least, most, \
     offsetof(Settings, section) + offsetof(Section_##section, key), \
     sizeof(((Section_##section *)NULL)->key), type},
#define SECTION(section, help)
#define GROUP(section, most, help)
#define END_SECTION(section)
#define END_GROUP(section, most)
#define NUMBER(s, k, fallback, least, most, help) ROW(SETTING_NUMBER, s, k, fallback, least, most, "", help)
#define INTEGER(s, k, fallback, least, most, help) ROW(SETTING_INTEGER, s, k, fallback, least, most, "", help)
#define FLAG(s, k, fallback, help) ROW(SETTING_FLAG, s, k, fallback, 0, 0, "", help)
#define CHOICE(s, k, fallback, words, help) ROW(SETTING_CHOICE, s, k, fallback, 0, 0, words, help)
#define STRING(s, k, fallback, help) ROW(SETTING_STRING, s, k, fallback, 0, 0, "", help)
#define FILE_PATH(s, k, fallback, help) ROW(SETTING_PATH, s, k, fallback, 0, 0, "", help)
#define GRID(s, k, fallback, least, most, help) ROW(SETTING_GRID, s, k, fallback, least, most, "", help)
#define NUMBERS(s, k, fallback, count, least, most, help) ROW(SETTING_NUMBERS, s, k, fallback, least, most, "", help)
#define GAMMA(s, k, fallback, help) ROW(SETTING_GAMMA, s, k, fallback, 0.2, 5, "", help)
#define ANGLES(s, k, fallback, help) ROW(SETTING_ANGLES, s, k, fallback, -360, 360, "", help)
/* NOLINTEND(bugprone-macro-parentheses) */
const SettingKey setting_keys[] = {
#include "settings/keys.def" /* NOLINT(readability-duplicate-include) */
};
/* clang-format on */

const size_t setting_section_count = COUNT_OF(setting_sections);
const size_t setting_key_count = COUNT_OF(setting_keys);

const SettingSection *setting_section_find(const char *section)
{
    size_t length = strcspn(section, ".");
    for (size_t i = 0; i < setting_section_count; i++) {
        const SettingSection *known = &setting_sections[i];
        if (strlen(known->name) == length && !strncasecmp(known->name, section, length) &&
            (known->most || !section[length]))
            return known;
    }
    return NULL;
}

const SettingKey *setting_key_find(const char *section, const char *key)
{
    const SettingSection *known = setting_section_find(section);
    for (size_t i = 0; known && i < setting_key_count; i++)
        if (!strcasecmp(setting_keys[i].key, key) && !strcmp(setting_keys[i].section, known->name))
            return &setting_keys[i];
    return NULL;
}

/* Levenshtein's, ignoring case, over the first letters of `typed`. */
static size_t edit_distance(const char *typed, const char *known)
{
    enum { MOST_LETTERS = 63 };
    size_t length = strnlen(typed, MOST_LETTERS), row[MOST_LETTERS + 1];
    for (size_t i = 0; i <= MOST_LETTERS; i++)
        row[i] = i;
    for (; *known; known++) {
        size_t diagonal = row[0]++;
        for (size_t i = 1; i <= length; i++) {
            size_t replaced = diagonal + (strncasecmp(&typed[i - 1], known, 1) != 0);
            size_t skipped = 1 + (row[i] < row[i - 1] ? row[i] : row[i - 1]);
            diagonal = row[i];
            row[i] = replaced < skipped ? replaced : skipped;
        }
    }
    return row[length];
}

const SettingKey *setting_key_nearest(const char *section, const char *key)
{
    const SettingSection *known = setting_section_find(section);
    const SettingKey *nearest = setting_keys;
    size_t least = SIZE_MAX, length = strlen(key);
    for (const SettingKey *other = setting_keys; other < setting_keys + setting_key_count;
         other++) {
        /* The usual slips are a key without its unit, and a right key in the wrong section. */
        bool lacks_unit = !strncasecmp(other->key, key, length) && other->key[length] == '_';
        size_t cost = lacks_unit ? 2 : 4 * edit_distance(key, other->key);
        cost += edit_distance(known ? known->name : section, other->section);
        if (cost < least) {
            least = cost;
            nearest = other;
        }
    }
    return nearest;
}

int setting_member_count(const Settings *settings, const SettingSection *section)
{
    return section->most ? *(const int *)((const char *)settings + section->count_offset) : 1;
}

const char *setting_member_name(const Settings *settings, const SettingSection *section, int member)
{
    return section->most ? (const char *)settings + section->offset + member * section->stride : "";
}

int setting_member_find(const Settings *settings, const char *section)
{
    const SettingSection *known = setting_section_find(section);
    const char *dot = strchr(section, '.');
    for (int i = 0; known && i < setting_member_count(settings, known); i++)
        if (!strcasecmp(setting_member_name(settings, known, i), dot ? dot + 1 : ""))
            return i;
    return -1;
}

size_t setting_offset(const SettingKey *key, int member)
{
    return key->offset + (member ? member * setting_section_find(key->section)->stride : 0);
}
