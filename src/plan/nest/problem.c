#include "plan/nest/problem.h"

#include "base/parallel.h"
#include "geometry/convex/convex_pieces.h"
#include "geometry/convex/enclose.h"
#include "geometry/region.h"
#include "plan/nest/discs.h"

/* An overlap counts by this power of each part's size, so large parts keep out of each other's way
 * and small ones find room round them. */
static const double HEFT_POWER = 0.6;
/* A long thin part is harder to find room for than its area says. */
static const double SLENDER_POWER = 0.2;
/* A corner is dropped if that adds less than this share of a part's area. A disc keeps about 45
 * corners and grows by 0.2%. An intricate part would cost more search than its detail wins, so its
 * share is raised, up to the second, until it has no more corners than MOST_CORNERS. */
static const double FINEST_CORNER_SHARE = 0.0002;
static const double COARSEST_CORNER_SHARE = 0.004;
static const int MOST_CORNERS = 48;
static const double SHEET_CORNER_SHARE = 0.0005;
/* GEOS may smooth an offset by a hundredth of its distance. */
static const double OFFSET_SPARE = 1.02;
/* Where a part may turn freely, it is also tried with its longest edges along X and along Y. */
enum { ALIGNED_EDGES = 2, SIZE_ANGLES = 12 };

typedef struct {
    const FreeNestRequest *request;
    NestProblem *problem;
    double least_part_mm2;
    Error *errors; /* one for each shape, and the last for the sheet */
} Making;

/* Adds convex pieces that cover the patch and `grow_mm` round it. Frees the patch. */
static bool cover(Patch patch, double grow_mm, Polylines *pieces, Error *error)
{
    Patches one = patches_of_one(&patch), grown = {0};
    bool ok = (grow_mm <= 0 || region_offset_mitred(&one, OFFSET_SPARE * grow_mm, &grown, error)) &&
              convex_pieces(grow_mm > 0 ? &grown : &one, LANES, pieces, error);
    patches_free(&grown);
    patch_free(&patch);
    return ok;
}

static void add_stance(const Collider *collider, NestForm *form, double turn_rad, TurnRange range)
{
    Stance stance = {.turn_rad = turn_rad, .range = range};
    collider->turn(&form->drawn, turn_rad, &stance.stamp);
    ARRAY_PUSH(&form->stances, stance);
}

static double longest_edge_rad(const Points *ring, double *shorter_than_mm)
{
    Vec2 longest = {0, 0};
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 edge = vec2_sub(ring->items[(i + 1) % ring->count], ring->items[i]);
        if (vec2_length(edge) < *shorter_than_mm && vec2_length(edge) > vec2_length(longest))
            longest = edge;
    }
    *shorter_than_mm = vec2_length(longest);
    return atan2(longest.y, longest.x);
}

static void add_stances(const Collider *collider, NestForm *form, const Points *outer,
                        TurnRange range)
{
    double middle_rad = (range.from_rad + range.to_rad) / 2, edge_mm = INFINITY;
    add_stance(collider, form, middle_rad, range);
    for (int edge = 0; edge < ALIGNED_EDGES && range.to_rad > range.from_rad; edge++) {
        double edge_rad = longest_edge_rad(outer, &edge_mm);
        for (int quarter = 0; quarter < 4; quarter++) {
            double off_rad = remainder(quarter * M_PI / 2 - edge_rad - middle_rad, 2 * M_PI);
            if (fabs(off_rad) <= range.to_rad - middle_rad)
                add_stance(collider, form, middle_rad + off_rad, range);
        }
    }
}

/* From its own area, that of the least box round it, and its length. */
static double size_of(const Collider *collider, const NestForm *form)
{
    Stamp turned = {0};
    double box_mm2 = INFINITY, long_mm = 0;
    for (int i = 0; i < SIZE_ANGLES; i++) {
        collider->turn(&form->drawn, M_PI / 2 * i / SIZE_ANGLES, &turned);
        box_mm2 = fmin(box_mm2, (turned.max_x - turned.min_x) * (turned.max_y - turned.min_y));
        long_mm = fmax(long_mm, fmaxf(turned.max_x - turned.min_x, turned.max_y - turned.min_y));
    }
    stamp_free(&turned);
    return pow(box_mm2 * form->area_mm2, (1 - SLENDER_POWER) / 4) * pow(long_mm, SLENDER_POWER);
}

