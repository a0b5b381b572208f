/* Nearest neighbour first. Then two kinds of change are made while they shorten the trip, each
 * only between near neighbours: reversing a run of strokes, and moving one stroke elsewhere. */
#include "plan/route/stroke_order.h"

#include "geometry/point_index.h"

enum { NEIGHBOURS = 8, LOOP_ENTRIES = 12, PASSES = 8, ENTRY_ROUNDS = 2, LONGEST_RUN = 3000 };

static const double WORTHWHILE_MM = 1e-6;

/* Stroke s has ends 2s and 2s + 1; home is one more stroke, of no length, and stays first. The trip
 * lists ends, so the tool works from an even place to the next, and travels from an odd one. */
typedef struct {
    const Strokes *strokes;
    size_t size;
    Vec2 *ends;
    size_t *trip, *place_of;
    size_t *entry; /* the point at which each closed stroke starts */
    size_t (*near)[NEIGHBOURS];
} Tour;

static void put(Tour *tour, size_t place, size_t end)
{
    tour->trip[place] = end;
    tour->place_of[end] = place;
}

static Vec2 at(const Tour *tour, size_t place)
{
    return tour->ends[tour->trip[place % tour->size]];
}

static double apart(const Tour *tour, size_t place, size_t other)
{
    return vec2_distance(at(tour, place), at(tour, other));
}

static void enter_at(Tour *tour, size_t stroke, size_t point)
{
    tour->entry[stroke] = point;
    tour->ends[2 * stroke] = tour->ends[2 * stroke + 1] =
        tour->strokes->items[stroke].points.items[point];
}

typedef struct {
    size_t stroke, point;
} Door;

static void visit_nearest_first(Tour *tour)
{
    size_t count = tour->strokes->count;
    Points places = {0};
    ARRAY(Door) doors = {0};
    size_t *first_door = NEW(size_t, count + 1);
    for (size_t s = 0; s < count; s++) {
        const Stroke *stroke = &tour->strokes->items[s];
        size_t last = stroke->points.count - 1;
        size_t stride = stroke->closed || !last ? 1 + last / LOOP_ENTRIES : last;
        for (size_t point = 0; point <= last; point += stride) {
            ARRAY_PUSH(&doors, (Door){s, point});
            ARRAY_PUSH(&places, stroke->points.items[point]);
        }
        first_door[s + 1] = doors.count;
    }
    PointIndex *index = point_index_create(places.items, places.count);
    size_t found = 0;
    for (size_t place = 2;
         doors.count && point_index_nearest(index, at(tour, place - 1), INFINITY, &found, 1);
         place += 2) {
        Door door = doors.items[found];
        bool closed = tour->strokes->items[door.stroke].closed;
        if (closed)
            enter_at(tour, door.stroke, door.point);
        size_t end = 2 * door.stroke + (!closed && door.point);
        put(tour, place, end);
        put(tour, place + 1, end ^ 1);
        for (size_t d = first_door[door.stroke]; d < first_door[door.stroke + 1]; d++)
            point_index_remove(index, d);
    }
    point_index_free(index);
    free(first_door);
    ARRAY_FREE(&doors);
    ARRAY_FREE(&places);
}

static void list_neighbours(Tour *tour)
{
    PointIndex *index = point_index_create(tour->ends, tour->size);
    for (size_t end = 0; end < tour->size; end++) {
        size_t *near = tour->near[end];
        size_t count = point_index_nearest(index, tour->ends[end], INFINITY, near, NEIGHBOURS);
        while (count < NEIGHBOURS)
            near[count++] = end;
    }
    point_index_free(index);
}

static void reverse(Tour *tour, size_t first, size_t last)
{
    for (; first < last; first++, last--) {
        size_t end = tour->trip[first];
        put(tour, first, tour->trip[last]);
        put(tour, last, end);
    }
}

/* The odd place from which the travel that touches `place` sets out. */
static size_t travel_of(const Tour *tour, size_t place)
{
    return place % 2 ? place : (place + tour->size - 1) % tour->size;
}

static bool try_reversal(Tour *tour, size_t travel, size_t other)
{
    size_t a = travel < other ? travel : other;
    size_t b = travel < other ? other : travel;
    double saved = apart(tour, a, a + 1) + apart(tour, b, b + 1) - apart(tour, a, b) -
                   apart(tour, a + 1, b + 1);
    if (a == b || b - a > LONGEST_RUN || saved < WORTHWHILE_MM)
        return false;
    reverse(tour, a + 1, b);
    return true;
}

