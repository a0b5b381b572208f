/* Cutting: find the sheet, nest the parts on it, and plan the laser's path round them. */
#include <string.h>

#include "format/drawing/layout_write.h"
#include "format/gcode/gcode_write.h"
#include "format/picture/picture.h"
#include "geometry/orientation.h"
#include "job/cut/cut_parts.h"
#include "job/flat_photo_stage.h"
#include "plan/cut/cut_path.h"
#include "plan/cut/cut_verify.h"
#include "plan/tool_use.h"
#include "sim/sheet_sample.h"
#include "vision/outline/sheet.h"

typedef struct {
    Layout layout;
    Sheet sheet; /* its usable area belongs to the plan's table */
} CutDetail;

static void free_detail(void *detail)
{
    layout_free(&((CutDetail *)detail)->layout);
    free(detail);
}

static bool read_empty_table(const Settings *settings, const Image *photo, Image *empty,
                             Error *error)
{
    if (!settings->camera.empty_table[0] || !strcmp(settings->cut.sheet, "lighter"))
        return true;
    return picture_read(settings->camera.empty_table, empty, error) &&
           ((empty->width == photo->width && empty->height == photo->height) ||
            FAIL(error, "Photograph the empty table again.",
                 "the photo is %dx%d pixels, but camera.empty_table is %dx%d", photo->width,
                 photo->height, empty->width, empty->height));
}

static bool find_sheet(const JobRequest *request, JobPlan *plan, Sheet *sheet, Error *error)
{
    const Settings *settings = request->settings;
    FlatPhoto view;
    Image empty = {0};
    bool found = flat_photo_open(request, settings->cut.height_mm, &view, plan, error) &&
                 read_empty_table(settings, &view.photo, &empty, error);
    progress_report(request->progress, "finding the sheet", 0);
    found = found && sheet_find(&view, empty.pixels ? &empty : NULL, settings, sheet, error);
    plan->table.work = sheet->usable;
    image_free(&view.photo);
    image_free(&empty);
    return found;
}

static void summarise_cut(const JobRequest *request, JobPlan *plan)
{
    (void)request;
    const CutDetail *detail = plan->detail;
    const Sheet *sheet = &detail->sheet;
    const Layout *layout = &detail->layout;
    Text *text = &plan->summary;
    text_printf(text, "Parts: %zu, uncut %.1f%%\n", layout->parts.count,
                100 * (1 - layout_area(layout) / sheet->area_mm2));
    for (size_t k = 0; k < layout->kinds.count; k++) {
        const PartKind *kind = &layout->kinds.items[k];
        size_t count = layout_count(layout, k);
        text_printf(text, "%s: %zu, %.1f%%", kind->name, count,
                    100 * (double)count * part_area(kind) / sheet->area_mm2);
        if (kind->wanted != SIZE_MAX && count < kind->wanted)
            text_printf(text, ", %zu short of its count", kind->wanted - count);
        text_add_char(text, '\n');
    }
    text_printf(text, "Sheet: %.0f mm2 usable, at %.1f degrees, %zu defect%s inside\n",
                sheet->area_mm2, patches_orientation_rad(&sheet->usable) * 180 / M_PI,
                sheet->defects, sheet->defects == 1 ? "" : "s");
    text_printf(text, "Cutting: %.0f mm, travel %.0f mm\nEstimated time: %.0f s\n",
                toolpath_length_mm(&plan->path, true), toolpath_length_mm(&plan->path, false),
                plan->estimate_s);
}

static bool plan_cut(const JobRequest *request, JobPlan *plan, Error *error)
{
    const Settings *settings = request->settings;
    CutDetail *detail = NEW(CutDetail, 1);
    plan->detail = detail;
    plan->free_detail = free_detail;
    Layout *layout = &detail->layout;
    if (!cut_part_kinds(settings, &layout->kinds, error) || !verify_beam_lines(settings, error) ||
        !find_sheet(request, plan, &detail->sheet, error) ||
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