static Patch simple_enough(const Patch *patch, double area_mm2)
{
    for (int doublings = 0;; doublings++) {
        double share = ldexp(FINEST_CORNER_SHARE, doublings);
        Patch simple = enclose_patch(patch, share * area_mm2);
        if (simple.outer.count <= (size_t)MOST_CORNERS || 2 * share > COARSEST_CORNER_SHARE)
            return simple;
        patch_free(&simple);
    }
}

static void make_form(const Making *making, size_t index)
{
    const NestShape *shape = &making->request->shapes.items[index];
    const Collider *collider = making->problem->collider;
    NestForm *form = &making->problem->forms.items[index];
    form->area_mm2 = patch_area(&shape->patch);
    form->centre = ring_centroid(&shape->patch.outer);
    Patch solid = {.outer = shape->patch.outer}; /* it borrows its rings */
    for (size_t i = 0; i < shape->patch.holes.count; i++)
        if (-ring_area(&shape->patch.holes.items[i]) >= making->least_part_mm2)
            ARRAY_PUSH(&solid.holes, shape->patch.holes.items[i]);
    Polylines pieces = {0};
    if (cover(simple_enough(&solid, form->area_mm2), making->request->kerf_mm / 2, &pieces,
              &making->errors[index])) {
        form->drawn = stamp_from_pieces(pieces.items, pieces.count, form->centre);
        form->drawn.discs = discs_of_pieces(&pieces, form->centre);
        form->size_mm = size_of(collider, form);
        form->heft = (float)pow(form->size_mm, HEFT_POWER);
        for (size_t i = 0; i < shape->turns.count; i++)
            add_stances(collider, form, &solid.outer, shape->turns.items[i]);
    }
    polylines_free(&pieces);
    ARRAY_FREE(&solid.holes);
}

static Vec2 piece_middle(const Points *piece)
{
    Box box = points_bounds(piece);
    return vec2_mix(box.min, box.max, 0.5);
}

static int along_axis(const void *a, const void *b, void *axis)
{
    double ahead = vec2_dot(vec2_sub(piece_middle(a), piece_middle(b)), *(const Vec2 *)axis);
    return (ahead > 0) - (ahead < 0);
}

/* Pieces that lie together become one obstacle. */
static void group_obstacles(Points *pieces, size_t count, NestProblem *problem)
{
    Box spread = box_empty();
    for (size_t i = 0; i < count; i++)
        spread = box_including(spread, piece_middle(&pieces[i]));
    Vec2 middle = vec2_mix(spread.min, spread.max, 0.5), size = vec2_sub(spread.max, spread.min);
    if (count <= LANES) {
        SheetObstacle obstacle = {stamp_from_pieces(pieces, count, middle), middle};
        /* A pinhole is as much in the way as a cliff: the part's own tile sets the measure. */
        for (size_t i = 0; i < count; i++)
            obstacle.stamp.blocks->girth_mm[i] = INFINITY;
        ARRAY_PUSH(&problem->obstacles, obstacle);
        return;
    }
    Vec2 axis = size.x > size.y ? vec2(1, 0) : vec2(0, 1);
    qsort_r(pieces, count, sizeof *pieces, along_axis, &axis);
    group_obstacles(pieces, count / 2, problem);
    group_obstacles(pieces + count / 2, count - count / 2, problem);
}

static void make_sheet(const Making *making, Error *error)
{
    const FreeNestRequest *request = making->request;
    NestProblem *problem = making->problem;
    Box box = patches_bounds(request->sheet);
    Vec2 corners[] = {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}};
    Patch frame = {.outer = {corners, 4, 4}};
    Patches whole = patches_of_one(&frame), unusable = {0};
    Polylines pieces = {0};
    double inset_mm = request->margin_mm - request->kerf_mm / 2, part_mm2 = 0;
    /* No smoothing touches a part's furthest points, so at the box it gets its spare back. */
    problem->box = box_grown(box, OFFSET_SPARE * request->kerf_mm / 2 - request->margin_mm);
    for (size_t i = 0; i < request->shapes.count; i++)
        part_mm2 += patch_area(&request->shapes.items[i].patch) / (double)request->shapes.count;
    bool ok = region_combine(&whole, REGION_DIFFERENCE, request->sheet, &unusable, error);
    for (size_t i = 0; ok && i < unusable.count; i++)
        ok = cover(enclose_patch(&unusable.items[i], SHEET_CORNER_SHARE * part_mm2), inset_mm,
                   &pieces, error);
    if (ok && pieces.count)
        group_obstacles(pieces.items, pieces.count, problem);
    polylines_free(&pieces);
    patches_free(&unusable);
}

