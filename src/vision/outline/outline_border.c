/* Whatever is dark and joins the table's edge is either surround or overhanging leather. It is
 * leather where the table should have been lit. The empty table's photo shows where that is.
 * Without one, a light box is convex, and its surround neither reaches far into a calibrated table
 * nor covers only part of a side of the picture; and a dim rim fades, where leather has an edge. */
#include "vision/outline/outline_border.h"

#include <string.h>

#include "vision/outline/outline_mask.h"
#include "vision/raster/blobs.h"
#include "vision/raster/reduce.h"

/* Slivers up to twice this wide are shake or blur, and what is then smaller is a drop of ink. */
#define SLIVER_MM 0.7
#define LEAST_OVERHANG_MM2 8.0
/* An edge takes all that the work stops of the light within this distance, along this length. */
#define EDGE_STEP_MM 0.75
#define LEAST_EDGE_MM 3.0
/* A step to less than this share of the table's light lies within the surround. */
#define DIMMEST_STEP_SHARE 0.3F
/* What spans this share of the picture, at a plain scale, is the surround. */
#define SURROUND_SPAN_SHARE 0.9
/* Light that covers less than one such part of the picture is a glint in the surround. */
enum { GLINT_PARTS = 500, SIDE_POINTS = 12, WIDEST_SLIVER_CELLS = 8, MARKED = 255 };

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

/* Where the table should be lit. */
typedef struct {
    const TableView *view;
    const Blobs *dark;
    Span *table, *lit;
    Span *inner; /* the table less its rim; null at a plain scale */
} Expectation;

typedef bool (*CellTest)(const Expectation *expected, const Blob *blob, int x, int y);

static bool should_be_lit(const Expectation *expected, const Blob *blob, int x, int y)
{
    const TableView *view = expected->view;
    if (table_has_empty(view))
        return table_cell_is_newly_dark(view, x, y);
    if (span_holds(expected->lit[y], x))
        return true;
    if (expected->inner)
        return span_holds(expected->inner[y], x);
    return blob->right - blob->left < SURROUND_SPAN_SHARE * view->photo.cells.width &&
           blob->bottom - blob->top < SURROUND_SPAN_SHARE * view->photo.cells.height;
}

static bool lies_in_the_light(const Expectation *expected, const Blob *blob, int x, int y)
{
    (void)blob;
    return span_holds(expected->lit[y], x);
}

static int sliver_cells(const TableView *view)
{
    return (int)clamp(round(SLIVER_MM / table_cell_mm(view)), 1, WIDEST_SLIVER_CELLS);
}

static double least_overhang_cells(const TableView *view)
{
    return LEAST_OVERHANG_MM2 / pow(table_cell_mm(view), 2);
}

/* Marks the cells of the border's blobs that pass a test, less the slivers. The picture has no
 * pixels when too few do. */
static Image mark_intruders(const Expectation *expected, CellTest test)
{
    const Blobs *dark = expected->dark;
    const TableView *view = expected->view;
    Image marks = {view->photo.cells.width, view->photo.cells.height, NULL, NULL};
    size_t count = 0;
    for (size_t i = 0; i < dark->runs.count; i++) {
        const Run *run = &dark->runs.items[i];
        const Blob *blob = &dark->blobs.items[run->blob];
        Span table = expected->table[run->y];
        int first = first_in(table, run->end), end = end_of(table, run->end);
        for (int x = first > run->begin ? first : run->begin; blob->touches_border && x < end; x++)
            if (test(expected, blob, x, run->y)) {
                if (!count++)
                    marks.pixels = NEW(uint8_t, (size_t)marks.width * (size_t)marks.height);
                image_row(&marks, run->y)[x] = MARKED;
            }
    }
    if ((double)count > least_overhang_cells(view)) {
        grey_close(&marks, 1);
        grey_erode(&marks, sliver_cells(view));
    } else {
        image_free(&marks);
    }
    return marks;
}

