/* The hidden errors of the simulated machine and camera, from [practice], and the sheet of tracing
 * paper on which its ink shows them. Nothing but the simulated photos and the tests may ask. */
#pragma once

#include "sim/table.h"

/* Where the simulated tip really is, in the simulated table's millimetres. Each part of `heading`
 * has the sign of that axis's last move, for the backlash. */
Vec2 practice_reach(const Settings *settings, Vec2 commanded, Vec2 heading);

/* The default simulated camera, turned by practice.camera_turn_deg and raised until it sees the
 * whole table. */
CameraModel practice_camera(const Settings *settings);

/* A ragged blot at each place, on a sheet at `height_mm`. */
Image practice_sheet_photo(const SimTable *table, const Points *blots, double diameter_mm,
                           double height_mm, uint64_t seed);
