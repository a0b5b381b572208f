/* The Collider's functions. Each collide_*.c compiles them for one kind of processor. */
#pragma once

#include <float.h>

#include "plan/nest/collide.h"
#include "plan/nest/lanes.h"

/* The least loss of an overlap, as a share of the smaller part's size. With the square root, it
 * makes the search prefer one deep overlap, which a later move can cure, to many shallow ones. */
static const double JUMP_SHARE = 0.01;
/* An obstacle never gives way, so it counts as this many parts. With much less, a part wanders
 * among small defects where it nearly fits, instead of making room elsewhere. */
static const double OBSTACLE_HEFT = 30;
/* What a search for neighbours costs, in tests of two tiles. */
enum { WORK_OF_PROBE = 2 };

typedef enum { WANT_LOSS, WANT_CONTACTS, WANT_CLASHES } Wanted;

LANE_CALL float least_of(float a, float b)
{
    return a < b ? a : b;
}

static void turn_stamp(const Stamp *drawn, double turn_rad, Stamp *turned)
{
    float cosine = (float)cos(turn_rad), sine = (float)sin(turn_rad);
    stamp_reserve(turned, drawn->tile_count);
    box_lanes_clear(&turned->blocks[drawn->block_count - 1].boxes);
    Octet zero = lanes_all(0), left = lanes_all(FLT_MAX), bottom = left, right = left, top = left;
    for (int i = 0; i < drawn->tile_count; i++) {
        const TileBlock *source = &drawn->blocks[i / LANES];
        TileBlock *block = &turned->blocks[i / LANES];
        int lane = i % LANES;
        const Tile *from = &source->tiles[lane];
        Tile *to = &block->tiles[lane];
        Octet nx = lanes_load(from->nx), ny = lanes_load(from->ny);
        Octet x = lanes_dot(lanes_load(from->x), lanes_load(from->y), cosine, -sine);
        Octet y = lanes_dot(lanes_load(from->x), lanes_load(from->y), sine, cosine);
        lanes_store(to->x, x);
        lanes_store(to->y, y);
        lanes_store(to->nx, lanes_dot(nx, ny, cosine, -sine));
        lanes_store(to->ny, lanes_dot(nx, ny, sine, cosine));
        lanes_store(to->reach, lanes_load(from->reach));
        block->girth_mm[lane] = source->girth_mm[lane];
        block->boxes.min_x[lane] = lanes_least(x);
        block->boxes.min_y[lane] = lanes_least(y);
        block->boxes.max_x[lane] = -lanes_least(lanes_sub(zero, x));
        block->boxes.max_y[lane] = -lanes_least(lanes_sub(zero, y));
        left = lanes_min(left, x);
        bottom = lanes_min(bottom, y);
        right = lanes_min(right, lanes_sub(zero, x));
        top = lanes_min(top, lanes_sub(zero, y));
    }
    turned->min_x = lanes_least(left);
    turned->min_y = lanes_least(bottom);
    turned->max_x = -lanes_least(right);
    turned->max_y = -lanes_least(top);
}

LANE_CALL unsigned boxes_meeting(const BoxLanes *boxes, float min_x, float min_y, float max_x,
                                 float max_y)
{
    Octet across = lanes_max(lanes_sub(lanes_load(boxes->min_x), lanes_all(max_x)),
                             lanes_sub(lanes_all(min_x), lanes_load(boxes->max_x)));
    Octet up = lanes_max(lanes_sub(lanes_load(boxes->min_y), lanes_all(max_y)),
                         lanes_sub(lanes_all(min_y), lanes_load(boxes->max_y)));
    return lanes_less(lanes_max(across, up), lanes_all(0));
}

/* How far `other`, lying at (x, y) from `tile`, reaches behind each of the tile's edges. */
LANE_CALL Octet depths_behind(const Tile *tile, const Tile *other, float x, float y)
{
    Octet nx = lanes_load(tile->nx), ny = lanes_load(tile->ny), along[LANES];
#pragma GCC unroll 8
    for (int i = 0; i < LANES; i++)
        along[i] = lanes_dot(nx, ny, other->x[i], other->y[i]);
    Octet nearest =
        lanes_min(lanes_min(lanes_min(along[0], along[1]), lanes_min(along[2], along[3])),
                  lanes_min(lanes_min(along[4], along[5]), lanes_min(along[6], along[7])));
    return lanes_sub(lanes_sub(lanes_load(tile->reach), lanes_dot(nx, ny, x, y)), nearest);
}

/* Returns the overlap times its girth. The probe's tile lies at (x, y) from the other. */
LANE_CALL float test_tiles(const Tile *mine, const Tile *theirs, float x, float y, float girth_mm,
                           float reach_mm, Contacts *contacts)
{
    Octet behind_mine = depths_behind(mine, theirs, -x, -y);
    Octet behind_theirs = depths_behind(theirs, mine, x, y);
    float depth_mm = lanes_least(lanes_min(behind_mine, behind_theirs));
    if (contacts) {
        int edge = __builtin_ctz(lanes_holding(behind_mine, depth_mm) |
                                 lanes_holding(behind_theirs, depth_mm) << LANES);
        const Tile *const owners[2] = {mine, theirs};
        int at = contacts->count, side = edge / LANES;
        float sign = (float)(1 - 2 * side);
        contacts->nx[at] = sign * owners[side]->nx[edge % LANES];
        contacts->ny[at] = sign * owners[side]->ny[edge % LANES];
        contacts->depth_mm[at] = depth_mm;
        contacts->girth_mm[at] = girth_mm;
        contacts->count += (depth_mm > -reach_mm) & (at < MOST_CONTACTS);
    }
    return lanes_least(
        lanes_if_less(lanes_all(TOUCHING_MM), lanes_all(depth_mm), lanes_all(depth_mm * girth_mm)));
}

