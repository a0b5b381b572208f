/* The sheet's usual level sets a threshold towards the background, and another towards creases. */
#include "vision/sheet/sheet_rough.h"

#include "base/median.h"
#include "vision/outline/outline_border.h"
#include "vision/raster/blobs.h"
#include "vision/raster/contour.h"
#include "vision/raster/threshold.h"
#include "vision/sheet/sheet.h"

/* The threshold lies this far from the sheet towards the background, above its wrinkles. */
#define TOWARDS_BACKGROUND 0.65
/* Even for the clearest sheet, it stays below the background's noise. */
#define MOST_SHEET_SHARE 0.92
/* A sheet that passes less is opaque, and shows no creases. */
#define DARKEST_TRANSLUCENT_SHARE 0.125
/* A sheet that passes less stands out as leather does. */
#define DARK_SHEET_SHARE 0.45
/* A dark bed shows less of the sheet's light than this. */
#define BED_SHARE 0.3
/* Across an edge, the light changes by this many levels of 255 within EDGE_CELLS to each side.
 * Across a dim part of the panel it changes by less. */
enum { LEAST_EDGE_STEP = 20, EDGE_CELLS = 2, EDGE_SAMPLES = 64 };

static int step_at(const Image *shares, Vec2 cell)
{
    int least = 255, most = 0;
    for (int i = 0; i < 9; i++) {
        int row = i / 3;
        int x = (int)clamp(cell.x + (i % 3 - 1) * EDGE_CELLS + 0.5, 0, shares->width - 1);
        int y = (int)clamp(cell.y + (row - 1) * EDGE_CELLS + 0.5, 0, shares->height - 1);
        int value = image_row(shares, y)[x];
        least = value < least ? value : least;
        most = value > most ? value : most;
    }
    return most - least;
}

static bool has_edge(const Image *shares, const Points *ring)
{
    float steps[EDGE_SAMPLES];
    for (size_t i = 0; i < EDGE_SAMPLES; i++)
        steps[i] = (float)step_at(shares, ring->items[i * ring->count / EDGE_SAMPLES]);
    return quantile_of(steps, EDGE_SAMPLES, 0.5) >= LEAST_EDGE_STEP;
}

static double least_sheet_cells(const TableView *view)
{
    return view->settings->cut.least_sheet_mm2 / pow(table_cell_mm(view), 2);
}

/* Which blobs below `threshold` could be sheets: large, with an edge, and clear of the border. */
static bool *find_sheets(const TableView *view, const Image *shares, int threshold, Blobs *blobs)
{
    *blobs = blobs_find(shares, threshold, BLOBS_DARK);
    Patches shapes = contours_find(shares, threshold);
    bool *sheets = NEW(bool, shapes.count);
    for (size_t i = 0; i < shapes.count; i++)
        sheets[i] = !blobs->blobs.items[i].touches_border &&
                    2 * (double)blobs->blobs.items[i].area >= least_sheet_cells(view) &&
                    has_edge(shares, &shapes.items[i].outer);
    patches_free(&shapes);
    return sheets;
}

/* The median share of the sheets below a threshold, or 1 when there are none. */
static double usual_share(const TableView *view, const Image *shares, double below_share)
{
    Blobs blobs;
    bool *sheets = find_sheets(view, shares, (int)(255 * below_share), &blobs);
    Histogram histogram = {0};
    for (size_t i = 0; i < blobs.runs.count; i++) {
        Run run = blobs.runs.items[i];
        for (int x = run.begin; x < run.end && sheets[run.blob]; x++, histogram.total++)
            histogram.counts[image_row(shares, run.y)[x]]++;
    }
    free(sheets);
    blobs_free(&blobs);
    return histogram.total ? histogram_quantile(&histogram, 0.5) / 255.0 : 1;
}

/* Shifts the shares so that MASK_THRESHOLD divides the sheet from the rest. */
static void mark_pieces(const Image *shares, double threshold_share, int sign, Image *pieces)
{
    uint8_t marks[256];
    for (int value = 0; value < 256; value++)
        marks[value] =
            (uint8_t)clamp(MASK_THRESHOLD + sign * (value - 255 * threshold_share), 0, 255);
    for (size_t i = 0; i < (size_t)shares->width * (size_t)shares->height; i++)
        pieces->pixels[i] = marks[shares->pixels[i]];
}

static void keep_sheets(const TableView *view, Image *pieces)
{
    Blobs blobs;
    bool *others = find_sheets(view, pieces, MASK_THRESHOLD, &blobs);
    for (size_t i = 0; i < blobs.blobs.count; i++)
        others[i] = !others[i];
    blobs_paint(&blobs, others, 255, pieces);
    free(others);
    blobs_free(&blobs);
}

static void find_darker(const TableView *view, RoughSheet *rough)
{
    TableView as_leather = *view;
    as_leather.cover = COVER_DARK;
    const Image *shares = &rough->light.shares;
    double usual = usual_share(view, shares, table_palest_share(view));
    /* A dim part of the panel may have joined the sheet to the border. */
    if (usual == 1)
        usual = usual_share(view, shares, table_palest_share(&as_leather));
    rough->usual_share = usual;
    rough->most_share = usual == 1
                            ? table_palest_share(view)
                            : fmin(usual + TOWARDS_BACKGROUND * (1 - usual), MOST_SHEET_SHARE);
    rough->least_share =
        usual < DARKEST_TRANSLUCENT_SHARE ? 0 : usual * view->settings->cut.crease_share;
    mark_pieces(shares, rough->most_share, 1, &rough->pieces);
    outline_clear_border(usual < DARK_SHEET_SHARE ? &as_leather : view, &rough->pieces,
                         &rough->overhangs, &rough->overhang_mm);
}

/* On a dark bed the sheet is itself the bright surface, and holes and creases alike are darker.
 * What is bright and meets the border is the machine, or the room. */
static void find_lighter(const TableView *view, RoughSheet *rough)
{
    rough->usual_share = 1;
    rough->least_share = fmax(view->settings->cut.crease_share, BED_SHARE);
    rough->most_share = INFINITY;
    mark_pieces(&rough->light.shares, rough->least_share, -1, &rough->pieces);
    bool meets_border;
    outline_clear_border(view, &rough->pieces, &meets_border, &rough->overhang_mm);
}

bool sheet_rough(const TableView *view, bool aligned, RoughSheet *rough, Error *error)
{
    *rough = (RoughSheet){0};
    if (!outline_mask(view, aligned, &rough->light, error) ||
        !image_create(&rough->pieces, view->photo.cells.width, view->photo.cells.height, error))
        return false;
    if (sheet_is_lighter(view->settings))
        find_lighter(view, rough);
    else
        find_darker(view, rough);
    keep_sheets(view, &rough->pieces);
    return true;
}

void rough_sheet_free(RoughSheet *rough)
{
    image_free(&rough->light.shares);
    image_free(&rough->pieces);
}
