/* Digitizing a shoe: the probe's position, and both gauge lines from above and from the side. It
 * shows what station/procedures/digitize_procedure.c publishes. */
#include <jansson.h>
#include <string.h>

#include "base/text.h"
#include "geometry/shoe/gauge.h"
#include "tui/dialog.h"
#include "tui/words.h"

static const char PROCEDURE[] = "digitize";
/* Shown round the points, so that the drawing does not leap about while there are few. */
static const double LEAST_LENGTH_MM = 120, MARGIN_MM = 4;

enum { AXIS_X, AXIS_Y, AXIS_Z };

static const json_t *session_of(const Screen *screen)
{
    const ProcedureView *procedure = &screen_snapshot(screen)->procedure;
    return strcmp(procedure->name, PROCEDURE) ? NULL : procedure->state;
}

static const char *text_of(const json_t *session, const char *key)
{
    const char *text = json_string_value(json_object_get(session, key));
    return text ? text : "";
}

static double number_of(const json_t *session, const char *key)
{
    return json_number_value(json_object_get(session, key));
}

static const json_t *points_of(const json_t *session, GaugeLine line)
{
    return json_array_get(json_object_get(session, "lines"), line);
}

static Vec2 projected(const json_t *point, int upwards)
{
    return vec2(json_number_value(json_array_get(point, AXIS_X)),
                json_number_value(json_array_get(point, (size_t)upwards)));
}

static SceneBox world_of(const json_t *session, int upwards)
{
    Box box = box_empty();
    const json_t *probe = json_object_get(session, "probe");
    for (GaugeLine line = GAUGE_LOWER; line < GAUGE_LINES; line++)
        for (size_t i = 0; i < json_array_size(points_of(session, line)); i++)
            box =
                box_including(box, projected(json_array_get(points_of(session, line), i), upwards));
    /* A probe far from the shoe is on its way to rest, and not worth shrinking the shoe for. */
    Vec2 at = projected(probe, upwards);
    if (box.min.x > box.max.x || (probe && box_contains(box_grown(box, LEAST_LENGTH_MM / 4), at)))
        box = box_including(box, at);
    box = box_grown(box, MARGIN_MM);
    double more_mm = fmax(0, LEAST_LENGTH_MM - (box.max.x - box.min.x)) / 2;
    return (SceneBox){box.min.x - more_mm, box.min.y, box.max.x + more_mm, box.max.y};
}

static Pen pen_of(GaugeLine line)
{
    return line == GAUGE_LOWER ? PEN_OUTLINE : PEN_DONE;
}

static void draw_projection(Screen *screen, const json_t *session, Rect area, int upwards)
{
    Canvas *canvas = screen_canvas(screen);
    if (area.height < 1 || area.width < 1)
        return;
    canvas_begin(canvas, area, world_of(session, upwards));
    for (GaugeLine line = GAUGE_LOWER; line < GAUGE_LINES; line++)
        for (size_t i = 0; i < json_array_size(points_of(session, line)); i++) {
            Vec2 at = projected(json_array_get(points_of(session, line), i), upwards);
            if (i == 0)
                canvas_move(canvas, at.x, at.y);
            canvas_line(canvas, at.x, at.y, pen_of(line));
        }
    if (json_object_get(session, "probe")) {
        Vec2 at = projected(json_object_get(session, "probe"), upwards);
        canvas_label(canvas, at.x, at.y, STYLE_SELECTED, "@");
    }
    canvas_show(canvas);
}

static void draw_lines_row(const json_t *session, Rect row)
{
    for (GaugeLine line = GAUGE_LOWER; line < GAUGE_LINES; line++) {
        bool chosen = line == (GaugeLine)number_of(session, "line");
        draw_span(&row, chosen ? STYLE_SELECTED : STYLE_PLAIN, chosen ? "[%s: %zu]" : " %s: %zu ",
                  gauge_line_name(line), json_array_size(points_of(session, line)));
        draw_span(&row, STYLE_PLAIN, " ");
    }
    draw_span(&row, STYLE_LABEL, " Shoe ");
    draw_span(&row, STYLE_PLAIN, "%s", text_of(session, "name"));
    if (json_is_true(json_object_get(session, "simulated")))
        draw_span_right(&row, STYLE_LABEL, " simulated arm");
}

static void draw_probe(const json_t *session, Rect *area)
{
    const json_t *probe = json_object_get(session, "probe");
    if (!probe) {
        FaultText trouble = {0};
        string_copy(trouble.cause, sizeof trouble.cause, text_of(session, "fault"));
        string_copy(trouble.remedy, sizeof trouble.remedy, text_of(session, "remedy"));
        draw_paragraph(area, STYLE_FAULT, "%s", words_fault(&trouble).text);
        return;
    }
    Vec2 plan = projected(probe, AXIS_Y);
    draw_row(area, STYLE_STRONG, "Probe  X %8.2f  Y %8.2f  Z %8.2f mm   Turntable %5.1f deg",
             plan.x, plan.y, projected(probe, AXIS_Z).y, number_of(session, "table_deg"));
}

