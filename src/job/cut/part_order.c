#include "job/cut/part_order.h"

#include <stdio.h>
#include <string.h>

#include "job/cut/cut_parts.h"
#include "job/cut/part_shapes.h"

typedef struct {
    double grain_rad, usable_mm2;
    DrawnLayout *layout;
    OrderWarnings *warnings;
    const PartSection *first_in_set; /* of those with per_set, which make one set together */
    size_t shared_set;
} OrderReading;

static bool is_disc(const PartSection *asked)
{
    return !asked->drawing[0] && !strcmp(asked->shape, "circle");
}

bool order_needs_search(const Settings *settings)
{
    for (int i = 0; i < settings->part_count; i++) {
        const PartSection *asked = &settings->part[i];
        if (asked->drawing[0] || asked->only[0] || asked->pairs || asked->per_set > 0 ||
            (asked->turns_deg.count && !is_disc(asked)))
            return true;
    }
    return false;
}

static void add_turn(TurnRanges *turns, double turn_rad, double tolerance_rad)
{
    turn_rad -= 2 * M_PI * floor(turn_rad / (2 * M_PI));
    ARRAY_PUSH(turns, (TurnRange){turn_rad - tolerance_rad, turn_rad + tolerance_rad});
}

static void choose_turns(const OrderReading *reading, const PartSection *asked, DrawnKind *kind)
{
    const SettingAngles *angles = &asked->turns_deg;
    TurnRanges *turns = &kind->shape.turns;
    double tolerance_rad = asked->grain_tolerance_deg * M_PI / 180;
    double grain_rad = atan2(kind->grain.y, kind->grain.x);
    bool has_grain = vec2_length(kind->grain) > 0, crosses_grain = has_grain && angles->any;
    if (is_disc(asked)) {
        add_turn(turns, 0, 0);
    } else if (angles->any || (!angles->count && !has_grain)) {
        ARRAY_PUSH(turns, (TurnRange){0, 2 * M_PI});
    } else if (!angles->count) {
        add_turn(turns, reading->grain_rad - grain_rad, tolerance_rad);
        add_turn(turns, reading->grain_rad - grain_rad + M_PI, tolerance_rad);
    } else {
        for (int i = 0; i < angles->count; i++) {
            double turn_rad = angles->deg[i] * M_PI / 180;
            add_turn(turns, reading->grain_rad + turn_rad, tolerance_rad);
            crosses_grain |=
                has_grain && fabs(remainder(grain_rad + turn_rad, M_PI)) > GRAIN_SLIP_RAD;
        }
    }
    if (crosses_grain)
        text_printf(&reading->warnings->others,
                    "turns_deg lets %s lie with its grain line off the sheet's grain. Leave "
                    "turns_deg empty to follow the grain.\n",
                    kind->name);
}

/* Left for right, as it is drawn. */
static void mirror(DrawnKind *kind)
{
    Patch *patch = &kind->shape.patch;
    for (size_t number = 0; number <= patch->holes.count; number++) {
        const Points *ring = patch_ring(patch, number);
        for (size_t i = 0; i < ring->count; i++)
            ring->items[i].x = -ring->items[i].x;
    }
    patch_orient(patch);
    kind->grain.x = -kind->grain.x;
}

static int add_kind(const OrderReading *reading, const PartSection *asked, const Part *part,
                    bool mirrored)
{
    DrawnKind kind = {.shape.patch = patch_copy(&part->shape),
                      .grain = part->grain,
                      .disc_radius_mm = is_disc(asked) ? asked->diameter_mm / 2 : 0,
                      .wanted = isnan(asked->count) ? SIZE_MAX : (size_t)asked->count};
    snprintf(kind.name, sizeof kind.name, "%s%s", part->name, mirrored ? "-mirrored" : "");
    if (mirrored)
        mirror(&kind);
    choose_turns(reading, asked, &kind);
    ARRAY_PUSH(&reading->layout->kinds, kind);
    return (int)reading->layout->kinds.count - 1;
}

