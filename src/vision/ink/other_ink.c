/* Light and dark are meant here as in vision/ink/ground.h, so the other ink is always light. */
#include "vision/ink/other_ink.h"

#include <string.h>

#include "base/vectorised.h"
#include "vision/ink/ground.h"
#include "vision/ink/ink.h"

enum {
    LEAST_BLUR_PX = 6,
    LEAST_MARK_PX = 6, /* across; smaller ones are noise */
    GRAIN_STEP = 10,   /* of 255: so near to the ground's value, a pixel shows the ground */
    MARK = 0,
    CLEAR = 255
};

/* An edge's blur ends within this share of the picture's longer side. */
static const double BLUR_OF_SIDE = 0.003;
/* Beyond the blur, ink has less than this share of its contrast left. A lamp's shine has more. */
static const double LEFT_BEYOND_EDGE = 0.3;
/* A camera's sharpening puts a light rim on a dark line, with less than this share of its contrast.
 */
static const double HALO_OF_LINE = 0.4;

typedef struct {
    int ends, sharp_ends, clear_ends; /* of its runs; the last are sharp, with no dark line near */
    int on_border, lightest;
    bool is_ink;
} LightMark;

typedef struct {
    const FlatPhoto *view;
    Ground ground;
    Grid levels; /* the ground's, in the photo */
    int blur_px;
    Blobs blobs;
    LightMark *marks;
} Search;

/* Says whether there is any mark. */
VECTORISED static bool mark_row(uint8_t *restrict mask, const uint8_t *restrict row,
                                const uint8_t *restrict ceiling, int width, uint8_t flip)
{
    uint8_t all = CLEAR;
    for (int x = 0; x < width; x++) {
        mask[x] = (uint8_t)(row[x] ^ flip) > ceiling[x] ? MARK : CLEAR;
        all &= mask[x];
    }
    return all == MARK;
}

static void spread_ceiling(const Ground *ground, int row, uint8_t *ceiling, int width)
{
    AreaSamples samples = ground->samples;
    for (int x = 0; x < width; x++) {
        int column = (int)((x - samples.corner.x) / samples.pitch_px);
        ceiling[x] = (uint8_t)grid_at(&ground->ceiling, index_within(column, samples.columns), row);
    }
}

/* The mask stays empty if no pixel is over the ceiling, as in most pictures. */
static bool mark_light_pixels(const Search *search, Image *mask, Error *error)
{
    const Image *photo = &search->view->photo;
    AreaSamples samples = search->ground.samples;
    size_t width = (size_t)photo->width;
    uint8_t *ceiling = NEW(uint8_t, 2 * width), *marked = ceiling + width;
    bool done = true;
    for (int y = 0, spread = -1; done && y < photo->height; y++) {
        int row = index_within((int)((y - samples.corner.y) / samples.pitch_px), samples.rows);
        if (row != spread)
            spread_ceiling(&search->ground, spread = row, ceiling, photo->width);
        if (!mark_row(marked, image_row(photo, y), ceiling, photo->width, search->ground.flip))
            continue;
        if (!mask->pixels &&
            (done = image_create_unfilled(mask, photo->width, photo->height, error)))
            memset(mask->pixels, CLEAR, width * (size_t)photo->height);
        if (done)
            memcpy(image_row(mask, y), marked, width);
    }
    free(ceiling);
    return done;
}

static int value_at(const Search *search, int x, int y)
{
    const Image *photo = &search->view->photo;
    return image_row(photo, index_within(y, photo->height))[index_within(x, photo->width)] ^
           search->ground.flip;
}

static int ground_at(const Search *search, int x, int y)
{
    return (int)(area_samples_at(search->ground.samples, &search->levels, x, y) + 0.5F) ^
           search->ground.flip;
}

static void judge_end(const Search *search, int x, int y, LightMark *mark)
{
    int lightest = 0, darkest = 255, ground = ground_at(search, x, y);
    for (int step = -search->blur_px; step <= search->blur_px; step++) {
        for (int down = 0; down < 2; down++) {
            int near = value_at(search, x + !down * step, y + down * step);
            lightest = near > lightest ? near : lightest;
            darkest = near < darkest ? near : darkest;
        }
    }
    int contrast = lightest - ground;
    bool sharp = darkest - ground < LEFT_BEYOND_EDGE * contrast;
    mark->ends++;
    mark->sharp_ends += sharp && contrast > HALO_OF_LINE * (ground - darkest);
    mark->clear_ends += sharp && ground - darkest < contrast / 2;
}

static void measure_run(const Search *search, Run run, LightMark *mark)
{
    const Image *photo = &search->view->photo;
    judge_end(search, run.begin, run.y, mark);
    judge_end(search, run.end - 1, run.y, mark);
    mark->on_border += run.y == 0 || run.y == photo->height - 1
                           ? run.end - run.begin
                           : run.begin == 0 || run.end == photo->width;
    for (int x = run.begin; x < run.end; x++)
        if (value_at(search, x, run.y) > mark->lightest)
            mark->lightest = value_at(search, x, run.y);
}

/* Returns how much of their length the marks that are ink lie in the clear. A strip along the
 * picture's border is what the paper lies on. */
