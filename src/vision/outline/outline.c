#include "vision/outline/outline.h"

#include <stdio.h>
#include <string.h>

#include "vision/finish/untangle.h"
#include "vision/outline/magnet.h"
#include "vision/outline/netting.h"
#include "vision/outline/outline_rough.h"
#include "vision/outline/photo_checks.h"

/* A shorter stretch is bridged from both sides as well as one behind a wire is. */
#define LONGEST_UNCLEAR_MM 8.0
/* The pixels' own width blurs even a perfect picture this much. */
#define LEAST_BLUR_PX 0.3
/* Wires of 0.3 mm, and the error of measuring them. Thicker ones join the leather's outline. */
#define STOUTEST_UNKNOWN_WIRE_MM 0.325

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
            "Shade the table from the room's lamps, and wipe off or take away anything pale there.",
            "a reflection hides the edge at X%.0f Y%.0f", place.x, place.y);
    return rough->patches.count ||
           FAIL(error, "Lay the leather on the lit area and photograph again.",
                "the table is empty: nothing on it covers %g mm2",
                view->settings->outline.min_area_mm2);
}

static bool check_wires(const TableView *view, const RoughOutlines *rough, Error *error)
{
    double wire_mm = rough->netted && !table_has_empty(view) ? netting_wire_mm(view) : 0;
    return wire_mm <= STOUTEST_UNKNOWN_WIRE_MM ||
           FAIL(error, "Photograph the empty lit table, and set camera.empty_table to that photo.",
                "the netting's wires are about %.2f mm thick, so leather cannot be told from them "
                "without a photo of the empty table",
                wire_mm);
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

/* On netting, a wall's foot can be found only when its width is known. */
static bool check_walls(const ExactOutlines *exact, Error *error)
{
    Vec2 place = exact->wide_wall_place;
    return exact->wide_wall_mm <= LONGEST_UNCLEAR_MM ||
           FAIL_AT(error, place.x, place.y,
                   "Calibrate the camera with tilted views of the board, so that its height is "
                   "known. Or lay the piece under the lens.",
                   "the table lights the cut edge at X%.0f Y%.0f, and it cannot be told from the "
                   "netting",
                   place.x, place.y);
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
        !photo_check_shake(view, shake, report, error) || !check_wires(view, rough, error) ||
        !check_layout(view, rough, error))
        return false;
    ExactOutlines exact = outline_edges(view, rough, shake, fmax(blur.typical_px, LEAST_BLUR_PX));
    report->specks = rough->specks;
    report->bridged_mm = exact.bridged_mm;
    take_doubts(&exact.doubts, table, report);
    Patches *patches = &table->work;
    bool ok = check_magnets(view, &exact.patches, error) && check_clear(&exact, error) &&
              (rough->bare || check_walls(&exact, error)) &&
              patches_untangle(view->settings, &exact.patches, patches, error) &&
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
