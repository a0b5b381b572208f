/* The keys of the guided calibration. The station holds its state, so it outlives a lost terminal.
 */
#include <jansson.h>

#include "base/text.h"
#include "station/procedures/marks_steps.h"
#include "tui/dialog.h"
#include "tui/guide/guide_parts.h"
#include "tui/keys/guards.h"
#include "tui/views/calibration_pages.h"
#include "tui/views/calibration_parts.h"

static StationCommand named(CommandKind kind, const char *name)
{
    StationCommand command = {.kind = kind};
    string_copy(command.name, sizeof command.name, name);
    return command;
}

static void act(Screen *screen, const char *action)
{
    StationCommand command = named(COMMAND_PROCEDURE, action);
    screen_send(screen, &command);
}

static void press(Screen *screen, int key)
{
    static const char *const ACTION_OF[] = {
        ['c'] = CALIBRATION_PHOTO,      ['r'] = CALIBRATION_REPEAT, ['u'] = CALIBRATION_UNDO,
        ['n'] = CALIBRATION_NEXT,       ['b'] = CALIBRATION_BACK,   ['m'] = CALIBRATION_ANYWHERE,
        [PRESS_ENTER] = CALIBRATION_TIE};
    act(screen, ACTION_OF[key]);
}

static void begin(Screen *screen, int key)
{
    if (guide_is_open(screen))
        screen_send_kind(screen, COMMAND_PROCEDURE_CLOSE);
    StationCommand command = named(COMMAND_PROCEDURE_OPEN, CALIBRATION_PROCEDURE);
    command.number = key == 'm'   ? CALIBRATION_STEP_CHECK
                     : key == 'o' ? CALIBRATION_STEP_RETAKE
                                  : CALIBRATION_STEP_VIEWS;
    screen_send(screen, &command);
}

static bool at(const Screen *screen, CalibrationStep step)
{
    return calibration_step(screen) == (int)step;
}

static const char *unless(bool possible)
{
    return possible ? NULL : "That key has no use in this step.";
}

static const char *cannot_begin(const Screen *screen)
{
    return calibration_state(screen) ? unless(false) : NULL;
}

static const char *cannot_measure(const Screen *screen)
{
    return screen_snapshot(screen)->camera.calibrated ? cannot_begin(screen)
                                                      : "Calibrate the camera first.";
}

static const char *cannot_open_marks(const Screen *screen)
{
    if (at(screen, CALIBRATION_STEP_TIES))
        return ""; /* There the key moves the tip. */
    return at(screen, CALIBRATION_STEP_SAVED) ? NULL : cannot_measure(screen);
}

static void open_marks(Screen *screen, int key)
{
    (void)key;
    if (calibration_state(screen) || guide_is_open(screen))
        screen_send_kind(screen, COMMAND_PROCEDURE_CLOSE);
    StationCommand command = named(COMMAND_PROCEDURE_OPEN, MARKS_PROCEDURE);
    screen_send(screen, &command);
    screen_show(screen, &marks_view); /* They may be open already, behind this view. */
}

static const char *cannot_photograph(const Screen *screen)
{
    return unless(at(screen, CALIBRATION_STEP_VIEWS) || at(screen, CALIBRATION_STEP_TABLE) ||
                  at(screen, CALIBRATION_STEP_EMPTY) || at(screen, CALIBRATION_STEP_CHECK) ||
                  at(screen, CALIBRATION_STEP_RETAKE));
}

static const char *cannot_repeat(const Screen *screen)
{
    return unless(at(screen, CALIBRATION_STEP_VIEWS));
}

static bool is_tying(const Screen *screen)
{
    return at(screen, CALIBRATION_STEP_TIES);
}

static const char *cannot_tie(const Screen *screen)
{
    return unless(is_tying(screen) && calibration_count(screen, "ties") < CALIBRATION_TIES);
}

static const char *cannot_leave_to_marks(const Screen *screen)
{
    return unless(is_tying(screen) && calibration_count(screen, "ties") == 0);
}

static const char *cannot_undo(const Screen *screen)
{
    return unless((at(screen, CALIBRATION_STEP_VIEWS) && calibration_count(screen, "views")) ||
                  (is_tying(screen) && calibration_count(screen, "ties")));
}

static const char *cannot_go_on(const Screen *screen)
{
    if (at(screen, CALIBRATION_STEP_TABLE) && !calibration_count(screen, "table"))
        return "Photograph the board on the table first: press c.";
    return unless(calibration_state(screen) && calibration_step(screen) < CALIBRATION_STEP_VERDICT);
}

static const char *cannot_go_back(const Screen *screen)
{
    return unless(calibration_step(screen) > CALIBRATION_STEP_VIEWS &&
                  calibration_step(screen) <= CALIBRATION_STEP_VERDICT);
}

static const char *cannot_save(const Screen *screen)
{
    return unless(at(screen, CALIBRATION_STEP_VERDICT));
}

static const char *previous_date(const Screen *screen)
{
    return json_string_value(json_object_get(calibration_state(screen), "previous"));
}

