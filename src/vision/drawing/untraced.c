#include "vision/drawing/untraced.h"

#include <limits.h>
#include <string.h>

#include "base/median.h"
#include "base/parallel.h"
#include "geometry/simplify.h"
#include "vision/raster/contour.h"

enum {
    RIM_PX = 2,        /* of a filled area */
    EDGE_REACH_PX = 5, /* a measured edge lies up to 4 pixels from the mask's */
    BLUR_PX = 3,       /* by which a mark is wider at a lower level */
    MOST_PIECES = 500  /* that are outlined: more would only slow the screen */
};

/* A line covers this many of the ink's radii and pixels to each side. The rest of a blot, a ragged
 * edge or a sharp corner within that is no mark of its own. */
static const double COVER_RADII = 1.35, COVER_PX = 2;
/* Along a stroke. Each place covers the square of nine pixels round it at least. */
static const double COVER_SPACING_PX = 2.5;
static const double OUTLINE_TOLERANCE_PX = 0.7;

/* While the reaches spread, paper is 0, and ink that no stroke has reached is this. */
enum { UNREACHED = 1 };

typedef struct {
    int x, y;
    uint16_t reach;
} Cover;

typedef ARRAY(Cover) Covers;

typedef struct {
    InkDepths *depths;
    const Strokes *lines;
    const Image *fills;
    Image *lost;
    Covers *covers; /* for each line, and one for all the edges */
} Covering;

static void list_covers(const InkDepths *depths, const Points *points, bool edge, Covers *covers)
{
    for (size_t i = 0, next = 1; i < points->count; i = next++) {
        Vec2 from = points->items[i];
        while (next + 1 < points->count &&
               vec2_distance(from, points->items[next + 1]) < COVER_SPACING_PX)
            next++;
        Vec2 to = next < points->count ? points->items[next] : from;
        int steps = (int)clamp(vec2_distance(from, to) / COVER_SPACING_PX + 1, 1, INT_MAX);
        for (int step = 0; step < steps; step++) {
            Vec2 at = vec2_mix(from, to, (double)step / steps);
            double reach =
                edge ? EDGE_REACH_PX * DEPTH_PER_PX
                     : COVER_RADII * ink_depths_near(depths, at) + (COVER_PX - 1) * DEPTH_PER_PX;
            ARRAY_PUSH(covers, (Cover){(int)(at.x + 0.5), (int)(at.y + 0.5),
                                       (uint16_t)clamp(UNREACHED + reach, 0, UINT16_MAX)});
        }
    }
}

static void list_line(void *context, size_t index)
{
    const Covering *covering = context;
    const Points *points = &covering->lines->items[index].points;
    Covers covers = {0}; /* apart from its neighbours' until it is done, for the caches' sake */
    ARRAY_RESERVE(&covers, points->count);
    list_covers(covering->depths, points, false, &covers);
    covering->covers[index] = covers;
}

/* Only ink takes part, so a stroke that misses it covers nothing. */
static inline void cover_round(const InkDepths *depths, Cover cover, int side_px)
{
    int column = side_px + index_within(cover.x - side_px, depths->width - 2 * side_px);
    int row = side_px + index_within(cover.y - side_px, depths->height - 2 * side_px);
    for (int down = -1; down <= 1; down++) {
        for (int across = -1; across <= 1; across++) {
            uint16_t *at = ink_depths_row(depths, row + down * side_px) + column + across * side_px;
            uint16_t reach = *at ? cover.reach : 0;
            *at = reach > *at ? reach : *at;
        }
    }
}

static void clear_batch(void *context, size_t index)
{
    const Covering *covering = context;
    const InkBatch *batch = &covering->depths->batches.items[index];
    for (size_t i = 0; i < batch->count; i++) {
        Run run = batch->items[i];
        uint16_t *row = ink_depths_row(covering->depths, run.y);
        const uint8_t *fills = covering->fills ? image_row(covering->fills, run.y) : NULL;
        for (int x = run.begin; x < run.end; x++)
            row[x] =
                UNREACHED + (fills && fills[x] != MASK_PAPER && row[x] > RIM_PX * DEPTH_PER_PX);
    }
}

