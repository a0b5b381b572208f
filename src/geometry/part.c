#include "geometry/part.h"

#include <string.h>

bool part_has_grain(const Part *part)
{
    return part->grain.x != 0 || part->grain.y != 0;
}

Vec2 part_size_mm(const Part *part)
{
    Box box = points_bounds(&part->shape.outer);
    return vec2_sub(box.max, box.min);
}

double part_bare_mm(const Part *part)
{
    double length_mm = 0;
    for (size_t i = 0; i < part->bare.count; i++)
        length_mm += points_length(&part->bare.items[i]);
    return length_mm;
}

static void move_lines(Points *lines, size_t count, Vec2 by_mm)
{
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < lines[i].count; k++)
            lines[i].items[k] = vec2_add(lines[i].items[k], by_mm);
}

void part_move(Part *part, Vec2 by_mm)
{
    move_lines(&part->shape.outer, 1, by_mm);
    move_lines(part->shape.holes.items, part->shape.holes.count, by_mm);
    move_lines(part->bare.items, part->bare.count, by_mm);
}

Part part_copy(const Part *part)
{
    Part copy = *part;
    copy.shape = patch_copy(&part->shape);
    copy.bare = (Polylines){0};
    for (size_t i = 0; i < part->bare.count; i++)
        ARRAY_PUSH(&copy.bare, points_copy(&part->bare.items[i]));
    return copy;
}

void part_free(Part *part)
{
    patch_free(&part->shape);
    polylines_free(&part->bare);
}

const Part *parts_find(const Parts *parts, const char *name)
{
    for (size_t i = 0; i < parts->count; i++)
        if (!strcmp(parts->items[i].name, name))
            return &parts->items[i];
    return NULL;
}

void parts_free(Parts *parts)
{
    for (size_t i = 0; i < parts->count; i++)
        part_free(&parts->items[i]);
    ARRAY_FREE(parts);
}
