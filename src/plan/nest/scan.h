/* A scan judges a part at every cell of a window on a map, by the ink under its feelers. */
#pragma once

#include <stdint.h>

/* Cells are judged in blocks of this size, and a block yields one opening at most. */
enum { SCAN_COLUMNS = 32, SCAN_ROWS = 4 };
enum { FEELERS = 48, MOST_OPENINGS = 16 };

/* The part at one angle. */
typedef struct {
    int id;
    const uint8_t *cells; /* of the whole map */
    int width;
    int under[FEELERS]; /* the cell under each feeler, at the window's first place */
    int columns, rows;  /* of the window */
    int first_block;    /* of equal places the earliest win, so a scan may begin anywhere */
} ScanView;

typedef struct {
    int ink, view, column, row;
} Opening;

typedef struct {
    int wanted;
    int bar; /* only less ink than this is kept; it falls as the list fills */
    Opening best[MOST_OPENINGS + 1]; /* the least ink first */
    int count;
    uint64_t rounds; /* of eight feelers on one block */
} Scan;
