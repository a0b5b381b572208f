/* A measuring arm's counter board behind a Link, with a hand that holds its probe on a shoe. */
#pragma once

#include "device/link.h"
#include "sim/shoe.h"

/* The hand takes this many points round each line. */
enum { ARM_SIMULATOR_STOPS = 48 };

Link *arm_simulator_create(const Arm *arm);

/* Moves the probe to that stop of the line. `link` must be a simulator. */
void arm_simulator_point_at(Link *link, GaugeLine line, size_t stop);
