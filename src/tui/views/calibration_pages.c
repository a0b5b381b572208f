/* One page for each step of the guided calibration: what to do, and how far it has come. */
#include "tui/views/calibration_pages.h"

#include <jansson.h>

#include "tui/views/calibration_parts.h"
#include "tui/words.h"

enum { CELL_COLUMNS = 3, SKETCH_COLUMNS = 30 };
static const double ADVISED_COVERAGE = 0.7;

const json_t *calibration_state(const Screen *screen)
{
    return procedure_state(screen, CALIBRATION_PROCEDURE);
}

static const json_t *field_of(const Screen *screen, const char *field)
{
    return json_object_get(calibration_state(screen), field);
}

int calibration_count(const Screen *screen, const char *field)
{
    const json_t *value = field_of(screen, field);
    return (int)json_integer_value(value) + json_is_true(value) + (int)json_array_size(value);
}

int calibration_step(const Screen *screen)
{
    int step = calibration_count(screen, "step");
    return calibration_state(screen) && step >= 0 && step < CALIBRATION_STEPS ? step : -1;
}

bool calibration_has_enough_views(const Screen *screen)
{
    return calibration_count(screen, "tilted") >= CALIBRATION_ADVISED_VIEWS &&
           json_number_value(field_of(screen, "covered")) >= ADVISED_COVERAGE;
}

static void draw_introduction(const Screen *screen, Rect *area)
{
    const CameraView *camera = &screen_snapshot(screen)->camera;
    if (!camera->calibrated)
        draw_row(area, STYLE_WARNING, "The camera is not calibrated.");
    else if (camera->calibrated_at)
        draw_row(area, STYLE_PLAIN, "In use: the calibration of %s, with an error of %.3f px.",
                 words_time(camera->calibrated_at, "%Y-%m-%d %H:%M").text,
                 camera->calibration_rms_px);
    draw_paragraph(
        area, STYLE_PLAIN,
        "\nCalibrate after the camera, its focus or its zoom has been touched. You need "
        "the printed checkerboard, glued to something flat. The guide (j) makes its drawing.\n");
    rect_take_top(area, 1);
    draw_property(area, "Corners", STYLE_STRONG, "%s", screen_setting(screen, "board.corners"));
    draw_property(area, "Squares", STYLE_STRONG, "%s mm",
                  screen_setting(screen, "board.square_mm"));
    draw_property(area, "Thickness", STYLE_STRONG, "%s mm",
                  screen_setting(screen, "board.thickness_mm"));
    draw_paragraph(area, STYLE_PLAIN,
                   "\nIf yours differs, first change [board] in the Settings view.\nPress Enter to "
                   "begin. Nothing changes until you save at the end, and the present calibration "
                   "is kept.");
    if (camera->calibrated)
        procedure_draw_lines(
            area, "\ni  measures the machine with inked marks; this is also the morning check.\n"
                  "o  photographs the empty table again.\n"
                  "m  measures the camera's error across the table, with the board.");
}

static void draw_coverage(const Screen *screen, Rect *area)
{
    const json_t *rows = field_of(screen, "coverage");
    Rect side =
        rect_take_left(area, CELL_COLUMNS * (int)json_array_size(json_array_get(rows, 0)) + 2);
    Rect map = draw_frame(rect_take_top(&side, (int)json_array_size(rows) + 2),
                          "Views of each part", false);
    for (size_t y = 0; y < json_array_size(rows); y++) {
        const json_t *row = json_array_get(rows, y);
        Rect line = rect_take_top(&map, 1);
        for (size_t x = 0; x < json_array_size(row); x++) {
            int views = (int)json_integer_value(json_array_get(row, x));
            if (views == 0)
                draw_span(&line, STYLE_WARNING, " . ");
            else
                draw_span(&line, STYLE_GOOD, "%2d ", views);
        }
    }
    rect_take_left(area, 2);
}

