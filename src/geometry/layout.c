#include "geometry/layout.h"

double part_area(const PartKind *kind)
{
    return kind->size_mm.x * kind->size_mm.y * (kind->round ? M_PI / 4 : 1);
}

size_t part_allowance(const PartKind *kind, double usable_mm2)
{
    size_t by_share = (size_t)(kind->max_share * usable_mm2 / part_area(kind) + 1e-9);
    return kind->wanted < by_share ? kind->wanted : by_share;
}

Footprint part_footprint(const PartKind *kind, bool standing, double grow_mm)
{
    Vec2 half = vec2(kind->size_mm.x / 2 + grow_mm, kind->size_mm.y / 2 + grow_mm);
    if (kind->round)
        return (Footprint){.radius = half.x};
    return (Footprint){.half = standing ? vec2(half.y, half.x) : half};
}

Footprint layout_footprint(const Layout *layout, size_t part, double grow_mm)
{
    const Placement *placed = &layout->parts.items[part];
    Footprint footprint =
        part_footprint(&layout->kinds.items[placed->kind], placed->standing, grow_mm);
    footprint.centre = placed->centre;
    return footprint;
}

Vec2 layout_centre(const Layout *layout, size_t part)
{
    return vec2_rotate(layout->parts.items[part].centre, layout->turn_rad);
}

static Points circle_ring(Vec2 centre, double radius, double tolerance_mm)
{
    /* 64 sides keep even a small circle's area within 0.2%. */
    int sides = (int)fmax(64, ceil(M_PI / acos(1 - fmin(tolerance_mm / radius, 1))));
    Points ring = {0};
    for (int i = 0; i < sides; i++)
        ARRAY_PUSH(&ring, vec2_step(centre, vec2_heading(2 * M_PI * i / sides), radius));
    return ring;
}

Points layout_ring(const Layout *layout, size_t part, double tolerance_mm)
{
    static const Vec2 corners[] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    Footprint shape = layout_footprint(layout, part, 0);
    if (shape.radius > 0)
        return circle_ring(layout_centre(layout, part), shape.radius, tolerance_mm);
    Points ring = {0};
    for (size_t i = 0; i < COUNT_OF(corners); i++) {
        Vec2 out = vec2(corners[i].x * shape.half.x, corners[i].y * shape.half.y);
        ARRAY_PUSH(&ring, vec2_rotate(vec2_add(shape.centre, out), layout->turn_rad));
    }
    return ring;
}

size_t layout_count(const Layout *layout, size_t kind)
{
    size_t count = 0;
    for (size_t i = 0; i < layout->parts.count; i++)
        count += layout->parts.items[i].kind == kind;
    return count;
}

double layout_area(const Layout *layout)
{
    double area = 0;
    for (size_t i = 0; i < layout->parts.count; i++)
        area += part_area(&layout->kinds.items[layout->parts.items[i].kind]);
    return area;
}

void layout_free(Layout *layout)
{
    ARRAY_FREE(&layout->parts);
}

double footprint_gap(Footprint a, Footprint b)
{
    double x = fabs(a.centre.x - b.centre.x) - a.half.x - b.half.x;
    double y = fabs(a.centre.y - b.centre.y) - a.half.y - b.half.y;
    return (x > 0 && y > 0 ? sqrt(x * x + y * y) : fmax(x, y)) - a.radius - b.radius;
}
