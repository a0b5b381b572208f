#include "vision/outline/table_spans.h"

#include <string.h>

#include "vision/outline/outline_mask.h"
#include "vision/raster/blobs.h"

/* Light that covers less than one such part of the picture is a glint in the surround. */
enum { GLINT_PARTS = 500, SIDE_POINTS = 12 };

static RowSpan *spans_create(int rows)
{
    RowSpan *spans = NEW(RowSpan, (size_t)rows);
    for (int y = 0; y < rows; y++)
        spans[y] = (RowSpan){INFINITY, -INFINITY};
    return spans;
}

static void span_include(RowSpan *span, double x)
{
    span->left = x < span->left ? x : span->left;
    span->right = x > span->right ? x : span->right;
}

static void spans_add_line(RowSpan *spans, int rows, Vec2 from, Vec2 to)
{
    int last = (int)clamp(floor(fmax(from.y, to.y)), -1, rows - 1);
    for (int y = (int)clamp(ceil(fmin(from.y, to.y)), 0, rows); y <= last && from.y != to.y; y++)
        span_include(&spans[y], from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y));
}

RowSpan *table_spans(const TableView *view, double inset_mm)
{
    int rows = view->photo.cells.height;
    RowSpan *spans = spans_create(rows);
    Box box = box_grown((Box){{0, 0}, view->size_mm}, -inset_mm);
    Vec2 corners[] = {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}, box.min};
    Vec2 from = cell_from_pixel(view, pixel_from_leather(view, box.min));
    for (int i = 0; i < 4 * SIDE_POINTS && box.min.x < box.max.x && box.min.y < box.max.y; i++) {
        const Vec2 *side = &corners[i / SIDE_POINTS];
        Vec2 point = vec2_mix(side[0], side[1], (i % SIDE_POINTS + 1.0) / SIDE_POINTS);
        Vec2 to = cell_from_pixel(view, pixel_from_leather(view, point));
        spans_add_line(spans, rows, from, to);
        from = to;
    }
    return spans;
}

int span_first(RowSpan span, int width)
{
    return (int)clamp(ceil(span.left), 0, width);
}

int span_end(RowSpan span, int width)
{
    return (int)clamp(floor(span.right) + 1, span_first(span, width), width);
}

void spans_darken_outside(Image *mask, const RowSpan *table)
{
    for (int y = 0; y < mask->height; y++) {
        int end = span_end(table[y], mask->width);
        memset(image_row(mask, y), 0, (size_t)span_first(table[y], mask->width));
        memset(image_row(mask, y) + end, 0, (size_t)(mask->width - end));
    }
}

/* Widens one side of the spans to its convex hull: -1 is the left, +1 the right. */
static void widen_to_hull(RowSpan *spans, int rows, int side)
{
    Points hull = {0};
    for (int y = 0; y < rows; y++) {
        if (spans[y].left > spans[y].right)
            continue;
        Vec2 point = vec2(side < 0 ? spans[y].left : spans[y].right, y);
        while (hull.count >= 2 &&
               side * vec2_cross(vec2_sub(ARRAY_LAST(&hull), hull.items[hull.count - 2]),
                                 vec2_sub(point, ARRAY_LAST(&hull))) <=
                   0)
            hull.count--;
        ARRAY_PUSH(&hull, point);
    }
    for (size_t i = 1; i < hull.count; i++)
        spans_add_line(spans, rows, hull.items[i - 1], hull.items[i]);
    ARRAY_FREE(&hull);
}

RowSpan *lit_spans(const Image *mask)
{
    RowSpan *spans = spans_create(mask->height);
    Blobs light = blobs_find(mask, MASK_THRESHOLD, BLOBS_LIGHT);
    size_t least = (size_t)mask->width * (size_t)mask->height / GLINT_PARTS;
    for (size_t i = 0; i < light.runs.count; i++) {
        const Run *run = &light.runs.items[i];
        if (light.blobs.items[run->blob].area >= least) {
            span_include(&spans[run->y], run->begin);
            span_include(&spans[run->y], run->end - 1);
        }
    }
    blobs_free(&light);
    widen_to_hull(spans, mask->height, -1);
    widen_to_hull(spans, mask->height, 1);
    return spans;
}
