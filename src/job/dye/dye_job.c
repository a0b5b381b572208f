/* Dyeing: find the leather's outlines, and plan the felt tip's path round them. */
#include "job/dye/dye_job.h"

#include <stdio.h>
#include <string.h>

#include "format/gcode/gcode_speed.h"
#include "format/gcode/gcode_tool.h"
#include "format/picture/picture.h"
#include "job/dye/dye_summary.h"
#include "job/flat_photo_stage.h"
#include "job/library/inspection.h"
#include "job/library/rejects.h"
#include "job/outline_stage.h"
#include "job/sample_load.h"
#include "plan/dye/dye_site.h"
#include "vision/calibration/calibration.h"
#include "vision/sight/photo_sight.h"

/* The preview shows a little of the frame, so that a patch over the edge can be seen to be. */
#define PREVIEW_MARGIN_MM 10.0

typedef struct {
    DyeReport report;
    OutlineReport photo;
    double lift_mm;
    Omissions omissions; /* the request's, and the rejects if it asks for that */
} DyeDetail;

static void free_detail(void *detail)
{
    dye_report_free(&((DyeDetail *)detail)->report);
    ARRAY_FREE(&((DyeDetail *)detail)->omissions);
    free(detail);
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

/* A tank that stands on the lit area is seen as a dark object. The tip keeps clear of its wall by
 * dye.tank_radius_mm. */
static void forget_tank(const Settings *settings, Obstacles *obstacles)
{
    Vec2 tank = {settings->machine.home_x_mm, settings->machine.home_y_mm};
    for (size_t i = obstacles->count; i-- > 0;) {
        Obstacle *obstacle = &obstacles->items[i];
        if (!ring_contains(&obstacle->ring, tank))
            continue;
        ARRAY_FREE(&obstacle->ring);
        *obstacle = obstacles->items[--obstacles->count];
    }
}

static Sight *take_sight(const Settings *settings, Outlines *found)
{
    return photo_sight_create((SightSource){.photo = &found->photo,
                                            .empty = &found->empty,
                                            .model = &found->model,
                                            .table = calibration_table(settings, &found->model),
                                            .camera_drift = found->camera_drift,
                                            .netting_drift = found->netting_drift,
                                            .blur_px = found->report.blur_px},
                              settings);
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
        forget_tank(request->settings, &plan->table.obstacles);
        plan->table.sight = take_sight(request->settings, &found);
    }
    outlines_free(&found);
    return measured;
}

/* The lift's lines are the one part of a program that the toolpath's verifier does not see. */
static bool check_lift(const Settings *settings, double *lift_mm, Error *error)
{
    GcodeTool tool;
    if (!gcode_tool(settings, &tool, error))
        return false;
    *lift_mm = settings->dye.lift_mm;
    if (isnan(*lift_mm) && tool.lifts_with_z)
        *lift_mm = fabs(tool.up_z_mm - tool.down_z_mm);
    double low_mm = settings->machine.z_min_mm, high_mm = settings->machine.z_max_mm;
    if (!tool.lifts_with_z || (fmin(tool.up_z_mm, tool.down_z_mm) >= low_mm &&
                               fmax(tool.up_z_mm, tool.down_z_mm) <= high_mm))
        return true;
    return FAIL_USAGE(error, "Correct gcode.tip_up and tip_down, or machine.z_min_mm and z_max_mm.",
                      "the tip moves between Z%g and Z%g, outside the travel limits of %g to %g",
                      tool.down_z_mm, tool.up_z_mm, low_mm, high_mm);
}

/* A table that was stored has its bare lines but not its verdicts. */
static bool check_pieces(const JobRequest *request, Table *table, Omissions *omissions,
                         Error *error)
{
    const Table *earlier = request->table ? request->table : request->earlier;
    if (table->pieces.count == 0 && !inspect_table(request->settings, earlier, table, error))
        return false;
    for (size_t i = 0; request->omissions && i < request->omissions->count; i++)
        ARRAY_PUSH(omissions, request->omissions->items[i]);
    if (request->omit_rejects)
        rejects_omit(table, omissions);
    return rejects_check(table, omissions, error);
}

static DyeRequest dye_request(const JobRequest *request, const JobPlan *plan)
{
    const DyeDetail *detail = plan->detail;
    return (DyeRequest){request->settings, &plan->table, &detail->omissions, request->done,
                        request->dry_run};
}

static bool plan_dye(const JobRequest *request, JobPlan *plan, Error *error)
{
    DyeDetail *detail = NEW(DyeDetail, 1);
    plan->detail = detail;
    plan->free_detail = free_detail;
    if (!check_lift(request->settings, &detail->lift_mm, error) ||
        !find_outlines(request, plan, &detail->photo, error) ||
        !check_pieces(request, &plan->table, &detail->omissions, error) ||
        !keep_out_apply(&plan->table, request->settings, error))
        return false;
    progress_report(request->progress, "planning the path", 0);
    DyeRequest wanted = dye_request(request, plan);
    if (!dye_plan(&wanted, &plan->path, &detail->report, error))
        return false;
    for (size_t i = 0; i < detail->report.skipped.count; i++)
        ARRAY_PUSH(&plan->skipped, points_copy(&detail->report.skipped.items[i].line));
    return true;
}

static bool verify_dye(const JobRequest *request, const JobPlan *plan, Error *error)
{
    const DyeDetail *detail = plan->detail;
    DyeRequest wanted = dye_request(request, plan);
    return dye_verify_plan(&wanted, &plan->path, &detail->report, detail->lift_mm, error);
}

static void summarise_dye(const JobRequest *request, JobPlan *plan)
{
    const DyeDetail *detail = plan->detail;
    dye_summary(plan, &detail->report, request->dry_run);
    if (detail->photo.warning[0])
        text_printf(&plan->summary, "Warning: %s\n", detail->photo.warning);
}

static bool write_dye(const JobRequest *request, const JobPlan *plan, const char *format,
                      Bytes *file, Error *error)
{
    if (strcmp(format, "nc") == 0)
        return gcode_write_at_speed(&plan->path, request->settings, request->settings->dye.spin_rpm,
                                    request->name, file, error);
    return dye_drawing(plan, &((const DyeDetail *)plan->detail)->report, request->name, format,
                       file, error);
}

static bool sample_dye(const Settings *settings, uint64_t seed, Bytes *photo, Error *error)
{
    SimTable table = sim_table_from_settings(settings);
    if (calibration_source(settings) == CALIBRATION_NONE)
        table.camera = sim_table_default(settings->station.simulated_photo_px).camera;
    table.camera.seed += seed + 1;
    Image image = sample_load_photo(&table, settings, (unsigned)seed);
    bool encoded = picture_encode_jpeg(&image, 92, photo, error);
    image_free(&image);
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
    .room = dye_tip_room,
    .plan = plan_dye,
    .verify = verify_dye,
    .summarise = summarise_dye,
    .write = write_dye,
    .sample = sample_dye,
};
