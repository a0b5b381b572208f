#include "plan/nest/stamp.h"

#include <float.h>

/* How a part was cut into tiles is chance, so a tile's own size sets only this much of its girth.
 */
static const double OWN_GIRTH = 0.3;

void box_lanes_clear(BoxLanes *boxes)
{
    for (int lane = 0; lane < LANES; lane++) {
        boxes->min_x[lane] = boxes->min_y[lane] = FLT_MAX;
        boxes->max_x[lane] = boxes->max_y[lane] = -FLT_MAX;
    }
}

void stamp_reserve(Stamp *stamp, int tile_count)
{
    stamp->tile_count = tile_count;
    stamp->block_count = (tile_count + LANES - 1) / LANES;
    if (!stamp->blocks || stamp->block_count > stamp->room) {
        stamp->room = stamp->block_count;
        free(stamp->blocks);
        stamp->blocks = NEW(TileBlock, (size_t)stamp->room);
    }
}

static void fill_tile(TileBlock *block, int lane, const Points *piece, Vec2 centre, double mean_mm2)
{
    Tile *tile = &block->tiles[lane];
    for (size_t i = 0; i < LANES; i++) {
        size_t corner = i < piece->count ? i : piece->count - 1;
        Vec2 from = piece->items[corner],
             to = piece->items[corner + 1 < piece->count ? corner + 1 : 0];
        Vec2 at = vec2_sub(from, centre), normal = vec2_unit(vec2_left(vec2_sub(from, to)));
        tile->x[i] = (float)at.x;
        tile->y[i] = (float)at.y;
        tile->nx[i] = (float)normal.x;
        tile->ny[i] = (float)normal.y;
        tile->reach[i] = (float)vec2_dot(at, normal);
    }
    Box box = points_bounds(piece);
    block->boxes.min_x[lane] = (float)(box.min.x - centre.x);
    block->boxes.min_y[lane] = (float)(box.min.y - centre.y);
    block->boxes.max_x[lane] = (float)(box.max.x - centre.x);
    block->boxes.max_y[lane] = (float)(box.max.y - centre.y);
    block->girth_mm[lane] =
        (float)sqrt(mean_mm2 * pow(fabs(ring_area(piece)) / mean_mm2, OWN_GIRTH));
}

Stamp stamp_from_pieces(const Points *pieces, size_t count, Vec2 centre)
{
    Stamp stamp = {.min_x = FLT_MAX, .min_y = FLT_MAX, .max_x = -FLT_MAX, .max_y = -FLT_MAX};
    stamp_reserve(&stamp, (int)count);
    double mean_mm2 = 0;
    for (size_t i = 0; i < count; i++)
        mean_mm2 += ring_area(&pieces[i]) / (double)count;
    for (int i = 0; i < stamp.block_count; i++)
        box_lanes_clear(&stamp.blocks[i].boxes);
    for (size_t i = 0; i < count; i++) {
        TileBlock *block = &stamp.blocks[i / LANES];
        int lane = (int)(i % LANES);
        fill_tile(block, lane, &pieces[i], centre, mean_mm2);
        stamp.min_x = fminf(stamp.min_x, block->boxes.min_x[lane]);
        stamp.min_y = fminf(stamp.min_y, block->boxes.min_y[lane]);
        stamp.max_x = fmaxf(stamp.max_x, block->boxes.max_x[lane]);
        stamp.max_y = fmaxf(stamp.max_y, block->boxes.max_y[lane]);
    }
    return stamp;
}

void stamp_free(Stamp *stamp)
{
    free(stamp->blocks);
    *stamp = (Stamp){0};
}
