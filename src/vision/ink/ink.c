/* A pixel is ink when it is darker than the paper's noise, and nearly half as dark as the darkest
 * near it. So faint and bold lines both keep their true width, and close bold lines stay apart. */
#include "vision/ink/ink.h"

#include <string.h>

#include "base/parallel.h"
#include "base/vectorised.h"
#include "vision/ink/grain.h"
#include "vision/raster/threshold.h"

enum {
    NEAR_PX = 2,       /* a sharp photo's blur ends within this */
    EDGE_PX = 6,       /* and a soft one's within this */
    LEAST_MARK_PX = 4, /* one dark pixel spreads this far once it is softened */
    LEAST_HOLE_PX = 3,
    MOST_SPECK_BOXES = 300,
    BAND_ROWS = 64,
    BLOCK_PX = 32, /* of a row: one step of the vector code */
    BOLD = 1,
    DOUBTFUL = 2
};

/* A little under half, so that noise does not break a thin line. */
enum { PERCENT_OF_DARKEST = 42 };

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

static inline uint8_t darker(uint8_t a, uint8_t b)
{
    return a < b ? a : b;
}

static inline bool is_dark_enough(uint8_t paper, uint8_t value, uint8_t darkest)
{
    return (int16_t)(100 * (paper - value)) >= (int16_t)(PERCENT_OF_DARKEST * (paper - darkest));
}

/* Marks what is darker than `faint`: as ink, or as doubtful beside something much darker. Says
 * whether there is any. */
VECTORISED static bool mark_block(uint8_t *restrict to, const uint8_t *restrict from, int count,
                                  ptrdiff_t width, uint8_t paper, uint8_t faint)
{
    uint8_t least = 255;
    for (int x = 0; x < count; x++)
        least = darker(least, from[x]);
    if (least >= faint)
        return false;
    const uint8_t *above = from - NEAR_PX * width, *below = from + NEAR_PX * width;
    for (int x = 0; x < count; x++) {
        uint8_t darkest = darker(from[x], darker(from[x - NEAR_PX], from[x + NEAR_PX]));
        darkest = darker(darkest, darker(above[x], darker(above[x - NEAR_PX], above[x + NEAR_PX])));
        darkest = darker(darkest, darker(below[x], darker(below[x - NEAR_PX], below[x + NEAR_PX])));
        uint8_t mark = is_dark_enough(paper, from[x], darkest) ? MASK_INK : DOUBTFUL;
        to[x] = from[x] < faint ? mark : MASK_PAPER;
    }
    return true;
}

/* Beside a filled shape, a glint or a half shadow is no shape of its own. */
static bool is_outshone(const Marking *marking, int x, int y)
{
    const Image *even = marking->even;
    return x >= EDGE_PX && y >= EDGE_PX && x < even->width - EDGE_PX &&
           y < even->height - EDGE_PX &&
           !is_dark_enough((uint8_t)marking->paper, image_row(even, y)[x],
                           (uint8_t)ink_darkest_near(even, x, y, EDGE_PX));
}

static int lightest_at(const Image *even, int x, int y, int distance)
{
    int left = index_within(x - distance, even->width);
    int right = index_within(x + distance, even->width);
    uint8_t darkest = 255; /* of the negative */
    for (int row = y - distance; row <= y + distance; row += distance) {
        const uint8_t *pixels = image_row(even, index_within(row, even->height));
        darkest = darker(darker(darkest, 255 - pixels[x]),
                         darker(255 - pixels[left], 255 - pixels[right]));
    }
    return 255 - darkest;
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

/* One bold pixel keeps a whole mark, so ink that touches one is not asked again. */
static void settle_block(const Marking *marking, int first, int past, int y)
{
    const uint8_t *from = image_row(marking->even, y);
    uint8_t *to = image_row(marking->mask, y);
    const uint8_t *above = y % BAND_ROWS ? to - marking->mask->width : to; /* this band's own */
    for (int x = first; x < past; x++) {
        if (to[x] == MASK_PAPER)
            continue;
        if (marking->lines ? to[x] == DOUBTFUL && !is_ridge(marking, from + x)
                           : to[x] == DOUBTFUL || is_outshone(marking, x, y))
            to[x] = MASK_PAPER;
        else
            to[x] =
                above[x] == BOLD || to[x - 1] == BOLD || is_bold(marking, x, y) ? BOLD : MASK_INK;
    }
}

static void mark_band(void *context, size_t band)
{
    const Marking *marking = context;
    const Image *even = marking->even;
    int top = (int)band * BAND_ROWS;
    for (int y = top; y < top + BAND_ROWS && y < even->height; y++) {
        uint8_t *to = image_row(marking->mask, y);
        memset(to, MASK_PAPER, (size_t)even->width);
        int past = y < NEAR_PX || y >= even->height - NEAR_PX ? 0 : even->width - NEAR_PX;
        for (int x = NEAR_PX; x < past; x += BLOCK_PX) {
            int count = past - x < BLOCK_PX ? past - x : BLOCK_PX;
            if (mark_block(to + x, image_row(even, y) + x, count, even->width,
                           (uint8_t)marking->paper, (uint8_t)clamp(marking->faint, 0, 255)))
                settle_block(marking, x, x + count, y);
        }
    }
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
