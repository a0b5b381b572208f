#include "vision/finish/edge_corners.h"

#include "vision/edge/edge_place.h"
#include "vision/finish/edge_circle.h"
#include "vision/finish/edge_curve.h"
#include "vision/finish/edge_side.h"

#define LEAST_TURN_RAD 0.13
/* A slighter bend does not cut a neighbouring corner's side short. */
#define BOUNDING_TURN_RAD 0.4
#define POINTED_TURN_RAD 2.2
#define GREATEST_TURN_RAD 2.95
/* A straight side's few points may scatter this many times as much as expected. */
#define CHANCE_SCATTER 1.4
/* A smooth curve is preferred unless its weighted squares pass this many times the corner's, and
 * what chance gives the points that the corner leaves out. */
#define CURVE_OVER_CORNER 1.5
#define CHANCE_SQUARES 14.0
#define BLUNT_TURN_RAD 1.0
/* Blur sinks a blunt corner by this share of the rounding radius, times the sine of half its turn.
 */
#define BLURRED_DEPTH 0.3
/* Points within this many rounding radii of the apex are bent; in a point, times how far it
 * reaches. */
#define LEAST_BENT 0.8
#define POINT_BENT 0.9
#define SIDE_SIGMAS 1.5 /* that each side's error may add to the gap at the apex */
/* A right angle's sides are straight within this share of the rounding radius. */
#define STRAIGHT_SHARE 0.15
enum { WELL_SEEN_POINTS = 4, CHORD = 3, SIDE_POINTS = 6, LEAST_RING_POINTS = 26 };

typedef struct {
    size_t index;
    bool bounding;
} Place;

typedef ARRAY(Place) Places;

/* The places where the ring turns most, if it turns enough. */
static Places sharpest_places(const EdgePoints *ring)
{
    double *cosines = NEW(double, ring->count), straight = cos(LEAST_TURN_RAD);
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 in = vec2_sub(ring->items[i].at, edge_point_at(ring, i, -CHORD));
        Vec2 out = vec2_sub(edge_point_at(ring, i, CHORD), ring->items[i].at);
        cosines[i] = vec2_dot(in, out) / sqrt(vec2_dot(in, in) * vec2_dot(out, out) + 1e-30);
    }
    Places places = {0};
    for (size_t i = 0; i < ring->count; i++) {
        bool sharpest = cosines[i] < straight;
        for (ptrdiff_t by = 1; by <= CHORD && sharpest; by++)
            sharpest = cosines[i] < cosines[ring_step(i, -by, ring->count)] &&
                       cosines[i] <= cosines[ring_step(i, by, ring->count)];
        if (sharpest)
            ARRAY_PUSH(&places, (Place){i, cosines[i] < cos(BOUNDING_TURN_RAD)});
    }
    free(cosines);
    return places;
}

/* A corner being examined. Side 0 lies before it, side 1 after. */
typedef struct {
    size_t place;
    ptrdiff_t near[2]; /* how many places away each side starts */
    ptrdiff_t far[2];  /* and ends */
    ptrdiff_t room[2]; /* and may end, short of the next corner */
    EdgeSide sides[2];
    Vec2 apex;
    double turn_rad; /* positive round the leather's outside */
} Candidate;

static bool find_apex(const CornerSearch *search, const EdgePoints *ring, Candidate *candidate)
{
    /* A point magnifies every error of its sides, so they are taken longer. */
    ptrdiff_t length = fabs(candidate->turn_rad) > POINTED_TURN_RAD ? 2 * SIDE_POINTS : SIDE_POINTS;
    for (int side = 0; side < 2; side++) {
        ptrdiff_t sign = side ? 1 : -1, near = candidate->near[side], far = near + length - 1;
        far = candidate->far[side] = far < candidate->room[side] ? far : candidate->room[side];
        candidate->sides[side] =
            edge_side_fit(ring, candidate->place, sign * near, sign * far, search->noise_mm);
    }
    const EdgeSide *in = &candidate->sides[0], *out = &candidate->sides[1];
    candidate->turn_rad =
        atan2(vec2_cross(in->heading, out->heading), vec2_dot(in->heading, out->heading));
    if (fabs(candidate->turn_rad) <= LEAST_TURN_RAD ||
        fabs(candidate->turn_rad) >= GREATEST_TURN_RAD ||
        !lines_meet(in->through, in->heading, out->through, out->heading, &candidate->apex))
        return false;
    /* On a knob the sides are too short to aim by, and may meet beyond one of them. */
    return vec2_dot(vec2_sub(candidate->apex, in->through), in->heading) > -search->rounding_mm &&
           vec2_dot(vec2_sub(out->through, candidate->apex), out->heading) > -search->rounding_mm;
}

