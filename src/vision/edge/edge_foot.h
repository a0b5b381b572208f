/* Lit cut edges when the camera's place is not known, so that a wall's width is not known either.
 *
 * A wall's light puts the measured edge inside the leather. But only the table gives all the light,
 * so the last part of the rise still lies at the wall's foot. Where that part lies further out than
 * on the patch's sharpest edges, the point moves out by as much. */
#pragma once

#include "vision/edge/edge_measure.h"

/* For the measured rings of one patch. */
void edge_move_to_feet(const EdgeMeter *meter, EdgeRing *rings, size_t count);
