#include "plan/nest/openings.h"

#include <float.h>

/* One search scans at most this many places, over all its angles. */
static const double SCAN_PLACES = 120000;
enum { MOST_VIEWS = 8 };
/* Of the views of a part that may turn, this share has a random angle. */
static const double RANDOM_TURNS = 0.8;
/* A loss grows with the root of the area that overlaps, and ink with the area. A place is worth a
 * look if it has less ink than LEAST_BAR, and BAR_INK for each loss of a part that is covered. */
static const double LEAST_BAR = 4;
static const double BAR_INK = 25;
static const double MOST_BAR = 70;

static OccupancyMap *map_for(Arrangement *arrangement, const OpeningQuery *query)
{
    const NestForm *form = spot_form(arrangement, &query->spot);
    OccupancyMap *map = &arrangement->maps[form->map_level];
    if (!map->cells)
        occupancy_open(map, form->map_level, arrangement->problem->box, form->cell_mm);
    occupancy_update(map, &arrangement->crowd,
                     query->part < 0 ? -1 : arrangement->first_part + query->part);
    return map;
}

static int bar_for(const NestForm *form, float loss_to_beat)
{
    double covered = loss_to_beat / (form->heft * form->heft);
    double bar = LEAST_BAR + BAR_INK * covered * covered / form->area_mm2;
    return loss_to_beat < FLT_MAX ? (int)fmin(bar, MOST_BAR) : UINT8_MAX;
}

/* The first of `count` places in a row of `all`. Those at the ends get their full share. */
static int random_piece(Random *random, int all, int count)
{
    return (int)clamp(random_below(random, all) - 0.5 * count, 0, all - count);
}

/* Sets the view's size, and returns its first place. The grid lies anew each time. */
static Vec2 frame_view(Random *random, Box range, double cell_mm, double places, ScanView *view)
{
    Vec2 phase = {random_between(random, -0.5, 0.5), random_between(random, -0.5, 0.5)};
    int columns = (int)((range.max.x - range.min.x) / cell_mm - phase.x + 1.5);
    int rows = (int)((range.max.y - range.min.y) / cell_mm - phase.y + 1.5);
    view->rows = (int)fmin(rows, fmax(2 * sqrt(places), places / columns));
    view->columns = (int)fmin(columns, SCAN_COLUMNS * ceil(places / view->rows / SCAN_COLUMNS));
    phase.x += random_piece(random, columns, view->columns);
    phase.y += random_piece(random, rows, view->rows);
    return vec2_step(range.min, phase, cell_mm);
}

static void lay_feelers(const OccupancyMap *map, const Feelers *feelers, const Spot *spot,
                        ScanView *view)
{
    Vec2 from = vec2_scale(vec2_sub(spot->at, map->origin), 1 / map->cell_mm);
    Vec2 along = vec2_scale(vec2_heading(spot->turn_rad), 1 / map->cell_mm);
    for (int i = 0; i < FEELERS; i++) {
        Vec2 at = feelers->at[i];
        view->under[i] = (int)(from.y + at.x * along.y + at.y * along.x + 0.5) * map->width +
                         (int)(from.x + at.x * along.x - at.y * along.y + 0.5);
    }
    view->cells = map->cells;
    view->width = map->width;
}

static double choose_turn(Arrangement *arrangement, const Stance *stance)
{
    bool at_random = stance_turns(stance) && !arrangement->stances_only &&
                     random_between(&arrangement->random, 0, 1) < RANDOM_TURNS;
    return at_random
               ? random_between(&arrangement->random, stance->range.from_rad, stance->range.to_rad)
               : stance->turn_rad;
}

/* Each stance once, and more often where the part may turn from it. */
static int views_of(const NestForm *form)
{
    double views = 0;
    for (size_t i = 0; i < form->stances.count; i++) {
        TurnRange range = form->stances.items[i].range;
        views += 1 + MOST_VIEWS * (range.to_rad - range.from_rad) / (2 * M_PI);
    }
    return (int)fmin(views, MOST_VIEWS);
}

int openings_find(Arrangement *arrangement, const OpeningQuery *query, Spot *found)
{
    Random *random = &arrangement->random;
    const NestForm *form = spot_form(arrangement, &query->spot);
    const OccupancyMap *map = map_for(arrangement, query);
    int views = views_of(form), first = random_below(random, (int)form->stances.count);
    Spot corners[MOST_VIEWS] = {0};
    Scan scan = {.wanted = query->wanted, .bar = bar_for(form, query->loss_to_beat)};
    for (int i = 0; i < views && scan.bar; i++) {
        Spot *corner = &corners[i];
        *corner = query->spot;
        corner->stance = (first + i) % (int)form->stances.count;
        corner->turn_rad = choose_turn(arrangement, &form->stances.items[corner->stance]);
        Box range;
        if (!arrangement_range(arrangement, arrangement_probe(arrangement, corner, -1).stamp,
                               &range))
            continue;
        range = (Box){box_nearest(range, query->window.min), box_nearest(range, query->window.max)};
        ScanView view;
        view.id = i;
        view.first_block = query->leftmost ? 0 : random_below(random, INT16_MAX);
        corner->at = frame_view(random, range, map->cell_mm, SCAN_PLACES / views, &view);
        lay_feelers(map, &form->feelers, corner, &view);
        arrangement->collider->scan(&view, &scan);
        arrangement->crowd.work += 8;
    }
    arrangement->crowd.work += scan.rounds / 2;
    for (int i = 0; i < scan.count; i++) {
        const Opening *opening = &scan.best[i];
        found[i] = corners[opening->view];
        found[i].at = vec2_step(found[i].at, vec2(opening->column, opening->row), map->cell_mm);
    }
    return scan.count;
}
