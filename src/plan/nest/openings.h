/* Finds where on the sheet a part would overlap little, by scanning a map at several angles. */
#pragma once

#include "plan/nest/arrangement.h"

typedef struct {
    Spot spot;  /* gives the form */
    int part;   /* the part to leave off the map, or -1 */
    Box window; /* for the part's centre; of a large one, a random piece is scanned */
    int wanted;
    float loss_to_beat; /* places that look far worse are passed over, which is much quicker */
    bool leftmost;      /* of equal places, it prefers these */
} OpeningQuery;

/* Fills `found` with up to MOST_OPENINGS, the best first. Each is right to about a cell. */
int openings_find(Arrangement *arrangement, const OpeningQuery *query, Spot *found);
