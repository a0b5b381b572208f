/* A grey closing wipes out what is dark and narrow. A narrow one follows shadows well but takes a
 * filled shape for paper, and a wide one does the opposite. So the paper starts as the narrow one,
 * and is lifted to ever wider ones under those dark areas alone that have a sharp edge. */
#include "vision/ink/paper.h"

#include <string.h>

#include "vision/raster/blobs.h"
#include "vision/raster/far_closing.h"
#include "vision/raster/reduce.h"
#include "vision/raster/threshold.h"

enum {
    LEAST_SIDE_PX = 32,
    CELLS_ON_SHORTER_SIDE = 320, /* enough to follow a shadow's edge */
    MOST_CELL_PX = 16,           /* of reduce_light() */
    LEAST_RADIUS_CELLS = 3,
    EDGE_CELLS = 2,     /* a sharp edge is complete this far to each side */
    SHARP_PER_SOFT = 3, /* the least, along the edge of a filled shape */
    DARK = 0,
    CLEAR = 255
};

/* Shares of the paper's light below which an area is looked at. Bold shapes go first, so that they
 * are not judged together with a mild shadow that lies over them. */
static const float AREA_LEVELS[] = {0.5F, 0.85F};
/* A sharp edge makes this share of the area's darkness in one step, and this share of the light. */
static const double SHARP_OF_DARKNESS = 0.6, SHARP_OF_LIGHT = 0.1;
/* A deep shadow reaches the picture's border. A bold area that does not is ink with this little of
 * a sharp edge, as a streaky marker leaves. */
static const double ISLAND_SHARP_PER_SOFT = 0.3;
/* The desk has about half of its edge on the picture's border. A shape that is only cut off there
 * has less than this share of its edge on it, or less than this share of the shorter side. */
static const double CUT_OFF_OF_EDGE = 0.25, CUT_OFF_OF_SIDE = 0.15;
/* Shares of the brightest paper. Below the first, an area with a sharp edge is the desk and not a
 * shadow on the page. Below the second, nothing can be read whatever its edge. */
static const float DIMMEST_SHADOW = 0.2F, DIMMEST_PAPER = 0.03F;
/* The brightest paper, past a few glints. */
static const double BRIGHTEST_QUANTILE = 0.99;

typedef struct {
    const Tone *tone;
    Image cells, paper, closed, mask; /* all of one size */
    Image lifted;                     /* not 0 where there is known to be ink */
    Image *dark_areas;
    int frame_cells;
} Lifting;

typedef struct {
    double light_share; /* summed over its cells at first */
    int sharp, soft, on_border;
    int sharp_known; /* of those, on an area that is taken for background already */
    bool has_corner, leaves_frame;
} DarkArea;

/* The cells are first carried on past the border, so that a dark surround stays wide. */
static bool wipe_lines(Lifting *lifting, int radius, Error *error)
{
    const Image *cells = &lifting->cells;
    Image wide;
    if (!image_create(&wide, cells->width + 2 * radius, cells->height + 2 * radius, error))
        return false;
    for (int y = 0; y < wide.height; y++) {
        const uint8_t *from = image_row(cells, index_within(y - radius, cells->height));
        uint8_t *to = image_row(&wide, y);
        memset(to, from[0], (size_t)radius);
        memcpy(to + radius, from, (size_t)cells->width);
        memset(to + radius + cells->width, from[cells->width - 1], (size_t)radius);
    }
    grey_close_far(&wide, radius);
    for (int y = 0; y < cells->height; y++)
        memcpy(image_row(&lifting->paper, y), image_row(&wide, y + radius) + radius,
               (size_t)cells->width);
    image_free(&wide);
    return true;
}

static float light_at(const Lifting *lifting, const Image *image, int x, int y)
{
    const uint8_t *row = image_row(image, index_within(y, image->height));
    return lifting->tone->linear[row[index_within(x, image->width)]];
}

static bool is_near_dark_area(const Lifting *lifting, int x, int y)
{
    const Image *areas = lifting->dark_areas;
    for (int dy = -EDGE_CELLS; dy <= EDGE_CELLS; dy += EDGE_CELLS)
        for (int dx = -EDGE_CELLS; dx <= EDGE_CELLS; dx += EDGE_CELLS)
            if (image_row(areas, index_within(y + dy,
                                              areas->height))[index_within(x + dx, areas->width)] ==
                DARK)
                return true;
    return false;
}

