/* A pixel is ink when it is darker than the paper's noise, and nearly half as dark as the darkest
 * near it. So faint and bold lines both keep their true width, and close bold lines stay apart. */
#include "vision/ink/ink_pixels.h"

#include <string.h>

#include "base/parallel.h"
#include "base/vectorised.h"

enum {
    NEAR_PX = 2,   /* a sharp photo's blur ends within this */
    EDGE_PX = 6,   /* and a soft one's within this */
    BLOCK_PX = 32, /* a square with one level, as wide as a step of the vector code */
    PAPER_STRIDE_PX = 4,
    LEAST_PAPER_SAMPLES = 16, /* a quarter of a block */
    PERCENT_OF_DARKEST = 42,  /* a little under half, so that noise does not break a thin line */
    HAZE_PX = 4,              /* half of a JPEG's block */
    HAZE_PERCENT = 25,
    DOUBTFUL = 2
};

typedef struct {
    const Image *even;
    Image *mask;
    int paper, faint, bold;
    bool lines;
    InkLevels levels;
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

/* Beside a filled shape, a glint or a half shadow is no shape of its own. Beside a line, neither is
 * the haze of colour that a JPEG spreads. */
static bool is_outshone(const Marking *marking, int x, int y)
{
    const Image *even = marking->even;
    int percent = marking->lines ? HAZE_PERCENT : PERCENT_OF_DARKEST;
    int darkness = 100 * (marking->paper - image_row(even, y)[x]);
    return darkness < percent * marking->paper && x >= EDGE_PX && y >= EDGE_PX &&
           x < even->width - EDGE_PX && y < even->height - EDGE_PX &&
           darkness < percent * (marking->paper -
                                 ink_darkest_near(even, x, y, marking->lines ? HAZE_PX : EDGE_PX));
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
    const uint8_t *above = y % BLOCK_PX ? to - marking->mask->width : to; /* this band's own */
    for (int x = first; x < past; x++) {
        if (to[x] == MASK_PAPER)
            continue;
        if ((to[x] == DOUBTFUL || is_outshone(marking, x, y)) &&
            !(marking->lines && is_ridge(marking, from + x)))
            to[x] = MASK_PAPER;
        else
            to[x] = above[x] == MASK_BOLD || to[x - 1] == MASK_BOLD || is_bold(marking, x, y)
                        ? MASK_BOLD
                        : MASK_INK;
    }
}

/* Among writing, the light rims that a camera or a JPEG adds pass for the paper, and so the real
 * paper comes out a little dark. The faint level follows it, or the letters would run together. */
static uint8_t faint_in_block(const Marking *marking, int left, int top)
{
    const Image *even = marking->even;
    int darkest_paper = (int)(marking->paper * (1 - FAINTEST_CONTRAST)), sum = 0, count = 0;
    for (int y = top; y < top + BLOCK_PX && y < even->height; y += PAPER_STRIDE_PX) {
        const uint8_t *row = image_row(even, y);
        for (int x = left; x < left + BLOCK_PX && x < even->width; x += PAPER_STRIDE_PX) {
            bool paper = row[x] > darkest_paper;
            sum += paper * row[x];
            count += paper;
        }
    }
    double faint = marking->faint;
    if (count >= LEAST_PAPER_SAMPLES && marking->levels.bold >= FAINTEST_CONTRAST)
        faint =
            clamp((double)sum / count * (1 - ink_levels_on(0, FAINTEST_CONTRAST).faint), 0, faint);
    return (uint8_t)clamp(faint, 0, 255);
}

static void mark_band(void *context, size_t band)
{
    const Marking *marking = context;
    const Image *even = marking->even;
    int top = (int)band * BLOCK_PX, past = even->width - NEAR_PX;
    uint8_t *faints = NEW(uint8_t, (size_t)even->width / BLOCK_PX + 1);
    for (int x = NEAR_PX; x < past; x += BLOCK_PX)
        faints[x / BLOCK_PX] = faint_in_block(marking, x, top);
    for (int y = top; y < top + BLOCK_PX && y < even->height; y++) {
        uint8_t *to = image_row(marking->mask, y);
        memset(to, MASK_PAPER, (size_t)even->width);
        for (int x = NEAR_PX; x < past && y >= NEAR_PX && y < even->height - NEAR_PX;
             x += BLOCK_PX) {
            int count = past - x < BLOCK_PX ? past - x : BLOCK_PX;
            if (mark_block(to + x, image_row(even, y) + x, count, even->width,
                           (uint8_t)marking->paper, faints[x / BLOCK_PX]))
                settle_block(marking, x, x + count, y);
        }
    }
    free(faints);
}

void ink_pixels_mark(const Image *even, InkOptions options, Image *mask)
{
    InkLevels levels = options.levels;
    Marking marking = {even,
                       mask,
                       (int)levels.paper,
                       (int)(levels.paper * (1 - levels.faint)),
                       (int)(levels.paper * (1 - levels.bold)),
                       options.lines,
                       levels};
    parallel_for((size_t)(even->height + BLOCK_PX - 1) / BLOCK_PX, mark_band, &marking);
}
