#include "vision/drawing/untraced.h"

#include <string.h>

#include "base/median.h"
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
static const double OUTLINE_TOLERANCE_PX = 0.7;

typedef struct {
    size_t place;
    uint16_t reach;
} Cover;

typedef ARRAY(Cover) Covers;

/* Only ink takes part, so a stroke that misses it covers nothing. */
static void cover_round(const InkDepths *depths, Vec2 at, int side_px, double reach, Covers *covers)
{
    int column = (int)clamp(at.x + 0.5, side_px, depths->width - 1 - side_px);
    int row = (int)clamp(at.y + 0.5, side_px, depths->height - 1 - side_px);
    for (int y = row - side_px; y <= row + side_px; y += side_px)
        for (int x = column - side_px; x <= column + side_px; x += side_px)
            if (ink_depths_row(depths, y)[x])
                ARRAY_PUSH(covers, (Cover){(size_t)y * (size_t)depths->width + (size_t)x,
                                           (uint16_t)fmin(reach, UINT16_MAX)});
}

static void cover_stroke(const InkDepths *depths, const Points *points, bool edge, Covers *covers)
{
    for (size_t i = 0; i < points->count; i++) {
        Vec2 from = points->items[i], to = i + 1 < points->count ? points->items[i + 1] : from;
        int steps = (int)fmax(vec2_distance(from, to), 1);
        for (int step = 0; step < steps; step++) {
            Vec2 at = vec2_mix(from, to, (double)step / steps);
            double radius = COVER_RADII * ink_depths_near(depths, at);
            cover_round(depths, at, 1,
                        edge ? EDGE_REACH_PX * DEPTH_PER_PX
                             : radius + (COVER_PX - 1) * DEPTH_PER_PX,
                        covers);
            if (edge)
                cover_round(depths, at, EDGE_REACH_PX - 1, EDGE_REACH_PX * DEPTH_PER_PX, covers);
        }
    }
}

void untraced_ink(InkDepths *depths, const Strokes *lines, const Patches *edges, const Image *fills,
                  Image *lost)
{
    Covers covers = {0};
    for (size_t i = 0; i < lines->count; i++)
        cover_stroke(depths, &lines->items[i].points, false, &covers);
    for (size_t i = 0; i < edges->count; i++)
        for (size_t r = 0; r <= edges->items[i].holes.count; r++)
            cover_stroke(depths, patch_ring(&edges->items[i], r), true, &covers);
    const Blobs *marks = &depths->marks;
    for (size_t i = 0; i < marks->runs.count; i++) {
        Run run = marks->runs.items[i];
        uint16_t *row = ink_depths_row(depths, run.y);
        for (int x = run.begin; x < run.end; x++)
            row[x] =
                fills && image_row(fills, run.y)[x] != MASK_PAPER && row[x] > RIM_PX * DEPTH_PER_PX;
    }
    for (size_t i = 0; i < covers.count; i++)
        if (covers.items[i].reach > depths->values[covers.items[i].place])
            depths->values[covers.items[i].place] = covers.items[i].reach;
    ARRAY_FREE(&covers);
    ink_depths_reach_out(depths);
    for (size_t i = 0; i < marks->runs.count; i++) {
        Run run = marks->runs.items[i];
        for (int x = run.begin; x < run.end; x++)
            image_row(lost, run.y)[x] = ink_depths_row(depths, run.y)[x] ? MASK_PAPER : MASK_INK;
    }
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
