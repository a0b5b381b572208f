/* Choosing what stays bare: a patch, one of its edges, or a stretch between two marks that the
 * operator walks round an edge. */
#include "tui/library/teach_form.h"
#include "tui/preview/leave_out_draw.h"
#include "tui/preview/ring_walk.h"

enum { MANY_PATCHES = 10, STEPS_A_LAP = 100 };

static Choice *choice_of(const Screen *screen)
{
    return screen_state(screen, &leave_out_view);
}

static const Scene *scene_of(const Screen *screen)
{
    return &screen_snapshot(screen)->scene;
}

static const SceneLine *chosen_ring(const Screen *screen)
{
    const Choice *choice = choice_of(screen);
    return ring_walk_find(scene_of(screen), choice->patch, choice->ring < 0 ? 0 : choice->ring);
}

static void draw(Screen *screen, Rect area)
{
    if (!chosen_ring(screen) || !ring_walk_find(scene_of(screen), choice_of(screen)->patch, 0)) {
        *choice_of(screen) = (Choice){.ring = WHOLE_PATCH};
        if (!chosen_ring(screen)) {
            draw_row(&area, STYLE_PLAIN, "There are no outlines. Press c to photograph the table.");
            return;
        }
    }
    leave_out_draw(screen, choice_of(screen), area);
}

static void enter(Screen *screen)
{
    *choice_of(screen) = (Choice){.ring = WHOLE_PATCH};
}

static const char *unless_choosing(const Screen *screen)
{
    return chosen_ring(screen) && choice_of(screen)->stage == CHOOSING ? NULL : "";
}

static const char *unless_marking(const Screen *screen)
{
    return chosen_ring(screen) && choice_of(screen)->stage != CHOOSING ? NULL : "";
}

static int direction_of(int key)
{
    return key == PRESS_RIGHT || key == PRESS_DOWN || key == '.' ? 1 : -1;
}

static void choose_patch(Screen *screen, int key)
{
    Choice *choice = choice_of(screen);
    int count = ring_walk_count(scene_of(screen), -1);
    int distance = direction_of(key) * (key == ',' || key == '.' ? MANY_PATCHES : 1);
    if (count > 0)
        choice->patch = ((choice->patch + distance) % count + count) % count;
    choice->ring = WHOLE_PATCH;
}

static void choose_ring(Screen *screen, int key)
{
    Choice *choice = choice_of(screen);
    int places = ring_walk_count(scene_of(screen), choice->patch) + 1;
    choice->ring = (choice->ring + 1 + direction_of(key) + places) % places - 1;
}

static void leave_out(Screen *screen, int key)
{
    const Choice *choice = choice_of(screen);
    CommandKind kind = choice->ring < 0 ? COMMAND_LEAVE_OUT_PATCH : COMMAND_LEAVE_OUT_RING;
    screen_send(screen, &(StationCommand){.kind = key == 'u' ? COMMAND_RESTORE : kind,
                                          .patch = choice->patch,
                                          .ring = choice->ring});
}

static void restore_all(Screen *screen, int key)
{
    (void)key;
    screen_send(screen, &(StationCommand){.kind = COMMAND_RESTORE, .patch = -1});
}

static void start_stretch(Screen *screen, int key)
{
    (void)key;
    Choice *choice = choice_of(screen);
    choice->ring = choice->ring < 0 ? 0 : choice->ring;
    choice->stage = MARKING_START;
    choice->cursor_mm = ring_walk_corner(scene_of(screen), chosen_ring(screen), -0.1, 1);
}

static void walk(Screen *screen, int key)
{
    Choice *choice = choice_of(screen);
    const SceneLine *ring = chosen_ring(screen);
    double length_mm = ring_walk_length_mm(scene_of(screen), ring);
    /* Right goes clockwise, and outer rings run the other way. */
    int direction = direction_of(key) * (choice->ring == 0 ? -1 : 1);
    double step_mm = key == ',' || key == '.' ? 0.5 : fmax(round(length_mm / STEPS_A_LAP), 0.5);
    double to_mm = key == PRESS_UP || key == PRESS_DOWN
                       ? ring_walk_corner(scene_of(screen), ring, choice->cursor_mm, direction)
                       : choice->cursor_mm + direction * step_mm;
    if (choice->stage == MARKING_START || fabs(to_mm - choice->start_mm) < length_mm - 0.1)
        choice->cursor_mm = to_mm;
}

