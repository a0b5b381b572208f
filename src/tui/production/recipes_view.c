/* The recipe editor: one recipe at a time, with the settings that its kind of job reads. */
#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "settings/schema.h"
#include "tui/dialog.h"
#include "tui/list.h"

enum { NAME_COLUMNS = 30, DETAIL_ROWS = 5 };

typedef struct {
    List list;
    char recipe[STATION_NAME_SIZE];
    char awaited[STATION_NAME_SIZE]; /* a new one, to be shown when the station lists it */
} RecipeEditor;

typedef struct {
    const char *name, *value;
    bool own; /* the recipe's, not the station's */
} RecipeRow;

typedef ARRAY(RecipeRow) RecipeRows;

extern const View recipes_view;

static RecipeEditor *editor_of(const Screen *screen)
{
    return screen_state(screen, &recipes_view);
}

static int index_of(const RecipeViews *recipes, const char *name)
{
    for (size_t i = 0; i < recipes->count; i++)
        if (strcmp(recipes->items[i].name, name) == 0)
            return (int)i;
    return -1;
}

static const RecipeView *shown_recipe(const Screen *screen)
{
    const RecipeViews *recipes = &screen_snapshot(screen)->recipes;
    int index = index_of(recipes, editor_of(screen)->recipe);
    return recipes->count ? &recipes->items[index < 0 ? 0 : index] : NULL;
}

static RecipeRow *find_row(const RecipeRows *rows, const char *name)
{
    for (size_t i = 0; i < rows->count; i++)
        if (strcmp(rows->items[i].name, name) == 0)
            return &rows->items[i];
    return NULL;
}

/* A kind of job has the section of its own name. Whatever else the recipe sets comes last. */
static RecipeRows rows_of(const Screen *screen)
{
    const Snapshot *snapshot = screen_snapshot(screen);
    const RecipeView *recipe = shown_recipe(screen);
    RecipeRows rows = {0};
    if (!recipe || !recipe->usable)
        return rows;
    const char *const sections[] = {"recipe", "material", recipe->kind};
    for (size_t k = 0; k < COUNT_OF(sections); k++) {
        size_t length = strlen(sections[k]);
        for (size_t i = 0; i < snapshot->settings.count; i++) {
            const SettingView *setting = &snapshot->settings.items[i];
            if (strncmp(setting->name, sections[k], length) == 0 && setting->name[length] == '.')
                ARRAY_PUSH(&rows, (RecipeRow){setting->name, setting->value, false});
        }
    }
    for (size_t i = 0; i < snapshot->recipe_values.count; i++) {
        const RecipeValue *value = &snapshot->recipe_values.items[i];
        if (strcmp(value->recipe, recipe->name) != 0)
            continue;
        RecipeRow own = {value->name, value->value, true}, *row = find_row(&rows, value->name);
        if (row)
            *row = own;
        else
            ARRAY_PUSH(&rows, own);
    }
    return rows;
}

/* Its name is NULL when there is none. */
static RecipeRow chosen_row(const Screen *screen)
{
    RecipeRows rows = rows_of(screen);
    size_t cursor = (size_t)editor_of(screen)->list.cursor;
    RecipeRow row = rows.items && cursor < rows.count ? rows.items[cursor] : (RecipeRow){0};
    ARRAY_FREE(&rows);
    return row;
}

static void describe(const char *name, char *words, size_t size)
{
    char section[STATION_NAME_SIZE];
    const char *dot = name ? strrchr(name, '.') : NULL;
    snprintf(section, sizeof section, "%.*s", dot ? (int)(dot - name) : 0, dot ? name : "");
    const SettingKey *key = dot ? setting_key_find(section, dot + 1) : NULL;
    Text text = {0};
    if (key) {
        text_printf(&text, "%s. Takes ", key->help);
        setting_describe(key, &text);
        text_add_char(&text, '.');
    }
    string_copy(words, size, text_string(&text));
    text_free(&text);
}

static void draw_rows(const Screen *screen, Rect area, Rect *edge)
{
    List *list = &editor_of(screen)->list;
    RecipeRows rows = rows_of(screen);
    list_fit(list, (int)rows.count, area.height);
    list_draw_place(list, (int)rows.count, edge);
    for (int i = list->top; i < (int)rows.count && area.height > 0; i++) {
        const RecipeRow *row = &rows.items[i];
        Rect line = rect_take_top(&area, 1);
        bool chosen = i == list->cursor;
        Style style = chosen ? STYLE_SELECTED : row->own ? STYLE_STRONG : STYLE_PLAIN;
        draw_fill(line, chosen ? style : STYLE_PLAIN);
        draw_column(&line, NAME_COLUMNS, style, "%s%s", chosen ? "> " : "  ", row->name);
        draw_span(&line, style, "%s %s", row->own ? "*" : " ", row->value);
    }
    ARRAY_FREE(&rows);
}

