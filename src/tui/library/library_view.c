/* The library of parts: a list beside the chosen part's drawing. */
#include <string.h>

#include "job/library/library_edit.h"
#include "tui/dialog.h"
#include "tui/library/part_draw.h"
#include "tui/library/teach_form.h"
#include "tui/list.h"

enum { LEAST_LIST_COLUMNS = 14, MOST_LIST_COLUMNS = 48 };

static const char HOW_TO_TEACH[] =
    "To teach a part, lay a good piece face up on the table and press c. Then press l, mark the "
    "edges that stay bare, press a, and type the part's name.";

typedef struct {
    List list;
    char filter[STATION_NAME_SIZE];
    PartRow asked;                   /* that the open form or question is about */
    char renamed[STATION_NAME_SIZE]; /* the cursor goes to this name when the list has it */
} Shelf;

extern const View library_view;

static Shelf *shelf_of(const Screen *screen)
{
    return screen_state(screen, &library_view);
}

static bool is_shown(const Screen *screen, const PartRow *row)
{
    return !row->name[0] || strcasestr(row->name, shelf_of(screen)->filter);
}

/* The row at that place among those shown, or NULL. `count` may be NULL. */
static const PartRow *shown_row(const Screen *screen, int place, int *count)
{
    const LibraryList *library = &screen_snapshot(screen)->library;
    const PartRow *found = NULL;
    int shown = 0;
    for (size_t i = 0; i < library->row_count && (count || !found); i++)
        if (is_shown(screen, &library->rows[i]) && shown++ == place)
            found = &library->rows[i];
    if (count)
        *count = shown;
    return found;
}

static const PartRow *chosen_row(const Screen *screen)
{
    return shown_row(screen, shelf_of(screen)->list.cursor, NULL);
}

static void follow_renaming(const Screen *screen)
{
    Shelf *shelf = shelf_of(screen);
    const LibraryList *library = &screen_snapshot(screen)->library;
    const PartRow *row = shelf->renamed[0] ? library_row_named(library, shelf->renamed) : NULL;
    if (!row)
        return;
    shelf->renamed[0] = shelf->filter[0] = '\0';
    shelf->list.cursor = (int)(row - library->rows);
}

static void draw_no_rows(const Screen *screen, Rect area)
{
    const LibraryList *library = &screen_snapshot(screen)->library;
    if (!library->listed)
        draw_row(&area, STYLE_PLAIN, "Reading the library...");
    else if (library->fault[0])
        draw_paragraph(&area, STYLE_FAULT, "The library cannot be read: %s", library->fault);
    else if (library->row_count > 0)
        draw_paragraph(&area, STYLE_PLAIN, "No part has such a name. Esc shows them all.");
    else if (library->folder[0])
        draw_paragraph(&area, STYLE_PLAIN,
                       "The library is empty, so every patch is unknown.\n\n%s\n\nTo dye without a "
                       "library, empty the setting library.folder.",
                       HOW_TO_TEACH);
    else
        draw_paragraph(&area, STYLE_PLAIN,
                       "There is no library of parts yet. With one, panto knows each piece, leaves "
                       "the right edges bare by itself, and finds damaged pieces.\n\n%s\n\nIf you "
                       "have DXF or SVG drawings, set library.folder to their folder.",
                       HOW_TO_TEACH);
}

static void draw_rows(const Screen *screen, Rect area)
{
    const List *list = &shelf_of(screen)->list;
    const PartRow *row = NULL;
    for (int place = list->top; area.height > 0 && (row = shown_row(screen, place, NULL));
         place++) {
        bool chosen = place == list->cursor;
        Style style = !row->name[0] ? STYLE_FAULT : row->trouble[0] ? STYLE_WARNING : STYLE_PLAIN;
        draw_row(&area, chosen ? STYLE_SELECTED : style, "%s%s%s", chosen ? "> " : "  ",
                 row->name[0] ? "" : "! ", row->name[0] ? row->name : row->file);
    }
}

static void draw(Screen *screen, Rect area)
{
    Shelf *shelf = shelf_of(screen);
    const char *folder = screen_snapshot(screen)->library.folder;
    Rect edge = {area.x + area.width / 4, area.y - 1, area.width * 3 / 4, 1};
    Rect foot = rect_take_bottom(&area, 1);
    int count = 0;
    follow_renaming(screen);
    shown_row(screen, -1, &count);
    list_fit(&shelf->list, count, area.height);
    list_draw_place(&shelf->list, count, &edge);
    if (shelf->filter[0])
        draw_span_right(&edge, STYLE_WARNING, " names with \"%s\" ", shelf->filter);
    if (folder[0])
        draw_span(&foot, STYLE_LABEL, "Folder: %s", folder);
    if (count == 0) {
        draw_no_rows(screen, area);
        return;
    }
    draw_rows(screen, rect_take_left(&area, clamp_int(area.width * 2 / 5, LEAST_LIST_COLUMNS,
                                                      MOST_LIST_COLUMNS)));
    rect_take_left(&area, 2);
    part_draw(screen, chosen_row(screen), area);
}

static void enter(Screen *screen)
{
    screen_send_kind(screen, COMMAND_LIST_PARTS);
}

static const char *unless_chosen(const Screen *screen)
{
    return chosen_row(screen) ? NULL : "";
}

