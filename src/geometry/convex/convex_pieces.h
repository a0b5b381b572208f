/* An area as a few convex pieces, which are quick to test against each other. */
#pragma once

#include "base/error.h"
#include "geometry/shape.h"

/* Adds anticlockwise rings of at most `most_corners` corners. Together they are the area. */
bool convex_pieces(const Patches *area, size_t most_corners, Polylines *pieces, Error *error);
