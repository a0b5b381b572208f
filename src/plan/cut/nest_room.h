/* Where one shape of part can still go.
 *
 * The room is a stack of closely spaced level lines. Each holds the exact stretches of X on which
 * the part's centre may stand, so placing a part needs no trial and error, and an obstacle costs
 * only the few lines that it shadows. */
#pragma once

#include "geometry/layout.h"

typedef struct {
    double from, to;
} Span;

typedef ARRAY(Span) Spans;

typedef struct {
    Vec2 from, to;
} SheetEdge;

typedef ARRAY(SheetEdge) SheetEdges;
typedef ARRAY(Footprint) Footprints;

typedef struct {
    Footprint part; /* the finished part, which must stay on the sheet */
    Footprint cell; /* with half the kerf all round, which must stay out of other cells */
    double first_y, step;
    size_t line_count;
    ARRAY(Spans) lines; /* at least line_count; the memory is kept from one use to the next */
    size_t cells_seen;
} Room;

/* Starts afresh on a bare sheet. Set part, cell, first_y and step first. */
void room_open(Room *room, const SheetEdges *edges, double top_y);
/* Takes out whatever has been added to `cells` since the last call. */
void room_avoid(Room *room, const Footprints *cells);
void room_free(Room *room);

static inline double room_line_y(const Room *room, size_t line)
{
    return room->first_y + (double)line * room->step;
}
