/* Slides and turns one part downhill, to the nearest place of least overlap. */
#pragma once

#include "plan/nest/arrangement.h"

typedef struct {
    Spot spot;
    float loss; /* FLT_MAX when the part is too large for the box at that angle */
} Candidate;

typedef struct {
    int part;        /* the body to ignore, or -1 */
    double reach_mm; /* of the first slide */
    int slides;
    float hopeless; /* it gives up when a slide leaves more loss than this */
    float pull;     /* loss for each millimetre of X */
} Descent;

/* No slide adds to the loss, as long as the Contacts have room for every neighbour. */
Candidate descent_slide(Arrangement *arrangement, Spot from, Descent descent);
/* Turns a little and slides, keeping on in a direction that helps. */
Candidate descent_turn(Arrangement *arrangement, Candidate from, int part, int trials,
                       double step_rad);
