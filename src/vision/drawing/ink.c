/* A pixel is ink when it is darker than the paper's noise, and nearly half as dark as the darkest
 * near it. So faint and bold lines both keep their true width, and close bold lines stay apart. */
#include "vision/drawing/ink.h"

#include <string.h>

#include "base/parallel.h"
#include "vision/raster/blobs.h"
#include "vision/raster/threshold.h"

enum { NEAR_PX = 2, EDGE_PX = 6, BAND_ROWS = 64, BOLD = 1 };

static const double OF_DARKEST = 0.42;

typedef struct {
    const Image *even;
    Image *mask;
    int paper, faint, bold;
    bool lines;
} Marking;

static int darkest_near(const Image *even, int x, int y, int distance)
{
    int darkest = 255;
    for (int dy = -distance; dy <= distance; dy += distance) {
        const uint8_t *row = image_row(even, y + dy) + x;
        for (int dx = -distance; dx <= distance; dx += distance)
            darkest = row[dx] < darkest ? row[dx] : darkest;
    }
    return darkest;
}

/* A faint line keeps its pixels right up to a bold one, which would otherwise outshine them. */
static bool is_ridge(const Marking *marking, const uint8_t *pixel)
{
    int width = marking->even->width;
    const int steps[] = {1, width, width + 1, width - 1}; /* in square pairs */
    int lighter = *pixel + (marking->paper - marking->faint) / 2;
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        int across = NEAR_PX * steps[i];
        int along = NEAR_PX * steps[i ^ 1];
        if (pixel[across] > lighter && pixel[-across] > lighter && pixel[along] < marking->faint &&
            pixel[-along] < marking->faint)
            return true;
    }
    return false;
}

static bool is_ink(const Marking *marking, int x, int y)
{
    const uint8_t *pixel = image_row(marking->even, y) + x;
    const Image *even = marking->even;
    int darkest = darkest_near(even, x, y, NEAR_PX);
    /* Beside a filled shape, a glint or a half shadow is no shape of its own. */
    if (!marking->lines && x >= EDGE_PX && y >= EDGE_PX && x < even->width - EDGE_PX &&
        y < even->height - EDGE_PX)
        darkest = (int)fmin(darkest, darkest_near(even, x, y, EDGE_PX));
    return marking->paper - *pixel >= OF_DARKEST * (marking->paper - darkest) ||
           (marking->lines && is_ridge(marking, pixel));
}

static double lightest_at(const Image *even, int x, int y, int distance)
{
    double lightest = 0;
    for (int row = y - distance; row <= y + distance; row += distance)
        for (int column = x - distance; column <= x + distance; column += distance)
            lightest = fmax(lightest, flat_field_at(even, vec2(column, row)));
    return lightest;
}

/* Faint ink has an edge somewhere, where a shadow only fades or runs off the paper into white. */
static bool is_bold(const Marking *marking, int x, int y)
{
    int value = image_row(marking->even, y)[x];
    if (value >= marking->bold || value < marking->paper / 2)
        return value < marking->bold;
    return lightest_at(marking->even, x, y, EDGE_PX) >= value + marking->paper - marking->bold &&
           lightest_at(marking->even, x, y, 2 * EDGE_PX) < 254;
}

static void mark_band(void *context, size_t band)
{
    const Marking *marking = context;
    const Image *even = marking->even;
    int top = (int)band * BAND_ROWS;
    int faint = marking->faint;
    for (int y = top; y < top + BAND_ROWS && y < even->height; y++) {
        const uint8_t *from = image_row(even, y);
        uint8_t *to = image_row(marking->mask, y);
        memset(to, MASK_PAPER, (size_t)even->width);
        int past = y < NEAR_PX || y >= even->height - NEAR_PX ? 0 : even->width - NEAR_PX;
        for (int x = NEAR_PX; x < past; x++)
            if (from[x] < faint && is_ink(marking, x, y))
                to[x] = is_bold(marking, x, y) ? BOLD : MASK_INK;
    }
}

