/* Whatever is dark and joins the table's edge is either surround or overhanging leather. It is
 * leather where the table should have been lit. The empty table's photo shows where that is.
 * Without one, a light box is convex, and its surround neither reaches far into a calibrated table
 * nor covers only part of a side of the picture. */
#include "vision/outline/outline_border.h"

#include <string.h>

#include "vision/outline/outline_mask.h"
#include "vision/raster/blobs.h"
#include "vision/raster/reduce.h"

/* Slivers up to twice this wide are shake or blur, and what is then smaller is a drop of ink. */
#define SLIVER_MM 0.7
#define LEAST_OVERHANG_MM2 8.0
enum { SIDE_POINTS = 12 };

/* For each row of cells, the columns from `left` to `right`; none where left > right. */
typedef struct {
    double left, right;
} Span;

static Span *spans_create(int rows)
{
    Span *spans = NEW(Span, (size_t)rows);
    for (int y = 0; y < rows; y++)
        spans[y] = (Span){INFINITY, -INFINITY};
    return spans;
}

static void span_include(Span *span, double x)
{
    span->left = x < span->left ? x : span->left;
    span->right = x > span->right ? x : span->right;
}

static bool span_holds(Span span, int x)
{
    return x >= span.left && x <= span.right;
}

static void spans_add_line(Span *spans, int rows, Vec2 from, Vec2 to)
{
    int last = (int)clamp(floor(fmax(from.y, to.y)), -1, rows - 1);
    for (int y = (int)clamp(ceil(fmin(from.y, to.y)), 0, rows); y <= last && from.y != to.y; y++)
        span_include(&spans[y], from.x + (to.x - from.x) * (y - from.y) / (to.y - from.y));
}

static Span *table_spans(const TableView *view, double inset_mm)
{
    int rows = view->photo.cells.height;
    Span *spans = spans_create(rows);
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

static int first_in(Span span, int width)
{
    return (int)clamp(ceil(span.left), 0, width);
}

static int end_of(Span span, int width)
{
    return (int)clamp(floor(span.right) + 1, first_in(span, width), width);
}

static void darken_outside(Image *mask, const Span *table)
{
    for (int y = 0; y < mask->height; y++) {
        int end = end_of(table[y], mask->width);
        memset(image_row(mask, y), 0, (size_t)first_in(table[y], mask->width));
        memset(image_row(mask, y) + end, 0, (size_t)(mask->width - end));
    }
}

/* Widens one side of the spans to its convex hull: -1 is the left, +1 the right. */
static void widen_to_hull(Span *spans, int rows, int side)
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

/* The convex hull of the light, leaving out glints in the surround. */
static Span *lit_spans(const Image *mask)
{
    Span *spans = spans_create(mask->height);
    Blobs light = blobs_find(mask, MASK_THRESHOLD, BLOBS_LIGHT);
    size_t least = (size_t)mask->width * (size_t)mask->height / 500;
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

/* Where the table should be lit. The spans are null when the empty table's photo tells. */
typedef struct {
    const TableView *view;
    Span *lit, *inner;
} Expectation;

static bool should_be_lit(const Expectation *expected, const Blob *blob, int x, int y)
{
    const TableView *view = expected->view;
    if (!expected->lit)
        return table_cell_share(view, &view->empty, x, y) > 0.3F;
    if (span_holds(expected->lit[y], x))
        return true;
    if (expected->inner)
        return span_holds(expected->inner[y], x);
    return blob->right - blob->left < 0.9 * view->photo.cells.width &&
           blob->bottom - blob->top < 0.9 * view->photo.cells.height;
}

/* The cells of the border's blobs that should be lit, as 255 in a picture made on first need. */
static size_t mark_intruders(const Expectation *expected, const Blobs *dark, const Span *table,
                             Image *intruders)
{
    size_t count = 0;
    for (size_t i = 0; i < dark->runs.count; i++) {
        const Run *run = &dark->runs.items[i];
        const Blob *blob = &dark->blobs.items[run->blob];
        int first = first_in(table[run->y], run->end), end = end_of(table[run->y], run->end);
        for (int x = first > run->begin ? first : run->begin; blob->touches_border && x < end; x++)
            if (should_be_lit(expected, blob, x, run->y)) {
                if (!count++)
                    intruders->pixels =
                        NEW(uint8_t, (size_t)intruders->width * (size_t)intruders->height);
                image_row(intruders, run->y)[x] = 255;
            }
    }
    return count;
}

static bool find_overhang(const Expectation *expected, const Blobs *dark, const Span *table,
                          Vec2 *place)
{
    const TableView *view = expected->view;
    double cell_mm = table_cell_mm(view), largest = LEAST_OVERHANG_MM2 / (cell_mm * cell_mm);
    Image intruders = {view->photo.cells.width, view->photo.cells.height, NULL, NULL};
    bool found = false;
    if ((double)mark_intruders(expected, dark, table, &intruders) > largest) {
        grey_close(&intruders, 1);
        grey_erode(&intruders, (int)clamp(round(SLIVER_MM / cell_mm), 1, 8));
        Blobs pieces = blobs_find(&intruders, 128, BLOBS_LIGHT);
        for (size_t i = 0; i < pieces.blobs.count; i++)
            if ((double)pieces.blobs.items[i].area > largest) {
                largest = (double)pieces.blobs.items[i].area;
                *place =
                    leather_from_pixel(view, pixel_from_cell(view, pieces.blobs.items[i].centre));
                found = true;
            }
        blobs_free(&pieces);
    }
    image_free(&intruders);
    return found;
}

void outline_clear_border(const TableView *view, Image *mask, bool *overhangs, Vec2 *overhang)
{
    Span *table = table_spans(view, 0);
    darken_outside(mask, table);
    Expectation expected = {.view = view};
    if (!table_has_empty(view)) {
        expected.lit = lit_spans(mask);
        if (!(view->settings->camera.mm_per_pixel > 0))
            expected.inner = table_spans(view, view->settings->table.rim_mm);
    }
    Blobs dark = blobs_find(mask, MASK_THRESHOLD, BLOBS_DARK);
    *overhangs = find_overhang(&expected, &dark, table, overhang);
    bool *on_border = NEW(bool, dark.blobs.count);
    for (size_t i = 0; i < dark.blobs.count; i++)
        on_border[i] = dark.blobs.items[i].touches_border;
    blobs_paint(&dark, on_border, 255, mask);
    free(on_border);
    blobs_free(&dark);
    free(expected.lit);
    free(expected.inner);
    free(table);
}
