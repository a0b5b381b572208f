/* Guides the photos for a relief, one under each lamp. */
#include "base/text.h"
#include "station/procedures/lamps_steps.h"
#include "tui/dialog.h"
#include "tui/views/calibration_parts.h"
#include "vision/lamps/lamps.h"

#define HEIGHT_MAP_RECIPE "relief-height-map"

/* One more than the fewest, so that a lamp that shows gloss can be left out. */
enum { USUAL_LAMPS = 4 };

typedef struct {
    int more_lamps; /* than usual */
} LampsChoice;

extern const View lamps_view;

static const json_t *field_of(const Screen *screen, const char *field)
{
    return json_object_get(procedure_state(screen, LAMPS_PROCEDURE), field);
}

static int count_of(const Screen *screen, const char *field)
{
    return (int)json_integer_value(field_of(screen, field));
}

static bool at(const Screen *screen, LampsStep step)
{
    return field_of(screen, "step") && count_of(screen, "step") == (int)step;
}

static int chosen_lamps(const Screen *screen)
{
    const LampsChoice *choice = screen_state(screen, &lamps_view);
    return USUAL_LAMPS + choice->more_lamps;
}

static int known_lamps(const Screen *screen)
{
    const char *light = screen_setting(screen, "relief.light");
    int count = *light != '\0';
    for (; *light; light++)
        count += *light == '|';
    return count;
}

static void draw_start(const Screen *screen, Rect area)
{
    draw_paragraph(&area, STYLE_PLAIN,
                   "panto measures the shape of an object from one photo under each lamp.\n\n"
                   "Fix the lamps all around the camera, about 30 degrees from it, and far from "
                   "the table. Each lamp needs its own switch.\n");
    rect_take_top(&area, 1);
    if (known_lamps(screen) >= FEWEST_LAMPS)
        draw_paragraph(&area, STYLE_GOOD,
                       "%d lamps are known. Press Enter to photograph an object.",
                       known_lamps(screen));
    draw_paragraph(&area, STYLE_STRONG,
                   "Press m to measure %d lamps from a matte ball. + and - change the number.",
                   chosen_lamps(screen));
}

static void draw_photos(const Screen *screen, Rect *area)
{
    int taken = count_of(screen, "taken"), lamps = count_of(screen, "lamps");
    draw_paragraph(area, STYLE_PLAIN,
                   "Switch off the table's light and the room's light. Lay black cloth on the "
                   "table, and put %s in the middle. Do not move it between the photos.",
                   at(screen, LAMPS_STEP_BALL) ? "a light, matte ball" : "the object");
    rect_take_top(area, 1);
    if (taken < lamps)
        draw_paragraph(area, STYLE_STRONG, "Photo %d of %d: switch on only lamp %d, and press c.",
                       taken + 1, lamps, taken + 1);
    else if (!json_is_true(field_of(screen, "busy")))
        draw_paragraph(area, STYLE_WARNING, "Press n to take the photos again.");
}

static void draw(Screen *screen, Rect area)
{
    if (!field_of(screen, "step")) {
        draw_start(screen, area);
        return;
    }
    procedure_draw_news(screen, procedure_state(screen, LAMPS_PROCEDURE), &area);
    if (at(screen, LAMPS_STEP_DONE))
        draw_paragraph(&area, STYLE_STRONG,
                       "The height map is %s\nPress a to add a job that carves it. The "
                       "recipe " HEIGHT_MAP_RECIPE " sets its size and the cutter.",
                       procedure_words(field_of(screen, "file")));
    else
        draw_photos(screen, &area);
    rect_take_top(&area, 1);
    draw_paragraph(&area, STYLE_LABEL, "%s", procedure_words(field_of(screen, "report")));
}

static const char *unless(bool possible)
{
    return possible ? NULL : "That key has no use in this step.";
}

static const char *cannot_begin(const Screen *screen)
{
    return unless(!field_of(screen, "step"));
}

static const char *cannot_use_known(const Screen *screen)
{
    return known_lamps(screen) >= FEWEST_LAMPS
               ? cannot_begin(screen)
               : "The lamps are not known. Press m to measure them.";
}

