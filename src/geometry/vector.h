/* Points and directions, and boxes round them. */
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct {
    double x, y;
} Vec2;

typedef struct {
    double x, y, z;
} Vec3;

typedef struct {
    Vec2 min, max;
} Box;

/* One line each reads better here than the usual five. */
/* clang-format off */
static inline Vec2 vec2(double x, double y) { return (Vec2){x, y}; }
static inline Vec2 vec2_add(Vec2 a, Vec2 b) { return vec2(a.x + b.x, a.y + b.y); }
static inline Vec2 vec2_sub(Vec2 a, Vec2 b) { return vec2(a.x - b.x, a.y - b.y); }
static inline Vec2 vec2_scale(Vec2 a, double by) { return vec2(a.x * by, a.y * by); }
static inline Vec2 vec2_step(Vec2 from, Vec2 along, double by) { return vec2_add(from, vec2_scale(along, by)); }
static inline Vec2 vec2_mix(Vec2 a, Vec2 b, double share) { return vec2_step(a, vec2_sub(b, a), share); }
static inline double vec2_dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
static inline double vec2_cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
static inline double vec2_length(Vec2 a) { return sqrt(vec2_dot(a, a)); }
static inline double vec2_distance(Vec2 a, Vec2 b) { return vec2_length(vec2_sub(a, b)); }
static inline Vec2 vec2_left(Vec2 a) { return vec2(-a.y, a.x); }
static inline Vec2 vec2_heading(double angle_rad) { return vec2(cos(angle_rad), sin(angle_rad)); }

static inline Vec3 vec3(double x, double y, double z) { return (Vec3){x, y, z}; }
static inline Vec2 vec3_xy(Vec3 a) { return vec2(a.x, a.y); }
static inline Vec3 vec3_add(Vec3 a, Vec3 b) { return vec3(a.x + b.x, a.y + b.y, a.z + b.z); }
static inline Vec3 vec3_sub(Vec3 a, Vec3 b) { return vec3(a.x - b.x, a.y - b.y, a.z - b.z); }
static inline Vec3 vec3_scale(Vec3 a, double by) { return vec3(a.x * by, a.y * by, a.z * by); }
static inline double vec3_dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline double vec3_length(Vec3 a) { return sqrt(vec3_dot(a, a)); }
/* clang-format on */

/* A zero vector stays zero. */
static inline Vec2 vec2_unit(Vec2 a)
{
    double length = vec2_length(a);
    return length > 0 ? vec2_scale(a, 1 / length) : a;
}

static inline Vec2 vec2_rotate(Vec2 a, double angle_rad)
{
    return vec2_step(vec2_scale(a, cos(angle_rad)), vec2_left(a), sin(angle_rad));
}

static inline Vec3 vec3_unit(Vec3 a)
{
    double length = vec3_length(a);
    return length > 0 ? vec3_scale(a, 1 / length) : a;
}

static inline Vec3 vec3_cross(Vec3 a, Vec3 b)
{
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double clamp(double value, double least, double most)
{
    return value < least ? least : value > most ? most : value;
}

static inline double vec2_squared_distance(Vec2 a, Vec2 b)
{
    return vec2_dot(vec2_sub(a, b), vec2_sub(a, b));
}

/* The point of the segment from a to b that is nearest to `point`. */
static inline Vec2 segment_nearest(Vec2 a, Vec2 b, Vec2 point)
{
    Vec2 along = vec2_sub(b, a);
    double squared = vec2_dot(along, along);
    double share = squared > 0 ? vec2_dot(vec2_sub(point, a), along) / squared : 0;
    return vec2_step(a, along, clamp(share, 0, 1));
}

static inline Box box_empty(void)
{
    return (Box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}

static inline Box box_including(Box box, Vec2 point)
{
    return (Box){{fmin(box.min.x, point.x), fmin(box.min.y, point.y)},
                 {fmax(box.max.x, point.x), fmax(box.max.y, point.y)}};
}

static inline Box box_grown(Box box, double by)
{
    return (Box){{box.min.x - by, box.min.y - by}, {box.max.x + by, box.max.y + by}};
}

static inline bool box_contains(Box box, Vec2 point)
{
    return point.x >= box.min.x && point.x <= box.max.x && point.y >= box.min.y &&
           point.y <= box.max.y;
}

static inline bool box_overlaps(Box a, Box b)
{
    return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y;
}
