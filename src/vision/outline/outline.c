#include "vision/outline/outline.h"

#include <stdio.h>
#include <string.h>

#include "geometry/region.h"
#include "vision/outline/magnet.h"
#include "vision/outline/outline_rough.h"
#include "vision/outline/photo_checks.h"

/* A shorter stretch is bridged from both sides as well as one behind a wire is. */
#define LONGEST_UNCLEAR_MM 8.0
/* What untangling pinches off a ring is smaller than this. */
#define SLIVER_MM2 0.25
/* The pixels' own width blurs even a perfect picture this much. */
#define LEAST_BLUR_PX 0.3
/* Far more than rounding can make of a step that turns back. */
#define LEAST_SWEEP_MM2 1e-9

static bool check_layout(const TableView *view, const RoughOutlines *rough, Error *error)
{
    Vec2 place = rough->overhang_mm;
    if (rough->overhangs)
        return FAIL_AT(error, place.x, place.y,
                       "Move it onto the lit area, with light all round it.",
                       "the patch at X%.0f Y%.0f crosses the table's edge", place.x, place.y);
    place = rough->glare_mm;
    if (rough->glares)
        return FAIL_AT(
            error, place.x, place.y,
            "Shade the table from the room's lamps, and take away anything pale that lies there.",
            "a reflection hides the edge at X%.0f Y%.0f", place.x, place.y);
    return rough->patches.count ||
           FAIL(error, "Lay the leather on the lit area and photograph again.",
                "the table is empty: nothing on it covers %g mm2",
                view->settings->outline.min_area_mm2);
}

static bool check_clear(const ExactOutlines *exact, Error *error)
{
    Vec2 place = exact->unclear_place;
    return exact->unclear_mm <= LONGEST_UNCLEAR_MM ||
           FAIL_AT(error, place.x, place.y,
                   "Press curled leather flat, and take away whatever casts a shadow there.",
                   "%.0f mm of edge at X%.0f Y%.0f is too indistinct to measure", exact->unclear_mm,
                   place.x, place.y);
}

/* Drops what untangling has pinched off. */
static void drop_slivers(const Settings *settings, Patches *patches)
{
    double least_hole_mm2 = M_PI / 8 * pow(settings->outline.min_hole_mm, 2);
    size_t kept = 0;
    for (size_t i = 0; i < patches->count; i++) {
        Patch *patch = &patches->items[i];
        for (size_t hole = patch->holes.count; hole-- > 0;)
            if (-ring_area(&patch->holes.items[hole]) < least_hole_mm2) {
                ARRAY_FREE(&patch->holes.items[hole]);
                patch->holes.items[hole] = patch->holes.items[--patch->holes.count];
            }
        if (ring_area(&patch->outer) < fmin(SLIVER_MM2, settings->outline.min_area_mm2 / 2))
            patch_free(patch);
        else
            patches->items[kept++] = *patch;
    }
    patches->count = kept;
}

/* Whether a ring goes once round the middle of its box and never turns back, so that it cannot
 * cross itself. */
static bool is_star_shaped(const Points *ring, Box box)
{
    Vec2 middle = vec2_mix(box.min, box.max, 0.5), from = vec2_sub(ARRAY_LAST(ring), middle);
    int laps = 0;
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 to = vec2_sub(ring->items[i], middle);
        if (!(vec2_cross(from, to) > LEAST_SWEEP_MM2))
            return false;
        laps += from.y < 0 && to.y >= 0;
        from = to;
    }
    return laps == 1;
}

/* Small plain patches that lie apart, as hundreds of tags do, need no full check. */
static bool is_untangled(const Patches *patches)
{
    Box *boxes = NEW(Box, patches->count);
    for (size_t i = 0; i < patches->count; i++)
        boxes[i] = points_bounds(&patches->items[i].outer);
    Patches doubtful = {0};
    for (size_t i = 0; i < patches->count; i++) {
        const Patch *patch = &patches->items[i];
        bool plain = !patch->holes.count && is_star_shaped(&patch->outer, boxes[i]);
        for (size_t other = 0; plain && other < patches->count; other++)
            plain = other == i || !box_overlaps(boxes[i], boxes[other]);
        if (!plain)
            ARRAY_PUSH(&doubtful, *patch);
    }
    bool untangled = !doubtful.count || region_check(&doubtful, NULL);
    ARRAY_FREE(&doubtful);
    free(boxes);
    return untangled;
}

