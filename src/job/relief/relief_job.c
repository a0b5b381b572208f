/* Strings together heights, carving, checking and the writers. */
#include "job/relief/relief_job.h"

#include <stdio.h>
#include <string.h>

#include "format/gcode/gcode_speed.h"
#include "format/height_write.h"
#include "format/picture/picture.h"
#include "format/rml_write.h"
#include "plan/verify.h"
#include "sim/ornament.h"

static void free_relief(void *relief)
{
    grid_free(&((Relief *)relief)->map.grid);
    free(relief);
}

const Relief *relief_of_plan(const JobPlan *plan)
{
    return plan->detail;
}

bool relief_plan_heights(const JobRequest *request, JobPlan *plan, Error *error)
{
    Relief *relief = NEW(Relief, 1);
    plan->detail = relief;
    plan->free_detail = free_relief;
    if (!relief_recover(request, relief, &plan->summary, error))
        return false;
    const HeightMap *map = &relief->map;
    Vec2 corner =
        vec2(request->settings->relief.origin_x_mm, request->settings->relief.origin_y_mm);
    Vec2 size = vec2_scale(vec2(map->grid.width, map->grid.height), map->pitch_mm);
    plan->preview_area = (Box){corner, vec2_add(corner, size)};
    return !request->preview_px || relief_shade(map, request->preview_px, &plan->preview, error);
}

static Cutter cutter_of(const Settings *settings)
{
    double radius_mm = settings->relief.cutter_diameter_mm / 2;
    return (Cutter){radius_mm, strcmp(settings->relief.cutter, "ball") ? 0 : radius_mm,
                    settings->relief.taper_deg * M_PI / 180};
}

static JobTool relief_tool(const Settings *settings)
{
    JobTool tool = {.kind = JOB_TOOL_CUTTER};
    double diameter_mm = settings->relief.cutter_diameter_mm;
    if (settings->relief.taper_deg > 0)
        snprintf(tool.name, sizeof tool.name, "%.4g mm ball cutter, %.3g deg taper", diameter_mm,
                 settings->relief.taper_deg);
    else
        snprintf(tool.name, sizeof tool.name, "%g mm %.20s cutter", diameter_mm,
                 settings->relief.cutter);
    return tool;
}

static bool check_options(const CarveOptions *options, Error *error)
{
    double radius_mm = options->cutter.radius_mm;
    double widest_mm = (options->roughing == ROUGH_LINES ? 1.8 : 1) * radius_mm;
    if (options->cutter.taper_rad > 0 && options->cutter.corner_mm == 0)
        return FAIL_USAGE(error, "Set relief.cutter to ball, or relief.taper_deg to 0.",
                          "only a ball cutter can be tapered");
    if (options->roughing == ROUGH_NONE && !options->finish)
        return FAIL_USAGE(error, "Turn on relief.roughing or relief.finishing.",
                          "with neither roughing nor finishing there is nothing to cut");
    if (options->roughing != ROUGH_NONE && options->rough_step_over_mm > widest_mm + 1e-9)
        return FAIL_USAGE(error, "Make it smaller, or leave it empty.",
                          "relief.rough_step_over_mm is over %g, and would leave pillars standing",
                          widest_mm);
    if (options->finish && options->step_over_mm > radius_mm)
        return FAIL_USAGE(error, "Make it smaller: a tenth of the diameter gives a fine finish.",
                          "relief.step_over_mm is over the cutter's radius of %g", radius_mm);
    return true;
}

