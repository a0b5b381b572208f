#include "plan/nest/form.h"

#include "geometry/convex/convex_pieces.h"
#include "geometry/convex/enclose.h"
#include "geometry/region.h"

/* An overlap counts by this power of each part's size, so large parts keep out of each other's way
 * and small ones find room round them. */
static const double HEFT_POWER = 0.4;
/* A long thin part is harder to find room for than its area says. */
static const double SLENDER_POWER = 0.2;
/* An outward corner is dropped if that adds less than this share of an area. A disc keeps about 45
 * corners and grows by 0.2%. An intricate part would cost more search than its detail wins, so its
 * share is raised, up to the second, until it has no more corners than MOST_CORNERS. */
static const double FINEST_CORNER_SHARE = 0.0002;
static const double COARSEST_CORNER_SHARE = 0.004;
static const int MOST_CORNERS = 60;
/* Each hollow corner costs a tile, and an outward one next to nothing. */
static const double HOLLOW_TIMES = 3.5;
/* A notch or a keyhole up to this share is closed, unless a part might lie in it. */
static const double POCKET_SHARE = 0.02;
/* These shares are of an area between the part's own and the mean: a tiny part wins little by its
 * detail, and a huge one has small neighbours. */
static const double MEAN_POWER = 0.6;
/* Where a part may turn freely, it is also tried with its longest edges along X and along Y. */
enum { ALIGNED_EDGES = 2, SIZE_ANGLES = 12 };

bool tiles_covering(Patch patch, double grow_mm, Polylines *pieces, Error *error)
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

static Patch simple_enough(const Patch *patch, double area_mm2, PartSizes sizes)
{
    double scale_mm2 = area_mm2 * pow(sizes.mean_mm2 / area_mm2, MEAN_POWER);
    double pocket_mm2 = fmin(POCKET_SHARE * scale_mm2, sizes.least_mm2 / 2);
    for (int doublings = 0;; doublings++) {
        double share = ldexp(FINEST_CORNER_SHARE, doublings), corner_mm2 = share * scale_mm2;
        Patch simple =
            enclose_patch(patch, (Enclosing){corner_mm2, HOLLOW_TIMES * corner_mm2, pocket_mm2});
        if (simple.outer.count <= (size_t)MOST_CORNERS || 2 * share > COARSEST_CORNER_SHARE)
            return simple;
        patch_free(&simple);
    }
}

bool nest_form_make(const NestShape *shape, double kerf_mm, PartSizes sizes, NestForm *form,
                    Error *error)
{
    const Collider *collider = collider_for_this_pc();
    *form = (NestForm){.area_mm2 = patch_area(&shape->patch),
                       .centre = ring_centroid(&shape->patch.outer)};
    Patch solid = {.outer = shape->patch.outer}; /* it borrows its rings */
    for (size_t i = 0; i < shape->patch.holes.count; i++)
        if (-ring_area(&shape->patch.holes.items[i]) >= sizes.least_mm2)
            ARRAY_PUSH(&solid.holes, shape->patch.holes.items[i]);
    Polylines pieces = {0};
    bool ok =
        tiles_covering(simple_enough(&solid, form->area_mm2, sizes), kerf_mm / 2, &pieces, error);
    if (ok) {
        form->drawn = stamp_from_pieces(pieces.items, pieces.count, form->centre);
        form->feelers = feelers_of_pieces(&pieces, form->centre);
        form->size_mm = size_of(collider, form);
        form->heft = (float)pow(form->size_mm, HEFT_POWER);
        for (size_t i = 0; i < shape->turns.count; i++)
            add_stances(collider, form, &solid.outer, shape->turns.items[i]);
    }
    polylines_free(&pieces);
    ARRAY_FREE(&solid.holes);
    return ok;
}

void nest_form_free(NestForm *form)
{
    for (size_t i = 0; i < form->stances.count; i++)
        stamp_free(&form->stances.items[i].stamp);
    ARRAY_FREE(&form->stances);
    stamp_free(&form->drawn);
}
