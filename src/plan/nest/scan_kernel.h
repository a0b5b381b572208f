/* The Collider's scan. */
#pragma once

#include "plan/nest/byte_lanes.h"
#include "plan/nest/scan.h"

/* A block is dropped once all its places have more than their share of the bar, and this much. */
static const int SPARE_INK = 2;
/* Openings lie further apart, or they would all slide to one place. */
static const int ALIKE_CELLS = 2;
enum { FEELERS_IN_ROUND = 8, ROUNDS = FEELERS / FEELERS_IN_ROUND };

LANE_CALL void keep_opening(Scan *scan, Opening opening)
{
    int at = scan->count;
    for (int i = 0; i < scan->count && at == scan->count; i++) {
        const Opening *other = &scan->best[i];
        if (other->view == opening.view && abs(other->column - opening.column) <= ALIKE_CELLS &&
            abs(other->row - opening.row) <= ALIKE_CELLS)
            at = i;
    }
    if (at < scan->count && scan->best[at].ink <= opening.ink)
        return;
    if (at == scan->count && at < scan->wanted)
        scan->count++;
    for (; at > 0 && scan->best[at - 1].ink > opening.ink; at--)
        scan->best[at] = scan->best[at - 1];
    scan->best[at] = opening;
    if (scan->count == scan->wanted)
        scan->bar = scan->best[scan->count - 1].ink;
}

/* The most ink that may be there after each round. */
LANE_CALL void share_bar(int bar, uint8_t *most)
{
    for (int round = 0; round < ROUNDS; round++) {
        int share = bar * (round + 1) / ROUNDS + SPARE_INK;
        most[round] = (uint8_t)((share < bar ? share : bar) - 1);
    }
}

/* Full of ink from lane `open` on. */
LANE_CALL ByteLanes closed_from(int open)
{
    static const uint8_t EDGE[2 * SCAN_COLUMNS] = {[SCAN_COLUMNS... 2 * SCAN_COLUMNS - 1] = 255};
    return bytes_load(EDGE + (open < SCAN_COLUMNS ? SCAN_COLUMNS - open : 0));
}

/* Returns the rounds that it passed, which is all of them if it holds an opening. */
LANE_CALL int scan_block(const ScanView *view, const uint8_t *most, Opening *opening)
{
    ByteLanes sums[SCAN_ROWS], least;
#pragma GCC unroll 4
    for (int r = 0; r < SCAN_ROWS; r++)
        sums[r] = closed_from(opening->row + r < view->rows ? view->columns - opening->column : 0);
    ptrdiff_t width = view->width;
    const uint8_t *corner = view->cells + opening->row * width + opening->column;
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 8
        for (int i = 0; i < FEELERS_IN_ROUND; i++) {
            const uint8_t *under = corner + view->under[round * FEELERS_IN_ROUND + i];
#pragma GCC unroll 4
            for (int r = 0; r < SCAN_ROWS; r++)
                sums[r] = bytes_add(sums[r], bytes_load(under + r * width));
        }
        least = bytes_min(bytes_min(sums[0], sums[1]), bytes_min(sums[2], sums[3]));
        if (!bytes_at_most(least, most[round]))
            return round;
    }
    uint8_t ink = bytes_least(least);
    uint64_t low = bytes_at_most(sums[0], ink) | (uint64_t)bytes_at_most(sums[1], ink) << 32;
    uint64_t high = bytes_at_most(sums[2], ink) | (uint64_t)bytes_at_most(sums[3], ink) << 32;
    int place = low ? __builtin_ctzll(low) : 64 + __builtin_ctzll(high);
    opening->ink = ink;
    opening->column += place % SCAN_COLUMNS;
    opening->row += place / SCAN_COLUMNS;
    return ROUNDS;
}

/* Up each column of blocks, from left to right. */
static void scan_view(const ScanView *view, Scan *scan)
{
    int up = (view->rows + SCAN_ROWS - 1) / SCAN_ROWS;
    int across = (view->columns + SCAN_COLUMNS - 1) / SCAN_COLUMNS;
    int row = view->first_block % up * SCAN_ROWS;
    int column = view->first_block / up % across * SCAN_COLUMNS;
    uint8_t most[ROUNDS];
    uint64_t rounds = 0;
    share_bar(scan->bar, most);
    for (int left = scan->bar ? up * across : 0; left > 0; left--) {
        Opening opening = {0, view->id, column, row};
        int passed = scan_block(view, most, &opening);
        rounds += 1 + (uint64_t)passed;
        if (passed == ROUNDS) {
            keep_opening(scan, opening);
            share_bar(scan->bar, most);
            if (!scan->bar)
                break;
        }
        row += SCAN_ROWS;
        if (row >= view->rows) {
            row = 0;
            column = column + SCAN_COLUMNS < view->columns ? column + SCAN_COLUMNS : 0;
        }
    }
    scan->rounds += rounds;
}
