#include "vision/ink/inner_marks.h"

#include <string.h>

#include "vision/ink/even_drawing.h"
#include "vision/ink/ink.h"
#include "vision/raster/threshold.h"

/* Crayon and marker are uneven, and where two strokes overlap they take half of what is left. */
static const double BOLD_CONTRAST = 0.7, FAINT_CONTRAST = 0.55;
/* A fill with less linear light than this is black already, and has only noise on it. */
static const double DARKEST_FILL = 0.05;
/* A line this near to the area's edge is its contour, which the edge's stroke follows. */
static const double CONTOUR_MM = 1, CONTOUR_PX = 4;

typedef struct {
    const FlatPhoto *view;
    bool light_ink;
    const InkDepths *depths;
    double least_depth;
    Blobs areas;
} Search;

/* As if the ink were dark. */
static double light_of(const Search *search, int value)
{
    double light = search->view->tone.linear[value];
    return search->light_ink ? 1 - light : light;
}

static int value_at(const Search *search, int x, int y)
{
    const Image *photo = &search->view->photo;
    const uint8_t *row = image_row(photo, index_within(y - EVEN_MARGIN_PX, photo->height));
    return row[index_within(x - EVEN_MARGIN_PX, photo->width)];
}

static double *lights_of_areas(const Search *search)
{
    Histogram *values = NEW(Histogram, search->areas.blobs.count);
    for (size_t i = 0; i < search->areas.runs.count; i++) {
        Run run = search->areas.runs.items[i];
        for (int x = run.begin; x < run.end; x++)
            values[run.blob].counts[value_at(search, x, run.y)]++;
        values[run.blob].total += (size_t)(run.end - run.begin);
    }
    double *lights = NEW(double, search->areas.blobs.count);
    for (size_t i = 0; i < search->areas.blobs.count; i++)
        lights[i] = light_of(search, histogram_quantile(&values[i], 0.5));
    free(values);
    return lights;
}

/* Says whether there is a bold pixel. Paints the areas into `even`, unless that is null. */
static bool paint_areas(const Search *search, const double *lights, Image *even)
{
    bool bold = false;
    for (size_t i = 0; i < search->areas.runs.count; i++) {
        Run run = search->areas.runs.items[i];
        for (int x = run.begin; x < run.end && lights[run.blob] >= DARKEST_FILL; x++) {
            if (ink_depths_row(search->depths, run.y)[x] < search->least_depth)
                continue;
            double share = light_of(search, value_at(search, x, run.y)) / lights[run.blob];
            bold |= share < 1 - BOLD_CONTRAST;
            if (even)
                image_row(even, run.y)[x] = (uint8_t)(FLAT_FIELD_BACKGROUND * clamp(share, 0, 1));
        }
    }
    return bold;
}

bool inner_marks_find(const FlatPhoto *view, bool light_ink, const Image *fills,
                      const InkDepths *depths, Image *even, InkLevels *levels, Error *error)
{
    double contour_px = fmax(CONTOUR_MM / flat_photo_mm_per_pixel(view), CONTOUR_PX);
    Search search = {view, light_ink, depths, contour_px * DEPTH_PER_PX,
                     blobs_find(fills, MASK_SPLIT, BLOBS_DARK)};
    double *lights = lights_of_areas(&search);
    bool done = !paint_areas(&search, lights, NULL) ||
                image_create(even, fills->width, fills->height, error);
    if (done && even->pixels) {
        memset(even->pixels, FLAT_FIELD_BACKGROUND, (size_t)even->width * (size_t)even->height);
        paint_areas(&search, lights, even);
        flat_field_soften(even);
    }
    *levels =
        (InkLevels){.paper = FLAT_FIELD_BACKGROUND, .bold = BOLD_CONTRAST, .faint = FAINT_CONTRAST};
    free(lights);
    blobs_free(&search.areas);
    return done;
}
