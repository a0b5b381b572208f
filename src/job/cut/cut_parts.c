#include "job/cut/cut_parts.h"

#include <string.h>

#include "geometry/region.h"
#include "job/cut/cut_sheet.h"

/* The nesting works on an outline with fewer vertices, which lies inside the measured one. */
static const double SIMPLER_MM = 0.012;
static const double ROUNDING_MM = 0.002;

int cut_part_sizes(const PartSection *part)
{
    return !isnan(part->diameter_mm) + !isnan(part->side_mm) + !isnan(part->length_mm) +
           !isnan(part->width_mm);
}

bool cut_part_whole(const PartSection *part, const char *key, double value, Error *error)
{
    return isnan(value) || value == floor(value) ||
           FAIL_USAGE(error, "Give a whole number.", "part.%s.%s is %g", part->name, key, value);
}

bool cut_part_kind(const Settings *settings, int index, PartKind *kind, Error *error)
{
    const PartSection *part = &settings->part[index];
    *kind = (PartKind){.round = !strcmp(part->shape, "circle"),
                       .size_mm = {part->length_mm, part->width_mm},
                       .max_share = part->max_share,
                       .priority = part->priority,
                       .wanted = isnan(part->count) ? SIZE_MAX : (size_t)part->count};
    string_copy_printable(kind->name, sizeof kind->name, part->name);
    const char *needs = "length_mm and width_mm";
    bool rectangle = !strcmp(part->shape, "rectangle");
    if (!rectangle) {
        kind->size_mm.x = kind->size_mm.y = kind->round ? part->diameter_mm : part->side_mm;
        needs = kind->round ? "diameter_mm" : "side_mm";
    }
    if (isnan(kind->size_mm.x + kind->size_mm.y) || cut_part_sizes(part) != 1 + rectangle)
        return FAIL_USAGE(error, "Correct its shape or its sizes, or give it a drawing.",
                          "[part.%s] is a %s, which takes %s and no other size", part->name,
                          part->shape, needs);
    return cut_part_whole(part, "count", part->count, error);
}

bool cut_part_kinds(const Settings *settings, PartKinds *kinds, Error *error)
{
    _Static_assert(COUNT_OF(settings->part) == MAX_PART_KINDS, "one kind for each [part.NAME]");
    kinds->count = (size_t)settings->part_count;
    for (int i = 0; i < settings->part_count; i++)
        if (!cut_part_kind(settings, i, &kinds->items[i], error))
            return false;
    return kinds->count || FAIL_USAGE(error,
                                      "Add a [part.NAME] section for each part, with a drawing or "
                                      "with a shape and its size.",
                                      "the settings name no parts to cut");
}

bool cut_nest(const Patches *sheet, const Settings *settings, const Progress *progress,
              Layout *layout, Error *error)
{
    Patches simple = {0};
    Patches area = {0};
    NestRequest request = {
        .area = &area, .usable_mm2 = patches_area(sheet), .kerf_mm = settings->cut.kerf_mm};
    /* GEOS may smooth an offset by a hundredth of its distance. */
    double inset_mm = 1.02 * (settings->cut.margin_mm + SIMPLER_MM) + 2 * ROUNDING_MM;
    bool done = cut_part_kinds(settings, &request.kinds, error) &&
                region_simplify(sheet, SIMPLER_MM, &simple, error) &&
                region_offset(&simple, -inset_mm, ROUNDING_MM, &area, error) &&
                nest(&request, progress, layout, error);
    patches_free(&simple);
    patches_free(&area);
    return done;
}
