#include "plan/cut/drawn_layout.h"

static PartPlace place_of(const DrawnLayout *layout, size_t part)
{
    const NestPlace *nested = &layout->nested.places.items[part];
    PartPlace place = {vec2_heading(nested->turn_rad), nested->shift_mm, box_empty()};
    const Points *outer = &drawn_kind_of(layout, part)->shape.patch.outer;
    for (size_t i = 0; i < outer->count; i++)
        place.box = box_including(place.box, place_on_table(&place, outer->items[i]));
    return place;
}

PartPlace *drawn_layout_places(const DrawnLayout *layout)
{
    PartPlace *places = NEW(PartPlace, layout->nested.places.count);
    for (size_t i = 0; i < layout->nested.places.count; i++)
        places[i] = place_of(layout, i);
    return places;
}

void places_near(const PartPlace *places, size_t count, size_t part, double reach_mm, Ints *near)
{
    Box box = box_grown(places[part].box, reach_mm);
    near->count = 0;
    for (size_t i = 0; i < count; i++)
        if (i != part && box_overlaps(box, places[i].box))
            ARRAY_PUSH(near, (int)i);
}

Patch drawn_layout_patch(const DrawnLayout *layout, size_t part)
{
    PartPlace place = place_of(layout, part);
    Patch patch = patch_copy(&drawn_kind_of(layout, part)->shape.patch);
    for (size_t number = 0; number <= patch.holes.count; number++) {
        const Points *ring = patch_ring(&patch, number);
        for (size_t i = 0; i < ring->count; i++)
            ring->items[i] = place_on_table(&place, ring->items[i]);
    }
    return patch;
}

size_t drawn_layout_count(const DrawnLayout *layout, size_t kind)
{
    size_t count = 0;
    for (size_t i = 0; i < layout->nested.places.count; i++)
        count += (size_t)layout->nested.places.items[i].shape == kind;
    return count;
}

size_t bundle_share_of(const NestBundle *bundle, size_t kind)
{
    size_t count = 0;
    for (size_t i = 0; i < bundle->shapes.count; i++)
        count += (size_t)bundle->shapes.items[i] == kind;
    return count;
}

size_t drawn_layout_copies(const DrawnLayout *layout, const DrawnBundle *bundle)
{
    size_t first = (size_t)bundle->nest.shapes.items[0];
    size_t each = bundle_share_of(&bundle->nest, first);
    return each ? drawn_layout_count(layout, first) / each : 0;
}

bool drawn_layout_fail(const DrawnLayout *layout, size_t part, const char *fault, Error *error)
{
    Box box = place_of(layout, part).box;
    Vec2 at = vec2_mix(box.min, box.max, 0.5);
    return FAIL_AT(error, at.x, at.y, PLANNER_FAULT, "the %s at X%.1f Y%.1f %s",
                   drawn_kind_of(layout, part)->name, at.x, at.y, fault);
}

void drawn_layout_free(DrawnLayout *layout)
{
    for (size_t i = 0; i < layout->kinds.count; i++) {
        patch_free(&layout->kinds.items[i].shape.patch);
        ARRAY_FREE(&layout->kinds.items[i].shape.turns);
    }
    for (size_t i = 0; i < layout->bundles.count; i++)
        ARRAY_FREE(&layout->bundles.items[i].nest.shapes);
    ARRAY_FREE(&layout->kinds);
    ARRAY_FREE(&layout->bundles);
    nest_result_free(&layout->nested);
}
