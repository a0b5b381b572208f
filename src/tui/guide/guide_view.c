/* The keys of the guide for the first start. Enter does what the page is about. */
#include "base/text.h"
#include "station/procedures/calibration_steps.h"
#include "station/procedures/marks_steps.h"
#include "tui/dialog.h"
#include "tui/guide/guide_parts.h"
#include "tui/keys/guards.h"

static bool at(const Screen *screen, GuideStep step)
{
    return guide_is_open(screen) && guide_step(screen) == step;
}

static const char *unless(bool possible)
{
    return possible ? NULL : "";
}

static const char *if_open(const Screen *screen)
{
    return guide_is_open(screen) ? "" : guard_no_procedure(screen);
}

static const char *unless_ready(const Screen *screen)
{
    return guide_says(screen, "busy") ? "Wait a moment." : unless(guide_is_open(screen));
}

static const char *chosen(const Screen *screen)
{
    const json_t *row = json_array_get(guide_rows(screen), (size_t)guide_list(screen)->cursor);
    return procedure_words(json_object_get(row, "value"));
}

static void open_guide(Screen *screen, int key)
{
    (void)key;
    procedure_switch(screen, GUIDE_PROCEDURE, 0);
}

static void choose_profile(Screen *screen)
{
    Question question = {"Machine", "Replace", procedure_action(GUIDE_CHOOSE, chosen(screen)), NULL,
                         unless_ready};
    if (guide_says(screen, "tank_known"))
        dialog_ask(screen, &question,
                   "Replace this station's limits, speeds and tank with those of %s?",
                   chosen(screen));
    else
        screen_send(screen, &question.command);
}

static void ask_write(Screen *screen)
{
    Text lines = {0};
    for (size_t i = 0; i < json_array_size(guide_rows(screen)); i++)
        text_printf(
            &lines, "%s ",
            procedure_words(json_object_get(json_array_get(guide_rows(screen), i), "line")));
    Question question = {"Controller", "Write", procedure_action(GUIDE_WRITE, ""), NULL,
                         guard_not_working};
    dialog_ask(screen, &question, "Write these settings to the controller? Nothing moves.\n%s",
               text_string(&lines));
    text_free(&lines);
}

static void ask_home(Screen *screen)
{
    Question question = {"Home", "Home", {.kind = COMMAND_HOME}, NULL, guard_not_working};
    dialog_ask(screen, &question,
               "Run each axis to its switch? The machine will move. Keep a hand on the emergency "
               "stop.");
}

static void ask_origin(Screen *screen)
{
    Question question = {"Origin", "Set it", procedure_action(GUIDE_HERE, ""), NULL,
                         guard_free_to_move};
    dialog_ask(screen, &question,
               "Is the tool at X0 Y0 of the lit table, at its working height? Every move will be "
               "measured from here.%s",
               screen_snapshot(screen)->camera.calibrated
                   ? " NO JOB MAY RUN after this, until the guide has measured the machine again."
                   : "");
}

static void do_step(Screen *screen, int key)
{
    (void)key;
    GuideStep step = guide_step(screen);
    bool done = (step == GUIDE_CONTROLLER && !guide_rows(screen) &&
                 json_is_array(guide_field(screen, "changes"))) ||
                (step == GUIDE_HOMING && guide_says(screen, "may_go_on")) ||
                (step == GUIDE_TANK && guide_tool_is_parked(screen));
    if (done)
        guide_send(screen, GUIDE_NEXT, "");
    else if (step == GUIDE_PROFILE)
        choose_profile(screen);
    else if (step == GUIDE_CONTROLLER && guide_rows(screen) && !guide_says(screen, "by_hand"))
        ask_write(screen);
    else if (step == GUIDE_CONTROLLER)
        screen_refuse(screen, "panto cannot write to this controller now. Follow the page.");
    else if (step == GUIDE_HOMING)
        ask_home(screen);
    else if (step == GUIDE_ORIGIN)
        ask_origin(screen);
    else if (step == GUIDE_TANK)
        guide_send(screen, GUIDE_HERE, "");
    else if (step <= GUIDE_BOARD)
        guide_ask_values(screen, chosen(screen));
    else if (step == GUIDE_MARKS || step == GUIDE_CHECK)
        procedure_switch(screen, MARKS_PROCEDURE, 0);
    else if (step == GUIDE_LENS || step == GUIDE_EMPTY_TABLE)
        procedure_switch(screen, CALIBRATION_PROCEDURE,
                         step == GUIDE_LENS ? CALIBRATION_STEP_VIEWS : CALIBRATION_STEP_RETAKE);
    else
        procedure_end(screen);
}

static void act(Screen *screen, int key)
{
    guide_send(screen, key == 'n' ? GUIDE_NEXT : key == 'b' ? GUIDE_BACK : GUIDE_DRAW_BOARD, "");
}

static const char *cannot_go_on(const Screen *screen)
{
    return guide_says(screen, "may_go_on") ? unless_ready(screen) : "";
}

static const char *cannot_go_back(const Screen *screen)
{
    return at(screen, GUIDE_PROFILE) ? "This is the first step." : unless_ready(screen);
}

static const char *cannot_draw_board(const Screen *screen)
{
    return unless(at(screen, GUIDE_BOARD) || at(screen, GUIDE_LENS));
}

static const char *cannot_move(const Screen *screen)
{
    return unless(guide_rows(screen));
}