bool relief_carve_options(const Settings *settings, const HeightMap *map, CarveOptions *options,
                          Error *error)
{
    const __typeof__(settings->relief) *relief = &settings->relief;
    double radius_mm = relief->cutter_diameter_mm / 2, half_pixel_mm = map->pitch_mm / 2;
    *options = (CarveOptions){
        .cutter = cutter_of(settings),
        .roughing = !strcmp(relief->roughing, "lines")      ? ROUGH_LINES
                    : !strcmp(relief->roughing, "contours") ? ROUGH_CONTOURS
                                                            : ROUGH_NONE,
        .finish = relief->finishing,
        .step_down_mm = relief->step_down_mm,
        .rough_step_over_mm =
            isnan(relief->rough_step_over_mm) ? 0.8 * radius_mm : relief->rough_step_over_mm,
        .allowance_mm = relief->allowance_mm,
        .step_over_mm = relief->step_over_mm,
        .tolerance_mm = relief->tolerance_mm,
        .unit_mm = settings->rml.unit_mm, /* the coarser of the two formats */
        .ramp_rad = relief->ramp_deg * M_PI / 180,
        .safe_height_mm = relief->safe_height_mm,
        .feed_mm_s = relief->feed_mm_s,
        .plunge_mm_s = fmin(relief->plunge_mm_s, relief->feed_mm_s),
        .spin_up_s = relief->spin_up_s,
        .origin = vec3(relief->origin_x_mm + half_pixel_mm, relief->origin_y_mm + half_pixel_mm,
                       relief->top_z_mm - grid_max(&map->grid))};
    return check_options(options, error);
}

/* Before planning, so that the remedy can name the settings that size the relief. */
static bool check_fit(const Settings *settings, const HeightMap *map, Box area, Error *error)
{
    double depth_mm = grid_max(&map->grid) - grid_min(&map->grid);
    Box travel = box_grown(verify_travel_limits(settings), map->pitch_mm / 2);
    if (!box_contains(travel, area.min) || !box_contains(travel, area.max))
        return FAIL(error, "Change relief.width_mm, relief.origin_x_mm or relief.origin_y_mm.",
                    "the relief, from X%.1f Y%.1f to X%.1f Y%.1f, leaves the travel limits",
                    area.min.x, area.min.y, area.max.x, area.max.y);
    if (settings->relief.top_z_mm - depth_mm < settings->machine.z_min_mm - 1e-3)
        return FAIL(error, "Set a smaller relief.depth_mm.",
                    "the relief is %.1f mm deep, and would go below machine.z_min_mm", depth_mm);
    if (depth_mm > settings->relief.cutter_length_mm + 1e-3)
        return FAIL(error, "Set a smaller relief.depth_mm, or fit a longer cutter.",
                    "the relief is %.1f mm deep, and the cutter only %g mm long", depth_mm,
                    settings->relief.cutter_length_mm);
    return true;
}

/* The same X and Y, all at the safe height, with the spindle still. */
static void disarm_relief(const JobRequest *request, Toolpath *path)
{
    Toolpath dry = {.has_z = true, .start = path->start};
    double safe_mm = toolpath_end(path).z;
    for (size_t i = 0; i < path->steps.count; i++) {
        Step step = path->steps.items[i];
        step.to.z = safe_mm;
        step.feed_mm_s = request->settings->relief.feed_mm_s;
        if (step_moves(&step) && vec3_length(vec3_sub(step.to, toolpath_end(&dry))) > 0)
            ARRAY_PUSH(&dry.steps, step);
    }
    toolpath_free(path);
    *path = dry;
}

static void summarise_relief(const JobRequest *request, JobPlan *plan)
{
    const Settings *settings = request->settings;
    bool finishes = settings->relief.finishing;
    int passes = 0;
    for (size_t i = 0; i < plan->path.steps.count; i++)
        passes = plan->path.steps.items[i].edge > passes ? plan->path.steps.items[i].edge : passes;
    JobTool tool = relief_tool(settings);
    text_printf(&plan->summary, "%s, block's top at Z%g: ", tool.name, settings->relief.top_z_mm);
    if (!strcmp(settings->relief.roughing, "none"))
        text_add(&plan->summary, "NO ROUGHING");
    else
        text_printf(&plan->summary, "%d layers by %s", passes - finishes,
                    settings->relief.roughing);

    text_printf(&plan->summary, ", %s\nAbout %.0f min, in %zu steps\n",
                finishes ? "then finishing" : "no finishing", ceil(plan->estimate_s / 60),
                plan->path.steps.count);
}

