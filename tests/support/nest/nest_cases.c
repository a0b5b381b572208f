#include "support/nest/nest_cases.h"

#include "geometry/region.h"

Patch nest_rectangle(double x, double y, double width_mm, double height_mm)
{
    Vec2 corners[] = {{x, y}, {x + width_mm, y}, {x + width_mm, y + height_mm}, {x, y + height_mm}};
    return (Patch){.outer = points_copy(&(Points){corners, 4, 4})};
}

Patch nest_blob(Random *random, double radius_mm, double roughness, int corners)
{
    enum { WAVES = 4 };
    double phase[WAVES], height[WAVES];
    for (int k = 0; k < WAVES; k++) {
        phase[k] = random_between(random, 0, 2 * M_PI);
        height[k] = random_between(random, 0, roughness / (k + 2));
    }
    Patch patch = {0};
    for (int i = 0; i < corners; i++) {
        double angle = 2 * M_PI * i / corners, scale = 1;
        for (int k = 0; k < WAVES; k++)
            scale += height[k] * sin((k + 2) * angle + phase[k]);
        ARRAY_PUSH(&patch.outer, vec2_scale(vec2_heading(angle), radius_mm * scale));
    }
    return patch;
}

void nest_punch(Patch *patch, Patch hole)
{
    ARRAY_PUSH(&patch->holes, hole.outer);
    patch_orient(patch);
}

void nest_case_add_sheet(NestCase *nest, Patch piece)
{
    ARRAY_PUSH(&nest->sheet, piece);
    nest->request.sheet = &nest->sheet;
}

int nest_case_add_part(NestCase *nest, Patch patch, size_t most, int angles)
{
    int index = (int)nest->request.shapes.count;
    NestShape shape = {.patch = patch};
    for (int i = 0; i < angles; i++)
        ARRAY_PUSH(&shape.turns, (TurnRange){2 * M_PI * i / angles, 2 * M_PI * i / angles});
    if (!angles)
        ARRAY_PUSH(&shape.turns, (TurnRange){0, 2 * M_PI});
    ARRAY_PUSH(&nest->request.shapes, shape);
    NestBundle bundle = {.most = most, .priority = 1};
    ARRAY_PUSH(&bundle.shapes, index);
    ARRAY_PUSH(&nest->request.bundles, bundle);
    return index;
}

void nest_case_free(NestCase *nest)
{
    for (size_t i = 0; i < nest->request.shapes.count; i++) {
        patch_free(&nest->request.shapes.items[i].patch);
        ARRAY_FREE(&nest->request.shapes.items[i].turns);
    }
    for (size_t i = 0; i < nest->request.bundles.count; i++)
        ARRAY_FREE(&nest->request.bundles.items[i].shapes);
    ARRAY_FREE(&nest->request.shapes);
    ARRAY_FREE(&nest->request.bundles);
    patches_free(&nest->sheet);
}

Patch nest_placed(const FreeNestRequest *request, const NestPlace *place)
{
    Patch patch = patch_copy(&request->shapes.items[place->shape].patch);
    for (size_t r = 0; r <= patch.holes.count; r++) {
        const Points *ring = patch_ring(&patch, r);
        for (size_t i = 0; i < ring->count; i++)
            ring->items[i] =
                vec2_add(vec2_rotate(ring->items[i], place->turn_rad), place->shift_mm);
    }
    return patch;
}

size_t nest_count(const NestResult *result, int shape)
{
    size_t count = 0;
    for (size_t i = 0; i < result->places.count; i++)
        count += result->places.items[i].shape == shape;
    return count;
}

static bool angle_is_allowed(const FreeNestRequest *request, const NestPlace *place)
{
    const TurnRanges *turns = &request->shapes.items[place->shape].turns;
    for (size_t i = 0; i < turns->count; i++)
        if (place->turn_rad >= turns->items[i].from_rad - 1e-9 &&
            place->turn_rad <= turns->items[i].to_rad + 1e-9)
            return true;
    return false;
}

static bool bundles_are_whole(const FreeNestRequest *request, const NestResult *result)
{
    for (size_t b = 0; b < request->bundles.count; b++) {
        const NestBundle *bundle = &request->bundles.items[b];
        size_t parts = 0;
        for (size_t i = 0; i < result->places.count; i++)
            parts += result->places.items[i].bundle == (int)b;
        for (size_t k = 0; k < bundle->shapes.count; k++) {
            size_t each = 0, copies = parts / bundle->shapes.count;
            for (size_t i = 0; i < bundle->shapes.count; i++)
                each += bundle->shapes.items[i] == bundle->shapes.items[k];
            if (copies > bundle->most ||
                nest_count(result, bundle->shapes.items[k]) != each * copies)
                return false;
        }
    }
    return true;
}

/* Each part is grown by half the kerf, less the tolerance. Their union must then lose no area. */
static const char *room_fault(const FreeNestRequest *request, const NestResult *result)
{
    const double fine_mm = 0.0002;
    Patches cells = {0}, joined = {0}, usable = {0};
    region_offset(request->sheet, NEST_TOLERANCE_MM - request->margin_mm, fine_mm, &usable, NULL);
    Region *sheet = region_new(&usable, NULL);
    bool on_sheet = sheet;
    for (size_t i = 0; on_sheet && i < result->places.count; i++) {
        Patch part = nest_placed(request, &result->places.items[i]);
        Patches one = patches_of_one(&part);
        on_sheet = region_covers(sheet, &part);
        region_offset(&one, (request->kerf_mm - NEST_TOLERANCE_MM) / 2, fine_mm, &cells, NULL);
        patch_free(&part);
    }
    bool apart = on_sheet && region_repair(&cells, &joined, NULL) &&
                 patches_area(&cells) - patches_area(&joined) < 1e-6;
    region_free(sheet);
    patches_free(&cells);
    patches_free(&joined);
    patches_free(&usable);
    return !on_sheet ? "a part is off the sheet" : !apart ? "two parts are too close" : NULL;
}

const char *nest_fault(const FreeNestRequest *request, const NestResult *result)
{
    for (size_t i = 0; i < result->places.count; i++)
        if (!angle_is_allowed(request, &result->places.items[i]))
            return "a part lies at an angle that is not allowed";
    if (!bundles_are_whole(request, result))
        return "a bundle is not whole, or has too many copies";
    return room_fault(request, result);
}
