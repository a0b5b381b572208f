#include "vision/outline/table_pattern.h"

#include "base/median.h"
#include "vision/outline/outline_mask.h"

/* About the least hole that a tip enters. Without the empty table's photo, nothing smaller is
 * judged: it may lie between the wires. */
#define SQUARE_MM 3.5
/* The pattern is real when the two photos' details correlate this well, and are this strong (rms).
 */
#define LEAST_CORRELATION 0.6
#define LEAST_DETAIL 0.015
/* A place with less of the usual detail behind it on the empty table holds no wire. */
#define LEAST_DETAIL_SHARE 0.15
/* The share of the open table's pattern that proves the table seen, and hidden. Stray light thins
 * the pattern in a dark film. */
#define SEEN_SHARE 0.45
#define HIDDEN_SHARE 0.3
/* Without the empty table, detail this many times the netting's is something else. */
#define FOREIGN_TIMES 1.6
/* Standard errors by which a verdict must hold; generous, as neighbouring samples share noise. */
#define SURE_ERRORS 2.5
/* Soft corners of the picture and the gaps of a wide mesh give the squares below this quantile. */
#define FAINT_QUANTILE 0.1
/* The light box's surround shows less of the table's light than this. */
#define SURROUND_SHARE 0.25F
/* Light under this share of white is mostly noise. */
#define NOISE_FLOOR 0.002F
enum { GRID_COLUMNS = 53, GRID_ROWS = 41, GRID_STRIDE = 811 }; /* a stride that visits each place */
enum { MOST_SQUARES = 64, LEAST_SQUARES = 6, LEAST_SAMPLES = 12, MOST_CELLS_ACROSS = 48 };

/* How much lighter a pixel is than those a step to either side. A slope of light gives 0. */
static float detail(const Tone *tone, const uint8_t *pixel, ptrdiff_t step)
{
    float middle = 2 * tone->linear[*pixel];
    float sides = tone->linear[pixel[-step]] + tone->linear[pixel[step]];
    return (middle - sides) / (middle + sides + 4 * NOISE_FLOOR);
}

/* Null near the picture's border. */
static const uint8_t *pixel_at(const Image *image, Vec2 at, int margin)
{
    if (!(at.x >= margin && at.y >= margin && at.x + margin + 1 < image->width &&
          at.y + margin + 1 < image->height))
        return NULL;
    return image_row(image, (int)(at.y + 0.5)) + (int)(at.x + 0.5);
}

void pattern_add_cell(const TablePattern *pattern, int x, int y, PatternSums *sums)
{
    const TableView *view = pattern->view;
    int step = view->cell_px > 3 ? view->cell_px - 1 : 2, middle = view->cell_px / 2;
    Vec2 at = vec2(x * view->cell_px + middle, y * view->cell_px + middle);
    const uint8_t *photo = pixel_at(&view->photo.image, at, step), *empty = photo;
    if (table_has_empty(view))
        empty = pixel_at(&view->empty.image, vec2_add(at, drift_at(&pattern->drift, at)), step);
    for (int axis = 0; axis < 2 && photo && empty; axis++) {
        ptrdiff_t stride = axis ? (ptrdiff_t)step * view->photo.image.width : step;
        float now = detail(&view->tone, photo, stride), was = detail(&view->tone, empty, stride);
        sums->photo += now * now;
        sums->empty += was * was;
        sums->both += now * was;
        sums->samples++;
    }
}

static int square_cells(const TableView *view)
{
    return (int)clamp(SQUARE_MM / table_cell_mm(view), 4, MOST_CELLS_ACROSS);
}

/* No samples unless this place of the grid is open table. */
static PatternSums open_square(const TablePattern *pattern, int place)
{
    const TableView *view = pattern->view;
    int side = square_cells(view), row = place / GRID_COLUMNS;
    Vec2 point = {view->size_mm.x * (place % GRID_COLUMNS + 0.5) / GRID_COLUMNS,
                  view->size_mm.y * (row + 0.5) / GRID_ROWS};
    Vec2 centre_px = pixel_from_table(&view->model, point, 0);
    PatternSums sums = {0};
    if (!table_is_open(view, centre_px, side * view->cell_px / 2.0))
        return sums;
    Vec2 centre = cell_from_pixel(view, centre_px);
    for (int i = 0; i < side * side; i++)
        pattern_add_cell(pattern, (int)centre.x - side / 2 + i % side,
                         (int)centre.y - side / 2 + i / side, &sums);
    return sums;
}

