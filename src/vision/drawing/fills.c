/* A filled area is all that a disc much wider than the pen can reach, with its own corners and
 * points. Each mark has its own pen, since one page may hold a marker and a fine liner. */
#include "vision/drawing/fills.h"

#include <string.h>

#include "base/median.h"

/* Ink up to this wide, in mm or in pixels, is always a line or a dot: its edges would be drawn on
 * top of each other. So is ink up to this many times as wide as the drawing's usual pen. */
static const double ALWAYS_LINE_MM = 1.5, ALWAYS_LINE_PX = 6, ALWAYS_LINE_PENS = 1.8;
/* A mark is a line if it is this many times as long as it is wide, up to the broadest marker. */
static const double LINE_WIDTHS = 6, BROADEST_PEN_MM = 12;
/* A letter in a felt pen, up to this wide, is a line although it is shorter. */
static const double LETTER_WIDTHS = 3, FELT_PEN_MM = 3;
/* Two lines that run together are twice as wide as the pen, and a sketched line swells up to a
 * felt pen's width. A filled area on a line is wider than both. */
static const double FILL_PENS = 2.7, FILL_EXTRA_PX = 2;
/* What sticks out of a filled area is a line from this many of its widths on, and else a corner. */
static const double STALK_WIDTHS = 7;
/* A thinned line stops up to this many of its radii, and pixels, short of where it was cut off. */
static const double SHORT_RADII = 3, SHORT_PX = 4;

typedef ARRAY(float) Widths;

static bool is_ridge(const uint16_t *at, int width)
{
    return (at[0] >= at[-1] && at[0] >= at[1] && at[0] >= at[-width] && at[0] >= at[width]);
}

/* The usual width of each blob along its middle, in pixels. */
static double *widths_of(const Blobs *blobs, const InkDepths *depths)
{
    Widths *found = NEW(Widths, blobs->blobs.count);
    for (size_t i = 0; i < blobs->runs.count; i++) {
        Run run = blobs->runs.items[i];
        const uint16_t *row = ink_depths_row(depths, run.y);
        for (int x = run.begin; x < run.end; x++)
            if (is_ridge(row + x, depths->width))
                ARRAY_PUSH(&found[run.blob], 2.0F * (float)row[x] / DEPTH_PER_PX - 0.5F);
    }
    double *widths = NEW(double, blobs->blobs.count);
    for (size_t i = 0; i < blobs->blobs.count; i++) {
        widths[i] = found[i].count ? quantile_of(found[i].items, found[i].count, 0.5) : INFINITY;
        ARRAY_FREE(&found[i]);
    }
    free(found);
    return widths;
}

static double length_in_widths(const Blob *blob, double width_px)
{
    return (double)blob->area / (width_px * width_px);
}

/* The mean width of the long marks, by their length; 0 if there are none. */
static double usual_pen_px(const Blobs *marks, const double *widths, double pixel_mm)
{
    double area = 0, length = 0;
    for (size_t i = 0; i < marks->blobs.count; i++) {
        const Blob *mark = &marks->blobs.items[i];
        if (length_in_widths(mark, widths[i]) >= LINE_WIDTHS &&
            widths[i] * pixel_mm <= BROADEST_PEN_MM) {
            area += (double)mark->area;
            length += (double)mark->area / widths[i];
        }
    }
    return length > 0 ? area / length : 0;
}

/* For each mark, the width above which its ink is a filled area. */
static double *fill_widths(const InkDepths *depths, double widest_line_px, double pixel_mm)
{
    const Blobs *marks = &depths->marks;
    double *widths = widths_of(marks, depths);
    double least = fmax(ALWAYS_LINE_MM / pixel_mm, ALWAYS_LINE_PX);
    double like_the_pen = fmax(least, ALWAYS_LINE_PENS * usual_pen_px(marks, widths, pixel_mm));
    for (size_t i = 0; i < marks->blobs.count; i++) {
        double length = length_in_widths(&marks->blobs.items[i], widths[i]);
        double width_mm = widths[i] * pixel_mm;
        bool line = widths[i] <= like_the_pen ||
                    (length >= LINE_WIDTHS && width_mm <= BROADEST_PEN_MM) ||
                    (length >= LETTER_WIDTHS && width_mm <= FELT_PEN_MM);
        widths[i] = !isnan(widest_line_px) ? widest_line_px
                    : line ? fmax(FELT_PEN_MM / pixel_mm, FILL_PENS * widths[i] + FILL_EXTRA_PX)
                           : like_the_pen;
    }
    return widths;
}

