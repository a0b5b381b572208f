/* The places on the table that deserve a close look, the gravest first. */
#pragma once

#include "station/protocol/snapshot.h"

typedef struct {
    double x_mm, y_mm;
    double size_mm; /* of what is to be seen there; 0 for a point */
    char words[STATION_TEXT_SIZE];
} DoubtfulPlace;

/* Returns how many there are, and fills `place` if `index` is one of them. */
int doubtful_places(const Scene *scene, int index, DoubtfulPlace *place);
bool doubtful_places_begin_with_mark(const Scene *scene);