/* Starts each side where the other one no longer reaches into its profiles. */
static void leave_bent_points(const CornerSearch *search, const EdgePoints *ring,
                              Candidate *candidate)
{
    double bent_mm =
        search->rounding_mm * fmax(LEAST_BENT, POINT_BENT * tan(fabs(candidate->turn_rad) / 2));
    for (int side = 0; side < 2; side++) {
        ptrdiff_t sign = side ? 1 : -1, near = 1;
        while (near + 1 < candidate->room[side] &&
               vec2_distance(edge_point_at(ring, candidate->place, sign * near), candidate->apex) <
                   bent_mm)
            near++;
        candidate->near[side] = near;
    }
}

/* Where the camera would see the tip of a sharp corner: between these two points. They differ when
 * an outside corner shows its upright edge, from the underside to the top face. */
static void seen_tip(const CornerSearch *search, const Candidate *candidate, Vec2 tip[2])
{
    const EdgeSide *sides = candidate->sides;
    for (int side = 0; side < 2; side++)
        tip[side] = vec2_add(candidate->apex,
                             edge_overhang(search->view, candidate->apex, sides[side].heading));
    if (candidate->turn_rad < 0 &&
        lines_meet(tip[0], sides[0].heading, tip[1], sides[1].heading, &tip[0]))
        tip[1] = tip[0];
}

/* Whether a trusted point lies further inside both sides than `allowed_mm`, or than
 * `blurred_mm` and its own slack. That shows a blunt
 * corner to be round, however far out a doubtful neighbour might lie. */
static bool is_seen_round(const EdgePoints *ring, const Candidate *candidate, double allowed_mm,
                          double blurred_mm)
{
    const EdgeSide *sides = candidate->sides;
    for (ptrdiff_t by = -candidate->near[0] - 1; by <= candidate->near[1] + 1; by++) {
        const EdgePoint *point = &ring->items[ring_step(candidate->place, by, ring->count)];
        Vec2 arm =
            vec2_scale(vec2_sub(point->at, candidate->apex), copysign(1, candidate->turn_rad));
        double depth_mm =
            fmin(vec2_cross(sides[0].heading, arm), vec2_cross(sides[1].heading, arm));
        if (point->trusted && depth_mm > fmin(allowed_mm, blurred_mm + point->slack))
            return true;
    }
    return false;
}

static bool is_sharp(const CornerSearch *search, const EdgePoints *ring, const Candidate *candidate)
{
    Vec2 tip[2];
    seen_tip(search, candidate, tip);
    /* How far the edge stays behind the tip, along the corner's bisector. */
    Vec2 forwards = vec2_unit(vec2_sub(candidate->sides[0].heading, candidate->sides[1].heading));
    double tip_mm = fmax(vec2_dot(tip[0], forwards), vec2_dot(tip[1], forwards)), gap_mm = INFINITY;
    for (ptrdiff_t by = -candidate->near[0]; by <= candidate->near[1]; by++) {
        const EdgePoint *point = &ring->items[ring_step(candidate->place, by, ring->count)];
        gap_mm = fmin(gap_mm, tip_mm - vec2_dot(point->seen, forwards) - point->slack);
    }
    double half_turn = fabs(candidate->turn_rad) / 2;
    double allowed_mm =
        search->rounding_mm * (1 / cos(half_turn) - 1) + search->spacing_mm / 4 * sin(half_turn) +
        SIDE_SIGMAS * (candidate->sides[0].expected_mm + candidate->sides[1].expected_mm);
    const EdgeSide *sides = candidate->sides;
    double scatter_mm = fmax(sides[0].scatter_mm - CHANCE_SCATTER * sides[0].expected_mm,
                             sides[1].scatter_mm - CHANCE_SCATTER * sides[1].expected_mm);
    /* A shallow corner between bent sides is just a tight curve. */
    double straight_mm = STRAIGHT_SHARE * search->rounding_mm * fmin(1, pow(half_turn / M_PI_4, 2));
    return gap_mm < allowed_mm && scatter_mm < straight_mm &&
           !(2 * half_turn < BLUNT_TURN_RAD &&
             is_seen_round(ring, candidate, allowed_mm,
                           BLURRED_DEPTH * search->rounding_mm * sin(half_turn) +
                               SIDE_SIGMAS * search->noise_mm));
}

/* Where an edge slips behind a wire, the measured points bend too. Only a marked outside corner is
 * taken on the word of doubtful ones, since missing it would bring the tip too near. */
static bool is_well_seen(const Candidate *candidate)
{
    if (candidate->turn_rad > BOUNDING_TURN_RAD || candidate->turn_rad < -BLUNT_TURN_RAD)
        return true;
    bool slight_hollow = candidate->turn_rad < 0 && candidate->turn_rad > -BOUNDING_TURN_RAD;
    return !slight_hollow && candidate->sides[0].trusted >= WELL_SEEN_POINTS &&
           candidate->sides[1].trusted >= WELL_SEEN_POINTS;
}

/* Whether one circle or cubic explains a shallow corner's points about as well as its two sides do.
 */