static void judge_edge(const Lifting *lifting, int x, int y, float level, DarkArea *area)
{
    double outside = 0, inside = 1, paper = light_at(lifting, &lifting->closed, x, y);
    for (int dy = -EDGE_CELLS; dy <= EDGE_CELLS; dy += EDGE_CELLS) {
        for (int dx = -EDGE_CELLS; dx <= EDGE_CELLS; dx += EDGE_CELLS) {
            outside = fmax(outside, light_at(lifting, &lifting->cells, x + dx, y + dy));
            inside = fmin(inside, light_at(lifting, &lifting->paper, x + dx, y + dy));
        }
    }
    if (outside < paper * (area->light_share + level) / 2 || image_row(&lifting->lifted, y)[x])
        return; /* more ink lies beyond, so this is no edge */
    double step = fmax(SHARP_OF_DARKNESS * (1 - area->light_share), SHARP_OF_LIGHT);
    bool sharp = outside - inside > step * outside;
    ++*(sharp ? &area->sharp : &area->soft);
    area->sharp_known += sharp && is_near_dark_area(lifting, x, y);
}

static void judge_run(const Lifting *lifting, Run run, float level, DarkArea *area)
{
    const Image *mask = &lifting->mask;
    int rows_in = (int)fmin(run.y, mask->height - 1 - run.y);
    for (int x = run.begin; x < run.end; x++) {
        int columns_in = x < mask->width - 1 - x ? x : mask->width - 1 - x;
        const uint8_t *at = image_row(mask, run.y) + x;
        area->has_corner |= !rows_in && !columns_in;
        area->leaves_frame |= rows_in > lifting->frame_cells && columns_in > lifting->frame_cells;
        if (!rows_in || !columns_in)
            area->on_border++;
        else if (at[-1] | at[1] | at[-mask->width] | at[mask->width])
            judge_edge(lifting, x, run.y, level, area);
    }
}

static bool is_surround(const DarkArea *area, const Image *cells)
{
    return area->leaves_frame &&
           area->on_border > CUT_OFF_OF_EDGE * (area->on_border + area->sharp + area->soft) &&
           (area->has_corner ||
            area->on_border > CUT_OFF_OF_SIDE * fmin(cells->width, cells->height));
}

static void lift_run(Lifting *lifting, Run run)
{
    for (int y = run.y - EDGE_CELLS; y <= run.y + EDGE_CELLS; y++) {
        int row = index_within(y, lifting->paper.height);
        uint8_t *paper = image_row(&lifting->paper, row);
        const uint8_t *closed = image_row(&lifting->closed, row);
        int last = index_within(run.end - 1 + EDGE_CELLS, lifting->paper.width);
        for (int x = index_within(run.begin - EDGE_CELLS, lifting->paper.width); x <= last; x++) {
            paper[x] = closed[x] > paper[x] ? closed[x] : paper[x];
            image_row(&lifting->lifted, row)[x] = 1;
        }
    }
}

static DarkArea *judge_areas(const Lifting *lifting, const Blobs *blobs, float level)
{
    DarkArea *areas = NEW(DarkArea, blobs->blobs.count);
    for (size_t i = 0; i < blobs->runs.count; i++) {
        Run run = blobs->runs.items[i];
        for (int x = run.begin; x < run.end; x++)
            areas[run.blob].light_share += light_at(lifting, &lifting->paper, x, run.y) /
                                           light_at(lifting, &lifting->closed, x, run.y);
    }
    for (size_t i = 0; i < blobs->blobs.count; i++)
        areas[i].light_share /= (double)blobs->blobs.items[i].area;
    for (size_t i = 0; i < blobs->runs.count; i++)
        judge_run(lifting, blobs->runs.items[i], level, &areas[blobs->runs.items[i].blob]);
    return areas;
}

static void lift_shapes(Lifting *lifting, float level, bool too_wide)
{
    const float *linear = lifting->tone->linear;
    for (int i = 0; i < lifting->mask.width * lifting->mask.height; i++)
        lifting->mask.pixels[i] =
            linear[lifting->paper.pixels[i]] < level * linear[lifting->closed.pixels[i]] ? DARK
                                                                                         : CLEAR;
    Blobs blobs = blobs_find(&lifting->mask, CLEAR, BLOBS_DARK);
    DarkArea *areas = judge_areas(lifting, &blobs, level);
    for (size_t i = 0; i < blobs.runs.count; i++) {
        Run run = blobs.runs.items[i];
        const DarkArea *area = &areas[run.blob];
        bool ink = !too_wide && !is_surround(area, &lifting->cells);
        /* A shadow beside the desk must not borrow the desk's edge. An area with no edge at all is
         * the middle of a shape that was lifted in part. */
        int sharp = ink ? area->sharp : area->sharp - area->sharp_known;
        bool bold_island = ink && !area->on_border && area->light_share < AREA_LEVELS[0];
        if (sharp < (bold_island ? ISLAND_SHARP_PER_SOFT : SHARP_PER_SOFT) * area->soft ||
            (!sharp && !ink && area->light_share > AREA_LEVELS[0]))
            continue;
        memset(image_row(lifting->dark_areas, run.y) + run.begin, ink ? CLEAR : DARK,
               (size_t)(run.end - run.begin));
        if (ink)
            lift_run(lifting, run);
    }
    free(areas);
    blobs_free(&blobs);
}

