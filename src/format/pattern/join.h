/* Joins loose lines, in any order and direction, where their ends meet. A line that is drawn twice
 * counts once. A closed line repeats its first point on the way in, and stays by itself. */
#pragma once

#include "geometry/shape.h"

/* Ends this near are meant to meet: it covers rounding to 0.001 inch, and a hand's slip on a
 * screen. */
#define JOIN_REACH_MM 0.1

typedef enum { END_LOOSE, END_AT_LINES, END_AT_RING } ChainEnd;

/* Lines that follow one another with no branch. */
typedef struct {
    Points points;
    ChainEnd ends[2];
} Chain;

typedef ARRAY(Chain) Chains;

/* Adds to `rings`, unless it is null, the way round the outside of each closed figure. All other
 * lines go to `rest`; a chain that comes back to its start repeats its first point. */
void join_lines(const Polylines *lines, Polylines *rings, Chains *rest);
/* Cuts each open line in two where another one ends on it. */
void split_where_lines_end(Polylines *lines);
bool line_is_closed(const Points *line);
/* The point at that share of its length. */
Vec2 line_point(const Points *line, double share);
void chains_free(Chains *chains);
