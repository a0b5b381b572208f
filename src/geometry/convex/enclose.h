/* Fewer corners, by adding area and never taking any away. */
#pragma once

#include "geometry/shape.h"

/* A valid patch that covers `patch`. No corner that is dropped adds more than `corner_mm2`. */
Patch enclose_patch(const Patch *patch, double corner_mm2);
