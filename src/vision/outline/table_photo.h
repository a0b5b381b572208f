/* A photo of the table with the small copy on which shapes are first found, and everything else
 * that the steps from photo to outline share. */
#pragma once

#include "geometry/camera/camera_model.h"
#include "geometry/shape.h"
#include "settings/settings.h"
#include "vision/raster/lighting.h"

typedef struct {
    Image image;
    Image cells;       /* each the mean light of cell_px x cell_px pixels */
    Lighting lighting; /* of the cells */
} TablePhoto;

typedef struct {
    const Settings *settings;
    CameraModel model;
    Tone tone;
    Vec2 size_mm;     /* of the table */
    double mm_per_px; /* in the middle of the picture */
    int cell_px;
    LightingCover cover; /* what the work is like; dark, unless set before preparing the photo */
    TablePhoto photo;
    TablePhoto empty; /* without pixels when there is none */
    Lighting gain;    /* the photo's light over the empty table's, by cells; only with that photo */
} TableView;

/* Without photos yet. The settings are borrowed. */
TableView table_view(const Settings *settings, const CameraModel *model, Vec2 size_mm);
void table_view_free(TableView *view);

/* Completes one of the view's photos once its image is there. Both may be done at the same time. */
bool table_photo_prepare(const TableView *view, TablePhoto *photo, Error *error);

/* Completes the view once both photos are prepared. */
void table_view_complete(TableView *view);

static inline bool table_has_empty(const TableView *view)
{
    return view->empty.image.pixels != NULL;
}

static inline double table_cell_mm(const TableView *view)
{
    return view->cell_px * view->mm_per_px;
}

static inline Vec2 pixel_from_cell(const TableView *view, Vec2 cell)
{
    return vec2((cell.x + 0.5) * view->cell_px - 0.5, (cell.y + 0.5) * view->cell_px - 0.5);
}

static inline Vec2 cell_from_pixel(const TableView *view, Vec2 pixel)
{
    return vec2((pixel.x + 0.5) / view->cell_px - 0.5, (pixel.y + 0.5) / view->cell_px - 0.5);
}

/* At the height of the leather's underside. */
Vec2 leather_from_pixel(const TableView *view, Vec2 pixel);
Vec2 pixel_from_leather(const TableView *view, Vec2 point);

static inline Vec2 leather_from_cell(const TableView *view, Vec2 cell)
{
    return leather_from_pixel(view, pixel_from_cell(view, cell));
}

/* The side of a cell on the table, at this cell. */
double table_cell_mm_at(const TableView *view, Vec2 cell);

/* Work lets through less than this share of the light. */
float table_palest_share(const TableView *view);

/* Whether the empty table was lit at this cell, and something covers it now. */
bool table_cell_is_newly_dark(const TableView *view, int x, int y);

/* A cell's light as a share of the background's there; 0 outside the picture. */
float table_cell_share(const TableView *view, const TablePhoto *photo, int x, int y);

/* Whether a square of the photo shows nothing but table and wires. */
bool table_is_open(const TableView *view, Vec2 centre_px, double half_side_px);

enum { ZONE_COLUMNS = 6, ZONE_ROWS = 4, TABLE_ZONES = ZONE_COLUMNS * ZONE_ROWS };

/* A tile (vision/raster/tile_match.h) in one zone of the table that is open in the photo, and shows
 * wires or marks in `image`. */
bool table_find_tile(const TableView *view, const Image *image, int zone, Vec2 *at_px);

/* The median light of the lit table in the photo. */
double table_brightness(const TablePhoto *photo);

/* The photo's light over the empty table's, where both show the table; 1 without the empty one. */
double table_exposure(const TableView *view);
