/* Averages the noise out of an edge between two corners, and carries it across the places where a
 * wire or a fibre hid it.
 *
 * Each stretch takes the longest and simplest curve that its trusted points allow within their
 * noise, so a straight cut comes out straight and a real notch stays. */
#pragma once

#include "vision/finish/edge_window.h"

/* The scatter of a ring's trusted points, among those that lie `apart` places from each other. */
double edge_scatter_mm(const EdgePoints *points, size_t apart);

/* Writes `count` smoothed points. Those of a `closed` edge are a whole ring. */
void edge_smooth(const Smoothing *smoothing, const EdgePoint *points, size_t count, bool closed,
                 Vec2 *smooth);
