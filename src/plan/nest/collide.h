/* The collision test, where nearly all of the search's time goes.
 *
 * Two convex tiles overlap by the least push along one of their edges' normals that parts them.
 * That one measure says whether they collide, how badly, and which way is out. */
#pragma once

#include <stdint.h>

#include "plan/nest/scan.h"
#include "plan/nest/stamp.h"

/* Less overlap than this is touching. It is above the rounding of floats on a part 3 m long. */
#define TOUCHING_MM 0.001F

/* A part or an obstacle where it lies. */
typedef struct {
    const Stamp *stamp;
    Vec2 at;
    float heft;   /* how much an overlap with it counts; 0 for an obstacle */
    float weight; /* of the pair that it makes with the part that is being moved */
    float size_mm, turn_rad;
    int form;          /* -1 for an obstacle */
    unsigned shown_on; /* a bit for each map that shows it as it is */
} Body;

typedef struct {
    ARRAY(Body) bodies;
    ARRAY(BoxLanes) boxes; /* round each body, eight to an item */
    uint64_t work;         /* counts the tests made: a clock that runs alike on every PC */
} Crowd;

typedef struct {
    const Stamp *stamp;
    Vec2 at;
    float heft, size_mm;
    int self; /* the body to ignore, or -1 */
} Probe;

enum { MOST_CONTACTS = 248, MOST_NEIGHBOURS = 64 };

typedef struct {
    int end;     /* its contacts are those before this one, and after the last neighbour's */
    float scale; /* the pair's weight and heft */
    float jump_mm2;
} Neighbour;

/* Pairs of tiles that overlap or nearly do, each as the one edge that best parts them. Moving the
 * probe by s leaves an overlap of at most depth + n . s. */
typedef struct {
    float nx[MOST_CONTACTS + LANES], ny[MOST_CONTACTS + LANES];
    float depth_mm[MOST_CONTACTS + LANES], girth_mm[MOST_CONTACTS + LANES];
    int count, neighbour_count;
    Neighbour neighbours[MOST_NEIGHBOURS];
} Contacts;

/* How far the probe may go. */
typedef struct {
    float min_x, min_y, max_x, max_y; /* to the sheet's box */
    float reach_mm;                   /* as far as the contacts were gathered */
    float pull;                       /* loss for each millimetre of X */
} Leeway;

typedef struct {
    float x, y, loss;
} Slide;

typedef struct {
    int other;
    float loss; /* without the weight */
    float weight;
} Clash;

typedef ARRAY(Clash) Clashes;

typedef struct {
    void (*turn)(const Stamp *drawn, double turn_rad, Stamp *turned);
    /* Each returns the probe's weighted loss, which is 0 when it overlaps nothing. */
    /* Stops counting at `enough`. */
    float (*loss)(Crowd *crowd, const Probe *probe, float enough);
    float (*contacts)(Crowd *crowd, const Probe *probe, float reach_mm, Contacts *contacts);
    float (*clashes)(Crowd *crowd, const Probe *probe, Clashes *clashes);
    /* The best move to where the probe touches one or two of its contacts. */
    Slide (*slide)(Contacts *contacts, const Leeway *leeway);
    void (*scan)(const ScanView *view, Scan *scan);
} Collider;

/* They all give the same answers to the last bit, so a layout repeats on any PC. */
extern const Collider plain_collider, avx2_collider;
const Collider *collider_for_this_pc(void);
