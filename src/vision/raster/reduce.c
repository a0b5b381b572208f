/* These loops touch every pixel of the photo, so they are written for the compiler's vectoriser. */
#include "vision/raster/reduce.h"

#include <math.h>
#include <string.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base/memory.h"
#include "base/vectorised.h"

VECTORISED static void add_squares(uint32_t *restrict sums, const uint8_t *restrict row, int count)
{
    for (int x = 0; x < count; x++)
        sums[x] += (uint16_t)(row[x] * row[x]);
}

VECTORISED static void add_pairs(uint32_t *restrict halved, const uint32_t *restrict sums,
                                 int count)
{
    for (int x = 0; x < count; x++)
        halved[x] = sums[2 * x] + sums[2 * x + 1];
}

/* The squares of each two columns, summed over `rows` rows, in one pass. Returns how many pixels of
 * the row that covers; the compiler does not find the multiply-and-add that makes it quick. */
static int sum_square_pairs(uint32_t *pairs, const uint8_t *top, int width, int rows)
{
    int x = 0;
#ifdef __SSE2__
    /* NOLINTBEGIN(portability-simd-intrinsics) */
    for (__m128i zero = _mm_setzero_si128(); x + 16 <= width; x += 16) {
        __m128i left = zero, right = zero;
        for (int y = 0; y < rows; y++) {
            __m128i pixels = _mm_loadu_si128((const void *)(top + (ptrdiff_t)y * width + x));
            __m128i low = _mm_unpacklo_epi8(pixels, zero), high = _mm_unpackhi_epi8(pixels, zero);
            left = _mm_add_epi32(left, _mm_madd_epi16(low, low));
            right = _mm_add_epi32(right, _mm_madd_epi16(high, high));
        }
        _mm_storeu_si128((void *)(pairs + x / 2), left);
        _mm_storeu_si128((void *)(pairs + x / 2 + 4), right);
    }
    /* NOLINTEND(portability-simd-intrinsics) */
#endif
    return x;
}

VECTORISED static void take_roots(uint8_t *restrict cells, const uint32_t *restrict sums, int count,
                                  float per_pixel)
{
    for (int x = 0; x < count; x++)
        cells[x] = (uint8_t)(int)(sqrtf((float)(int)sums[x] * per_pixel) + 0.5F);
}

/* Adds up each `factor` columns, and returns the one of the two rows that holds the result. */
static const uint32_t *add_across(uint32_t *sums, uint32_t *spare, int cell_count, int factor)
{
    for (; factor % 2 == 0; factor /= 2) {
        add_pairs(spare, sums, cell_count * factor / 2);
        uint32_t *halved = spare;
        spare = sums;
        sums = halved;
    }
    for (int x = 0; x < cell_count && factor > 1; x++) {
        uint32_t sum = 0;
        for (int across = 0; across < factor; across++)
            sum += sums[x * factor + across];
        sums[x] = sum;
    }
    return sums;
}

/* The squares of one row of cells. `sums` and `spare` each have room for a row of pixels. */
static const uint32_t *sum_cells(const Image *image, int y, int factor, uint32_t *sums,
                                 uint32_t *spare)
{
    const uint8_t *top = image_row(image, y * factor);
    bool paired = factor % 2 == 0;
    int done = paired ? sum_square_pairs(spare, top, image->width, factor) : 0;
    int rest = image->width - done;
    memset(sums, 0, (size_t)rest * sizeof *sums);
    for (int down = 0; down < factor; down++)
        add_squares(sums, top + (ptrdiff_t)down * image->width + done, rest);
    if (!paired)
        return add_across(sums, spare, image->width / factor, factor);
    add_pairs(spare + done / 2, sums, rest / 2);
    return add_across(spare, sums, image->width / factor, factor / 2);
}

bool reduce_light(const Image *image, int factor, Image *cells, Error *error)
{
    if (!image_create(cells, image->width / factor, image->height / factor, error))
        return false;
    uint32_t *sums = NEW(uint32_t, 2 * (size_t)image->width);
    for (int y = 0; y < cells->height; y++)
        take_roots(image_row(cells, y), sum_cells(image, y, factor, sums, sums + image->width),
                   cells->width, 1.0F / (float)(factor * factor));
    free(sums);
    return true;
}

/* `flip` is 0 for the brightest of the three, or 255 for the darkest. */
VECTORISED static void extreme_of_three(uint8_t *restrict out, const uint8_t *first,
                                        const uint8_t *second, const uint8_t *third, int count,
                                        uint8_t flip)
{
    for (int x = 0; x < count; x++) {
        uint8_t a = first[x] ^ flip, b = second[x] ^ flip, c = third[x] ^ flip;
        uint8_t most = a > b ? a : b;
        out[x] = (most > c ? most : c) ^ flip;
    }
}

static void spread_once(Image *image, uint8_t flip)
{
    int width = image->width;
    uint8_t *above = memory_copy(image->pixels, (size_t)width, 1);
    uint8_t *padded = NEW(uint8_t, (size_t)width + 2);
    for (int y = 0; y < image->height; y++) {
        uint8_t *row = image_row(image, y);
        extreme_of_three(padded + 1, above, row, y + 1 < image->height ? row + width : row, width,
                         flip);
        padded[0] = padded[1];
        padded[width + 1] = padded[width];
        memcpy(above, row, (size_t)width);
        extreme_of_three(row, padded, padded + 1, padded + 2, width, flip);
    }
    free(above);
    free(padded);
}

void grey_dilate(Image *image, int radius)
{
    for (int i = 0; i < radius; i++)
        spread_once(image, 0);
}

void grey_erode(Image *image, int radius)
{
    for (int i = 0; i < radius; i++)
        spread_once(image, 255);
}

void grey_close(Image *image, int radius)
{
    grey_dilate(image, radius);
    grey_erode(image, radius);
}
