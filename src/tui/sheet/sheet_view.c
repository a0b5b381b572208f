/* Marking a sheet's scars and its grain. The station nests the parts again after each change. */
#include "tui/dialog.h"
#include "tui/sheet/sheet_pointer.h"

enum { FIRST_WIDTH_MM = 10, GRAIN_STEP_DEG = 15, HALF_TURN_DEG = 180 };

static SheetPointer *pointer_of(const Screen *screen)
{
    return screen_state(screen, &sheet_view);
}

static const Scene *scene_of(const Screen *screen)
{
    return &screen_snapshot(screen)->scene;
}

static int64_t sheet_id(const Screen *screen)
{
    return screen_snapshot(screen)->work.sheet_id;
}

static void follow_sheet(const Screen *screen)
{
    SheetPointer *pointer = pointer_of(screen);
    if (!sheet_id(screen) || pointer->sheet_id == sheet_id(screen))
        return;
    SceneBox box = sheet_pointer_whole(scene_of(screen));
    *pointer = (SheetPointer){
        .sheet_id = sheet_id(screen),
        .at = vec2((box.min_x_mm + box.max_x_mm) / 2, (box.min_y_mm + box.max_y_mm) / 2),
        .width_mm = FIRST_WIDTH_MM,
        .cell_mm = 1,
        .visible = box};
}

static void draw(Screen *screen, Rect area)
{
    follow_sheet(screen);
    const char *activity = screen_snapshot(screen)->work.activity;
    if (sheet_id(screen))
        sheet_pointer_draw(screen, pointer_of(screen), area);
    else if (activity[0])
        draw_row(&area, STYLE_STRONG, "%s ...", activity);
    else
        draw_row(&area, STYLE_PLAIN, "There is no sheet to mark. Press Esc, and read the preview.");
}

static void enter(Screen *screen)
{
    follow_sheet(screen);
    pointer_of(screen)->turns_grain = false;
}

/* The pointer must have been set for this very sheet, and drawn on it. */
static bool points(const Screen *screen)
{
    return sheet_id(screen) && pointer_of(screen)->sheet_id == sheet_id(screen);
}

static const char *unless_pointing(const Screen *screen)
{
    return points(screen) && !pointer_of(screen)->turns_grain ? NULL : "";
}

static const char *unless_turning(const Screen *screen)
{
    return points(screen) && pointer_of(screen)->turns_grain ? NULL : "";
}

static const char *unless_scarred(const Screen *screen)
{
    if (unless_pointing(screen))
        return "";
    return scene_of(screen)->scar_count ? NULL : "No scar is marked yet. Press Enter to mark one.";
}

static void centre_view(SheetPointer *pointer)
{
    pointer->viewport.x_mm = pointer->at.x;
    pointer->viewport.y_mm = pointer->at.y;
}

/* The picture moves only when the pointer leaves it, since all of it must then be sent again. */
static void point_at(Screen *screen, Vec2 place)
{
    SheetPointer *pointer = pointer_of(screen);
    SceneBox whole = sheet_pointer_whole(scene_of(screen)), seen = pointer->visible;
    pointer->at = vec2(clamp(place.x, whole.min_x_mm, whole.max_x_mm),
                       clamp(place.y, whole.min_y_mm, whole.max_y_mm));
    if (!box_contains((Box){{seen.min_x_mm, seen.min_y_mm}, {seen.max_x_mm, seen.max_y_mm}},
                      pointer->at))
        centre_view(pointer);
}

static void move_pointer(Screen *screen, int key)
{
    const SheetPointer *pointer = pointer_of(screen);
    Vec2 along =
        vec2((key == PRESS_RIGHT) - (key == PRESS_LEFT), (key == PRESS_UP) - (key == PRESS_DOWN));
    point_at(screen, vec2_step(pointer->at, along, pointer->cell_mm));
}

static void point_at_tool(Screen *screen, int key)
{
    (void)key;
    const MachineView *machine = &screen_snapshot(screen)->machine;
    if (machine->homed)
        point_at(screen, vec2(machine->x_mm, machine->y_mm));
    else
        screen_refuse(screen, "The tool's position is not known. Home the machine first.");
}

static void zoom(Screen *screen, int key)
{
    SheetPointer *pointer = pointer_of(screen);
    viewport_zoom(&pointer->viewport, sheet_pointer_whole(scene_of(screen)), key == '-' ? -2 : 2);
    centre_view(pointer);
}

static void resize(Screen *screen, int key)
{
    static const int widths_mm[] = {2, 3, 5, 7, 10, 14, 20, 28, 40, 56, 80, 120};
    SheetPointer *pointer = pointer_of(screen);
    int last = (int)(sizeof widths_mm / sizeof *widths_mm) - 1, index = 0;
    while (index < last && widths_mm[index] < pointer->width_mm)
        index++;
    pointer->width_mm = widths_mm[clamp_int(index + (key == '.' ? 1 : -1), 0, last)];
}

