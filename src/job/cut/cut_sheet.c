#include "job/cut/cut_sheet.h"

#include "geometry/region.h"
#include "job/flat_photo_stage.h"
#include "job/outline_stage.h"
#include "plan/obstacles.h"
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
