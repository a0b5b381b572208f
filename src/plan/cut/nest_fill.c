#include "plan/cut/nest_fill.h"

#include <string.h>

/* A room has this many lines to one row of parts. More finds a few more gaps, and costs time. */
enum { LINES_PER_ROW = 12 };

static const PartKind *kind_of(const Filler *filler, size_t kind)
{
    return &filler->request->kinds.items[kind];
}

static int postures_of(const PartKind *kind)
{
    return kind->size_mm.x == kind->size_mm.y ? 1 : 2;
}

static void turn_sheet(Filler *filler)
{
    Vec2 across = vec2_heading(filler->scheme->turn_rad);
    const Patches *area = filler->request->area;
    filler->edges.count = 0;
    filler->bounds = box_empty();
    for (size_t p = 0; p < area->count; p++) {
        for (size_t r = 0; r <= area->items[p].holes.count; r++) {
            const Points *ring = patch_ring(&area->items[p], r);
            size_t first = filler->edges.count;
            for (size_t i = 0; i < ring->count; i++) {
                Vec2 at =
                    vec2(vec2_dot(across, ring->items[i]), vec2_cross(across, ring->items[i]));
                ARRAY_PUSH(&filler->edges, (SheetEdge){.from = at});
                filler->bounds = box_including(filler->bounds, at);
            }
            for (size_t i = 0; i < ring->count; i++)
                filler->edges.items[first + i].to =
                    filler->edges.items[first + (i + 1) % ring->count].from;
        }
    }
}

/* Rows lie as close as their circles allow, but never so close that the next but one is hit. */
static Vec2 lattice_pitch(const Scheme *scheme, double diameter)
{
    double shift = scheme->stagger * scheme->spread;
    return vec2(diameter * scheme->spread, diameter * fmax(sqrt(1 - shift * shift), 0.5));
}

static void open_room(Filler *filler, size_t kind, bool standing)
{
    Room *room = &filler->rooms[kind][standing];
    room->part = part_footprint(kind_of(filler, kind), standing, 0);
    room->cell = part_footprint(kind_of(filler, kind), standing, filler->request->kerf_mm / 2);
    double reach = room->part.half.y + room->part.radius;
    double pitch = 2 * room->cell.half.y;
    room->first_y = filler->bounds.min.y + reach;
    if (kind_of(filler, kind)->round) {
        pitch = lattice_pitch(filler->scheme, 2 * room->cell.radius).y;
        room->first_y += (filler->scheme->phase.y - 1) * pitch;
    }
    room->step = pitch / LINES_PER_ROW;
    room_open(room, &filler->edges, filler->bounds.max.y - reach + 1e-9);
}

static Room *fresh_room(Filler *filler, size_t kind, bool standing)
{
    room_avoid(&filler->rooms[kind][standing], &filler->cells);
    return &filler->rooms[kind][standing];
}

/* A run of parts side by side. Rectangles then make one obstacle between them. */
static void place(Filler *filler, Placement first, size_t count)
{
    Footprint cell = filler->rooms[first.kind][first.standing].cell;
    double pitch = 2 * (cell.half.x + cell.radius);
    for (size_t i = 0; i < count; i++) {
        Placement part = first;
        part.centre.x += (double)i * pitch;
        ARRAY_PUSH(&filler->layout.parts, part);
        cell.centre = part.centre;
        if (cell.radius > 0)
            ARRAY_PUSH(&filler->cells, cell);
    }
    if (cell.radius == 0) {
        cell.centre.x = (cell.centre.x + first.centre.x) / 2;
        cell.half.x *= (double)count;
        ARRAY_PUSH(&filler->cells, cell);
    }
    filler->yield.placed[first.kind] += count;
}

static size_t span_capacity(const Room *room, Span span)
{
    return 1 + (size_t)((span.to - span.from) / (2 * (room->cell.half.x + room->cell.radius)));
}

