/* The settings editor. Values come from the station, and their help from the settings table. The
 * station checks a new value and saves it, keeping the file's comments. */
#include "base/memory.h"
#include "settings/schema.h"
#include "tui/dialog.h"
#include "tui/list.h"

#include <stdio.h>
#include <string.h>

enum { NAME_COLUMNS = 34, DETAIL_ROWS = 6 };

typedef struct {
    List list;
    char filter[STATION_NAME_SIZE];
    bool all; /* and not only the main ones */
} Editor;

/* What a shop must set first, in the order that it would. */
static const char *const main_names[] = {"machine.port",
                                         "machine.x_min_mm",
                                         "machine.x_max_mm",
                                         "machine.y_min_mm",
                                         "machine.y_max_mm",
                                         "machine.home_x_mm",
                                         "machine.home_y_mm",
                                         "camera.source",
                                         "table.width_mm",
                                         "table.height_mm",
                                         "table.support_height_mm",
                                         "table.magnet_diameter_mm",
                                         "table.holder_height_mm",
                                         "material.thickness_mm",
                                         "dye.tip_diameter_mm",
                                         "dye.gap_mm",
                                         "dye.feed_mm_s",
                                         "recipe.coats",
                                         "recipe.drying_s",
                                         "station.wait_between_coats",
                                         "library.folder"};

extern const View settings_view;

static Editor *editor_of(const Screen *screen)
{
    return screen_state(screen, &settings_view);
}

static const SettingKey *key_of(const SettingView *setting)
{
    const char *dot = setting ? strrchr(setting->name, '.') : NULL;
    char section[STATION_NAME_SIZE];
    if (!dot)
        return NULL;
    snprintf(section, sizeof section, "%.*s", (int)(dot - setting->name), setting->name);
    return setting_key_find(section, dot + 1);
}

static bool lists_main(const Editor *editor)
{
    return !editor->all && !editor->filter[0];
}

/* Returns how many are listed, and gives the one at `index`, if there is one. */
static int walk_listed(const Screen *screen, int index, const SettingView **found)
{
    const SettingViews *settings = &screen_snapshot(screen)->settings;
    const Editor *editor = editor_of(screen);
    int count = 0;
    for (size_t pass = 0; pass < (lists_main(editor) ? COUNT_OF(main_names) : 1); pass++) {
        for (size_t i = 0; i < settings->count; i++) {
            const char *name = settings->items[i].name;
            bool listed = lists_main(editor) ? strcmp(name, main_names[pass]) == 0
                                             : strcasestr(name, editor->filter) != NULL;
            if (listed && count++ == index)
                *found = &settings->items[i];
        }
    }
    return count;
}

static int match_count(const Screen *screen)
{
    const SettingView *none = NULL;
    return walk_listed(screen, -1, &none);
}

static const SettingView *match_at(const Screen *screen, int index)
{
    const SettingView *found = NULL;
    walk_listed(screen, index, &found);
    return found;
}

static const SettingView *chosen_setting(const Screen *screen)
{
    return match_at(screen, editor_of(screen)->list.cursor);
}

/* Compared as the table writes it, since 0.20 is 0.2. */
static bool is_default(const SettingView *setting, const SettingKey *key)
{
    _Alignas(double) char parsed[SETTING_PATH_SIZE] = {0};
    Text fallback = {0};
    if (setting_parse(key, key->fallback, NULL, parsed, NULL))
        setting_format(key, parsed, &fallback);
    bool same = strcmp(text_string(&fallback), setting->value) == 0;
    text_free(&fallback);
    return same;
}

static void describe(const SettingKey *key, Text *text)
{
    text_printf(text, "%s.\nTakes ", key->help);
    setting_describe(key, text);
    text_printf(text, ". Default: %s", key->fallback[0] ? key->fallback : "empty");
    if (strcmp(key->section, "screen") == 0)
        text_add(text, ". Applies to screens opened later.");
}

static void draw_setting(const SettingView *setting, Rect line, bool chosen)
{
    const SettingKey *key = key_of(setting);
    bool changed = key && !is_default(setting, key);
    Style style = chosen ? STYLE_SELECTED : changed ? STYLE_STRONG : STYLE_PLAIN;
    draw_fill(line, chosen ? style : STYLE_PLAIN);
    draw_span(&line, style, "%s", chosen ? "> " : "  ");
    draw_column(&line, NAME_COLUMNS, style, "%s", setting->name);
    draw_span(&line, style, "%s %s", changed ? "*" : " ", setting->value);
}