/* `each` of every part, and of its mirror image if there is one. */
static void add_to_bundle(const OrderReading *reading, const PartSection *asked, const Part *parts,
                          size_t part_count, size_t each, NestBundle *bundle)
{
    double area_mm2 = 0;
    for (size_t i = 0; i < part_count; i++) {
        for (int mirrored = 0; mirrored <= asked->pairs; mirrored++) {
            int kind = add_kind(reading, asked, &parts[i], mirrored);
            for (size_t k = 0; k < each; k++)
                ARRAY_PUSH(&bundle->shapes, kind);
            area_mm2 += (double)each * patch_area(&parts[i].shape);
        }
    }
    double most = isnan(asked->count) ? INFINITY : floor(asked->count / (double)each);
    if (asked->max_share < 1)
        most = fmin(most, floor(asked->max_share * reading->usable_mm2 / area_mm2 + 1e-9));
    if (most < (double)bundle->most)
        bundle->most = (size_t)most;
}

static DrawnBundle *new_bundle(DrawnLayout *layout, const PartSection *asked, bool is_set)
{
    ARRAY_PUSH(&layout->bundles,
               (DrawnBundle){{.most = SIZE_MAX, .priority = asked->priority}, .is_set = is_set});
    return &ARRAY_LAST(&layout->bundles);
}

static bool join_shared_set(OrderReading *reading, const PartSection *asked, const Parts *parts,
                            Error *error)
{
    if (!reading->first_in_set) {
        reading->first_in_set = asked;
        reading->shared_set = reading->layout->bundles.count;
        new_bundle(reading->layout, asked, true);
    }
    if (asked->priority != reading->first_in_set->priority)
        return FAIL_USAGE(error, "Give all the parts of the set the same priority.",
                          "[part.%s] and [part.%s] are in one set, but their priorities differ",
                          reading->first_in_set->name, asked->name);
    if (asked->count > 0 && asked->count < asked->per_set)
        return FAIL_USAGE(error, "The count is for the whole sheet. Raise it, or leave it empty.",
                          "part.%s.count is %g, but one set needs %g", asked->name, asked->count,
                          asked->per_set);
    NestBundle *set = &reading->layout->bundles.items[reading->shared_set].nest;
    if ((double)set->shapes.count + (double)parts->count * asked->per_set > LIMIT_FREE_PARTS)
        return FAIL_USAGE(error, "Lower per_set.", "one set has more than %d parts",
                          LIMIT_FREE_PARTS);
    add_to_bundle(reading, asked, parts->items, parts->count, (size_t)asked->per_set, set);
    return true;
}

static bool add_section(OrderReading *reading, const PartSection *asked, const Parts *parts,
                        Error *error)
{
    if (!cut_part_whole(asked, "count", asked->count, error) ||
        !cut_part_whole(asked, "per_set", asked->per_set, error))
        return false;
    if (reading->layout->kinds.count + parts->count > LIMIT_FREE_PARTS)
        return FAIL(error, "Make two jobs of them.", "the drawings hold more than %d parts",
                    LIMIT_FREE_PARTS);
    if (asked->per_set > 0)
        return join_shared_set(reading, asked, parts, error);
    if (isnan(asked->per_set) && parts->count > 1) {
        DrawnBundle *set = new_bundle(reading->layout, asked, true);
        string_copy_printable(set->name, sizeof set->name, asked->name);
        add_to_bundle(reading, asked, parts->items, parts->count, 1, &set->nest);
        return true;
    }
    for (size_t i = 0; i < parts->count; i++)
        add_to_bundle(reading, asked, &parts->items[i], 1, 1,
                      &new_bundle(reading->layout, asked, false)->nest);
    return true;
}

bool order_read(const Settings *settings, double grain_rad, double usable_mm2, DrawnLayout *layout,
                OrderWarnings *warnings, Error *error)
{
    OrderReading reading = {grain_rad, usable_mm2, layout, .warnings = warnings};
    OpenDrawing drawing = {0};
    bool ok = true;
    for (int i = 0; ok && i < settings->part_count; i++) {
        Parts parts = {0};
        ok = section_shapes(settings, i, &drawing, &parts, warnings, error) &&
             add_section(&reading, &settings->part[i], &parts, error);
        parts_free(&parts);
    }
    parts_free(&drawing.parts);
    return ok;
}
