/* Every setting, as plain fields: `settings->dye.gap_mm`. The struct is made from the table in
 * settings/keys.def, holds no pointers, and is copied by assignment. Its parts make it some 400 kB,
 * so it belongs on the heap. */
#pragma once

#include <stddef.h>

#include "base/text.h"

enum { SETTING_WORD_SIZE = 32, SETTING_TEXT_SIZE = 256, SETTING_PATH_SIZE = 1024 };

/* Enough for every 15 degrees. */
enum { SETTING_MOST_ANGLES = 24 };

/* A list, the word "any", or neither when the setting is empty. */
typedef struct {
    double deg[SETTING_MOST_ANGLES];
    int count, any;
} SettingAngles;

/* clang-format off */
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define SECTION(section, help) struct {
#define END_SECTION(section) } section;
#define GROUP(section, most, help) struct { char name[SETTING_WORD_SIZE];
#define END_GROUP(section, most) } section[most]; int section##_count;
#define NUMBER(section, key, fallback, least, most, help) double key;
#define INTEGER(section, key, fallback, least, most, help) int key;
#define FLAG(section, key, fallback, help) bool key;
#define CHOICE(section, key, fallback, words, help) char key[SETTING_WORD_SIZE];
#define STRING(section, key, fallback, help) char key[SETTING_TEXT_SIZE];
#define FILE_PATH(section, key, fallback, help) char key[SETTING_PATH_SIZE];
#define GRID(section, key, fallback, least, most, help) int key[2];
#define NUMBERS(section, key, fallback, count, least, most, help) double key[count];
#define GAMMA(section, key, fallback, help) double key;
#define ANGLES(section, key, fallback, help) SettingAngles key;
/* NOLINTEND(bugprone-macro-parentheses) */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order is the manual's */
typedef struct {
#include "settings/keys.def"
} Settings;
/* clang-format on */

void settings_defaults(Settings *settings);

/* Each lays its values over `settings`, which stay as they were if it fails. `origin` names the
 * text in messages, and relative paths in it start from `directory` (null: the working one). */
bool settings_read_file(Settings *settings, const char *path, Error *error);
bool settings_read_text(Settings *settings, const char *text, const char *origin,
                        const char *directory, Error *error);
/* "section.key" and its value, as they would stand in a file. */
bool settings_set(Settings *settings, const char *name, const char *value, Error *error);
/* "section.key=value" */
bool settings_assign(Settings *settings, const char *assignment, Error *error);

/* Refuses values that contradict each other. Call it after the last layer. */
bool settings_check(const Settings *settings, Error *error);

/* Adds the value of "section.key" as settings_set() takes it. False for an unknown name. */
bool settings_get(const Settings *settings, const char *name, Text *value);
/* Adds INI text that reads back exactly. With `base`, only the values that differ from it; with
 * `only_section`, only that section. */
void settings_write(const Settings *settings, const Settings *base, const char *only_section,
                    Text *ini);
