/* Three kinds of pixel: background, sheet, and crease. The sheet's usual level sets a threshold
 * towards each of the others; the edges between them are then measured by their own two levels. */
#include "vision/outline/sheet.h"

#include <string.h>

#include "geometry/region.h"
#include "vision/raster/blobs.h"
#include "vision/raster/flat_field_edges.h"
#include "vision/raster/reduce.h"
#include "vision/raster/threshold.h"

enum { USABLE = 0, UNUSABLE = 255 };

/* The sheet takes at least this much of the background's light, in the even picture's values. */
enum {
    PALEST_SHEET = FLAT_FIELD_BACKGROUND * 88 / 100,
    DARKEST_TRANSLUCENT = FLAT_FIELD_BACKGROUND / 8
};

typedef struct {
    const FlatPhoto *view;
    const Settings *settings;
    Image even, mask;
    int least, most; /* the values that are sheet */
} Finding;

static size_t pixel_count(const Image *image)
{
    return (size_t)image->width * (size_t)image->height;
}

static bool no_sheet(Error *error)
{
    return FAIL(error,
                "Lay the sheet on the lit area, clear of its edge, and check the exposure and "
                "cut.sheet.",
                "no sheet was found in the photo");
}

/* On a dark bed the sheet is itself the bright surface, and holes and creases alike are darker. */
static void mark_lighter_sheet(Finding *finding)
{
    double share = finding->settings->cut.crease_share;
    finding->least = (int)(FLAT_FIELD_BACKGROUND * fmax(share, 0.3));
    finding->most = 255;
    for (size_t i = 0; i < pixel_count(&finding->even); i++)
        finding->mask.pixels[i] = finding->even.pixels[i] >= finding->least ? USABLE : UNUSABLE;
}

static void mark_below(Finding *finding, int most)
{
    for (size_t i = 0; i < pixel_count(&finding->even); i++)
        finding->mask.pixels[i] = finding->even.pixels[i] <= most ? USABLE : UNUSABLE;
}

static Histogram histogram_of_runs(const Image *even, const Blobs *blobs, bool touching_border)
{
    Histogram histogram = {0};
    for (size_t i = 0; i < blobs->runs.count; i++) {
        Run run = blobs->runs.items[i];
        for (int x = run.begin;
             x < run.end && blobs->blobs.items[run.blob].touches_border == touching_border; x++) {
            histogram.counts[image_row(even, run.y)[x]]++;
            histogram.total++;
        }
    }
    return histogram;
}

/* What reaches the border is the table's dark frame, unless much of it lets light through. */
static bool check_border(const Finding *finding, const Blobs *blobs, size_t inner_px, Error *error)
{
    Histogram border = histogram_of_runs(&finding->even, blobs, true);
    size_t translucent = 0;
    for (int value = DARKEST_TRANSLUCENT; value < PALEST_SHEET; value++)
        translucent += border.counts[value];
    if (translucent < pixel_count(&finding->even) / 50 || translucent < inner_px / 4)
        return inner_px || no_sheet(error);
    return FAIL(error, "Move the sheet wholly onto the lit area, and light that evenly.",
                "the sheet, or a shadow, crosses the table's edge");
}

static bool mark_darker_sheet(Finding *finding, Error *error)
{
    Blobs blobs = blobs_find(&finding->even, PALEST_SHEET, BLOBS_DARK);
    Histogram inner = histogram_of_runs(&finding->even, &blobs, false);
    bool clear = check_border(finding, &blobs, inner.total, error);
    blobs_free(&blobs);
    int usual = histogram_quantile(&inner, 0.5);
    finding->most = (int)fmin(usual + 0.65 * (FLAT_FIELD_BACKGROUND - usual), PALEST_SHEET + 10);
    /* An opaque sheet shows no creases. */
    finding->least =
        usual < DARKEST_TRANSLUCENT ? 0 : (int)(usual * finding->settings->cut.crease_share);
    mark_below(finding, finding->most);
    return clear;
}

