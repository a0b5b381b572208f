#include "vision/outline/outline_rough.h"

#include "base/limits.h"
#include "vision/outline/outline_border.h"
#include "vision/outline/outline_mask.h"
#include "vision/raster/blobs.h"
#include "vision/raster/contour.h"

/* A blob of fewer cells is noise, and not worth counting as a speck. */
enum { LEAST_SPECK_CELLS = 3 };

static double cell_area_mm2(const TableView *view, Vec2 cell)
{
    double side =
        view->cell_px * camera_model_mm_per_pixel(&view->model, pixel_from_cell(view, cell));
    return side * side;
}

/* For each blob, how many of its cells were dark on the empty table too, judged run by run. */
static size_t *count_stained(const TableView *view, const Blobs *blobs)
{
    size_t *stained = NEW(size_t, blobs->blobs.count);
    for (size_t i = 0; i < blobs->runs.count && table_has_empty(view); i++) {
        const Run *run = &blobs->runs.items[i];
        int length = run->end - run->begin, dark = 0;
        for (int part = 1; part < 6; part += 2)
            dark +=
                table_cell_share(view, &view->empty, run->begin + length * part / 6, run->y) < 0.4F;
        stained[run->blob] += dark == 3 ? (size_t)length : 0;
    }
    return stained;
}

/* Wipes out dust, drops and the table's own stains. Returns how many blobs are left. */
static size_t wipe_specks(const TableView *view, Image *mask, size_t *specks)
{
    Blobs blobs = blobs_find(mask, MASK_THRESHOLD, BLOBS_DARK);
    size_t *stained = count_stained(view, &blobs), left = 0;
    bool *wiped = NEW(bool, blobs.blobs.count);
    for (size_t i = 0; i < blobs.blobs.count; i++) {
        const Blob *blob = &blobs.blobs.items[i];
        bool counts = blob->area >= LEAST_SPECK_CELLS && 10 * stained[i] < 9 * blob->area;
        wiped[i] = !counts || (double)blob->area * cell_area_mm2(view, blob->centre) <
                                  view->settings->outline.min_area_mm2;
        *specks += wiped[i] && counts;
        left += !wiped[i];
    }
    blobs_paint(&blobs, wiped, 255, mask);
    free(wiped);
    free(stained);
    blobs_free(&blobs);
    return left;
}

static size_t ring_to_pixels(const TableView *view, Points *ring)
{
    for (size_t i = 0; i < ring->count; i++)
        ring->items[i] = pixel_from_cell(view, ring->items[i]);
    return ring->count;
}

/* Also drops pinholes. Returns how many points are left. */
static size_t patch_to_pixels(const TableView *view, Patch *patch)
{
    double least_mm = view->settings->outline.min_hole_mm;
    double least = M_PI / 4 * least_mm * least_mm / cell_area_mm2(view, patch->outer.items[0]);
    size_t points = ring_to_pixels(view, &patch->outer), kept = 0;
    for (size_t i = 0; i < patch->holes.count; i++) {
        Points *hole = &patch->holes.items[i];
        if (-ring_area(hole) < fmax(least, 1)) {
            ARRAY_FREE(hole);
            continue;
        }
        points += ring_to_pixels(view, hole);
        patch->holes.items[kept++] = *hole;
    }
    patch->holes.count = kept;
    return points;
}

static bool follow_mask(const TableView *view, Image *mask, RoughOutlines *rough, Error *error)
{
    static const char REMEDY[] = "Clean the table, or put fewer patches on it.";
    outline_clear_border(view, mask, &rough->overhangs, &rough->overhang_mm);
    size_t count = wipe_specks(view, mask, &rough->specks), points = 0;
    if (count > LIMIT_PATCHES)
        return FAIL(error, REMEDY, "%zu patches are past the limit of %d", count, LIMIT_PATCHES);
    rough->patches = contours_find(mask, MASK_THRESHOLD);
    for (size_t i = 0; i < rough->patches.count; i++)
        points += patch_to_pixels(view, &rough->patches.items[i]);
    return points <= LIMIT_VERTICES ||
           FAIL(error, REMEDY, "outlines of %zu points are past the limit of %d", points,
                LIMIT_VERTICES);
}

bool outline_rough(const TableView *view, bool aligned, RoughOutlines *rough, Error *error)
{
    *rough = (RoughOutlines){0};
    Image mask = {0};
    bool ok = outline_mask(view, aligned, &mask, error) && follow_mask(view, &mask, rough, error);
    image_free(&mask);
    return ok;
}
