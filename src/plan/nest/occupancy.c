#include "plan/nest/occupancy.h"

#include "plan/nest/lanes.h"

/* A body is drawn again once it has moved this far. */
static const double STALE_CELLS = 0.3;
/* A part of PLAIN_CELLS across has PLAIN_INK. A larger one has more, as it is harder to move. */
static const double PLAIN_INK = 2;
static const double PLAIN_CELLS = 12;
static const double INK_SIZE_POWER = 0.7;
static const double OBSTACLE_INK = 16;
static const double MOST_INK = 40;
/* Obstacles are drawn wider, so that a crack or a pinhole does not slip between two feelers. */
static const float PINHOLE_CELLS = 2.2F;
static const float OBSTACLE_SPREAD_CELLS = 0.3F;
enum { BORDER_CELLS = 2, CHUNK_CELLS = 16 };

typedef uint8_t CellChunk __attribute__((vector_size(CHUNK_CELLS)));

void occupancy_open(OccupancyMap *map, int level, Box box, double cell_mm)
{
    Box shown = box_grown(box, BORDER_CELLS * cell_mm);
    *map = (OccupancyMap){.level = level,
                          .origin = shown.min,
                          .cell_mm = cell_mm,
                          .width = (int)(fmax(shown.max.x - shown.min.x, 0) / cell_mm) + 2,
                          .height = (int)(fmax(shown.max.y - shown.min.y, 0) / cell_mm) + 2};
    map->cells =
        NEW(uint8_t, (size_t)map->width * (size_t)(map->height + SCAN_ROWS) + SCAN_COLUMNS);
}

void occupancy_free(OccupancyMap *map)
{
    for (size_t i = 0; i < map->prints.count; i++)
        ARRAY_FREE(&map->prints.items[i].runs);
    ARRAY_FREE(&map->prints);
    free(map->cells);
}

/* Cells wrap round at 256, so taking ink away undoes adding it, however much lay there. Returns the
 * runs that it changed. */
static size_t set_ink(OccupancyMap *map, BodyPrint *print, uint8_t ink)
{
    static const CellChunk COLUMN = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    uint8_t more = (uint8_t)(ink - print->ink);
    size_t count = more ? print->runs.count : 0;
    print->ink = ink;
    for (size_t i = 0; i < count; i++) {
        uint8_t *cell = map->cells + print->runs.items[i].first;
        for (int left = print->runs.items[i].count; left > 0; left -= CHUNK_CELLS) {
            CellChunk chunk;
            memcpy(&chunk, cell, CHUNK_CELLS);
            chunk +=
                (CellChunk)(COLUMN < (uint8_t)(left < CHUNK_CELLS ? left : CHUNK_CELLS)) & more;
            memcpy(cell, &chunk, CHUNK_CELLS);
            cell += CHUNK_CELLS;
        }
    }
    return count;
}

static int cell_after(float at, int least, int most)
{
    return at < (float)least ? least : at < (float)(most - 1) ? (int)at + 1 : most;
}

static float obstacle_spread(const BoxLanes *boxes, int lane, float per_mm)
{
    float long_mm =
        fmaxf(boxes->max_x[lane] - boxes->min_x[lane], boxes->max_y[lane] - boxes->min_y[lane]);
    return fmaxf(OBSTACLE_SPREAD_CELLS, (PINHOLE_CELLS - long_mm * per_mm) / 2);
}