static void mark(Screen *screen, int key)
{
    Choice *choice = choice_of(screen);
    const SceneLine *ring = chosen_ring(screen);
    if (key == PRESS_ESCAPE) {
        choice->stage = CHOOSING;
    } else if (choice->stage == MARKING_START) {
        choice->stage = MARKING_END;
        choice->start_mm = choice->cursor_mm;
    } else if (fabs(choice->cursor_mm - choice->start_mm) < 0.1) {
        screen_refuse(screen, "The stretch has no length yet. Walk its end along with the arrows.");
    } else {
        Vec2 from =
            ring_walk_point(scene_of(screen), ring, fmin(choice->start_mm, choice->cursor_mm));
        Vec2 to =
            ring_walk_point(scene_of(screen), ring, fmax(choice->start_mm, choice->cursor_mm));
        screen_send(screen, &(StationCommand){.kind = COMMAND_LEAVE_OUT_STRETCH,
                                              .patch = choice->patch,
                                              .ring = choice->ring,
                                              .x = from.x,
                                              .y = from.y,
                                              .to_x = to.x,
                                              .to_y = to.y});
        choice->stage = CHOOSING;
    }
}

static void teach(Screen *screen, int key)
{
    (void)key;
    if (screen_snapshot(screen)->work.can_leave_out)
        teach_form_open(screen, choice_of(screen)->patch);
    else
        screen_refuse(screen, "A part is taught from a new photo. Wait for it, or press c.");
}

enum { CONTROL = ACTION_NEEDS_CONTROL, HELP_ONLY = ACTION_HELP_ONLY };

static const Action actions[] = {{{PRESS_LEFT, PRESS_RIGHT, ',', '.'},
                                  "Left Right",
                                  "Patch",
                                  "Choose a patch; , and . go ten at a time",
                                  choose_patch,
                                  unless_choosing,
                                  0},
                                 {{PRESS_UP, PRESS_DOWN},
                                  "Up Down",
                                  "Edge",
                                  "Choose all of it, its outer edge or a hole",
                                  choose_ring,
                                  unless_choosing,
                                  0},
                                 {{PRESS_ENTER},
                                  "Enter",
                                  "Bare",
                                  "Leave that out, or put it back",
                                  leave_out,
                                  unless_choosing,
                                  CONTROL},
                                 {{'e'},
                                  "e",
                                  "Stretch",
                                  "Leave out only a stretch of the edge",
                                  start_stretch,
                                  unless_choosing,
                                  CONTROL},
                                 {{'u'},
                                  "u",
                                  "Undo",
                                  "Put back all that is left out of the patch",
                                  leave_out,
                                  unless_choosing,
                                  CONTROL},
                                 {{'a'},
                                  "a",
                                  "Teach",
                                  "Name the patch, and add it to the library with its bare edges",
                                  teach,
                                  unless_choosing,
                                  CONTROL},
                                 {{'r'},
                                  "r",
                                  "Reset",
                                  "Put back all that is left out of every patch",
                                  restore_all,
                                  unless_choosing,
                                  CONTROL | HELP_ONLY},
                                 {{PRESS_LEFT, PRESS_RIGHT, ',', '.'},
                                  "Left Right",
                                  "Walk",
                                  "In a stretch: walk along the edge; , and . go 0.5 mm",
                                  walk,
                                  unless_marking,
                                  0},
                                 {{PRESS_UP, PRESS_DOWN},
                                  "Up Down",
                                  "To a corner",
                                  "In a stretch: jump to the next corner",
                                  walk,
                                  unless_marking,
                                  0},
                                 {{PRESS_ENTER},
                                  "Enter",
                                  "Mark",
                                  "In a stretch: mark its start, then its end",
                                  mark,
                                  unless_marking,
                                  CONTROL},
                                 {{PRESS_ESCAPE}, "Esc", "Cancel", NULL, mark, unless_marking, 0},
                                 {.key_name = NULL}};

const View leave_out_view = {.title = "Leave out",
                             .about = "Edges that stay bare, such as folded or glued ones",
                             .state_size = sizeof(Choice),
                             .actions = actions,
                             .draw = draw,
                             .enter = enter};
