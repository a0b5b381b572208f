#include "vision/drawing/pen_drawing.h"

#include <string.h>

#include "base/parallel.h"
#include "vision/drawing/drawing_gather.h"
#include "vision/drawing/untraced.h"
#include "vision/ink/even_drawing.h"
#include "vision/ink/ink_check.h"
#include "vision/ink/other_ink.h"
#include "vision/ink/polarity.h"

/* Of 255: more than the shine of a fold, or a scanner's white lid beside cream paper. */
enum { LEAST_OTHER_STEP = 30 };
/* A pen that skips leaves gaps of this many pixels however coarse the photo. */
static const double LEAST_JOIN_PX = 3;
/* No shadow is as narrow as this, in mm or as a share of the picture's longer side. */
static const double LINE_MM = 6, LINE_OF_SIDE = 0.03;
/* A dark strip along the border is a drawn frame up to this wide, and beyond that the desk. */
static const double FRAME_MM = 1, FRAME_OF_SIDE = 0.01;
/* A line cannot be measured better than this. */
static const double FINEST_PX = 0.1;
/* From this size on, in both units, it is a part of the drawing however small its share. */
static const double LEAST_MARK_MM = 3, LEAST_MARK_PX = 12;

typedef struct {
    FlatPhoto view; /* borrows its photo, which is without the other ink */
    const Settings *settings;
    LayerOptions options;
    EvenDrawing even;
    OtherInk other;
    InkLayer on_paper, on_fills, of_other_ink;
    InnerMarks inner;
    Gathering gathering;
} Reading;

double pen_drawing_tolerance_mm(const FlatPhoto *view, const Settings *settings)
{
    return fmax(settings->trace.tolerance_mm, FINEST_PX * flat_photo_mm_per_pixel(view));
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

static bool find_pale_marks(const Reading *reading, Error *error)
{
    const EvenDrawing *even = &reading->even;
    PenDrawing *drawing = reading->gathering.drawing;
    const Image *all = even->all_colours.pixels ? &even->all_colours : &even->even;
    InkOptions options = ink_options(reading, ink_levels_at(all, FAINTEST_CONTRAST));
    options.closes_grain = false;
    Ink marks;
    bool found = ink_find(all, options, &marks, error);
    if (found) {
        untraced_marks(&reading->on_paper.depths, &marks.mask);
        double pale_px =
            (double)untraced_outline(&marks.mask, ink_speck_across_px(options), &drawing->left_out)
                .area_px;
        drawing->pale_share =
            pale_px /
            (pale_px + (double)(reading->on_paper.ink.area_px + reading->of_other_ink.ink.area_px));
    }
    ink_free(&marks);
    return found;
}

enum { TRACE_PAPER, FIND_PALE_MARKS, PAPER_TASKS };

typedef struct {
    Reading *reading;
    bool failed[PAPER_TASKS];
    Error errors[PAPER_TASKS];
} PaperTasks;

static void run_paper_task(void *context, size_t task)
{
    PaperTasks *tasks = context;
    Reading *reading = tasks->reading;
    Error *error = &tasks->errors[task];
    tasks->failed[task] = task == TRACE_PAPER
                              ? !ink_layer_trace(&reading->on_paper, reading->options, error)
                              : !find_pale_marks(reading, error);
}

/* Pale marks are looked for beside the tracing, wherever the levels leave some out. */
static bool trace_paper(Reading *reading, Error *error)
{
    bool leaves_some = reading->even.levels.over_ruling ||
                       reading->settings->trace.least_contrast > FAINTEST_CONTRAST;
    PaperTasks tasks = {.reading = reading};
    parallel_for(leaves_some ? PAPER_TASKS : 1, run_paper_task, &tasks);
    for (int task = 0; task < PAPER_TASKS; task++) {
        if (tasks.failed[task]) {
            *error = tasks.errors[task];
            return false;
        }
    }
    return true;
}

static bool read_inner_marks(Reading *reading, bool light_ink, Error *error)
{
    const InkLayer *below = &reading->on_paper;
    InkLayer *layer = &reading->on_fills;
    InnerMarks *marks = &reading->inner;
    if (below->fills.pixels &&
        !inner_marks_find(&reading->view, light_ink, &below->fills, &below->depths, marks, error))
        return false;
    if (!marks->even.pixels)
        return true;
    Ink weak = {0};
    bool found =
        ink_layer_find(layer, &marks->even, ink_options(reading, marks->levels), error) &&
        ink_layer_trace(layer, reading->options, error) &&
        ink_find(&marks->even, (InkOptions){marks->weak, reading->options.speck_px, .lines = true},
                 &weak, error);
    if (found)
        gather_inner_marks(&reading->gathering, layer, marks, &weak.mask, below);
    ink_free(&weak);
    return found;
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
    if (!ink_layer_find(layer, &reading->other.even, ink_options(reading, reading->other.levels),
                        error))
        return false;
    if (strcmp(reading->settings->trace.ink, "auto") != 0) {
        gather_as_untraced(&reading->gathering, &layer->ink);
        drawing->leaves_other_ink = layer->ink.marks > 0;
        layer->ink.marks = 0;
        return true;
    }
    LayerOptions options = reading->options;
    options.edge_shift_px *= -1;
    if (!ink_check_size(&layer->ink, error) || !ink_layer_trace(layer, options, error))
        return false;
    gather_layer(&reading->gathering, layer);
    return true;
}

static bool read_drawing(Reading *reading, PenDrawing *drawing, Error *error)
{
    InkLayer *layer = &reading->on_paper;
    const EvenDrawing *even = &reading->even;
    if (!read_other_ink(reading, drawing, error) ||
        !ink_layer_find(layer, &even->even, ink_options(reading, even->levels), error) ||
        !check_marks(reading, error) || !trace_paper(reading, error) ||
        !read_inner_marks(reading, drawing->light_ink, error))
        return false;
    gather_layer(&reading->gathering, layer);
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
    OtherInkOptions options = {light_ink, LEAST_OTHER_STEP, reading->gathering.least_mark_px};
    if (!other_ink_find(&reading->view, colours, options, other, error))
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
    reading.gathering = (Gathering){
        &reading.view, box_grown(view->area, -pen_drawing_tolerance_mm(view, settings)),
        fmax(LEAST_MARK_MM / reading.options.pixel_mm, LEAST_MARK_PX), .drawing = drawing};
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
    gather_finish(&reading.gathering);
    even_drawing_free(&reading.even);
    other_ink_free(&reading.other);
    ink_layer_free(&reading.on_paper);
    ink_layer_free(&reading.on_fills);
    ink_layer_free(&reading.of_other_ink);
    image_free(&reading.inner.even);
    return found;
}

void pen_drawing_free(PenDrawing *drawing)
{
    strokes_free(&drawing->strokes);
    patches_free(&drawing->fills);
    polylines_free(&drawing->left_out);
}