static void drop_what_meets_border(Image *mask)
{
    Blobs blobs = blobs_find(mask, 128, BLOBS_DARK);
    bool *dropped = NEW(bool, blobs.blobs.count);
    for (size_t i = 0; i < blobs.blobs.count; i++)
        dropped[i] = blobs.blobs.items[i].touches_border;
    blobs_paint(&blobs, dropped, UNUSABLE, mask);
    free(dropped);
    blobs_free(&blobs);
}

static void forgive_small_defects(Image *mask, double least_px)
{
    Blobs blobs = blobs_find(mask, 128, BLOBS_LIGHT);
    bool *small = NEW(bool, blobs.blobs.count);
    for (size_t i = 0; i < blobs.blobs.count; i++) {
        const Blob *blob = &blobs.blobs.items[i];
        small[i] = fmax(blob->right - blob->left, blob->bottom - blob->top) + 1 < least_px;
    }
    blobs_paint(&blobs, small, USABLE, mask);
    free(small);
    blobs_free(&blobs);
}

static bool mark_sheet(Finding *finding, Error *error)
{
    bool lighter = !strcmp(finding->settings->cut.sheet, "lighter");
    Points border = flat_photo_border(finding->view, 3);
    flat_field_paint_outside(&finding->even, &border, lighter ? FLAT_FIELD_BACKGROUND : 0);
    ARRAY_FREE(&border);
    if (lighter)
        mark_lighter_sheet(finding);
    else if (!mark_darker_sheet(finding, error))
        return false;
    drop_what_meets_border(&finding->mask);
    for (size_t i = 0; i < pixel_count(&finding->even); i++)
        finding->mask.pixels[i] |= finding->even.pixels[i] < finding->least ? UNUSABLE : 0;
    double least_px =
        finding->settings->cut.least_defect_mm / flat_photo_mm_per_pixel(finding->view);
    forgive_small_defects(&finding->mask, least_px);
    /* Where a crease meets the background, the blur between them looks like a thread of sheet. */
    grey_close(&finding->mask, 2);
    return true;
}

static void drop_scraps(Patches *pieces, double least_mm2)
{
    size_t kept = 0;
    for (size_t i = 0; i < pieces->count; i++) {
        if (patch_area(&pieces->items[i]) >= least_mm2)
            pieces->items[kept++] = pieces->items[i];
        else
            patch_free(&pieces->items[i]);
    }
    pieces->count = kept;
}

static bool measure_sheet(const Finding *finding, Sheet *sheet, Error *error)
{
    double least_mm2 = finding->settings->cut.least_sheet_mm2;
    Patches pieces =
        flat_field_edges(&finding->even, &finding->mask, finding->view->model.edge_shift_px);
    flat_photo_map_patches(finding->view, &pieces);
    drop_scraps(&pieces, least_mm2);
    bool repaired = region_repair(&pieces, &sheet->usable, error);
    patches_free(&pieces);
    drop_scraps(&sheet->usable, least_mm2);
    for (size_t i = 0; i < sheet->usable.count; i++) {
        sheet->area_mm2 += patch_area(&sheet->usable.items[i]);
        sheet->defects += sheet->usable.items[i].holes.count;
    }
    return repaired && (sheet->usable.count || no_sheet(error));
}

bool sheet_find(const FlatPhoto *view, const Image *empty, const Settings *settings, Sheet *sheet,
                Error *error)
{
    Finding finding = {.view = view, .settings = settings};
    *sheet = (Sheet){0};
    bool found = flat_field_by_surface(&view->photo, empty, &view->tone, &finding.even, error) &&
                 image_create(&finding.mask, view->photo.width, view->photo.height, error) &&
                 mark_sheet(&finding, error) && measure_sheet(&finding, sheet, error);
    image_free(&finding.even);
    image_free(&finding.mask);
    return found;
}
