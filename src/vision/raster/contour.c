/* Follows the cracks between dark and light pixels with the dark on the left. Every ring passes the
 * left end of some run, so the runs are where rings start, and say whose they are. */
#include "vision/raster/contour.h"

#include "geometry/grid/crack_walk.h"
#include "vision/raster/blobs.h"

typedef struct {
    const Image *image;
    int threshold;
    uint8_t *left_side_seen; /* a bit for each pixel */
} Tracer;

static bool in_picture(const Image *image, int x, int y)
{
    return x >= 0 && y >= 0 && x < image->width && y < image->height;
}

static bool is_dark(const void *area, int x, int y)
{
    const Tracer *tracer = area;
    return in_picture(tracer->image, x, y) && image_row(tracer->image, y)[x] < tracer->threshold;
}

/* Between a dark pixel and its light neighbour at (x + dx, y + dy). */
static Vec2 crossing(const Tracer *tracer, int x, int y, int dx, int dy)
{
    double share = 0.5;
    if (in_picture(tracer->image, x + dx, y + dy)) {
        int dark = image_row(tracer->image, y)[x];
        int light = image_row(tracer->image, y + dy)[x + dx];
        share = (tracer->threshold - 0.5 - dark) / (light - dark);
    }
    return vec2(x + share * dx, y + share * dy);
}

/* Marks the pixel's left side, and says whether it was marked before. */
static bool visit(Tracer *tracer, int x, int y)
{
    size_t index = (size_t)y * (size_t)tracer->image->width + (size_t)x;
    uint8_t bit = (uint8_t)(1U << (index % 8));
    bool seen = tracer->left_side_seen[index / 8] & bit;
    tracer->left_side_seen[index / 8] |= bit;
    return seen;
}

/* Empty when the ring that passes this pixel's left side has been followed already. */
static Points follow(Tracer *tracer, int x, int y)
{
    Points ring = {0};
    for (Crack at = {x, y, -1, 0}; at.side_x != -1 || !visit(tracer, at.x, at.y);
         at = crack_next(at, CORNERS_JOIN, is_dark, tracer))
        ARRAY_PUSH(&ring, crossing(tracer, at.x, at.y, at.side_x, at.side_y));
    return ring;
}

Patches contours_find(const Image *image, int threshold)
{
    Blobs blobs = blobs_find(image, threshold, BLOBS_DARK);
    Tracer tracer = {image, (int)clamp(threshold, 0, 255),
                     NEW(uint8_t, (size_t)image->width * (size_t)image->height / 8 + 1)};
    Patches patches = {NEW(Patch, blobs.blobs.count), blobs.blobs.count, blobs.blobs.count};
    for (size_t i = 0; i < blobs.runs.count; i++) {
        const Run *run = &blobs.runs.items[i];
        Patch *patch = &patches.items[run->blob];
        Points ring = follow(&tracer, run->begin, run->y);
        if (!patch->outer.count)
            patch->outer = ring;
        else if (ring.count)
            ARRAY_PUSH(&patch->holes, ring);
    }
    free(tracer.left_side_seen);
    blobs_free(&blobs);
    return patches;
}
