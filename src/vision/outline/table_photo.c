#include "vision/outline/table_photo.h"

#include "base/median.h"
#include "vision/raster/reduce.h"
#include "vision/raster/tile_match.h"

/* Three cells fit across a stitch hole, and a wire dims one by less than half. */
#define CELL_MM 0.37
/* Several meshes wide, and narrow beside the lamps' bands. */
#define LIGHTING_BLOCK_MM 12.0
/* A tile with less contrast than this shows only noise. */
#define LEAST_CONTRAST 0.025
/* The most light that leather and a clear sheet let through, with room for uneven lamps. */
#define PALEST_LEATHER_SHARE 0.72F
#define PALEST_SHEET_SHARE 0.88F
/* Where the empty table shows less of its light, noise and stray light hide what lies there. */
#define DIMMEST_TABLE_SHARE 0.2F
/* Between the wires, open table shows at least this share of its light. */
#define OPEN_SHARE 0.7F
enum { LARGEST_CELL_PX = 8, LEAST_CELLS = 32, LEAST_BLOCKS = 16, LEAST_BLOCK_CELLS = 8 };
/* The search for a tile in a zone: its most steps each way, and the blank tiles that end it. */
enum { MOST_TILE_STEPS = 48, MOST_BLANK_TILES = 32 };

TableView table_view(const Settings *settings, const CameraModel *model, Vec2 size_mm)
{
    TableView view = {.settings = settings,
                      .model = *model,
                      .tone = tone_from_gamma(settings->camera.gamma),
                      .size_mm = size_mm,
                      .mm_per_px =
                          camera_model_mm_per_pixel(model, camera_model_centre_pixel(model))};
    double largest =
        clamp(fmin(model->width_px, model->height_px) / LEAST_CELLS, 1, LARGEST_CELL_PX);
    view.cell_px = (int)fmax(1, fmin(CELL_MM / view.mm_per_px + 0.5, largest));
    return view;
}

static void table_photo_free(TablePhoto *photo)
{
    image_free(&photo->image);
    image_free(&photo->cells);
    lighting_free(&photo->lighting);
}

void table_view_free(TableView *view)
{
    table_photo_free(&view->photo);
    table_photo_free(&view->empty);
    lighting_free(&view->gain);
}

bool table_photo_prepare(const TableView *view, TablePhoto *photo, Error *error)
{
    if (!reduce_light(&photo->image, view->cell_px, &photo->cells, error))
        return false;
    double block =
        fmin(LIGHTING_BLOCK_MM / table_cell_mm(view), (double)photo->cells.width / LEAST_BLOCKS);
    photo->lighting =
        lighting_measure_under(&photo->cells, &view->tone, (int)fmax(block, LEAST_BLOCK_CELLS),
                               photo == &view->photo ? view->cover : COVER_DARK);
    return true;
}

void table_view_complete(TableView *view)
{
    if (table_has_empty(view))
        view->gain = lighting_gain(&view->photo.lighting, &view->empty.lighting, view->cover);
}

Vec2 leather_from_pixel(const TableView *view, Vec2 pixel)
{
    return table_from_pixel(&view->model, pixel, view->settings->table.support_height_mm);
}

Vec2 pixel_from_leather(const TableView *view, Vec2 point)
{
    return pixel_from_table(&view->model, point, view->settings->table.support_height_mm);
}

float table_cell_share(const TableView *view, const TablePhoto *photo, int x, int y)
{
    if (x < 0 || y < 0 || x >= photo->cells.width || y >= photo->cells.height)
        return 0;
    return view->tone.linear[image_row(&photo->cells, y)[x]] /
           (lighting_at(&photo->lighting, x, y) + 1e-6F);
}

double table_cell_mm_at(const TableView *view, Vec2 cell)
{
    return view->cell_px * camera_model_mm_per_pixel(&view->model, pixel_from_cell(view, cell));
}

