#include "vision/drawing/pen_drawing.h"

#include <string.h>

#include "base/limits.h"
#include "vision/drawing/ink_layer.h"
#include "vision/drawing/untraced.h"
#include "vision/ink/even_drawing.h"
#include "vision/ink/inner_marks.h"
#include "vision/ink/polarity.h"
#include "vision/raster/threshold.h"

enum {
    GRAIN_STRIDE_PX = 7,
    GRAIN_APART_PX = 3,
    /* Paper is smooth. If half of the picture changes by this many values within those pixels, a
     * level that stays clear of the changes leaves no room for ink. */
    MOST_GRAIN = 12
};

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
/* With more of its ink than this in specks, a picture shows dust or noise. */
static const double MOST_SPECK_SHARE = 0.5;

typedef struct {
    const FlatPhoto *view;
    const Settings *settings;
    LayerOptions options;
    EvenDrawing even;
    InkLayer on_paper, on_fills;
    Image fills_even; /* the picture of `on_fills` */
    size_t ink_px, untraced_px;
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
    flat_photo_map(reading->view, points);
    Box area =
        box_grown(reading->view->area, -pen_drawing_tolerance_mm(reading->view, reading->settings));
    for (size_t i = 0; i < points->count; i++)
        points->items[i] = vec2(clamp(points->items[i].x, area.min.x, area.max.x),
                                clamp(points->items[i].y, area.min.y, area.max.y));
}

static EvenOptions even_options(const Reading *reading)
{
    const __typeof__(reading->settings->trace) *trace = &reading->settings->trace;
    double side_px = fmax(reading->view->photo.width, reading->view->photo.height);
    double line_px = fmax(LINE_MM / reading->options.pixel_mm, LINE_OF_SIDE * side_px);
    if (!isnan(trace->widest_line_mm) && reading->options.mode != TRACE_OUTLINES)
        line_px = trace->widest_line_mm / reading->options.pixel_mm;
    double shape_px = trace->widest_shape_mm / reading->options.pixel_mm;
    return (EvenOptions){
        .widths = {line_px,
                   reading->options.mode == TRACE_CENTRES ? fmax(shape_px, line_px) : shape_px,
                   fmax(FRAME_MM / reading->options.pixel_mm, FRAME_OF_SIDE * side_px)},
        .light_ink = !strcmp(trace->ink, "light") ||
                     (!strcmp(trace->ink, "auto") && polarity_is_light(reading->view)),
        .least_contrast = trace->least_contrast};
}

static InkOptions ink_options(const Reading *reading, InkLevels levels)
{
    return (InkOptions){levels, reading->options.speck_px, reading->options.mode != TRACE_OUTLINES};
}

static bool is_all_grain(const Image *even)
{
    Histogram changes = {0};
    for (int y = 0; y < even->height; y += GRAIN_STRIDE_PX) {
        const uint8_t *row = image_row(even, y);
        for (int x = GRAIN_APART_PX; x < even->width; x += GRAIN_STRIDE_PX) {
            changes.counts[abs(row[x] - row[x - GRAIN_APART_PX])] += row[x] < 255;
            changes.total += row[x] < 255;
        }
    }
    return histogram_quantile(&changes, 0.5) > MOST_GRAIN;
}

static bool check_marks(const Reading *reading, Error *error)
{
    const Ink *ink = &reading->on_paper.ink;
    if ((isnan(reading->settings->trace.least_contrast) && is_all_grain(ink->even)) ||
        (ink->marks && (double)ink->speck_area_px >
                           MOST_SPECK_SHARE * (double)(ink->speck_area_px + ink->area_px)))
        return FAIL(error,
                    "Use a drawing on plain paper. If it is one, set trace.least_contrast, or "
                    "lower trace.speck_mm.",
                    "the picture shows noise or a fine pattern, and no clear drawing");
    if (!ink->marks)
        return FAIL(error,
                    "Lay the drawing on the table in good light. For a faint one, set "
                    "trace.least_contrast to 0.05. For a large filled shape, raise "
                    "trace.widest_shape_mm. For a light one on a dark ground, set trace.ink to "
                    "light.",
                    "no drawing was found in the photo");
    return ink->runs <= LIMIT_VERTICES / 2 ||
           FAIL(error, "Use a line drawing on plain paper, or raise trace.least_contrast.",
                "the photo's %zu marks need more than the limit of %d points", ink->marks,
                LIMIT_VERTICES);
}