/* Adds the cells whose middles lie in the tile. Lengths are in cells here. */
static void trace_tile(const OccupancyMap *map, const Body *body, int index, BodyPrint *print)
{
    const BoxLanes *boxes = &body->stamp->blocks[index / LANES].boxes;
    const Tile *tile = &body->stamp->blocks[index / LANES].tiles[index % LANES];
    int lane = index % LANES;
    float per_mm = (float)(1 / map->cell_mm);
    float spread = body->form < 0 ? obstacle_spread(boxes, lane, per_mm) : 0;
    float x = (float)(body->at.x - map->origin.x), y = (float)(body->at.y - map->origin.y);
    int row = cell_after((y + boxes->min_y[lane]) * per_mm - spread, 0, map->height);
    int top = cell_after((y + boxes->max_y[lane]) * per_mm + spread, 0, map->height);
    int left = cell_after((x + boxes->min_x[lane]) * per_mm - spread, 0, map->width);
    int right = cell_after((x + boxes->max_x[lane]) * per_mm + spread, 0, map->width);
    Octet nx = lanes_load(tile->nx), ny = lanes_load(tile->ny);
    Octet reach = lanes_add(lanes_load(tile->reach), lanes_dot(nx, ny, x, y));
    reach = lanes_add(lanes_mul(reach, lanes_all(per_mm)), lanes_all(spread));
    /* Each edge bounds a row from the left or from the right, or from neither when it is level. */
    Octet level = lanes_all(1e-6F), never = lanes_all(1e30F),
          minus_nx = lanes_sub(lanes_all(0), nx);
    Octet per_nx = lanes_div(lanes_all(1), lanes_max(lanes_max(nx, minus_nx), level));
    Octet not_right = lanes_if_less(nx, level, never),
          not_left = lanes_if_less(minus_nx, level, never);
    for (; row < top; row++) {
        Octet edge = lanes_mul(lanes_sub(reach, lanes_mul(ny, lanes_all((float)row))), per_nx);
        int first = cell_after(-lanes_least(lanes_add(edge, not_left)), left, right);
        int end = cell_after(lanes_least(lanes_add(edge, not_right)), left, right);
        ARRAY_PUSH(&print->runs, (CellRun){row * map->width + first, end - first});
        print->runs.count -= end <= first;
    }
}

static bool is_stale(const OccupancyMap *map, const BodyPrint *print, const Body *body)
{
    double moved_mm = fabs(print->at.x - body->at.x) + fabs(print->at.y - body->at.y);
    return !print->drawn || print->form != body->form ||
           (body->form >= 0 && moved_mm + fabsf(print->turn_rad - body->turn_rad) * body->size_mm >
                                   STALE_CELLS * map->cell_mm);
}

static size_t draw_again(OccupancyMap *map, BodyPrint *print, const Body *body)
{
    size_t runs = set_ink(map, print, 0);
    print->runs.count = 0;
    for (int i = 0; i < body->stamp->tile_count; i++)
        trace_tile(map, body, i, print);
    print->drawn = true;
    print->form = body->form;
    print->at = body->at;
    print->turn_rad = body->turn_rad;
    double size = body->size_mm / (PLAIN_CELLS * map->cell_mm);
    print->plain_ink =
        (float)(body->form < 0 ? OBSTACLE_INK : PLAIN_INK * pow(size, INK_SIZE_POWER));
    return runs + 3 * print->runs.count;
}

void occupancy_update(OccupancyMap *map, Crowd *crowd, int self)
{
    size_t count = crowd->bodies.count, runs = 0;
    while (map->prints.count < count)
        ARRAY_PUSH(&map->prints, (BodyPrint){0});
    for (; map->bodies > count; map->bodies--)
        runs += set_ink(map, &map->prints.items[map->bodies - 1], 0);
    map->bodies = count;
    unsigned this_map = 1U << map->level;
    for (size_t i = 0; i < count; i++) {
        Body *body = &crowd->bodies.items[i];
        BodyPrint *print = &map->prints.items[i];
        if ((int)i == self) {
            runs += set_ink(map, print, 0);
            body->shown_on &= ~this_map;
        } else if (!(body->shown_on & this_map)) {
            runs += is_stale(map, print, body) ? draw_again(map, print, body) : 0;
            double ink = clamp(print->plain_ink * sqrtf(body->weight), 1, MOST_INK);
            runs += set_ink(map, print, (uint8_t)(ink + 0.5));
            body->shown_on |= body->weight == 1 ? this_map : 0;
        }
    }
    crowd->work += count / 16 + runs / 8;
}
