#include "plan/nest/arrangement.h"

#include <float.h>
#include <string.h>

void spots_assign(Spots *to, const Spots *from)
{
    ARRAY_RESERVE(to, from->count);
    to->count = from->count;
    if (from->count)
        memmove(to->items, from->items, from->count * sizeof(Spot));
}

static void set_body(Crowd *crowd, size_t index, Body body)
{
    if (index == crowd->bodies.count)
        ARRAY_PUSH(&crowd->bodies, body);
    if (index / LANES == crowd->boxes.count) {
        ARRAY_PUSH(&crowd->boxes, (BoxLanes){0});
        box_lanes_clear(&ARRAY_LAST(&crowd->boxes));
    }
    crowd->bodies.items[index] = body;
    BoxLanes *boxes = &crowd->boxes.items[index / LANES];
    boxes->min_x[index % LANES] = (float)(body.at.x + body.stamp->min_x);
    boxes->min_y[index % LANES] = (float)(body.at.y + body.stamp->min_y);
    boxes->max_x[index % LANES] = (float)(body.at.x + body.stamp->max_x);
    boxes->max_y[index % LANES] = (float)(body.at.y + body.stamp->max_y);
}

static void clear(Arrangement *arrangement)
{
    const NestProblem *problem = arrangement->problem;
    arrangement->spots.count = arrangement->crowd.bodies.count = arrangement->crowd.boxes.count = 0;
    for (size_t i = 0; i < problem->obstacles.count; i++) {
        const SheetObstacle *obstacle = &problem->obstacles.items[i];
        set_body(&arrangement->crowd, i,
                 (Body){&obstacle->stamp, obstacle->at, 0, 1, INFINITY, 0, -1, 0});
    }
}

void arrangement_open(Arrangement *arrangement, const NestProblem *problem, uint64_t seed)
{
    *arrangement = (Arrangement){.problem = problem,
                                 .collider = problem->collider,
                                 .random = {seed},
                                 .hop_bars = NEW(double, problem->forms.count),
                                 .right_mm = problem->box.max.x,
                                 .first_part = (int)problem->obstacles.count};
    clear(arrangement);
}

void arrangement_free(Arrangement *arrangement)
{
    for (size_t i = 0; i < arrangement->residents.count; i++) {
        stamp_free(arrangement->residents.items[i].turned);
        free(arrangement->residents.items[i].turned);
        ARRAY_FREE(&arrangement->residents.items[i].clashes);
    }
    ARRAY_FREE(&arrangement->residents);
    ARRAY_FREE(&arrangement->spots);
    ARRAY_FREE(&arrangement->crowd.bodies);
    ARRAY_FREE(&arrangement->crowd.boxes);
    ARRAY_FREE(&arrangement->found);
    for (int i = 0; i < MAP_LEVELS; i++)
        occupancy_free(&arrangement->maps[i]);
    stamp_free(&arrangement->trial);
    free(arrangement->hop_bars);
}

static Probe probe_with(Arrangement *arrangement, const Spot *spot, int part, Stamp *turned)
{
    const NestForm *form = spot_form(arrangement, spot);
    const Stance *stance = &form->stances.items[spot->stance];
    Probe probe = {&stance->stamp, spot->at, form->heft, (float)form->size_mm,
                   part < 0 ? -1 : arrangement->first_part + part};
    if (spot->turn_rad != stance->turn_rad) {
        arrangement->collider->turn(&form->drawn, spot->turn_rad, turned);
        arrangement->crowd.work += 2 + (uint64_t)turned->tile_count;
        probe.stamp = turned;
    }
    return probe;
}

Probe arrangement_probe(Arrangement *arrangement, const Spot *spot, int part)
{
    return probe_with(arrangement, spot, part, &arrangement->trial);
}

bool arrangement_range(const Arrangement *arrangement, const Stamp *stamp, Box *range)
{
    Box box = arrangement->problem->box;
    *range = (Box){{box.min.x - stamp->min_x, box.min.y - stamp->min_y},
                   {arrangement->right_mm - stamp->max_x, box.max.y - stamp->max_y}};
    bool fits =
        range->min.x <= range->max.x + TOUCHING_MM && range->min.y <= range->max.y + TOUCHING_MM;
    range->max.x = range->max.x > range->min.x ? range->max.x : range->min.x;
    range->max.y = range->max.y > range->min.y ? range->max.y : range->min.y;
    return fits;
}

static void note_clash(Clashes *clashes, int other, float loss)
{
    for (size_t i = 0; i < clashes->count; i++)
        if (clashes->items[i].other == other) {
            clashes->items[i].loss = loss;
            return;
        }
    ARRAY_PUSH(clashes, (Clash){other, loss, 1});
}