/* The sum over their tiles of overlap times girth: much like the area that they share. */
LANE_CALL float overlap_mm2(Crowd *crowd, const Probe *probe, const Body *body, float reach_mm,
                            Contacts *contacts)
{
    const Stamp *mine = probe->stamp, *theirs = body->stamp;
    float x = (float)(probe->at.x - body->at.x), y = (float)(probe->at.y - body->at.y), sum = 0;
    float left = x - reach_mm, right = x + reach_mm, bottom = y - reach_mm, top = y + reach_mm;
    uint64_t tests = 1;
    for (const TileBlock *a = mine->blocks; a < mine->blocks + mine->block_count; a++)
        for (unsigned near = boxes_meeting(&a->boxes, theirs->min_x - right, theirs->min_y - top,
                                           theirs->max_x - left, theirs->max_y - bottom);
             near; near &= near - 1) {
            int i = __builtin_ctz(near);
            for (const TileBlock *b = theirs->blocks; b < theirs->blocks + theirs->block_count; b++)
                for (unsigned met = boxes_meeting(
                         &b->boxes, a->boxes.min_x[i] + left, a->boxes.min_y[i] + bottom,
                         a->boxes.max_x[i] + right, a->boxes.max_y[i] + top);
                     met; met &= met - 1, tests++) {
                    int k = __builtin_ctz(met);
                    sum += test_tiles(&a->tiles[i], &b->tiles[k], x, y,
                                      least_of(a->girth_mm[i], b->girth_mm[k]), reach_mm, contacts);
                }
        }
    crowd->work += tests;
    return sum;
}

LANE_CALL float measure(Crowd *crowd, const Probe *probe, Wanted wanted, float enough,
                        float reach_mm, Contacts *contacts, Clashes *clashes)
{
    const Stamp *stamp = probe->stamp;
    float x = (float)probe->at.x, y = (float)probe->at.y, total = 0;
    float min_x = x + stamp->min_x - reach_mm, max_x = x + stamp->max_x + reach_mm;
    float min_y = y + stamp->min_y - reach_mm, max_y = y + stamp->max_y + reach_mm;
    size_t count = crowd->boxes.count;
    crowd->work += WORK_OF_PROBE + count / 16;
    /* Sixty-four bodies at a time, so that the loop over those that are near seldom ends. */
    for (size_t first = 0; first < count; first += LANES) {
        uint64_t near = 0;
        for (size_t i = first; i < count && i < first + LANES; i++)
            near |= (uint64_t)boxes_meeting(&crowd->boxes.items[i], min_x, min_y, max_x, max_y)
                    << (i - first) * LANES;
        size_t self = (size_t)probe->self - first * LANES;
        for (near &= ~((uint64_t)(self < 64) << self % 64); near; near &= near - 1) {
            int index = (int)first * LANES + __builtin_ctzll(near);
            const Body *body = &crowd->bodies.items[index];
            int before = wanted == WANT_CONTACTS ? contacts->count : 0;
            float overlap = overlap_mm2(crowd, probe, body, reach_mm,
                                        wanted == WANT_CONTACTS ? contacts : NULL);
            float heft =
                probe->heft * (body->heft > 0 ? body->heft : (float)OBSTACLE_HEFT * probe->heft);
            float jump = (float)JUMP_SHARE * least_of(probe->size_mm, body->size_mm);
            jump *= jump;
            float loss = heft * sqrtf(overlap + jump) * (float)(overlap > 0);
            total += body->weight * loss;
            if (wanted == WANT_LOSS && total >= enough)
                return total;
            if (wanted == WANT_CLASHES && overlap > 0)
                ARRAY_PUSH(clashes, (Clash){index, loss, body->weight});
            if (wanted == WANT_CONTACTS) {
                int at = contacts->neighbour_count;
                contacts->neighbours[at] = (Neighbour){contacts->count, heft * body->weight, jump};
                contacts->neighbour_count +=
                    (contacts->count > before) & (at < MOST_NEIGHBOURS - 1);
            }
        }
    }
    return total;
}

static float measure_loss(Crowd *crowd, const Probe *probe, float enough)
{
    return measure(crowd, probe, WANT_LOSS, enough, 0, NULL, NULL);
}

static float measure_contacts(Crowd *crowd, const Probe *probe, float reach_mm, Contacts *contacts)
{
    contacts->count = contacts->neighbour_count = 0;
    return measure(crowd, probe, WANT_CONTACTS, 0, reach_mm, contacts, NULL);
}

static float measure_clashes(Crowd *crowd, const Probe *probe, Clashes *clashes)
{
    clashes->count = 0;
    return measure(crowd, probe, WANT_CLASHES, 0, 0, NULL, clashes);
}
