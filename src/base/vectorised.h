/* Marks a hot loop to be compiled twice, for AVX2 and for any x86-64; the loader picks one.
 * The sanitizers start later than that choice is made, so their builds get the plain one. */
#pragma once

#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) &&                 \
    !defined(__SANITIZE_ADDRESS__)
#define VECTORISED __attribute__((target_clones("avx2", "default"), optimize("O3")))
#else
#define VECTORISED
#endif