static bool is_one_curve(const CornerSearch *search, const EdgePoints *ring,
                         const Candidate *candidate)
{
    EdgePoint points[4 * SIDE_POINTS] = {0};
    size_t count = (size_t)(candidate->far[0] + candidate->far[1] + 1);
    if (count > COUNT_OF(points))
        return false;
    for (size_t i = 0; i < count; i++)
        points[i] =
            ring->items[ring_step(candidate->place, (ptrdiff_t)i - candidate->far[0], ring->count)];
    double weights[COUNT_OF(points)], as_corner = 0;
    for (size_t i = 0; i < count; i++) {
        ptrdiff_t by = (ptrdiff_t)i - candidate->far[0];
        const EdgeSide *side = &candidate->sides[by > 0];
        weights[i] = edge_point_weight(&points[i], search->noise_mm);
        if (labs(by) >= candidate->near[by > 0])
            as_corner += weights[i] *
                         pow(vec2_cross(side->heading, vec2_sub(points[i].at, side->through)), 2);
    }
    double allowed = CURVE_OVER_CORNER * as_corner;
    /* When in doubt, an outside corner is sharp and a hollow is round: both widen the tip's gap. */
    if (edge_circle_squares(&(EdgePoints){points, count, count}, weights) <
        (candidate->turn_rad > 0 ? as_corner : allowed + CHANCE_SQUARES))
        return true;
    Curve curve;
    if (!curve_start(&curve, points, count))
        return false;
    for (size_t i = 0; i < count; i++)
        curve.weight[i] = (float)weights[i];
    curve_fit(&curve);
    double as_cubic = 0;
    for (size_t i = 0; i < count; i++)
        as_cubic += weights[i] * pow(curve.miss[3][i], 2);
    return as_cubic < allowed + CHANCE_SQUARES;
}

static bool examine(const CornerSearch *search, const EdgePoints *ring, Candidate *candidate)
{
    for (int side = 0; side < 2; side++) {
        if (candidate->room[side] < 2)
            return false;
        candidate->near[side] = candidate->room[side] > 2 ? 2 : 1;
    }
    if (!find_apex(search, ring, candidate))
        return false;
    leave_bent_points(search, ring, candidate);
    return find_apex(search, ring, candidate) && is_well_seen(candidate) &&
           is_sharp(search, ring, candidate) && !is_one_curve(search, ring, candidate);
}

/* How many places lie from `from` forwards to `to`; a whole turn when they are the same. */
static ptrdiff_t places_between(const EdgePoints *ring, size_t from, size_t to)
{
    return (ptrdiff_t)(to > from ? to - from : to + ring->count - from);
}

/* How many points a side may take before the next corner bends them. */
static ptrdiff_t room_beside(const EdgePoints *ring, const Places *places, size_t place,
                             int direction)
{
    ptrdiff_t room = (ptrdiff_t)ring->count / 2 - 1;
    size_t here = places->items[place].index;
    for (size_t i = ring_step(place, direction, places->count); i != place;
         i = ring_step(i, direction, places->count)) {
        size_t there = places->items[i].index;
        ptrdiff_t apart =
            direction > 0 ? places_between(ring, here, there) : places_between(ring, there, here);
        if (places->items[i].bounding || apart > room)
            return apart - 2 < room ? apart - 2 : room;
    }
    return room;
}

Corners edge_corners(const CornerSearch *search, const EdgePoints *ring)
{
    Corners corners = {0};
    if (ring->count < LEAST_RING_POINTS)
        return corners;
    Places places = sharpest_places(ring);
    for (size_t i = 0; i < places.count; i++) {
        Candidate candidate = {
            .place = places.items[i].index,
            .room = {room_beside(ring, &places, i, -1), room_beside(ring, &places, i, 1)}};
        /* The corners already found keep the points that they have bent. */
        if (corners.count) {
            ptrdiff_t back = (ptrdiff_t)candidate.place -
                             (ptrdiff_t)corners.items[corners.count - 1].place -
                             ARRAY_LAST(&corners).bent_after;
            ptrdiff_t on = places_between(ring, candidate.place, corners.items[0].place) -
                           corners.items[0].bent_before;
            candidate.room[0] = back < candidate.room[0] ? back : candidate.room[0];
            candidate.room[1] = on < candidate.room[1] ? on : candidate.room[1];
        }
        if ((places.items[i].bounding ||
             (candidate.room[0] > CHORD && candidate.room[1] > CHORD)) &&
            examine(search, ring, &candidate))
            ARRAY_PUSH(&corners,
                       (Corner){candidate.apex, edge_wall_mm(search->view, candidate.apex),
                                candidate.turn_rad > 0, fabs(candidate.turn_rad) < BLUNT_TURN_RAD,
                                candidate.place, candidate.near[0], candidate.near[1]});
    }
    ARRAY_FREE(&places);
    return corners;
}
