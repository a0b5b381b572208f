#include "plan/nest/problem.h"

#include "base/parallel.h"
#include "geometry/convex/enclose.h"
#include "geometry/region.h"
#include "plan/nest/occupancy.h"

/* A corner of the sheet is dropped if that costs less than this share of a mean part's area. */
static const double SHEET_CORNER_SHARE = 0.0003;
/* A part looks for openings on a map on which a square of its area is about this many cells wide.
 * Each map's cells are LEVEL_RATIO times as wide as the next one's. */
static const double CELLS_ACROSS = 11;
static const double LEVEL_RATIO = 1.5;
static const double MOST_CELLS = 1e6;

typedef struct {
    const FreeNestRequest *request;
    NestProblem *problem;
    PartSizes sizes;
    Error *errors; /* one for each shape, and the last for the sheet */
} Making;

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
    double inset_mm = request->margin_mm - request->kerf_mm / 2;
    double corner_mm2 = SHEET_CORNER_SHARE * making->sizes.mean_mm2;
    /* No smoothing touches a part's furthest points, so at the box it gets its spare back. */
    problem->box = box_grown(box, OFFSET_SPARE * request->kerf_mm / 2 - request->margin_mm);
    bool ok = region_combine(&whole, REGION_DIFFERENCE, request->sheet, &unusable, error);
    for (size_t i = 0; ok && i < unusable.count; i++)
        ok = tiles_covering(
            enclose_patch(&unusable.items[i], (Enclosing){corner_mm2, corner_mm2, 0}), inset_mm,
            &pieces, error);
    if (ok && pieces.count)
        group_obstacles(pieces.items, pieces.count, problem);
    polylines_free(&pieces);
    patches_free(&unusable);
}

static void make_one(void *context, size_t index)
{
    const Making *making = context;
    const FreeNestRequest *request = making->request;
    if (index < request->shapes.count)
        nest_form_make(&request->shapes.items[index], request->kerf_mm, making->sizes,
                       &making->problem->forms.items[index], &making->errors[index]);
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

static void choose_maps(NestProblem *problem)
{
    Vec2 size = vec2_sub(problem->box.max, problem->box.min);
    double finest_mm = sqrt(fabs(size.x * size.y) / MOST_CELLS), largest_mm = 0;
    for (size_t i = 0; i < problem->forms.count; i++)
        largest_mm = fmax(largest_mm, sqrt(problem->forms.items[i].area_mm2) / CELLS_ACROSS);
    for (size_t i = 0; i < problem->forms.count; i++) {
        NestForm *form = &problem->forms.items[i];
        double finer = largest_mm / fmax(sqrt(form->area_mm2) / CELLS_ACROSS, finest_mm);
        form->map_level = (int)clamp(round(log(finer) / log(LEVEL_RATIO)), 0, MAP_LEVELS - 1);
        form->cell_mm = fmax(largest_mm / pow(LEVEL_RATIO, form->map_level), finest_mm);
    }
}

/* Over the parts that might be placed. */
static double mean_part_mm2(const FreeNestRequest *request, double usable_mm2)
{
    double parts = 0, all_mm2 = 0;
    for (size_t i = 0; i < request->bundles.count; i++) {
        const NestBundle *bundle = &request->bundles.items[i];
        double area_mm2 = 0;
        for (size_t k = 0; k < bundle->shapes.count; k++)
            area_mm2 += patch_area(&request->shapes.items[bundle->shapes.items[k]].patch);
        double copies = fmin((double)bundle->most, usable_mm2 / area_mm2);
        parts += copies * (double)bundle->shapes.count;
        all_mm2 += copies * area_mm2;
    }
    return parts > 0 ? all_mm2 / parts : usable_mm2;
}

bool nest_problem_make(const FreeNestRequest *request, NestProblem *problem, Error *error)
{
    *problem = (NestProblem){.collider = collider_for_this_pc()};
    size_t count = request->shapes.count;
    problem->usable_mm2 = patches_area(request->sheet);
    if (problem->usable_mm2 <= 0)
        return FAIL(error, "Use another sheet.", "the sheet has no usable area");
    Making making = {request,
                     problem,
                     {INFINITY, mean_part_mm2(request, problem->usable_mm2)},
                     NEW(Error, count + 1)};
    for (size_t i = 0; i < count; i++) {
        making.sizes.least_mm2 =
            fmin(making.sizes.least_mm2, ring_area(&request->shapes.items[i].patch.outer));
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
    if (ok)
        choose_maps(problem);
    return ok && make_lots(request, problem, error);
}

void nest_problem_free(NestProblem *problem)
{
    for (size_t i = 0; i < problem->forms.count; i++)
        nest_form_free(&problem->forms.items[i]);
    for (size_t i = 0; i < problem->obstacles.count; i++)
        stamp_free(&problem->obstacles.items[i].stamp);
    for (size_t i = 0; i < problem->lots.count; i++)
        ARRAY_FREE(&problem->lots.items[i].forms);
    ARRAY_FREE(&problem->forms);
    ARRAY_FREE(&problem->lots);
    ARRAY_FREE(&problem->obstacles);
}
