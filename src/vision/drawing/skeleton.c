/* Guo and Hall's two-pass thinning, applied only to the ink's shrinking rim. */
#include "vision/drawing/skeleton.h"

#include <string.h>

enum { MASK_ON_RIM = 1 };

typedef struct {
    uint8_t *pixels;
    int steps[8];
    bool removable[2][256]; /* by pass and neighbourhood */
    Ints rim, removed;
} Thinning;

static unsigned neighbourhood(const Thinning *thinning, int place)
{
    unsigned bits = 0;
    for (int i = 0; i < 8; i++)
        bits |= (unsigned)(thinning->pixels[place + thinning->steps[i]] <= MASK_ON_RIM) << i;
    return bits;
}

static bool has(unsigned bits, int neighbour)
{
    return bits >> neighbour % 8 & 1;
}

/* Whether the neighbours stay one piece without this pixel, and no hole opens. */
static bool is_simple(unsigned bits)
{
    int pieces = 0;
    for (int i = 0; i < 8; i += 2)
        pieces += !has(bits, i) && (has(bits, i + 1) || has(bits, i + 2));
    return pieces == 1;
}

static bool is_removable(unsigned bits, int pass)
{
    int before = 0;
    int after = 0;
    for (int i = 0; i < 8; i += 2) {
        before += has(bits, i + 7) || has(bits, i);
        after += has(bits, i) || has(bits, i + 1);
    }
    int fewer = before < after ? before : after;
    int side = 4 * pass;
    bool sheltered =
        has(bits, side + 2) && (has(bits, side) || has(bits, side + 1) || !has(bits, side + 3));
    return is_simple(bits) && fewer >= 2 && fewer <= 3 && !sheltered;
}

static void join_rim(Thinning *thinning, int place)
{
    if (thinning->pixels[place] == MASK_INK) {
        thinning->pixels[place] = MASK_ON_RIM;
        ARRAY_PUSH(&thinning->rim, place);
    }
}

/* A pixel that neither pass would take leaves the rim until a neighbour goes. */
static void peel(Thinning *thinning, int pass)
{
    size_t kept = 0;
    thinning->removed.count = 0;
    for (size_t i = 0; i < thinning->rim.count; i++) {
        int place = thinning->rim.items[i];
        unsigned bits = neighbourhood(thinning, place);
        if (thinning->removable[pass][bits])
            ARRAY_PUSH(&thinning->removed, place);
        else if (thinning->removable[!pass][bits])
            thinning->rim.items[kept++] = place;
        else
            thinning->pixels[place] = MASK_INK;
    }
    thinning->rim.count = kept;
    for (size_t i = 0; i < thinning->removed.count; i++)
        thinning->pixels[thinning->removed.items[i]] = MASK_THINNED;
    for (size_t i = 0; i < thinning->removed.count; i++)
        for (int n = 0; n < 8; n++)
            join_rim(thinning, thinning->removed.items[i] + thinning->steps[n]);
}

/* The place of the next ink from `place` on, or -1. */
static int next_ink(const Image *mask, int place)
{
    size_t size = (size_t)mask->width * (size_t)mask->height;
    if (mask->pixels[place] == MASK_INK)
        return place;
    const uint8_t *found = memchr(mask->pixels + place, MASK_INK, size - (size_t)place);
    return found ? (int)(found - mask->pixels) : -1;
}

Ints skeleton_thin(Ink *ink)
{
    const Image *mask = &ink->mask;
    Thinning thinning = {.pixels = mask->pixels};
    for (int i = 0; i < 8; i++)
        thinning.steps[i] = skeleton_step(mask, i);
    for (unsigned bits = 0; bits < 256; bits++)
        for (int pass = 0; pass < 2; pass++)
            thinning.removable[pass][bits] = is_removable(bits, pass);
    for (int place = next_ink(mask, 0); place >= 0; place = next_ink(mask, place + 1)) {
        const uint8_t *at = mask->pixels + place;
        if ((at[-1] | at[1] | at[-mask->width] | at[mask->width]) == MASK_PAPER)
            join_rim(&thinning, place);
    }
    for (int pass = 0; thinning.rim.count; pass = !pass)
        peel(&thinning, pass);
    Ints left = {0};
    for (int place = next_ink(mask, 0); place >= 0; place = next_ink(mask, place + 1)) {
        unsigned bits = neighbourhood(&thinning, place);
        if (is_simple(bits) && __builtin_popcount(bits) > 1)
            mask->pixels[place] = MASK_THINNED;
        else
            ARRAY_PUSH(&left, place);
    }
    ARRAY_FREE(&thinning.rim);
    ARRAY_FREE(&thinning.removed);
    return left;
}
