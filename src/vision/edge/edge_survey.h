/* A first look at some of every ring's sites, before any edge is measured. It learns what one
 * profile alone cannot tell: the lens's blur from place to place, how brightly the cut edges are
 * lit, and how much room light lies over the table. */
#pragma once

#include "vision/edge/edge_measure.h"

/* Sets the meter's `veil`, and each site's `blur_px` and `wall_light`. The rings of one patch stand
 * together, and their sites know what lies behind them. */
void edge_survey(EdgeMeter *meter, EdgeRing *rings, size_t count);
