/* Matte objects of known height on a black ground, and pictures of them under a distant light. */
#pragma once

#include "base/image.h"
#include "geometry/grid/grid.h"
#include "geometry/vector.h"

typedef enum {
    ORNAMENT_PEBBLE,  /* one dome */
    ORNAMENT_GOURD,   /* two swellings with a saddle between */
    ORNAMENT_ROSETTE, /* petals round a boss, which meet in creases */
    ORNAMENTS,
    ORNAMENT_BALL /* not for carving: lamps are measured from it */
} OrnamentKind;

typedef struct {
    OrnamentKind kind;
    uint64_t seed; /* turns it and varies its proportions */
    int side_px;
} Ornament;

/* In pixels. */
Grid ornament_heights(Ornament ornament);
/* In sRGB, with a little noise. */
bool ornament_picture(Ornament ornament, Vec3 light, Image *image, Error *error);
