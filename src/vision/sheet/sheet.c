/* Within the rough pieces, each pixel is background, sheet or crease. The edges between them are
 * then measured by their own two levels. */
#include "vision/sheet/sheet.h"

#include <string.h>

#include "base/parallel.h"
#include "geometry/region.h"
#include "geometry/simplify.h"
#include "vision/outline/outline_holes.h"
#include "vision/outline/photo_checks.h"
#include "vision/raster/blobs.h"
#include "vision/raster/contour.h"
#include "vision/raster/flat_field_edges.h"
#include "vision/raster/reduce.h"
#include "vision/sheet/sheet_tools.h"

/* Below this linear light there is only noise, which a division must not blow up. */
#define DARKEST_LIGHT 0.02F
/* Far below the noise of a measured edge; it spares every later step most of the points. */
#define SIMPLIFY_MM 0.004
/* Blur widens a wire by this much to each side, and leaves a thread as wide between a crease and
 * the background. */
enum { BLUR_REACH_PX = 2, WIDEST_WIRE_PX = 12 };
enum { USABLE = 0, UNUSABLE = 255, BAND_ROWS = 64 };

typedef struct {
    const TableView *view;
    const RoughSheet *rough;
    bool by_empty; /* the empty table's photo can be divided out pixel by pixel */
    Image even, mask;
} Finding;

bool sheet_is_lighter(const Settings *settings)
{
    return !strcmp(settings->cut.sheet, "lighter");
}

static float floored_light(const Tone *tone, uint8_t value)
{
    return tone->linear[value] > DARKEST_LIGHT ? tone->linear[value] : DARKEST_LIGHT;
}

/* One row of pixels of a lighting that was measured on cells. */
static void lighting_pixels(const TableView *view, Lighting lighting, int y, float *levels)
{
    lighting.block_px *= view->cell_px;
    lighting_row(&lighting, y, view->photo.image.width, levels);
}

/* `spare` has room for a row. */
static void background_row(const Finding *finding, int y, float *levels, float *spare)
{
    const TableView *view = finding->view;
    lighting_pixels(view, table_has_empty(view) ? view->gain : view->photo.lighting, y, levels);
    if (!table_has_empty(view))
        return;
    if (!finding->by_empty)
        lighting_pixels(view, view->empty.lighting, y, spare);
    const uint8_t *empty = image_row(&view->empty.image, y);
    for (int x = 0; x < finding->even.width; x++)
        levels[x] *= finding->by_empty ? floored_light(&view->tone, empty[x]) : spare[x];
}

static void even_band(void *context, size_t band)
{
    Finding *finding = context;
    const TableView *view = finding->view;
    int width = finding->even.width, top = (int)band * BAND_ROWS;
    float *levels = NEW(float, 2 * (size_t)width);
    for (int y = top; y < top + BAND_ROWS && y < finding->even.height; y++) {
        background_row(finding, y, levels, levels + width);
        const uint8_t *from = image_row(&view->photo.image, y);
        uint8_t *to = image_row(&finding->even, y);
        for (int x = 0; x < width; x++) {
            int value =
                (int)(FLAT_FIELD_BACKGROUND * view->tone.linear[from[x]] / (levels[x] + 1e-3F) +
                      0.5F);
            to[x] = (uint8_t)(value < 255 ? value : 255);
        }
    }
    free(levels);
}

static void mark_usable(Finding *finding)
{
    const RoughSheet *rough = finding->rough;
    const Image *pieces = &rough->pieces;
    int cell_px = finding->view->cell_px;
    int least = (int)(FLAT_FIELD_BACKGROUND * rough->least_share);
    int most = (int)fmin(FLAT_FIELD_BACKGROUND * rough->most_share, 255);
    memset(finding->mask.pixels, UNUSABLE,
           (size_t)finding->mask.width * (size_t)finding->mask.height);
    Blobs near = blobs_find(pieces, MASK_THRESHOLD, BLOBS_DARK);
    for (size_t i = 0; i < near.runs.count; i++) {
        Run run = near.runs.items[i];
        for (int y = run.y * cell_px; y < (run.y + 1) * cell_px; y++) {
            const uint8_t *even = image_row(&finding->even, y);
            uint8_t *mask = image_row(&finding->mask, y);
            for (int x = run.begin * cell_px; x < run.end * cell_px; x++)
                mask[x] = even[x] >= least && even[x] <= most ? USABLE : UNUSABLE;
        }
    }
    blobs_free(&near);
}

