/* Pen drawings on paper, for the demo, the tests and the benchmark. */
#pragma once

#include "sim/photo.h"

/* A sailing boat under the sun, as large as fits in `frame`: one line for each stroke of the pen,
 * with loops, corners, crossings and lines that end on others. A closed line repeats its start. */
Polylines sample_drawing(Box frame, uint64_t seed);

/* The lines on a sheet of `paper` that lies on a dark desk, lit from one side. */
Image sample_drawing_photo(const Polylines *lines, double pen_mm, const CameraModel *model,
                           Box paper, uint64_t seed);
/* The same for filled shapes, which pass `transmission` of the paper's light. */
Image sample_ink_photo(const Patches *ink, double transmission, const CameraModel *model, Box paper,
                       uint64_t seed);
