/* Whatever is dark and joins the table's edge is either surround or overhanging leather. It is
 * leather where the table should have been lit. The empty table's photo shows where that is.
 * Without one, a light box is convex, and its surround neither reaches far into a calibrated table
 * nor covers only part of a side of the picture; and a dim rim fades, where leather has an edge. */
#include "vision/outline/outline_border.h"

#include "vision/outline/outline_mask.h"
#include "vision/outline/table_spans.h"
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
enum { WIDEST_SLIVER_CELLS = 8, MARKED = 255 };

/* Where the table should be lit. */
typedef struct {
    const TableView *view;
    const Blobs *dark;
    RowSpan *table, *lit;
    RowSpan *inner; /* the table less its rim */
} Expectation;

typedef bool (*CellTest)(const Expectation *expected, const Blob *blob, int x, int y);

static bool should_be_lit(const Expectation *expected, const Blob *blob, int x, int y)
{
    const TableView *view = expected->view;
    if (table_has_empty(view))
        return table_cell_is_newly_dark(view, x, y);
    if (span_holds(expected->lit[y], x))
        return true;
    if (!(view->settings->camera.mm_per_pixel > 0))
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
        RowSpan table = expected->table[run->y];
        int first = span_first(table, run->end), end = span_end(table, run->end);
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

/* The middle of a bent piece may lie outside it. */
static Vec2 cell_in_piece(const Blobs *pieces, size_t piece)
{
    Vec2 middle = pieces->blobs.items[piece].centre, nearest = {INFINITY, INFINITY};
    for (size_t i = 0; i < pieces->runs.count; i++) {
        const Run *run = &pieces->runs.items[i];
        Vec2 cell = vec2(clamp(middle.x, run->begin, run->end - 1), run->y);
        if (run->blob == (int)piece && vec2_distance(cell, middle) < vec2_distance(nearest, middle))
            nearest = cell;
    }
    return nearest;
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
            *place = leather_from_cell(view, cell_in_piece(&pieces, i));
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
    spans_darken_outside(mask, expected.table);
    expected.lit = lit_spans(mask);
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
