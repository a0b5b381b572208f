/* Writes points, normals and gauge lines as CSV and DXF. */
#include "format/gauge_write.h"

#include "format/drawing/drawing.h"

static const double NORMAL_LENGTH_MM = 10;

/* Each span of a spline is drawn in pieces of about a millimetre, up to this many. */
enum { MOST_PIECES = 16 };

static void add_vector(Text *file, Vec3 vector, int decimals, char ending)
{
    const double parts[] = {vector.x, vector.y, vector.z};
    for (int i = 0; i < 3; i++) {
        text_add_number(file, parts[i], decimals);
        text_add_char(file, i < 2 ? ',' : ending);
    }
}

void gauge_write_csv(const SurfacePoints *points, Text *file)
{
    text_add(file, "x,y,z,nx,ny,nz\n");
    for (size_t i = 0; i < points->count; i++) {
        add_vector(file, points->items[i].at, 4, ',');
        add_vector(file, points->items[i].normal, 7, '\n');
    }
}

static Vec3 on_shoe(const Gauge *gauge, GaugeLine line, double along)
{
    if (gauge->probe_radius_mm == 0)
        return spline_point(&gauge->lines[line], along);
    SurfacePoint point;
    gauge_surface(gauge, line, along, 0, &point);
    return point.at;
}

static void draw_line(Drawing *drawing, const Gauge *gauge, GaugeLine line)
{
    const Spline *spline = &gauge->lines[line];
    Points3 points = {0};
    for (size_t i = 1; i < spline->knots.count; i++) {
        double from = spline->knots.items[i - 1].along, span = spline->knots.items[i].along - from;
        int pieces = (int)fmin(ceil(span), MOST_PIECES);
        for (int piece = 0; piece < pieces; piece++)
            ARRAY_PUSH(&points, on_shoe(gauge, line, from + span * piece / pieces));
    }
    if (!spline->closed)
        ARRAY_PUSH(&points, on_shoe(gauge, line, spline_end(spline)));
    drawing_add_line_3d(drawing, points.items, points.count, spline->closed);
    ARRAY_FREE(&points);
}

static void draw_path(Drawing *drawing, const SurfacePoints *path, bool closed)
{
    Points3 points = {0};
    for (size_t i = 0; i < path->count; i++)
        ARRAY_PUSH(&points, path->items[i].at);
    drawing_layer(drawing, (DrawingStyle){.name = "PATH", .rgb = 0xFF00FF});
    drawing_add_line_3d(drawing, points.items, points.count, closed);
    ARRAY_FREE(&points);
}

bool gauge_write_dxf(const Gauge *gauge, const SurfacePoints *points, const SurfacePoints *path,
                     bool path_closed, Bytes *file, Error *error)
{
    Drawing drawing = {0};
    drawing_layer(&drawing, (DrawingStyle){.name = "POINTS"});
    for (size_t i = 0; i < points->count; i++)
        drawing_add_line_3d(&drawing, &points->items[i].at, 1, false);
    drawing_layer(&drawing, (DrawingStyle){.name = "NORMALS", .rgb = 0x00FF00});
    for (size_t i = 0; i < points->count; i++) {
        const SurfacePoint *point = &points->items[i];
        Vec3 ends[] = {point->at, vec3_add(point->at, vec3_scale(point->normal, NORMAL_LENGTH_MM))};
        drawing_add_line_3d(&drawing, ends, COUNT_OF(ends), false);
    }
    drawing_layer(&drawing, (DrawingStyle){.name = "LOWER", .rgb = 0x0000FF});
    draw_line(&drawing, gauge, GAUGE_LOWER);
    drawing_layer(&drawing, (DrawingStyle){.name = "UPPER", .rgb = 0xFF0000});
    draw_line(&drawing, gauge, GAUGE_UPPER);
    if (path)
        draw_path(&drawing, path, path_closed);
    bool ok = drawing_write(&drawing, "dxf", file, error);
    drawing_free(&drawing);
    return ok;
}
