/* Samples the band finely, offsets the samples, and only then spaces them: round the heel the tool
 * travels much further than the point that it touches. */
#include "plan/buffing.h"

static const double SAMPLE_MM = 0.25;
/* The tool bridges a dent up to this long. A longer one is the shoe's shape, and would be missed.
 */
static const double LONGEST_BRIDGE_MM = 8;
static const double LONGEST_LINE_MM = 5000;

static bool sample_offset(const Gauge *gauge, const BuffingOptions *options, SurfacePoints *fine,
                          Error *error)
{
    const Spline *line = &gauge->lines[options->line];
    int pieces = (int)ceil(spline_end(line) / SAMPLE_MM), kept = 0;
    for (int i = 0; i <= pieces; i++) {
        double along = spline_end(line) * i / pieces;
        SurfacePoint point;
        if (!gauge_surface(gauge, options->line, along, options->across, &point))
            return FAIL(error, "Walk both lines over the same stretch, a few mm apart.",
                        "the gauge lines give no normal near X%.1f Y%.1f", point.at.x, point.at.y);
        Vec3 tool = vec3_add(point.at, vec3_scale(point.normal, options->offset_mm));
        if (i == 0 ||
            vec3_dot(vec3_sub(tool, ARRAY_LAST(fine).at), spline_tangent(line, along)) > 0) {
            ARRAY_PUSH(fine, (SurfacePoint){tool, point.normal});
            kept = i;
        } else if ((i - kept) * SAMPLE_MM > LONGEST_BRIDGE_MM) {
            return FAIL(error,
                        "Use a smaller digitize.tool_offset_mm, or take a stray point again.",
                        "a tool %g mm off the shoe cannot follow the hollow near X%.1f Y%.1f",
                        options->offset_mm, point.at.x, point.at.y);
        }
    }
    return fine->count >= 2 || FAIL(error, "Take more points.", "the gauge line is too short");
}

static void space_evenly(const SurfacePoints *fine, double spacing_mm, bool closed,
                         SurfacePoints *path)
{
    double length_mm = 0;
    for (size_t i = 1; i < fine->count; i++)
        length_mm += vec3_distance(fine->items[i - 1].at, fine->items[i].at);
    int pieces = (int)fmax(1, round(length_mm / spacing_mm)), made = 0;
    double passed_mm = 0;
    for (size_t i = 1; i < fine->count; i++) {
        const SurfacePoint *from = &fine->items[i - 1], *to = from + 1;
        double step_mm = vec3_distance(from->at, to->at);
        for (; made < pieces && length_mm * made / pieces < passed_mm + step_mm; made++) {
            double share = (length_mm * made / pieces - passed_mm) / step_mm;
            ARRAY_PUSH(path, (SurfacePoint){vec3_mix(from->at, to->at, share),
                                            vec3_unit(vec3_mix(from->normal, to->normal, share))});
        }
        passed_mm += step_mm;
    }
    if (!closed)
        ARRAY_PUSH(path, ARRAY_LAST(fine));
}

bool buffing_plan(const Gauge *gauge, const BuffingOptions *options, SurfacePoints *path,
                  Error *error)
{
    const Spline *line = &gauge->lines[options->line];
    if (spline_end(line) > LONGEST_LINE_MM)
        return FAIL(error, "Check the arm's settings, and that the points are in the order walked.",
                    "the %s line is %.1f m long", gauge_line_name(options->line),
                    spline_end(line) / 1000);
    SurfacePoints fine = {0};
    bool ok = sample_offset(gauge, options, &fine, error);
    if (ok)
        space_evenly(&fine, options->spacing_mm, line->closed, path);
    ARRAY_FREE(&fine);
    return ok;
}
