/* How a drawing lies on a piece of leather: turned, perhaps face down, and a little out of shape.
 */
#pragma once

#include "vision/recognise/probed_shape.h"

/* The ways in which a drawing may give, in its own frame. Each amount is about the furthest that it
 * moves a point, in mm. */
typedef enum {
    GIVE_SLIDE_X,
    GIVE_SLIDE_Y,
    GIVE_TURN,
    GIVE_LENGTH,
    GIVE_WIDTH,
    GIVE_SHEAR,
    GIVE_BOW,  /* one curve along the length */
    GIVE_FAN,  /* the ends lean, as they do on a bowed strap */
    GIVE_WAVE, /* two curves, like an S */
    GIVE_KINDS
} GiveKind;

typedef struct {
    ShapeFrame drawn;
    Vec2 centre, x_axis, y_axis; /* of that frame, on the table */
    double give_mm[GIVE_KINDS];
} Overlay;

/* Shares of the length and of the width, each on its own. */
typedef struct {
    double shrink, growth;
} SizeRange;

/* The points of a drawing that a fit uses. */
EdgeProbes overlay_samples(const ProbedShape *drawn);
Overlay overlay_of_lie(const ShapeFrame *drawn, Vec2 centre, Lie lie);
/* Moves the overlay to the nearest good fit. Returns the distance of the worst sample that found
 * an edge. */
double overlay_fit(Overlay *overlay, const EdgeProbes *samples, const ProbedShape *seen,
                   SizeRange range);

Vec2 overlay_to_table(const Overlay *overlay, Vec2 in_drawing);
Vec2 overlay_to_drawing(const Overlay *overlay, Vec2 place);
/* An open line on the table, in steps no longer than `step_mm`. With no overlay it stays put. */
Points overlay_line(const Overlay *overlay, const Points *line, double step_mm);
bool overlay_face_down(const Overlay *overlay);
/* How much longer and wider than drawn, as shares. */
Vec2 overlay_stretch(const Overlay *overlay);
/* All the give but an even shrinking. */
double overlay_distortion_mm(const Overlay *overlay);
