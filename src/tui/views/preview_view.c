/* The Preview panel: the table as photographed and planned, and how the work on it stands. */
#include "base/clock.h"
#include "tui/draw/scene_draw.h"
#include "tui/draw/viewport.h"
#include "tui/keys/guards.h"
#include "tui/words.h"

#include <math.h>

/* Each layer shows as suits the scene until its key turns it round. */
typedef struct {
    Viewport viewport;
    Layers turned;
    SceneBox table; /* that the viewport was set for */
    bool had_mark;
    bool steered; /* by the person; until then the zoom suits the work */
} Preview;

enum { STATUS_ROWS = 3 };

static const double WORTH_ZOOMING = 1.4;

static Preview *preview_of(const Screen *screen)
{
    return screen_state(screen, &preview_view);
}

static Layers layers_of(const Screen *screen)
{
    const Snapshot *snapshot = screen_snapshot(screen);
    const Scene *scene = &snapshot->scene;
    Layers turned = preview_of(screen)->turned;
    /* A relief's passes lie too close together to show anything, and would hide its shading. */
    bool relief = snapshot_job_is(snapshot, "relief") && scene->picture;
    bool only_picture = relief || scene->line_count == 0;
    return (Layers){.picture = only_picture != turned.picture,
                    .outlines = !turned.outlines,
                    .toolpath = !relief != turned.toolpath};
}

static void draw_progress(Rect *area, const char *what, double fraction)
{
    Rect line = rect_take_top(area, 1);
    draw_span(&line, STYLE_STRONG, "%s ", what);
    if (fraction < 0) {
        /* Its end is unknown, but a turning bar shows that the screen is alive. */
        draw_span(&line, STYLE_STRONG, "%c", "|/-\\"[(long)(clock_now_s(NULL) / SPINNER_S) % 4]);
        return;
    }
    draw_span_right(&line, STYLE_STRONG, " %3.0f%%", floor(100 * fraction));
    draw_bar(line, fraction);
}

static void draw_run(const Snapshot *snapshot, Rect *area)
{
    const WorkView *work = &snapshot->work;
    const char *what = work->dry_run ? "Dry run" : "Running";
    draw_progress(area, snapshot->machine.state == STATION_HELD ? "Held" : what, work->fraction);
    Rect line = rect_take_top(area, 1);
    draw_span(&line, STYLE_STRONG, "%s left", words_duration(work->seconds_left).text);
    if (work->coats > 1)
        draw_span(&line, STYLE_PLAIN, ", coat %d of %d", work->coat, work->coats);
    if (snapshot->machine.feed_percent != 100)
        draw_span(&line, STYLE_WARNING, ", feed %d%%", snapshot->machine.feed_percent);
}

static void draw_status(const Snapshot *snapshot, Rect area)
{
    const WorkView *work = &snapshot->work;
    bool moving =
        snapshot->machine.state == STATION_RUNNING || snapshot->machine.state == STATION_HELD;
    if (work->job_id && (work->job_state == JOB_RUNNING || (work->dry_run && moving))) {
        draw_run(snapshot, &area);
    } else if (work->activity[0]) {
        draw_progress(&area, work->activity, work->activity_fraction);
        return;
    } else if (work->refusal.cause[0]) {
        draw_paragraph(&area, STYLE_FAULT, "%s", words_fault(&work->refusal).text);
        return;
    } else if (work->job_id && work->job_state == JOB_DRYING) {
        draw_row(&area, STYLE_WARNING, "Drying: the next coat starts in %s",
                 words_duration(work->drying_seconds_left).text);
    } else if (work->job_id && work->job_state == JOB_DONE) {
        draw_row(&area, STYLE_GOOD, "Done.");
    } else if (work->job_id && work->job_state == JOB_INTERRUPTED && !work->plan_id) {
        draw_paragraph(
            &area, STYLE_WARNING, "%s",
            snapshot_job_is(snapshot, "dye")
                ? "Interrupted. Leave the work where it lies, and the job can go on from "
                  "where it stopped."
                : "Interrupted. This kind of job can only start again from its beginning.");
    } else if (work->plan_id) {
        draw_row(&area, STYLE_STRONG, "%s about %s.",
                 work->resuming ? "Ready to do the rest, in" : "Ready. It takes",
                 words_duration(work->seconds_left).text);
    } else if (!work->summary[0]) {
        draw_row(&area, STYLE_PLAIN, "Nothing is planned yet.");
    }
    if (work->plan_id)
        draw_paragraph(&area, STYLE_WARNING, "%s", words_fault(&work->warning).text);
    draw_paragraph(&area, STYLE_PLAIN, "%s", work->summary);
}

/* Enough for a refusal to be read whole, and otherwise steady, so that the picture keeps still. */
static int status_rows(const WorkView *work, Rect area)
{
    int rows = STATUS_ROWS - 1 + draw_paragraph_rows(words_fault(&work->warning).text, area.width);
    if (work->refusal.cause[0])
        rows = draw_paragraph_rows(words_fault(&work->refusal).text, area.width);
    return clamp_int(rows, clamp_int(STATUS_ROWS, 0, area.height / 2), area.height / 2);
}

