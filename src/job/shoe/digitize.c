/* Strings together kinematics, gauge lines, the buffing path and the writers. */
#include "job/shoe/digitize.h"

#include <string.h>

#include "format/gauge_write.h"
#include "plan/buffing.h"

static const char ARM_REMEDY[] = "Describe the arm as in the example machines/arm.ini.";

static bool counts_a_turn(double counts_per_turn)
{
    return fabs(counts_per_turn) >= 1;
}

static bool read_joint(const Settings *settings, int number, ArmJoint *joint, Error *error)
{
    const char name[] = {(char)('0' + number), '\0'};
    for (int i = 0; i < settings->joint_count; i++) {
        const __typeof__(settings->joint[0]) *given = &settings->joint[i];
        if (strcmp(given->name, name) != 0)
            continue;
        *joint = (ArmJoint){given->d_mm, given->a_mm, given->alpha_deg * M_PI / 180,
                            given->theta_deg * M_PI / 180, given->counts_per_turn};
        return counts_a_turn(joint->counts_per_turn) ||
               FAIL_USAGE(error, ARM_REMEDY, "joint.%d.counts_per_turn is missing or 0", number);
    }
    return FAIL_USAGE(error, ARM_REMEDY, "the settings have no [joint.%d]", number);
}

bool digitize_arm(const Settings *settings, Arm *arm, Error *error)
{
    *arm = (Arm){.table_axis = vec2(settings->turntable.x_mm, settings->turntable.y_mm),
                 .table_counts_per_turn = settings->turntable.counts_per_turn,
                 .counter_bits = settings->digitize.counter_bits};
    for (int i = 0; i < ARM_JOINTS; i++)
        if (!read_joint(settings, i + 1, &arm->joints[i], error))
            return false;
    int given = !isnan(arm->table_axis.x) + !isnan(arm->table_axis.y) +
                counts_a_turn(arm->table_counts_per_turn);
    arm->has_table = given == 3;
    return given % 3 == 0 ||
           FAIL_USAGE(error, ARM_REMEDY, "[turntable] needs x_mm, y_mm and counts_per_turn");
}

void digitize_locate(const Arm *arm, const ArmLog *log, Points3 *points, ArmCounts *counts)
{
    *counts = (ArmCounts){0};
    for (size_t i = 0; i < log->count; i++) {
        arm_unwrap(counts, &log->items[i].shown, arm->counter_bits);
        ARRAY_PUSH(points, arm_point_on_shoe(arm, counts));
    }
}

static bool check_log(const Arm *arm, const ArmLog *log, Error *error)
{
    for (size_t i = 0; i < log->count && !arm->has_table; i++)
        if (log->items[i].shown.of[ARM_TABLE] != 0)
            return FAIL_USAGE(error, ARM_REMEDY,
                              "row %d: the table has turned, but the settings have no [turntable]",
                              log->items[i].row);
    return log->count > 0 || FAIL(error, "Take points along both lines.", "the log has no points");
}

static bool fit_lines(const Settings *settings, const Arm *arm, const ArmLog *log,
                      const Points3 *probes, Gauge *gauge, Error *error)
{
    Points3 taken[GAUGE_LINES] = {0};
    for (size_t i = 0; i < probes->count; i++)
        ARRAY_PUSH(&taken[log->items[i].line], probes->items[i]);
    const char *lines = settings->digitize.lines;
    GaugeOptions options = {.merge_mm = settings->digitize.merge_mm,
                            .closing = !strcmp(lines, "closed") ? CLOSING_CLOSED
                                       : !strcmp(lines, "open") ? CLOSING_OPEN
                                                                : CLOSING_AUTO,
                            .probe_radius_mm = settings->digitize.probe_radius_mm,
                            .inside = arm->has_table ? &arm->table_axis : NULL};
    bool ok = gauge_fit(taken, &options, gauge, error);
    ARRAY_FREE(&taken[GAUGE_LOWER]);
    ARRAY_FREE(&taken[GAUGE_UPPER]);
    return ok;
}

