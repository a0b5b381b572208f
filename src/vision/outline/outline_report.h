/* What a photo of the table was like, beside the outlines found in it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* A refusal leaves what had been measured by then; the rest is zero. */
typedef struct {
    double brightness; /* of the lit table in linear light; 1 is white */
    double blur_px;    /* Gaussian sigma of the edges */
    double blur_mm;
    bool compared;     /* the camera's aim was checked against the empty table's photo */
    double shake_mm;   /* how far it had turned; the outlines are corrected for it */
    size_t specks;     /* dust, fibres, drops and stains, which a tip may pass over */
    double bridged_mm; /* edge behind wires or fibres, taken from the edge on both sides */
    char warning[440]; /* sentences on what costs accuracy and what to do; empty for none */
} OutlineReport;