static void draw(Screen *screen, Rect area)
{
    const RecipeViews *recipes = &screen_snapshot(screen)->recipes;
    RecipeEditor *editor = editor_of(screen);
    if (index_of(recipes, editor->awaited) >= 0) {
        string_copy(editor->recipe, sizeof editor->recipe, editor->awaited);
        editor->awaited[0] = '\0';
    }
    const RecipeView *recipe = shown_recipe(screen);
    if (!recipe)
        return;
    Rect edge = {area.x + 12, area.y - 1, area.width - 12, 1};
    Rect line = rect_take_top(&area, 1);
    draw_span_right(&line, STYLE_LABEL, " recipe %d of %zu", (int)(recipe - recipes->items) + 1,
                    recipes->count);
    draw_span(&line, STYLE_STRONG, "< %s >", recipe->name);
    if (!recipe->usable) {
        draw_paragraph(&area, STYLE_WARNING, "Its file must be corrected in an editor first: %s",
                       recipe->summary);
        return;
    }
    draw_span(&line, STYLE_PLAIN, "  %s", recipe->summary);
    draw_rule(&area);
    Rect detail = rect_take_bottom(&area, clamp_int(DETAIL_ROWS, 0, area.height / 2));
    draw_rows(screen, area, &edge);
    draw_rule(&detail);
    Rect foot = rect_take_bottom(&detail, 1);
    draw_span(&foot, STYLE_LABEL, "* this recipe's own value. The others follow the settings.");
    char words[2 * STATION_TEXT_SIZE];
    describe(chosen_row(screen).name, words, sizeof words);
    draw_paragraph(&detail, STYLE_PLAIN, "%s", words);
}

static const char *unless_any(const Screen *screen)
{
    return shown_recipe(screen) ? NULL : "";
}

static const char *unless_chosen(const Screen *screen)
{
    return chosen_row(screen).name ? NULL : "";
}

static void choose(Screen *screen, int key)
{
    RecipeRows rows = rows_of(screen);
    list_move(&editor_of(screen)->list, key, (int)rows.count);
    ARRAY_FREE(&rows);
}

static void turn(Screen *screen, int key)
{
    const RecipeViews *recipes = &screen_snapshot(screen)->recipes;
    size_t index = (size_t)(shown_recipe(screen) - recipes->items);
    index = (index + (key == PRESS_RIGHT ? 1 : recipes->count - 1)) % recipes->count;
    string_copy(editor_of(screen)->recipe, STATION_NAME_SIZE, recipes->items[index].name);
}

static const char *submit_value(Screen *screen, Form *form)
{
    StationCommand command = {.kind = COMMAND_SET_RECIPE};
    string_copy(command.recipe, sizeof command.recipe, editor_of(screen)->recipe);
    string_copy(command.name, sizeof command.name, form->title);
    string_copy(command.text, sizeof command.text, form->inputs[0].value);
    screen_send(screen, &command);
    return NULL;
}

/* The form is for the recipe that is shown now, whatever happens to the list meanwhile. */
static void open_form(Screen *screen, const Form *form)
{
    string_copy(editor_of(screen)->recipe, STATION_NAME_SIZE, shown_recipe(screen)->name);
    dialog_form(screen, form);
}

static void edit(Screen *screen, int key)
{
    (void)key;
    RecipeRow row = chosen_row(screen);
    Form form = {.submit_label = "Save", .submit = submit_value, .inputs = {{"Value"}}};
    string_copy(form.title, sizeof form.title, row.name);
    describe(row.name, form.text, sizeof form.text);
    input_set(&form.inputs[0], row.value);
    open_form(screen, &form);
}

static const char *submit_new(Screen *screen, Form *form)
{
    RecipeEditor *editor = editor_of(screen);
    StationCommand command = {.kind = COMMAND_NEW_RECIPE};
    char typed[STATION_NAME_SIZE];
    string_copy(typed, sizeof typed, form->inputs[0].value);
    string_copy(command.recipe, sizeof command.recipe, string_trim(typed));
    string_copy(command.name, sizeof command.name, editor->recipe);
    if (index_of(&screen_snapshot(screen)->recipes, command.recipe) < 0)
        string_copy(editor->awaited, sizeof editor->awaited, command.recipe);
    screen_send(screen, &command);
    return NULL;
}

static void add(Screen *screen, int key)
{
    (void)key;
    Form form = {.title = "New recipe",
                 .submit_label = "Make it",
                 .submit = submit_new,
                 .inputs = {{"Name", .longest = STATION_NAME_SIZE - 1}}};
    snprintf(form.text, sizeof form.text, "It begins as a copy of \"%s\".",
             shown_recipe(screen)->name);
    open_form(screen, &form);
}

static const Action actions[] = {
    {{PRESS_RIGHT, PRESS_LEFT}, "Left Right", "Recipe", "Show another recipe", turn, unless_any, 0},
    {LIST_KEYS, "Up Down", "Choose", LIST_HELP, choose, NULL, 0},
    {{PRESS_ENTER},
     "Enter",
     "Change",
     "Change the chosen value and save the recipe",
     edit,
     unless_chosen,
     ACTION_NEEDS_CONTROL},
    {{'a'}, "a", "New", "Make a new recipe from this one", add, unless_any, ACTION_NEEDS_CONTROL},
    {.key_name = NULL}};

const View recipes_view = {.title = "Recipes",
                           .about = "The values that each recipe lays over the settings",
                           .state_size = sizeof(RecipeEditor),
                           .actions = actions,
                           .draw = draw};
