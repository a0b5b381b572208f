/* Dyeing: find the leather's outlines, and plan the felt tip's path round them. */
#include "job/dye/dye_job.h"

#include <stdio.h>
#include <string.h>

#include "format/gcode/gcode_speed.h"
#include "format/gcode/gcode_tool.h"
#include "format/picture/picture.h"
#include "job/dye/dye_summary.h"
#include "job/flat_photo_stage.h"
#include "job/outline_stage.h"
#include "plan/estimate.h"
#include "sim/samples.h"
#include "sim/table.h"
#include "vision/calibration/calibration.h"

/* The preview shows a little of the frame, so that a patch over the edge can be seen to be. */
#define PREVIEW_MARGIN_MM 10.0

static void free_report(void *report)
{
    dye_report_free(report);
    free(report);
}

static void make_preview(const JobRequest *request, const Outlines *found, JobPlan *plan)
{
    if (request->preview_px <= 0 || !found->photo.pixels || found->model.width_px == 0)
        return;
    const Settings *settings = request->settings;
    plan->preview_area = box_grown(calibration_table(settings, &found->model), PREVIEW_MARGIN_MM);
    /* A plan is as good without its picture. */
    flat_photo_preview(&found->photo, &found->model, plan->preview_area,
                       settings->table.support_height_mm, request->preview_px, &plan->preview,
                       NULL);
}

static bool find_outlines(const JobRequest *request, JobPlan *plan, OutlineReport *report,
                          Error *error)
{
    if (request->table) {
        plan->table = table_copy(request->table);
        return true;
    }
    Outlines found = {0};
    bool measured = outline_stage(request->settings, request->photo->data, request->photo->size,
                                  request->progress, &found, error);
    make_preview(request, &found, plan);
    plan->sharpness_px = found.report.blur_px;
    plan->sharpness_mm = found.report.blur_mm;
    *report = found.report;
    if (measured) {
        plan->table = found.table;
        found.table = (Table){0};
    }
    outlines_free(&found);
    return measured;
}

/* The lift's lines are the one part of a program that the toolpath's verifier does not see. */
static bool check_lift(const Settings *settings, Error *error)
{
    GcodeTool tool;
    if (!gcode_tool(settings, &tool, error))
        return false;
    double low_mm = settings->machine.z_min_mm, high_mm = settings->machine.z_max_mm;
    if (!tool.lifts_with_z || (fmin(tool.up_z_mm, tool.down_z_mm) >= low_mm &&
                               fmax(tool.up_z_mm, tool.down_z_mm) <= high_mm))
        return true;
    return FAIL_USAGE(error, "Correct gcode.tip_up and tip_down, or machine.z_min_mm and z_max_mm.",
                      "the tip moves between Z%g and Z%g, outside the travel limits of %g to %g",
                      tool.down_z_mm, tool.up_z_mm, low_mm, high_mm);
}

static bool plan_dye(const JobRequest *request, JobPlan *plan, Error *error)
{
    DyeReport *report = NEW(DyeReport, 1);
    plan->detail = report;
    plan->free_detail = free_report;
    OutlineReport photo = {0};
    if (!check_lift(request->settings, error) || !find_outlines(request, plan, &photo, error))
        return false;
    progress_report(request->progress, "planning the path", 0);
    DyeRequest wanted = {request->settings, &plan->table.work, request->omissions, request->done,
                         request->dry_run};
    if (!dye_plan(&wanted, &plan->path, report, error))
        return false;
    for (size_t i = 0; i < report->skipped.count; i++)
        ARRAY_PUSH(&plan->skipped, points_copy(&report->skipped.items[i].line));
    plan->estimate_s = estimate_seconds(&plan->path, request->settings);
    dye_summary(plan, report, request->dry_run);
    if (photo.warning[0])
        text_printf(&plan->summary, "Warning: %s\n", photo.warning);
    return true;
}

static bool write_dye(const JobRequest *request, const JobPlan *plan, const char *format,
                      Bytes *file, Error *error)
{
    if (strcmp(format, "nc") == 0)
        return gcode_write_at_speed(&plan->path, request->settings, request->settings->dye.spin_rpm,
                                    request->name, file, error);
    return dye_drawing(plan, plan->detail, request->name, format, file, error);
}

static bool sample_dye(const Settings *settings, uint64_t seed, Bytes *photo, Error *error)
{
    SimTable table = sim_table_from_settings(settings);
    if (calibration_source(settings) == CALIBRATION_NONE)
        table.camera = sim_table_default(settings->station.simulated_photo_px).camera;
    Patches leather = sample_leather((unsigned)seed);
    table.camera.seed += seed + 1;
    Image image = sim_table_photo(&table, &leather);
    bool encoded = picture_encode_jpeg(&image, 92, photo, error);
    image_free(&image);
    patches_free(&leather);
    return encoded;
}

static JobTool dye_tool(const Settings *settings)
{
    JobTool tool = {.kind = JOB_TOOL_FELT_TIP};
    snprintf(tool.name, sizeof tool.name, "%g mm felt tip", settings->dye.tip_diameter_mm);
    return tool;
}

static JobParking dye_parking(const Settings *settings)
{
    return settings->machine.laser ? PARK_AS_IT_IS : PARK_IN_TANK;
}

const JobKind dye_job = {
    .name = "dye",
    .formats = "nc svg png",
    .replans = true,
    .tool = dye_tool,
    .parking = dye_parking,
    .drawing = DRAWN_AS_EDGES,
    .plan = plan_dye,
    .write = write_dye,
    .sample = sample_dye,
};
