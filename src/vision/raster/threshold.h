/* Histograms of 8-bit values, and the levels read from them. */
#pragma once

#include "base/image.h"

typedef struct {
    size_t counts[256];
    size_t total;
} Histogram;

/* Of every `stride`th pixel of every `stride`th row. */
Histogram histogram_of(const Image *image, int stride);

/* The least value that `share` of the pixels do not exceed. */
int histogram_quantile(const Histogram *histogram, double share);

/* Otsu's split: the values below the result are the dark class. */
int histogram_otsu(const Histogram *histogram);
