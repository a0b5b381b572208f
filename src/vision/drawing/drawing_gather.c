#include "vision/drawing/drawing_gather.h"

#include "base/parallel.h"
#include "vision/drawing/untraced.h"
#include "vision/ink/even_drawing.h"

/* A piece of ink that is smaller across is a ragged edge of a line that was traced. */
static const double LEAST_UNTRACED_PX = 3;

/* From the even picture's pixels. */
static void map_to_table(const Gathering *gathering, Points *points)
{
    for (size_t i = 0; i < points->count; i++)
        points->items[i] = vec2_sub(points->items[i], vec2(EVEN_MARGIN_PX, EVEN_MARGIN_PX));
    flat_photo_map(gathering->view, points);
    Box area = gathering->area;
    for (size_t i = 0; i < points->count; i++)
        points->items[i] = vec2(clamp(points->items[i].x, area.min.x, area.max.x),
                                clamp(points->items[i].y, area.min.y, area.max.y));
}

/* The layer's mask and depths are used up. */
static void find_untraced(Gathering *gathering, InkLayer *layer)
{
    PenDrawing *drawing = gathering->drawing;
    Ink *ink = &layer->ink;
    untraced_ink(&layer->depths, &layer->lines, &layer->shapes,
                 layer->fills.pixels ? &layer->fills : NULL, &ink->mask);
    Untraced lost = untraced_outline(&ink->mask, LEAST_UNTRACED_PX, &drawing->left_out);
    drawing->misses_a_mark |= lost.largest_px >= gathering->least_mark_px;
    if (ink->pores.pixels)
        untraced_outline(&ink->pores, LEAST_UNTRACED_PX, &drawing->left_out);
    drawing->has_grain |= ink->pores.pixels != NULL;
    drawing->specks += ink->specks;
    gathering->untraced_px += lost.area_px + ink->speck_area_px;
    gathering->ink_px += ink->area_px + ink->speck_area_px;
    for (size_t i = 0; i < ink->speck_boxes.count; i++)
        ARRAY_PUSH(&drawing->left_out, points_copy(&ink->speck_boxes.items[i]));
}

typedef struct {
    const Gathering *gathering;
    Strokes *lines;
} LineMapping;

static void map_line(void *context, size_t index)
{
    const LineMapping *mapping = context;
    map_to_table(mapping->gathering, &mapping->lines->items[index].points);
}

static void gather_lines(Gathering *gathering, Strokes *lines)
{
    parallel_for(lines->count, map_line, &(LineMapping){gathering, lines});
    for (size_t i = 0; i < lines->count; i++)
        ARRAY_PUSH(&gathering->drawing->strokes, lines->items[i]);
    lines->count = 0;
}

void gather_layer(Gathering *gathering, InkLayer *layer)
{
    PenDrawing *drawing = gathering->drawing;
    find_untraced(gathering, layer);
    for (size_t p = 0; p < layer->shapes.count; p++) {
        Patch *shape = &layer->shapes.items[p];
        map_to_table(gathering, &shape->outer);
        for (size_t h = 0; h < shape->holes.count; h++)
            map_to_table(gathering, &shape->holes.items[h]);
        patch_orient(shape);
        ARRAY_PUSH(&drawing->fills, *shape);
    }
    strokes_add_patches(&drawing->strokes, &layer->shapes);
    layer->shapes.count = 0;
    gather_lines(gathering, &layer->lines);
}

static void shift_points(Points *points, Vec2 by)
{
    for (size_t i = 0; i < points->count; i++)
        points->items[i] = vec2_add(points->items[i], by);
}

void gather_inner_marks(Gathering *gathering, InkLayer *layer, const InnerMarks *marks, Image *weak,
                        const InkLayer *below)
{
    Polylines *left_out = &gathering->drawing->left_out;
    size_t shown = left_out->count;
    untraced_marks(&layer->depths, weak);
    gathering->drawing->has_weak_marks =
        untraced_outline(weak, gathering->least_mark_px, left_out).area_px > 0;
    find_untraced(gathering, layer);
    for (; shown < left_out->count; shown++)
        shift_points(&left_out->items[shown], marks->corner);
    for (size_t i = 0; i < layer->lines.count; i++)
        shift_points(&layer->lines.items[i].points, marks->corner);
    Strokes edges = {0};
    strokes_add_patches(&edges, &layer->shapes);
    for (size_t i = 0; i < edges.count; i++) {
        shift_points(&edges.items[i].points, marks->corner);
        inner_marks_add_edge(gathering->view, &below->depths, &edges.items[i].points,
                             &layer->lines);
    }
    strokes_free(&edges);
    gather_lines(gathering, &layer->lines);
}

void gather_as_untraced(Gathering *gathering, const Ink *ink)
{
    untraced_outline(&ink->mask, LEAST_UNTRACED_PX, &gathering->drawing->left_out);
    gathering->ink_px += ink->area_px;
    gathering->untraced_px += ink->area_px;
}

void gather_finish(Gathering *gathering)
{
    PenDrawing *drawing = gathering->drawing;
    if (gathering->ink_px)
        drawing->untraced_share = (double)gathering->untraced_px / (double)gathering->ink_px;
    for (size_t i = 0; i < drawing->left_out.count; i++)
        map_to_table(gathering, &drawing->left_out.items[i]);
}