static void fill_line(Filler *filler, size_t kind, bool standing, size_t line, size_t most)
{
    bool from_right = filler->scheme->from_right;
    while (filler->yield.placed[kind] < most) {
        const Room *room = fresh_room(filler, kind, standing);
        const Spans *spans = &room->lines.items[line];
        if (!spans->count)
            return;
        Span span = from_right ? ARRAY_LAST(spans) : spans->items[0];
        size_t count = span_capacity(room, span);
        if (count > most - filler->yield.placed[kind])
            count = most - filler->yield.placed[kind];
        double run_mm = (double)(count - 1) * 2 * (room->cell.half.x + room->cell.radius);
        Vec2 centre = vec2(from_right ? span.to - run_mm : span.from, room_line_y(room, line));
        place(filler, (Placement){kind, standing, centre}, count);
    }
}

static double line_capacity(const Room *room, size_t line)
{
    size_t capacity = 0;
    for (size_t i = 0; i < room->lines.items[line].count; i++)
        capacity += span_capacity(room, room->lines.items[line].items[i]);
    return (double)capacity;
}

/* Chooses the heights of the rows that together hold the most, and fills them from the bottom.
 * Ties go to the lower line, so that a row lies right on the last and shares its cut. */
static void fill_rows(Filler *filler, size_t kind, bool standing, size_t most)
{
    const Room *room = fresh_room(filler, kind, standing);
    ARRAY_RESERVE(&filler->best_above, room->line_count + LINES_PER_ROW);
    double *best = filler->best_above.items;
    memset(best + room->line_count, 0, LINES_PER_ROW * sizeof *best);
    for (size_t i = room->line_count; i-- > 0;)
        best[i] = fmax(line_capacity(room, i) + best[i + LINES_PER_ROW], best[i + 1]);
    for (size_t i = 0; i < room->line_count && filler->yield.placed[kind] < most;) {
        double capacity = line_capacity(fresh_room(filler, kind, standing), i);
        bool taken = capacity > 0 && capacity + best[i + LINES_PER_ROW] >= best[i];
        if (taken)
            fill_line(filler, kind, standing, i, most);
        i += taken ? LINES_PER_ROW : 1;
    }
}

/* Row by row from the bottom, until there are enough. */
static void list_sites(Filler *filler, const Room *room, size_t enough)
{
    const Scheme *scheme = filler->scheme;
    Box bounds = filler->bounds;
    Vec2 focus = vec2(bounds.min.x + scheme->focus.x * (bounds.max.x - bounds.min.x),
                      bounds.min.y + scheme->focus.y * (bounds.max.y - bounds.min.y));
    double pitch = lattice_pitch(scheme, 2 * room->cell.radius).x;
    filler->sites.count = 0;
    for (size_t line = 0; line < room->line_count && filler->sites.count < enough;
         line += LINES_PER_ROW) {
        double shift = line / LINES_PER_ROW % 2 ? 0 : scheme->stagger;
        double origin = bounds.min.x + room->part.radius + (scheme->phase.x + shift) * pitch;
        for (size_t s = 0; s < room->lines.items[line].count; s++) {
            Span span = room->lines.items[line].items[s];
            long last = lround(floor((span.to - origin) / pitch));
            for (long i = lround(ceil((span.from - origin) / pitch)); i <= last; i++) {
                Vec2 centre = vec2(origin + (double)i * pitch, room_line_y(room, line));
                ARRAY_PUSH(&filler->sites, (LatticeSite){vec2_distance(centre, focus), centre});
            }
        }
    }
}

static int by_rank(const void *first, const void *second)
{
    const LatticeSite *a = first;
    const LatticeSite *b = second;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    if (a->centre.y != b->centre.y)
        return a->centre.y < b->centre.y ? -1 : 1;
    return (a->centre.x > b->centre.x) - (a->centre.x < b->centre.x);
}

