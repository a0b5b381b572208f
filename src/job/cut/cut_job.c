/* Cutting: find the sheet, nest the parts on it, and plan the laser's path round them. */
#include <string.h>

#include "format/drawing/layout_write.h"
#include "format/gcode/gcode_write.h"
#include "format/picture/picture.h"
#include "job/cut/cut_detail.h"
#include "job/cut/cut_parts.h"
#include "job/cut/cut_sheet.h"
#include "job/cut/drawn_search.h"
#include "job/flat_photo_stage.h"
#include "plan/cut/cut_path.h"
#include "plan/cut/cut_verify.h"
#include "plan/cut/drawn_path.h"
#include "plan/cut/drawn_verify.h"
#include "plan/tool_use.h"
#include "sim/sheet_sample.h"

static void free_detail(void *block)
{
    CutDetail *detail = block;
    patches_free(&detail->sound);
    patches_free(&detail->usable);
    text_free(&detail->sheet_warnings);
    layout_free(&detail->simple);
    drawn_layout_free(&detail->drawn);
    text_free(&detail->warnings.unit_guesses);
    text_free(&detail->warnings.others);
    text_free(&detail->warnings.details);
    ARRAY_FREE(&detail->narrow);
    free(detail);
}

static double set_grain_rad(const Settings *settings, double otherwise_rad)
{
    return isnan(settings->cut.grain_deg) ? otherwise_rad : settings->cut.grain_deg * M_PI / 180;
}

static bool find_sheet(const JobRequest *request, JobPlan *plan, Error *error)
{
    OutlineReport photo = {0};
    plan->grain_rad = NAN;
    bool ok = sheet_drawing_format(request->photo)
                  ? sheet_read_drawing(request, plan, error) &&
                        cut_clear_obstacles(request->settings, &plan->table, error)
                  : cut_find_sheet(request, plan, &photo, error);
    if (ok && photo.warning[0])
        text_printf(&plan->summary, "Warning: %s\n", photo.warning);
    plan->grain_rad = set_grain_rad(request->settings, plan->grain_rad);
    return ok;
}

static bool take_sheet(const JobRequest *request, JobPlan *plan, CutDetail *detail, Error *error)
{
    if (request->table) {
        plan->table = table_copy(request->table);
        plan->grain_rad = set_grain_rad(request->settings, NAN);
    } else if (!find_sheet(request, plan, error)) {
        return false;
    } else if (sheet_drawing_format(request->photo)) {
        text_add(&plan->summary, "Warning: the sheet is a drawing, so panto has not seen where it "
                                 "lies. Check its place with a dry run.\n");
    }
    detail->sheet_warnings = plan->summary;
    plan->summary = (Text){0};
    const SheetNotes *notes = request->notes;
    detail->grain_rad = notes && !isnan(notes->grain_rad) ? notes->grain_rad : plan->grain_rad;
    if (!sheet_without_scars(&plan->table.work, notes, &detail->sound, error))
        return false;
    /* Simple shapes take the whole of a sheet that is read from a photo, or are refused. */
    if (!detail->is_drawn && !request->table && !sheet_drawing_format(request->photo)) {
        detail->usable = patches_copy(&detail->sound);
        return true;
    }
    return sheet_within_travel(&detail->sound, request->settings, &detail->usable,
                               &detail->beyond_mm2, error);
}

static bool plan_simple(const JobRequest *request, JobPlan *plan, CutDetail *detail, Error *error)
{
    const Settings *settings = request->settings;
    nest_sort_kinds(&detail->simple.kinds);
    if (request->layout
            ? !cut_restore_layout(request->layout, settings, detail, error)
            : !cut_nest(&detail->usable, settings, request->progress, &detail->simple, error))
        return false;
    plan->path = cut_path(&detail->simple, settings);
    return true;
}

static bool plan_drawn(const JobRequest *request, JobPlan *plan, CutDetail *detail, Error *error)
{
    const Settings *settings = request->settings;
    double grain_rad = isnan(detail->grain_rad) ? 0 : detail->grain_rad;
    if (!order_read(settings, grain_rad, patches_area(&detail->usable), &detail->drawn,
                    &detail->warnings, error) ||
        (request->layout ? !cut_restore_layout(request->layout, settings, detail, error)
                         : !drawn_search(request, &detail->usable, &detail->drawn, error)))
        return false;
    progress_report(request->progress, "planning the cuts", 0.8);
    return drawn_path(&detail->drawn, &detail->usable, settings, &plan->path, &detail->narrow,
                      error);
}

static bool plan_cut(const JobRequest *request, JobPlan *plan, Error *error)
{
    const Settings *settings = request->settings;
    CutDetail *detail = NEW(CutDetail, 1);
    plan->detail = detail;
    plan->free_detail = free_detail;
    detail->is_drawn = order_needs_search(settings);
    if ((!detail->is_drawn && !cut_part_kinds(settings, &detail->simple.kinds, error)) ||
        !verify_beam_lines(settings, error) || !take_sheet(request, plan, detail, error) ||
        !(detail->is_drawn ? plan_drawn : plan_simple)(request, plan, detail, error))
        return false;
    cut_store_layout(detail, settings, &plan->layout);
    return true;
}

static bool verify_cut(const JobRequest *request, const JobPlan *plan, Error *error)
{
    const CutDetail *detail = plan->detail;
    const Settings *settings = request->settings;
    if (detail->is_drawn ? drawn_verify_layout(&detail->drawn, &detail->usable, settings, error)
                         : cut_verify_layout(&detail->simple, &detail->usable, settings, error))
        return detail->is_drawn ? drawn_verify_path(&plan->path, &detail->drawn, settings, error)
                                : cut_verify_path(&plan->path, &detail->simple, settings, error);
    if (request->layout && error) {
        error_prefix(error, "the earlier layout does not suit this sheet and these settings");
        string_copy(error->remedy, sizeof error->remedy, CUT_NEST_ANEW);
    }
    return false;
}

static bool write_cut(const JobRequest *request, const JobPlan *plan, const char *format,
                      Bytes *file, Error *error)
{
    const CutDetail *detail = plan->detail;
    if (!strcmp(format, "nc"))
        return gcode_write(&plan->path, request->settings, request->name, file, NULL, error);
    if (detail->is_drawn)
        return cut_write_drawn(detail, request->name, format, file, error);
    if (strcmp(format, "json") != 0)
        return layout_write_drawing(&detail->simple, &detail->sound, request->name, format, file,
                                    error);
    layout_write_json(&detail->simple, file);
    return true;
}

static bool sample_cut(const Settings *settings, uint64_t seed, Bytes *photo, Error *error)
{
    CameraModel model;
    Box area;
    if (!flat_photo_sample_camera(settings, &model, &area, error))
        return false;
    SampleSheet sheet = order_needs_search(settings)
                            ? sample_hide(area, seed)
                            : sample_torn_sheet(vec2_mix(area.min, area.max, 0.5), 1, seed);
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
    .summarise = cut_summarise,
    .write = write_cut,
    .find_sheet = find_sheet,
    .write_rest = cut_write_rest,
    .sample_settings = "[camera]\nempty_table =\n[machine]\nlaser = yes\n",
    .sample = sample_cut,
};
