/* Grain is where many holes lie together, in ink that covers most of the place. A stencil or white
 * print is told from it by clean holes, as light as the paper, in ink of one even tone. */
#include "vision/ink/grain.h"

#include <string.h>

#include "base/median.h"
#include "geometry/point_index.h"
#include "vision/raster/far_closing.h"

enum {
    CLUSTER_PORES = 8,    /* more than a few letters have, or the ink round one crossing */
    COVER_STEPS = 5,      /* from a cluster's middle to its rim, at which the ink is looked for */
    MOST_CLEAN_PORES = 2, /* of those, in ink of an even tone */
    EDGE_BLUR_PX = 3,
    MOST_GAP_RADIUS_PX = 6
};

/* Bold writing covers less of the paper than this. */
static const double LEAST_COVER = 0.65;
/* Of the paper's light: print and dye vary less between their quartiles. */
static const double UNEVEN_TONE = 0.12;
/* Of a cluster's radius. Gaps up to twice the first share are closed, and so are holes whose area
 * is under the square of the second. */
static const double GAP_OF_CLUSTER = 0.12, HOLE_OF_CLUSTER = 0.8;

typedef ARRAY(float) Radii;

typedef struct {
    Points middles;
    ARRAY(bool) clean;
} Pores;

static Pores find_pores(const Ink *ink, const Blobs *holes, const bool *closed)
{
    bool *clean = NEW(bool, holes->blobs.count);
    int lightest = (int)(ink->paper * (1 - FAINTEST_CONTRAST));
    for (size_t i = 0; i < holes->runs.count; i++) {
        Run run = holes->runs.items[i];
        const uint8_t *row = image_row(ink->even, run.y);
        for (int x = run.begin; x < run.end && !clean[run.blob]; x++)
            clean[run.blob] = row[x] > lightest;
    }
    Pores pores = {0};
    for (size_t i = 0; i < holes->blobs.count; i++) {
        if (!closed[i] && !holes->blobs.items[i].touches_border) {
            ARRAY_PUSH(&pores.middles, holes->blobs.items[i].centre);
            ARRAY_PUSH(&pores.clean, clean[i]);
        }
    }
    free(clean);
    return pores;
}

static bool is_clear_of_edges(const Ink *ink, Vec2 at)
{
    Vec2 way = vec2(EDGE_BLUR_PX, 0);
    for (int quarter = 0; quarter < 4; quarter++, way = vec2_left(way))
        if (!ink_at(ink, vec2_add(at, way)))
            return false;
    return true;
}

static bool is_grain(const Ink *ink, Vec2 middle, double radius_px, bool clean_holes)
{
    float tones[(2 * COVER_STEPS + 1) * (2 * COVER_STEPS + 1)];
    size_t inked = 0, all = 0, inside = 0;
    for (int y = -COVER_STEPS; y <= COVER_STEPS; y++) {
        for (int x = -COVER_STEPS; x <= COVER_STEPS; x++) {
            Vec2 at = vec2_step(middle, vec2(x, y), radius_px / COVER_STEPS);
            bool in_disc = x * x + y * y <= COVER_STEPS * COVER_STEPS;
            all += in_disc;
            if (!in_disc || !ink_at(ink, at))
                continue;
            inked++;
            if (is_clear_of_edges(ink, at))
                tones[inside++] = (float)flat_field_at(ink->even, at);
        }
    }
    if ((double)inked < LEAST_COVER * (double)all)
        return false;
    return !clean_holes || (2 * inside > inked &&
                            quantile_of(tones, inside, 0.75) - quantile_of(tones, inside, 0.25) >
                                UNEVEN_TONE * ink->paper);
}

/* Adds the middle and the radius of each cluster. */
static void find_clusters(const Ink *ink, const Pores *pores, Points *middles, Radii *radii)
{
    const Vec2 *places = pores->middles.items;
    PointIndex *index = point_index_create(places, pores->middles.count);
    for (size_t i = 0; i < pores->middles.count; i++) {
        size_t near[CLUSTER_PORES], clean = 0;
        if (point_index_nearest(index, places[i], INFINITY, near, CLUSTER_PORES) < CLUSTER_PORES)
            break;
        for (size_t n = 0; n < CLUSTER_PORES; n++)
            clean += pores->clean.items[near[n]];
        double radius_px = vec2_distance(places[i], places[near[CLUSTER_PORES - 1]]);
        if (is_grain(ink, places[i], radius_px, clean > MOST_CLEAN_PORES)) {
            ARRAY_PUSH(middles, places[i]);
            ARRAY_PUSH(radii, (float)radius_px);
        }
    }
    point_index_free(index);
}

