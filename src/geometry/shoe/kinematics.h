/* A five-jointed measuring arm beside a turntable: from encoder counts to a point on the shoe. */
#pragma once

#include <stdint.h>

#include "geometry/vector.h"

enum { ARM_JOINTS = 5, ARM_TABLE = ARM_JOINTS, ARM_COUNTERS };

typedef struct {
    double d_mm, a_mm, alpha_rad, theta_rad; /* theta at count 0 */
    double counts_per_turn;
} ArmJoint;

typedef struct {
    ArmJoint joints[ARM_JOINTS];
    bool has_table;
    Vec2 table_axis;
    double table_counts_per_turn;
    int counter_bits;
} Arm;

typedef struct {
    int64_t of[ARM_COUNTERS];
} ArmCounts;

/* Whether a counter of that width can show the count, read as signed or as unsigned. */
bool arm_count_fits(int64_t count, int counter_bits);

/* Moves `counts`, which start as zeros, to the nearest that the counters would show as `shown`. */
void arm_unwrap(ArmCounts *counts, const ArmCounts *shown, int counter_bits);

/* The probe in the arm's frame. */
Vec3 arm_probe(const Arm *arm, const ArmCounts *counts);

/* Where the point that the probe touches lies when the turntable is back at count 0. */
Vec3 arm_point_on_shoe(const Arm *arm, const ArmCounts *counts);