static void lift_at_every_width(Lifting *lifting, int radius, int widest_radius)
{
    size_t count = (size_t)lifting->cells.width * (size_t)lifting->cells.height;
    int whole = (int)fmax(lifting->cells.width, lifting->cells.height);
    for (bool last = false; !last;) {
        memcpy(lifting->closed.pixels, lifting->cells.pixels, count);
        grey_close_far(&lifting->closed, radius);
        for (size_t i = 0; i < COUNT_OF(AREA_LEVELS); i++)
            lift_shapes(lifting, AREA_LEVELS[i], radius > widest_radius);
        last = radius >= whole;
        radius = (int)fmin(3 * radius, radius < widest_radius ? widest_radius : whole);
    }
}

/* The paper ends a little darker than found: beside the desk, too bright a guess would make ink. */
static void read_light(Lifting *lifting, Paper *paper)
{
    Image *near_dark = &lifting->mask;
    size_t count = (size_t)near_dark->width * (size_t)near_dark->height;
    memcpy(near_dark->pixels, paper->dark_areas.pixels, count);
    grey_erode(near_dark, EDGE_CELLS + 1);
    grey_erode(&lifting->paper, EDGE_CELLS);
    Histogram histogram = histogram_of(&lifting->paper, 2);
    float brightest = lifting->tone->linear[histogram_quantile(&histogram, BRIGHTEST_QUANTILE)];
    paper->light = grid_create(near_dark->width, near_dark->height, 0);
    for (size_t i = 0; i < count; i++) {
        float light = lifting->tone->linear[lifting->paper.pixels[i]];
        if (light >= brightest * (near_dark->pixels[i] == DARK ? DIMMEST_SHADOW : DIMMEST_PAPER))
            paper->light.values[i] = light;
        else if (near_dark->pixels[i] != DARK)
            paper->dark_areas.pixels[i] = DARK;
    }
}

bool paper_find(const Image *image, const Tone *tone, InkWidths widths, Paper *paper, Error *error)
{
    double shorter = fmin(image->width, image->height);
    *paper = (Paper){.cell_px = (int)clamp(shorter / CELLS_ON_SHORTER_SIDE, 2, MOST_CELL_PX)};
    if (shorter < LEAST_SIDE_PX)
        return FAIL(error, "Use a larger picture.", "a picture of %d x %d pixels is too small",
                    image->width, image->height);
    Lifting lifting = {.tone = tone,
                       .dark_areas = &paper->dark_areas,
                       .frame_cells = (int)fmin(widths.frame_px, shorter) / paper->cell_px};
    bool done = reduce_light(image, paper->cell_px, &lifting.cells, error);
    Image *sheets[] = {&paper->dark_areas, &lifting.paper, &lifting.closed, &lifting.mask,
                       &lifting.lifted};
    for (size_t i = 0; done && i < COUNT_OF(sheets); i++)
        done = image_create(sheets[i], lifting.cells.width, lifting.cells.height, error);
    int radius = (int)clamp(fmin(widths.line_px, widths.shape_px) / 2 / paper->cell_px + 1,
                            LEAST_RADIUS_CELLS, CELLS_ON_SHORTER_SIDE);
    double widest = clamp(widths.shape_px / 2 / paper->cell_px + 1, radius,
                          fmax(radius, fmax(lifting.cells.width, lifting.cells.height)));
    done = done && wipe_lines(&lifting, radius, error);
    if (done) {
        memset(paper->dark_areas.pixels, CLEAR,
               (size_t)lifting.cells.width * (size_t)lifting.cells.height);
        lift_at_every_width(&lifting, radius, (int)widest);
        read_light(&lifting, paper);
    }
    image_free(&lifting.cells);
    for (size_t i = 1; i < COUNT_OF(sheets); i++)
        image_free(sheets[i]);
    return done;
}

void paper_free(Paper *paper)
{
    grid_free(&paper->light);
    image_free(&paper->dark_areas);
}
