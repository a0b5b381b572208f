/* Seeded random numbers (SplitMix64) that are the same on every PC: `Random random = {seed};` */
#pragma once

#include <math.h>
#include <stdint.h>

typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_bits(Random *random)
{
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return bits ^ bits >> 31;
}

/* From 0 to count - 1. */
static inline int random_below(Random *random, int count)
{
    return (int)(random_bits(random) % (uint64_t)count);
}

static inline double random_between(Random *random, double least, double most)
{
    return least + (most - least) * (double)(random_bits(random) >> 11) * 0x1p-53;
}

/* Mean 0, standard deviation 1. */
static inline double random_normal(Random *random)
{
    double radius = sqrt(-2 * log(1 - random_between(random, 0, 1)));
    return radius * cos(random_between(random, 0, 2 * M_PI));
}