TablePattern pattern_measure(const TableView *view, const Drift *drift, bool netted)
{
    TablePattern pattern = {.view = view, .drift = *drift};
    float details[MOST_SQUARES], slopes[MOST_SQUARES], likenesses[MOST_SQUARES];
    size_t count = 0;
    for (int i = 0; i < GRID_COLUMNS * GRID_ROWS && count < MOST_SQUARES; i++) {
        PatternSums sums = open_square(&pattern, i * GRID_STRIDE % (GRID_COLUMNS * GRID_ROWS));
        if (sums.samples < LEAST_SAMPLES)
            continue;
        details[count] = (float)(sums.empty / (double)sums.samples);
        slopes[count] = (float)(sums.both / (sums.empty + 1e-12));
        likenesses[count++] = (float)(sums.both / sqrt(sums.empty * sums.photo + 1e-12));
    }
    pattern.usual = quantile_of(details, count, 0.5);
    pattern.faint = quantile_of(details, count, FAINT_QUANTILE);
    pattern.slope = quantile_of(slopes, count, 0.5);
    pattern.shows =
        count >= LEAST_SQUARES && sqrt(pattern.usual) > LEAST_DETAIL &&
        (table_has_empty(view) ? quantile_of(likenesses, count, 0.5) > LEAST_CORRELATION : netted);
    return pattern;
}

/* The photo's detail is regressed on the empty table's, which grain and noise cannot imitate. */
static PatternVerdict verdict_by_empty(const TablePattern *pattern, const PatternSums *sums)
{
    double samples = (double)sums->samples;
    if (sums->empty < LEAST_DETAIL_SHARE * pattern->usual * samples)
        return PATTERN_UNKNOWN;
    double slope = sums->both / sums->empty;
    double doubt =
        SURE_ERRORS * sqrt(fmax(sums->photo - slope * sums->both, 0) / samples / sums->empty);
    if (slope - doubt > SEEN_SHARE * pattern->slope)
        return PATTERN_SEEN;
    return slope + doubt < HIDDEN_SHARE * pattern->slope ? PATTERN_HIDDEN : PATTERN_UNKNOWN;
}

static PatternVerdict verdict_by_strength(const TablePattern *pattern, const PatternSums *sums)
{
    double mean = sums->photo / (double)sums->samples, strength = sqrt(mean / pattern->usual);
    double side = square_cells(pattern->view),
           cells = (double)sums->samples / 2 + (double)sums->skipped;
    if (strength > SEEN_SHARE && strength < FOREIGN_TIMES)
        return PATTERN_SEEN;
    /* A place twice as wide as a square holds a wire of any mesh. */
    double expected = cells >= 4 * side * side ? pattern->usual : pattern->faint;
    return cells >= side * side && sqrt(mean / expected) < HIDDEN_SHARE ? PATTERN_HIDDEN
                                                                        : PATTERN_UNKNOWN;
}

PatternVerdict pattern_verdict(const TablePattern *pattern, const PatternSums *sums)
{
    if (!pattern->shows || sums->samples < LEAST_SAMPLES)
        return PATTERN_UNKNOWN;
    return table_has_empty(pattern->view) ? verdict_by_empty(pattern, sums)
                                          : verdict_by_strength(pattern, sums);
}

static bool lies_deep(const Image *mask, int x, int y, bool dark, int depth)
{
    if (x < depth || y < depth || x + depth >= mask->width || y + depth >= mask->height)
        return false;
    for (int dy = -depth; dy <= depth; dy++)
        for (int dx = -depth; dx <= depth; dx++)
            if ((image_row(mask, y + dy)[x + dx] < MASK_THRESHOLD) != dark)
                return false;
    return true;
}

PatternVerdict pattern_beside(const TablePattern *pattern, const Image *mask, Vec2 cell,
                              Vec2 direction, int gap_cells)
{
    const TableView *view = pattern->view;
    int side = square_cells(view) + 1;
    Vec2 middle = vec2_step(cell, direction, gap_cells + side / 2.0);
    PatternSums sums = {0};
    for (int i = 0; i < side * side; i++) {
        int x = (int)middle.x - side / 2 + i % side, y = (int)middle.y - side / 2 + i / side;
        /* The mask shows the wiped surround as light too. */
        if (lies_deep(mask, x, y, false, gap_cells) &&
            table_cell_share(view, &view->photo, x, y) > SURROUND_SHARE)
            pattern_add_cell(pattern, x, y, &sums);
    }
    return pattern_verdict(pattern, &sums);
}

PatternVerdict pattern_inside(const TablePattern *pattern, const Image *mask, const Points *ring,
                              bool dark, int depth)
{
    PatternSums sums = {0};
    Box box = points_bounds(ring);
    int stride = 1 + (int)(sqrt(fabs(ring_area(ring))) / MOST_CELLS_ACROSS * 2);
    for (int y = (int)box.min.y + depth; y <= box.max.y - depth && pattern->shows; y += stride)
        for (int x = (int)box.min.x + depth + y / stride % stride; x <= box.max.x - depth;
             x += stride)
            if (lies_deep(mask, x, y, dark, depth) && ring_contains(ring, vec2(x, y))) {
                pattern_add_cell(pattern, x, y, &sums);
                sums.skipped += (size_t)(stride * stride - 1);
            }
    return pattern_verdict(pattern, &sums);
}
