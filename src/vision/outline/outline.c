#include "vision/outline/outline.h"

#include <stdio.h>

#include "geometry/region.h"
#include "vision/outline/outline_edges.h"
#include "vision/outline/outline_rough.h"

/* A photo is never sharper than its pixels allow, and a profile holds no more than the second. */
#define ALWAYS_SHARP_PX 2.0
#define NEVER_SHARP_PX 8.0
#define ALIGNED_PX 0.4
#define LONGEST_UNCLEAR_MM 8.0
#define CLIPPED 0.995
#define SLIVER_MM2 0.25

static bool check_light(const TableView *view, OutlineReport *report, Error *error)
{
    double least = view->settings->outline.min_light_percent / 100;
    report->brightness = table_brightness(&view->photo);
    if (report->brightness < least)
        return FAIL(error, "Switch the table's light on, uncap the lens, or expose for longer.",
                    "the photo is too dark: the table shows %.1f%% of white, and needs %g%%",
                    100 * report->brightness, 100 * least);
    if (table_has_empty(view) && table_brightness(&view->empty) < least)
        return FAIL(error, "Photograph the empty table again with its light on.",
                    "the empty table's photo is too dark: %s", view->settings->camera.empty_table);
    if (report->brightness > CLIPPED)
        snprintf(report->warning, sizeof report->warning,
                 "The table is overexposed, which makes leather measure small: shorten the "
                 "exposure until it is light grey.");
    return true;
}

static bool check_blur(const TableView *view, Blur blur, OutlineReport *report, Error *error)
{
    double limit_px = clamp(view->settings->outline.max_blur_mm / view->mm_per_px, ALWAYS_SHARP_PX,
                            NEVER_SHARP_PX);
    report->blur_px = blur.worst_px;
    report->blur_mm = blur.worst_px * view->mm_per_px;
    return blur.worst_px <= limit_px ||
           FAIL(error,
                "Keep the camera still. If the lens is out of focus, focus it by hand on the "
                "leather "
                "and calibrate again.",
                "the photo is blurred: its edges spread by %.2f mm, and the limit is %.2f mm",
                report->blur_mm, limit_px * view->mm_per_px);
}

static bool check_shake(const TableView *view, const Shake *shake, OutlineReport *report,
                        Error *error)
{
    report->compared = shake->verdict != SHAKE_UNKNOWN;
    report->shake_mm = shake->camera_mm;
    if (shake->refocused && !report->warning[0])
        snprintf(
            report->warning, sizeof report->warning,
            "The netting is softer or sharper than on the empty table, which costs "
            "accuracy: check the focus and the aperture, and photograph the empty table again.");
    if (shake->verdict == SHAKE_BUMP)
        return FAIL(error, "Fasten the camera, calibrate, and photograph the empty table again.",
                    "the camera has moved: the table lies %.2f mm from where the empty table's "
                    "photo shows it, and the limit is %g mm",
                    shake->camera_mm, view->settings->outline.max_shake_mm);
    if (shake->verdict == SHAKE_UNLIKE)
        return FAIL(
            error,
            "Check the focus. If the camera was touched, calibrate. Then photograph the empty "
            "table again.",
            "the camera or the netting has moved: the table no longer looks like the empty "
            "table's photo");
    return true;
}

static bool check_layout(const TableView *view, const RoughOutlines *rough, Error *error)
{
    Vec2 place = rough->overhang_mm;
    if (rough->overhangs)
        return FAIL_AT(error, place.x, place.y,
                       "Move it onto the lit area, with light all round it.",
                       "the patch at X%.0f Y%.0f crosses the table's edge", place.x, place.y);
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

/* Rings are measured one by one, so two that nearly touch, or a frayed one, may cross. */
static bool take_valid(const Settings *settings, Patches *measured, Patches *patches, Error *error)
{
    if (region_check(measured, NULL)) {
        *patches = *measured;
        *measured = (Patches){0};
        return true;
    }
    if (!region_repair(measured, patches, error))
        return false;
    drop_slivers(settings, patches);
    return true;
}

/* From the far side of the table, then from the left. Whole millimetres keep a level row in order.
 */
static int reading_order(const void *first, const void *second)
{
    Box a = points_bounds(&((const Patch *)first)->outer),
        b = points_bounds(&((const Patch *)second)->outer);
    double lead = round(a.max.y) != round(b.max.y) ? b.max.y - a.max.y : a.min.x - b.min.x;
    return (lead > 0) - (lead < 0);
}

static bool measure(const TableView *view, const RoughOutlines *rough, const Shake *shake,
                    Patches *patches, OutlineReport *report, Error *error)
{
    /* Blur comes first, since it also keeps the netting from being found again; and a bump before
     * the layout, since it puts the surround over the table's edge. */
    Blur blur = outline_blur(view, &rough->patches);
    if (!check_blur(view, blur, report, error) || !check_shake(view, shake, report, error) ||
        !check_layout(view, rough, error))
        return false;
    ExactOutlines exact = outline_edges(view, &rough->patches, shake, fmax(blur.typical_px, 0.3));
    report->specks = rough->specks;
    report->bridged_mm = exact.bridged_mm;
    bool ok = check_clear(&exact, error) &&
              take_valid(view->settings, &exact.patches, patches, error) &&
              (patches->count || check_layout(view, &(RoughOutlines){0}, error));
    patches_free(&exact.patches);
    if (ok)
        qsort(patches->items, patches->count, sizeof *patches->items, reading_order);
    return ok;
}

bool outline_find(const TableView *view, Patches *patches, OutlineReport *report, Error *error)
{
    *patches = (Patches){0};
    *report = (OutlineReport){0};
    if (!check_light(view, report, error))
        return false;
    Shake shake = shake_measure(view);
    bool aligned = shake.verdict <= SHAKE_SLIGHT && shake.netting_px < ALIGNED_PX;
    RoughOutlines rough;
    bool ok = outline_rough(view, aligned, &rough, error) &&
              measure(view, &rough, &shake, patches, report, error);
    patches_free(&rough.patches);
    if (!ok)
        patches_free(patches);
    return ok;
}
