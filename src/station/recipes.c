/* Finding, reading and listing recipes. They are read afresh for every photo. */
#include "station/recipes.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "settings/schema.h"

enum { MOST_FILES_GIVEN = 4, MOST_FOLDERS = MOST_FILES_GIVEN + 4, MOST_RECIPES = 500 };

typedef struct {
    char paths[MOST_FOLDERS][PATH_MAX];
    int count;
} Folders;

typedef ARRAY(RecipeView) RecipeList;
typedef ARRAY(RecipeValue) RecipeValueList;

static void add_folder_beside(Folders *folders, const char *file, const char *name)
{
    char directory[PATH_MAX];
    if (path_directory(directory, file) &&
        path_join(folders->paths[folders->count], directory, name))
        folders->count++;
}

/* In falling order of precedence. The last serves a program run where it was built. */
static void find_folders(const Site *site, const Settings *base, Folders *folders)
{
    char file[PATH_MAX];
    folders->count = 0;
    if (base->station.recipes_dir[0]) {
        string_copy(folders->paths[folders->count++], PATH_MAX, base->station.recipes_dir);
        return;
    }
    if (site->demo && site_settings_file(site, file))
        add_folder_beside(folders, file, "recipes");
    for (size_t i = site->layers->files.count;
         i-- > 0 && folders->count < MOST_FILES_GIVEN + site->demo;)
        add_folder_beside(folders, site->layers->files.items[i], "recipes");
    if (settings_user_path(file))
        add_folder_beside(folders, file, "recipes");
    add_folder_beside(folders, settings_system_path(), "recipes");
    if (realpath("/proc/self/exe", file))
        add_folder_beside(folders, file, "../conf/recipes");
}

void recipes_own_folder(const Site *site, const Settings *base, char folder[PATH_MAX])
{
    Folders folders = {0};
    find_folders(site, base, &folders);
    string_copy(folder, PATH_MAX, folders.paths[0]);
}

/* Calls `visit` with each recipe file's name and path until it returns true. */
static bool visit_files(const Site *site, const Settings *base,
                        bool (*visit)(const char *name, const char *path, void *context),
                        void *context)
{
    Folders folders;
    find_folders(site, base, &folders);
    bool found = false;
    for (int i = 0; i < folders.count && !found; i++) {
        DIR *directory = opendir(folders.paths[i]);
        for (const struct dirent *entry; directory && !found && (entry = readdir(directory));) {
            char stem[NAME_MAX + 1], name[STATION_NAME_SIZE], path[PATH_MAX];
            if (entry->d_name[0] == '.' || strcasecmp(path_extension(entry->d_name), "ini") != 0 ||
                !path_join(path, folders.paths[i], entry->d_name))
                continue;
            snprintf(stem, sizeof stem, "%.*s", (int)(strlen(entry->d_name) - 4), entry->d_name);
            string_copy_printable(name, sizeof name, stem);
            found = visit(name, path, context);
        }
        if (directory)
            closedir(directory);
    }
    return found;
}

typedef struct {
    const char *name;
    char path[PATH_MAX];
} Search;

static bool match(const char *name, const char *path, void *context)
{
    Search *search = context;
    return strcmp(name, search->name) == 0 && string_copy(search->path, PATH_MAX, path);
}

bool recipe_find(const Site *site, const Settings *base, const char *name, char path[PATH_MAX],
                 Error *error)
{
    Search search = {.name = name};
    bool found = visit_files(site, base, match, &search);
    string_copy(path, PATH_MAX, search.path);
    return found || strcmp(name, "default") == 0 ||
           FAIL(error, "Choose another, or put its file in the recipes folder.",
                "there is no recipe named %s", name);
}

static bool apply(const Site *site, const Settings *base, const char *name, Settings *settings,
                  Error *error)
{
    char path[PATH_MAX];
    return recipe_find(site, base, name, path, error) &&
           (!path[0] || settings_read_file(settings, path, error));
}

bool recipe_may_set(const char *name)
{
    static const char *const kept[] = {"station.", "machine.home_x_mm", "machine.home_y_mm",
                                       "machine.port", "camera.source"};
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        if (strncasecmp(name, kept[i], strlen(kept[i])) == 0)
            return false;
    return true;
}

bool recipe_load(const Site *site, const Settings *base, const char *name, Settings *settings,
                 const JobKind **kind, Error *error)
{
    *settings = *base;
    if (!apply(site, base, name, settings, error))
        return false;
    *kind = job_kind_find(settings->recipe.kind);
    if (!*kind)
        return FAIL(error, "Correct recipe.kind.", "there is no job named %s",
                    settings->recipe.kind);
    /* A sample's settings go under the recipe, which had to be read first for its kind. */
    if (site_simulates_camera(base) && (*kind)->sample_settings) {
        *settings = *base;
        if (!settings_read_text(settings, (*kind)->sample_settings, "the sample", NULL, error) ||
            !apply(site, base, name, settings, error))
            return false;
    }
    settings->station = base->station;
    settings->machine.home_x_mm = base->machine.home_x_mm;
    settings->machine.home_y_mm = base->machine.home_y_mm;
    memcpy(settings->machine.port, base->machine.port, sizeof base->machine.port);
    memcpy(settings->camera.source, base->camera.source, sizeof base->camera.source);
    return settings_check(settings, error);
}

