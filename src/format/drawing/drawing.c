#include <string.h>

#include "format/drawing/drawing_writers.h"

void drawing_layer(Drawing *drawing, DrawingStyle style)
{
    ARRAY_PUSH(&drawing->layers, style);
}

static size_t top_layer(Drawing *drawing)
{
    if (!drawing->layers.count)
        drawing_layer(drawing, (DrawingStyle){.name = "0"});
    return drawing->layers.count - 1;
}

static void begin_figure(Drawing *drawing, bool closed)
{
    ARRAY_PUSH(&drawing->figures,
               (DrawingFigure){top_layer(drawing), drawing->vertices.count, 0, closed});
}

static void add_vertex(Drawing *drawing, Vec3 at, double bulge)
{
    ARRAY_PUSH(&drawing->vertices, (DrawingVertex){at, bulge});
    ARRAY_LAST(&drawing->figures).count++;
}

void drawing_add_line(Drawing *drawing, const Points *points, bool closed)
{
    if (points->count)
        begin_figure(drawing, closed);
    for (size_t i = 0; i < points->count; i++)
        add_vertex(drawing, vec3(points->items[i].x, points->items[i].y, 0), 0);
}

void drawing_add_line_3d(Drawing *drawing, const Vec3 *points, size_t count, bool closed)
{
    if (count)
        begin_figure(drawing, closed);
    for (size_t i = 0; i < count; i++)
        add_vertex(drawing, points[i], 0);
}

void drawing_add_circle(Drawing *drawing, Vec2 centre, double radius_mm)
{
    begin_figure(drawing, true);
    add_vertex(drawing, vec3(centre.x + radius_mm, centre.y, 0), 1);
    add_vertex(drawing, vec3(centre.x - radius_mm, centre.y, 0), 1);
}

void drawing_add_patches(Drawing *drawing, const Patches *patches)
{
    for (size_t i = 0; i < patches->count; i++)
        for (size_t ring = 0; ring <= patches->items[i].holes.count; ring++)
            drawing_add_line(drawing, patch_ring(&patches->items[i], ring), true);
}

static void add_step(Drawing *drawing, const Step *step, Vec3 from)
{
    double sweep_rad = step_is_arc(step) ? step_sweep_rad(step, from) : 0;
    /* A bulge grows without bound towards a whole circle. */
    bool halved = fabs(sweep_rad) > M_PI + 1e-6;
    double bulge = tan(sweep_rad / (halved ? 8 : 4));
    ARRAY_LAST(&drawing->vertices).bulge = bulge;
    if (halved)
        add_vertex(drawing, step_point(step, from, 0.5), bulge);
    add_vertex(drawing, step->to, 0);
}

static void close_if_returned(Drawing *drawing)
{
    DrawingFigure *figure = &ARRAY_LAST(&drawing->figures);
    Vec3 gap =
        vec3_sub(drawing->vertices.items[figure->first].at, ARRAY_LAST(&drawing->vertices).at);
    if (figure->count > 2 && vec3_length(gap) < 1e-9) {
        figure->closed = true;
        figure->count--;
        drawing->vertices.count--;
    }
}

void drawing_add_moves(Drawing *drawing, const Toolpath *path, bool working)
{
    bool in_run = false;
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        if (!step_moves(step) || (!in_run && step->working != working))
            continue;
        if (!in_run) {
            begin_figure(drawing, false);
            add_vertex(drawing, toolpath_before(path, i), 0);
        }
        in_run = step->working == working;
        if (in_run)
            add_step(drawing, step, toolpath_before(path, i));
        else
            close_if_returned(drawing);
    }
    if (in_run)
        close_if_returned(drawing);
}

void drawing_add_label(Drawing *drawing, Vec2 at, double height_mm, const char *words)
{
    DrawingLabel label = {.layer = top_layer(drawing), .at = at, .height_mm = height_mm};
    string_copy_printable(label.words, sizeof label.words, words);
    ARRAY_PUSH(&drawing->labels, label);
}

size_t drawing_side_count(const DrawingFigure *figure)
{
    return figure->closed ? figure->count : figure->count - 1;
}

Step drawing_side(const Drawing *drawing, const DrawingFigure *figure, size_t side, Vec3 *from)
{
    const DrawingVertex *vertices = drawing->vertices.items + figure->first;
    double bulge = vertices[side].bulge;
    Step step = {.kind = STEP_LINE, .to = vertices[(side + 1) % figure->count].at};
    *from = vertices[side].at;
    if (fabs(bulge) > 1e-6) {
        Vec2 start = vec3_xy(*from), end = vec3_xy(step.to);
        step.kind = bulge > 0 ? STEP_ARC_CCW : STEP_ARC_CW;
        step.centre = vec2_step(vec2_mix(start, end, 0.5), vec2_left(vec2_sub(end, start)),
                                (1 - bulge * bulge) / (4 * bulge));
    }
    return step;
}

Box drawing_page(const Drawing *drawing)
{
    Box box = box_empty();
    for (size_t i = 0; i < drawing->figures.count; i++) {
        const DrawingFigure *figure = &drawing->figures.items[i];
        box = box_including(box, vec3_xy(drawing->vertices.items[figure->first].at));
        for (size_t side = 0; side < drawing_side_count(figure); side++) {
            Vec3 from;
            Step step = drawing_side(drawing, figure, side, &from);
            Box of_side = step_bounds(&step, from);
            box = box_including(box_including(box, of_side.min), of_side.max);
        }
    }
    for (size_t i = 0; i < drawing->labels.count; i++) {
        const DrawingLabel *label = &drawing->labels.items[i];
        Vec2 half = vec2_scale(vec2(DRAWING_LETTER_WIDTH * (double)strlen(label->words), 1),
                               label->height_mm / 2);
        box =
            box_including(box_including(box, vec2_sub(label->at, half)), vec2_add(label->at, half));
    }
    if (!(box.min.x <= box.max.x))
        box = (Box){{0, 0}, {0, 0}};
    return box_grown(box, 2 + 0.02 * vec2_distance(box.min, box.max));
}

bool drawing_write(const Drawing *drawing, const char *format, Bytes *file, Error *error)
{
    text_clear(file);
    if (!strcmp(format, "png"))
        return drawing_write_png(drawing, file, error);
    if (!strcmp(format, "svg"))
        drawing_write_svg(drawing, file);
    else if (!strcmp(format, "dxf"))
        drawing_write_dxf(drawing, file);
    else
        return FAIL_USAGE(error, "Use svg, dxf or png.", "a drawing cannot be a .%s file", format);
    return true;
}

void drawing_free(Drawing *drawing)
{
    ARRAY_FREE(&drawing->layers);
    ARRAY_FREE(&drawing->figures);
    ARRAY_FREE(&drawing->vertices);
    ARRAY_FREE(&drawing->labels);
}