static void note_both(Arrangement *arrangement, int part, int other, float loss)
{
    Resident *residents = arrangement->residents.items;
    int first = arrangement->first_part;
    note_clash(&residents[part].clashes, other, loss);
    if (other >= first)
        note_clash(&residents[other - first].clashes, first + part, loss);
}

void arrangement_move(Arrangement *arrangement, int part, Spot spot)
{
    Resident *resident = &arrangement->residents.items[part];
    Probe probe = probe_with(arrangement, &spot, part, resident->turned);
    Box range;
    arrangement_range(arrangement, probe.stamp, &range);
    probe.at = spot.at = box_nearest(range, spot.at);
    arrangement->spots.items[part] = spot;
    set_body(&arrangement->crowd, (size_t)probe.self,
             (Body){probe.stamp, spot.at, probe.heft, 1, probe.size_mm, (float)spot.turn_rad,
                    spot.form, 0});
    for (size_t i = 0; i < resident->clashes.count; i++)
        if (resident->clashes.items[i].loss > 0)
            note_both(arrangement, part, resident->clashes.items[i].other, 0);
    Clashes *found = &arrangement->found;
    arrangement->collider->clashes(&arrangement->crowd, &probe, found);
    for (size_t i = 0; i < found->count; i++)
        note_both(arrangement, part, found->items[i].other, found->items[i].loss);
}

void arrangement_add(Arrangement *arrangement, Spot spot)
{
    size_t part = arrangement->spots.count;
    ARRAY_PUSH(&arrangement->spots, spot);
    if (part == arrangement->residents.count)
        ARRAY_PUSH(&arrangement->residents, (Resident){.turned = NEW(Stamp, 1)});
    arrangement->residents.items[part].clashes.count = 0;
    arrangement_move(arrangement, (int)part, spot);
}

void arrangement_remove(Arrangement *arrangement, int part)
{
    Crowd *crowd = &arrangement->crowd;
    size_t last = --arrangement->spots.count, body = --crowd->bodies.count;
    crowd->boxes.items[body / LANES].min_x[body % LANES] = FLT_MAX;
    crowd->boxes.count = (body + LANES - 1) / LANES;
    for (size_t i = 0; i < last; i++)
        arrangement->residents.items[i].clashes.count = 0;
    if ((size_t)part < last)
        arrangement_move(arrangement, part, arrangement->spots.items[last]);
}

void arrangement_load(Arrangement *arrangement, const Spots *spots)
{
    size_t count = spots->count; /* they may be its own */
    clear(arrangement);
    for (size_t i = 0; i < count; i++)
        arrangement_add(arrangement, spots->items[i]);
}

void arrangement_move_all(Arrangement *arrangement, const Spots *spots)
{
    for (size_t i = 0; i < spots->count; i++)
        arrangement_move(arrangement, (int)i, spots->items[i]);
}

void arrangement_weigh_for(Arrangement *arrangement, int part)
{
    const Clashes *clashes = &arrangement->residents.items[part].clashes;
    for (size_t i = 0; i < clashes->count; i++) {
        Body *body = &arrangement->crowd.bodies.items[clashes->items[i].other];
        body->weight = clashes->items[i].weight;
        body->shown_on = 0;
    }
}

void arrangement_unweigh(Arrangement *arrangement, int part)
{
    const Clashes *clashes = &arrangement->residents.items[part].clashes;
    for (size_t i = 0; i < clashes->count; i++)
        arrangement->crowd.bodies.items[clashes->items[i].other].weight = 1;
}

double arrangement_part_loss(const Arrangement *arrangement, int part)
{
    const Clashes *clashes = &arrangement->residents.items[part].clashes;
    double loss = 0;
    for (size_t i = 0; i < clashes->count; i++)
        loss += clashes->items[i].loss;
    return loss;
}

double arrangement_loss(const Arrangement *arrangement)
{
    double loss = 0;
    for (size_t i = 0; i < arrangement->spots.count; i++)
        loss += arrangement_part_loss(arrangement, (int)i);
    return loss;
}

double arrangement_right_mm(const Arrangement *arrangement)
{
    double right_mm = arrangement->problem->box.min.x;
    for (size_t i = (size_t)arrangement->first_part; i < arrangement->crowd.bodies.count; i++) {
        const Body *body = &arrangement->crowd.bodies.items[i];
        right_mm = fmax(right_mm, body->at.x + body->stamp->max_x);
    }
    return right_mm;
}
