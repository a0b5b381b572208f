#include "tui/draw/sheet_marks_draw.h"

#include "geometry/vector.h"

/* In a cell's widths: the shortest line whose direction can be read on any terminal. */
static const double GRAIN_HALF_CELLS = 3;

/* In a corner of the view, where it hides little and no zoom can lose it. */
static void draw_grain(Canvas *canvas, double grain_deg)
{
    SceneBox seen = canvas_visible(canvas);
    double cell_mm = canvas_cell_mm(canvas), half_mm = GRAIN_HALF_CELLS * cell_mm;
    Vec2 centre = vec2(seen.max_x_mm - half_mm - cell_mm, seen.max_y_mm - half_mm - 3 * cell_mm);
    Vec2 arm = vec2_scale(vec2_heading(grain_deg * M_PI / 180), half_mm);
    canvas_move(canvas, centre.x - arm.x, centre.y - arm.y);
    canvas_line(canvas, centre.x + arm.x, centre.y + arm.y, PEN_OUTLINE);
    canvas_label(canvas, centre.x, seen.max_y_mm - cell_mm, STYLE_WARNING, "grain");
}

/* A small scar's ring is less than a cell, so each has a sign too. */
void sheet_marks_draw(Canvas *canvas, const Scene *scene)
{
    for (size_t i = 0; i < scene->scar_count; i++) {
        const SceneScar *scar = &scene->scars[i];
        canvas_label(canvas, (scar->x_mm + scar->to_x_mm) / 2, (scar->y_mm + scar->to_y_mm) / 2,
                     STYLE_BADGE_FAULT, "S");
    }
    if (scene->has_grain)
        draw_grain(canvas, scene->grain_deg);
}

void sheet_marks_draw_legend(Rect *line, const Scene *scene)
{
    if (scene->scar_count == 0)
        return;
    draw_span(line, STYLE_BADGE_FAULT, "S");
    draw_span(line, STYLE_PLAIN, " scar  ");
}
