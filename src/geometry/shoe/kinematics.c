/* Forward kinematics by the standard Denavit-Hartenberg convention. */
#include "geometry/shoe/kinematics.h"

bool arm_count_fits(int64_t count, int counter_bits)
{
    int64_t range = INT64_C(1) << counter_bits;
    return count >= -range / 2 && count < range;
}

/* A turn is seldom a power of two in counts, so a wrap is not a whole number of turns. */
void arm_unwrap(ArmCounts *counts, const ArmCounts *shown, int counter_bits)
{
    int64_t range = INT64_C(1) << counter_bits;
    for (int i = 0; i < ARM_COUNTERS; i++) {
        int64_t forward = ((shown->of[i] - counts->of[i]) % range + range) % range;
        counts->of[i] += forward < range / 2 ? forward : forward - range;
    }
}

/* From the probe down to the base, each link does Rot(z, theta) Trans(a, 0, d) Rot(x, alpha). */
Vec3 arm_probe(const Arm *arm, const ArmCounts *counts)
{
    Vec3 point = {0};
    for (int i = ARM_JOINTS - 1; i >= 0; i--) {
        const ArmJoint *joint = &arm->joints[i];
        double theta_rad =
            joint->theta_rad + 2 * M_PI * (double)counts->of[i] / joint->counts_per_turn;
        Vec2 twisted = vec2_rotate(vec2(point.y, point.z), joint->alpha_rad);
        Vec2 turned = vec2_rotate(vec2(point.x + joint->a_mm, twisted.x), theta_rad);
        point = vec3(turned.x, turned.y, twisted.y + joint->d_mm);
    }
    return point;
}

Vec3 arm_point_on_shoe(const Arm *arm, const ArmCounts *counts)
{
    Vec3 probe = arm_probe(arm, counts);
    if (!arm->has_table)
        return probe;
    double turned_rad = 2 * M_PI * (double)counts->of[ARM_TABLE] / arm->table_counts_per_turn;
    Vec2 back = vec2_rotate(vec2_sub(vec3_xy(probe), arm->table_axis), -turned_rad);
    return vec3(arm->table_axis.x + back.x, arm->table_axis.y + back.y, probe.z);
}
