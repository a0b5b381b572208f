/* Places on one outline of the scene, as distances along it from its first point. A distance may
 * be negative or more than a lap. */
#pragma once

#include "geometry/shape.h"
#include "station/protocol/scene.h"
#include "tui/draw/canvas.h"

/* The outline of that patch and ring, or NULL. */
const SceneLine *ring_walk_find(const Scene *scene, int patch, int ring);
/* Of one patch's rings, or of the patches with -1. */
int ring_walk_count(const Scene *scene, int patch);

double ring_walk_length_mm(const Scene *scene, const SceneLine *ring);
Vec2 ring_walk_point(const Scene *scene, const SceneLine *ring, double along_mm);
/* True when the other line runs on this outline. */
bool ring_walk_carries(const Scene *scene, const SceneLine *ring, const SceneLine *other);
/* The next corner or end of a straight run, forwards (1) or backwards (-1). */
double ring_walk_corner(const Scene *scene, const SceneLine *ring, double along_mm, int direction);
/* Draws the stretch between two distances, the smaller first. */
void ring_walk_draw(Canvas *canvas, const Scene *scene, const SceneLine *ring, double from_mm,
                    double to_mm, Pen pen);
