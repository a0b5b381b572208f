/* Keeps the marks that are bold somewhere and larger than dirt, and closes their pinholes. */
#include "vision/ink/ink.h"

#include <string.h>

#include "vision/ink/grain.h"
#include "vision/ink/ink_pixels.h"
#include "vision/raster/threshold.h"

enum {
    LEAST_MARK_PX = 4, /* one dark pixel spreads this far once it is softened */
    LEAST_HOLE_PX = 3,
    MOST_SPECK_BOXES = 300,
    FINE_DEPTH_STEPS = 20 /* of half a pixel; deeper ink is measured in longer ones */
};

/* Rows cross most lines at a slant, so the pen's width is a low quantile of the runs. */
static const double WIDTH_QUANTILE = 0.35;
/* Paper that is narrower than this share of the pen lies inside one line. A broad pen leaves real
 * gaps of that width, so it must also be no wider than a speck, or than this. */
static const double SLIVER_OF_WIDTH = 0.4, LEAST_SLIVER_PX = 2;
/* A hole that is shorter than this many of its widths is the eye of a letter. */
static const double SLIVER_WIDTHS = 6;

static void add_speck(Ink *ink, const Blob *speck)
{
    ink->speck_area_px += speck->area;
    if (++ink->specks > MOST_SPECK_BOXES)
        return;
    Points box = {0};
    for (int corner = 0; corner <= 4; corner++)
        ARRAY_PUSH(&box, vec2(corner == 1 || corner == 2 ? speck->right + 1 : speck->left - 1,
                              corner == 2 || corner == 3 ? speck->bottom + 1 : speck->top - 1));
    ARRAY_PUSH(&ink->speck_boxes, box);
}

/* Returns the usual width of what is kept. */
static double drop_dirt(Ink *ink, double speck_across_px)
{
    Blobs blobs = blobs_find(&ink->mask, MASK_SPLIT, BLOBS_DARK);
    bool *kept = NEW(bool, blobs.blobs.count);
    for (size_t i = 0; i < blobs.runs.count; i++) {
        Run run = blobs.runs.items[i];
        kept[run.blob] |= memchr(image_row(&ink->mask, run.y) + run.begin, MASK_BOLD,
                                 (size_t)(run.end - run.begin)) != NULL;
    }
    for (size_t i = 0; i < blobs.blobs.count; i++) {
        const Blob *blob = &blobs.blobs.items[i];
        bool speck = blob_across_px(blob) < speck_across_px;
        if (kept[i] && speck)
            add_speck(ink, blob);
        kept[i] &= !speck;
        ink->marks += kept[i];
        ink->area_px += kept[i] ? blob->area : 0;
    }
    Histogram widths = {0};
    for (size_t i = 0; i < blobs.runs.count; i++) {
        Run run = blobs.runs.items[i];
        memset(image_row(&ink->mask, run.y) + run.begin, kept[run.blob] ? MASK_INK : MASK_PAPER,
               (size_t)(run.end - run.begin));
        widths.counts[run.end - run.begin < 255 ? run.end - run.begin : 255] += kept[run.blob];
        widths.total += kept[run.blob];
    }
    ink->runs = widths.total;
    free(kept);
    blobs_free(&blobs);
    return histogram_quantile(&widths, WIDTH_QUANTILE);
}

static bool is_sliver(const Blob *hole, double sliver_px)
{
    double width_px = (double)hole->area / blob_across_px(hole);
    return width_px < sliver_px && blob_across_px(hole) > SLIVER_WIDTHS * width_px;
}

static bool close_holes(Ink *ink, InkOptions options, double pen_px, Error *error)
{
    double sliver_px =
        options.lines ? fmin(SLIVER_OF_WIDTH * pen_px, fmax(options.speck_px, LEAST_SLIVER_PX)) : 0;
    Blobs holes = blobs_find(&ink->mask, MASK_SPLIT, BLOBS_LIGHT);
    bool *closed = NEW(bool, holes.blobs.count);
    for (size_t i = 0; i < holes.blobs.count; i++) {
        const Blob *hole = &holes.blobs.items[i];
        closed[i] = !hole->touches_border &&
                    (blob_across_px(hole) < fmax(options.speck_px / 2, LEAST_HOLE_PX) ||
                     is_sliver(hole, sliver_px));
    }
    blobs_paint(&holes, closed, MASK_INK, &ink->mask);
    bool done = !options.closes_grain || grain_close(ink, &holes, closed, error);
    free(closed);
    blobs_free(&holes);
    return done;
}

bool ink_find(const Image *even, InkOptions options, Ink *ink, Error *error)
{
    *ink = (Ink){.even = even};
    if (!image_create_unfilled(&ink->mask, even->width, even->height, error))
        return false;
    ink->paper = options.levels.paper;
    ink_pixels_mark(even, options, &ink->mask);
    return close_holes(ink, options, drop_dirt(ink, ink_speck_across_px(options)), error);
}

void ink_free(Ink *ink)
{
    image_free(&ink->mask);
    image_free(&ink->pores);
    polylines_free(&ink->speck_boxes);
}

double ink_speck_across_px(InkOptions options)
{
    return M_SQRT2 * fmax(options.speck_px, LEAST_MARK_PX);
}

bool mask_create(Image *mask, const Image *like, Error *error)
{
    if (!image_create_unfilled(mask, like->width, like->height, error))
        return false;
    memset(mask->pixels, MASK_PAPER, (size_t)mask->width * (size_t)mask->height);
    return true;
}

double ink_depth(const Ink *ink, Vec2 at)
{
    static const Vec2 rays[] = {
        {1, 0}, {0.92388, 0.38268}, {M_SQRT1_2, M_SQRT1_2}, {0.38268, 0.92388}};
    if (!ink_at(ink, at))
        return 0;
    for (int steps = 2;; steps += 1 + steps / FINE_DEPTH_STEPS) {
        for (size_t i = 0; i < COUNT_OF(rays); i++) {
            Vec2 ray = vec2_scale(rays[i], steps / 2.0);
            for (int quarter = 0; quarter < 4; quarter++, ray = vec2_left(ray))
                if (!ink_at(ink, vec2_add(at, ray)))
                    return steps / 2.0;
        }
    }
}
