/* Fewer corners, by adding area and never taking any away. */
#pragma once

#include "geometry/shape.h"

/* The most area that one change may add. */
typedef struct {
    double outward_mm2; /* to join two outward corners into one */
    double hollow_mm2;  /* to bridge one hollow corner */
    double pocket_mm2;  /* to close a notch or a keyhole, whose mouth is narrow for its area */
} Enclosing;

/* A valid patch that covers `patch`. */
Patch enclose_patch(const Patch *patch, Enclosing most);
