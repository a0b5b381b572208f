/* Labelling by union-find over runs. While it works, Run.blob is the index of an earlier run of the
 * same region, or the run's own. */
#include "vision/raster/blobs.h"

#include <string.h>

#include "base/vectorised.h"

VECTORISED static void classify(uint8_t *restrict inside, const uint8_t *restrict row, int width,
                                uint8_t threshold, uint8_t light)
{
    for (int x = 0; x < width; x++)
        inside[x] = (uint8_t)(row[x] < threshold) ^ light;
}

static void add_runs(Blobs *blobs, const uint8_t *inside, int width, int y)
{
    const uint8_t *end = inside + width;
    for (const uint8_t *at = inside; (at = memchr(at, 1, (size_t)(end - at)));) {
        const uint8_t *after = memchr(at, 0, (size_t)(end - at));
        after = after ? after : end;
        ARRAY_PUSH(&blobs->runs,
                   (Run){y, (int)(at - inside), (int)(after - inside), (int)blobs->runs.count});
        at = after;
    }
}

static int root_of(Run *runs, int run)
{
    while (runs[run].blob != run)
        run = runs[run].blob = runs[runs[run].blob].blob;
    return run;
}

/* Joins the runs from `row` to `end` with those of the row before, which begin at `above`. */
static void join_rows(Run *runs, int above, int row, int end, int reach)
{
    for (int upper = above, lower = row; upper < row && lower < end;) {
        if (runs[upper].begin < runs[lower].end + reach &&
            runs[lower].begin < runs[upper].end + reach) {
            int a = root_of(runs, upper), b = root_of(runs, lower);
            runs[a > b ? a : b].blob = a > b ? b : a;
        }
        if (runs[upper].end < runs[lower].end)
            upper++;
        else
            lower++;
    }
}

static void add_to_blob(Blob *blob, const Run *run, const Image *image)
{
    int length = run->end - run->begin;
    blob->area += (size_t)length;
    blob->centre = vec2_step(blob->centre, vec2((run->begin + run->end - 1) / 2.0, run->y), length);
    blob->left = run->begin < blob->left ? run->begin : blob->left;
    blob->right = run->end - 1 > blob->right ? run->end - 1 : blob->right;
    blob->bottom = run->y;
    blob->touches_border |=
        run->begin == 0 || run->end == image->width || run->y == 0 || run->y == image->height - 1;
}

static void number_blobs(Blobs *blobs, const Image *image)
{
    for (size_t i = 0; i < blobs->runs.count; i++) {
        Run *run = &blobs->runs.items[i];
        if (run->blob == (int)i) {
            run->blob = (int)blobs->blobs.count;
            ARRAY_PUSH(&blobs->blobs, (Blob){.left = run->begin, .top = run->y});
        } else {
            run->blob = blobs->runs.items[run->blob].blob;
        }
        add_to_blob(&blobs->blobs.items[run->blob], run, image);
    }
    for (size_t i = 0; i < blobs->blobs.count; i++) {
        Blob *blob = &blobs->blobs.items[i];
        blob->centre = vec2_scale(blob->centre, 1 / (double)blob->area);
    }
}

Blobs blobs_find(const Image *image, int threshold, BlobKind kind)
{
    Blobs blobs = {0};
    ARRAY_RESERVE(&blobs.runs, 1);
    ARRAY_RESERVE(&blobs.blobs, 1);
    uint8_t *inside = NEW(uint8_t, (size_t)image->width);
    int above = 0;
    for (int y = 0; y < image->height; y++) {
        int row = (int)blobs.runs.count;
        classify(inside, image_row(image, y), image->width, (uint8_t)clamp(threshold, 0, 255),
                 kind == BLOBS_LIGHT);
        add_runs(&blobs, inside, image->width, y);
        join_rows(blobs.runs.items, above, row, (int)blobs.runs.count, kind == BLOBS_DARK);
        above = row;
    }
    free(inside);
    number_blobs(&blobs, image);
    return blobs;
}

int blobs_at(const Blobs *blobs, int x, int y)
{
    for (size_t low = 0, high = blobs->runs.count; low < high;) {
        size_t middle = (low + high) / 2;
        const Run *run = &blobs->runs.items[middle];
        if (run->y < y || (run->y == y && run->end <= x))
            low = middle + 1;
        else if (run->y > y || run->begin > x)
            high = middle;
        else
            return run->blob;
    }
    return -1;
}

void blobs_paint(const Blobs *blobs, const bool *chosen, uint8_t value, Image *image)
{
    for (size_t i = 0; i < blobs->runs.count; i++) {
        const Run *run = &blobs->runs.items[i];
        if (chosen[run->blob])
            memset(image_row(image, run->y) + run->begin, value, (size_t)(run->end - run->begin));
    }
}

void blobs_free(Blobs *blobs)
{
    ARRAY_FREE(&blobs->runs);
    ARRAY_FREE(&blobs->blobs);
}
