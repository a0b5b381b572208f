#include "vision/ink/ink_check.h"

#include "base/limits.h"
#include "vision/raster/threshold.h"

enum {
    GRAIN_STRIDE_PX = 7,
    GRAIN_APART_PX = 3,
    /* Paper is smooth. If half of the picture changes by this many values within those pixels, a
     * level that stays clear of the changes leaves no room for ink. */
    MOST_GRAIN = 12
};

/* With more of its ink than this in specks, a picture shows dust or noise. */
static const double MOST_SPECK_SHARE = 0.5;

static bool is_all_grain(const Image *even)
{
    Histogram changes = {0};
    for (int y = 0; y < even->height; y += GRAIN_STRIDE_PX) {
        const uint8_t *row = image_row(even, y);
        for (int x = GRAIN_APART_PX; x < even->width; x += GRAIN_STRIDE_PX) {
            changes.counts[abs(row[x] - row[x - GRAIN_APART_PX])] += row[x] < 255;
            changes.total += row[x] < 255;
        }
    }
    return histogram_quantile(&changes, 0.5) > MOST_GRAIN;
}

bool ink_check_size(const Ink *ink, Error *error)
{
    return ink->runs <= LIMIT_VERTICES / 2 ||
           FAIL(error, "Use a line drawing on plain paper, or raise trace.least_contrast.",
                "the photo's %zu marks need more than the limit of %d points", ink->marks,
                LIMIT_VERTICES);
}

bool ink_check_not_noise(const Ink *ink, bool levels_given, Error *error)
{
    if ((!levels_given && is_all_grain(ink->even)) ||
        (ink->marks && (double)ink->speck_area_px >
                           MOST_SPECK_SHARE * (double)(ink->speck_area_px + ink->area_px)))
        return FAIL(error,
                    "Use a drawing on plain paper. If it is one, set trace.least_contrast, or "
                    "lower trace.speck_mm.",
                    "the picture shows noise or a fine pattern, and no clear drawing");
    return true;
}