static void draw(Screen *screen, Rect area)
{
    Editor *editor = editor_of(screen);
    int count = match_count(screen);
    Rect edge = {area.x + 12, area.y - 1, area.width - 12, 1};
    Rect detail = rect_take_bottom(&area, clamp_int(DETAIL_ROWS, 0, area.height / 2));
    list_fit(&editor->list, count, area.height);
    list_draw_place(&editor->list, count, &edge);
    if (editor->filter[0])
        draw_span_right(&edge, STYLE_WARNING, " names with \"%s\" ", editor->filter);
    else
        draw_span_right(&edge, STYLE_LABEL, editor->all ? " all " : " the main ones; a shows all ");
    if (count == 0)
        draw_row(&area, STYLE_PLAIN, "No setting has such a name. Press Esc to go back.");
    const SettingView *setting = NULL;
    for (int i = editor->list.top; area.height > 0 && (setting = match_at(screen, i)); i++)
        draw_setting(setting, rect_take_top(&area, 1), i == editor->list.cursor);

    draw_rule(&detail);
    Rect foot = rect_take_bottom(&detail, 1);
    draw_span(&foot, STYLE_LABEL, "* not the default. Saved in %s",
              screen_snapshot(screen)->site.settings_file);
    const SettingKey *key = key_of(chosen_setting(screen));
    Text text = {0};
    if (key)
        describe(key, &text);
    draw_paragraph(&detail, STYLE_PLAIN, "%s", text_string(&text));
    text_free(&text);
}

static void choose(Screen *screen, int key)
{
    list_move(&editor_of(screen)->list, key, match_count(screen));
}

static const char *word_choice(const Snapshot *snapshot, const Input *input, size_t index,
                               const char **about)
{
    (void)snapshot;
    (void)about;
    static char word[SETTING_WORD_SIZE];
    const SettingKey *key = input->source;
    const char *words = key->type == SETTING_FLAG ? "yes no" : key->words;
    for (; index > 0 && *words; index--) {
        words += strcspn(words, " ");
        words += strspn(words, " ");
    }
    snprintf(word, sizeof word, "%.*s", (int)strcspn(words, " "), words);
    return word[0] ? word : NULL;
}

static const char *submit_value(Screen *screen, Form *form)
{
    StationCommand command = {.kind = COMMAND_SET_SETTING};
    string_copy(command.name, sizeof command.name, form->title);
    string_copy(command.text, sizeof command.text, form->inputs[0].value);
    screen_send(screen, &command);
    return NULL;
}

static const char *unless_chosen(const Screen *screen)
{
    return key_of(chosen_setting(screen)) ? NULL : "";
}

/* With b, the form offers the built-in value in place of the present one. */
static void edit(Screen *screen, int pressed)
{
    const SettingView *setting = chosen_setting(screen);
    const SettingKey *key = key_of(setting);
    if (!key)
        return;
    bool choice = key->type == SETTING_CHOICE || key->type == SETTING_FLAG;
    Form form = {.submit_label = "Save",
                 .submit = submit_value,
                 .inputs = {{"Value", .choice = word_choice, .source = key}}};
    form.inputs[0].kind = choice                      ? INPUT_CHOICE
                          : key->type == SETTING_PATH ? INPUT_PATH
                                                      : INPUT_TEXT;
    Text text = {0};
    describe(key, &text);
    string_copy(form.title, sizeof form.title, setting->name);
    string_copy(form.text, sizeof form.text, text_string(&text));
    text_free(&text);
    input_set(&form.inputs[0], pressed == 'b' ? key->fallback : setting->value);
    dialog_form(screen, &form);
}

static const char *submit_filter(Screen *screen, Form *form)
{
    Editor *editor = editor_of(screen);
    *editor = (Editor){.all = editor->all};
    string_copy(editor->filter, sizeof editor->filter, string_trim(form->inputs[0].value));
    return NULL;
}

static void find(Screen *screen, int key)
{
    (void)key;
    dialog_form(screen, &(Form){.title = "Find a setting",
                                .submit_label = "Find",
                                .submit = submit_filter,
                                .inputs = {{"Name", "Any part of it, such as gap or machine.",
                                            INPUT_TEXT}}});
}

static const char *unless_filtered(const Screen *screen)
{
    return editor_of(screen)->filter[0] ? NULL : "";
}

static void end_search(Screen *screen, int key)
{
    (void)key;
    *editor_of(screen) = (Editor){.all = editor_of(screen)->all};
}

static void show_all_or_main(Screen *screen, int key)
{
    (void)key;
    *editor_of(screen) = (Editor){.all = lists_main(editor_of(screen))};
}

static void reload(Screen *screen, int key)
{
    (void)key;
    screen_send_kind(screen, COMMAND_RELOAD);
}

static const Action actions[] = {
    {LIST_KEYS, "Up Down", "Choose", LIST_HELP, choose, NULL, 0},
    {{PRESS_ENTER},
     "Enter",
     "Change",
     "Change the chosen setting and save it",
     edit,
     unless_chosen,
     ACTION_NEEDS_CONTROL},
    {{'/', 'f'}, "/", "Find", "Search the names of all the settings", find, NULL, 0},
    {{PRESS_ESCAPE}, "Esc", "End search", NULL, end_search, unless_filtered, 0},
    {{'a'}, "a", "All", "Show all the settings, or only the main ones", show_all_or_main, NULL, 0},
    {{'b'},
     "b",
     "Default",
     "Go back to the default value",
     edit,
     unless_chosen,
     ACTION_NEEDS_CONTROL},
    {{'r'},
     "r",
     "Reload",
     "Read the settings files and the recipes again",
     reload,
     NULL,
     ACTION_NEEDS_CONTROL},
    {.key_name = NULL}};

const View settings_view = {.title = "Settings",
                            .key = '5',
                            .about = "The settings, each with its meaning",
                            .state_size = sizeof(Editor),
                            .actions = actions,
                            .draw = draw};
