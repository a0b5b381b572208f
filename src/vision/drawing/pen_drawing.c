#include "vision/drawing/pen_drawing.h"

#include <string.h>

#include "base/parallel.h"
#include "vision/drawing/ink_layer.h"
#include "vision/drawing/untraced.h"
#include "vision/ink/even_drawing.h"
#include "vision/ink/ink_check.h"
#include "vision/ink/inner_marks.h"
#include "vision/ink/other_ink.h"
#include "vision/ink/polarity.h"

/* A pen that skips leaves gaps of this many pixels however coarse the photo. */
static const double LEAST_JOIN_PX = 3;
/* No shadow is as narrow as this, in mm or as a share of the picture's longer side. */
static const double LINE_MM = 6, LINE_OF_SIDE = 0.03;
/* A dark strip along the border is a drawn frame up to this wide, and beyond that the desk. */
static const double FRAME_MM = 1, FRAME_OF_SIDE = 0.01;
/* A line cannot be measured better than this. */
static const double FINEST_PX = 0.1;
/* A piece of ink that is smaller across is a ragged edge of a line that was traced. */
static const double LEAST_UNTRACED_PX = 3;
/* From this size on, in both units, it is a part of the drawing however small its share. */
static const double LEAST_MARK_MM = 3, LEAST_MARK_PX = 12;

typedef struct {
    FlatPhoto view; /* borrows its photo, which is without the other ink */
    const Settings *settings;
    LayerOptions options;
    EvenDrawing even;
    OtherInk other;
    InkLayer on_paper, on_fills, of_other_ink;
    Image fills_even; /* the picture of `on_fills` */
    size_t ink_px, untraced_px;
    Strokes *mapped; /* by several cores at once */
} Reading;

double pen_drawing_tolerance_mm(const FlatPhoto *view, const Settings *settings)
{
    return fmax(settings->trace.tolerance_mm, FINEST_PX * flat_photo_mm_per_pixel(view));
}

/* From the even picture's pixels. */
static void map_to_table(const Reading *reading, Points *points)
{
    for (size_t i = 0; i < points->count; i++)
        points->items[i] = vec2_sub(points->items[i], vec2(EVEN_MARGIN_PX, EVEN_MARGIN_PX));
    flat_photo_map(&reading->view, points);
    Box area =
        box_grown(reading->view.area, -pen_drawing_tolerance_mm(&reading->view, reading->settings));
    for (size_t i = 0; i < points->count; i++)
        points->items[i] = vec2(clamp(points->items[i].x, area.min.x, area.max.x),
                                clamp(points->items[i].y, area.min.y, area.max.y));
}

static EvenOptions even_options(const Reading *reading, bool light_ink)
{
    const __typeof__(reading->settings->trace) *trace = &reading->settings->trace;
    double side_px = fmax(reading->view.photo.width, reading->view.photo.height);
    double line_px = fmax(LINE_MM / reading->options.pixel_mm, LINE_OF_SIDE * side_px);
    if (!isnan(trace->widest_line_mm) && reading->options.mode != TRACE_OUTLINES)
        line_px = trace->widest_line_mm / reading->options.pixel_mm;
    double shape_px = trace->widest_shape_mm / reading->options.pixel_mm;
    return (EvenOptions){
        .widths = {line_px,
                   reading->options.mode == TRACE_CENTRES ? fmax(shape_px, line_px) : shape_px,
                   fmax(FRAME_MM / reading->options.pixel_mm, FRAME_OF_SIDE * side_px)},
        .light_ink = light_ink,
        .least_contrast = trace->least_contrast};
}

static InkOptions ink_options(const Reading *reading, InkLevels levels)
{
    return (InkOptions){levels, reading->options.speck_px, reading->options.mode != TRACE_OUTLINES,
                        .closes_grain = reading->options.mode == TRACE_AUTO &&
                                        isnan(reading->settings->trace.least_contrast)};
}

static double least_mark_px(const Reading *reading)
{
    return fmax(LEAST_MARK_MM / reading->options.pixel_mm, LEAST_MARK_PX);
}

static bool check_marks(const Reading *reading, Error *error)
{
    const Ink *ink = &reading->on_paper.ink;
    if (!ink_check_not_noise(ink, !isnan(reading->settings->trace.least_contrast), error))
        return false;
    if (!ink->marks && !reading->of_other_ink.ink.marks)
        return FAIL(error,
                    "Lay the drawing on the table in good light. For a faint one, set "
                    "trace.least_contrast to 0.05. For a large filled shape, raise "
                    "trace.widest_shape_mm. For a light one on a dark ground, set trace.ink to "
                    "light.",
                    "no drawing was found in the photo");
    return ink_check_size(ink, error);
}

