/* Moves overlapping parts apart, one at a time. The weight of a pair grows for as long as it
 * overlaps, until one of the two finds it cheaper to lie somewhere else. */
#pragma once

#include "plan/nest/arrangement.h"

typedef enum { SEPARATION_GOING, SEPARATION_DONE, SEPARATION_STUCK } SeparationState;

typedef struct {
    int patience; /* sweeps without a gain, after which it is stuck */
    int sweeps, idle_sweeps;
    double least_loss;
    Spots least; /* where the parts lay then */
    Ints order;
} Separation;

void separation_begin(Separation *separation, const Arrangement *arrangement, int patience);
/* Moves each overlapping part once. */
SeparationState separation_sweep(Separation *separation, Arrangement *arrangement);
void separation_free(Separation *separation);