/* The outermost pixels stay paper. */
static void paint_disc(Image *mask, Vec2 middle, double radius_px)
{
    int last_row = (int)fmin(middle.y + radius_px, mask->height - 2);
    for (int y = (int)fmax(middle.y - radius_px, 1); y <= last_row; y++) {
        double half = sqrt(fmax(radius_px * radius_px - pow(y - middle.y, 2), 0));
        int first = (int)fmax(middle.x - half, 1);
        int past = (int)clamp(middle.x + half + 1, first, mask->width - 1);
        memset(image_row(mask, y) + first, MASK_INK, (size_t)(past - first));
    }
}

static void close_small_holes(Image *solid, const Image *zone, double most_area_px)
{
    Blobs holes = blobs_find(solid, MASK_SPLIT, BLOBS_LIGHT);
    bool *small = NEW(bool, holes.blobs.count);
    for (size_t i = 0; i < holes.blobs.count; i++) {
        const Blob *hole = &holes.blobs.items[i];
        small[i] = !hole->touches_border && (double)hole->area < most_area_px &&
                   flat_field_at(zone, hole->centre) < MASK_SPLIT;
    }
    blobs_paint(&holes, small, MASK_INK, solid);
    free(small);
    blobs_free(&holes);
}

/* Some rows of a picture, as a picture that borrows them. */
static Image rows_of(const Image *image, int top, int past)
{
    return (Image){image->width, past - top, .pixels = image_row(image, top)};
}

/* `zone` holds the pixels that were closed afterwards. */
static bool make_solid(Image mask, Image zone, double cluster_px, Error *error)
{
    Image solid;
    if (!image_create_unfilled(&solid, mask.width, mask.height, error))
        return false;
    int gap_radius_px = (int)clamp(GAP_OF_CLUSTER * cluster_px + 0.5, 1, MOST_GAP_RADIUS_PX);
    size_t count = (size_t)mask.width * (size_t)mask.height;
    uint8_t *filled = solid.pixels;
    for (size_t i = 0; i < count; i++) /* a closing wipes out what is dark, so turn it round */
        filled[i] = (uint8_t)~mask.pixels[i];
    grey_close_far(&solid, gap_radius_px);
    for (size_t i = 0; i < count; i++)
        filled[i] = (uint8_t)((~filled[i] | zone.pixels[i]) & mask.pixels[i]);
    close_small_holes(&solid, &zone, pow(HOLE_OF_CLUSTER * cluster_px, 2));
    for (size_t i = 0; i < count; i++)
        zone.pixels[i] = filled[i] != mask.pixels[i] ? MASK_INK : MASK_PAPER;
    memcpy(mask.pixels, filled, count);
    image_free(&solid);
    return true;
}

static bool close_clusters(Ink *ink, const Points *middles, Radii *radii, Error *error)
{
    if (!mask_create(&ink->pores, &ink->mask, error))
        return false;
    double top = INFINITY, bottom = 0;
    for (size_t i = 0; i < middles->count; i++) {
        paint_disc(&ink->pores, middles->items[i], radii->items[i]);
        top = fmin(top, middles->items[i].y - 2 * radii->items[i]);
        bottom = fmax(bottom, middles->items[i].y + 2 * radii->items[i]);
    }
    int first = (int)fmax(top, 0), past = (int)fmin(bottom + 1, ink->mask.height);
    return make_solid(rows_of(&ink->mask, first, past), rows_of(&ink->pores, first, past),
                      quantile_of(radii->items, radii->count, 0.5), error);
}

bool grain_close(Ink *ink, const Blobs *holes, const bool *closed, Error *error)
{
    Pores pores = find_pores(ink, holes, closed);
    Points middles = {0};
    Radii radii = {0};
    find_clusters(ink, &pores, &middles, &radii);
    bool done = radii.count < CLUSTER_PORES || close_clusters(ink, &middles, &radii, error);
    ARRAY_FREE(&pores.middles);
    ARRAY_FREE(&pores.clean);
    ARRAY_FREE(&middles);
    ARRAY_FREE(&radii);
    return done;
}
