/* Evenly grey cells are cut into small pieces, and each piece is asked for the netting. A film then
 * spreads from those that show it, over the rim and the slivers that are too narrow to ask. */
#include "vision/outline/outline_stains.h"

#include <string.h>

#include "base/vectorised.h"
#include "vision/raster/blobs.h"
#include "vision/raster/reduce.h"

/* Wider than a mesh; and no more leather than this can be judged together with a stain. */
#define PIECE_MM 6.0
/* How far a film is followed from where its netting was seen. */
#define SPREAD_MM 4.0
/* A film goes on while it keeps this share of its light, and gains no more than LIGHTER_LEVELS. */
#define DARKER_SHARE 0.7
/* Shares of 255. Darker than the first is black leather. Without the empty table, the grain of lit
 * leather could pass for netting, so only what is lighter than any leather may be a film. */
enum { DARKEST_FILM = 14, DARKEST_FILM_ALONE = 96, PALEST_FILM = 200 };
enum { EVEN_LEVELS = 40, LIGHTER_LEVELS = 50, MOST_PIECE_CELLS = 32 };
enum { CELL_FREE, CELL_COVERED, CELL_FILM, CELL_EVEN = 255 };

typedef struct {
    int x, y;
    uint8_t level, steps;
} FilmCell;

typedef ARRAY(FilmCell) FilmCells;

VECTORISED static void mark_even(uint8_t *restrict least, const uint8_t *restrict most,
                                 size_t count, uint8_t darkest)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t low = least[i], high = most[i];
        least[i] = (low >= darkest) & (high <= PALEST_FILM) & ((uint8_t)(high - low) <= EVEN_LEVELS)
                       ? CELL_EVEN
                       : CELL_FREE;
    }
}

static Image even_pieces(const TableView *view, const Image *mask)
{
    size_t count = (size_t)mask->width * (size_t)mask->height;
    Image marks = {mask->width, mask->height, memory_copy(mask->pixels, count, 1), NULL};
    Image most = {mask->width, mask->height, memory_copy(mask->pixels, count, 1), NULL};
    grey_erode(&marks, 1);
    grey_dilate(&most, 1);
    mark_even(marks.pixels, most.pixels, count,
              table_has_empty(view) ? DARKEST_FILM : DARKEST_FILM_ALONE);
    image_free(&most);
    int side = (int)clamp(PIECE_MM / table_cell_mm(view), 6, MOST_PIECE_CELLS);
    for (int y = 0; y < marks.height; y++) {
        if (y % side == 0)
            memset(image_row(&marks, y), CELL_FREE, (size_t)marks.width);
        for (int x = 0; x < marks.width; x += side)
            image_row(&marks, y)[x] = CELL_FREE;
    }
    return marks;
}

static PatternVerdict *judge_pieces(const TablePattern *pattern, const Blobs *pieces)
{
    enum { AMPLE_CELLS = 64 }; /* of a larger piece, a third is asked, in slanting lines */
    PatternSums *sums = NEW(PatternSums, pieces->blobs.count);
    for (size_t i = 0; i < pieces->runs.count; i++) {
        const Run *run = &pieces->runs.items[i];
        int stride = pieces->blobs.items[run->blob].area > 2 * (size_t)AMPLE_CELLS ? 3 : 1;
        for (int x = run->begin + run->y % stride; x < run->end; x += stride)
            pattern_add_cell(pattern, x, run->y, &sums[run->blob]);
    }
    PatternVerdict *verdicts = NEW(PatternVerdict, pieces->blobs.count);
    for (size_t i = 0; i < pieces->blobs.count; i++)
        verdicts[i] = pattern_verdict(pattern, &sums[i]);
    free(sums);
    return verdicts;
}

static FilmCells seed_films(const TablePattern *pattern, Image *marks, Image *mask)
{
    Blobs pieces = blobs_find(marks, CELL_EVEN, BLOBS_LIGHT);
    PatternVerdict *verdicts = judge_pieces(pattern, &pieces);
    FilmCells films = {0};
    for (size_t i = 0; i < pieces.runs.count; i++) {
        const Run *run = &pieces.runs.items[i];
        PatternVerdict verdict = verdicts[run->blob];
        memset(image_row(marks, run->y) + run->begin,
               verdict == PATTERN_SEEN     ? CELL_FILM
               : verdict == PATTERN_HIDDEN ? CELL_COVERED
                                           : CELL_FREE,
               (size_t)(run->end - run->begin));
        for (int x = run->begin; x < run->end && verdict == PATTERN_SEEN; x++) {
            ARRAY_PUSH(&films, (FilmCell){x, run->y, image_row(mask, run->y)[x], 0});
            image_row(mask, run->y)[x] = 255;
        }
    }
    free(verdicts);
    blobs_free(&pieces);
    return films;
}

/* Each cell that is reached becomes a share of the film's light, so an edge keeps its half level.
 */
static void spread_films(FilmCells *films, int most_steps, Image *marks, Image *mask)
{
    for (size_t next = 0; next < films->count; next++) {
        FilmCell from = films->items[next];
        for (int i = 0; i < 9; i++) {
            int x = from.x + i % 3 - 1, y = from.y + i / 3 - 1;
            if (x < 0 || y < 0 || x >= mask->width || y >= mask->height ||
                image_row(marks, y)[x] != CELL_FREE)
                continue;
            int value = image_row(mask, y)[x];
            bool goes_on =
                value >= DARKER_SHARE * from.level && value <= from.level + LIGHTER_LEVELS;
            image_row(marks, y)[x] = CELL_FILM;
            image_row(mask, y)[x] = (uint8_t)fmin(255, 255.0 * value / from.level);
            if (goes_on && from.steps < most_steps)
                ARRAY_PUSH(films, (FilmCell){x, y, from.level, (uint8_t)(from.steps + 1)});
        }
    }
}

size_t outline_wipe_stains(const TablePattern *pattern, Image *mask)
{
    if (!pattern->shows)
        return 0;
    Image marks = even_pieces(pattern->view, mask);
    FilmCells films = seed_films(pattern, &marks, mask);
    size_t count = 0;
    if (films.count) {
        spread_films(&films,
                     (int)clamp(SPREAD_MM / table_cell_mm(pattern->view), 2, MOST_PIECE_CELLS),
                     &marks, mask);
        Blobs separate = blobs_find(&marks, CELL_FILM, BLOBS_LIGHT);
        count = separate.blobs.count;
        blobs_free(&separate);
    }
    ARRAY_FREE(&films);
    image_free(&marks);
    return count;
}
