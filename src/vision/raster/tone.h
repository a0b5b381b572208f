/* From a picture's stored values to linear light, in which blur and shadows add up. */
#pragma once

#include "base/image.h"

typedef struct {
    float linear[257]; /* by 8-bit value; the last repeats white, for interpolation */
} Tone;

/* A gamma of 0 is the sRGB curve. */
Tone tone_from_gamma(double gamma);

/* The light of the pixel at `index` (y * width + x), from its 16 bits where there are as many. */
static inline float tone_light(const Tone *tone, const Image *image, size_t index)
{
    if (!image->deep)
        return tone->linear[image->pixels[index]];
    const float *below = &tone->linear[image->deep[index] / 257];
    return below[0] + (below[1] - below[0]) * (float)(image->deep[index] % 257) / 257;
}
