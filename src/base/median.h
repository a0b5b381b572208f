/* Medians and other quantiles, without a full sort. */
#pragma once

#include <stddef.h>

/* The value that `share` of the others lie below, or 0 when there are none. Reorders the values. */
float quantile_of(float *values, size_t count, double share);