static bool trace_inner_marks(Reading *reading, bool light_ink, Error *error)
{
    const InkLayer *below = &reading->on_paper;
    InkLevels levels;
    if (!below->fills.pixels)
        return true;
    if (!inner_marks_find(reading->view, light_ink, &below->fills, &below->depths,
                          &reading->fills_even, &levels, error))
        return false;
    return !reading->fills_even.pixels ||
           (ink_find(&reading->fills_even, ink_options(reading, levels), &reading->on_fills.ink,
                     error) &&
            ink_layer_trace(&reading->on_fills, reading->options, error));
}

static bool find_pale_marks(const Reading *reading, PenDrawing *drawing, Error *error)
{
    const EvenDrawing *even = &reading->even;
    if (!even->levels.over_ruling && !(reading->settings->trace.least_contrast > FAINTEST_CONTRAST))
        return true;
    const Image *all = even->all_colours.pixels ? &even->all_colours : &even->even;
    InkOptions options = ink_options(reading, ink_levels_at(all, FAINTEST_CONTRAST));
    Ink marks;
    bool found = ink_find(all, options, &marks, error);
    if (found) {
        untraced_marks(&reading->on_paper.depths, &marks.mask);
        Untraced pale =
            untraced_outline(&marks.mask, ink_speck_across_px(options), &drawing->left_out);
        drawing->pale_share =
            (double)pale.area_px / (double)(pale.area_px + reading->on_paper.ink.area_px);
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
    drawing->misses_a_mark |=
        lost.largest_px >= fmax(LEAST_MARK_MM / reading->options.pixel_mm, LEAST_MARK_PX);
    drawing->specks += ink->specks;
    reading->untraced_px += lost.area_px + ink->speck_area_px;
    reading->ink_px += ink->area_px + ink->speck_area_px;
    drawing->untraced_share = (double)reading->untraced_px / (double)reading->ink_px;
    for (size_t i = 0; i < ink->speck_boxes.count; i++)
        ARRAY_PUSH(&drawing->left_out, points_copy(&ink->speck_boxes.items[i]));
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
    }
    strokes_add_patches(&drawing->strokes, &layer->shapes);
    for (size_t i = 0; i < layer->lines.count; i++) {
        map_to_table(reading, &layer->lines.items[i].points);
        ARRAY_PUSH(&drawing->strokes, layer->lines.items[i]);
    }
    layer->lines.count = 0;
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

static bool read_drawing(Reading *reading, PenDrawing *drawing, Error *error)
{
    InkLayer *layer = &reading->on_paper;
    const EvenDrawing *even = &reading->even;
    if (!ink_find(&even->even, ink_options(reading, even->levels), &layer->ink, error) ||
        !check_marks(reading, error) || !ink_layer_trace(layer, reading->options, error) ||
        !find_pale_marks(reading, drawing, error) ||
        !trace_inner_marks(reading, drawing->light_ink, error))
        return false;
    hand_over(reading, layer, drawing);
    drawing->fills = layer->shapes;
    layer->shapes = (Patches){0};
    if (reading->fills_even.pixels)
        hand_over(reading, &reading->on_fills, drawing);
    return drawing->strokes.count ||
           FAIL(error, "Set trace.mode to auto, or raise trace.widest_line_mm.",
                "all of the drawing is wider than trace.widest_line_mm");
}

bool pen_drawing_find(const FlatPhoto *view, const Image *colours, const Settings *settings,
                      PenDrawing *drawing, Error *error)
{
    Reading reading = {view, settings, .options = layer_options(view, settings)};
    EvenOptions options = even_options(&reading);
    if (options.light_ink)
        reading.options.edge_shift_px *= -1;
    bool found = even_drawing_create(view, colours, options, &reading.even, error);
    *drawing = (PenDrawing){.light_ink = options.light_ink,
                            .left_out = reading.even.dark_areas,
                            .has_dark_areas = reading.even.dark_areas.count > 0};
    reading.even.dark_areas = (Polylines){0};
    found = found && read_drawing(&reading, drawing, error);
    for (size_t i = 0; i < drawing->left_out.count; i++)
        map_to_table(&reading, &drawing->left_out.items[i]);
    even_drawing_free(&reading.even);
    ink_layer_free(&reading.on_paper);
    ink_layer_free(&reading.on_fills);
    image_free(&reading.fills_even);
    return found;
}

void pen_drawing_free(PenDrawing *drawing)
{
    strokes_free(&drawing->strokes);
    patches_free(&drawing->fills);
    polylines_free(&drawing->left_out);
}
