/* One page for each step of the guide: what to do, and how things stand. */
#include "tui/guide/guide_parts.h"

enum { LINE_COLUMNS = 14, WAS_COLUMNS = 10, TITLE_COLUMNS = 26 };

static const char *words_of(const json_t *row, const char *field)
{
    return procedure_words(json_object_get(row, field));
}

static void draw_list(Screen *screen, Rect *area)
{
    const json_t *rows = guide_rows(screen);
    List *list = guide_list(screen);
    int count = (int)json_array_size(rows), value_columns = 0;
    Rect foot = rect_take_bottom(area, count > area->height);
    list_fit(list, count, area->height);
    list_draw_place(list, count, &foot);
    for (int i = 0; i < count; i++)
        value_columns = clamp_int(draw_width(words_of(json_array_get(rows, i), "value")),
                                  value_columns, area->width * 2 / 3);
    for (int i = list->top; i < count; i++) {
        const json_t *row = json_array_get(rows, i);
        Rect line = rect_take_top(area, 1);
        Style style = i == list->cursor ? STYLE_SELECTED : STYLE_PLAIN;
        draw_span(&line, STYLE_STRONG, "%s", i == list->cursor ? "> " : "  ");
        if (json_object_get(row, "value")) {
            draw_column(&line, value_columns, style, "%s", words_of(row, "value"));
            draw_span(&line, style, " %s", words_of(row, "about"));
            continue;
        }
        if (*words_of(row, "line")) {
            draw_column(&line, LINE_COLUMNS, STYLE_STRONG, "%s", words_of(row, "line"));
            draw_column(&line, WAS_COLUMNS, STYLE_LABEL, "now %g",
                        json_number_value(json_object_get(row, "present")));
        }
        draw_span(&line, STYLE_PLAIN, "%s", words_of(row, "purpose"));
    }
}

static void draw_profiles(Screen *screen, Rect *area)
{
    draw_paragraph(area, STYLE_LABEL, "Your answers are saved in %s",
                   screen_snapshot(screen)->site.settings_file);
    rect_take_top(area, 1);
    draw_list(screen, area);
}

static void draw_ports(Screen *screen, Rect *area)
{
    const MachineView *machine = &screen_snapshot(screen)->machine;
    if (*screen_setting(screen, "machine.port"))
        draw_row(
            area, STYLE_STRONG, "%s %s",
            machine->state == STATION_OFFLINE ? "Waiting for" : "Connected:", machine->controller);
    draw_list(screen, area);
}

static void draw_controller(Screen *screen, Rect *area)
{
    if (!json_is_array(guide_field(screen, "changes"))) {
        draw_row(area, STYLE_PLAIN, "Waiting for the controller.");
        return;
    }
    bool by_hand = guide_says(screen, "by_hand");
    draw_paragraph(area, STYLE_PLAIN, "%s",
                   by_hand ? "FluidNC keeps its settings in its file config.yaml. Make any changes "
                             "there, and restart the controller."
                           : "These depend on how the machine is built. Press m to correct them.");
    guide_draw_motors(screen, area);
    rect_take_top(area, 1);
    if (!guide_rows(screen))
        draw_row(area, STYLE_GOOD, "The controller needs no other change. Press Enter to go on.");
    else
        draw_row(area, STYLE_PLAIN, "The controller needs these changes.%s",
                 by_hand ? " Press n when they are made." : " Press Enter to write them.");
    draw_list(screen, area);
}

static void draw_place(Screen *screen, Rect *area)
{
    const MachineView *machine = &screen_snapshot(screen)->machine;
    screen_draw_jog(screen, area);
    if (guide_step(screen) == GUIDE_HOMING && guide_says(screen, "may_go_on"))
        draw_row(area, STYLE_GOOD, "The machine knows its position. Press Enter to go on.");
    else if (guide_step(screen) == GUIDE_HOMING && machine->state == STATION_ALARM)
        draw_row(area, STYLE_PLAIN,
                 "The controller is locked. For the small steps, press u first.");
    else if (guide_step(screen) == GUIDE_ORIGIN && guide_says(screen, "may_go_on"))
        draw_row(area, STYLE_PLAIN, "The controller has an origin. If it is right, press n.");
    else if (guide_step(screen) == GUIDE_TANK && guide_tool_is_parked(screen))
        draw_row(area, STYLE_GOOD, "The tool is at the saved place. Press Enter to go on.");
    else if (guide_step(screen) == GUIDE_TANK && machine->tip_down)
        draw_row(area, STYLE_WARNING, "The tip is DOWN. Press i to raise it.");
}

static void draw_travel(Screen *screen, Rect *area)
{
    const json_t *travel = guide_field(screen, "travel");
    for (size_t axis = 0; 2 * axis < json_array_size(travel); axis++)
        if (json_is_number(json_array_get(travel, 2 * axis)))
            draw_row(area, STYLE_STRONG, "The controller lets %c go from %.1f to %.1f mm.",
                     (int)('X' + axis), json_number_value(json_array_get(travel, 2 * axis)),
                     json_number_value(json_array_get(travel, 2 * axis + 1)));
}

static void draw_if_done(Screen *screen, Rect *area)
{
    if (guide_says(screen, "may_go_on"))
        draw_row(area, STYLE_PLAIN, "To go on without this step, press n.");
}

