/* The Jog panel: where the tip is, what is switched on, and moving it by hand. */
#include "tui/dialog.h"
#include "tui/keys/guards.h"
#include "tui/words.h"

#include <math.h>

static const double AT_LIMIT_MM = 0.005;

static const MachineView *machine_of(const Screen *screen)
{
    return &screen_snapshot(screen)->machine;
}

static bool has_laser(const Screen *screen)
{
    return machine_of(screen)->tool.kind == SHOWN_LASER;
}

static void draw_axis(Rect *area, char name, double at_mm, double least_mm, double most_mm,
                      bool homed)
{
    Rect line = rect_take_top(area, 1);
    bool at_limit = homed && (at_mm < least_mm + AT_LIMIT_MM || at_mm > most_mm - AT_LIMIT_MM);
    draw_span(&line, STYLE_LABEL, "%c", name);
    draw_span(&line, STYLE_STRONG, "%8.2f ", fabs(at_mm) < AT_LIMIT_MM ? 0 : at_mm);
    draw_span(&line, at_limit ? STYLE_WARNING : STYLE_PLAIN, " %s %g..%g",
              at_limit ? "AT END" : "limits", least_mm, most_mm);
}

static void draw_output(Rect *line, const char *name, bool on)
{
    draw_span(line, STYLE_LABEL, "  %s ", name);
    draw_span(line, on ? STYLE_BADGE_WARNING : STYLE_PLAIN, "%s", on ? "ON" : "off");
    rect_take_left(line, on);
}

static void draw_height(const MachineView *machine, Rect *area)
{
    Rect line = rect_take_top(area, 1);
    draw_span(&line, STYLE_LABEL, "Z");
    draw_span(&line, STYLE_STRONG, "%8.2f ", fabs(machine->z_mm) < AT_LIMIT_MM ? 0 : machine->z_mm);
    if (!machine->homed)
        draw_span(&line, STYLE_WARNING, " NOT HOMED");
    else
        draw_span(&line, STYLE_PLAIN, " %s", machine->in_tank ? "in the tank" : "homed");
}

static void draw(Screen *screen, Rect area)
{
    const MachineView *machine = machine_of(screen);
    if (machine->state == STATION_OFFLINE) {
        draw_paragraph(&area, STYLE_FAULT, "The controller is offline: the position is unknown.");
        return;
    }
    draw_axis(&area, 'X', machine->x_mm, machine->limits.min_x_mm, machine->limits.max_x_mm,
              machine->homed);
    draw_axis(&area, 'Y', machine->y_mm, machine->limits.min_y_mm, machine->limits.max_y_mm,
              machine->homed);
    draw_height(machine, &area);
    Rect line = rect_take_top(&area, 1);
    draw_span(&line, STYLE_LABEL, "Tip ");
    draw_span(&line, STYLE_PLAIN, "%-4s", machine->tip_down ? "down" : "up");
    draw_output(&line, "Ink", machine->ink_on);
    draw_output(&line, has_laser(screen) ? "Beam" : "Spin", machine->spin_on);
    if (machine->state == STATION_RUNNING || machine->state == STATION_HELD ||
        snapshot_job_dries(screen_snapshot(screen)))
        draw_row(&area, STYLE_WARNING, "No jogging during a job");
    else
        screen_draw_jog_choice(screen, &area);
    draw_row(&area, STYLE_PLAIN, "Feed %.0f mm/s, override %d%%", machine->feed_mm_min / 60,
             machine->feed_percent);
    draw_row(&area, STYLE_PLAIN, "%s", machine->controller);
    draw_paragraph(&area, STYLE_WARNING, "%s", words_fault(&machine->warning).text);
}

static void move_tip(Screen *screen, int key)
{
    (void)key;
    screen_send(screen,
                &(StationCommand){.kind = COMMAND_TIP, .number = !machine_of(screen)->tip_down});
}

static void spin(Screen *screen, int key)
{
    (void)key;
    Question question = {
        "Spin", "Switch on", {.kind = COMMAND_SPIN, .number = 1}, NULL, guard_free_to_move};
    if (machine_of(screen)->spin_on)
        screen_send_kind(screen, COMMAND_SPIN);
    else
        dialog_ask(screen, &question, "Switch the spindle on? The tool will turn.");
}

static void purge(Screen *screen, int key)
{
    (void)key;
    bool away = !machine_of(screen)->over_tank;
    Question question = {"Purge",
                         "Open the ink",
                         {.kind = COMMAND_PURGE, .number = 1, .away_from_tank = away},
                         NULL,
                         guard_free_to_move};
    if (machine_of(screen)->ink_on)
        screen_send_kind(screen, COMMAND_PURGE);
    else
        dialog_ask(screen, &question, "%s",
                   away ? "THE TIP IS NOT OVER ITS TANK. Ink will run onto whatever lies under it. "
                          "Open the ink here?"
                        : "Let ink run through the tip, into its tank?");
}

static const char *unless_in_alarm(const Screen *screen)
{
    return machine_of(screen)->state == STATION_ALARM ? NULL : "The controller is not locked.";
}

static void ask_unlock(Screen *screen, int key)
{
    (void)key;
    Question question = {"Unlock", "Unlock", {.kind = COMMAND_UNLOCK}, NULL, unless_in_alarm};
    dialog_ask(screen, &question,
               "Unlock without homing, to jog off a switch? The position may be wrong, so the "
               "limits will not protect the machine. Home it before the next job.");
}

static bool always(const Screen *screen)
{
    (void)screen;
    return true;
}

static const Action actions[] = {{{'u'},
                                  "u",
                                  "Unlock",
                                  "Clear an alarm without homing",
                                  ask_unlock,
                                  unless_in_alarm,
                                  ACTION_NEEDS_CONTROL},
                                 {{'e'},
                                  "e",
                                  "Tip",
                                  "Raise or lower the tip",
                                  move_tip,
                                  guard_free_to_move,
                                  ACTION_NEEDS_CONTROL},
                                 {{'r'},
                                  "r",
                                  "Spin",
                                  "Start or stop the tip's rotation",
                                  spin,
                                  guard_free_to_move,
                                  ACTION_NEEDS_CONTROL},
                                 {{'p'},
                                  "p",
                                  "Purge",
                                  "Let ink run for a few seconds; press again to shut it",
                                  purge,
                                  guard_free_to_move,
                                  ACTION_NEEDS_CONTROL},
                                 {.key_name = NULL}};

const View jog_view = {.title = "Jog",
                       .about = "Position, outputs, and moving by hand",
                       .actions = actions,
                       .jogs = always,
                       .draw = draw};