static const char *cannot_restore(const Screen *screen)
{
    if (!previous_date(screen))
        return calibration_state(screen) ? "No earlier calibration is kept." : "Press Enter first.";
    return unless((at(screen, CALIBRATION_STEP_VIEWS) && !calibration_count(screen, "views")) ||
                  at(screen, CALIBRATION_STEP_SAVED));
}

static const char *cannot_end(const Screen *screen)
{
    return unless(calibration_state(screen));
}

static void go_on(Screen *screen, int key)
{
    if (!is_tying(screen) || calibration_count(screen, "ties") > 0) {
        press(screen, key);
        return;
    }
    Question question = {"No corners", "It does", named(COMMAND_PROCEDURE, CALIBRATION_NEXT), NULL,
                         cannot_tie};
    dialog_ask(
        screen, &question,
        "No corner is recorded. Does the board lie exactly square to the machine's axes, with "
        "its first inner corner at X%s Y%s?",
        screen_setting(screen, "board.origin_x_mm"), screen_setting(screen, "board.origin_y_mm"));
}

static void ask_save(Screen *screen, int key)
{
    (void)key;
    Question question = {"Save", "Save", named(COMMAND_PROCEDURE, CALIBRATION_SAVE), NULL,
                         cannot_save};
    dialog_ask(screen, &question, "Use this calibration from now on? The present one is kept.");
}

static void ask_restore(Screen *screen, int key)
{
    (void)key;
    Question question = {"Previous", "Restore", named(COMMAND_PROCEDURE, CALIBRATION_RESTORE), NULL,
                         cannot_restore};
    dialog_ask(
        screen, &question,
        "Bring back the calibration of %s? It is right only if the camera is as it was then.",
        previous_date(screen));
}

static void end(Screen *screen, int key)
{
    (void)key;
    bool has_photos = calibration_count(screen, "views") || calibration_count(screen, "table");
    if (has_photos && !at(screen, CALIBRATION_STEP_SAVED))
        dialog_ask(screen, &(Question){.title = "End", .yes = "End", .accept = procedure_end},
                   "End the calibration without saving? Its photos are lost.");
    else
        procedure_end(screen);
}

static const char *cannot_move_tip(const Screen *screen)
{
    return is_tying(screen) ? guard_free_to_move(screen) : unless(false);
}

static void move_tip(Screen *screen, int key)
{
    (void)key;
    screen_send(screen, &(StationCommand){.kind = COMMAND_TIP,
                                          .number = !screen_snapshot(screen)->machine.tip_down});
}

enum { CONTROL = ACTION_NEEDS_CONTROL };

/* clang-format off */
static const Action actions[] = {
    {{PRESS_ENTER}, "Enter", "Begin", "Begin a guided calibration", begin, cannot_begin, CONTROL},
    {{'m'}, "m", "Measure", "Measure the error of the calibration in use", begin, cannot_measure, CONTROL},
    {{'i'}, "i", "Marks", "Measure or check the machine with inked marks", open_marks, cannot_open_marks, CONTROL},
    {{'o'}, "o", "Empty table", "Photograph the empty table again", begin, cannot_measure, CONTROL},
    {{'m'}, "m", "Use marks", "Jog to no corners: inked marks will do it better", press, cannot_leave_to_marks, CONTROL},
    {{PRESS_ENTER}, "Enter", "Record", "The tip is over the corner now", press, cannot_tie, CONTROL},
    {{'c'}, "c", "Photo", "Take this step's photo", press, cannot_photograph, CONTROL},
    {{'s'}, "s", "Save", "Use the new calibration", ask_save, cannot_save, CONTROL},
    {{'n'}, "n", "Next", "Go on to the next step", go_on, cannot_go_on, CONTROL},
    {{'i'}, "i", "Tip", "Raise or lower the tip", move_tip, cannot_move_tip, CONTROL},
    {{'r'}, "r", "Timer", "Take a view every few seconds, or stop", press, cannot_repeat, CONTROL},
    {{'u'}, "u", "Undo", "Drop the last view or corner", press, cannot_undo, CONTROL},
    {{'b'}, "b", "Step back", "Go back a step; the photos are kept", press, cannot_go_back, CONTROL},
    {{'p'}, "p", "Previous", "Bring back the earlier calibration", ask_restore, cannot_restore, CONTROL},
    {{'e'}, "e", "End", "End the guided calibration", end, cannot_end, CONTROL},
    {.key_name = NULL}};
/* clang-format on */

const View calibration_view = {.title = "Calibration",
                               .key = '6',
                               .about = "Calibrate the camera, step by step",
                               .procedure = CALIBRATION_PROCEDURE,
                               .still_steps = CALIBRATION_PHOTO
                               " " CALIBRATION_REPEAT " " CALIBRATION_UNDO " " CALIBRATION_NEXT
                               " " CALIBRATION_BACK " " CALIBRATION_TIE " " CALIBRATION_SAVE
                               " " CALIBRATION_RESTORE " " CALIBRATION_ANYWHERE,
                               .actions = actions,
                               .jogs = is_tying,
                               .draw = calibration_draw};