static const struct {
    const char *title, *text;
    void (*draw)(Screen *screen, Rect *area);
} PAGES[GUIDE_ENDED + 1] = {
    [GUIDE_PROFILE] = {"Machine",
                       "This guide sets up a new station, step by step. Nothing moves until you "
                       "say so. You can leave with e, and come back with j.\n\n"
                       "Which machine is this? Choose with the arrows, and press Enter. To keep "
                       "your present settings, press n.",
                       draw_profiles},
    [GUIDE_PORT] = {"Port",
                    "Plug the controller in and switch it on. It appears in this list by itself. "
                    "Choose it, and press Enter.",
                    draw_ports},
    [GUIDE_CONTROLLER] = {"Controller's settings", "", draw_controller},
    /* Until it is homed, GRBL takes itself to be at its most X, Y and Z, and refuses to go on. */
    [GUIDE_HOMING] =
        {"Homing",
         "First try one small step on each axis. Left must make X smaller, Down must make Y "
         "smaller, and z must lower the tool. If one moves the wrong way, press b and then m to "
         "correct it.\n\n"
         "Then keep a hand on the emergency stop, and press Enter to home. If an "
         "axis runs away from its switch, press x, and correct it in the same way.",
         draw_place},
    [GUIDE_ORIGIN] = {"Origin",
                      "Jog the tool to X0 Y0: the corner of the lit table that has the least X "
                      "and the least Y. Within 1 mm is good enough. With a Z axis, bring the tool "
                      "to its working height with a and z. Then press Enter.\n\n"
                      "Hold an arrow to keep moving. + makes the steps longer.",
                      draw_place},
    [GUIDE_LIMITS] = {"Limits",
                      "panto refuses every move beyond the limits. They must take in the lit "
                      "table and the tank, and keep the tool off the frame.\n\n"
                      "Measure the lit table, and press Enter to give its size and the limits.",
                      draw_travel},
    [GUIDE_TANK] = {"Tank",
                    "Between jobs the tip rests in its water tank, out of the camera's view. A "
                    "pen or a laser waits at any place out of view.\n\n"
                    "Raise the tip with i, jog it over the middle of the tank, and press Enter. "
                    "Then press t to lower a felt tip into the water.",
                    draw_place},
    [GUIDE_TIP] = {"Tip",
                   "Fit the felt tip. Press p to let ink run through it, until it is wet with "
                   "ink.\n\nThen press Enter to give the sizes of the tip and the leather. Measure "
                   "them with care: an error here moves every edge.",
                   NULL},
    [GUIDE_CAMERA] = {"Camera",
                      "Fix the camera so that it sees the whole table. Use manual exposure and "
                      "manual focus, and tape the zoom and the focus. Switch the table's light "
                      "on.\n\nChoose where photos come from, and press Enter to try one.",
                      draw_list},
    [GUIDE_BOARD] = {"Board",
                     "The camera is calibrated with a printed checkerboard. Press p to make its "
                     "drawing. Print that on matt paper, and glue it to glass.\n\n"
                     "Measure the printed board, and press Enter to give its sizes.",
                     NULL},
    [GUIDE_LENS] = {"Calibration",
                    "Now the camera takes about 12 photos of the board in your hands, and one of "
                    "the board on the table. After this, never touch the camera or its lens.\n\n"
                    "Press Enter to begin.",
                    draw_if_done},
    [GUIDE_MARKS] = {"Marks",
                     "The tip inks marks on a sheet of tracing paper, and the camera measures "
                     "them. This shows where the machine really goes. You need two sheets as "
                     "large as the table.\n\nPress Enter to begin.",
                     draw_if_done},
    [GUIDE_CHECK] = {"Second sheet",
                     "A second sheet of marks shows how far from its place the tip lands.\n\n"
                     "Press Enter to begin.",
                     draw_if_done},
    [GUIDE_EMPTY_TABLE] = {"Empty table",
                           "A photo of the empty table lets panto see through the netting, and "
                           "notice a camera that has moved.\n\nPress Enter to begin.",
                           draw_if_done},
    [GUIDE_DRY_RUN] = {"Dry run",
                       "Last, the machine follows the edges of real leather with no ink. Watch "
                       "that the tip keeps its gap, with a hand on the emergency stop.\n\n"
                       "Press Enter to go to the usual screen. Its top line leads you on, and the "
                       "guide ends with that run.",
                       NULL},
    [GUIDE_ENDED] = {"", "The station is set up. Press Enter.", NULL},
};

const char *guide_step_title(GuideStep step)
{
    return PAGES[step].title;
}

static void draw_overview(const Screen *screen, Rect area)
{
    GuideStep now = guide_step(screen);
    draw_paragraph(&area, STYLE_PLAIN, "%s",
                   now == GUIDE_ENDED
                       ? "This guide sets up a new station. Use it again after the machine has "
                         "been rebuilt. Each step can keep what you have. Press Enter to begin."
                       : "The station is not set up yet. Press Enter to go on with the guide.");
    rect_take_top(&area, 1);
    Rect column = rect_take_left(&area, TITLE_COLUMNS + 4);
    for (GuideStep step = 0; step < GUIDE_ENDED; step++)
        draw_row(step <= GUIDE_TIP ? &column : &area, step == now ? STYLE_STRONG : STYLE_PLAIN,
                 "%s %2d %s", step == now ? ">" : " ", (int)step + 1, PAGES[step].title);
}

void guide_draw(Screen *screen, Rect area)
{
    GuideStep step = guide_step(screen);
    if (!guide_is_open(screen)) {
        draw_overview(screen, area);
        return;
    }
    if (step != GUIDE_ENDED)
        draw_row(&area, STYLE_STRONG, "Step %d of %d: %s", (int)step + 1, GUIDE_ENDED,
                 PAGES[step].title);
    rect_take_top(&area, 1);
    procedure_draw_news(screen, procedure_state(screen, GUIDE_PROCEDURE), &area);
    draw_paragraph(&area, STYLE_PLAIN, "%s", PAGES[step].text);
    rect_take_top(&area, PAGES[step].text[0] != '\0');
    if (PAGES[step].draw)
        PAGES[step].draw(screen, &area);
}
