#include "plan/cut/nest_room.h"

#include <string.h>

/* Cells may touch. This much overlap is rounding, and is let pass. */
static const double TOUCH_MM = 1e-9;

static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static size_t first_ending_after(const Spans *line, double x)
{
    size_t low = 0;
    size_t high = line->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (line->items[middle].to > x)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static void take_out(Spans *line, Span gone)
{
    gone = (Span){gone.from + TOUCH_MM, gone.to - TOUCH_MM};
    size_t first = first_ending_after(line, gone.from);
    size_t past = first;
    while (past < line->count && line->items[past].from < gone.to)
        past++;
    if (past == first || gone.from >= gone.to)
        return;
    Span kept[2];
    size_t kept_count = 0;
    if (line->items[first].from <= gone.from)
        kept[kept_count++] = (Span){line->items[first].from, gone.from};
    if (line->items[past - 1].to >= gone.to)
        kept[kept_count++] = (Span){gone.to, line->items[past - 1].to};
    ARRAY_RESERVE(line, line->count + 1);
    if (first + kept_count != past)
        memmove(line->items + first + kept_count, line->items + past,
                (line->count - past) * sizeof(Span));
    for (size_t i = 0; i < kept_count; i++)
        line->items[first + i] = kept[i];
    line->count = line->count - (past - first) + kept_count;
}

/* The first line at or above y, or line_count. */
static size_t line_from(const Room *room, double y)
{
    return (size_t)clamp(ceil((y - room->first_y) / room->step), 0, (double)room->line_count);
}

/* A line enters and leaves the sheet by turns, so its crossings are kept sorted in `from`. */
static void add_crossings(Room *room, SheetEdge edge)
{
    size_t past = line_from(room, edge.to.y);
    for (size_t i = line_from(room, edge.from.y); i < past; i++) {
        double share = (room_line_y(room, i) - edge.from.y) / (edge.to.y - edge.from.y);
        double x = edge.from.x + (edge.to.x - edge.from.x) * clamp(share, 0, 1);
        Spans *line = &room->lines.items[i];
        ARRAY_RESERVE(line, line->count + 1);
        size_t at = line->count++;
        for (; at > 0 && line->items[at - 1].from > x; at--)
            line->items[at] = line->items[at - 1];
        line->items[at] = (Span){x, x};
    }
}

static void pair_crossings(Spans *line)
{
    line->count /= 2;
    for (size_t i = 0; i < line->count; i++)
        line->items[i] = (Span){line->items[2 * i].from, line->items[2 * i + 1].from};
}

/* Centres at height y from which a rectangle would meet the edge. */
static Span box_shadow(SheetEdge edge, Vec2 half, double y)
{
    double rise = edge.to.y - edge.from.y;
    double a = edge.from.x;
    double b = edge.to.x;
    if (rise > 1e-12) {
        double slope = (edge.to.x - edge.from.x) / rise;
        a = edge.from.x + slope * clamp(y - half.y - edge.from.y, 0, rise);
        b = edge.from.x + slope * clamp(y + half.y - edge.from.y, 0, rise);
    }
    return (Span){lesser(a, b) - half.x, greater(a, b) + half.x};
}

/* The same for a circle. Each end of the shadow is cast by the edge's point that the circle would
 * touch side on, or failing that by the nearer end of the edge. */
static Span circle_shadow(SheetEdge edge, double radius, double y)
{
    Vec2 along = vec2_sub(edge.to, edge.from);
    double lift = radius * vec2_unit(along).x;
    double ends[2];
    for (int i = 0; i < 2; i++) {
        double side = i ? 1 : -1;
        double share = along.y > 1e-12 ? clamp((y + side * lift - edge.from.y) / along.y, 0, 1)
                                       : (double)(side * along.x > 0);
        Vec2 touched = vec2_step(edge.from, along, share);
        double rise = touched.y - y;
        ends[i] = touched.x + side * sqrt(greater(radius * radius - rise * rise, 0));
    }
    return (Span){ends[0], ends[1]};
}

static void keep_off_edge(Room *room, SheetEdge edge)
{
    double reach = room->part.half.y + room->part.radius - TOUCH_MM;
    size_t past = line_from(room, edge.to.y + reach);
    for (size_t i = line_from(room, edge.from.y - reach); i < past; i++) {
        Spans *line = &room->lines.items[i];
        double y = room_line_y(room, i);
        if (line->count)
            take_out(line, room->part.radius > 0 ? circle_shadow(edge, room->part.radius, y)
                                                 : box_shadow(edge, room->part.half, y));
    }
}

static SheetEdge upward(SheetEdge edge)
{
    return edge.from.y <= edge.to.y ? edge : (SheetEdge){edge.to, edge.from};
}

void room_open(Room *room, const SheetEdges *edges, double top_y)
{
    room->line_count = (size_t)greater(floor((top_y - room->first_y) / room->step) + 1, 0);
    room->cells_seen = 0;
    while (room->lines.count < room->line_count)
        ARRAY_PUSH(&room->lines, (Spans){0});
    for (size_t i = 0; i < room->line_count; i++)
        room->lines.items[i].count = 0;
    for (size_t i = 0; i < edges->count; i++)
        add_crossings(room, upward(edges->items[i]));
    for (size_t i = 0; i < room->line_count; i++)
        pair_crossings(&room->lines.items[i]);
    for (size_t i = 0; i < edges->count; i++)
        keep_off_edge(room, upward(edges->items[i]));
}

static void keep_off_cell(Room *room, const Footprint *other)
{
    Vec2 half = vec2_add(other->half, room->cell.half);
    double radius = other->radius + room->cell.radius;
    double reach = half.y + radius - TOUCH_MM;
    size_t past = line_from(room, other->centre.y + reach);
    for (size_t i = line_from(room, other->centre.y - reach); i < past; i++) {
        Spans *line = &room->lines.items[i];
        if (!line->count)
            continue;
        double beyond = greater(fabs(room_line_y(room, i) - other->centre.y) - half.y, 0);
        double aside = half.x + sqrt(greater(radius * radius - beyond * beyond, 0));
        take_out(line, (Span){other->centre.x - aside, other->centre.x + aside});
    }
}

void room_avoid(Room *room, const Footprints *cells)
{
    for (; room->cells_seen < cells->count; room->cells_seen++)
        keep_off_cell(room, &cells->items[room->cells_seen]);
}

void room_free(Room *room)
{
    for (size_t i = 0; i < room->lines.count; i++)
        ARRAY_FREE(&room->lines.items[i]);
    ARRAY_FREE(&room->lines);
}