static StationCommand command_at_pointer(const Screen *screen, CommandKind kind)
{
    const SheetPointer *pointer = pointer_of(screen);
    return (StationCommand){.kind = kind,
                            .id = pointer->sheet_id,
                            .number = pointer->width_mm,
                            .x = pointer->at.x,
                            .y = pointer->at.y,
                            .to_x = pointer->at.x,
                            .to_y = pointer->at.y};
}

static void mark(Screen *screen, int key)
{
    StationCommand command =
        command_at_pointer(screen, key == 'u' ? COMMAND_UNMARK_SCAR : COMMAND_MARK_SCAR);
    if (key == 'e') {
        const SceneScar *last = &scene_of(screen)->scars[scene_of(screen)->scar_count - 1];
        command.x = last->to_x_mm;
        command.y = last->to_y_mm;
    }
    screen_send(screen, &command);
}

static void ask_clear(Screen *screen, int key)
{
    (void)key;
    Question question = {.title = "Clear",
                         .yes = "Clear them",
                         .command = command_at_pointer(screen, COMMAND_CLEAR_MARKS)};
    dialog_ask(screen, &question,
               "Take away every scar and the grain that were marked on this sheet?");
}

static void turn_photo(Screen *screen, int key)
{
    (void)key;
    pointer_of(screen)->shows_photo = !pointer_of(screen)->shows_photo;
}

static void begin_grain(Screen *screen, int key)
{
    (void)key;
    const Scene *scene = scene_of(screen);
    pointer_of(screen)->turns_grain = true;
    pointer_of(screen)->grain_deg =
        scene->has_grain ? (int)lround(clamp(scene->grain_deg, 0, HALF_TURN_DEG)) % HALF_TURN_DEG
                         : 0;
}

static void turn_grain(Screen *screen, int key)
{
    SheetPointer *pointer = pointer_of(screen);
    int step_deg = key == ',' || key == '.' ? 1 : GRAIN_STEP_DEG;
    int direction = key == PRESS_LEFT || key == ',' ? 1 : -1;
    pointer->grain_deg =
        (pointer->grain_deg + direction * step_deg + HALF_TURN_DEG) % HALF_TURN_DEG;
}

static void end_grain(Screen *screen, int key)
{
    SheetPointer *pointer = pointer_of(screen);
    pointer->turns_grain = false;
    if (key != PRESS_ESCAPE)
        screen_send(screen, &(StationCommand){.kind = COMMAND_SET_GRAIN,
                                              .id = pointer->sheet_id,
                                              .number = key == 'u' ? -1 : pointer->grain_deg});
}

enum { CONTROL = ACTION_NEEDS_CONTROL, HELP_ONLY = ACTION_HELP_ONLY };

/* clang-format off */
static const Action actions[] = {
    {{PRESS_LEFT, PRESS_RIGHT, PRESS_UP, PRESS_DOWN}, "Arrows", "Move",
     "Move the pointer +; zoom in for finer steps", move_pointer, unless_pointing, 0},
    {{PRESS_ENTER}, "Enter", "Scar",
     "Mark a scar at the pointer, or give that one the new size", mark, unless_pointing, CONTROL},
    {{',', '.'}, ", .", "Size", "Make the pointer smaller or larger", resize, unless_pointing, 0},
    {{'e'}, "e", "Extend",
     "Mark a long scar, from the last one to the pointer", mark, unless_scarred, CONTROL},
    {{'u'}, "u", "Undo",
     "Take back the scar at the pointer, or else the last one", mark, unless_scarred, CONTROL},
    {{'r'}, "r", "Grain", "Set the direction of the grain", begin_grain, unless_pointing, CONTROL},
    {{'+', '=', '-'}, "+ -", "Zoom", "Zoom in or out, at the pointer", zoom, unless_pointing, 0},
    {{'p'}, "p", "Photo", "Show or hide the photo", turn_photo, unless_pointing, HELP_ONLY},
    {{'o'}, "o", "To the tool",
     "Move the pointer to where the tool stands", point_at_tool, unless_pointing, HELP_ONLY},
    {{'n'}, "n", "Clear",
     "Take away all the marks; it asks first", ask_clear, unless_pointing, CONTROL | HELP_ONLY},
    {{PRESS_LEFT, PRESS_RIGHT, ',', '.'}, "Left Right", "Turn",
     "In the grain: turn it by 15 degrees; , and . turn it by 1", turn_grain, unless_turning, 0},
    {{PRESS_ENTER}, "Enter", "Set", NULL, end_grain, unless_turning, CONTROL},
    {{'u'}, "u", "Undo",
     "In the grain: go back to the recipe's or the drawing's", end_grain, unless_turning, CONTROL},
    {{PRESS_ESCAPE}, "Esc", "Cancel", NULL, end_grain, unless_turning, 0},
    {.key_name = NULL}};
/* clang-format on */

const View sheet_view = {.title = "Sheet",
                         .about = "Scars that the parts keep off, and the grain",
                         .state_size = sizeof(SheetPointer),
                         .actions = actions,
                         .draw = draw,
                         .enter = enter};
