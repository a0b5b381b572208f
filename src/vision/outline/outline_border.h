/* The table's edge in the mask: telling the light box's dark surround from leather that hangs over.
 */
#pragma once

#include "vision/outline/table_photo.h"

/* Wipes from the mask all that lies outside the table or joins its edge. `overhang` receives the
 * place of the largest piece of leather that crosses the edge, if `*overhangs`. */
void outline_clear_border(const TableView *view, Image *mask, bool *overhangs, Vec2 *overhang);