static void forgive_small_defects(Image *mask, double least_px)
{
    Blobs blobs = blobs_find(mask, MASK_THRESHOLD, BLOBS_LIGHT);
    bool *small = NEW(bool, blobs.blobs.count);
    for (size_t i = 0; i < blobs.blobs.count; i++) {
        const Blob *blob = &blobs.blobs.items[i];
        small[i] = fmax(blob->right - blob->left, blob->bottom - blob->top) + 1 < least_px;
    }
    blobs_paint(&blobs, small, USABLE, mask);
    free(small);
    blobs_free(&blobs);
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

static void place_ring(const TableView *view, const Drift *shake, Points *ring)
{
    for (size_t i = 0; i < ring->count; i++)
        ring->items[i] =
            leather_from_pixel(view, vec2_add(ring->items[i], drift_at(shake, ring->items[i])));
    Points dense = *ring;
    *ring = (Points){0};
    simplify_ring(&dense, SIMPLIFY_MM, ring);
    ARRAY_FREE(&dense);
}

static bool measure_pieces(const Finding *finding, const Drift *shake, Patches *usable,
                           Error *error)
{
    const TableView *view = finding->view;
    double least_mm2 = view->settings->cut.least_sheet_mm2;
    Patches pieces = flat_field_edges(&finding->even, &finding->mask, view->model.edge_shift_px);
    for (size_t i = 0; i < pieces.count; i++) {
        Patch *piece = &pieces.items[i];
        place_ring(view, shake, &piece->outer);
        for (size_t hole = 0; hole < piece->holes.count; hole++)
            place_ring(view, shake, &piece->holes.items[hole]);
        patch_orient(piece);
    }
    drop_scraps(&pieces, least_mm2);
    bool repaired = region_repair(&pieces, usable, error);
    patches_free(&pieces);
    drop_scraps(usable, least_mm2);
    return repaired;
}

/* A wire that cannot be divided out looks like more sheet where it runs beside the edge. */
static bool keep_off_wires(const TableView *view, Patches *usable, Error *error)
{
    Patches inner = {0};
    double inset_mm = view->settings->table.wire_mm + BLUR_REACH_PX * view->mm_per_px;
    bool ok = region_offset(usable, -inset_mm, SIMPLIFY_MM, &inner, error);
    patches_free(usable);
    *usable = inner;
    return ok;
}

static bool measure_sheet(const TableView *view, const Shake *shake, RoughSheet *rough,
                          Patches *usable, Error *error)
{
    const Image *photo = &view->photo.image;
    Finding finding = {
        .view = view, .rough = rough, .by_empty = table_has_empty(view) && !rough->light.netted};
    bool ok = image_create(&finding.even, photo->width, photo->height, error) &&
              image_create(&finding.mask, photo->width, photo->height, error);
    if (ok) {
        parallel_for((size_t)(photo->height + BAND_ROWS - 1) / BAND_ROWS, even_band, &finding);
        double wire_px = view->settings->table.wire_mm / view->mm_per_px;
        bool wired = rough->light.netted && wire_px > 0;
        if (wired)
            grey_close(&finding.even, (int)fmin(wire_px / 2, WIDEST_WIRE_PX) + BLUR_REACH_PX);
        grey_erode(&rough->pieces, 1); /* takes in the cells that the edge cuts */
        mark_usable(&finding);
        forgive_small_defects(&finding.mask, view->settings->cut.least_defect_mm / view->mm_per_px);
        grey_close(&finding.mask, BLUR_REACH_PX);
        ok = measure_pieces(&finding, &shake->camera, usable, error) &&
             (!wired || keep_off_wires(view, usable, error));
    }
    image_free(&finding.even);
    image_free(&finding.mask);
    return ok;
}

static Blur sheet_blur(const TableView *view, const RoughSheet *rough)
{
    Patches rings = contours_find(&rough->pieces, MASK_THRESHOLD);
    rings_to_pixels(view, &rings);
    for (size_t i = 0; i < rings.count && sheet_is_lighter(view->settings); i++)
        points_reverse(&rings.items[i].outer);
    Blur blur = outline_blur(view, &rings);
    patches_free(&rings);
    return blur;
}

static bool check_overhang(const RoughSheet *rough, Error *error)
{
    Vec2 place = rough->overhang_mm;
    return !rough->overhangs ||
           FAIL_AT(error, place.x, place.y,
                   "Move the sheet wholly onto the lit area, and light that evenly.",
                   "the sheet, or a shadow, crosses the table's edge at X%.0f Y%.0f", place.x,
                   place.y);
}

bool sheet_find(const TableView *view, const Shake *shake, Table *table, OutlineReport *report,
                Error *error)
{
    *table = (Table){0};
    *report = (OutlineReport){0};
    RoughSheet rough = {0};
    bool ok = photo_check_light(view, report, error) &&
              sheet_rough(view, photos_are_aligned(shake), &rough, error) &&
              photo_check_blur(view, sheet_blur(view, &rough), report, error) &&
              photo_check_shake(view, shake, report, error) && check_overhang(&rough, error) &&
              sheet_find_tools(view, &rough, &table->obstacles, error) &&
              measure_sheet(view, shake, &rough, &table->work, error);
    rough_sheet_free(&rough);
    return ok &&
           (table->work.count ||
            FAIL(error,
                 "Lay the sheet on the lit area, clear of its edge, and check the exposure and "
                 "cut.sheet.",
                 "no sheet was found in the photo"));
}
