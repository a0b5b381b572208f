/* The normal is the line's tangent crossed with the way to the nearest point of the other line.
 * Its sign is settled once for the whole band, so it cannot flip from point to point. */
#include "geometry/shoe/gauge.h"

/* Lines nearer than this give a direction that is mostly noise. */
static const double LEAST_APART_MM = 0.3;
static const Vec3 UP = {0, 0, 1};

const char *gauge_line_name(GaugeLine line)
{
    return line == GAUGE_LOWER ? "lower" : "upper";
}

static Vec3 way_to(const Spline *line, Vec3 from)
{
    return vec3_sub(spline_point(line, spline_nearest(line, from)), from);
}

/* Keeps a vector's lean and length while the line's direction changes. */
static Vec3 carried(Vec3 vector, Vec3 from_tangent, Vec3 to_tangent)
{
    Vec3 from_side = vec3_unit(vec3_cross(from_tangent, UP));
    Vec3 to_side = vec3_unit(vec3_cross(to_tangent, UP));
    double rise = vec3_dot(vector, vec3_cross(from_side, from_tangent));
    return vec3_add(vec3_scale(to_side, vec3_dot(vector, from_side)),
                    vec3_scale(vec3_cross(to_side, to_tangent), rise));
}

/* The way across the band. Past the other line's end, the wall is taken to lean as it did there. */
static Vec3 way_across(const Gauge *gauge, GaugeLine line, double along)
{
    const Spline *own = &gauge->lines[line], *other = &gauge->lines[!line];
    Vec3 at = spline_point(own, along);
    double opposite = spline_nearest(other, at);
    Vec3 partner = spline_point(other, opposite);
    if (other->closed)
        return vec3_sub(partner, at);
    double paired = spline_nearest(own, partner);
    Vec3 way = vec3_sub(partner, spline_point(own, paired)), tangent = spline_tangent(own, paired);
    bool beside = opposite > 0 && opposite < spline_end(other);
    if (beside && vec3_distance(partner, at) < 2 * vec3_length(way)) /* and not across the shoe */
        return vec3_sub(partner, at);
    if (fabs(vec3_dot(vec3_unit(way), tangent)) > M_SQRT1_2)
        return vec3(0, 0, 0); /* one line ends before the other begins */
    return carried(way, tangent, spline_tangent(own, along));
}

static Vec3 unsigned_normal(const Gauge *gauge, GaugeLine line, double along, Vec3 way)
{
    Vec3 tangent = spline_tangent(&gauge->lines[line], along);
    return vec3_cross(tangent, vec3_scale(way, line == GAUGE_LOWER ? 1 : -1));
}

/* Positive when the two lines were walked the same way round. */
static double agreement(const Spline *shorter, const Spline *longer)
{
    double sum = 0;
    for (size_t i = 0; i < shorter->knots.count; i++) {
        const SplineKnot *knot = &shorter->knots.items[i];
        sum += vec3_dot(spline_tangent(shorter, knot->along),
                        spline_tangent(longer, spline_nearest(longer, knot->at)));
    }
    return sum;
}

/* Negative when the line called upper is the lower one. */
static double rise_mm(const Gauge *gauge, GaugeLine shorter)
{
    double sum = 0;
    for (size_t i = 0; i < gauge->lines[shorter].knots.count; i++)
        sum += way_to(&gauge->lines[!shorter], gauge->lines[shorter].knots.items[i].at).z;
    return shorter == GAUGE_LOWER ? sum : -sum;
}

bool gauge_fit(const Points3 taken[GAUGE_LINES], const GaugeOptions *options, Gauge *gauge,
               Error *error)
{
    *gauge = (Gauge){.probe_radius_mm = options->probe_radius_mm};
    Spline *lines = gauge->lines;
    for (GaugeLine line = GAUGE_LOWER; line < GAUGE_LINES; line++)
        if (!gauge_line_fit(&taken[line], options->merge_mm, options->closing, &lines[line]))
            return FAIL(error, "Normals need both lines: take points along each.",
                        "the %s line has fewer than two different points", gauge_line_name(line));
    GaugeLine longer = spline_end(&lines[GAUGE_UPPER]) > spline_end(&lines[GAUGE_LOWER]);
    GaugeLine shorter = !longer;
    double sense = gauge_line_is_anticlockwise(&lines[longer], options->inside) ? 1 : -1;
    gauge->sense[longer] = sense * copysign(1, rise_mm(gauge, shorter));
    gauge->sense[shorter] =
        gauge->sense[longer] * copysign(1, agreement(&lines[shorter], &lines[longer]));
    return true;
}

void gauge_free(Gauge *gauge)
{
    spline_free(&gauge->lines[GAUGE_LOWER]);
    spline_free(&gauge->lines[GAUGE_UPPER]);
}

bool gauge_surface(const Gauge *gauge, GaugeLine line, double along, double across,
                   SurfacePoint *point)
{
    Vec3 way = way_across(gauge, line, along);
    Vec3 normal = unsigned_normal(gauge, line, along, way);
    Vec3 centre = vec3_add(spline_point(&gauge->lines[line], along), vec3_scale(way, across));
    point->normal = vec3_scale(vec3_unit(normal), gauge->sense[line]);
    point->at = vec3_sub(centre, vec3_scale(point->normal, gauge->probe_radius_mm));
    return vec3_length(normal) >= LEAST_APART_MM;
}

bool gauge_surface_at(const Gauge *gauge, GaugeLine line, Vec3 probe, SurfacePoint *point)
{
    bool sound = gauge_surface(gauge, line, spline_nearest(&gauge->lines[line], probe), 0, point);
    point->at = vec3_sub(probe, vec3_scale(point->normal, gauge->probe_radius_mm));
    return sound;
}
