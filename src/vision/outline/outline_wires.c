#include "vision/outline/outline_wires.h"

#include "base/vectorised.h"
#include "vision/raster/reduce.h"
#include "vision/raster/threshold.h"

/* A thinner wire dims a cell too little to be taken for leather. */
#define FAINT_WIRE_CELLS 0.35
/* Even a mesh of 7 mm covers more of the open table than this. */
#define LEAST_WIRE_SHARE 0.04
/* Lines in this share of the open blocks round about are netting. A strap crosses fewer. */
#define LEAST_NETTED_SHARE 0.6
/* The darkest crossings of the netting, leaving out a little dust. */
#define CROSSING_QUANTILE 0.003
/* Shares of 255: open table, and how much darker than its surroundings a wire makes a cell. */
enum { OPEN_LEVEL = 200, WIRE_DIP = 30 };
enum { NEARBY_BLOCKS = 2, LINE_CELLS = 4, WIDEST_WIRE_CELLS = 16, SAMPLE_STRIDE_CELLS = 3 };

typedef enum { BLOCK_COVERED, BLOCK_PLAIN, BLOCK_LINED } BlockLook;

typedef struct {
    const Image *even;
    int columns, rows, side, reach;
    BlockLook *looks;
    Histogram lined; /* of the open cells in blocks with lines */
} Survey;

int outline_wire_cells(const TableView *view)
{
    double wire = view->settings->table.wire_mm / table_cell_mm(view);
    return wire < FAINT_WIRE_CELLS ? 0 : (int)clamp(ceil((wire + 1) / 2), 1, WIDEST_WIRE_CELLS);
}

/* The light on both sides of a cell, along whichever diagonal has more. */
static int light_across(const Image *even, int x, int y, int reach)
{
    const uint8_t *above = image_row(even, y - reach) + x, *below = image_row(even, y + reach) + x;
    int falling = above[-reach] < below[reach] ? above[-reach] : below[reach];
    int rising = above[reach] < below[-reach] ? above[reach] : below[-reach];
    return falling > rising ? falling : rising;
}

/* Whether the dip at a cell goes on to both sides, as a wire's does and a grain of dust's does not.
 */
static bool runs_on(const Image *even, int x, int y, int darker_than)
{
    if (x < LINE_CELLS || y < LINE_CELLS || x + LINE_CELLS >= even->width ||
        y + LINE_CELLS >= even->height)
        return false;
    const uint8_t *cell = image_row(even, y) + x;
    for (ptrdiff_t aside = -LINE_CELLS; aside <= LINE_CELLS; aside++) {
        ptrdiff_t steep = (ptrdiff_t)LINE_CELLS * even->width + aside,
                  flat = aside * even->width + LINE_CELLS;
        if ((cell[steep] < darker_than && cell[-steep] < darker_than) ||
            (cell[flat] < darker_than && cell[-flat] < darker_than))
            return true;
    }
    return false;
}

/* Samples are staggered, so that they cannot keep step with the mesh. */
static BlockLook look_at_block(Survey *survey, int left, int top)
{
    const Image *even = survey->even;
    int reach = survey->reach, all = 0, dipped = 0;
    int right = (int)fmin(left + survey->side, even->width - reach);
    int bottom = (int)fmin(top + survey->side, even->height - reach);
    Histogram open = {0};
    int stride = survey->side > 4 * SAMPLE_STRIDE_CELLS ? SAMPLE_STRIDE_CELLS : 1;
    for (int y = top > reach ? top : reach; y < bottom; y++)
        for (int x = (left > reach ? left : reach) + y % stride; x < right; x += stride, all++) {
            int around = light_across(even, x, y, reach), value = image_row(even, y)[x];
            if (around < OPEN_LEVEL)
                continue;
            open.counts[value]++;
            open.total++;
            dipped += around - value > WIRE_DIP && runs_on(even, x, y, around - WIRE_DIP);
        }
    if (4 * open.total <= (size_t)all)
        return BLOCK_COVERED;
    if (dipped < LEAST_WIRE_SHARE * (double)open.total)
        return BLOCK_PLAIN;
    for (int value = 0; value < 256; value++)
        survey->lined.counts[value] += open.counts[value];
    survey->lined.total += open.total;
    return BLOCK_LINED;
}

/* By the blocks within `reach` of this one; `otherwise` when all of them are covered. */
static bool netting_near(const Survey *survey, int column, int row, int reach, bool otherwise)
{
    int open = 0, lined = 0;
    for (int y = row > reach ? row - reach : 0; y <= row + reach && y < survey->rows; y++)
        for (int x = column > reach ? column - reach : 0;
             x <= column + reach && x < survey->columns; x++) {
            open += survey->looks[y * survey->columns + x] != BLOCK_COVERED;
            lined += survey->looks[y * survey->columns + x] == BLOCK_LINED;
        }
    return open ? lined >= LEAST_NETTED_SHARE * open : otherwise;
}

VECTORISED static void take_lighter(uint8_t *restrict mask, const uint8_t *restrict closed,
                                    int count, uint8_t darkest)
{
    for (int x = 0; x < count; x++)
        mask[x] = mask[x] >= darkest ? closed[x] : mask[x];
}

VECTORISED static void take_where(uint8_t *restrict mask, const uint8_t *restrict closed,
                                  const uint8_t *restrict where, size_t count)
{
    for (size_t i = 0; i < count; i++)
        mask[i] = (uint8_t)((closed[i] & where[i]) | (mask[i] & ~where[i]));
}

static void wipe_netted_blocks(const Survey *survey, bool netted, const Image *closed, Image *mask)
{
    uint8_t darkest = (uint8_t)(histogram_quantile(&survey->lined, CROSSING_QUANTILE) / 2);
    for (int block = 0; block < survey->columns * survey->rows; block++) {
        int column = block % survey->columns, row = block / survey->columns;
        int left = column * survey->side, count = (int)fmin(survey->side, mask->width - left);
        if (!netting_near(survey, column, row, NEARBY_BLOCKS, netted))
            continue;
        for (int y = row * survey->side; y < (row + 1) * survey->side && y < mask->height; y++)
            take_lighter(image_row(mask, y) + left, image_row(closed, y) + left, count, darkest);
    }
}

bool outline_wipe_wires(const TableView *view, const Image *even, const Image *shaded, Image *mask)
{
    const Lighting *blocks = &view->photo.lighting;
    int radius = outline_wire_cells(view);
    Survey survey = {even,
                     blocks->columns,
                     blocks->rows,
                     blocks->block_px,
                     .reach = radius + 1,
                     .looks = NEW(BlockLook, (size_t)blocks->columns * (size_t)blocks->rows)};
    for (int block = 0; block < survey.columns * survey.rows && !shaded; block++)
        survey.looks[block] = look_at_block(&survey, block % survey.columns * survey.side,
                                            block / survey.columns * survey.side);
    bool netted = netting_near(&survey, 0, 0, survey.columns + survey.rows, false);
    if (radius && (shaded || survey.lined.total)) {
        size_t count = (size_t)mask->width * (size_t)mask->height;
        Image closed = {mask->width, mask->height, memory_copy(mask->pixels, count, 1), NULL};
        grey_close(&closed, radius);
        if (shaded)
            take_where(mask->pixels, closed.pixels, shaded->pixels, count);
        else
            wipe_netted_blocks(&survey, netted, &closed, mask);
        image_free(&closed);
    }
    free(survey.looks);
    return netted;
}