/* Says whether any ink is lost. */
static bool read_batch(const Covering *covering, const InkBatch *batch)
{
    uint8_t all = MASK_PAPER;
    for (size_t i = 0; i < batch->count; i++) {
        Run run = batch->items[i];
        const uint16_t *row = ink_depths_row(covering->depths, run.y);
        uint8_t *lost = image_row(covering->lost, run.y);
        for (int x = run.begin; x < run.end; x++)
            all &= lost[x] = row[x] > UNREACHED ? MASK_PAPER : MASK_INK;
    }
    return all != MASK_PAPER;
}

static void cover_batch(void *context, size_t index)
{
    const Covering *covering = context;
    const InkBatch *batch = &covering->depths->batches.items[index];
    bool lost = true;
    for (int round = 0; lost && round < REACH_ROUNDS; round++) {
        ink_depths_reach_out(covering->depths, batch);
        lost = read_batch(covering, batch);
    }
}

void untraced_ink(InkDepths *depths, const Strokes *lines, const Patches *edges, const Image *fills,
                  Image *lost)
{
    Covering covering = {depths, lines, fills, lost, NEW(Covers, lines->count + 1)};
    parallel_for(lines->count, list_line, &covering);
    for (size_t i = 0; i < edges->count; i++)
        for (size_t r = 0; r <= edges->items[i].holes.count; r++)
            list_covers(depths, patch_ring(&edges->items[i], r), true,
                        &covering.covers[lines->count]);
    parallel_for(depths->batches.count, clear_batch, &covering);
    for (size_t line = 0; line <= lines->count; line++) {
        Covers *covers = &covering.covers[line];
        for (size_t i = 0; i < covers->count; i++) {
            cover_round(depths, covers->items[i], 1);
            if (line == lines->count)
                cover_round(depths, covers->items[i], EDGE_REACH_PX - 1);
        }
        ARRAY_FREE(covers);
    }
    free(covering.covers);
    parallel_for(depths->batches.count, cover_batch, &covering);
}

void untraced_marks(const InkDepths *ink, Image *marks)
{
    for (size_t i = 0; i < ink->marks.runs.count; i++) {
        Run run = ink->marks.runs.items[i];
        int first = index_within(run.begin - BLUR_PX, marks->width);
        int last = index_within(run.end - 1 + BLUR_PX, marks->width);
        for (int y = run.y - BLUR_PX; y <= run.y + BLUR_PX; y++)
            memset(image_row(marks, index_within(y, marks->height)) + first, MASK_PAPER,
                   (size_t)(last - first) + 1);
    }
}

static double across_px(const Points *ring)
{
    Box box = points_bounds(ring);
    return vec2_distance(box.min, box.max);
}

Untraced untraced_outline(const Image *lost, double least_px, Polylines *lines)
{
    Untraced untraced = {0};
    Patches pieces = contours_find(lost, MASK_SPLIT);
    float *sizes = NEW(float, pieces.count);
    for (size_t i = 0; i < pieces.count; i++)
        sizes[i] = (float)across_px(&pieces.items[i].outer);
    double least_shown_px =
        pieces.count > MOST_PIECES
            ? quantile_of(sizes, pieces.count, 1 - MOST_PIECES / (double)pieces.count)
            : 0;
    free(sizes);
    for (size_t i = 0; i < pieces.count; i++) {
        const Patch *piece = &pieces.items[i];
        double size_px = across_px(&piece->outer);
        if (size_px < least_px)
            continue;
        untraced.area_px += (size_t)lround(fabs(patch_area(piece)));
        untraced.largest_px = fmax(untraced.largest_px, size_px);
        for (size_t r = 0; size_px > least_shown_px && r <= piece->holes.count; r++) {
            Points ring = {0};
            simplify_ring(patch_ring(piece, r), OUTLINE_TOLERANCE_PX, &ring);
            ARRAY_PUSH(&ring, ring.items[0]);
            ARRAY_PUSH(lines, ring);
        }
    }
    patches_free(&pieces);
    return untraced;
}
