/* The settings editor. Values come from the station, and their help from the settings table. The
 * station checks a new value and saves it, keeping the file's comments. */
#include "settings/schema.h"
#include "tui/dialog.h"
#include "tui/list.h"

#include <stdio.h>
#include <string.h>

enum { NAME_COLUMNS = 34, DETAIL_ROWS = 6 };

typedef struct {
    List list;
    char filter[STATION_NAME_SIZE];
} Editor;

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

static bool matches(const Editor *editor, const SettingView *setting)
{
    return strcasestr(setting->name, editor->filter) != NULL;
}

static int match_count(const Screen *screen)
{
    const SettingViews *settings = &screen_snapshot(screen)->settings;
    int count = 0;
    for (size_t i = 0; i < settings->count; i++)
        count += matches(editor_of(screen), &settings->items[i]);
    return count;
}

static const SettingView *match_at(const Screen *screen, int index)
{
    const SettingViews *settings = &screen_snapshot(screen)->settings;
    for (size_t i = 0; i < settings->count; i++)
        if (matches(editor_of(screen), &settings->items[i]) && index-- == 0)
            return &settings->items[i];
    return NULL;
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
    if (count == 0)
        draw_row(&area, STYLE_PLAIN, "No setting has such a name. Press Esc to see them all.");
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
    *editor = (Editor){0};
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

static void show_all(Screen *screen, int key)
{
    (void)key;
    *editor_of(screen) = (Editor){0};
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
    {{'/', 'f'}, "/", "Find", "List only the settings with a word in their name", find, NULL, 0},
    {{PRESS_ESCAPE}, "Esc", "All", NULL, show_all, unless_filtered, 0},
    {{'b'}, "b", "Default", "Offer the built-in value", edit, unless_chosen, ACTION_NEEDS_CONTROL},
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
                            .about = "Every setting, with its meaning",
                            .state_size = sizeof(Editor),
                            .actions = actions,
                            .draw = draw};
