/* The geometry of one G-code move: a line, or an arc or helix in any of the three planes. */
#pragma once

#include <stdbool.h>

typedef enum { AXIS_X, AXIS_Y, AXIS_Z, AXIS_COUNT } Axis;
#define AXIS_LETTERS "XYZ"

/* A coordinate that cannot be known yet is NAN. */
typedef struct {
    double from[AXIS_COUNT], to[AXIS_COUNT];
    double centre[2]; /* along the plane's first and second axis */
    double sweep_rad; /* anticlockwise is positive; 0 for a line */
    Axis first_axis;  /* of an arc's plane: X for G17, Z for G18, Y for G19 */
} GcodeMove;

static inline Axis axis_after(Axis axis)
{
    return (Axis)((axis + 1) % AXIS_COUNT);
}

double axes_distance(const double a[AXIS_COUNT], const double b[AXIS_COUNT]);

double gcode_move_radius(const GcodeMove *move);
/* 0 when it is not known. */
double gcode_move_length(const GcodeMove *move);
void gcode_move_point(const GcodeMove *move, double share, double point[AXIS_COUNT]);
/* The least and greatest values that an axis is driven to, the start aside. False if none. */
bool gcode_move_reach(const GcodeMove *move, Axis axis, double *least, double *most);
/* The share, from `least_share` on, at which the move passes nearest to the point. */
double gcode_move_nearest(const GcodeMove *move, const double point[AXIS_COUNT],
                          double least_share);