/* In the frame's top edge. */
static void draw_layer_marks(const Screen *screen, Rect area)
{
    const Viewport *viewport = &preview_of(screen)->viewport;
    Layers layers = layers_of(screen);
    Rect line = {area.x, area.y - 1, area.width - 1, 1};
    rect_take_left(&line, draw_width(preview_view.title) + 3);
    if (viewport->level > 0)
        draw_span_right(&line, STYLE_WARNING, " x%.3g ",
                        round(10 * viewport_magnification(viewport)) / 10);
    if (screen_snapshot(screen)->scene.job_id)
        draw_span_right(&line, STYLE_LABEL, " %s%s%s", layers.picture ? "photo " : "",
                        layers.outlines ? "outlines " : "", layers.toolpath ? "route " : "");
}

/* The whole table, unless the work takes so little of it that it would be hard to make out. */
static Viewport suitable_viewport(const Snapshot *snapshot)
{
    Viewport close = {0};
    viewport_fit(&close, scene_whole(snapshot), scene_bounds(&snapshot->scene, -1));
    return viewport_magnification(&close) >= WORTH_ZOOMING && !snapshot->scene.has_mark
               ? close
               : (Viewport){0};
}

static void draw(Screen *screen, Rect area)
{
    const Snapshot *snapshot = screen_snapshot(screen);
    Preview *preview = preview_of(screen);
    SceneBox table = snapshot->scene.table;
    /* Zoom must not hide another kind of job, nor the place of a refusal. */
    if (table.max_x_mm != preview->table.max_x_mm || table.max_y_mm != preview->table.max_y_mm ||
        (snapshot->scene.has_mark && !preview->had_mark))
        *preview = (Preview){.table = table};
    preview->had_mark = snapshot->scene.has_mark;
    if (!preview->steered)
        preview->viewport = suitable_viewport(snapshot);

    draw_layer_marks(screen, area);
    draw_status(snapshot, rect_take_bottom(&area, status_rows(&snapshot->work, area)));
    Rect legend = rect_take_bottom(&area, 1);
    scene_draw_legend(&legend, snapshot, layers_of(screen));
    Canvas *canvas = screen_canvas(screen);
    canvas_begin(canvas, area, viewport_box(&preview->viewport, scene_whole(snapshot)));
    scene_draw(canvas, snapshot, layers_of(screen));
    canvas_show(canvas);
}

static Viewport *steer(Screen *screen)
{
    preview_of(screen)->steered = true;
    return &preview_of(screen)->viewport;
}

static void zoom(Screen *screen, int key)
{
    viewport_zoom(steer(screen), scene_whole(screen_snapshot(screen)), key == '-' ? -1 : 1);
}

static const char *unless_zoomed(const Screen *screen)
{
    return preview_of(screen)->viewport.level > 0
               ? NULL
               : "The whole table is in view. Press + to zoom in, or Tab to the Jog panel to jog.";
}

static void pan(Screen *screen, int key)
{
    viewport_pan(steer(screen), scene_whole(screen_snapshot(screen)),
                 (key == PRESS_RIGHT) - (key == PRESS_LEFT),
                 (key == PRESS_UP) - (key == PRESS_DOWN));
}

static void fit(Screen *screen, int key)
{
    (void)key;
    const Snapshot *snapshot = screen_snapshot(screen);
    Viewport *viewport = steer(screen);
    if (viewport->level > 0)
        *viewport = (Viewport){0};
    else
        viewport_fit(viewport, scene_whole(snapshot), scene_bounds(&snapshot->scene, -1));
}

static void turn_layer(Screen *screen, int key)
{
    Layers *turned = &preview_of(screen)->turned;
    bool *layer = key == 'p'   ? &turned->picture
                  : key == 'o' ? &turned->outlines
                               : &turned->toolpath;
    *layer = !*layer;
}

static const char *unless_photographed(const Screen *screen)
{
    const Scene *scene = &screen_snapshot(screen)->scene;
    return scene->picture || scene->line_count ? NULL
                                               : "There is no photo yet. Press c to take one.";
}

static const Action actions[] = {
    {{'+', '=', '-'}, "+ -", "Zoom", "Zoom in or out", zoom, NULL, 0},
    {{PRESS_LEFT, PRESS_RIGHT, PRESS_UP, PRESS_DOWN},
     "Arrows",
     "Pan",
     "Move about the table when zoomed in",
     pan,
     unless_zoomed,
     0},
    {{'f', '0'}, "f", "Fit", "Show the whole table, or close in on the work", fit, NULL, 0},
    {{'p', 'o', 'r'},
     "p o r",
     "Layers",
     "Show or hide the photo, the outlines or the tool's route",
     turn_layer,
     unless_photographed,
     0},
    {.key_name = NULL}};

const View preview_view = {.title = "Preview",
                           .about = "The table, the plan and the live tip",
                           .state_size = sizeof(Preview),
                           .actions = actions,
                           .draw = draw};
