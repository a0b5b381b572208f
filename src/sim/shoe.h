/* A shoe of known shape on the turntable, and an arm whose probe can be put on its gauge lines. */
#pragma once

#include "geometry/shoe/gauge.h"
#include "geometry/shoe/kinematics.h"

/* INI text for the demo's arm and turntable. */
extern const char sim_arm_settings[];

/* `turn` runs from 0 at the toe, anticlockwise, to 1 at the toe again. The turntable is at 0. */
SurfacePoint sim_shoe_point(const Arm *arm, GaugeLine line, double turn);

/* What the counters show with the probe there and that part of the shoe turned towards the arm.
 * Counts below zero wrap, as a counter's do. */
ArmCounts sim_shoe_touch(const Arm *arm, GaugeLine line, double turn);