static double judge_marks(Search *search)
{
    const Blobs *blobs = &search->blobs;
    search->marks = NEW(LightMark, blobs->blobs.count);
    for (size_t i = 0; i < blobs->runs.count; i++) {
        Run run = blobs->runs.items[i];
        if (blob_across_px(&blobs->blobs.items[run.blob]) >= LEAST_MARK_PX)
            measure_run(search, run, &search->marks[run.blob]);
    }
    double length_px = 0;
    for (size_t i = 0; i < blobs->blobs.count; i++) {
        LightMark *mark = &search->marks[i];
        double across_px = blob_across_px(&blobs->blobs.items[i]);
        mark->is_ink = 2 * mark->sharp_ends > mark->ends && 2 * mark->on_border < across_px;
        length_px += mark->is_ink ? across_px * mark->clear_ends / mark->ends : 0;
    }
    return length_px;
}

/* Makes `lightest` hold each mark's lightest value, on it and on its blurred rim; elsewhere 0. */
static void paint_marks(const Search *search, Image *lightest)
{
    memset(lightest->pixels, 0, (size_t)lightest->width * (size_t)lightest->height);
    for (size_t i = 0; i < search->blobs.runs.count; i++) {
        Run run = search->blobs.runs.items[i];
        const LightMark *mark = &search->marks[run.blob];
        int first = index_within(run.begin - search->blur_px, lightest->width);
        int last = index_within(run.end - 1 + search->blur_px, lightest->width);
        for (int y = run.y - search->blur_px; mark->is_ink && y <= run.y + search->blur_px; y++) {
            uint8_t *row = image_row(lightest, index_within(y, lightest->height));
            for (int x = first; x <= last; x++)
                row[x] = mark->lightest > row[x] ? (uint8_t)mark->lightest : row[x];
        }
    }
}

/* Also takes out of `lightest` what is the main ink, so that the rest can be wiped. */
static void paint_even(const Search *search, Image *lightest, Image *even)
{
    const float *linear = search->view->tone.linear;
    uint8_t flip = search->ground.flip;
    memset(even->pixels, FLAT_FIELD_BACKGROUND, (size_t)even->width * (size_t)even->height);
    for (int y = 0; y < lightest->height; y++) {
        uint8_t *full = image_row(lightest, y);
        uint8_t *to = image_row(even, y + EVEN_MARGIN_PX) + EVEN_MARGIN_PX;
        for (int x = 0; x < lightest->width; x++) {
            if (!full[x])
                continue;
            int value = value_at(search, x, y), ground = ground_at(search, x, y);
            float bare = linear[ground ^ flip];
            if (value > ground + GRAIN_STEP && full[x] > ground)
                to[x] =
                    (uint8_t)(FLAT_FIELD_BACKGROUND * clamp(1 - (linear[value ^ flip] - bare) /
                                                                    (linear[full[x] ^ flip] - bare),
                                                            0, 1));
            else if (value < ground - GRAIN_STEP)
                full[x] = 0;
        }
    }
    flat_field_soften(even);
}

static bool wipe(const Search *search, const Image *where, const Image *image, Image *wiped,
                 Error *error)
{
    if (!image_create_unfilled(wiped, image->width, image->height, error))
        return false;
    Grid levels = ground_levels(&search->ground, image);
    for (int y = 0; y < image->height; y++) {
        const uint8_t *marked = image_row(where, y);
        uint8_t *row = memcpy(image_row(wiped, y), image_row(image, y), (size_t)image->width);
        for (int x = 0; x < image->width; x++)
            if (marked[x])
                row[x] = (uint8_t)(area_samples_at(search->ground.samples, &levels, x, y) + 0.5F);
    }
    grid_free(&levels);
    return true;
}

/* `sheet` is a picture of the photo's size to work on. */
static bool separate(const Search *search, const Image *colours, Image *sheet, OtherInk *other,
                     Error *error)
{
    if (!image_create_unfilled(&other->even, sheet->width + 2 * EVEN_MARGIN_PX,
                               sheet->height + 2 * EVEN_MARGIN_PX, error))
        return false;
    paint_marks(search, sheet);
    paint_even(search, sheet, &other->even);
    other->levels = ink_levels_on(FLAT_FIELD_BACKGROUND, FAINTEST_CONTRAST);
    other->beside_main_ink = search->ground.has_main_ink;
    bool done = wipe(search, sheet, &search->view->photo, &other->photo, error);
    for (int c = 0; done && colours && c < EVEN_COLOURS; c++)
        done = wipe(search, sheet, &colours[c], &other->colours[c], error);
    return done;
}

bool other_ink_find(const FlatPhoto *view, const Image *colours, OtherInkOptions options,
                    OtherInk *other, Error *error)
{
    *other = (OtherInk){0};
    double side_px = fmax(view->photo.width, view->photo.height);
    Search search = {view, ground_find(view, options.light_ink, options.least_step),
                     .blur_px = (int)fmax(BLUR_OF_SIDE * side_px, LEAST_BLUR_PX)};
    Image mask = {0};
    bool done = mark_light_pixels(&search, &mask, error);
    if (done && mask.pixels) {
        Points border = flat_photo_border(view, 0);
        flat_field_paint_outside(&mask, &border, CLEAR);
        ARRAY_FREE(&border);
        search.blobs = blobs_find(&mask, CLEAR, BLOBS_DARK);
        search.levels = ground_levels(&search.ground, &view->photo);
        done = judge_marks(&search) < options.least_px ||
               separate(&search, colours, &mask, other, error);
    }
    image_free(&mask);
    free(search.marks);
    blobs_free(&search.blobs);
    grid_free(&search.levels);
    ground_free(&search.ground);
    return done;
}

void other_ink_free(OtherInk *other)
{
    image_free(&other->even);
    image_free(&other->photo);
    for (int c = 0; c < EVEN_COLOURS; c++)
        image_free(&other->colours[c]);
}