/* The middles of the discs that fit, each with its radius. No values if there are none. */
static InkDepths discs_that_fit(const InkDepths *depths, const double *widths)
{
    InkDepths discs = *depths;
    discs.values = NULL;
    for (size_t i = 0; i < depths->marks.runs.count; i++) {
        Run run = depths->marks.runs.items[i];
        const uint16_t *row = ink_depths_row(depths, run.y);
        double deepest_line = (widths[run.blob] + 1) / 2 * DEPTH_PER_PX;
        for (int x = run.begin; x < run.end; x++) {
            if (row[x] <= deepest_line)
                continue;
            if (!discs.values)
                discs.values = NEW(uint16_t, (size_t)depths->width * (size_t)depths->height);
            ink_depths_row(&discs, run.y)[x] = row[x];
        }
    }
    return discs;
}

static void move_pixel(Image *from, Image *to, int x, int y)
{
    image_row(from, y)[x] = MASK_PAPER;
    image_row(to, y)[x] = MASK_INK;
}

/* Gives the filled areas the short pieces of ink that the discs left beside them. */
static void take_corners(Ink *ink, const InkDepths *depths, Image *fills)
{
    Blobs rest = blobs_find(&ink->mask, MASK_SPLIT, BLOBS_DARK);
    double *widths = widths_of(&rest, depths);
    bool *corner = NEW(bool, rest.blobs.count);
    for (size_t i = 0; i < rest.runs.count; i++) {
        Run run = rest.runs.items[i];
        for (int y = run.y - 1; y <= run.y + 1; y++)
            corner[run.blob] |= memchr(image_row(fills, y) + run.begin - 1, MASK_INK,
                                       (size_t)(run.end - run.begin) + 2) != NULL;
    }
    for (size_t i = 0; i < rest.blobs.count; i++)
        corner[i] &= length_in_widths(&rest.blobs.items[i], widths[i]) < STALK_WIDTHS;
    blobs_paint(&rest, corner, MASK_INK, fills);
    blobs_paint(&rest, corner, MASK_PAPER, &ink->mask);
    free(corner);
    free(widths);
    blobs_free(&rest);
}

bool fills_take(Ink *ink, const InkDepths *depths, double widest_line_px, double pixel_mm,
                Image *fills, Error *error)
{
    double *widths = fill_widths(depths, widest_line_px, pixel_mm);
    InkDepths discs = discs_that_fit(depths, widths);
    free(widths);
    bool done = !discs.values || mask_create(fills, &ink->mask, error);
    if (done && discs.values) {
        ink_depths_reach_out(&discs);
        for (size_t i = 0; i < discs.marks.runs.count; i++) {
            Run run = discs.marks.runs.items[i];
            for (int x = run.begin; x < run.end; x++)
                if (ink_depths_row(&discs, run.y)[x])
                    move_pixel(&ink->mask, fills, x, run.y);
        }
        take_corners(ink, depths, fills);
    }
    free(discs.values);
    return done;
}

static void meet_fill(const Image *fills, const InkDepths *depths, Points *line)
{
    Vec2 end = ARRAY_LAST(line);
    double reach_px = SHORT_RADII * ink_depths_near(depths, end) / DEPTH_PER_PX + SHORT_PX;
    size_t back = line->count - 1;
    while (back > 0 && vec2_distance(line->items[back], end) < reach_px)
        back--;
    Vec2 heading = vec2_unit(vec2_sub(end, line->items[back]));
    for (int halves = 1; halves <= 2 * reach_px; halves++) {
        Vec2 at = vec2_step(end, heading, halves / 2.0);
        if (!ink_depths_near(depths, at))
            return;
        if (flat_field_at(fills, at) < MASK_SPLIT) {
            ARRAY_PUSH(line, at);
            return;
        }
    }
}

void fills_meet_lines(const Image *fills, const InkDepths *depths, Strokes *lines)
{
    for (size_t i = 0; i < lines->count; i++) {
        for (int side = 0; side < 2 && !lines->items[i].closed; side++) {
            meet_fill(fills, depths, &lines->items[i].points);
            points_reverse(&lines->items[i].points);
        }
    }
}
