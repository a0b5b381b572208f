#include "vision/raster/tone.h"

Tone tone_from_gamma(double gamma)
{
    Tone tone;
    for (int value = 0; value < 256; value++)
        tone.linear[value] = (float)light_from_value(value / 255.0, gamma);
    tone.linear[256] = 1;
    return tone;
}
