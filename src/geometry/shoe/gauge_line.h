/* One line round a shoe, from points as a hand takes them: some twice, some out of turn, and
 * perhaps on past the start. */
#pragma once

#include "geometry/shoe/spline.h"

typedef enum { CLOSING_AUTO, CLOSING_CLOSED, CLOSING_OPEN } Closing;

/* Points within `merge_mm` of an earlier one are repeats. False when fewer than two are left. */
bool gauge_line_fit(const Points3 *taken, double merge_mm, Closing closing, Spline *line);

/* The first knot at which the line turns back on itself, as a stray point makes it; or null. */
const SplineKnot *gauge_line_kink(const Spline *line);

/* Whether the line runs anticlockwise round the shoe, seen from above. A short line may be a hollow
 * one, so it is judged from `inside`, a point within the shoe, where that is not null. */
bool gauge_line_is_anticlockwise(const Spline *line, const Vec2 *inside);