static const char *cannot_photograph(const Screen *screen)
{
    return unless(!at(screen, LAMPS_STEP_DONE) &&
                  count_of(screen, "taken") < count_of(screen, "lamps"));
}

static const char *cannot_undo(const Screen *screen)
{
    return unless(count_of(screen, "taken") > 0);
}

static const char *cannot_redo(const Screen *screen)
{
    return unless(count_of(screen, "taken") > 0 || at(screen, LAMPS_STEP_DONE));
}

static const char *cannot_add(const Screen *screen)
{
    return unless(at(screen, LAMPS_STEP_DONE));
}

static const char *cannot_end(const Screen *screen)
{
    return unless(field_of(screen, "step"));
}

static void choose(Screen *screen, int key)
{
    LampsChoice *choice = screen_state(screen, &lamps_view);
    int lamps = chosen_lamps(screen) + (key == '-' ? -1 : 1);
    choice->more_lamps = (int)clamp(lamps, FEWEST_LAMPS, MOST_LAMPS) - USUAL_LAMPS;
}

static void begin(Screen *screen, int key)
{
    screen_send(screen, &(StationCommand){.kind = COMMAND_PROCEDURE_OPEN,
                                          .name = LAMPS_PROCEDURE,
                                          .number = key == 'm' ? chosen_lamps(screen) : 0});
}

static void press(Screen *screen, int key)
{
    StationCommand command = {.kind = COMMAND_PROCEDURE};
    string_copy(command.name, sizeof command.name,
                key == 'c'   ? LAMPS_PHOTO
                : key == 'u' ? LAMPS_UNDO
                             : LAMPS_AGAIN);
    screen_send(screen, &command);
}

static void end_now(Screen *screen)
{
    screen_send_kind(screen, COMMAND_PROCEDURE_CLOSE);
    screen_show(screen, NULL);
}

static void add_job(Screen *screen, int key)
{
    (void)key;
    StationCommand command = {.kind = COMMAND_ADD_JOB, .recipe = HEIGHT_MAP_RECIPE};
    string_copy(command.text, sizeof command.text, procedure_words(field_of(screen, "file")));
    end_now(screen);
    screen_send(screen, &command);
}

static void end(Screen *screen, int key)
{
    (void)key;
    if (count_of(screen, "taken") > 0)
        dialog_ask(screen, &(Question){.title = "End", .yes = "End", .accept = end_now},
                   "End now? The photos that you have taken in this step are lost.");
    else
        end_now(screen);
}

enum { CONTROL = ACTION_NEEDS_CONTROL };

/* clang-format off */
static const Action actions[] = {
    {{PRESS_ENTER}, "Enter", "Object", "Photograph an object under the known lamps", begin, cannot_use_known, CONTROL},
    {{'m'}, "m", "Measure", "Measure the lamps from a ball", begin, cannot_begin, CONTROL},
    {{'+', '-'}, "+ -", "Lamps", "Change the number of lamps to measure", choose, cannot_begin, 0},
    {{'c'}, "c", "Photo", "Take the photo under this lamp", press, cannot_photograph, CONTROL},
    {{'a'}, "a", "Add job", "Add a job that carves the height map", add_job, cannot_add, CONTROL},
    {{'u'}, "u", "Undo", "Drop the last photo", press, cannot_undo, CONTROL},
    {{'n'}, "n", "New photos", "Begin again with the first lamp", press, cannot_redo, CONTROL},
    {{'e'}, "e", "End", "End the lamp photos", end, cannot_end, CONTROL},
    {.key_name = NULL}};
/* clang-format on */

const View lamps_view = {.title = "Lamps",
                         .key = 'v',
                         .about = "Photograph an object under several lamps, for a relief",
                         .procedure = LAMPS_PROCEDURE,
                         .still_steps = LAMPS_PHOTO " " LAMPS_UNDO " " LAMPS_AGAIN,
                         .state_size = sizeof(LampsChoice),
                         .actions = actions,
                         .draw = draw};
