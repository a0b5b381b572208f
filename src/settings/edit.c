#include "settings/edit.h"

#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/memory.h"
#include "settings/ini.h"
#include "settings/settings.h"

typedef struct {
    const char *section, *key;
    bool has_section, has_key;
    size_t cut_start, cut_end;
} Search;

static bool find_place(void *context, const IniEntry *entry, Error *error)
{
    (void)error;
    Search *search = context;
    if (search->has_key || strcasecmp(entry->section, search->section) != 0)
        return true;
    search->has_section = true;
    search->has_key = !strcasecmp(entry->key, search->key);
    search->cut_start = search->has_key ? entry->value_start : entry->line_end;
    search->cut_end = search->has_key ? entry->value_end : entry->line_end;
    return true;
}

/* A section with every key commented out, as in the file that is shipped, has no entry to find. */
static void find_bare_header(const char *ini, Search *search)
{
    size_t length = strlen(search->section);
    for (const char *line = ini; *line && !search->has_section; line += *line == '\n') {
        line += strspn(line, " \t");
        search->has_section = *line == '[' && !strncasecmp(line + 1, search->section, length) &&
                              line[length + 1] == ']';
        line += strcspn(line, "\n");
        search->cut_start = search->cut_end = (size_t)(line - ini);
    }
}

static void splice(Text *ini, const Search *search, const char *value)
{
    const char *old = text_string(ini);
    size_t start = search->has_section ? search->cut_start : ini->size;
    const char *rest = old + (search->has_section ? search->cut_end : ini->size);
    Text edited = {0};
    text_add_bytes(&edited, old, start);
    if (!search->has_section)
        text_printf(&edited, "%s%s[%s]", start && old[start - 1] != '\n' ? "\n" : "",
                    start ? "\n" : "", search->section);
    if (!search->has_key)
        text_printf(&edited, "\n%s = ", search->key);
    else if (search->cut_start == search->cut_end && old[start - 1] == '=')
        text_add_char(&edited, ' ');
    ini_add_value(&edited, value);
    text_add(&edited, *rest == '#' || *rest == ';' ? " " : "");
    text_add(&edited, *rest ? rest : "\n");
    text_free(ini);
    *ini = edited;
}

static bool edit(Text *ini, const char *origin, const char *name, const char *value, Error *error)
{
    Settings *trial = NEW(Settings, 1);
    settings_defaults(trial);
    bool ok = settings_set(trial, name, value, error);
    free(trial);
    char *section = string_duplicate(name), *dot = strrchr(section, '.');
    if (ok && dot) {
        *dot = '\0';
        Search search = {.section = section, .key = dot + 1};
        ok = ini_visit(text_string(ini), origin, find_place, &search, error);
        find_bare_header(text_string(ini), &search);
        if (ok)
            splice(ini, &search, value);
    }
    free(section);
    return ok;
}

bool settings_edit_text(Text *ini, const char *name, const char *value, Error *error)
{
    return edit(ini, "the settings", name, value, error);
}

bool settings_edit_file(const char *path, const char *name, const char *value, Error *error)
{
    Text ini = {0};
    char directory[PATH_MAX] = ".";
    path_directory(directory, path);
    bool ok = (!file_exists(path) || file_read_text(path, LIMIT_SETTINGS_BYTES, &ini, error)) &&
              edit(&ini, path, name, value, error) && directory_create(directory, 0777, error) &&
              file_write(path, ini.data, ini.size, error);
    text_free(&ini);
    return ok;
}