static void draw_views(Screen *screen, Rect area)
{
    draw_paragraph(&area, STYLE_PLAIN,
                   "Hold the board still above the table, tilted 20 to 30 degrees, and press c. "
                   "Tilt it another way each time, and reach the picture's edges. With both hands "
                   "full, r takes a photo every %d seconds.",
                   CALIBRATION_REPEAT_S);
    rect_take_top(&area, 1);
    draw_coverage(screen, &area);
    rect_take_top(&area, 1);
    int tilted = calibration_count(screen, "tilted");
    double covered = json_number_value(field_of(screen, "covered"));
    draw_property(&area, "Views", STYLE_STRONG, "%d", calibration_count(screen, "views"));
    draw_property(&area, "Tilted", STYLE_STRONG, "%d (aim for %d)", tilted,
                  CALIBRATION_ADVISED_VIEWS);
    draw_property(&area, "Covered", STYLE_STRONG, "%.0f%% (aim for %.0f%%)", 100 * covered,
                  100 * ADVISED_COVERAGE);
    rect_take_top(&area, 1);
    if (calibration_count(screen, "repeating"))
        draw_row(&area, STYLE_WARNING, "The timer is on; r ends it.");
    if (calibration_has_enough_views(screen))
        draw_row(&area, STYLE_GOOD, "That is enough. Press n to go on.");
}

static void draw_table(Screen *screen, Rect area)
{
    draw_paragraph(
        &area, STYLE_PLAIN,
        "Lay the board flat near the middle of the table, its face %s mm above it. If you will "
        "jog the tip to its corners, tape it down where the tip can reach them.\n\nUse the picture "
        "style and the exposure of real work, and press c.",
        screen_setting(screen, "board.thickness_mm"));
    if (calibration_count(screen, "table"))
        draw_paragraph(&area, STYLE_PLAIN, "\nIf it has not moved since its last photo, press n.");
}

static void draw_sketch(Rect area, bool marked)
{
    static const char *const LINES[] = {"    ##  ##  ##  ##  ##",
                                        "      4-------------3",
                                        "    ##|   ##  ##  ##|",
                                        "      |##   ##  ##  |",
                                        "  >   1-------------2",
                                        "    ##  ##  ##  ##  ##",
                                        "      ^"};
    for (size_t i = 0; i < sizeof LINES / sizeof LINES[0]; i++)
        draw_row(&area, STYLE_PLAIN, "%s", LINES[i]);
    if (!marked)
        draw_row(&area, STYLE_PLAIN, "  1 has the least X and Y");
}

static void draw_tie_list(const Screen *screen, Rect *area)
{
    const json_t *ties = field_of(screen, "ties");
    const json_t *near = field_of(screen, "near");
    for (size_t i = 0; i < CALIBRATION_TIES; i++) {
        bool next = i == json_array_size(ties);
        const json_t *at = next ? near : json_array_get(ties, i);
        Rect line = rect_take_top(area, 1);
        draw_span(&line, next ? STYLE_STRONG : STYLE_PLAIN, "%s Corner %zu  ", next ? ">" : " ",
                  i + 1);
        if (json_is_array(at))
            draw_span(&line, next ? STYLE_STRONG : STYLE_GOOD, "%s X%.2f Y%.2f",
                      next ? "expected near" : "recorded at",
                      json_number_value(json_array_get(at, 0)),
                      json_number_value(json_array_get(at, 1)));
    }
    if (json_array_size(ties) == CALIBRATION_FEWEST_TIES)
        draw_paragraph(area, STYLE_GOOD, "Three are enough (n); the fourth checks them.");
    else if (json_array_size(ties) == CALIBRATION_TIES)
        draw_paragraph(area, STYLE_GOOD, "All are recorded. Press n to go on.");
}

static void draw_ties(Screen *screen, Rect area)
{
    bool marked = calibration_count(screen, "marked");
    draw_paragraph(
        &area, STYLE_PLAIN,
        "Press m to let inked marks find the machine, which is the most exact. Or jog the tip "
        "over each outermost crossing in turn, and press Enter. %s "
        "The machine will move: keep hands clear, and the tip above the board.",
        marked ? "Corner 1 lies between the board's two pointers, by a black corner square."
               : "This board looks the same both ways round, so board.x_axis must be right.");
    rect_take_top(&area, 1);
    screen_draw_jog(screen, &area);
    const MachineView *machine = &screen_snapshot(screen)->machine;
    draw_row(&area, STYLE_WARNING, "%s",
             machine->tip_down && !machine->in_tank ? "The tip is DOWN; i raises it." : "");
    draw_sketch(rect_take_left(&area, SKETCH_COLUMNS), marked);
    rect_take_top(&area, 1);
    draw_tie_list(screen, &area);
}

