/* Inking the marks: the felt tip dabs each one while it spins, which makes the blot round about the
 * tip's axis even when the felt is worn or off centre. */
#include "format/gcode/gcode_speed.h"
#include "job/job.h"
#include "plan/estimate.h"
#include "plan/route/travel.h"
#include "vision/calibration/correction.h"
#include "vision/marks/pattern.h"

static const double DAB_S = 0.25; /* over one turn at the usual 300 rpm */

static void dab(Toolpath *path, double wait_s)
{
    toolpath_action(path, TOOL_TIP_DOWN);
    toolpath_action(path, TOOL_SPIN_ON);
    toolpath_action(path, TOOL_INK_ON);
    toolpath_dwell(path, wait_s);
    toolpath_action(path, TOOL_INK_OFF);
    toolpath_action(path, TOOL_SPIN_OFF);
    toolpath_action(path, TOOL_TIP_UP);
}

static bool add_marks(const JobRequest *request, const MarkPattern *pattern, const Table *table,
                      Toolpath *path, Error *error)
{
    const Settings *settings = request->settings;
    DyeSite site = dye_site(settings, table, NULL, NULL);
    Travel travel = travel_create(&site);
    path->start = vec3(site.tank.x, site.tank.y, 0);
    toolpath_action(path, TOOL_INK_OFF);
    toolpath_action(path, TOOL_SPIN_OFF);
    toolpath_action(path, TOOL_TIP_UP);
    bool routed = dye_site_check_tank(&site, error);
    for (size_t i = 0; routed && i < pattern->marks.count; i++) {
        Mark mark = pattern->marks.items[i];
        routed =
            travel_lifted(&travel, vec2_step(mark.at, mark.heading, -MARK_RUN_UP_MM), path, error);
        travel_straight(&travel, mark.at, path);
        /* The tip comes from the water, so the first mark also waits for the ink to arrive. */
        if (!request->dry_run)
            dab(path, DAB_S + (i == 0 ? settings->dye.prime_s : 0));
    }
    routed = routed && travel_lifted(&travel, site.tank, path, error);
    toolpath_action(path, TOOL_TIP_DOWN);
    travel_free(&travel);
    dye_site_free(&site);
    return routed;
}

static bool plan_marks(const JobRequest *request, JobPlan *plan, Error *error)
{
    const Settings *settings = request->settings;
    if (settings->machine.laser)
        return FAIL_USAGE(error, "Fit the felt tip, and set machine.laser to no.",
                          "marks are made with the felt tip, and the tool is a laser");
    Correction correction;
    MarkPattern pattern;
    if (!correction_load(settings, &correction, error) ||
        !mark_pattern(settings, correction_checksum(&correction), &pattern, error))
        return false;
    Toolpath *path = &plan->path;
    bool routed = keep_out_apply(&plan->table, settings, error) &&
                  add_marks(request, &pattern, &plan->table, path, error);
    plan->estimate_s = estimate_seconds(path, settings);
    text_printf(&plan->summary, "%zu marks from X%.0f Y%.0f to X%.0f Y%.0f, %s, about %.0f s\n",
                pattern.marks.count, pattern.area.min.x, pattern.area.min.y, pattern.area.max.x,
                pattern.area.max.y, correction.given ? "with the correction" : "with no correction",
                plan->estimate_s);
    mark_pattern_free(&pattern);
    return routed;
}

/* The tip only dabs: it never moves while it is down or inks, and never inks while it is up. */
static bool verify_marks(const JobRequest *request, const JobPlan *plan, Error *error)
{
    bool lowered = true, inking = false;
    for (size_t i = 0; i < plan->path.steps.count; i++) {
        const Step *step = &plan->path.steps.items[i];
        if (step->kind == STEP_ACTION &&
            (step->action == TOOL_TIP_UP || step->action == TOOL_TIP_DOWN))
            lowered = step->action == TOOL_TIP_DOWN;
        if (step->kind == STEP_ACTION &&
            (step->action == TOOL_INK_ON || step->action == TOOL_INK_OFF))
            inking = step->action == TOOL_INK_ON;
        if ((step_moves(step) && lowered) || (inking && (!lowered || request->dry_run)))
            return FAIL(error, PLANNER_FAULT, "step %zu of the program drags or drips", i + 1);
    }
    return true;
}

static ToolRoom marks_room(const Settings *settings)
{
    return (ToolRoom){.radius_mm = settings->dye.tip_diameter_mm / 2, .gap_mm = NAN};
}

static bool write_marks(const JobRequest *request, const JobPlan *plan, const char *format,
                        Bytes *file, Error *error)
{
    (void)format;
    return gcode_write_at_speed(&plan->path, request->settings, request->settings->dye.spin_rpm,
                                request->name, file, error);
}

static JobTool marks_tool(const Settings *settings)
{
    return job_kind_find("dye")->tool(settings);
}

static JobParking marks_parking(const Settings *settings)
{
    return job_kind_find("dye")->parking(settings);
}

const JobKind marks_job = {
    .name = "marks",
    .formats = "nc",
    .tool = marks_tool,
    .parking = marks_parking,
    .drawing = DRAWN_AS_LINES,
    .room = marks_room,
    .plan = plan_marks,
    .verify = verify_marks,
    .write = write_marks,
};
