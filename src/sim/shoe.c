/* The shoe's wall leans inwards and has a hollow waist on one side. The arm's pose is found by
 * least squares, near a comfortable one. */
#include "sim/shoe.h"

#include <string.h>

#include "geometry/least_squares.h"

const char sim_arm_settings[] = "[joint.1]\nd_mm = 190\nalpha_deg = 90\ncounts_per_turn = 200000\n"
                                "[joint.2]\na_mm = 280\ncounts_per_turn = 200000\n"
                                "[joint.3]\nalpha_deg = -90\ncounts_per_turn = 200000\n"
                                "[joint.4]\nd_mm = 250\nalpha_deg = 90\ncounts_per_turn = 100000\n"
                                "[joint.5]\na_mm = 110\ncounts_per_turn = 100000\n"
                                "[turntable]\nx_mm = 380\ny_mm = 0\ncounts_per_turn = 144000\n";

enum { TABLE_STOPS = 6 };

static const double EASY_POSE_RAD[ARM_JOINTS] = {0, 1.1, -3.3, 0.1, 1.2};
/* How many mm of a miss weigh as much as a radian away from that pose. */
static const double EASE = 0.01;

static Vec3 on_wall(double angle_rad, double up)
{
    double length = 128 - 2.5 * up, along = cos(angle_rad);
    double width = 40 + 6 * along - 2.5 * up;
    double waist = 10 * pow(sin(angle_rad / 2 + 0.65 * M_PI), 60);
    return vec3(length * along, width * sin(angle_rad) + waist, 45 + 12 * up + 7 * along * along);
}

SurfacePoint sim_shoe_point(const Arm *arm, GaugeLine line, double turn)
{
    const double nudge = 1e-6;
    double angle_rad = 2 * M_PI * turn;
    Vec3 at = on_wall(angle_rad, line);
    Vec3 normal = vec3_cross(vec3_sub(on_wall(angle_rad + nudge, line), at),
                             vec3_sub(on_wall(angle_rad, line + nudge), at));
    Vec2 middle = arm->has_table ? arm->table_axis : vec2(350, 0);
    return (SurfacePoint){vec3_add(at, vec3(middle.x, middle.y, 0)), vec3_unit(normal)};
}

typedef struct {
    const Arm *arm;
    ArmCounts turned; /* the turntable's alone */
    Vec3 target;
} Reach;

static void miss(const void *context, size_t group, const double *angles_rad, const double *own,
                 double *out)
{
    (void)group, (void)own;
    const Reach *reach = context;
    Arm posed = *reach->arm;
    for (int i = 0; i < ARM_JOINTS; i++) {
        posed.joints[i].theta_rad = angles_rad[i];
        out[3 + i] = EASE * (angles_rad[i] - EASY_POSE_RAD[i]);
    }
    Vec3 off = vec3_sub(arm_point_on_shoe(&posed, &reach->turned), reach->target);
    out[0] = off.x;
    out[1] = off.y;
    out[2] = off.z;
}

ArmCounts sim_shoe_touch(const Arm *arm, GaugeLine line, double turn)
{
    Reach reach = {.arm = arm, .target = sim_shoe_point(arm, line, turn).at};
    if (arm->has_table)
        reach.turned.of[ARM_TABLE] =
            llround((0.5 - round(turn * TABLE_STOPS) / TABLE_STOPS) * arm->table_counts_per_turn);
    double angles_rad[ARM_JOINTS];
    memcpy(angles_rad, EASY_POSE_RAD, sizeof angles_rad);
    LeastSquares problem = {.shared_count = ARM_JOINTS,
                            .group_count = 1,
                            .rows = 3 + ARM_JOINTS,
                            .residuals = miss,
                            .context = &reach};
    least_squares_solve(&problem, angles_rad, NULL);
    ArmCounts counts = reach.turned;
    for (int i = 0; i < ARM_JOINTS; i++)
        counts.of[i] = llround((angles_rad[i] - arm->joints[i].theta_rad) / (2 * M_PI) *
                               arm->joints[i].counts_per_turn);
    for (int i = 0; i < ARM_COUNTERS; i++)
        counts.of[i] &= (INT64_C(1) << arm->counter_bits) - 1;
    return counts;
}
