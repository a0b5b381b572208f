/* The Preview panel: the table as photographed and planned, and how the work on it stands. */
#include "tui/draw/scene_draw.h"
#include "tui/draw/viewport.h"
#include "tui/preview/doubtful_places.h"
#include "tui/preview/preview_status.h"
#include "tui/screen.h"

#include <math.h>

/* Each layer shows as suits the scene until its key turns it round. */
typedef struct {
    Viewport viewport;
    Layers turned;
    SceneBox table; /* that the viewport was set for */
    bool had_mark;
    bool steered; /* by the person; until then the zoom suits the work */
    int place;    /* the doubtful place in view, from 1; or 0 */
    uint64_t scene_revision;
    SceneBox detail_box; /* last asked for, of the photo detail_id */
    int64_t detail_id;
} Preview;

static const double WORTH_ZOOMING = 1.4;
/* Shown round a doubtful place: close enough to judge an edge, wide enough to know where it is. */
static const double CLOSE_LOOK_MARGIN_MM = 4;
/* A cell narrower than this many pixels of the scene's picture shows its steps. */
static const double SHARP_CELL_PX = 1.5;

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
    bool relief = scene->drawing == SCENE_AS_SURFACE && scene->picture;
    bool only_picture = relief || scene->line_count == 0;
    bool close_look = preview_of(screen)->place > 0;
    return (Layers){.picture = (only_picture || close_look) != turned.picture,
                    .close_look = close_look,
                    .outlines = !turned.outlines,
                    .toolpath = !relief != turned.toolpath};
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

/* Once for each view, since all screens share the answer. */
static void ask_for_detail(Screen *screen, Rect area)
{
    enum { PIXELS_A_CELL = 4 };
    const Scene *scene = &screen_snapshot(screen)->scene;
    Preview *preview = preview_of(screen);
    SceneBox seen = canvas_visible(screen_canvas(screen)), last = preview->detail_box;
    double picture_mm = scene->picture_box.max_x_mm - scene->picture_box.min_x_mm;
    bool asked = preview->detail_id == scene->photo_id && seen.min_x_mm == last.min_x_mm &&
                 seen.min_y_mm == last.min_y_mm && seen.max_x_mm == last.max_x_mm;
    if (!scene->photo_id || asked ||
        canvas_cell_mm(screen_canvas(screen)) * scene->picture_width > SHARP_CELL_PX * picture_mm)
        return;
    preview->detail_id = scene->photo_id;
    preview->detail_box = seen;
    screen_send(screen, &(StationCommand){
                            .kind = COMMAND_DETAIL,
                            .id = scene->photo_id,
                            .x = seen.min_x_mm,
                            .y = seen.min_y_mm,
                            .to_x = seen.max_x_mm,
                            .to_y = seen.max_y_mm,
                            .number = clamp_int(PIXELS_A_CELL * area.width, 1, DETAIL_MOST_PX)});
}

static void draw_words(const Screen *screen, Rect *area)
{
    const Snapshot *snapshot = screen_snapshot(screen);
    int number = preview_of(screen)->place;
    Rect status = rect_take_bottom(area, preview_status_rows(snapshot, *area));
    Rect legend = rect_take_bottom(area, 1);
    DoubtfulPlace place = {0};
    if (number == 0) {
        preview_status_draw(snapshot, status);
        scene_draw_legend(&legend, snapshot, layers_of(screen));
        return;
    }
    int count = doubtful_places(&snapshot->scene, number - 1, &place);
    draw_span(&legend, STYLE_STRONG, "Place %d of %d, at X%.0f Y%.0f", number, count, place.x_mm,
              place.y_mm);
    if (number == 1 && doubtful_places_begin_with_mark(&snapshot->scene))
        preview_status_draw(snapshot, status);
    else
        draw_paragraph(&status, STYLE_WARNING, "%s", place.words);
}

static void end_close_look(Preview *preview)
{
    preview->steered = preview->steered && preview->place == 0;
    preview->place = 0;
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
    /* Nor may a close look outlast its plan, or hide a machine that moves. */
    if (preview->scene_revision != snapshot->revision[PART_SCENE] ||
        snapshot->machine.state == STATION_RUNNING)
        end_close_look(preview);
    preview->scene_revision = snapshot->revision[PART_SCENE];
    if (!preview->steered)
        preview->viewport = suitable_viewport(snapshot);

    draw_layer_marks(screen, area);
    draw_words(screen, &area);
    Canvas *canvas = screen_canvas(screen);
    canvas_begin(canvas, area, viewport_box(&preview->viewport, scene_whole(snapshot)));
    scene_draw(canvas, snapshot, layers_of(screen));
    canvas_show(canvas);
    if (layers_of(screen).picture)
        ask_for_detail(screen, area);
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
    preview_of(screen)->place = 0;
    if (viewport->level > 0)
        *viewport = (Viewport){0};
    else
        viewport_fit(viewport, scene_whole(snapshot), scene_bounds(&snapshot->scene, -1));
}

static const char *unless_doubtful(const Screen *screen)
{
    return doubtful_places(&screen_snapshot(screen)->scene, -1, NULL) > 0
               ? NULL
               : "There is no doubtful place to look at.";
}

/* After the last place comes the whole table again. */
static void next_place(Screen *screen, int key)
{
    (void)key;
    const Snapshot *snapshot = screen_snapshot(screen);
    Preview *preview = preview_of(screen);
    DoubtfulPlace place = {0};
    if (doubtful_places(&snapshot->scene, preview->place, &place) <= preview->place) {
        end_close_look(preview);
        return;
    }
    preview->place++;
    preview->turned.picture = preview->turned.outlines = false;
    double half_mm = place.size_mm / 2 + CLOSE_LOOK_MARGIN_MM;
    viewport_fit(steer(screen), scene_whole(snapshot),
                 (SceneBox){place.x_mm - half_mm, place.y_mm - half_mm, place.x_mm + half_mm,
                            place.y_mm + half_mm});
}

static const char *unless_summarised(const Screen *screen)
{
    const WorkView *work = &screen_snapshot(screen)->work;
    return work->summary[0] || work->refusal.cause[0] ? NULL : "Nothing is planned yet.";
}

static void show_summary(Screen *screen, int key)
{
    (void)key;
    screen_show(screen, &summary_view);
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
    {{'n'},
     "n",
     "Doubts",
     "Look closely at each doubtful place in turn",
     next_place,
     unless_doubtful,
     0},
    {{'i'},
     "i",
     "Summary",
     "Read the whole summary of the plan",
     show_summary,
     unless_summarised,
     0},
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
