#include "vision/ink/inner_marks.h"

#include <string.h>

#include "vision/ink/even_drawing.h"
#include "vision/ink/ink.h"
#include "vision/raster/threshold.h"

/* Crayon and marker are uneven, and where two strokes overlap they take half of what is left. */
static const double BOLD_CONTRAST = 0.7, FAINT_CONTRAST = 0.55;
/* From this on, a mark that is not traced is still reported. */
static const double WEAK_CONTRAST = 0.5;
/* A fill with less linear light than this is black already, and has only noise on it. */
static const double DARKEST_FILL = 0.05;
/* An area that is mostly bold ink has a paler colour too, if that takes this share of it. */
static const double PALE_SHARE = 0.12;
/* A line this near to the area's edge is its contour, which the edge's stroke follows. */
static const double CONTOUR_MM = 1, CONTOUR_PX = 4;
/* An edge within this of the contour's band only shows where the band cut a mark off. */
static const double CUT_OFF_PX = 3;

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
        const uint16_t *depths = ink_depths_row(search->depths, run.y);
        for (int x = run.begin; x < run.end; x++) {
            bool inside = depths[x] >= search->least_depth;
            values[run.blob].counts[value_at(search, x, run.y)] += inside;
            values[run.blob].total += inside;
        }
    }
    double *lights = NEW(double, search->areas.blobs.count);
    double pale = search->light_ink ? PALE_SHARE : 1 - PALE_SHARE;
    for (size_t i = 0; i < search->areas.blobs.count; i++) {
        double usual = light_of(search, histogram_quantile(&values[i], 0.5));
        double palest = light_of(search, histogram_quantile(&values[i], pale));
        lights[i] = usual < (1 - BOLD_CONTRAST) * palest ? palest : usual;
    }
    free(values);
    return lights;
}

static double share_at(const Search *search, double area_light, int x, int y)
{
    if (area_light < DARKEST_FILL || ink_depths_row(search->depths, y)[x] < search->least_depth)
        return 1;
    return light_of(search, value_at(search, x, y)) / area_light;
}

/* Round all that is dark enough to be a part of a mark. */
static Box bound_marks(const Search *search, const double *lights)
{
    Box box = box_empty();
    for (size_t i = 0; i < search->areas.runs.count; i++) {
        Run run = search->areas.runs.items[i];
        double least = 1;
        for (int x = run.begin; x < run.end && lights[run.blob] >= DARKEST_FILL; x++)
            least = clamp(share_at(search, lights[run.blob], x, run.y), 0, least);
        if (least < 1 - WEAK_CONTRAST)
            box = box_including(box_including(box, vec2(run.begin, run.y)), vec2(run.end, run.y));
    }
    return box;
}

static bool paint_marks(const Search *search, const double *lights, Box box, InnerMarks *marks,
                        Error *error)
{
    Image *even = &marks->even;
    int left = (int)box.min.x - EVEN_MARGIN_PX, top = (int)box.min.y - EVEN_MARGIN_PX;
    marks->corner = vec2(left, top);
    if (!image_create_unfilled(even, (int)box.max.x + EVEN_MARGIN_PX - left,
                               (int)box.max.y + 1 + EVEN_MARGIN_PX - top, error))
        return false;
    memset(even->pixels, FLAT_FIELD_BACKGROUND, (size_t)even->width * (size_t)even->height);
    for (size_t i = 0; i < search->areas.runs.count; i++) {
        Run run = search->areas.runs.items[i];
        if (run.y < top || run.y >= top + even->height)
            continue;
        for (int x = run.begin > left ? run.begin : left; x < run.end && x < left + even->width;
             x++)
            image_row(even, run.y - top)[x - left] =
                (uint8_t)(FLAT_FIELD_BACKGROUND *
                          clamp(share_at(search, lights[run.blob], x, run.y), 0, 1));
    }
    flat_field_soften(even);
    return true;
}

static double contour_depth(const FlatPhoto *view)
{
    return fmax(CONTOUR_MM / flat_photo_mm_per_pixel(view), CONTOUR_PX) * DEPTH_PER_PX;
}

bool inner_marks_find(const FlatPhoto *view, bool light_ink, const Image *fills,
                      const InkDepths *depths, InnerMarks *marks, Error *error)
{
    Search search = {view, light_ink, depths, contour_depth(view),
                     blobs_find(fills, MASK_SPLIT, BLOBS_DARK)};
    double *lights = lights_of_areas(&search);
    Box box = bound_marks(&search, lights);
    bool done = box.min.x > box.max.x || paint_marks(&search, lights, box, marks, error);
    marks->levels =
        (InkLevels){.paper = FLAT_FIELD_BACKGROUND, .bold = BOLD_CONTRAST, .faint = FAINT_CONTRAST};
    marks->weak =
        (InkLevels){.paper = FLAT_FIELD_BACKGROUND, .bold = WEAK_CONTRAST, .faint = WEAK_CONTRAST};
    free(lights);
    blobs_free(&search.areas);
    return done;
}

void inner_marks_add_edge(const FlatPhoto *view, const InkDepths *depths, const Points *ring,
                          Strokes *strokes)
{
    double least_depth = contour_depth(view) + CUT_OFF_PX * DEPTH_PER_PX;
    size_t first = 0;
    while (first < ring->count && ink_depths_near(depths, ring->items[first]) >= least_depth)
        first++;
    if (first == ring->count) {
        ARRAY_PUSH(strokes, (Stroke){points_copy(ring), .closed = true});
        return;
    }
    Stroke stretch = {0};
    for (size_t i = 1; i <= ring->count; i++) {
        Vec2 at = ring->items[(first + i) % ring->count];
        if (ink_depths_near(depths, at) >= least_depth) {
            ARRAY_PUSH(&stretch.points, at);
        } else if (stretch.points.count && stroke_length(&stretch) * DEPTH_PER_PX > least_depth) {
            ARRAY_PUSH(strokes, stretch);
            stretch = (Stroke){0};
        } else {
            stretch.points.count = 0;
        }
    }
    ARRAY_FREE(&stretch.points);
}
