/* The calibration checkerboard as a sheet to print. */
#pragma once

#include "base/text.h"
#include "geometry/vector.h"

/* Columns and rows count inner corners. Returns the sheet's size in millimetres. */
Vec2 board_svg_write(int columns, int rows, double square_mm, Text *svg);