static bool find_normals(const ArmLog *log, const Points3 *probes, Digitized *result, Error *error)
{
    for (size_t i = 0; i < probes->count; i++) {
        SurfacePoint point;
        if (!gauge_surface_at(&result->gauge, log->items[i].line, probes->items[i], &point))
            return FAIL(error, "Walk both lines over the same stretch, a few mm apart.",
                        "row %d has no normal: the two lines touch there, or are not side by side",
                        log->items[i].row);
        ARRAY_PUSH(&result->points, point);
    }
    return true;
}

static void find_stray(const ArmLog *log, const Points3 *probes, Digitized *result)
{
    for (GaugeLine line = GAUGE_LOWER; line < GAUGE_LINES; line++) {
        const SplineKnot *kink = gauge_line_kink(&result->gauge.lines[line]);
        for (size_t i = 0; kink && i < probes->count && !result->stray_row; i++)
            if (vec3_distance(probes->items[i], kink->at) == 0)
                result->stray_row = log->items[i].row;
    }
}

static void describe_lines(const ArmLog *log, Digitized *result)
{
    for (GaugeLine line = GAUGE_LOWER; line < GAUGE_LINES; line++) {
        const Spline *spline = &result->gauge.lines[line];
        size_t taken = 0, used = spline->knots.count - spline->closed;
        for (size_t i = 0; i < log->count; i++)
            taken += log->items[i].line == line;
        text_printf(&result->summary, "The %s line: %zu points", gauge_line_name(line), taken);
        if (taken > used)
            text_printf(&result->summary, " (%zu repeated)", taken - used);
        text_printf(&result->summary, ", %s, %.0f mm long\n", spline->closed ? "closed" : "open",
                    spline_end(spline));
    }
}

bool digitize_solve(const Settings *settings, const ArmLog *log, Digitized *result, Error *error)
{
    *result = (Digitized){0};
    Arm arm;
    if (!digitize_arm(settings, &arm, error) || !check_log(&arm, log, error))
        return false;
    Points3 probes = {0};
    ArmCounts last;
    digitize_locate(&arm, log, &probes, &last);
    bool ok = fit_lines(settings, &arm, log, &probes, &result->gauge, error) &&
              find_normals(log, &probes, result, error);
    if (ok) {
        describe_lines(log, result);
        find_stray(log, &probes, result);
    }
    ARRAY_FREE(&probes);
    return ok;
}

bool digitize_add_path(const Settings *settings, Digitized *result, Error *error)
{
    const char *along = settings->digitize.path_along;
    BuffingOptions options = {.line = strcmp(along, "upper") ? GAUGE_LOWER : GAUGE_UPPER,
                              .across = strcmp(along, "middle") ? 0 : 0.5,
                              .spacing_mm = settings->digitize.path_spacing_mm,
                              .offset_mm = settings->digitize.tool_offset_mm};
    if (!buffing_plan(&result->gauge, &options, &result->path, error))
        return false;
    result->has_path = true;
    result->path_closed = result->gauge.lines[options.line].closed;
    text_printf(&result->summary, "Buffing path along the %s: %zu points, %g mm off the shoe\n",
                along, result->path.count, options.offset_mm);
    return true;
}

bool digitize_write(const Digitized *result, const char *format, Bytes *file, Error *error)
{
    const SurfacePoints *path = result->has_path ? &result->path : NULL;
    if (!strcmp(format, "dxf"))
        return gauge_write_dxf(&result->gauge, &result->points, path, result->path_closed, file,
                               error);
    gauge_write_csv(path ? path : &result->points, file);
    return true;
}

void digitized_free(Digitized *result)
{
    gauge_free(&result->gauge);
    ARRAY_FREE(&result->points);
    ARRAY_FREE(&result->path);
    text_free(&result->summary);
}