/* Rings are measured one by one, so two that nearly touch, or a frayed one, may cross. */
static bool take_valid(const Settings *settings, Patches *measured, Patches *patches, Error *error)
{
    if (is_untangled(measured)) {
        *patches = *measured;
        *measured = (Patches){0};
        return true;
    }
    if (!region_repair(measured, patches, error))
        return false;
    drop_slivers(settings, patches);
    return true;
}

typedef struct {
    Box box;
    Patch patch;
} BoxedPatch;

/* From the far side of the table, then from the left. Whole millimetres keep a level row in order.
 */
static int reading_order(const void *first, const void *second)
{
    Box a = ((const BoxedPatch *)first)->box, b = ((const BoxedPatch *)second)->box;
    double lead = round(a.max.y) != round(b.max.y) ? b.max.y - a.max.y : a.min.x - b.min.x;
    return (lead > 0) - (lead < 0);
}

static void sort_for_reading(Patches *patches)
{
    BoxedPatch *boxed = NEW(BoxedPatch, patches->count);
    for (size_t i = 0; i < patches->count; i++)
        boxed[i] = (BoxedPatch){points_bounds(&patches->items[i].outer), patches->items[i]};
    qsort(boxed, patches->count, sizeof *boxed, reading_order);
    for (size_t i = 0; i < patches->count; i++)
        patches->items[i] = boxed[i].patch;
    free(boxed);
}

static bool check_magnets(const TableView *view, const Patches *patches, Error *error)
{
    Vec2 place;
    return !magnet_find_showing(view, patches, &place) ||
           FAIL_AT(error, place.x, place.y,
                   "Push the magnet fully under the leather. If it is a round tab of the leather, "
                   "set table.magnet_diameter_mm = 0 for this job.",
                   "a magnet shows under the edge at X%.0f Y%.0f", place.x, place.y);
}

/* Frees `doubts`. */
static void take_doubts(Doubts *doubts, Table *table, OutlineReport *report)
{
    for (size_t i = 0; i < doubts->count; i++)
        ARRAY_PUSH(&table->doubts, doubts->items[i]);
    ARRAY_FREE(doubts);
    Text hidden = {0};
    outline_warn_of_hidden(&table->doubts, &hidden);
    size_t used = strlen(report->warning);
    if (hidden.size)
        snprintf(report->warning + used, sizeof report->warning - used, "%s%s", used ? " " : "",
                 hidden.data);
    text_free(&hidden);
}

static bool measure(const TableView *view, const RoughOutlines *rough, const Shake *shake,
                    Table *table, OutlineReport *report, Error *error)
{
    Blur blur = outline_blur(view, &rough->patches);
    if (!photo_check_blur(view, blur, report, error) ||
        !photo_check_shake(view, shake, report, error) || !check_layout(view, rough, error))
        return false;
    ExactOutlines exact =
        outline_edges(view, &rough->patches, shake, fmax(blur.typical_px, LEAST_BLUR_PX));
    report->specks = rough->specks;
    report->bridged_mm = exact.bridged_mm;
    take_doubts(&exact.doubts, table, report);
    Patches *patches = &table->work;
    bool ok = check_magnets(view, &exact.patches, error) && check_clear(&exact, error) &&
              take_valid(view->settings, &exact.patches, patches, error) &&
              (patches->count || check_layout(view, &(RoughOutlines){0}, error));
    patches_free(&exact.patches);
    if (ok)
        sort_for_reading(patches);
    return ok;
}

bool outline_find(const TableView *view, const Shake *shake, Table *table, OutlineReport *report,
                  Error *error)
{
    *table = (Table){0};
    *report = (OutlineReport){0};
    if (!photo_check_light(view, report, error))
        return false;
    RoughOutlines rough;
    bool ok = outline_rough(view, shake, &rough, table, error) &&
              measure(view, &rough, shake, table, report, error);
    patches_free(&rough.patches);
    if (!ok)
        patches_free(&table->work);
    return ok;
}
