/* Chamfer distances: one sweep down the runs of ink, and one back up. */
#include "vision/ink/ink_depths.h"

#include "vision/ink/ink.h"

static int least_of(int a, int b)
{
    return a < b ? a : b;
}

/* `sign` is 1 to keep the least of value plus step, or -1 for the most of value minus step. */
static inline void sweep(InkDepths *depths, int way, int sign)
{
    size_t count = depths->marks.runs.count;
    for (size_t i = 0; i < count; i++) {
        Run run = depths->marks.runs.items[way > 0 ? i : count - 1 - i];
        uint16_t *row = ink_depths_row(depths, run.y);
        const uint16_t *done = ink_depths_row(depths, run.y - way);
        for (int x = way > 0 ? run.begin : run.end - 1; x >= run.begin && x < run.end; x += way) {
            int along = least_of(sign * row[x - way], sign * done[x]) + DEPTH_PER_PX;
            int across = least_of(sign * done[x - 1], sign * done[x + 1]) + DEPTH_PER_DIAGONAL;
            row[x] = (uint16_t)(sign * least_of(sign * row[x], least_of(along, across)));
        }
    }
}

InkDepths ink_depths_measure(const Image *mask)
{
    InkDepths depths = {blobs_find(mask, MASK_SPLIT, BLOBS_DARK), mask->width, mask->height,
                        NEW(uint16_t, (size_t)mask->width * (size_t)mask->height)};
    for (size_t i = 0; i < depths.marks.runs.count; i++) {
        Run run = depths.marks.runs.items[i];
        for (int x = run.begin; x < run.end; x++)
            ink_depths_row(&depths, run.y)[x] = UINT16_MAX;
    }
    sweep(&depths, 1, 1);
    sweep(&depths, -1, 1);
    return depths;
}

void ink_depths_reach_out(InkDepths *reaches)
{
    for (int round = 0; round < 2; round++) { /* the second goes round a bend */
        sweep(reaches, 1, -1);
        sweep(reaches, -1, -1);
    }
}

void ink_depths_free(InkDepths *depths)
{
    blobs_free(&depths->marks);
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
