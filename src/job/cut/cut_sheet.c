#include "job/cut/cut_sheet.h"

#include "geometry/region.h"
#include "job/flat_photo_stage.h"
#include "job/outline_stage.h"
#include "plan/obstacles.h"
#include "plan/verify.h"
#include "vision/calibration/calibration.h"

/* Leaves room for the travel, which keeps half as far from an obstacle. */
#define OBSTACLE_GAP_MM 1.0
#define ROUNDING_MM 0.02
enum { MOST_LISTED = 4 };

bool cut_clear_obstacles(const Settings *settings, Table *table, Error *error)
{
    if (!keep_out_apply(table, settings, error))
        return false;
    if (!table->obstacles.count)
        return true;
    Patches rings = {0}, joined = {0}, grown = {0}, usable = {0};
    for (size_t i = 0; i < table->obstacles.count; i++)
        ARRAY_PUSH(&rings, (Patch){.outer = points_copy(&table->obstacles.items[i].ring)});
    bool ok = region_repair(&rings, &joined, error) &&
              region_offset(&joined, OBSTACLE_GAP_MM + settings->cut.kerf_mm / 2, ROUNDING_MM,
                            &grown, error) &&
              region_combine(&table->work, REGION_DIFFERENCE, &grown, &usable, error);
    patches_free(&table->work);
    table->work = usable;
    patches_free(&rings);
    patches_free(&joined);
    patches_free(&grown);
    return ok;
}

bool cut_find_sheet(const JobRequest *request, JobPlan *plan, OutlineReport *report, Error *error)
{
    const Settings *settings = request->settings;
    Outlines found;
    bool ok = sheet_stage(settings, request->photo, request->progress, &found, error);
    if (found.photo.pixels) {
        plan->preview_area = calibration_table(settings, &found.model);
        /* A plan is as good without its picture. */
        if (request->preview_px > 0)
            flat_photo_preview(&found.photo, &found.model, plan->preview_area,
                               settings->cut.height_mm, request->preview_px, &plan->preview, NULL);
    } else if (error && error->blame == BLAME_INPUT) {
        error_prefix(error, "%s", request->name ? request->name : "the photo");
    }
    *report = found.report;
    plan->sharpness_px = found.report.blur_px;
    plan->sharpness_mm = found.report.blur_mm;
    plan->table = found.table;
    found.table = (Table){0};
    outlines_free(&found);
    return ok && cut_clear_obstacles(settings, &plan->table, error);
}

bool sheet_without_scars(const Patches *sheet, const SheetNotes *notes, Patches *sound,
                         Error *error)
{
    if (!notes || !notes->scars.count) {
        *sound = patches_copy(sheet);
        return true;
    }
    Patches scars = {0};
    bool ok = region_repair(&notes->scars, &scars, error) &&
              region_combine(sheet, REGION_DIFFERENCE, &scars, sound, error);
    patches_free(&scars);
    return ok && (sound->count || FAIL(error, "Remove some marks, or use another sheet.",
                                       "the marked defects cover the whole sheet"));
}

static bool clip_to_box(const Patches *sheet, Box box, Patches *inside, Error *error)
{
    Box bounds = patches_bounds(sheet);
    if (!sheet->count || (box_contains(box, bounds.min) && box_contains(box, bounds.max))) {
        *inside = patches_copy(sheet);
        return true;
    }
    Vec2 corners[] = {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}};
    Patch frame = {.outer = {corners, 4, 4}};
    Patches one = patches_of_one(&frame);
    return region_combine(sheet, REGION_INTERSECTION, &one, inside, error);
}

bool sheet_within_travel(const Patches *sheet, const Settings *settings, Patches *usable,
                         double *beyond_mm2, Error *error)
{
    Box travel = verify_travel_limits(settings), box = patches_bounds(sheet);
    Patches reached = {0};
    /* Parts keep a margin from this edge too, which leaves them half a kerf inside the travel. */
    double spare_mm = settings->cut.margin_mm - settings->cut.kerf_mm / 2;
    bool ok = clip_to_box(sheet, travel, &reached, error) &&
              clip_to_box(sheet, box_grown(travel, spare_mm), usable, error);
    *beyond_mm2 = patches_area(sheet) - patches_area(&reached);
    if (ok && sheet->count && !reached.count)
        ok = FAIL(
            error,
            "Move the sheet, or draw it where it lies on the machine. In an SVG, Y is minus y.",
            "the sheet lies from X%.0f Y%.0f to X%.0f Y%.0f, outside the machine's travel "
            "limits",
            box.min.x, box.min.y, box.max.x, box.max.y);
    patches_free(&reached);
    return ok;
}

void cut_summarise_obstacles(const Obstacles *obstacles, Text *text)
{
    size_t listed = 0;
    for (size_t i = 0; i < obstacles->count; i++) {
        Vec2 at = obstacle_middle(&obstacles->items[i]);
        if (obstacles->items[i].kind != OBSTACLE_KEEP_OUT && listed++ < MOST_LISTED)
            text_printf(
                text,
                "Obstacle at X%.0f Y%.0f: the head keeps off it, but it is safer to take it away\n",
                at.x, at.y);
    }
    if (listed > MOST_LISTED)
        text_printf(text, "and %zu more obstacles\n", listed - MOST_LISTED);
}