static void make_one(void *context, size_t index)
{
    const Making *making = context;
    if (index < making->request->shapes.count)
        make_form(making, index);
    else
        make_sheet(making, &making->errors[index]);
}

static int level_of(const FreeNestRequest *request, int priority)
{
    int level = 0;
    for (int below = priority;; level++) {
        int next = INT32_MIN;
        for (size_t i = 0; i < request->bundles.count; i++)
            if (request->bundles.items[i].priority < below &&
                request->bundles.items[i].priority > next)
                next = request->bundles.items[i].priority;
        if (next == INT32_MIN)
            return level;
        below = next;
    }
}

static int largest_first(const void *a, const void *b, void *forms)
{
    int first = *(const int *)a, second = *(const int *)b;
    double more_mm =
        ((const NestForm *)forms)[second].size_mm - ((const NestForm *)forms)[first].size_mm;
    return more_mm != 0 ? (more_mm > 0) - (more_mm < 0) : first - second;
}

static bool make_lots(const FreeNestRequest *request, NestProblem *problem, Error *error)
{
    double parts = 0, densest = 0;
    for (size_t i = 0; i < request->bundles.count; i++) {
        const NestBundle *bundle = &request->bundles.items[i];
        NestLot lot = {.level = level_of(request, bundle->priority)};
        for (size_t k = 0; k < bundle->shapes.count; k++) {
            ARRAY_PUSH(&lot.forms, bundle->shapes.items[k]);
            lot.area_mm2 += problem->forms.items[bundle->shapes.items[k]].area_mm2;
        }
        if (lot.forms.count)
            qsort_r(lot.forms.items, lot.forms.count, sizeof(int), largest_first,
                    problem->forms.items);
        /* The share spares an exact fit from rounding. */
        double most = fmin((double)bundle->most, floor(problem->usable_mm2 / lot.area_mm2 + 1e-6));
        lot.most = (int)fmin(most, LIMIT_FREE_PARTS);
        parts += most * (double)bundle->shapes.count;
        densest = most ? fmax(densest, (double)bundle->shapes.count / lot.area_mm2) : densest;
        if (lot.level >= problem->level_count)
            problem->level_count = lot.level + 1;
        ARRAY_PUSH(&problem->lots, lot);
    }
    parts = fmin(parts, densest * problem->usable_mm2);
    return parts <= LIMIT_FREE_PARTS ||
           FAIL(error, "Give the small parts a count, or use a smaller sheet.",
                "up to %.0f drawn parts might fit on this sheet, and panto nests at most %d", parts,
                LIMIT_FREE_PARTS);
}

bool nest_problem_make(const FreeNestRequest *request, NestProblem *problem, Error *error)
{
    *problem = (NestProblem){.collider = collider_for_this_pc()};
    size_t count = request->shapes.count;
    for (size_t i = 0; i < request->sheet->count; i++)
        problem->usable_mm2 += patch_area(&request->sheet->items[i]);
    if (problem->usable_mm2 <= 0)
        return FAIL(error, "Use another sheet.", "the sheet has no usable area");
    Making making = {request, problem, INFINITY, NEW(Error, count + 1)};
    for (size_t i = 0; i < count; i++) {
        making.least_part_mm2 =
            fmin(making.least_part_mm2, ring_area(&request->shapes.items[i].patch.outer));
        ARRAY_PUSH(&problem->forms, (NestForm){0});
    }
    parallel_for(count + 1, make_one, &making);
    bool ok = true;
    for (size_t i = 0; ok && i <= count; i++) {
        ok = making.errors[i].blame == BLAME_NONE;
        if (!ok && error)
            *error = making.errors[i];
    }
    free(making.errors);
    return ok && make_lots(request, problem, error);
}

void nest_problem_free(NestProblem *problem)
{
    for (size_t i = 0; i < problem->forms.count; i++) {
        NestForm *form = &problem->forms.items[i];
        for (size_t k = 0; k < form->stances.count; k++)
            stamp_free(&form->stances.items[k].stamp);
        ARRAY_FREE(&form->stances);
        stamp_free(&form->drawn);
    }
    for (size_t i = 0; i < problem->obstacles.count; i++)
        stamp_free(&problem->obstacles.items[i].stamp);
    for (size_t i = 0; i < problem->lots.count; i++)
        ARRAY_FREE(&problem->lots.items[i].forms);
    ARRAY_FREE(&problem->forms);
    ARRAY_FREE(&problem->lots);
    ARRAY_FREE(&problem->obstacles);
}
