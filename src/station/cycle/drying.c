#include "station/cycle/drying.h"

#include "geometry/point_index.h"
#include "plan/estimate.h"

/* A tenth of a second at the usual feed, which is how often the position is read. */
static const double VISIT_EVERY_MM = 2;
/* The tip is taken to arrive this much sooner than estimated: several times the estimate's error.
 */
static const double SOONEST_SHARE = 0.95;

/* Enough for the few passes that can meet at one place: a loop's two ends, and a neighbour's. */
enum { MOST_NEAR_VISITS = 16 };

void ink_visits_of(const Toolpath *path, const Settings *settings, InkVisits *visits)
{
    Doubles ends_s = {0};
    double inked_mm = 0;
    bool inking = false;
    visits->count = 0;
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        if (step->kind == STEP_ACTION)
            inking = step->action == TOOL_INK_ON || (inking && step->action != TOOL_INK_OFF);
        if (!inking || !step_moves(step))
            continue;
        if (ends_s.count == 0)
            estimate_timeline(path, settings, &ends_s);
        Vec3 from = toolpath_before(path, i);
        double length_mm = step_length_mm(step, from), began_s = ends_s.items[i - 1];
        int pieces = (int)ceil(length_mm / VISIT_EVERY_MM);
        for (int piece = 0; piece < pieces; piece++) {
            double along = (piece + 0.5) / pieces;
            double after_s = began_s + along * (ends_s.items[i] - began_s);
            ARRAY_PUSH(visits, (InkVisit){.at = vec3_xy(step_point(step, from, along)),
                                          .share = inked_mm + along * length_mm,
                                          .after_s = SOONEST_SHARE * after_s});
        }
        inked_mm += length_mm;
    }
    for (size_t i = 0; i < visits->count; i++)
        visits->items[i].share /= inked_mm;
    ARRAY_FREE(&ends_s);
}

void ink_record_begin(InkRecord *record, const InkVisits *plan, double now_s)
{
    record->visits.count = record->reached = 0;
    record->began_s = now_s;
    for (size_t i = 0; i < plan->count; i++)
        ARRAY_PUSH(&record->visits, plan->items[i]);
}

void ink_record_reach(InkRecord *record, double share, double now_s)
{
    while (record->reached < record->visits.count &&
           record->visits.items[record->reached].share <= share)
        record->visits.items[record->reached++].inked_s = now_s;
}

void ink_record_free(InkRecord *record)
{
    ARRAY_FREE(&record->visits);
    *record = (InkRecord){0};
}

static double last_inked_s(const InkRecord *record, const PointIndex *index, Vec2 place)
{
    size_t near[MOST_NEAR_VISITS];
    size_t count = point_index_nearest(index, place, VISIT_EVERY_MM, near, MOST_NEAR_VISITS);
    double latest_s = record->began_s;
    for (size_t i = 0; i < count; i++)
        latest_s = fmax(latest_s, record->visits.items[near[i]].inked_s);
    return latest_s;
}

double drying_earliest_s(const InkRecord *last, NextCoat next, double drying_s)
{
    Vec2 *places = NEW(Vec2, last->reached + 1);
    for (size_t i = 0; i < last->reached; i++)
        places[i] = last->visits.items[i].at;
    PointIndex *index = point_index_create(places, last->reached);
    const InkVisit *visits = next.plan->items;
    double earliest_s = -INFINITY;
    for (size_t i = next.reached; i < next.plan->count; i++) {
        double ahead_s = visits[i].after_s - (next.reached ? visits[next.reached].after_s : 0);
        double dry_s = last_inked_s(last, index, visits[i].at) + drying_s;
        earliest_s = fmax(earliest_s, dry_s - ahead_s / next.pace);
    }
    point_index_free(index);
    free(places);
    return earliest_s;
}