static void move(Screen *screen, int key)
{
    list_move(guide_list(screen), key, (int)json_array_size(guide_rows(screen)));
}

static const char *cannot_give_motors(const Screen *screen)
{
    bool read = json_is_array(guide_field(screen, "changes")) && !guide_says(screen, "by_hand");
    return at(screen, GUIDE_CONTROLLER) && read ? unless_ready(screen) : "";
}

static void give_motors(Screen *screen, int key)
{
    (void)key;
    guide_ask_motors(screen);
}

static bool jogs(const Screen *screen)
{
    return at(screen, GUIDE_HOMING) || at(screen, GUIDE_ORIGIN) || at(screen, GUIDE_TANK);
}

static const char *cannot_move_tip(const Screen *screen)
{
    return at(screen, GUIDE_TANK) ? guard_free_to_move(screen) : "";
}

static void move_tip(Screen *screen, int key)
{
    (void)key;
    screen_send(screen, &(StationCommand){.kind = COMMAND_TIP,
                                          .number = !screen_snapshot(screen)->machine.tip_down});
}

static const char *cannot_purge(const Screen *screen)
{
    return at(screen, GUIDE_TIP) ? guard_free_to_move(screen) : "";
}

static void ask_purge(Screen *screen, int key)
{
    (void)key;
    Question question = {
        "Ink", "Open the ink", {.kind = COMMAND_PURGE, .number = 1}, NULL, guard_free_to_move};
    dialog_ask(screen, &question, "Let ink run through the tip, into its tank?");
}

static const char *unless_locked(const Screen *screen)
{
    return unless(at(screen, GUIDE_HOMING) &&
                  screen_snapshot(screen)->machine.state == STATION_ALARM);
}

static void ask_unlock(Screen *screen, int key)
{
    (void)key;
    Question question = {"Unlock", "Unlock", {.kind = COMMAND_UNLOCK}, NULL, unless_locked};
    dialog_ask(screen, &question,
               "Unlock without homing, to try small steps? The limits will not protect the "
               "machine.");
}

static const char *unless_tank_unknown(const Screen *screen)
{
    return unless(guide_is_open(screen) && !guide_says(screen, "tank_known"));
}

static void refuse_tank(Screen *screen, int key)
{
    (void)key;
    screen_refuse(screen, "The tank's place is not known yet. The guide will ask for it.");
}

static void leave(Screen *screen, int key)
{
    (void)key;
    procedure_end(screen);
}

static void end_now(Screen *screen)
{
    guide_send(screen, GUIDE_END, "");
    procedure_end(screen);
}

static void ask_end(Screen *screen, int key)
{
    (void)key;
    dialog_ask(screen, &(Question){"Finish", "Finish", .accept = end_now, .blocked = unless_ready},
               "Finish the guide without its other steps? It will not come back by itself, so you "
               "must do them yourself before the first job.");
}

enum { CONTROL = ACTION_NEEDS_CONTROL };

/* clang-format off */
static const Action actions[] = {
    {{PRESS_ENTER}, "Enter", "Go on", "Open the guide where it was left", open_guide, if_open, CONTROL},
    {{PRESS_ENTER}, "Enter", "Do it", "Do what this step is about", do_step, unless_ready, CONTROL},
    {LIST_KEYS, "Up Down", "Move", LIST_HELP, move, cannot_move, 0},
    {{'m'}, "m", "Motors", "Give the steps per mm, the travel and the directions", give_motors, cannot_give_motors, CONTROL},
    {{'u'}, "u", "Unlock", "Clear an alarm without homing", ask_unlock, unless_locked, CONTROL},
    {{'i'}, "i", "Tip", "Raise or lower the tip", move_tip, cannot_move_tip, CONTROL},
    {{'p'}, "p", "Ink", "Let ink run through the tip for a few seconds", ask_purge, cannot_purge, CONTROL},
    {{'p'}, "p", "Drawing", "Make the board's drawing, to print", act, cannot_draw_board, CONTROL},
    {{'n'}, "n", "Next", "Keep things as they are, and go to the next step", act, cannot_go_on, CONTROL},
    {{'n'}, "n", "Next", NULL, act, unless_ready, CONTROL | ACTION_HELP_ONLY},
    {{'b'}, "b", "Back", "Go to the step before", act, cannot_go_back, CONTROL},
    {{'e'}, "e", "Leave", "Leave the guide for now; j takes it up again", leave, unless_ready, CONTROL},
    {{'f'}, "f", "Finish", "Finish the guide without its other steps", ask_end, unless_ready, CONTROL},
    {{'t'}, "t", "Tank", NULL, refuse_tank, unless_tank_unknown, ACTION_HELP_ONLY},
    {.key_name = NULL}};
/* clang-format on */

const View guide_view = {.title = "Guide",
                         .key = VIEW_LETTER,
                         .about = "Set up a new station, step by step",
                         .procedure = GUIDE_PROCEDURE,
                         .still_steps = GUIDE_CHOOSE " " GUIDE_SET " " GUIDE_MOTORS " " GUIDE_WRITE
                                                     " " GUIDE_HERE " " GUIDE_DRAW_BOARD
                                                     " " GUIDE_NEXT " " GUIDE_BACK " " GUIDE_END,
                         .state_size = sizeof(GuideCursor),
                         .actions = actions,
                         .jogs = jogs,
                         .draw = guide_draw};
