#include "vision/drawing/ink_layer.h"

#include "vision/drawing/centre_lines.h"
#include "vision/drawing/fills.h"
#include "vision/raster/flat_field_edges.h"

/* Anyone would miss a branch of this length, however broad the pen. */
static const double STUB_MM = 2;

static bool split_off_fills(InkLayer *layer, LayerOptions options, Error *error)
{
    Ink *ink = &layer->ink;
    if (options.mode == TRACE_OUTLINES) {
        layer->fills = ink->mask;
        return mask_create(&ink->mask, &layer->fills, error);
    }
    if (options.mode == TRACE_CENTRES && isnan(options.widest_line_px))
        return true;
    bool done = fills_take(ink, &layer->depths, options.widest_line_px, options.pixel_mm,
                           &layer->fills, error);
    if (options.mode == TRACE_CENTRES)
        image_free(&layer->fills);
    return done;
}

bool ink_layer_trace(InkLayer *layer, LayerOptions options, Error *error)
{
    layer->depths = ink_depths_measure(&layer->ink.mask);
    if (!split_off_fills(layer, options, error))
        return false;
    if (options.mode != TRACE_OUTLINES)
        layer->lines =
            centre_lines(&layer->ink, (LineSizes){options.speck_px, STUB_MM / options.pixel_mm,
                                                  options.join_px});
    if (layer->fills.pixels) {
        fills_meet_lines(&layer->fills, &layer->depths, &layer->lines);
        layer->shapes = flat_field_edges(layer->ink.even, &layer->fills, options.edge_shift_px);
    }
    return true;
}

void ink_layer_free(InkLayer *layer)
{
    ink_free(&layer->ink);
    ink_depths_free(&layer->depths);
    image_free(&layer->fills);
    strokes_free(&layer->lines);
    patches_free(&layer->shapes);
}
