/* See leave_out_draw.h. */
#include "tui/preview/leave_out_draw.h"

#include "tui/draw/scene_draw.h"
#include "tui/library/rejects_run.h"
#include "tui/preview/ring_walk.h"

enum { HEADING_ROWS = 2 };

const SceneLabel *leave_out_label(const Scene *scene, int patch)
{
    static const SceneLabel none;
    for (size_t i = 0; i < scene->label_count; i++)
        if (scene->labels[i].patch == patch)
            return &scene->labels[i];
    return &none;
}

static double length_on_ring_mm(const Scene *scene, const SceneLine *ring, SceneLine line)
{
    return ring_walk_carries(scene, ring, &line) ? ring_walk_length_mm(scene, &line) : 0;
}

double leave_out_bare_mm(const Scene *scene, const Choice *choice)
{
    double length_mm = 0;
    const SceneLine *ring = NULL;
    for (int index = 0; (ring = ring_walk_find(scene, choice->patch, index)); index++) {
        if (choice->ring != WHOLE_PATCH && choice->ring != index)
            continue;
        for (size_t i = 0; i < scene->line_count; i++)
            if (scene->lines[i].kind == SCENE_LEFT_OUT)
                length_mm += length_on_ring_mm(scene, ring, scene->lines[i]);
        for (size_t i = 0; i < scene->shape_count; i++) {
            const SceneShape *shape = &scene->shapes[i];
            if (shape->kind == SCENE_BARE)
                length_mm += length_on_ring_mm(
                    scene, ring, (SceneLine){.first = shape->first, .count = shape->count});
        }
    }
    return length_mm;
}

static void draw_heading(const Screen *screen, const Choice *choice, Rect area)
{
    const Scene *scene = &screen_snapshot(screen)->scene;
    Rect line = rect_take_top(&area, 1);
    const SceneLabel *label = leave_out_label(scene, choice->patch);
    draw_span(&line, STYLE_STRONG, "Patch %d of %d, ", choice->patch + 1,
              ring_walk_count(scene, -1));
    if (label->verdict != SCENE_UNCHECKED)
        draw_span_right(&line, label_is_reject(label) ? STYLE_FAULT : STYLE_GOOD, " %s%s",
                        label->verdict == SCENE_BAD_PART ? "bad: " : "",
                        label->part[0] ? label->part : "unknown");
    if (choice->ring > 0)
        draw_span(&line, STYLE_STRONG, "hole %d of %d: ", choice->ring,
                  ring_walk_count(scene, choice->patch) - 1);
    else
        draw_span(&line, STYLE_STRONG, "%s: ", choice->ring == 0 ? "outer edge" : "all of it");
    if (label->left_out)
        draw_span(&line, STYLE_LEFT_OUT, "the whole patch is left out");
    else if (leave_out_bare_mm(scene, choice) > 0)
        draw_span(&line, STYLE_LEFT_OUT, "%.0f mm left out", leave_out_bare_mm(scene, choice));
    else
        draw_span(&line, STYLE_PLAIN, "nothing is left out");

    if (choice->stage == CHOOSING)
        draw_row(&area, STYLE_PLAIN,
                 "What is left out stays bare. To keep this for later loads, press a.");
    else if (choice->stage == MARKING_START)
        draw_row(&area, STYLE_WARNING,
                 "Walk [A] to where the bare stretch starts, then press Enter.");
    else
        draw_row(&area, STYLE_WARNING,
                 "Walk [B] to where it ends, then press Enter: %.1f mm so far.",
                 fabs(choice->cursor_mm - choice->start_mm));
}

static void draw_marks(const Screen *screen, const Choice *choice, Canvas *canvas)
{
    const Scene *scene = &screen_snapshot(screen)->scene;
    const SceneLine *ring = ring_walk_find(scene, choice->patch, choice->ring);
    Vec2 start = ring_walk_point(scene, ring, choice->start_mm);
    Vec2 cursor = ring_walk_point(scene, ring, choice->cursor_mm);
    if (choice->stage == MARKING_END) {
        ring_walk_draw(canvas, scene, ring, fmin(choice->start_mm, choice->cursor_mm),
                       fmax(choice->start_mm, choice->cursor_mm), PEN_SELECTED);
        canvas_label(canvas, start.x, start.y, STYLE_WARNING, "A");
    }
    canvas_label(canvas, cursor.x, cursor.y, STYLE_BADGE_WARNING,
                 choice->stage == MARKING_END ? "[B]" : "[A]");
}

/* The overview shows which patch is meant, and the close-up which of its edges. */
static void draw_picture(const Screen *screen, const Choice *choice, Rect area, bool close_up)
{
    const Scene *scene = &screen_snapshot(screen)->scene;
    Canvas *canvas = screen_canvas(screen);
    canvas_begin(canvas, area, scene_bounds(scene, close_up ? choice->patch : -1));
    scene_draw(canvas, screen_snapshot(screen), (Layers){.outlines = true});
    int ring = close_up ? choice->ring : 0;
    if (choice->stage != CHOOSING)
        draw_marks(screen, choice, canvas);
    else if (ring >= 0 && !(close_up && leave_out_bare_mm(scene, choice) > 0))
        scene_draw_line(canvas, scene, ring_walk_find(scene, choice->patch, ring), PEN_SELECTED);
    canvas_show(canvas);
}

void leave_out_draw(const Screen *screen, const Choice *choice, Rect area)
{
    const WorkView *work = &screen_snapshot(screen)->work;
    draw_heading(screen, choice, rect_take_top(&area, HEADING_ROWS));
    Rect foot = rect_take_bottom(&area, 2);
    Rect legend = rect_take_top(&foot, 1);
    canvas_legend(&legend, PEN_SELECTED, "chosen");
    canvas_legend(&legend, PEN_LEFT_OUT, "left out");
    if (work->activity[0])
        draw_row(&foot, STYLE_STRONG, "%s ...", work->activity);
    else if (rejects_stand(screen_snapshot(screen)))
        draw_row(&foot, STYLE_FAULT, "Some patches (!) are bad or unknown. %s",
                 rejects_leave_work(screen_snapshot(screen)) ? "Press s to dye only the good ones."
                                                             : "No piece is good.");
    else if (work->refusal.cause[0])
        draw_row(&foot, STYLE_FAULT, "No plan: %s", work->refusal.cause);
    else
        draw_row(&foot, STYLE_PLAIN, "%s", work->summary);
    if (choice->stage == CHOOSING) {
        draw_picture(screen, choice, rect_take_left(&area, area.width * 11 / 20), false);
        rect_take_left(&area, 2);
    }
    draw_picture(screen, choice, area, true);
}
