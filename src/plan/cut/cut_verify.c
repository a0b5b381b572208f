#include "plan/cut/cut_verify.h"

#include "geometry/edge_index.h"
#include "geometry/layout_index.h"
#include "geometry/region.h"
#include "plan/tool_use.h"

static const double SLACK_MM = 1e-5;

static bool fail_part(const Layout *layout, size_t part, const char *fault, Error *error)
{
    Vec2 at = layout_centre(layout, part);
    return FAIL_AT(error, at.x, at.y, PLANNER_FAULT, "the %s at X%.1f Y%.1f %s",
                   layout->kinds.items[layout->parts.items[part].kind].name, at.x, at.y, fault);
}

static bool verify_apart(const Layout *layout, double kerf_mm, Error *error)
{
    LayoutIndex index = layout_index_create(layout);
    bool ok = true;
    for (size_t i = 0; ok && i < layout->parts.count; i++) {
        Footprint part = layout_footprint(layout, i, 0);
        const Ints *near = layout_index_near(&index, part, kerf_mm);
        for (size_t n = 0; ok && n < near->count; n++) {
            size_t other = (size_t)near->items[n];
            if (other != i &&
                footprint_gap(part, layout_footprint(layout, other, 0)) < kerf_mm - SLACK_MM)
                ok = fail_part(layout, i, "is within a kerf of another part", error);
        }
    }
    layout_index_free(&index);
    return ok;
}

static bool is_on_sheet(const Layout *layout, size_t part, const Region *region,
                        const EdgeIndex *edges, double margin_mm)
{
    Patch shape = {.outer = layout_ring(layout, part, 0.05)};
    double radius = layout_footprint(layout, part, 0).radius;
    double reach_mm = radius + margin_mm - SLACK_MM;
    bool on = region_covers(region, &shape);
    if (radius > 0)
        on = on && !edge_index_nearest(edges, layout_centre(layout, part), reach_mm).segment;
    for (size_t i = 0; on && radius == 0 && reach_mm > 0 && i < shape.outer.count; i++)
        on = !edge_index_any_near_move(edges, shape.outer.items[i],
                                       shape.outer.items[(i + 1) % shape.outer.count], reach_mm);
    patch_free(&shape);
    return on;
}

static bool verify_on_sheet(const Layout *layout, const Patches *sheet, double margin_mm,
                            Error *error)
{
    Region *region = region_new(sheet, error);
    if (!region)
        return false;
    EdgeIndex edges = edge_index_of_patches(sheet);
    bool ok = true;
    for (size_t i = 0; ok && i < layout->parts.count; i++)
        ok = is_on_sheet(layout, i, region, &edges, margin_mm) ||
             fail_part(layout, i, "is off the sheet or within its margin", error);
    edge_index_free(&edges);
    region_free(region);
    return ok;
}

bool cut_verify_layout(const Layout *layout, const Patches *sheet, const Settings *settings,
                       Error *error)
{
    double usable_mm2 = patches_area(sheet);
    for (size_t k = 0; k < layout->kinds.count; k++)
        if (layout_count(layout, k) > part_allowance(&layout->kinds.items[k], usable_mm2))
            return FAIL(error, PLANNER_FAULT, "the layout has more of %s than is allowed",
                        layout->kinds.items[k].name);
    return verify_apart(layout, settings->cut.kerf_mm, error) &&
           verify_on_sheet(layout, sheet, settings->cut.margin_mm, error);
}

/* How much of each side of a part has been cut; a circle has only the first. */
typedef struct {
    double length_mm[4];
} SidesCut;

/* In the frame: the box round a line, or the whole disc of an arc. */
static Footprint beam_footprint(const Step *step, Vec3 from, double turn_rad)
{
    Vec2 a = vec2_rotate(vec3_xy(from), -turn_rad);
    Vec2 b = vec2_rotate(vec3_xy(step->to), -turn_rad);
    if (step_is_arc(step))
        return (Footprint){.centre = vec2_rotate(step->centre, -turn_rad),
                           .radius = vec2_distance(step->centre, vec3_xy(from))};
    return (Footprint){vec2_mix(a, b, 0.5), {fabs(a.x - b.x) / 2, fabs(a.y - b.y) / 2}, 0};
}

static double shared_length(double a, double a_half, double b, double b_half)
{
    return fmax(fmin(a + a_half, b + b_half) - fmax(a - a_half, b - b_half), 0);
}

static void credit_line(Footprint beam, Footprint cell, SidesCut *cut)
{
    Vec2 off = vec2_sub(beam.centre, cell.centre);
    if (beam.half.y < SLACK_MM && fabs(fabs(off.y) - cell.half.y) < SLACK_MM)
        cut->length_mm[off.y > 0] += shared_length(off.x, beam.half.x, 0, cell.half.x);
    if (beam.half.x < SLACK_MM && fabs(fabs(off.x) - cell.half.x) < SLACK_MM)
        cut->length_mm[2 + (off.x > 0)] += shared_length(off.y, beam.half.y, 0, cell.half.y);
}

static bool follow_beam(const Toolpath *path, size_t step, const Layout *layout, double kerf_mm,
                        LayoutIndex *index, SidesCut *cuts, Error *error)
{
    Vec3 from = toolpath_before(path, step);
    Footprint beam = beam_footprint(&path->steps.items[step], from, layout->turn_rad);
    const Ints *near = layout_index_near(index, beam, kerf_mm + SLACK_MM);
    for (size_t n = 0; n < near->count; n++) {
        size_t part = (size_t)near->items[n];
        Footprint cell = layout_footprint(layout, part, kerf_mm / 2);
        if (beam.radius > 0 && fabs(beam.radius - cell.radius) < SLACK_MM &&
            vec2_distance(beam.centre, cell.centre) < SLACK_MM)
            cuts[part].length_mm[0] += beam.radius * step_sweep_rad(&path->steps.items[step], from);
        else if (footprint_gap(beam, layout_footprint(layout, part, 0)) < kerf_mm / 2 - SLACK_MM)
            return fail_part(layout, part, "is cut into", error);
        else if (beam.radius == 0 && cell.radius == 0)
            credit_line(beam, cell, &cuts[part]);
    }
    return true;
}

static bool is_cut_once(Footprint cell, const SidesCut *cut)
{
    if (cell.radius > 0)
        return fabs(fabs(cut->length_mm[0]) - 2 * M_PI * cell.radius) < 10 * SLACK_MM;
    for (int side = 0; side < 4; side++)
        if (fabs(cut->length_mm[side] - 2 * (side < 2 ? cell.half.x : cell.half.y)) > 10 * SLACK_MM)
            return false;
    return true;
}

bool cut_verify_path(const Toolpath *path, const Layout *layout, const Settings *settings,
                     Error *error)
{
    double kerf_mm = settings->cut.kerf_mm;
    bool ok = verify_tool_use(path, TOOL_BEAM_ON, TOOL_BEAM_OFF, error);
    LayoutIndex index = layout_index_create(layout);
    SidesCut *cuts = NEW(SidesCut, layout->parts.count);
    for (size_t i = 0; ok && i < path->steps.count; i++)
        if (step_moves(&path->steps.items[i]) && path->steps.items[i].working)
            ok = follow_beam(path, i, layout, kerf_mm, &index, cuts, error);
    for (size_t i = 0; ok && i < layout->parts.count; i++)
        ok = is_cut_once(layout_footprint(layout, i, kerf_mm / 2), &cuts[i]) ||
             fail_part(layout, i, "is not cut round exactly once", error);
    free(cuts);
    layout_index_free(&index);
    return ok;
}