static void fill_lattice(Filler *filler, size_t kind, size_t most)
{
    list_sites(filler, fresh_room(filler, kind, false),
               filler->scheme->clustered ? 8 * most : most);
    if (filler->scheme->clustered && filler->sites.count > most)
        qsort(filler->sites.items, filler->sites.count, sizeof(LatticeSite), by_rank);
    for (size_t i = 0; i < filler->sites.count && i < most; i++)
        place(filler, (Placement){kind, false, filler->sites.items[i].centre}, 1);
}

static bool rows_stand(const Filler *filler, size_t kind)
{
    return postures_of(kind_of(filler, kind)) == 2 && filler->scheme->standing >> kind % 32 & 1;
}

static void fill_gaps(Filler *filler, size_t kind, size_t most)
{
    for (int i = 0; i < postures_of(kind_of(filler, kind)); i++) {
        bool standing = rows_stand(filler, kind) != (i == 1);
        const Room *room = &filler->rooms[kind][standing];
        for (size_t line = 0; line < room->line_count && filler->yield.placed[kind] < most; line++)
            if (room->lines.items[line].count)
                fill_line(filler, kind, standing, line, most);
    }
}

static size_t allowance(const Filler *filler, size_t kind)
{
    return part_allowance(kind_of(filler, kind), filler->request->usable_mm2);
}

/* Fills the gaps with parts past their allowance, counts those, and takes them off again. It is
 * worth knowing only for a kind that comes before one still short of its own. */
static void count_spare_gaps(Filler *filler)
{
    Yield *yield = &filler->yield;
    size_t kept = filler->layout.parts.count;
    bool short_kind_follows = false;
    for (size_t kind = filler->request->kinds.count; kind-- > 0;) {
        size_t placed = yield->placed[kind];
        if (placed < allowance(filler, kind))
            short_kind_follows |= placed > 0;
        else if (short_kind_follows)
            fill_gaps(filler, kind, 2 * placed);
        yield->spare[kind] = yield->placed[kind] - placed;
        yield->placed[kind] = placed;
    }
    filler->layout.parts.count = kept;
}

void nest_fill(Filler *filler, const Scheme *scheme)
{
    const PartKinds *kinds = &filler->request->kinds;
    filler->scheme = scheme;
    filler->yield = (Yield){0};
    filler->cells.count = filler->layout.parts.count = 0;
    filler->layout.kinds = *kinds;
    filler->layout.turn_rad = scheme->turn_rad;
    turn_sheet(filler);
    for (size_t kind = 0; kind < kinds->count; kind++) {
        size_t most = allowance(filler, kind) - scheme->held[kind];
        for (int standing = 0; standing < postures_of(&kinds->items[kind]); standing++)
            open_room(filler, kind, standing);
        if (kinds->items[kind].round)
            fill_lattice(filler, kind, most);
        else
            fill_rows(filler, kind, rows_stand(filler, kind), most);
        fill_gaps(filler, kind, most);
    }
    for (size_t kind = 0; kind < kinds->count; kind++)
        if (scheme->held[kind])
            fill_gaps(filler, kind, allowance(filler, kind));
    for (size_t i = 0; i < filler->cells.count; i++) {
        const Footprint *cell = &filler->cells.items[i];
        double top = cell->centre.y + cell->half.y + cell->radius - filler->bounds.min.y;
        filler->yield.height_mm = fmax(filler->yield.height_mm, top);
    }
    count_spare_gaps(filler);
}

void filler_free(Filler *filler)
{
    for (size_t kind = 0; kind < MAX_PART_KINDS; kind++) {
        room_free(&filler->rooms[kind][0]);
        room_free(&filler->rooms[kind][1]);
    }
    layout_free(&filler->layout);
    ARRAY_FREE(&filler->edges);
    ARRAY_FREE(&filler->cells);
    ARRAY_FREE(&filler->sites);
    ARRAY_FREE(&filler->best_above);
}
