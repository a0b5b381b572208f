#include "geometry/strokes.h"

double stroke_length(const Stroke *stroke)
{
    return stroke->closed ? ring_length(&stroke->points) : points_length(&stroke->points);
}

Vec2 stroke_end(const Stroke *stroke)
{
    return stroke->closed ? stroke->points.items[0] : ARRAY_LAST(&stroke->points);
}

void strokes_add_patches(Strokes *strokes, const Patches *patches)
{
    for (size_t p = 0; p < patches->count; p++)
        for (size_t r = 0; r <= patches->items[p].holes.count; r++)
            ARRAY_PUSH(strokes, (Stroke){points_copy(patch_ring(&patches->items[p], r)), true});
}

void strokes_free(Strokes *strokes)
{
    for (size_t i = 0; i < strokes->count; i++)
        ARRAY_FREE(&strokes->items[i].points);
    ARRAY_FREE(strokes);
}