static void draw_empty(Screen *screen, Rect area)
{
    draw_paragraph(&area, STYLE_PLAIN,
                   "Take the board off, wipe the table, switch its light on, and press c.\n\nThis "
                   "photo lets panto see through the netting and notice a moved camera. Press n to "
                   "do without it.");
    if (!screen_snapshot(screen)->machine.in_tank)
        draw_paragraph(&area, STYLE_WARNING, "\nFirst press t, to take the tip back to its tank.");
}

static void draw_verdict(Screen *screen, Rect area)
{
    const json_t *warnings = field_of(screen, "warnings");
    if (json_array_size(warnings) == 0)
        draw_row(&area, STYLE_GOOD, "GOOD. Press s to save this calibration.");
    else
        draw_row(&area, STYLE_WARNING,
                 "DOUBTFUL. Press b to go back and correct it, or s to save it.");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        draw_paragraph(&area, STYLE_WARNING, "! %s", procedure_words(json_array_get(warnings, i)));
    if (!calibration_count(screen, "empty") && !calibration_count(screen, "needs_marks"))
        draw_row(&area, STYLE_WARNING, "! There is no photo of the empty table.");
    rect_take_top(&area, 1);
    draw_paragraph(&area, STYLE_PLAIN, "%s", procedure_words(field_of(screen, "verdict")));
}

static void draw_saved(Screen *screen, Rect area)
{
    if (calibration_count(screen, "needs_marks"))
        draw_paragraph(&area, STYLE_WARNING,
                       "Jobs are refused until the machine is measured. Press i to ink the marks.");
    else
        draw_paragraph(
            &area, STYLE_PLAIN,
            "Done. Press i to measure the machine with inked marks, which is more exact. "
            "Or press e to end, and make a dry run before the next real job.");
    if (json_is_string(field_of(screen, "previous")))
        draw_paragraph(&area, STYLE_PLAIN, "\nThe calibration of %s is kept; p brings it back.",
                       procedure_words(field_of(screen, "previous")));
}

static void draw_check(Screen *screen, Rect area)
{
    draw_paragraph(&area, STYLE_PLAIN,
                   "Lay the board flat anywhere on the table, and press c. Move it and press c "
                   "again to cover more. This checks size and shape, not position.");
    rect_take_top(&area, 1);
    procedure_draw_lines(&area, procedure_words(field_of(screen, "verdict")));
}

static void draw_retake(Screen *screen, Rect area)
{
    (void)screen;
    draw_paragraph(
        &area, STYLE_PLAIN,
        "Take everything off the table, wipe it, switch its light on, and press c. The "
        "calibration stays as it is. Press e to end.\n\nDo this after the netting or the "
        "lamps have changed. If the camera has moved, calibrate it again instead: a new "
        "photo would only hide that.");
}

static const struct {
    const char *name;
    void (*draw)(Screen *screen, Rect area);
} PAGES[CALIBRATION_STEPS] = {
    {"Views", draw_views},     {"Board on table", draw_table},
    {"Machine", draw_ties},    {"Empty table", draw_empty},
    {"Verdict", draw_verdict}, {NULL, draw_saved},
    {NULL, draw_check},        {NULL, draw_retake},
};

static void draw_steps(Rect *area, int step)
{
    Rect line = rect_take_top(area, 1);
    for (int i = 0; PAGES[i].name; i++) {
        draw_span(&line, STYLE_LABEL, "%s", i > 0 ? " > " : "");
        draw_span(&line, i == step ? STYLE_SELECTED : STYLE_LABEL, i == step ? "[%s]" : "%s",
                  PAGES[i].name);
    }
    rect_take_top(area, 1);
}

void calibration_draw(Screen *screen, Rect area)
{
    int step = calibration_step(screen);
    if (step < 0) {
        draw_introduction(screen, &area);
        return;
    }
    if (step < CALIBRATION_STEP_CHECK)
        draw_steps(&area, step);
    procedure_draw_news(screen, calibration_state(screen), &area);
    PAGES[step].draw(screen, area);
}
