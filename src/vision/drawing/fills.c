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
/* Once it has begun, it goes on through ink that is wider than a junction of two lines. */
static const double GOES_ON_PENS = 1.5;
/* Crayon fills an area from the first width on, and goes on down to a felt pen's. */
static const double BROADEST_CRAYON_MM = 6;
/* What sticks out of a filled area is a line from this many of its widths on, and else a corner. */
static const double STALK_WIDTHS = 7;
/* So is a piece that lies along the area and is thinner than this. */
enum { CRESCENT_PX = 3 };
/* A thinned line stops up to this many of its radii, and pixels, short of where it was cut off. */
static const double SHORT_RADII = 3, SHORT_PX = 4;

typedef ARRAY(float) Widths;

/* Ink that is wider than the first begins a filled area, which goes on while it keeps the second.
 */
typedef struct {
    double starts_px, goes_on_px;
} FillWidths;

static bool is_ridge(const uint16_t *at, int width)
{
    return (at[0] >= at[-1]) & (at[0] >= at[1]) & (at[0] >= at[-width]) & (at[0] >= at[width]);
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

/* For each mark. */
static FillWidths *fill_widths(const InkDepths *depths, double widest_line_px, double pixel_mm)
{
    const Blobs *marks = &depths->marks;
    double *widths = widths_of(marks, depths);
    FillWidths *fills = NEW(FillWidths, marks->blobs.count);
    double least = fmax(ALWAYS_LINE_MM / pixel_mm, ALWAYS_LINE_PX);
    double like_the_pen = fmax(least, ALWAYS_LINE_PENS * usual_pen_px(marks, widths, pixel_mm));
    for (size_t i = 0; i < marks->blobs.count; i++) {
        double length = length_in_widths(&marks->blobs.items[i], widths[i]);
        double width_mm = widths[i] * pixel_mm;
        bool line = widths[i] <= like_the_pen ||
                    (length >= LINE_WIDTHS && width_mm <= BROADEST_PEN_MM) ||
                    (length >= LETTER_WIDTHS && width_mm <= FELT_PEN_MM);
        if (!isnan(widest_line_px))
            fills[i] = (FillWidths){widest_line_px, widest_line_px};
        else if (line)
            fills[i] =
                (FillWidths){fmax(FELT_PEN_MM / pixel_mm, FILL_PENS * widths[i] + FILL_EXTRA_PX),
                             fmax(least, GOES_ON_PENS * widths[i] + FILL_EXTRA_PX)};
        else
            fills[i] = (FillWidths){like_the_pen, like_the_pen};
    }
    free(widths);
    return fills;
}

/* The usual width of a crayoned figure is that of its limbs, and says nothing of the crayon. */
static void narrow_for_crayon(const Blobs *marks, const Image *pores, double pixel_mm,
                              FillWidths *widths)
{
    FillWidths crayon = {fmax(BROADEST_CRAYON_MM / pixel_mm, 2 * ALWAYS_LINE_PX),
                         fmax(FELT_PEN_MM / pixel_mm, ALWAYS_LINE_PX)};
    for (size_t i = 0; i < marks->runs.count; i++) {
        Run run = marks->runs.items[i];
        FillWidths *own = &widths[run.blob];
        if (memchr(image_row(pores, run.y) + run.begin, MASK_INK, (size_t)(run.end - run.begin)))
            *own = (FillWidths){fmin(own->starts_px, crayon.starts_px),
                                fmin(own->goes_on_px, crayon.goes_on_px)};
    }
}

static int depth_of_line(double width_px)
{
    return (int)fmin((width_px + 1) / 2 * DEPTH_PER_PX, UINT16_MAX);
}

/* Adds a disc at each place deeper than `least` that hangs together with this one. */
static void add_discs(const InkDepths *depths, int first, int least, InkDepths *discs)
{
    Ints due = {0};
    discs->values[first] = depths->values[first];
    ARRAY_PUSH(&due, first);
    while (due.count) {
        int from = due.items[--due.count];
        for (int row = from - depths->width; row <= from + depths->width; row += depths->width) {
            for (int place = row - 1; place <= row + 1; place++) {
                if (depths->values[place] > least && !discs->values[place]) {
                    discs->values[place] = depths->values[place];
                    ARRAY_PUSH(&due, place);
                }
            }
        }
    }
    ARRAY_FREE(&due);
}

/* The middles of the discs that fit, each with its radius. No values if there are none. */
static InkDepths discs_that_fit(const InkDepths *depths, const FillWidths *widths)
{
    InkDepths discs = *depths;
    discs.values = NULL;
    for (size_t i = 0; i < depths->marks.runs.count; i++) {
        Run run = depths->marks.runs.items[i];
        if (run.end - run.begin < widths[run.blob].starts_px - 1)
            continue;
        int deepest_line = depth_of_line(widths[run.blob].starts_px), row = run.y * depths->width;
        for (int place = row + run.begin; place < row + run.end; place++) {
            if (depths->values[place] <= deepest_line)
                continue;
            if (!discs.values)
                discs.values = NEW(uint16_t, (size_t)depths->width * (size_t)depths->height);
            if (!discs.values[place])
                add_discs(depths, place, depth_of_line(widths[run.blob].goes_on_px), &discs);
        }
    }
    return discs;
}

static void move_pixel(Image *from, Image *to, int x, int y)
{
    image_row(from, y)[x] = MASK_PAPER;
    image_row(to, y)[x] = MASK_INK;
}

static size_t pixels_beside(const Image *fills, Run run)
{
    const uint8_t *above = image_row(fills, run.y - 1), *row = image_row(fills, run.y),
                  *below = image_row(fills, run.y + 1);
    size_t count = (size_t)(row[run.begin - 1] == MASK_INK) + (row[run.end] == MASK_INK);
    for (int x = run.begin - 1; x <= run.end; x++)
        count += (above[x] & below[x]) == MASK_INK;
    return count;
}

/* Gives the filled areas the short pieces of ink that the discs left beside them. */
static void take_corners(Ink *ink, const InkDepths *depths, Image *fills)
{
    Blobs rest = blobs_find(&ink->mask, MASK_SPLIT, BLOBS_DARK);
    double *widths = widths_of(&rest, depths);
    size_t *contacts = NEW(size_t, rest.blobs.count);
    for (size_t i = 0; i < rest.runs.count; i++)
        contacts[rest.runs.items[i].blob] += pixels_beside(fills, rest.runs.items[i]);
    bool *corner = NEW(bool, rest.blobs.count);
    for (size_t i = 0; i < rest.blobs.count; i++) {
        const Blob *piece = &rest.blobs.items[i];
        corner[i] = contacts[i] && (length_in_widths(piece, widths[i]) < STALK_WIDTHS ||
                                    piece->area < CRESCENT_PX * contacts[i]);
    }
    free(contacts);
    blobs_paint(&rest, corner, MASK_INK, fills);
    blobs_paint(&rest, corner, MASK_PAPER, &ink->mask);
    free(corner);
    free(widths);
    blobs_free(&rest);
}

bool fills_take(Ink *ink, const InkDepths *depths, double widest_line_px, double pixel_mm,
                Image *fills, Error *error)
{
    FillWidths *widths = fill_widths(depths, widest_line_px, pixel_mm);
    if (ink->pores.pixels && isnan(widest_line_px))
        narrow_for_crayon(&depths->marks, &ink->pores, pixel_mm, widths);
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