/* Moves the stroke that starts at the even place `first` into the travel from `into`. */
static bool try_move(Tour *tour, size_t first, size_t into)
{
    size_t distance = into > first ? into - first : first - into;
    if (!first || distance == 1 || distance > LONGEST_RUN)
        return false;
    double saved = apart(tour, first - 1, first) + apart(tour, first + 1, first + 2) -
                   apart(tour, first - 1, first + 2) + apart(tour, into, into + 1);
    double forwards = apart(tour, into, first) + apart(tour, first + 1, into + 1);
    double backwards = apart(tour, into, first + 1) + apart(tour, first, into + 1);
    if (saved - fmin(forwards, backwards) < WORTHWHILE_MM)
        return false;
    size_t end = tour->trip[forwards <= backwards ? first : first + 1];
    size_t place = first;
    for (; place + 1 < into; place++)
        put(tour, place, tour->trip[place + 2]);
    for (; place > into + 1; place--)
        put(tour, place + 1, tour->trip[place - 1]);
    put(tour, place, end);
    put(tour, place + 1, end ^ 1);
    return true;
}

static bool improve(Tour *tour)
{
    bool improved = false;
    for (size_t end = 0; end < tour->size; end++) {
        for (size_t n = 0; n < NEIGHBOURS; n++) {
            size_t place = tour->place_of[end];
            size_t other = travel_of(tour, tour->place_of[tour->near[end][n]]);
            improved |= try_reversal(tour, travel_of(tour, place), other) ||
                        try_move(tour, place - place % 2, other);
        }
    }
    return improved;
}

static void choose_entries(Tour *tour)
{
    for (size_t place = 2; place < tour->size; place += 2) {
        size_t s = tour->trip[place] / 2;
        const Stroke *stroke = &tour->strokes->items[s];
        double least = INFINITY;
        for (size_t i = 0; stroke->closed && i < stroke->points.count; i++) {
            double detour = vec2_distance(at(tour, place - 1), stroke->points.items[i]) +
                            vec2_distance(at(tour, place + 2), stroke->points.items[i]);
            if (detour < least) {
                least = detour;
                enter_at(tour, s, i);
            }
        }
    }
}

static void start_ring_at(Points *ring, size_t entry)
{
    Vec2 *old = memory_copy(ring->items, ring->count, sizeof(Vec2));
    for (size_t i = 0; i < ring->count; i++)
        ring->items[i] = old[(entry + i) % ring->count];
    free(old);
}

static void rearrange(const Tour *tour, Strokes *strokes, size_t *origins)
{
    Stroke *old = memory_copy(strokes->items, strokes->count, sizeof(Stroke));
    for (size_t i = 0; i < strokes->count; i++) {
        size_t end = tour->trip[2 * i + 2];
        Stroke *stroke = &strokes->items[i];
        *stroke = old[end / 2];
        if (stroke->closed)
            start_ring_at(&stroke->points, tour->entry[end / 2]);
        else if (end % 2)
            points_reverse(&stroke->points);
        if (origins)
            origins[i] = end / 2;
    }
    free(old);
}

void strokes_order(Strokes *strokes, Vec2 home, size_t *origins)
{
    if (!strokes->count)
        return;
    size_t size = 2 * strokes->count + 2;
    Tour tour = {.strokes = strokes,
                 .size = size,
                 .ends = NEW(Vec2, size),
                 .trip = NEW(size_t, size),
                 .place_of = NEW(size_t, size),
                 .entry = NEW(size_t, strokes->count),
                 .near = memory_new(size, sizeof *tour.near)};
    for (size_t s = 0; s < strokes->count; s++) {
        tour.ends[2 * s] = strokes->items[s].points.items[0];
        tour.ends[2 * s + 1] = stroke_end(&strokes->items[s]);
    }
    tour.ends[size - 2] = tour.ends[size - 1] = home;
    put(&tour, 0, size - 2);
    put(&tour, 1, size - 1);
    visit_nearest_first(&tour);
    for (int round = 0; round < ENTRY_ROUNDS; round++) {
        list_neighbours(&tour);
        for (int pass = 0; pass < PASSES && improve(&tour);)
            pass++;
        choose_entries(&tour);
    }
    rearrange(&tour, strokes, origins);
    free(tour.ends);
    free(tour.trip);
    free(tour.place_of);
    free(tour.entry);
    free(tour.near);
}

double strokes_travel(const Strokes *strokes, Vec2 home)
{
    double travel = 0;
    Vec2 from = home;
    for (size_t i = 0; i < strokes->count; i++) {
        travel += vec2_distance(from, strokes->items[i].points.items[0]);
        from = stroke_end(&strokes->items[i]);
    }
    return travel + vec2_distance(from, home);
}