static double share_of(size_t part, size_t whole)
{
    return whole ? (double)part / (double)whole : 0;
}

static bool find_pale_marks(const Reading *reading, PenDrawing *drawing, Error *error)
{
    const EvenDrawing *even = &reading->even;
    if (!even->levels.over_ruling && !(reading->settings->trace.least_contrast > FAINTEST_CONTRAST))
        return true;
    const Image *all = even->all_colours.pixels ? &even->all_colours : &even->even;
    InkOptions options = ink_options(reading, ink_levels_at(all, FAINTEST_CONTRAST));
    options.closes_grain = false;
    Ink marks;
    bool found = ink_find(all, options, &marks, error);
    if (found) {
        untraced_marks(&reading->on_paper.depths, &marks.mask);
        Untraced pale =
            untraced_outline(&marks.mask, ink_speck_across_px(options), &drawing->left_out);
        drawing->pale_share = share_of(pale.area_px, pale.area_px + reading->on_paper.ink.area_px +
                                                         reading->of_other_ink.ink.area_px);
    }
    ink_free(&marks);
    return found;
}

/* The layer's mask and depths are used up. */
static void find_untraced(Reading *reading, InkLayer *layer, PenDrawing *drawing)
{
    Ink *ink = &layer->ink;
    untraced_ink(&layer->depths, &layer->lines, &layer->shapes,
                 layer->fills.pixels ? &layer->fills : NULL, &ink->mask);
    Untraced lost = untraced_outline(&ink->mask, LEAST_UNTRACED_PX, &drawing->left_out);
    drawing->misses_a_mark |= lost.largest_px >= least_mark_px(reading);
    if (ink->pores.pixels)
        untraced_outline(&ink->pores, LEAST_UNTRACED_PX, &drawing->left_out);
    drawing->has_grain |= ink->pores.pixels != NULL;
    drawing->specks += ink->specks;
    reading->untraced_px += lost.area_px + ink->speck_area_px;
    reading->ink_px += ink->area_px + ink->speck_area_px;
    drawing->untraced_share = share_of(reading->untraced_px, reading->ink_px);
    for (size_t i = 0; i < ink->speck_boxes.count; i++)
        ARRAY_PUSH(&drawing->left_out, points_copy(&ink->speck_boxes.items[i]));
}

static void map_line(void *context, size_t index)
{
    const Reading *reading = context;
    map_to_table(reading, &reading->mapped->items[index].points);
}

static void hand_over_lines(Reading *reading, Strokes *lines, PenDrawing *drawing)
{
    reading->mapped = lines;
    parallel_for(lines->count, map_line, reading);
    for (size_t i = 0; i < lines->count; i++)
        ARRAY_PUSH(&drawing->strokes, lines->items[i]);
    lines->count = 0;
}

static void hand_over(Reading *reading, InkLayer *layer, PenDrawing *drawing)
{
    find_untraced(reading, layer, drawing);
    for (size_t p = 0; p < layer->shapes.count; p++) {
        Patch *shape = &layer->shapes.items[p];
        map_to_table(reading, &shape->outer);
        for (size_t h = 0; h < shape->holes.count; h++)
            map_to_table(reading, &shape->holes.items[h]);
        patch_orient(shape);
        ARRAY_PUSH(&drawing->fills, *shape);
    }
    strokes_add_patches(&drawing->strokes, &layer->shapes);
    layer->shapes.count = 0;
    hand_over_lines(reading, &layer->lines, drawing);
}

/* Before the paper's layer is handed over, since that uses up its depths. */
static bool read_inner_marks(Reading *reading, PenDrawing *drawing, Error *error)
{
    const InkLayer *below = &reading->on_paper;
    InkLayer *layer = &reading->on_fills;
    InkLevels levels;
    if (below->fills.pixels &&
        !inner_marks_find(&reading->view, drawing->light_ink, &below->fills, &below->depths,
                          &reading->fills_even, &levels, error))
        return false;
    if (!reading->fills_even.pixels)
        return true;
    if (!ink_find(&reading->fills_even, ink_options(reading, levels), &layer->ink, error) ||
        !ink_layer_trace(layer, reading->options, error))
        return false;
    find_untraced(reading, layer, drawing);
    inner_marks_add_edges(&reading->view, &below->depths, &layer->shapes, &layer->lines);
    hand_over_lines(reading, &layer->lines, drawing);
    return true;
}