float table_palest_share(const TableView *view)
{
    return view->cover == COVER_CLEAR ? PALEST_SHEET_SHARE : PALEST_LEATHER_SHARE;
}

bool table_cell_is_newly_dark(const TableView *view, int x, int y)
{
    if (table_cell_share(view, &view->empty, x, y) < DIMMEST_TABLE_SHARE)
        return false;
    float before = view->tone.linear[image_row(&view->empty.cells, y)[x]];
    return view->tone.linear[image_row(&view->photo.cells, y)[x]] <
           table_palest_share(view) * lighting_at(&view->gain, x, y) * before;
}

/* Wires and their crossings leave some cell of every three by three bright. */
static bool has_bright_cell(const Image *cells, const Tone *tone, int left, int top, float bright)
{
    for (int y = top; y < top + 3; y++)
        for (int x = left; x < left + 3; x++)
            if (tone->linear[image_row(cells, y)[x]] > bright)
                return true;
    return false;
}

bool table_is_open(const TableView *view, Vec2 centre_px, double half_side_px)
{
    const TablePhoto *photo = &view->photo;
    Vec2 centre = cell_from_pixel(view, centre_px);
    double half = half_side_px / view->cell_px + 2;
    if (!(centre.x >= half && centre.y >= half && centre.x + half + 3 < photo->cells.width &&
          centre.y + half + 3 < photo->cells.height))
        return false;
    float bright = OPEN_SHARE * lighting_at(&photo->lighting, (int)centre.x, (int)centre.y);
    for (int y = (int)(centre.y - half); y < centre.y + half; y += 3)
        for (int x = (int)(centre.x - half); x < centre.x + half; x += 3)
            if (!has_bright_cell(&photo->cells, &view->tone, x, y, bright))
                return false;
    return true;
}

bool table_find_tile(const TableView *view, const Image *image, int zone, Vec2 *at_px)
{
    Vec2 size = {view->size_mm.x / ZONE_COLUMNS, view->size_mm.y / ZONE_ROWS};
    int zone_row = zone / ZONE_COLUMNS;
    Vec2 corner = {size.x * (zone % ZONE_COLUMNS), size.y * zone_row};
    double step_mm = view->mm_per_px * TILE_PX / 2;
    int columns = (int)clamp(size.x / step_mm, 1, MOST_TILE_STEPS),
        rows = (int)clamp(size.y / step_mm, 1, MOST_TILE_STEPS);
    for (int i = 0, blank = 0; i < columns * rows && blank < MOST_BLANK_TILES; i++) {
        /* Start in the middle, so that the tiles spread evenly over an open table. */
        int column = (i + columns / 2) % columns, row = (i / columns + rows / 2) % rows;
        Vec2 offset = {size.x * (column + 0.5) / columns, size.y * (row + 0.5) / rows};
        *at_px = pixel_from_table(&view->model, vec2_add(corner, offset), 0);
        if (!table_is_open(view, *at_px, TILE_PX / 2.0))
            continue;
        if (tile_contrast(image, *at_px) > LEAST_CONTRAST)
            return true;
        blank++;
    }
    return false;
}

/* Over the lit blocks of one photo, divided by those of another if there is one. */
static double median_level(const Lighting *lighting, const Lighting *divisor)
{
    size_t blocks = (size_t)lighting->columns * (size_t)lighting->rows, count = 0;
    float *levels = NEW(float, blocks);
    for (size_t i = 0; i < blocks; i++)
        if (lighting->lit[i] && (!divisor || divisor->lit[i]))
            levels[count++] = lighting->levels[i] / (divisor ? divisor->levels[i] + 1e-6F : 1);
    double median = count ? quantile_of(levels, count, 0.5) : 1;
    free(levels);
    return median;
}

double table_brightness(const TablePhoto *photo)
{
    return median_level(&photo->lighting, NULL);
}

double table_exposure(const TableView *view)
{
    return table_has_empty(view) ? median_level(&view->photo.lighting, &view->empty.lighting) : 1;
}