static double extent_px(const Blob *blob)
{
    return hypot(blob->right - blob->left + 1, blob->bottom - blob->top + 1);
}

/* Returns the usual width of what is kept. */
static double drop_dirt(Ink *ink, double speck_px)
{
    Blobs blobs = blobs_find(&ink->mask, 128, BLOBS_DARK);
    bool *kept = NEW(bool, blobs.blobs.count);
    for (size_t i = 0; i < blobs.runs.count; i++) {
        Run run = blobs.runs.items[i];
        kept[run.blob] |= memchr(image_row(&ink->mask, run.y) + run.begin, BOLD,
                                 (size_t)(run.end - run.begin)) != NULL;
    }
    for (size_t i = 0; i < blobs.blobs.count; i++) {
        bool speck = extent_px(&blobs.blobs.items[i]) < M_SQRT2 * fmax(speck_px, 4);
        ink->specks += kept[i] && speck;
        kept[i] &= !speck;
        ink->marks += kept[i];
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
    return histogram_quantile(&widths, 0.35);
}

static void close_holes(Ink *ink, double speck_px, double sliver_px)
{
    Blobs holes = blobs_find(&ink->mask, 128, BLOBS_LIGHT);
    bool *closed = NEW(bool, holes.blobs.count);
    for (size_t i = 0; i < holes.blobs.count; i++) {
        const Blob *hole = &holes.blobs.items[i];
        closed[i] = !hole->touches_border && (extent_px(hole) < fmax(speck_px, 3) ||
                                              (double)hole->area / extent_px(hole) < sliver_px);
    }
    blobs_paint(&holes, closed, MASK_INK, &ink->mask);
    free(closed);
    blobs_free(&holes);
}

bool ink_find(const Image *even, InkOptions options, Ink *ink, Error *error)
{
    *ink = (Ink){.even = even};
    if (!image_create(&ink->mask, even->width, even->height, error))
        return false;
    /* Only paper lies near the background's value. White is whatever is not to be looked at. */
    Histogram histogram = histogram_of(even, 5);
    for (int value = 0; value < 256; value++) {
        if (value < FLAT_FIELD_BACKGROUND * 3 / 4 || value == 255) {
            histogram.total -= histogram.counts[value];
            histogram.counts[value] = 0;
        }
    }
    ink->paper = histogram.total ? histogram_quantile(&histogram, 0.5) : FLAT_FIELD_BACKGROUND;
    double noise = fmax(histogram_quantile(&histogram, 0.84) - ink->paper, 0.5);
    double bold = fmax(options.least_contrast * ink->paper, 6 * noise);
    Marking marking = {even,
                       &ink->mask,
                       (int)ink->paper,
                       (int)(ink->paper - 0.55 * bold),
                       (int)(ink->paper - bold),
                       options.lines};
    parallel_for((size_t)(even->height + BAND_ROWS - 1) / BAND_ROWS, mark_band, &marking);
    double width_px = drop_dirt(ink, options.speck_px);
    close_holes(ink, options.speck_px / 2, options.lines ? 0.4 * width_px : 0);
    return true;
}

double ink_depth(const Ink *ink, Vec2 at)
{
    static const Vec2 rays[] = {
        {1, 0}, {0.92388, 0.38268}, {M_SQRT1_2, M_SQRT1_2}, {0.38268, 0.92388}};
    if (!ink_at(ink, at))
        return 0;
    for (int steps = 2;; steps++) {
        for (size_t i = 0; i < COUNT_OF(rays); i++) {
            Vec2 ray = vec2_scale(rays[i], steps / 2.0);
            for (int quarter = 0; quarter < 4; quarter++, ray = vec2_left(ray))
                if (!ink_at(ink, vec2_add(at, ray)))
                    return steps / 2.0;
        }
    }
}
