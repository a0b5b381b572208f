/* The band of a shoe's wall between its lower and its upper gauge line, and its outward normals. */
#pragma once

#include "base/error.h"
#include "geometry/shoe/gauge_line.h"

typedef enum { GAUGE_LOWER, GAUGE_UPPER, GAUGE_LINES } GaugeLine;

typedef struct {
    double merge_mm;
    Closing closing;
    double probe_radius_mm;
    const Vec2 *inside; /* a point within the shoe, seen from above, or null */
} GaugeOptions;

typedef struct {
    Spline lines[GAUGE_LINES]; /* of the probe's centre */
    double sense[GAUGE_LINES]; /* +1 or -1: turns tangent x (upper - lower) outwards */
    double probe_radius_mm;
} Gauge;

typedef struct {
    Vec3 at, normal;
} SurfacePoint;

typedef ARRAY(SurfacePoint) SurfacePoints;

const char *gauge_line_name(GaugeLine line);

/* `taken` holds each line's points in the order walked. Free the gauge either way. */
bool gauge_fit(const Points3 taken[GAUGE_LINES], const GaugeOptions *options, Gauge *gauge,
               Error *error);
void gauge_free(Gauge *gauge);

/* The shoe's surface at a line's parameter, moved `across` of the way to the other line. False
 * where the two lines touch, or do not run side by side. */
bool gauge_surface(const Gauge *gauge, GaugeLine line, double along, double across,
                   SurfacePoint *point);
/* The same where the probe's centre was at `probe`, on or near the line. */
bool gauge_surface_at(const Gauge *gauge, GaugeLine line, Vec3 probe, SurfacePoint *point);