static void move_cursor(Screen *screen, int key)
{
    int count = 0;
    shown_row(screen, -1, &count);
    list_move(&shelf_of(screen)->list, key, count);
}

static const char *submit_filter(Screen *screen, Form *form)
{
    Shelf *shelf = shelf_of(screen);
    string_copy(shelf->filter, sizeof shelf->filter, string_trim(form->inputs[0].value));
    shelf->list = (List){0};
    return NULL;
}

static void find(Screen *screen, int key)
{
    (void)key;
    dialog_form(screen, &(Form){.title = "Find a part",
                                .submit_label = "Find",
                                .submit = submit_filter,
                                .inputs = {{"Name", "Type any piece of its name.", INPUT_TEXT,
                                            .longest = STATION_NAME_SIZE - 1}}});
}

static const char *unless_stocked(const Screen *screen)
{
    return screen_snapshot(screen)->library.row_count > 0 ? NULL : "";
}

static const char *unless_filtered(const Screen *screen)
{
    return shelf_of(screen)->filter[0] ? NULL : "";
}

static void end_search(Screen *screen, int key)
{
    (void)key;
    shelf_of(screen)->filter[0] = '\0';
    shelf_of(screen)->list = (List){0};
}

static const char *cannot_teach(const Screen *screen)
{
    return screen_snapshot(screen)->work.can_leave_out
               ? NULL
               : "Lay a good piece face up on the table, and press c to photograph it first.";
}

static void teach(Screen *screen, int key)
{
    (void)key;
    screen_show(screen, &leave_out_view);
}

static const char *cannot_rename(const Screen *screen)
{
    const PartRow *row = chosen_row(screen);
    if (!row || !row->name[0])
        return "";
    return row->parts_in_file > 1
               ? "This part shares its file with others. Rename it in a drawing program."
               : NULL;
}

static const char *submit_name(Screen *screen, Form *form)
{
    Shelf *shelf = shelf_of(screen);
    const char *name = string_trim(form->inputs[0].value);
    if (part_name_complaint(name))
        return part_name_complaint(name);
    const PartRow *holder = library_row_named(&screen_snapshot(screen)->library, name);
    if (holder && strcmp(holder->name, shelf->asked.name) != 0)
        return "Another part has this name. Choose another name.";
    StationCommand command = {.kind = COMMAND_RENAME_PART};
    string_copy(command.name, sizeof command.name, shelf->asked.name);
    string_copy(command.text, sizeof command.text, name);
    string_copy(shelf->renamed, sizeof shelf->renamed, name);
    screen_send(screen, &command);
    return NULL;
}

static void rename_part(Screen *screen, int key)
{
    (void)key;
    Form form = {.title = "Rename a part",
                 .submit_label = "Rename",
                 .submit = submit_name,
                 .inputs = {{"Name", "The history, and jobs that ask for it, keep the old name.",
                             INPUT_TEXT, .longest = PART_NAME_SIZE - 1}}};
    shelf_of(screen)->asked = *chosen_row(screen);
    input_set(&form.inputs[0], chosen_row(screen)->name);
    dialog_form(screen, &form);
}

static void retire(Screen *screen, int key)
{
    (void)key;
    const PartRow *row = chosen_row(screen);
    bool alone = row->parts_in_file == 1;
    Question question = {.title = "Retire",
                         .yes = "Retire",
                         .command.kind = alone ? COMMAND_RETIRE_PART : COMMAND_RETIRE_FILE};
    string_copy(question.command.name, sizeof question.command.name, row->name);
    string_copy(question.command.text, sizeof question.command.text, row->file);
    Text text = {0};
    if (alone)
        text_printf(&text, "Retire \"%s\"? Its pieces will be unknown.", row->name);
    else if (row->name[0])
        text_printf(&text, "Retire ALL %d PARTS in %s? Their pieces will be unknown.",
                    row->parts_in_file, row->file);
    else
        text_printf(&text, "Retire the file %s?", row->file);
    dialog_ask(screen, &question,
               "%s The file is not deleted: it moves to the folder " LIBRARY_RETIRED_FOLDER ".",
               text.data);
    text_free(&text);
}

enum { CONTROL = ACTION_NEEDS_CONTROL };

/* clang-format off */
static const Action actions[] = {
    {LIST_KEYS, "Up Down", "Part", LIST_HELP, move_cursor, unless_chosen, 0},
    {{'/', 'f'}, "/", "Find", "Search the names of the parts", find, unless_stocked, 0},
    {{PRESS_ESCAPE}, "Esc", "End search", NULL, end_search, unless_filtered, 0},
    {{'a'}, "a", "Teach", "Teach a part from the last photo", teach, cannot_teach, CONTROL},
    {{'r'}, "r", "Rename", "Give the part another name", rename_part, cannot_rename, CONTROL},
    {{'n', PRESS_DELETE}, "n", "Retire", "Take the part out of the library; its file is kept", retire, unless_chosen, CONTROL},
    {.key_name = NULL}};
/* clang-format on */

const View library_view = {.title = "Library",
                           .key = '8',
                           .about = "The parts that panto knows, and their bare edges",
                           .state_size = sizeof(Shelf),
                           .actions = actions,
                           .draw = draw,
                           .enter = enter};