static LayerOptions layer_options(const FlatPhoto *view, const Settings *settings)
{
    const __typeof__(settings->trace) *trace = &settings->trace;
    double pixel_mm = flat_photo_mm_per_pixel(view);
    return (LayerOptions){
        .mode = !strcmp(trace->mode, "auto")      ? TRACE_AUTO
                : !strcmp(trace->mode, "outline") ? TRACE_OUTLINES
                                                  : TRACE_CENTRES,
        .pixel_mm = pixel_mm,
        .edge_shift_px = view->model.edge_shift_px,
        .widest_line_px = trace->widest_line_mm / pixel_mm,
        .speck_px = trace->speck_mm / pixel_mm,
        .join_px = trace->join_mm > 0 ? fmax(trace->join_mm / pixel_mm, LEAST_JOIN_PX) : 0};
}

/* Where trace.ink names one kind, the other is only counted and shown. */
static bool read_other_ink(Reading *reading, PenDrawing *drawing, Error *error)
{
    InkLayer *layer = &reading->of_other_ink;
    if (!reading->other.even.pixels)
        return true;
    if (!ink_find(&reading->other.even, ink_options(reading, reading->other.levels), &layer->ink,
                  error))
        return false;
    if (strcmp(reading->settings->trace.ink, "auto") != 0) {
        size_t area_px =
            untraced_outline(&layer->ink.mask, LEAST_UNTRACED_PX, &drawing->left_out).area_px;
        reading->ink_px += area_px;
        reading->untraced_px += area_px;
        drawing->leaves_other_ink = area_px > 0;
        layer->ink.marks = 0;
        return true;
    }
    LayerOptions options = reading->options;
    options.edge_shift_px *= -1;
    if (!ink_check_size(&layer->ink, error) || !ink_layer_trace(layer, options, error))
        return false;
    hand_over(reading, layer, drawing);
    return true;
}

static bool read_drawing(Reading *reading, PenDrawing *drawing, Error *error)
{
    InkLayer *layer = &reading->on_paper;
    const EvenDrawing *even = &reading->even;
    if (!read_other_ink(reading, drawing, error) ||
        !ink_find(&even->even, ink_options(reading, even->levels), &layer->ink, error) ||
        !check_marks(reading, error) || !ink_layer_trace(layer, reading->options, error) ||
        !find_pale_marks(reading, drawing, error) || !read_inner_marks(reading, drawing, error))
        return false;
    hand_over(reading, layer, drawing);
    drawing->both_inks = layer->ink.marks && reading->of_other_ink.ink.marks;
    drawing->light_ink ^= !layer->ink.marks;
    return drawing->strokes.count ||
           FAIL(error, "Set trace.mode to auto, or raise trace.widest_line_mm.",
                "all of the drawing is wider than trace.widest_line_mm");
}

/* If trace.ink names a kind that the paper does not show, the gaps between the marks are wanted. */
static bool even_out(Reading *reading, const Image *colours, bool light_ink, Error *error)
{
    OtherInk *other = &reading->other;
    if (!other_ink_find(&reading->view, colours, light_ink, least_mark_px(reading), other, error))
        return false;
    if (!other->beside_main_ink && strcmp(reading->settings->trace.ink, "auto") != 0)
        other_ink_free(other);
    if (other->even.pixels) {
        reading->view.photo = other->photo;
        colours = colours ? other->colours : NULL;
    }
    return even_drawing_create(&reading->view, colours, even_options(reading, light_ink),
                               &reading->even, error);
}

bool pen_drawing_find(const FlatPhoto *view, const Image *colours, const Settings *settings,
                      PenDrawing *drawing, Error *error)
{
    Reading reading = {*view, settings, .options = layer_options(view, settings)};
    bool light_ink = !strcmp(settings->trace.ink, "light") ||
                     (!strcmp(settings->trace.ink, "auto") && polarity_is_light(view));
    if (light_ink)
        reading.options.edge_shift_px *= -1;
    bool found = even_out(&reading, colours, light_ink, error);
    *drawing = (PenDrawing){.light_ink = light_ink,
                            .left_out = reading.even.dark_areas,
                            .has_dark_areas = reading.even.dark_areas.count > 0};
    reading.even.dark_areas = (Polylines){0};
    found = found && read_drawing(&reading, drawing, error);
    for (size_t i = 0; i < drawing->left_out.count; i++)
        map_to_table(&reading, &drawing->left_out.items[i]);
    even_drawing_free(&reading.even);
    other_ink_free(&reading.other);
    ink_layer_free(&reading.on_paper);
    ink_layer_free(&reading.on_fills);
    ink_layer_free(&reading.of_other_ink);
    image_free(&reading.fills_even);
    return found;
}

void pen_drawing_free(PenDrawing *drawing)
{
    strokes_free(&drawing->strokes);
    patches_free(&drawing->fills);
    polylines_free(&drawing->left_out);
}
