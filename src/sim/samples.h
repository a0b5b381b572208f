/* Sample leather for the simulated table, and the simple shapes that it is made of. */
#pragma once

#include "geometry/shape.h"

/* The demo's picture width, for sim_table_default. */
enum { SAMPLE_PHOTO_WIDTH_PX = 3000 };

/* Parts of a wallet and a bag, with holes and stitch holes, for a 400 x 300 mm table. Each load
 * lies a little differently; the same number gives the same load. */
Patches sample_leather(unsigned load);

/* Anticlockwise rings about the origin, with curves within 0.002 mm. */
Points sample_rectangle(double width_mm, double height_mm, double corner_radius_mm);
Points sample_disc(double diameter_mm);
Points sample_free_form(double width_mm, double height_mm, unsigned seed);

/* Turns a ring about the origin, then moves it to `centre`. Returns the ring, to chain calls. */
Points sample_placed(Points ring, Vec2 centre, double turn_deg);