static bool add_name(const char *name, const char *path, void *context)
{
    (void)path;
    RecipeList *list = context;
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].name, name) == 0)
            return false;
    ARRAY_PUSH(list, (RecipeView){0});
    string_copy(ARRAY_LAST(list).name, STATION_NAME_SIZE, name);
    return list->count >= MOST_RECIPES;
}

static void summarise(const Settings *settings, const JobKind *kind, Text *summary)
{
    if (settings->recipe.description[0])
        text_add(summary, settings->recipe.description);
    else if (kind->replans)
        text_printf(summary, "%g mm leather, %g mm tip, %g mm/s", settings->material.thickness_mm,
                    settings->dye.tip_diameter_mm, settings->dye.feed_mm_s);
    else
        text_printf(summary, "%s with the station's settings", kind->name);
    if (settings->recipe.coats > 1)
        text_printf(summary, "; %d coats, %g s apart", settings->recipe.coats,
                    settings->recipe.drying_s);
}

ToolView tool_view(JobTool tool)
{
    static const ShownTool kinds[] = {[JOB_TOOL_FELT_TIP] = SHOWN_FELT_TIP,
                                      [JOB_TOOL_PEN] = SHOWN_PEN,
                                      [JOB_TOOL_LASER] = SHOWN_LASER,
                                      [JOB_TOOL_CUTTER] = SHOWN_CUTTER};
    ToolView view = {.kind = tool.name[0] ? kinds[tool.kind] : SHOWN_NO_TOOL};
    string_copy(view.name, sizeof view.name, tool.name);
    return view;
}

static void list_value(const Settings *settings, const Settings *base, RecipeValue value,
                       RecipeValueList *values)
{
    Text own = {0}, usual = {0};
    settings_get(settings, value.name, &own);
    settings_get(base, value.name, &usual);
    string_copy(value.value, sizeof value.value, text_string(&own));
    if (strcmp(text_string(&own), text_string(&usual)) != 0)
        ARRAY_PUSH(values, value);
    text_free(&own);
    text_free(&usual);
}

static void list_values(const char *recipe, const Settings *settings, const Settings *base,
                        RecipeValueList *values)
{
    for (const SettingKey *key = setting_keys; key < setting_keys + setting_key_count; key++) {
        const SettingSection *section = setting_section_find(key->section);
        for (int member = 0; member < setting_member_count(settings, section); member++) {
            size_t offset = setting_offset(key, member);
            if (!section->most && memcmp((const char *)settings + offset,
                                         (const char *)base + offset, key->size) == 0)
                continue;
            RecipeValue value = {0};
            string_copy(value.recipe, sizeof value.recipe, recipe);
            snprintf(value.name, sizeof value.name, "%s%s%s.%s", key->section,
                     section->most ? "." : "", setting_member_name(settings, section, member),
                     key->key);
            list_value(settings, base, value, values);
        }
    }
}

static void describe(const Site *site, const Settings *base, RecipeView *recipe,
                     RecipeValueList *values)
{
    Settings *settings = NEW(Settings, 1);
    const JobKind *kind = NULL;
    Error error;
    Text summary = {0};
    recipe->usable = recipe_load(site, base, recipe->name, settings, &kind, &error);
    if (recipe->usable) {
        string_copy(recipe->kind, sizeof recipe->kind, kind->name);
        recipe->needs_file = kind->needs_file && !site_simulates_camera(base);
        recipe->takes_sheet = kind->find_sheet != NULL;
        recipe->tool = tool_view(kind->tool(settings));
        summarise(settings, kind, &summary);
        list_values(recipe->name, settings, base, values);
    }
    string_copy(recipe->summary, sizeof recipe->summary,
                recipe->usable ? text_string(&summary) : error.cause);
    text_free(&summary);
    free(settings);
}

static int compare_names(const void *a, const void *b)
{
    return strcasecmp(((const RecipeView *)a)->name, ((const RecipeView *)b)->name);
}

void recipes_list(const Site *site, const Settings *base, RecipeViews *recipes,
                  RecipeValues *values)
{
    RecipeValueList value_list = {0};
    RecipeList list = {0};
    add_name(base->station.default_recipe, NULL, &list);
    add_name("default", NULL, &list);
    visit_files(site, base, add_name, &list);
    qsort(list.items + 1, list.count - 1, sizeof *list.items, compare_names);
    for (size_t i = 0; i < list.count; i++)
        describe(site, base, &list.items[i], &value_list);
    free(values->items);
    *values = (RecipeValues){value_list.items, value_list.count};
    free(recipes->items);
    *recipes = (RecipeViews){list.items, list.count};
}