static bool plan_relief(const JobRequest *request, JobPlan *plan, Error *error)
{
    const Settings *settings = request->settings;
    if (!relief_plan_heights(request, plan, error))
        return false;
    const HeightMap *map = &relief_of_plan(plan)->map;
    CarveOptions options;
    progress_report(request->progress, "planning the cuts", 0.4);
    return relief_carve_options(settings, map, &options, error) &&
           check_fit(settings, map, plan->preview_area, error) &&
           carve_plan(map, &options, &plan->path, error);
}

static bool verify_relief(const JobRequest *request, const JobPlan *plan, Error *error)
{
    const HeightMap *map = &relief_of_plan(plan)->map;
    CarveOptions options;
    return relief_carve_options(request->settings, map, &options, error) &&
           carve_verify(map, &options, &plan->path, error);
}

static ToolRoom cutter_room(const Settings *settings)
{
    double deepest_mm = fmin(fmin(settings->relief.depth_mm, settings->relief.cutter_length_mm),
                             settings->relief.top_z_mm - settings->machine.z_min_mm);
    return (ToolRoom){.radius_mm = cutter_widest_mm(cutter_of(settings), deepest_mm),
                      .gap_mm = NAN};
}

static bool write_heights(const Relief *relief, const char *format, Bytes *file, Error *error)
{
    Grid heights = relief_pixel_heights(relief);
    bool ok = true;
    if (!strcmp(format, "csv"))
        height_write_csv(&heights, file);
    else
        ok = height_write_png(&heights, file, error);
    grid_free(&heights);
    return ok;
}

static bool write_relief(const JobRequest *request, const JobPlan *plan, const char *format,
                         Bytes *file, Error *error)
{
    const Settings *settings = request->settings;
    const Relief *relief = relief_of_plan(plan);
    if (!strcmp(format, "nc"))
        return gcode_write_at_speed(&plan->path, settings, settings->relief.spindle_rpm,
                                    request->name, file, error);
    if (!strcmp(format, "rml")) {
        RmlOptions options = {.unit_mm = settings->rml.unit_mm,
                              .down_z_mm = settings->relief.top_z_mm,
                              .up_z_mm = toolpath_end(&plan->path).z,
                              .plunge_mm_s = settings->relief.plunge_mm_s,
                              .rapid_mm_s = settings->machine.travel_mm_s};
        rml_write(&plan->path, &options, file);
        return true;
    }
    if (!strcmp(format, "stl")) {
        double base_mm = settings->relief.base_mm;
        height_write_stl(&relief->map, vec3(0, 0, base_mm), base_mm, file);
        return true;
    }
    return write_heights(relief, format, file, error);
}

static bool sample_relief(const Settings *settings, uint64_t seed, Bytes *photo, Error *error)
{
    (void)settings;
    Image image = {0};
    Ornament rosette = {ORNAMENT_ROSETTE, seed, 384};
    bool ok = ornament_picture(rosette, vec3(-0.2, 0.2, 1), &image, error) &&
              picture_encode_png(&image, photo, error);
    image_free(&image);
    return ok;
}

static JobParking relief_parking(const Settings *settings)
{
    return settings->machine.laser ? PARK_AS_IT_IS : PARK_LIFTED;
}

const JobKind relief_job = {
    .name = "relief",
    .formats = "nc rml stl png csv",
    .needs_file = true,
    .tool = relief_tool,
    .parking = relief_parking,
    .drawing = DRAWN_AS_SURFACE,
    .room = cutter_room,
    .plan = plan_relief,
    .verify = verify_relief,
    .disarm = disarm_relief,
    .summarise = summarise_relief,
    .write = write_relief,
    .sample_settings = "[machine]\ntip_dry_s = 0\n[relief]\nwidth_mm = 40\ndepth_mm = 4\n",
    .sample = sample_relief,
};
