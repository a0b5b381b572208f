#include "format/svg/svg_shapes.h"

#include <string.h>

#include "format/svg/svg_values.h"

void svg_fail_attribute(Sketch *sketch, const SvgElement *element, const char *name,
                        const char *value)
{
    SKETCH_FAIL(sketch, SKETCH_SAVE_AGAIN,
                "the \"%s\" of the %.20s at line %d cannot be read at \"%.30s\"", name,
                element->name, element->line, value);
}

double svg_size(const SvgMeasure *measure, const SvgElement *element, const char *name,
                double fallback)
{
    const char *words = svg_attribute(element, name);
    SvgLength length;
    if (!words || !*words || !strcmp(words, "auto"))
        return fallback;
    if (!svg_length(words, &length))
        svg_fail_attribute(measure->sketch, element, name, words);
    if (!length.percent)
        return length.number * (length.mm_each > 0 ? length.mm_each / measure->px_mm : 1);
    double whole = strpbrk(name, "xw")   ? measure->viewport.x
                   : strpbrk(name, "yh") ? measure->viewport.y
                                         : vec2_length(measure->viewport) / M_SQRT2;
    return whole * length.number / 100;
}

bool svg_view_box(Sketch *sketch, const SvgElement *element, Box *box)
{
    const char *words = svg_attribute(element, "viewBox"), *cursor = words;
    Vec2 size = {0, 0};
    if (!words || !*words)
        return false;
    if (!svg_number(&cursor, &box->min.x) || !svg_number(&cursor, &box->min.y) ||
        !svg_number(&cursor, &size.x) || !svg_number(&cursor, &size.y) || svg_skip(&cursor) ||
        size.x <= 0 || size.y <= 0) {
        svg_fail_attribute(sketch, element, "viewBox", words);
        return false;
    }
    box->max = vec2_add(box->min, size);
    return true;
}

Affine svg_fit_view(const SvgElement *element, Box view, Vec2 size)
{
    const char *rule = svg_attribute(element, "preserveAspectRatio");
    Vec2 seen = vec2_sub(view.max, view.min), scale = {size.x / seen.x, size.y / seen.y};
    rule = rule ? rule : "";
    if (!strstr(rule, "none"))
        scale.x = scale.y = strstr(rule, "slice") ? fmax(scale.x, scale.y) : fmin(scale.x, scale.y);
    Vec2 share = {strstr(rule, "xMin")   ? 0
                  : strstr(rule, "xMax") ? 1
                                         : 0.5,
                  strstr(rule, "YMin")   ? 0
                  : strstr(rule, "YMax") ? 1
                                         : 0.5};
    Affine fit = affine_scaling(scale.x, scale.y);
    fit.origin = vec2(share.x * (size.x - seen.x * scale.x) - view.min.x * scale.x,
                      share.y * (size.y - seen.y * scale.y) - view.min.y * scale.y);
    return fit;
}

static Vec2 pair(const SvgMeasure *measure, const SvgElement *element, const char *x, const char *y)
{
    return vec2(svg_size(measure, element, x, 0), svg_size(measure, element, y, 0));
}

/* One radius stands for both. */
static Vec2 radii_of(const SvgMeasure *measure, const SvgElement *element)
{
    double x = svg_size(measure, element, "rx", svg_size(measure, element, "ry", 0));
    return vec2(x, svg_size(measure, element, "ry", x));
}

static void draw_rectangle(const SvgMeasure *measure, const SvgElement *element)
{
    static const Vec2 corners[] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}};
    Vec2 half = vec2_scale(pair(measure, element, "width", "height"), 0.5);
    Vec2 middle = vec2_add(pair(measure, element, "x", "y"), half);
    Vec2 radii = radii_of(measure, element);
    if (half.x <= 0 || half.y <= 0)
        return;
    radii = radii.x > 0 && radii.y > 0 ? vec2(fmin(radii.x, half.x), fmin(radii.y, half.y))
                                       : vec2(0, 0);
    for (int i = 0; i < 4; i++) {
        Vec2 out = {corners[i].x * (half.x - radii.x), corners[i].y * (half.y - radii.y)};
        sketch_arc(measure->sketch, vec2_add(middle, out), vec2(radii.x, 0), vec2(0, radii.y),
                   i * M_PI_2, M_PI_2);
    }
    sketch_end_line(measure->sketch, true);
}

static void draw_ellipse(const SvgMeasure *measure, const SvgElement *element, Vec2 radii)
{
    if (radii.x > 0 && radii.y > 0)
        sketch_arc(measure->sketch, pair(measure, element, "cx", "cy"), vec2(radii.x, 0),
                   vec2(0, radii.y), 0, 2 * M_PI);
    sketch_end_line(measure->sketch, true);
}

static void draw_points(Sketch *sketch, const SvgElement *element, bool closed)
{
    const char *cursor = svg_attribute(element, "points");
    while (cursor && svg_skip(&cursor) && !sketch->failed) {
        Vec2 point = {0, 0};
        if (!svg_number(&cursor, &point.x) || !svg_number(&cursor, &point.y))
            svg_fail_attribute(sketch, element, "points", cursor);
        sketch_line_to(sketch, point);
    }
    sketch_end_line(sketch, closed);
}

void svg_draw_shape(const SvgMeasure *measure, const SvgElement *element, bool filled)
{
    Sketch *sketch = measure->sketch;
    if (svg_is(element, "path")) {
        const char *data = svg_attribute(element, "d");
        const char *fault = data ? svg_draw_path(sketch, data, filled) : NULL;
        if (fault)
            svg_fail_attribute(sketch, element, "d", fault);
    } else if (svg_is(element, "rect")) {
        draw_rectangle(measure, element);
    } else if (svg_is(element, "circle")) {
        draw_ellipse(measure, element, pair(measure, element, "r", "r"));
    } else if (svg_is(element, "ellipse")) {
        draw_ellipse(measure, element, radii_of(measure, element));
    } else if (svg_is(element, "line")) {
        sketch_line_to(sketch, pair(measure, element, "x1", "y1"));
        sketch_line_to(sketch, pair(measure, element, "x2", "y2"));
        sketch_end_line(sketch, false);
    } else if (svg_is(element, "polyline") || svg_is(element, "polygon")) {
        draw_points(sketch, element, filled || svg_is(element, "polygon"));
    } else if (svg_is(element, "image")) {
        sketch_count_unread(sketch, "image");
    }
}
