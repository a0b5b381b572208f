#include "format/dxf/dxf_curves.h"

enum { RADIUS = 40, AXIS_RATIO = 40, FROM_RAD = 41, TO_RAD = 42, BULGE = 42 };
enum { FROM_DEG = 50, TO_DEG = 51 };
enum { IS_CLOSED = 1, IS_3D = 8, IS_MESH = 16 | 64, IS_SPLINE_FRAME = 16 };

/* A tilt this small shortens a metre by 0.0005 mm. */
static const double MOST_TILT = 1e-3;
/* A side of a metre with this bulge is 0.00005 mm from straight. */
static const double LEAST_BULGE = 1e-7;
/* Whole turns are written with as few as six decimals. */
static const double SAME_ANGLE_RAD = 1e-6;

typedef struct {
    Vec2 at;
    double bulge; /* the tangent of a quarter of the next side's sweep */
} Corner;

typedef ARRAY(Corner) Corners;

double dxf_facing(Sketch *sketch, const DxfRecord *entity)
{
    Vec2 tilt = dxf_point(sketch, entity, DXF_EXTRUSION);
    double up = dxf_number(sketch, entity, DXF_EXTRUSION + 20, 1);
    if (vec2_length(tilt) > MOST_TILT * fabs(up))
        SKETCH_FAIL(sketch, "Save the parts as a flat drawing, seen from the top.",
                    "the %.20s at line %d does not lie flat", entity->kind, entity->tags[-1].line);
    return up < 0 ? -1 : 1;
}

static void use_own_axes(Sketch *sketch, const DxfRecord *entity)
{
    sketch->mm_from_local =
        affine_chain(sketch->mm_from_local, affine_scaling(dxf_facing(sketch, entity), 1));
}

/* Anticlockwise. Ends a whole turn apart make a whole turn; equal ends make `when_equal_rad`. */
static double sweep_between(double from_rad, double to_rad, double when_equal_rad)
{
    if (fabs(to_rad - from_rad) < SAME_ANGLE_RAD)
        return when_equal_rad;
    double sweep_rad = fmod(to_rad - from_rad, 2 * M_PI);
    return sweep_rad < SAME_ANGLE_RAD ? fmin(sweep_rad + 2 * M_PI, 2 * M_PI) : sweep_rad;
}

static void draw_arc(Sketch *sketch, const DxfRecord *entity, bool whole)
{
    double radius = dxf_number(sketch, entity, RADIUS, 0);
    double from_rad = whole ? 0 : dxf_number(sketch, entity, FROM_DEG, 0) * M_PI / 180;
    double to_rad = whole ? 2 * M_PI : dxf_number(sketch, entity, TO_DEG, 360) * M_PI / 180;
    use_own_axes(sketch, entity);
    sketch_arc(sketch, dxf_point(sketch, entity, DXF_POINT), vec2(radius, 0), vec2(0, radius),
               from_rad, sweep_between(from_rad, to_rad, 0));
    sketch_end_line(sketch, whole);
}

/* Its points are the drawing's own; only the way it turns depends on the side it is seen from. */
static void draw_ellipse(Sketch *sketch, const DxfRecord *entity)
{
    Vec2 major = dxf_point(sketch, entity, DXF_SECOND_POINT);
    double ratio = dxf_number(sketch, entity, AXIS_RATIO, 1) * dxf_facing(sketch, entity);
    double from_rad = dxf_number(sketch, entity, FROM_RAD, 0);
    double to_rad = dxf_number(sketch, entity, TO_RAD, 2 * M_PI);
    sketch_arc(sketch, dxf_point(sketch, entity, DXF_POINT), major,
               vec2_scale(vec2_left(major), ratio), from_rad,
               sweep_between(from_rad, to_rad, 2 * M_PI));
    sketch_end_line(sketch, false);
}

static void draw_corners(Sketch *sketch, Corners *corners, bool closed)
{
    for (size_t i = 0; i < corners->count; i++) {
        Vec2 from = corners->items[i].at, to = corners->items[(i + 1) % corners->count].at;
        double bulge = corners->items[i].bulge;
        sketch_line_to(sketch, from);
        if (fabs(bulge) < LEAST_BULGE || (i + 1 == corners->count && !closed))
            continue;
        Vec2 centre = vec2_step(vec2_mix(from, to, 0.5), vec2_left(vec2_sub(to, from)),
                                (1 - bulge * bulge) / (4 * bulge));
        Vec2 spoke = vec2_sub(from, centre);
        sketch_arc(sketch, centre, spoke, vec2_left(spoke), 0, 4 * atan(bulge));
    }
    sketch_end_line(sketch, closed);
    ARRAY_FREE(corners);
}

static void draw_light_polyline(Sketch *sketch, const DxfRecord *entity)
{
    Corners corners = {0};
    for (const DxfTag *tag = entity->tags; tag < entity->end; tag++) {
        if (tag->code == DXF_POINT)
            ARRAY_PUSH(&corners, (Corner){{dxf_tag_number(sketch, tag), 0}, 0});
        else if (tag->code == DXF_POINT + 10 && corners.count)
            ARRAY_LAST(&corners).at.y = dxf_tag_number(sketch, tag);
        else if (tag->code == BULGE && corners.count)
            ARRAY_LAST(&corners).bulge = dxf_tag_number(sketch, tag);
    }
    use_own_axes(sketch, entity);
    draw_corners(sketch, &corners, dxf_integer(sketch, entity, DXF_FLAGS, 0) & IS_CLOSED);
}

static bool draw_polyline(Sketch *sketch, const DxfRecord *entity, const DxfRecord *end)
{
    int flags = dxf_integer(sketch, entity, DXF_FLAGS, 0);
    if (flags & IS_MESH)
        return false;
    Corners corners = {0};
    for (const DxfRecord *vertex = entity + 1; vertex < end && dxf_is(vertex, "VERTEX"); vertex++)
        if (!(dxf_integer(sketch, vertex, DXF_FLAGS, 0) & IS_SPLINE_FRAME))
            ARRAY_PUSH(&corners, (Corner){dxf_point(sketch, vertex, DXF_POINT),
                                          dxf_number(sketch, vertex, BULGE, 0)});
    if (!(flags & IS_3D))
        use_own_axes(sketch, entity);
    draw_corners(sketch, &corners, flags & IS_CLOSED);
    return true;
}

bool dxf_draw_curve(Sketch *sketch, const DxfRecord *entity, const DxfRecord *end)
{
    if (dxf_is(entity, "LINE")) {
        sketch_line_to(sketch, dxf_point(sketch, entity, DXF_POINT));
        sketch_line_to(sketch, dxf_point(sketch, entity, DXF_SECOND_POINT));
        sketch_end_line(sketch, false);
    } else if (dxf_is(entity, "ARC") || dxf_is(entity, "CIRCLE")) {
        draw_arc(sketch, entity, dxf_is(entity, "CIRCLE"));
    } else if (dxf_is(entity, "ELLIPSE")) {
        draw_ellipse(sketch, entity);
    } else if (dxf_is(entity, "LWPOLYLINE")) {
        draw_light_polyline(sketch, entity);
    } else if (dxf_is(entity, "SPLINE")) {
        dxf_draw_spline(sketch, entity);
    } else {
        return dxf_is(entity, "POLYLINE") && draw_polyline(sketch, entity, end);
    }
    return true;
}
