/* The table of settings as data, for the parser, the settings editor and the reference pages. */
#pragma once

#include "settings/settings.h"

typedef enum {
    SETTING_NUMBER,
    SETTING_INTEGER,
    SETTING_FLAG,
    SETTING_CHOICE,
    SETTING_STRING,
    SETTING_PATH,
    SETTING_GRID,
    SETTING_NUMBERS,
    SETTING_GAMMA,
    SETTING_ANGLES,
} SettingType;

typedef struct {
    const char *section, *key;
    const char *fallback, *help;
    const char *words; /* SETTING_CHOICE, with spaces between */
    double least, most;
    size_t offset, size; /* in Settings; for a group, of its first member */
    SettingType type;
} SettingKey;

typedef struct {
    const char *name, *help;
    int most; /* members of a group, or 0 for a plain section */
    size_t offset, stride, count_offset;
} SettingSection;

extern const SettingKey setting_keys[];
extern const size_t setting_key_count;
extern const SettingSection setting_sections[];
extern const size_t setting_section_count;

/* Letter case is ignored, and "part.disc" finds the group "part". Null when there is none.
 */
const SettingSection *setting_section_find(const char *section);
const SettingKey *setting_key_find(const char *section, const char *key);
const SettingKey *setting_key_nearest(const char *section, const char *key);

/* A plain section has one member, whose name is "". */
int setting_member_count(const Settings *settings, const SettingSection *section);
const char *setting_member_name(const Settings *settings, const SettingSection *section,
                                int member);
/* The member that a header such as "part.disc" names, or -1. */
int setting_member_find(const Settings *settings, const char *section);
size_t setting_offset(const SettingKey *key, int member);

/* `field` is the key's place in a Settings. A relative path starts from `directory`. */
bool setting_parse(const SettingKey *key, const char *value, const char *directory, void *field,
                   Error *error);
void setting_format(const SettingKey *key, const void *field, Text *value);
/* What the key takes, in words: "a number from 0 to 5 mm". */
void setting_describe(const SettingKey *key, Text *words);
