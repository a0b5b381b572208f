/* Chamfer distances: one sweep down the runs of ink, and one back up. */
#include "vision/ink/ink_depths.h"

#include <string.h>

#include "base/parallel.h"
#include "vision/ink/ink.h"

enum { BATCH_PX = 8000 }; /* of ink */

static int least_of(int a, int b)
{
    return a < b ? a : b;
}

/* `sign` is 1 to keep the least of value plus step, or -1 for the most of value minus step. */
static inline __attribute__((always_inline)) void sweep(const InkDepths *depths,
                                                        const InkBatch *batch, int way, int sign)
{
    for (size_t i = 0; i < batch->count; i++) {
        Run run = batch->items[way > 0 ? i : batch->count - 1 - i];
        int first = way > 0 ? run.begin : run.end - 1, past = way > 0 ? run.end : run.begin - 1;
        uint16_t *row = ink_depths_row(depths, run.y);
        const uint16_t *done = ink_depths_row(depths, run.y - way);
        for (int x = first, last = 0; x != past; x += way) {
            int down = sign * done[x] + DEPTH_PER_PX;
            int across = least_of(sign * done[x - 1], sign * done[x + 1]) + DEPTH_PER_DIAGONAL;
            last = least_of(least_of(sign * row[x], least_of(down, across)), last + DEPTH_PER_PX);
            row[x] = (uint16_t)(sign * last);
        }
    }
}

static void deal_batches(InkDepths *depths)
{
    const Blobs *marks = &depths->marks;
    size_t *batch_of = NEW(size_t, marks->blobs.count);
    for (size_t i = 0, area_px = BATCH_PX; i < marks->blobs.count; i++) {
        if (area_px >= BATCH_PX) {
            ARRAY_PUSH(&depths->batches, (InkBatch){0});
            area_px = 0;
        }
        area_px += marks->blobs.items[i].area;
        batch_of[i] = depths->batches.count - 1;
    }
    for (size_t i = 0; depths->batches.count && i < marks->runs.count; i++) {
        InkBatch *batch = &depths->batches.items[batch_of[marks->runs.items[i].blob]];
        ARRAY_PUSH(batch, marks->runs.items[i]);
    }
    free(batch_of);
}

static void measure_batch(void *context, size_t index)
{
    const InkDepths *depths = context;
    const InkBatch *batch = &depths->batches.items[index];
    for (size_t i = 0; i < batch->count; i++) {
        Run run = batch->items[i];
        memset(ink_depths_row(depths, run.y) + run.begin, 0xFF,
               (size_t)(run.end - run.begin) * sizeof(uint16_t));
    }
    sweep(depths, batch, 1, 1);
    sweep(depths, batch, -1, 1);
}

InkDepths ink_depths_measure(const Image *mask)
{
    InkDepths depths = {blobs_find(mask, MASK_SPLIT, BLOBS_DARK), .width = mask->width,
                        .height = mask->height,
                        .values = NEW(uint16_t, (size_t)mask->width * (size_t)mask->height)};
    deal_batches(&depths);
    parallel_for(depths.batches.count, measure_batch, &depths);
    return depths;
}

void ink_depths_reach_out(InkDepths *reaches, const InkBatch *batch)
{
    sweep(reaches, batch, 1, -1);
    sweep(reaches, batch, -1, -1);
}

void ink_depths_free(InkDepths *depths)
{
    blobs_free(&depths->marks);
    for (size_t i = 0; i < depths->batches.count; i++)
        ARRAY_FREE(&depths->batches.items[i]);
    ARRAY_FREE(&depths->batches);
    free(depths->values);
    depths->values = NULL;
}

int ink_depths_near(const InkDepths *depths, Vec2 at)
{
    int column = (int)clamp(at.x + 0.5, 1, depths->width - 2);
    int row = (int)clamp(at.y + 0.5, 1, depths->height - 2);
    int most = 0;
    for (int y = row - 1; y <= row + 1; y++)
        for (int x = column - 1; x <= column + 1; x++)
            most = -least_of(-most, -ink_depths_row(depths, y)[x]);
    return most;
}
