/* Each kind is indexed once, as it is drawn, and other parts' edges are brought to it. So the
 * memory does not grow with the number of parts. */
#include "plan/cut/drawn_verify.h"

#include "base/parallel.h"
#include "geometry/region.h"
#include "plan/cut/clearance.h"

/* For rounding alone. Over a part of 1 m, the angle is 0.001 mm. */
static const double SLACK_MM = 1e-5, SLACK_RAD = 1e-6;

typedef struct {
    const DrawnLayout *layout;
    const PartPlace *places;
    Clearance *kinds;
    Clearance sheet;
    double kerf_mm;
    const char **faults; /* one for each part */
} LayoutCheck;

static bool turn_is_allowed(const TurnRanges *turns, double turn_rad)
{
    for (size_t i = 0; i < turns->count; i++) {
        TurnRange range = turns->items[i];
        double off_rad = remainder(turn_rad - (range.from_rad + range.to_rad) / 2, 2 * M_PI);
        if (fabs(off_rad) <= (range.to_rad - range.from_rad) / 2 + SLACK_RAD)
            return true;
    }
    return false;
}

static bool verify_places(const DrawnLayout *layout, Error *error)
{
    for (size_t i = 0; i < layout->nested.places.count; i++) {
        const NestPlace *place = &layout->nested.places.items[i];
        if (place->shape < 0 || (size_t)place->shape >= layout->kinds.count ||
            !isfinite(place->turn_rad + place->shift_mm.x + place->shift_mm.y))
            return FAIL(error, PLANNER_FAULT, "part %zu of the layout has no shape or no place",
                        i + 1);
        if (!turn_is_allowed(&drawn_kind_of(layout, i)->shape.turns, place->turn_rad))
            return drawn_layout_fail(layout, i, "lies at an angle that is not allowed", error);
    }
    return true;
}

static bool verify_counts(const DrawnLayout *layout, Error *error)
{
    for (size_t b = 0; b < layout->bundles.count; b++) {
        const DrawnBundle *bundle = &layout->bundles.items[b];
        size_t copies = drawn_layout_copies(layout, bundle);
        for (size_t k = 0; k < layout->kinds.count; k++) {
            size_t each = bundle_share_of(&bundle->nest, k);
            const DrawnKind *kind = &layout->kinds.items[k];
            if (each && drawn_layout_count(layout, k) != copies * each)
                return FAIL(error, PLANNER_FAULT, "a pair or a set with %s is not whole",
                            kind->name);
            if (each && (copies > bundle->nest.most || copies * each > kind->wanted))
                return FAIL(error, PLANNER_FAULT, "the layout has more of %s than is allowed",
                            kind->name);
        }
    }
    return true;
}

static const Clearance *clearance_of(const LayoutCheck *check, size_t part)
{
    return &check->kinds[check->layout->nested.places.items[part].shape];
}

static Vec2 carry(const PartPlace *from, const PartPlace *to, Vec2 point)
{
    return place_as_drawn(to, place_on_table(from, point));
}

static bool edges_meet(const Clearance *one, const PartPlace *at, const Clearance *other,
                       const PartPlace *other_at)
{
    for (size_t i = 0; i < one->edges.segments.count; i++) {
        const EdgeSegment *edge = &one->edges.segments.items[i];
        if (clearance_near_move(other, carry(at, other_at, edge->from),
                                carry(at, other_at, edge->to)))
            return true;
    }
    return false;
}

/* Once no edges meet, one point of a ring tells on which side all of it lies. */
static size_t rings_covered(const Clearance *one, const PartPlace *at, bool with_holes,
                            const Clearance *other, const PartPlace *other_at)
{
    size_t covered = 0;
    for (size_t i = 0; i < one->core.count; i++) {
        const Patch *patch = &one->core.items[i];
        for (size_t ring = 0; ring <= (with_holes ? patch->holes.count : 0); ring++)
            covered +=
                clearance_covers(other, carry(at, other_at, patch_ring(patch, ring)->items[0]));
    }
    return covered;
}

static void check_part(void *context, size_t part)
{
    static const PartPlace table = {.x_axis = {1, 0}};
    const LayoutCheck *check = context;
    const Clearance *own = clearance_of(check, part);
    const PartPlace *at = &check->places[part];
    if (edges_meet(own, at, &check->sheet, &table) ||
        rings_covered(own, at, false, &check->sheet, &table) != own->core.count)
        check->faults[part] = "is off the sheet or within its margin";
    else if (rings_covered(&check->sheet, &table, true, own, at))
        check->faults[part] = "lies over a defect";
    Ints near = {0};
    places_near(check->places, check->layout->nested.places.count, part, check->kerf_mm, &near);
    for (size_t i = 0; i < near.count && !check->faults[part]; i++) {
        size_t other = (size_t)near.items[i];
        const Clearance *theirs = clearance_of(check, other);
        if (other > part && edges_meet(own, at, theirs, &check->places[other]))
            check->faults[part] = "is within a kerf of another part";
        else if (rings_covered(own, at, false, theirs, &check->places[other]))
            check->faults[part] = "lies on another part";
    }
    ARRAY_FREE(&near);
}

/* With no kerf, two parts may overlap by the tolerance, so each is shrunk by half of it. */
static bool index_shapes(LayoutCheck *check, const Patches *sheet, double margin_mm, Error *error)
{
    const DrawnLayout *layout = check->layout;
    double gap_mm = check->kerf_mm - NEST_TOLERANCE_MM - SLACK_MM;
    double shrunk_mm = fmax(-gap_mm / 2, 0);
    for (size_t k = 0; k < layout->kinds.count; k++) {
        Patches shape = patches_of_one(&layout->kinds.items[k].shape.patch);
        if (drawn_layout_count(layout, k) &&
            !clearance_create(&shape, gap_mm + shrunk_mm, &check->kinds[k], error)) {
            error_prefix(error, "%s", layout->kinds.items[k].name);
            return false;
        }
    }
    double inset_mm = margin_mm - NEST_TOLERANCE_MM - SLACK_MM + shrunk_mm;
    if (inset_mm >= 0)
        return clearance_create(sheet, inset_mm, &check->sheet, error);
    Patches grown = {0};
    bool ok = region_offset(sheet, -inset_mm, NEST_TOLERANCE_MM / 10, &grown, error) &&
              clearance_create(&grown, 0, &check->sheet, error);
    patches_free(&grown);
    return ok;
}

bool drawn_verify_layout(const DrawnLayout *layout, const Patches *sheet, const Settings *settings,
                         Error *error)
{
    if (!verify_places(layout, error) || !verify_counts(layout, error))
        return false;
    size_t count = layout->nested.places.count;
    PartPlace *places = drawn_layout_places(layout);
    LayoutCheck check = {layout, places, NEW(Clearance, layout->kinds.count),
                         .kerf_mm = settings->cut.kerf_mm, .faults = NEW(const char *, count)};
    bool ok = index_shapes(&check, sheet, settings->cut.margin_mm, error);
    if (ok)
        parallel_for(count, check_part, &check);
    for (size_t i = 0; ok && i < count; i++)
        ok = !check.faults[i] || drawn_layout_fail(layout, i, check.faults[i], error);
    for (size_t k = 0; k < layout->kinds.count; k++)
        clearance_free(&check.kinds[k]);
    clearance_free(&check.sheet);
    free(check.kinds);
    free(check.faults);
    free(places);
    return ok;
}