/* The brightest of three by three cells, which leaves wires out. */
static float light_near(const TableView *view, int x, int y)
{
    const Image *cells = &view->photo.cells;
    uint8_t most = 0;
    for (int i = 0; i < 9; i++) {
        int row = (int)clamp(y + (int)(i / 3) - 1, 0, cells->height - 1);
        uint8_t value = image_row(cells, row)[(int)clamp(x + i % 3 - 1, 0, cells->width - 1)];
        most = value > most ? value : most;
    }
    return view->tone.linear[most];
}

static bool is_at_step(const TableView *view, int x, int y, int reach)
{
    float beside = fmaxf(fmaxf(light_near(view, x - reach, y), light_near(view, x + reach, y)),
                         fmaxf(light_near(view, x, y - reach), light_near(view, x, y + reach)));
    return light_near(view, x, y) < table_palest_share(view) * beside &&
           beside > DIMMEST_STEP_SHARE * lighting_at(&view->photo.lighting, x, y);
}

/* For each piece, how many of its cells lie just inside a sharp edge. */
static size_t *count_steps(const TableView *view, const Blobs *pieces)
{
    size_t *steps = NEW(size_t, pieces->blobs.count);
    int reach =
        sliver_cells(view) + (int)clamp(EDGE_STEP_MM / table_cell_mm(view), 2, WIDEST_SLIVER_CELLS);
    for (size_t i = 0; i < pieces->runs.count; i++) {
        const Run *run = &pieces->runs.items[i];
        for (int x = run->begin; x < run->end; x++)
            steps[run->blob] += is_at_step(view, x, run->y, reach);
    }
    return steps;
}

static bool find_overhang(const Expectation *expected, Vec2 *place)
{
    const TableView *view = expected->view;
    Image intruders = mark_intruders(expected, should_be_lit);
    if (!intruders.pixels)
        return false;
    Blobs pieces = blobs_find(&intruders, MARKED, BLOBS_LIGHT);
    size_t *steps = count_steps(view, &pieces);
    double largest = least_overhang_cells(view);
    bool found = false;
    for (size_t i = 0; i < pieces.blobs.count; i++) {
        const Blob *piece = &pieces.blobs.items[i];
        if ((double)piece->area > largest &&
            (double)steps[i] * table_cell_mm(view) > LEAST_EDGE_MM) {
            largest = (double)piece->area;
            *place = leather_from_cell(view, piece->centre);
            found = true;
        }
    }
    free(steps);
    blobs_free(&pieces);
    image_free(&intruders);
    return found;
}

/* What reaches into the light on the empty table too is a clamp. It goes back into the mask. */
static void restore_clamps(const Expectation *expected, Image *mask)
{
    Image clamps = mark_intruders(expected, lies_in_the_light);
    if (!clamps.pixels)
        return;
    grey_dilate(&clamps, sliver_cells(expected->view));
    for (size_t i = 0; i < (size_t)mask->width * (size_t)mask->height; i++)
        mask->pixels[i] = clamps.pixels[i] ? 0 : mask->pixels[i];
    image_free(&clamps);
}

void outline_clear_border(const TableView *view, Image *mask, bool *overhangs, Vec2 *overhang)
{
    Expectation expected = {.view = view, .table = table_spans(view, 0)};
    darken_outside(mask, expected.table);
    expected.lit = lit_spans(mask);
    if (!(view->settings->camera.mm_per_pixel > 0))
        expected.inner = table_spans(view, view->settings->table.rim_mm);
    Blobs dark = blobs_find(mask, MASK_THRESHOLD, BLOBS_DARK);
    expected.dark = &dark;
    *overhangs = find_overhang(&expected, overhang);
    bool *on_border = NEW(bool, dark.blobs.count);
    for (size_t i = 0; i < dark.blobs.count; i++)
        on_border[i] = dark.blobs.items[i].touches_border;
    blobs_paint(&dark, on_border, 255, mask);
    if (table_has_empty(view) && !*overhangs)
        restore_clamps(&expected, mask);
    free(on_border);
    blobs_free(&dark);
    free(expected.lit);
    free(expected.inner);
    free(expected.table);
}
