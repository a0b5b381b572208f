#include "vision/drawing/pen_drawing.h"

#include <string.h>

#include "base/limits.h"
#include "vision/drawing/centre_lines.h"
#include "vision/raster/flat_field_edges.h"

/* A pen that skips leaves gaps of this many pixels however coarse the photo. */
static const double LEAST_JOIN_PX = 3;

static bool even_out(const FlatPhoto *view, double widest_px, Image *even, Error *error)
{
    if (!flat_field_by_paper(&view->photo, &view->tone, widest_px, even, error))
        return false;
    flat_field_soften(even);
    Points border = flat_photo_border(view, 2);
    flat_field_paint_outside(even, &border, 255);
    ARRAY_FREE(&border);
    return true;
}

static bool check_marks(const Ink *ink, Error *error)
{
    if (!ink->marks)
        return FAIL(error,
                    "Lay the drawing on the table in good light. For a faint one, lower "
                    "trace.least_contrast; for filled shapes, set trace.mode to outline.",
                    "no drawing was found in the photo");
    return ink->runs <= LIMIT_VERTICES / 2 ||
           FAIL(error, "Use a line drawing on plain paper, or raise trace.least_contrast.",
                "the photo's %zu marks need more than the limit of %d points", ink->marks,
                LIMIT_VERTICES);
}

static Strokes outlines_of(const FlatPhoto *view, const Image *even, const Ink *ink)
{
    Strokes strokes = {0};
    Patches shapes = flat_field_edges(even, &ink->mask, view->model.edge_shift_px);
    flat_photo_map_patches(view, &shapes);
    strokes_add_patches(&strokes, &shapes);
    patches_free(&shapes);
    return strokes;
}

bool pen_drawing_find(const FlatPhoto *view, const Settings *settings, PenDrawing *drawing,
                      Error *error)
{
    const __typeof__(settings->trace) *trace = &settings->trace;
    bool outline = !strcmp(trace->mode, "outline");
    double pixel_mm = flat_photo_mm_per_pixel(view);
    double line_mm = isnan(trace->widest_line_mm) ? 6 : trace->widest_line_mm;
    double widest_px = (outline ? trace->widest_shape_mm : line_mm) / pixel_mm;
    InkOptions options = {isnan(trace->least_contrast) ? 0.12 : trace->least_contrast,
                          trace->speck_mm / pixel_mm, !outline};
    Image even = {0};
    Ink ink = {0};
    bool found = even_out(view, widest_px, &even, error) && ink_find(&even, options, &ink, error) &&
                 check_marks(&ink, error);
    *drawing = (PenDrawing){.specks = ink.specks};
    if (found && outline) {
        drawing->strokes = outlines_of(view, &even, &ink);
    } else if (found) {
        double join_px = trace->join_mm > 0 ? fmax(trace->join_mm / pixel_mm, LEAST_JOIN_PX) : 0;
        drawing->strokes = centre_lines(&ink, options.speck_px, join_px);
        for (size_t i = 0; i < drawing->strokes.count; i++)
            flat_photo_map(view, &drawing->strokes.items[i].points);
    }
    image_free(&even);
    image_free(&ink.mask);
    return found;
}
