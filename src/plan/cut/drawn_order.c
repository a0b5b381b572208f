/* The nearest part that is free to go is next. Then short runs move to where they add least. */
#include "plan/cut/drawn_order.h"

#include <string.h>

/* More of any of these shortens the travel by too little to show. */
enum { LONGEST_RUN = 3, FURTHEST_MOVE = 200, MOST_PASSES = 6 };
static const double LEAST_GAIN_MM = 0.01;

typedef struct {
    Vec2 middle, tip;       /* the tip is its furthest point along X */
    double low_mm, high_mm; /* what its cut spans in Y */
} CutStop;

typedef struct {
    CutStop *stops;
    Ints order;
    Vec2 home;
} CutRound;

static CutStop stop_of(const Points *outer, const PartPlace *place, double kerf_mm)
{
    CutStop stop = {vec2_mix(place->box.min, place->box.max, 0.5), vec2(-INFINITY, 0),
                    place->box.min.y - kerf_mm, place->box.max.y + kerf_mm};
    for (size_t i = 0; i < outer->count; i++) {
        Vec2 point = place_on_table(place, outer->items[i]);
        stop.tip = point.x > stop.tip.x ? point : stop.tip;
    }
    return stop;
}

static bool must_precede(const CutStop *first, const CutStop *second)
{
    return first->tip.x < second->tip.x && first->tip.y >= second->low_mm &&
           first->tip.y <= second->high_mm;
}

static void take_nearest(CutRound *round, size_t count)
{
    const CutStop *stops = round->stops;
    int *waits = NEW(int, count); /* for how many uncut parts; -1 once it is cut */
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < count; k++)
            waits[k] += must_precede(&stops[i], &stops[k]);
    for (Vec2 at = round->home; round->order.count < count;) {
        size_t next = 0;
        double least_mm = INFINITY;
        for (size_t i = 0; i < count; i++) {
            double away_mm = waits[i] ? INFINITY : vec2_distance(at, stops[i].middle);
            next = away_mm < least_mm ? i : next;
            least_mm = away_mm < least_mm ? away_mm : least_mm;
        }
        ARRAY_PUSH(&round->order, (int)next);
        at = stops[next].middle;
        waits[next] = -1;
        for (size_t k = 0; k < count; k++)
            waits[k] -= must_precede(&stops[next], &stops[k]);
    }
    free(waits);
}

/* Between two places in the order. Home lies before its start and after its end. */
static double leg_mm(const CutRound *round, int from, int to)
{
    const Ints *order = &round->order;
    return vec2_distance(from < 0 ? round->home : round->stops[order->items[from]].middle,
                         to == (int)order->count ? round->home
                                                 : round->stops[order->items[to]].middle);
}

static bool may_pass(const CutRound *round, int first, int last, int other)
{
    const CutStop *passed = &round->stops[round->order.items[other]];
    for (int i = first; i <= last; i++) {
        const CutStop *moved = &round->stops[round->order.items[i]];
        if (must_precede(moved, passed) || must_precede(passed, moved))
            return false;
    }
    return true;
}

static bool move_run(CutRound *round, int first, int length)
{
    int last = first + length - 1, count = (int)round->order.count, best = first;
    double most_mm = leg_mm(round, first - 1, first) + leg_mm(round, last, last + 1) -
                     leg_mm(round, first - 1, last + 1) - LEAST_GAIN_MM;
    for (int way = -1; way <= 1; way += 2) {
        for (int other = way < 0 ? first - 1 : last + 1;
             other >= 0 && other < count && abs(other - first) < FURTHEST_MOVE &&
             may_pass(round, first, last, other);
             other += way) {
            int gap = other + (way > 0); /* the run would come before this place */
            double added_mm = leg_mm(round, gap - 1, first) + leg_mm(round, last, gap) -
                              leg_mm(round, gap - 1, gap);
            best = added_mm < most_mm ? gap : best;
            most_mm = fmin(most_mm, added_mm);
        }
    }
    if (best == first)
        return false;
    int run[LONGEST_RUN], *items = round->order.items, to = best < first ? best : best - length;
    memcpy(run, items + first, (size_t)length * sizeof(int));
    if (best < first)
        memmove(items + to + length, items + to, (size_t)(first - to) * sizeof(int));
    else
        memmove(items + first, items + last + 1, (size_t)(to - first) * sizeof(int));
    memcpy(items + to, run, (size_t)length * sizeof(int));
    return true;
}

Ints drawn_order(const DrawnLayout *layout, const PartPlace *places, double kerf_mm, Vec2 home)
{
    size_t count = layout->nested.places.count;
    CutRound round = {NEW(CutStop, count), .home = home};
    for (size_t i = 0; i < count; i++)
        round.stops[i] = stop_of(&drawn_kind_of(layout, i)->shape.patch.outer, &places[i], kerf_mm);
    take_nearest(&round, count);
    bool moved = true;
    for (int pass = 0; moved && pass < MOST_PASSES; pass++) {
        moved = false;
        for (int length = 1; length <= LONGEST_RUN; length++)
            for (int first = 0; first + length <= (int)round.order.count; first++)
                moved |= move_run(&round, first, length);
    }
    free(round.stops);
    return round.order;
}
