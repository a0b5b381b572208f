/* Cutting: find the sheet, nest the parts on it, and plan the laser's path round them. */
#include <string.h>

#include "format/drawing/layout_write.h"
#include "format/gcode/gcode_write.h"
#include "format/picture/picture.h"
#include "geometry/orientation.h"
#include "job/cut/cut_parts.h"
#include "job/cut/cut_sheet.h"
#include "job/flat_photo_stage.h"
#include "plan/cut/cut_path.h"
#include "plan/cut/cut_verify.h"
#include "plan/tool_use.h"
#include "sim/sheet_sample.h"

typedef struct {
    Layout layout;
    OutlineReport photo;
} CutDetail;

static void free_detail(void *detail)
{
    layout_free(&((CutDetail *)detail)->layout);
    free(detail);
}

static void summarise_cut(const JobRequest *request, JobPlan *plan)
{
    (void)request;
    const CutDetail *detail = plan->detail;
    const Patches *sheet = &plan->table.work;
    double area_mm2 = 0;
    size_t defects = 0;
    for (size_t i = 0; i < sheet->count; i++) {
        area_mm2 += patch_area(&sheet->items[i]);
        defects += sheet->items[i].holes.count;
    }
    const Layout *layout = &detail->layout;
    Text *text = &plan->summary;
    text_printf(text, "Parts: %zu, uncut %.1f%%\n", layout->parts.count,
                100 * (1 - layout_area(layout) / area_mm2));
    for (size_t k = 0; k < layout->kinds.count; k++) {
        const PartKind *kind = &layout->kinds.items[k];
        size_t count = layout_count(layout, k);
        text_printf(text, "%s: %zu, %.1f%%", kind->name, count,
                    100 * (double)count * part_area(kind) / area_mm2);
        if (kind->wanted != SIZE_MAX && count < kind->wanted)
            text_printf(text, ", %zu short of its count", kind->wanted - count);
        text_add_char(text, '\n');
    }
    text_printf(text, "Sheet: %.0f mm2 usable, at %.1f degrees, %zu defect%s inside\n", area_mm2,
                patches_orientation_rad(sheet) * 180 / M_PI, defects, defects == 1 ? "" : "s");
    cut_summarise_obstacles(&plan->table.obstacles, text);
    text_printf(text, "Cutting: %.0f mm, travel %.0f mm\nEstimated time: %.0f s\n",
                toolpath_length_mm(&plan->path, true), toolpath_length_mm(&plan->path, false),
                plan->estimate_s);
    if (detail->photo.warning[0])
        text_printf(text, "Warning: %s\n", detail->photo.warning);
}

static bool plan_cut(const JobRequest *request, JobPlan *plan, Error *error)
{
    const Settings *settings = request->settings;
    CutDetail *detail = NEW(CutDetail, 1);
    plan->detail = detail;
    plan->free_detail = free_detail;
    Layout *layout = &detail->layout;
    if (!cut_part_kinds(settings, &layout->kinds, error) || !verify_beam_lines(settings, error) ||
        !cut_find_sheet(request, plan, &detail->photo, error) ||
        !cut_nest(&plan->table.work, settings, request->progress, layout, error))
        return false;
    plan->path = cut_path(layout, settings);
    return true;
}

static bool verify_cut(const JobRequest *request, const JobPlan *plan, Error *error)
{
    const Layout *layout = &((const CutDetail *)plan->detail)->layout;
    return cut_verify_layout(layout, &plan->table.work, request->settings, error) &&
           cut_verify_path(&plan->path, layout, request->settings, error);
}

static bool write_cut(const JobRequest *request, const JobPlan *plan, const char *format,
                      Bytes *file, Error *error)
{
    const Layout *layout = &((const CutDetail *)plan->detail)->layout;
    if (!strcmp(format, "nc"))
        return gcode_write(&plan->path, request->settings, request->name, file, NULL, error);
    if (strcmp(format, "json") != 0)
        return layout_write_drawing(layout, &plan->table.work, request->name, format, file, error);
    layout_write_json(layout, file);
    return true;
}

static bool sample_cut(const Settings *settings, uint64_t seed, Bytes *photo, Error *error)
{
    CameraModel model;
    Box area;
    if (!flat_photo_sample_camera(settings, &model, &area, error))
        return false;
    SampleSheet sheet = sample_torn_sheet(vec2_mix(area.min, area.max, 0.5), 1, seed);
    Image image = sample_sheet_photo(&sheet, &model, seed);
    bool encoded = picture_encode_jpeg(&image, 92, photo, error);
    image_free(&image);
    sample_sheet_free(&sheet);
    return encoded;
}

static JobTool cut_tool(const Settings *settings)
{
    (void)settings;
    return (JobTool){JOB_TOOL_LASER, "laser"};
}

static JobParking cut_parking(const Settings *settings)
{
    (void)settings;
    return PARK_AS_IT_IS;
}

const JobKind cut_job = {
    .name = "cut",
    .formats = "nc json svg dxf png",
    .needs_laser_mode = true,
    .tool = cut_tool,
    .parking = cut_parking,
    .drawing = DRAWN_AS_LINES,
    .plan = plan_cut,
    .verify = verify_cut,
    .disarm = job_disarm,
    .summarise = summarise_cut,
    .write = write_cut,
    .sample_settings = "[camera]\nempty_table =\n[machine]\nlaser = yes\n",
    .sample = sample_cut,
};
