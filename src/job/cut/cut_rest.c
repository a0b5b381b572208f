/* What is left of a sheet, as a drawing. It errs inwards: all of it is sound and uncut. */
#include "format/drawing/drawing.h"
#include "format/pattern/pattern.h"
#include "geometry/region.h"
#include "job/cut/cut_detail.h"
#include "plan/cut/drawn_path.h"

/* A narrower strip between two cuts does not lie still enough to be cut again. */
static const double LEAST_WIDTH_MM = 5;
static const double ROUNDING_MM = 0.01;
/* Covers that rounding, and GEOS's smoothing of each offset. */
static const double SPARE_MM = 0.1;
static const double GRAIN_LINE_MM = 30;

/* Each part with its holes, whose insides fall out, with its cut and half the least width. */
static bool find_cut_area(const CutDetail *detail, double kerf_mm, Patches *area, Error *error)
{
    Patches parts = {0};
    for (size_t i = 0; i < detail->simple.parts.count; i++)
        ARRAY_PUSH(&parts, (Patch){.outer = layout_ring(&detail->simple, i, ROUNDING_MM)});
    for (size_t i = 0; i < detail->drawn.nested.places.count; i++) {
        ARRAY_PUSH(&parts, drawn_layout_patch(&detail->drawn, i));
        polylines_free(&ARRAY_LAST(&parts).holes);
    }
    double reach_mm = 1.02 * (kerf_mm + (detail->is_drawn ? LONGEST_LEAD_MM : 0)) + SPARE_MM;
    Patches grown = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < parts.count; i++) {
        Patches one = patches_of_one(&parts.items[i]);
        ok = region_offset(&one, reach_mm + LEAST_WIDTH_MM / 2, ROUNDING_MM, &grown, error);
    }
    ok = ok && region_repair(&grown, area, error);
    patches_free(&parts);
    patches_free(&grown);
    return ok;
}

static bool find_rest(const CutDetail *detail, const Settings *settings, Patches *rest,
                      Error *error)
{
    Patches cut = {0}, inner = {0}, core = {0}, wide = {0};
    bool ok =
        find_cut_area(detail, settings->cut.kerf_mm, &cut, error) &&
        region_offset(&detail->sound, -LEAST_WIDTH_MM / 2 - SPARE_MM, ROUNDING_MM, &inner, error) &&
        region_combine(&inner, REGION_DIFFERENCE, &cut, &core, error) &&
        region_offset(&core, LEAST_WIDTH_MM / 2, ROUNDING_MM, &wide, error);
    for (size_t i = 0; ok && i < wide.count; i++)
        if (patch_area(&wide.items[i]) >= settings->cut.least_sheet_mm2)
            ARRAY_PUSH(rest, patch_copy(&wide.items[i]));
    patches_free(&cut);
    patches_free(&inner);
    patches_free(&core);
    patches_free(&wide);
    return ok &&
           (rest->count ||
            FAIL(error, "There is nothing to save. On the command line, leave out --rest.",
                 "no piece of %g mm2 or more is left of the sheet", settings->cut.least_sheet_mm2));
}

/* Beside the pieces, where it holds for them all. */
static void add_grain_line(Drawing *drawing, Box box, double grain_rad)
{
    Vec2 middle = {box.min.x + GRAIN_LINE_MM / 2, box.max.y + GRAIN_LINE_MM};
    Vec2 ends[] = {vec2_step(middle, vec2_heading(grain_rad), -GRAIN_LINE_MM / 2),
                   vec2_step(middle, vec2_heading(grain_rad), GRAIN_LINE_MM / 2)};
    drawing_layer(drawing, (DrawingStyle){.name = "grain", .rgb = 0x108040});
    drawing_add_line(drawing, &(Points){ends, 2, 2}, false);
}

static bool reads_back(const Bytes *dxf, const Patches *rest, Error *error)
{
    PatternSheet read;
    bool ok = pattern_read_sheet(&(PatternSource){"rest.dxf", NULL, dxf}, &read, NULL, error);
    if (ok && fabs(patches_area(&read.shapes) - patches_area(rest)) > 1)
        ok = FAIL(error, PLANNER_FAULT, "the rest of the sheet does not read back as it was drawn");
    patches_free(&read.shapes);
    return ok;
}

bool cut_write_rest(const JobRequest *request, const JobPlan *plan, Bytes *dxf, Error *error)
{
    const CutDetail *detail = plan->detail;
    Patches rest = {0};
    Drawing drawing = {0};
    bool ok = find_rest(detail, request->settings, &rest, error);
    if (ok) {
        drawing_layer(&drawing, (DrawingStyle){.name = "sheet"});
        drawing_add_patches(&drawing, &rest);
        if (!isnan(detail->grain_rad))
            add_grain_line(&drawing, patches_bounds(&rest), detail->grain_rad);
        ok = drawing_write(&drawing, "dxf", dxf, error) && reads_back(dxf, &rest, error);
    }
    drawing_free(&drawing);
    patches_free(&rest);
    return ok;
}
