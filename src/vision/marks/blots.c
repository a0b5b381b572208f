/* Looks for blots in a reduced copy, as dark spots of the right size against the paper round them.
 */
#include "vision/marks/blots.h"

#include "vision/raster/blobs.h"
#include "vision/raster/reduce.h"
#include "vision/raster/threshold.h"

enum {
    CELLS_PER_TIP = 10, /* enough to tell a blot's size and shape, and wires fade away */
    MOST_REDUCTION = 16,
    WHITE = 255,
    MOST_SPOTS = 2000, /* far more than any sheet has: the rest is not looked at */
};
static const double LEAST_TIP_PX =
    6; /* a smaller blot has no flat middle to take the ink's level from */
static const double LEAST_WIDTH_TIPS = 0.5, MOST_WIDTH_TIPS = 1.9;
/* Of the paper's stored value. Ink must stop about 40% of the light; paper varies by a tenth of
 * that. */
static const double INK_SHARE = 0.8;
/* Paper darker than this share of the picture's bright parts is the table's frame, or a shadow. */
static const double LIT_SHARE = 0.35, BRIGHT_QUANTILE = 0.95;
static const double LEAST_FILL = 0.5; /* of its box; a disc fills 0.79, a slanting hair far less */

/* Turns each cell into its share of the paper round it, with WHITE for all of it. */
static bool even_out(Image *cells, double tip_cells, Error *error)
{
    Image paper = {0};
    if (!image_shrink(cells, 1, &paper, error))
        return false;
    grey_close(&paper, (int)ceil(MOST_WIDTH_TIPS * tip_cells / 2));
    Histogram histogram = histogram_of(&paper, 2);
    double least = fmax(1, LIT_SHARE * histogram_quantile(&histogram, BRIGHT_QUANTILE));
    for (size_t i = 0; i < (size_t)cells->width * (size_t)cells->height; i++)
        cells->pixels[i] =
            paper.pixels[i] < least
                ? WHITE
                : (uint8_t)fmin(WHITE, (double)WHITE * cells->pixels[i] / paper.pixels[i]);
    image_free(&paper);
    return true;
}

static bool could_be_blot(const Blob *blob, double tip_cells)
{
    double width = blob->right - blob->left + 1, height = blob->bottom - blob->top + 1;
    return !blob->touches_border && fmin(width, height) >= LEAST_WIDTH_TIPS * tip_cells &&
           fmax(width, height) <= MOST_WIDTH_TIPS * tip_cells &&
           (double)blob->area >= LEAST_FILL * width * height;
}

bool blots_find(const BlotSearch *search, Points *middles, Error *error)
{
    const CameraModel *model = search->model;
    double tip_px =
        search->diameter_mm / camera_model_mm_per_pixel(model, camera_model_centre_pixel(model));
    if (!(tip_px >= LEAST_TIP_PX))
        return FAIL(error, "Use a wider tip, or a larger picture size.",
                    "a mark of %g mm is only %.1f pixels wide in this photo", search->diameter_mm,
                    tip_px);
    int factor = (int)clamp(round(tip_px / CELLS_PER_TIP), 1, MOST_REDUCTION);
    Image cells = {0};
    if (!reduce_light(search->photo, factor, &cells, error))
        return false;
    grey_close(&cells, 1); /* wires that show through the paper would join the blots */
    bool evened = even_out(&cells, tip_px / factor, error);
    Blobs spots = evened ? blobs_find(&cells, (int)(INK_SHARE * WHITE), BLOBS_DARK) : (Blobs){0};
    for (size_t i = 0; i < spots.blobs.count && middles->count < MOST_SPOTS; i++) {
        const Blob *spot = &spots.blobs.items[i];
        Vec2 pixel = {(spot->centre.x + 0.5) * factor - 0.5, (spot->centre.y + 0.5) * factor - 0.5};
        Vec2 middle;
        if (could_be_blot(spot, tip_px / factor) &&
            blot_measure(search, pixel, sqrt((double)spot->area / M_PI) * factor, &middle))
            ARRAY_PUSH(middles, middle);
    }
    blobs_free(&spots);
    image_free(&cells);
    return evened;
}
