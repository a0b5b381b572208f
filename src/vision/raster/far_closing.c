#include "vision/raster/far_closing.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/vectorised.h"
#include "geometry/grid/grid.h"

/* `flip` is 0 for the brightest of the three, or 255 for the darkest. */
VECTORISED static void extreme_of_rows(uint8_t *restrict out, const uint8_t *const rows[3],
                                       int count, uint8_t flip)
{
    const uint8_t *first = rows[0], *second = rows[1], *third = rows[2];
    for (int x = 0; x < count; x++) {
        uint8_t most = first[x] ^ flip, next = second[x] ^ flip, last = third[x] ^ flip;
        most = next > most ? next : most;
        out[x] = (last > most ? last : most) ^ flip;
    }
}

/* Each pass triples the reach. */
static void spread_far(Image *image, int radius, uint8_t flip)
{
    size_t width = (size_t)image->width;
    Image old = *image;
    old.pixels = NEW(uint8_t, width * (size_t)image->height);
    uint8_t *padded = NEW(uint8_t, width + 2 * (size_t)radius);
    for (int reached = 0, by; reached < radius; reached += by) {
        by = (int)fmin(2 * reached + 1, radius - reached);
        memcpy(old.pixels, image->pixels, width * (size_t)image->height);
        uint8_t *middle = padded + by;
        for (int y = 0; y < image->height; y++) {
            const uint8_t *down[] = {image_row(&old, index_within(y - by, old.height)),
                                     image_row(&old, y),
                                     image_row(&old, index_within(y + by, old.height))};
            extreme_of_rows(middle, down, image->width, flip);
            memset(padded, middle[0], (size_t)by);
            memset(middle + width, middle[width - 1], (size_t)by);
            const uint8_t *across[] = {padded, middle, middle + by};
            extreme_of_rows(image_row(image, y), across, image->width, flip);
        }
    }
    free(padded);
    free(old.pixels);
}

void grey_close_far(Image *image, int radius)
{
    spread_far(image, radius, 0);
    spread_far(image, radius, 255);
}
