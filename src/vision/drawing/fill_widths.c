#include "vision/drawing/fill_widths.h"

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

typedef ARRAY(float) Widths;

static bool is_ridge(const uint16_t *at, int width)
{
    return (at[0] >= at[-1]) & (at[0] >= at[1]) & (at[0] >= at[-width]) & (at[0] >= at[width]);
}

double *blob_widths(const Blobs *blobs, const InkDepths *depths)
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

double blob_length_in_widths(const Blob *blob, double width_px)
{
    return (double)blob->area / (width_px * width_px);
}

/* The mean width of the long marks, by their length; 0 if there are none. */
static double usual_pen_px(const Blobs *marks, const double *widths, double pixel_mm)
{
    double area = 0, length = 0;
    for (size_t i = 0; i < marks->blobs.count; i++) {
        const Blob *mark = &marks->blobs.items[i];
        if (blob_length_in_widths(mark, widths[i]) >= LINE_WIDTHS &&
            widths[i] * pixel_mm <= BROADEST_PEN_MM) {
            area += (double)mark->area;
            length += (double)mark->area / widths[i];
        }
    }
    return length > 0 ? area / length : 0;
}

static double always_line_px(double pixel_mm)
{
    return fmax(ALWAYS_LINE_MM / pixel_mm, ALWAYS_LINE_PX);
}

static bool is_all_thinner(const InkDepths *depths, double width_px)
{
    int deepest = (int)fmin(width_px / 2 * DEPTH_PER_PX, UINT16_MAX);
    for (size_t i = 0; i < depths->marks.runs.count; i++) {
        Run run = depths->marks.runs.items[i];
        int margin = deepest / DEPTH_PER_PX; /* nearer to a run's end, no pixel is deeper */
        for (int x = run.begin + margin; x < run.end - margin; x++)
            if (ink_depths_row(depths, run.y)[x] > deepest)
                return false;
    }
    return true;
}

static FillWidths *widths_by_pen(const InkDepths *depths, double widest_line_px, double pixel_mm)
{
    const Blobs *marks = &depths->marks;
    double *widths = blob_widths(marks, depths);
    FillWidths *fills = NEW(FillWidths, marks->blobs.count);
    double least = always_line_px(pixel_mm);
    double like_the_pen = fmax(least, ALWAYS_LINE_PENS * usual_pen_px(marks, widths, pixel_mm));
    for (size_t i = 0; i < marks->blobs.count; i++) {
        double length = blob_length_in_widths(&marks->blobs.items[i], widths[i]);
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

FillWidths *fill_widths_choose(const Ink *ink, const InkDepths *depths, double widest_line_px,
                               double pixel_mm)
{
    if (isnan(widest_line_px) && is_all_thinner(depths, always_line_px(pixel_mm)))
        return NULL;
    FillWidths *widths = widths_by_pen(depths, widest_line_px, pixel_mm);
    if (ink->pores.pixels && isnan(widest_line_px))
        narrow_for_crayon(&depths->marks, &ink->pores, pixel_mm, widths);
    return widths;
}
