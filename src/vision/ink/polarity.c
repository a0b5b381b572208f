/* Ink is what differs from the median round it. Each sample that does votes for dark or light. */
#include "vision/ink/polarity.h"

#include "geometry/grid/grid_filter.h"
#include "vision/ink/area_samples.h"
#include "vision/raster/blobs.h"
#include "vision/raster/threshold.h"

enum {
    LEAST_STEP = 20, /* of 255: more than grain and noise */
    WELL_INSIDE = 4  /* samples from a light area's edge */
};

/* A picture with more than this share of light is paper, whatever lies on it. */
static const double MOSTLY_LIGHT = 0.6;
/* Dark ink is by far the more common, so a vote for it counts for more. One from well inside a
 * light area counts for much more: a sheet's corners vote for light, and its drawing must win. */
static const double DARK_WEIGHT = 1.5, ON_SHEET_WEIGHT = 6;

/* With this share of its border dark, a picture is light ink on a dark ground, or a sheet on a
 * desk. A sheet fills this share of the ellipse with its moments; a blank oblong fills 0.95. */
static const double DARK_BORDER = 0.85, SOLID_SHEET = 0.8;
/* Such a ground has less than this share of the light part's value, which a page's dim rim has not.
 */
static const double DARK_GROUND = 0.5;
/* A drawn sheet shows this share of paper at least, and this many samples of ink. */
static const double BARE_SHEET = 0.4, LEAST_INK_SAMPLES = 3;

static bool is_well_inside(const Grid *medians, int x, int y, float split)
{
    for (int dy = -WELL_INSIDE; dy <= WELL_INSIDE; dy += WELL_INSIDE)
        for (int dx = -WELL_INSIDE; dx <= WELL_INSIDE; dx += WELL_INSIDE)
            if (grid_at(medians, index_within(x + dx, medians->width),
                        index_within(y + dy, medians->height)) < split)
                return false;
    return true;
}

static double votes_for_light(const Grid *samples, float split)
{
    Grid medians = grid_copy(samples);
    grid_median(&medians, GRID_MEDIAN_MAX_RADIUS); /* over a seventh of the picture */
    double votes = 0;
    for (int y = 0; y < samples->height; y++) {
        for (int x = 0; x < samples->width; x++) {
            double step = grid_at(samples, x, y) - grid_at(&medians, x, y);
            if (step > LEAST_STEP)
                votes += step;
            else if (step < -LEAST_STEP)
                votes +=
                    step * (is_well_inside(&medians, x, y, split) ? ON_SHEET_WEIGHT : DARK_WEIGHT);
        }
    }
    grid_free(&medians);
    return votes;
}

static bool has_dark_border(const Grid *samples, float split)
{
    int dark = 0;
    for (int x = 0; x < samples->width; x++)
        dark +=
            (grid_at(samples, x, 0) < split) + (grid_at(samples, x, samples->height - 1) < split);
    for (int y = 0; y < samples->height; y++)
        dark +=
            (grid_at(samples, 0, y) < split) + (grid_at(samples, samples->width - 1, y) < split);
    return dark >= DARK_BORDER * 2 * (samples->width + samples->height);
}

/* Of the samples that are not 0. */
static bool is_solid(const Image *shape)
{
    double count = 0, xx = 0, xy = 0, yy = 0;
    Vec2 sum = {0};
    for (int y = 0; y < shape->height; y++) {
        for (int x = 0; x < shape->width; x++) {
            double inside = image_row(shape, y)[x] > 0;
            count += inside;
            sum = vec2_step(sum, vec2(x, y), inside);
            xx += inside * x * x;
            xy += inside * x * y;
            yy += inside * y * y;
        }
    }
    Vec2 mean = vec2_scale(sum, 1 / fmax(count, 1));
    double spread = (xx - sum.x * mean.x) * (yy - sum.y * mean.y) - pow(xy - sum.x * mean.y, 2);
    return count * count >= SOLID_SHEET * 4 * M_PI * sqrt(fmax(spread, 0));
}

/* Whether the light samples, with the dark ones that they enclose, are a sheet with a drawing. */
static bool is_drawn_sheet(const Grid *samples, float split)
{
    Image shape = {samples->width, samples->height, .pixels = NEW(uint8_t, grid_count(samples))};
    double paper = 0, ink = 0;
    for (size_t i = 0; i < grid_count(samples); i++) {
        shape.pixels[i] = samples->values[i] >= split;
        paper += shape.pixels[i];
    }
    Blobs dark = blobs_find(&shape, 1, BLOBS_DARK);
    bool *enclosed = NEW(bool, dark.blobs.count);
    for (size_t i = 0; i < dark.blobs.count; i++) {
        enclosed[i] = !dark.blobs.items[i].touches_border;
        ink += enclosed[i] ? (double)dark.blobs.items[i].area : 0;
    }
    blobs_paint(&dark, enclosed, 1, &shape);
    bool sheet =
        ink >= LEAST_INK_SAMPLES && paper >= BARE_SHEET * (paper + ink) && is_solid(&shape);
    free(enclosed);
    blobs_free(&dark);
    free(shape.pixels);
    return sheet;
}

static bool has_bold_light(const Histogram *histogram, int split)
{
    double dark_share = 0;
    for (int value = 0; value < split; value++)
        dark_share += (double)histogram->counts[value] / (double)histogram->total;
    return histogram_quantile(histogram, dark_share / 2) <
           DARK_GROUND * histogram_quantile(histogram, (1 + dark_share) / 2);
}

bool polarity_is_light(const FlatPhoto *view)
{
    Grid samples = area_samples_read(area_samples_place(view), &view->photo);
    Histogram histogram = {.total = grid_count(&samples)};
    for (size_t i = 0; i < histogram.total; i++)
        histogram.counts[(int)samples.values[i]]++;
    float split = (float)histogram_otsu(&histogram);
    bool light = (float)histogram_quantile(&histogram, 1 - MOSTLY_LIGHT) < split &&
                 (has_dark_border(&samples, split) && has_bold_light(&histogram, (int)split)
                      ? !is_drawn_sheet(&samples, split)
                      : votes_for_light(&samples, split) > 0);
    grid_free(&samples);
    return light;
}
