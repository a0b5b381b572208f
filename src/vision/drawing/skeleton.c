/* Guo and Hall's two-pass thinning, applied only to the ink's shrinking rim. */
#include "vision/drawing/skeleton.h"

#include <string.h>

#include "base/parallel.h"

enum { MASK_ON_RIM = 1 };

typedef struct {
    uint8_t *pixels;
    int steps[8];
    bool removable[2][256]; /* by pass and neighbourhood */
    bool spare[256];        /* once it is thin */
    int width;
    const InkBatch *batches;
} Thinning;

/* In the order of skeleton_step(). */
static inline unsigned neighbourhood(const uint8_t *at, int width)
{
    const uint8_t *up = at - width, *down = at + width;
    return (unsigned)((up[0] <= MASK_ON_RIM) | (up[1] <= MASK_ON_RIM) << 1 |
                      (at[1] <= MASK_ON_RIM) << 2 | (down[1] <= MASK_ON_RIM) << 3 |
                      (down[0] <= MASK_ON_RIM) << 4 | (down[-1] <= MASK_ON_RIM) << 5 |
                      (at[-1] <= MASK_ON_RIM) << 6 | (up[-1] <= MASK_ON_RIM) << 7);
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

/* Each list has room for every pixel of its batch, so that the loops need not branch. */
typedef struct {
    int *places, *removed;
    uint8_t *neighbours; /* of each that is removed */
    size_t count;
} Rim;

/* A pixel that neither pass would take leaves the rim until a neighbour goes. */
static void peel(const Thinning *thinning, int pass, Rim *rim)
{
    uint8_t *pixels = thinning->pixels, *neighbours = rim->neighbours;
    int *places = rim->places, *removed = rim->removed, width = thinning->width;
    const bool *now = thinning->removable[pass], *next = thinning->removable[!pass];
    size_t kept = 0, gone = 0;
    for (size_t i = 0, count = rim->count; i < count; i++) {
        int place = places[i];
        unsigned bits = neighbourhood(pixels + place, width);
        bool goes = now[bits], stays = next[bits] & !goes;
        removed[gone] = places[kept] = place;
        neighbours[gone] = (uint8_t)bits;
        pixels[place] = stays ? MASK_ON_RIM : MASK_INK;
        gone += goes;
        kept += stays;
    }
    for (size_t i = 0; i < gone; i++)
        pixels[removed[i]] = MASK_THINNED;
    for (size_t i = 0; i < gone; i++) {
        for (unsigned bits = neighbours[i]; bits; bits &= bits - 1) {
            int place = places[kept] = removed[i] + thinning->steps[__builtin_ctz(bits)];
            bool joins = pixels[place] == MASK_INK;
            pixels[place] |= joins * MASK_ON_RIM;
            kept += joins;
        }
    }
    rim->count = kept;
}

static Rim find_rim(const Thinning *thinning, const InkBatch *batch)
{
    size_t room = 1;
    for (size_t i = 0; i < batch->count; i++)
        room += (size_t)(batch->items[i].end - batch->items[i].begin);
    Rim rim = {NEW(int, room), NEW(int, room), NEW(uint8_t, room), 0};
    int width = thinning->width;
    for (size_t i = 0; i < batch->count; i++) {
        Run run = batch->items[i];
        for (int place = run.y * width + run.begin; place < run.y * width + run.end; place++) {
            uint8_t *at = thinning->pixels + place;
            bool joins =
                (*at == MASK_INK) & ((at[-1] | at[1] | at[-width] | at[width]) == MASK_PAPER);
            *at |= joins * MASK_ON_RIM;
            rim.places[rim.count] = place;
            rim.count += joins;
        }
    }
    return rim;
}

static void thin_batch(void *context, size_t index)
{
    const Thinning *thinning = context;
    const InkBatch *batch = &thinning->batches[index];
    Rim rim = find_rim(thinning, batch);
    for (int pass = 0; rim.count; pass = !pass)
        peel(thinning, pass, &rim);
    for (size_t i = 0; i < batch->count; i++) {
        Run run = batch->items[i];
        uint8_t *row = thinning->pixels + (ptrdiff_t)run.y * thinning->width;
        for (int x = run.begin; x < run.end; x++)
            if (row[x] == MASK_INK && thinning->spare[neighbourhood(row + x, thinning->width)])
                row[x] = MASK_THINNED;
    }
    free(rim.places);
    free(rim.removed);
    free(rim.neighbours);
}

Ints skeleton_thin(Ink *ink, const InkDepths *depths)
{
    const Image *mask = &ink->mask;
    Thinning thinning = {
        .pixels = mask->pixels, .width = mask->width, .batches = depths->batches.items};
    for (int i = 0; i < 8; i++)
        thinning.steps[i] = skeleton_step(mask, i);
    for (unsigned bits = 0; bits < 256; bits++) {
        thinning.spare[bits] = is_simple(bits) && __builtin_popcount(bits) > 1;
        for (int pass = 0; pass < 2; pass++)
            thinning.removable[pass][bits] = is_removable(bits, pass);
    }
    parallel_for(depths->batches.count, thin_batch, &thinning);
    Ints left = {0};
    const uint8_t *end = image_row(mask, mask->height);
    for (const uint8_t *at = mask->pixels; (at = memchr(at, MASK_SKELETON, (size_t)(end - at)));
         at++)
        ARRAY_PUSH(&left, (int)(at - mask->pixels));
    return left;
}
