#include "settings/settings.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "base/file.h"
#include "base/limits.h"
#include "settings/ini.h"
#include "settings/schema.h"

typedef struct {
    size_t offset;
    int line;
} Mention;

/* One file's values, laid over a copy so that a fault changes nothing. */
typedef struct {
    Settings *draft;
    const char *directory;
    ARRAY(Mention) mentions;
} Layer;

void settings_defaults(Settings *settings)
{
    memset(settings, 0, sizeof *settings);
    for (const SettingKey *key = setting_keys; key < setting_keys + setting_key_count; key++) {
        const SettingSection *section = setting_section_find(key->section);
        char *first = (char *)settings + key->offset;
        setting_parse(key, key->fallback, NULL, first, NULL);
        for (int member = 1; member < section->most; member++)
            memcpy(first + member * section->stride, first, key->size);
    }
}

static bool unknown_key(const IniEntry *entry, Error *error)
{
    const SettingKey *nearest = setting_key_nearest(entry->section, entry->key);
    char remedy[160];
    snprintf(remedy, sizeof remedy, "The nearest known key is %s%s.%s; see panto.ini(5).",
             nearest->section, setting_section_find(nearest->section)->most ? ".NAME" : "",
             nearest->key);
    if (!*entry->section)
        return FAIL_USAGE(error, remedy, "\"%.60s\" belongs to no [section]", entry->key);
    return FAIL_USAGE(error, remedy, "unknown setting %.60s.%.60s", entry->section, entry->key);
}

static bool find_or_add_member(Settings *settings, const char *header, int *member, Error *error)
{
    *member = setting_member_find(settings, header);
    if (*member >= 0)
        return true;
    const SettingSection *group = setting_section_find(header);
    const char *dot = strchr(header, '.');
    if (!dot || !dot[1] || strlen(dot + 1) >= SETTING_WORD_SIZE || strpbrk(dot, "]\r\n"))
        return FAIL_USAGE(error, "Put a name of 1 to 31 bytes after a dot.",
                          "[%.60s] must be written [%s.NAME]", header, group->name);
    int *count = (int *)((char *)settings + group->count_offset);
    if (*count == group->most)
        return FAIL_USAGE(error, "Remove one.", "there can be at most %d [%s.NAME] sections",
                          group->most, group->name);
    *member = (*count)++;
    return string_copy((char *)settings + group->offset + *member * group->stride,
                       SETTING_WORD_SIZE, dot + 1);
}

static bool apply(void *context, const IniEntry *entry, Error *error)
{
    Layer *layer = context;
    const SettingKey *key = setting_key_find(entry->section, entry->key);
    int member = 0;
    if (!key)
        return unknown_key(entry, error);
    if (!find_or_add_member(layer->draft, entry->section, &member, error))
        return false;
    size_t offset = setting_offset(key, member);
    for (size_t i = 0; i < layer->mentions.count; i++)
        if (layer->mentions.items[i].offset == offset)
            return FAIL_USAGE(error, "Keep one of the two.", "%s.%s is already set on line %d",
                              entry->section, key->key, layer->mentions.items[i].line);
    ARRAY_PUSH(&layer->mentions, (Mention){offset, entry->line});
    if (setting_parse(key, entry->value, layer->directory, (char *)layer->draft + offset, error))
        return true;
    error_prefix(error, "%s.%s", entry->section, key->key);
    return false;
}

static Layer layer_begin(const Settings *settings, const char *directory)
{
    return (Layer){.draft = memory_copy(settings, 1, sizeof *settings), .directory = directory};
}

static bool layer_end(Layer *layer, Settings *settings, bool keep)
{
    if (keep)
        *settings = *layer->draft;
    free(layer->draft);
    ARRAY_FREE(&layer->mentions);
    return keep;
}

bool settings_read_text(Settings *settings, const char *text, const char *origin,
                        const char *directory, Error *error)
{
    Layer layer = layer_begin(settings, directory);
    return layer_end(&layer, settings, ini_visit(text, origin, apply, &layer, error));
}

bool settings_read_file(Settings *settings, const char *path, Error *error)
{
    Text text = {0};
    char directory[PATH_MAX] = ".";
    path_directory(directory, path);
    bool ok = file_read_text(path, LIMIT_SETTINGS_BYTES, &text, error) &&
              settings_read_text(settings, text_string(&text), path, directory, error);
    if (!ok && error)
        error->blame = BLAME_USAGE;
    text_free(&text);
    return ok;
}

/* Cuts "section.key" in two at its last dot, and returns the key. */
static const char *split_name(char **name)
{
    char *whole = *name, *dot = strrchr(whole, '.');
    if (!dot) {
        *name = whole + strlen(whole);
        return whole;
    }
    *dot = '\0';
    return dot + 1;
}

bool settings_set(Settings *settings, const char *name, const char *value, Error *error)
{
    char *copy = string_duplicate(name), *section = string_trim(copy);
    const char *key = split_name(&section);
    IniEntry entry = {.section = section, .key = key, .value = value};
    Layer layer = layer_begin(settings, NULL);
    bool ok = layer_end(&layer, settings, apply(&layer, &entry, error));
    free(copy);
    return ok;
}

bool settings_assign(Settings *settings, const char *assignment, Error *error)
{
    char *name = string_duplicate(assignment), *equals = strchr(name, '=');
    if (equals)
        *equals = '\0';
    bool ok = equals
                  ? settings_set(settings, name, string_trim(equals + 1), error)
                  : FAIL_USAGE(error, "Write SECTION.KEY=VALUE.", "\"%.80s\" has no value", name);
    free(name);
    return ok;
}

bool settings_get(const Settings *settings, const char *name, Text *value)
{
    char *copy = string_duplicate(name), *section = copy;
    const char *key_name = split_name(&section);
    const SettingKey *key = setting_key_find(section, key_name);
    int member = setting_member_find(settings, section);
    free(copy);
    if (!key || member < 0)
        return false;
    setting_format(key, (const char *)settings + setting_offset(key, member), value);
    return true;
}
