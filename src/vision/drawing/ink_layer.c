#include "vision/drawing/ink_layer.h"

#include "base/vectorised.h"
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

VECTORISED static void wipe_lines(uint8_t *restrict wiped, const uint8_t *even,
                                  const uint8_t *lines, size_t count, uint8_t paper)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t value = even[i];
        wiped[i] = lines[i] == MASK_PAPER ? value : paper;
    }
}

/* The lines are wiped from the picture first, or an edge would be drawn out along each of them. */
static bool trace_edges(InkLayer *layer, double shift_px, Error *error)
{
    const Image *even = layer->ink.even;
    Image wiped = {0};
    if (layer->lines.count) {
        if (!image_create_unfilled(&wiped, even->width, even->height, error))
            return false;
        wipe_lines(wiped.pixels, even->pixels, layer->ink.mask.pixels,
                   (size_t)even->width * (size_t)even->height, (uint8_t)layer->ink.paper);
    }
    layer->shapes = flat_field_edges(wiped.pixels ? &wiped : even, &layer->fills, shift_px);
    image_free(&wiped);
    return true;
}

bool ink_layer_find(InkLayer *layer, const Image *even, InkOptions options, Error *error)
{
    if (!ink_find(even, options, &layer->ink, error))
        return false;
    layer->depths = ink_depths_measure(&layer->ink.mask);
    return true;
}

bool ink_layer_trace(InkLayer *layer, LayerOptions options, Error *error)
{
    if (!split_off_fills(layer, options, error))
        return false;
    if (options.mode != TRACE_OUTLINES)
        layer->lines = centre_lines(&layer->ink, &layer->depths,
                                    (LineSizes){options.speck_px, STUB_MM / options.pixel_mm,
                                                options.join_px, &layer->fills});
    if (!layer->fills.pixels)
        return true;
    fills_meet_lines(&layer->fills, &layer->depths, &layer->lines);
    return trace_edges(layer, options.edge_shift_px, error);
}

void ink_layer_free(InkLayer *layer)
{
    ink_free(&layer->ink);
    ink_depths_free(&layer->depths);
    image_free(&layer->fills);
    strokes_free(&layer->lines);
    patches_free(&layer->shapes);
}
