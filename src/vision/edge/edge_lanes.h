/* Eight floats that are worked on at once, from any address. */
#pragma once

enum { LANES = 8 };

typedef float FloatLanes __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));

/* So that it is compiled for the same processor as its VECTORISED caller. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))