static void draw(Screen *screen, Rect area)
{
    const json_t *session = session_of(screen);
    if (!session) {
        draw_paragraph(
            &area, STYLE_PLAIN,
            "Walk the measuring arm's probe round the shoe, along the lower gauge line "
            "and then the upper, and take about 80 points on each. Either way round will "
            "do, and the turntable may be turned at any time.\n\n"
            "Press n to start a shoe, or o to go on with the last one. Each point is "
            "saved as it is taken.");
        return;
    }
    draw_lines_row(session, rect_take_top(&area, 1));
    draw_probe(session, &area);
    Rect side = rect_take_bottom(&area, area.height / 3);
    Rect caption = rect_take_top(&area, 1);
    draw_span(&caption, STYLE_LABEL, "From above   ");
    canvas_legend(&caption, pen_of(GAUGE_LOWER), "lower");
    canvas_legend(&caption, pen_of(GAUGE_UPPER), "upper");
    draw_span(&caption, STYLE_LABEL, "@ probe");
    draw_projection(screen, session, area, AXIS_Y);
    draw_row(&side, STYLE_LABEL, "From the side");
    draw_projection(screen, session, side, AXIS_Z);
}

static const char *unless_closed(const Screen *screen)
{
    return session_of(screen) ? "" : NULL;
}

static const char *unless_open(const Screen *screen)
{
    return session_of(screen) ? NULL : "";
}

static const char *unless_undone(const Screen *screen)
{
    return number_of(session_of(screen), "undone") > 0 ? NULL : "";
}

static const char *submit_name(Screen *screen, Form *form)
{
    StationCommand command = {.kind = COMMAND_PROCEDURE_OPEN};
    string_copy(command.name, sizeof command.name, PROCEDURE);
    string_copy(command.text, sizeof command.text, string_trim(form->inputs[0].value));
    if (!*command.text)
        return "Give the shoe a name.";
    screen_send(screen, &command);
    return NULL;
}

static void start_new(Screen *screen, int key)
{
    (void)key;
    dialog_form(screen, &(Form){.title = "Digitize a shoe",
                                .submit_label = "Start",
                                .submit = submit_name,
                                .inputs = {{"Name", "The name of an earlier shoe goes on with it.",
                                            INPUT_TEXT, .longest = STATION_NAME_SIZE - 1}}});
}

static void go_on(Screen *screen, int key)
{
    (void)key;
    StationCommand command = {.kind = COMMAND_PROCEDURE_OPEN};
    string_copy(command.name, sizeof command.name, PROCEDURE);
    screen_send(screen, &command);
}

static void act(Screen *screen, int key)
{
    StationCommand command = {.kind = COMMAND_PROCEDURE};
    string_copy(command.name, sizeof command.name,
                key == 'u'   ? "undo"
                : key == 'r' ? "redo"
                : key == 'l' ? "line"
                : key == 'e' ? "export"
                             : "take");
    screen_send(screen, &command);
}

static void finish(Screen *screen, int key)
{
    (void)key;
    screen_send_kind(screen, COMMAND_PROCEDURE_CLOSE);
}

/* clang-format off */
static const Action actions[] = {
    {{'n'}, "n", "New shoe", "Name a shoe and start taking its points", start_new, unless_closed, ACTION_NEEDS_CONTROL},
    {{'o'}, "o", "Last shoe", "Go on with the shoe last worked on", go_on, unless_closed, ACTION_NEEDS_CONTROL},
    {{PRESS_ENTER, 'p'}, "Enter", "Take", "Take a point where the probe is (also p, or the foot switch)", act, unless_open, ACTION_NEEDS_CONTROL},
    {{'u'}, "u", "Undo", "Remove the last point taken", act, unless_open, ACTION_NEEDS_CONTROL},
    {{'r'}, "r", "Redo", "Put back the last point undone", act, unless_undone, ACTION_NEEDS_CONTROL},
    {{'l'}, "l", "Line", "Switch between the lower and the upper gauge line", act, unless_open, ACTION_NEEDS_CONTROL},
    {{'e'}, "e", "Export", "Write points, normals and the buffing path as CSV and DXF", act, unless_open, ACTION_NEEDS_CONTROL},
    {{'f'}, "f", "Finish", "Stop digitizing; the points are kept", finish, unless_open, ACTION_NEEDS_CONTROL},
    {.key_name = NULL}};
/* clang-format on */

const View digitize_view = {.title = "Digitize",
                            .key = '7',
                            .about = "Take a shoe's gauge lines with the measuring arm",
                            .procedure = PROCEDURE,
                            .still_steps = "take undo redo line export",
                            .actions = actions,
                            .draw = draw};
