/* Translucent, wrinkled sheets and opaque hides on a lit table, for the demo, the tests and the
 * benchmark. */
#pragma once

#include "sim/photo.h"

typedef struct {
    Patches film, creases;
    bool opaque;
} SampleSheet;

/* About 170 x 130 mm at a scale of 1, with three holes and a crease. */
SampleSheet sample_torn_sheet(Vec2 centre, double scale, uint64_t seed);
/* A small opaque hide, with a neck, four legs and two holes, that nearly fills the area. */
SampleSheet sample_hide(Box area, uint64_t seed);
/* A flawless sheet, which takes over the ring. */
SampleSheet sample_plain_sheet(Points ring);
Image sample_sheet_photo(const SampleSheet *sheet, const CameraModel *model, uint64_t seed);
void sample_sheet_free(SampleSheet *sheet);
