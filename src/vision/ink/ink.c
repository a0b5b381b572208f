/* A pixel is ink when it is darker than the paper's noise, and nearly half as dark as the darkest
 * near it. So faint and bold lines both keep their true width, and close bold lines stay apart. */
#include "vision/ink/ink.h"

#include <string.h>

#include "base/parallel.h"
#include "vision/raster/blobs.h"
#include "vision/raster/threshold.h"

enum {
    NEAR_PX = 2,       /* a sharp photo's blur ends within this */
    EDGE_PX = 6,       /* and a soft one's within this */
    LEAST_MARK_PX = 4, /* one dark pixel spreads this far once it is softened */
    LEAST_HOLE_PX = 3,
    MOST_SPECK_BOXES = 300,
    BAND_ROWS = 64,
    BOLD = 1
};

/* A little under half, so that noise does not break a thin line. */
static const double OF_DARKEST = 0.42;
/* Rows cross most lines at a slant, so the pen's width is a low quantile of the runs. */
static const double WIDTH_QUANTILE = 0.35;
/* Paper that is narrower than this share of the pen lies inside one line. A broad pen leaves real
 * gaps of that width, so it must also be no wider than a speck, or than this. */
static const double SLIVER_OF_WIDTH = 0.4, LEAST_SLIVER_PX = 2;
/* A hole that is shorter than this many of its widths is the eye of a letter. */
static const double SLIVER_WIDTHS = 6;

typedef struct {
    const Image *even;
    Image *mask;
    int paper, faint, bold;
    bool lines;
} Marking;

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
    int darkest = ink_darkest_near(even, x, y, NEAR_PX);
    /* Beside a filled shape, a glint or a half shadow is no shape of its own. */
    if (!marking->lines && x >= EDGE_PX && y >= EDGE_PX && x < even->width - EDGE_PX &&
        y < even->height - EDGE_PX)
        darkest = (int)fmin(darkest, ink_darkest_near(even, x, y, EDGE_PX));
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
        kept[run.blob] |= memchr(image_row(&ink->mask, run.y) + run.begin, BOLD,
                                 (size_t)(run.end - run.begin)) != NULL;
    }
    for (size_t i = 0; i < blobs.blobs.count; i++) {
        const Blob *blob = &blobs.blobs.items[i];
        bool speck = extent_px(blob) < speck_across_px;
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
    double width_px = (double)hole->area / extent_px(hole);
    return width_px < sliver_px && extent_px(hole) > SLIVER_WIDTHS * width_px;
}

static void close_holes(Ink *ink, double speck_px, double sliver_px)
{
    Blobs holes = blobs_find(&ink->mask, MASK_SPLIT, BLOBS_LIGHT);
    bool *closed = NEW(bool, holes.blobs.count);
    for (size_t i = 0; i < holes.blobs.count; i++) {
        const Blob *hole = &holes.blobs.items[i];
        closed[i] = !hole->touches_border &&
                    (extent_px(hole) < fmax(speck_px, LEAST_HOLE_PX) || is_sliver(hole, sliver_px));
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
    InkLevels levels = options.levels;
    ink->paper = levels.paper;
    Marking marking = {even,
                       &ink->mask,
                       (int)levels.paper,
                       (int)(levels.paper * (1 - levels.faint)),
                       (int)(levels.paper * (1 - levels.bold)),
                       options.lines};
    parallel_for((size_t)(even->height + BAND_ROWS - 1) / BAND_ROWS, mark_band, &marking);
    double width_px = drop_dirt(ink, ink_speck_across_px(options));
    double sliver_px = fmin(SLIVER_OF_WIDTH * width_px, fmax(options.speck_px, LEAST_SLIVER_PX));
    close_holes(ink, options.speck_px / 2, options.lines ? sliver_px : 0);
    return true;
}

void ink_free(Ink *ink)
{
    image_free(&ink->mask);
    polylines_free(&ink->speck_boxes);
}

double ink_speck_across_px(InkOptions options)
{
    return M_SQRT2 * fmax(options.speck_px, LEAST_MARK_PX);
}

bool mask_create(Image *mask, const Image *like, Error *error)
{
    if (!image_create(mask, like->width, like->height, error))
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
    for (int steps = 2;; steps++) {
        for (size_t i = 0; i < COUNT_OF(rays); i++) {
            Vec2 ray = vec2_scale(rays[i], steps / 2.0);
            for (int quarter = 0; quarter < 4; quarter++, ray = vec2_left(ray))
                if (!ink_at(ink, vec2_add(at, ray)))
                    return steps / 2.0;
        }
    }
}
