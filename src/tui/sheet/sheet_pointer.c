#include "tui/sheet/sheet_pointer.h"

#include "tui/draw/scene_draw.h"
#include "tui/preview/preview_status.h"
#include "tui/words.h"

enum { RING_STEPS = 32, HEADING_ROWS = 2 };

SceneBox sheet_pointer_whole(const Scene *scene)
{
    return scene_bounds(scene, -1);
}

static void draw_heading(const Scene *scene, const SheetPointer *pointer, Rect area)
{
    Rect line = rect_take_top(&area, 1);
    draw_span(&line, STYLE_STRONG, "Scars: %zu  Grain: ", scene->scar_count);
    if (scene->has_grain)
        draw_span(&line, STYLE_STRONG, "%g degrees", scene->grain_deg);
    else
        draw_span(&line, STYLE_STRONG, "along X");
    if (pointer->turns_grain) {
        draw_row(&area, STYLE_WARNING,
                 "Turn the thick line along the grain, then press Enter: now %d degrees.",
                 pointer->grain_deg);
        return;
    }
    draw_span_right(&line, STYLE_PLAIN, " + is at X%.0f Y%.0f, %d mm wide", pointer->at.x,
                    pointer->at.y, pointer->width_mm);
    draw_row(&area, STYLE_PLAIN, "Move + onto a scar and press Enter. No part will lie there.");
}

static void draw_foot(const Snapshot *snapshot, Rect line)
{
    const WorkView *work = &snapshot->work;
    if (work->search.running)
        draw_span(&line, STYLE_STRONG, "%s Still %s to search.",
                  preview_status_layout(&work->search).text,
                  words_duration(work->search.seconds_left).text);
    else if (work->activity[0])
        draw_span(&line, STYLE_STRONG, "%s ...", work->activity);
    else if (work->refusal.cause[0])
        draw_span(&line, STYLE_FAULT, "No plan: %s", work->refusal.cause);
    else
        draw_span(&line, STYLE_PLAIN, "%s", work->summary);
}

static void draw_grain_line(Canvas *canvas, SceneBox box, int grain_deg)
{
    Vec2 centre = vec2((box.min_x_mm + box.max_x_mm) / 2, (box.min_y_mm + box.max_y_mm) / 2);
    double half_mm = 0.45 * fmin(box.max_x_mm - box.min_x_mm, box.max_y_mm - box.min_y_mm);
    Vec2 arm = vec2_scale(vec2_heading(grain_deg * M_PI / 180), half_mm);
    canvas_move(canvas, centre.x - arm.x, centre.y - arm.y);
    canvas_line(canvas, centre.x + arm.x, centre.y + arm.y, PEN_SELECTED);
}

static void draw_ring(Canvas *canvas, const SheetPointer *pointer)
{
    double radius_mm = pointer->width_mm / 2.0;
    canvas_move(canvas, pointer->at.x + radius_mm, pointer->at.y);
    for (int i = 1; i <= RING_STEPS; i++) {
        Vec2 point = vec2_step(pointer->at, vec2_heading(2 * M_PI * i / RING_STEPS), radius_mm);
        canvas_line(canvas, point.x, point.y, PEN_SELECTED);
    }
    canvas_label(canvas, pointer->at.x, pointer->at.y, STYLE_BADGE_WARNING, "+");
}

void sheet_pointer_draw(const Screen *screen, SheetPointer *pointer, Rect area)
{
    const Snapshot *snapshot = screen_snapshot(screen);
    /* The parts would hide the scars and the pointer. */
    Layers layers = {.picture = pointer->shows_photo, .outlines = true};
    draw_heading(&snapshot->scene, pointer, rect_take_top(&area, HEADING_ROWS));
    draw_foot(snapshot, rect_take_bottom(&area, 1));
    Canvas *canvas = screen_canvas(screen);
    canvas_begin(canvas, area,
                 viewport_box(&pointer->viewport, sheet_pointer_whole(&snapshot->scene)));
    pointer->cell_mm = canvas_cell_mm(canvas);
    pointer->visible = canvas_visible(canvas);
    scene_draw(canvas, snapshot, layers);
    if (pointer->turns_grain)
        draw_grain_line(canvas, pointer->visible, pointer->grain_deg);
    else
        draw_ring(canvas, pointer);
    canvas_show(canvas);
}
