/* Each facet is drawn row by row into a depth buffer. */
#include "job/relief/facets.h"

/* A node this near to a facet, in cells, is on it: rounding must open no crack between two. */
static const double ON_EDGE_CELLS = 1e-6;
/* Rows and nodes visited: some ten seconds. A real model covers each node a few times. */
static const double MOST_VISITS = 2e9;

void facets_bounds(const Facets *facets, Vec3 *least, Vec3 *most)
{
    *least = vec3(INFINITY, INFINITY, INFINITY);
    *most = vec3_scale(*least, -1);
    for (size_t i = 0; i < facets->count; i++)
        for (int k = 0; k < 3; k++) {
            const float *at = facets->items[i].corners[k];
            *least = vec3(fmin(least->x, at[0]), fmin(least->y, at[1]), fmin(least->z, at[2]));
            *most = vec3(fmax(most->x, at[0]), fmax(most->y, at[1]), fmax(most->z, at[2]));
        }
}

/* The first and last whole numbers from `least` to `most` that index `count` nodes. */
static void nodes_between(double least, double most, int count, int *first, int *last)
{
    *first = (int)clamp(ceil(least - ON_EDGE_CELLS), 0, count);
    *last = (int)clamp(floor(most + ON_EDGE_CELLS), -1, count - 1);
}

/* Returns the nodes that it visited. */
static int raise_row(const Vec3 corners[3], int y, Grid *heights)
{
    Vec3 left = vec3(INFINITY, 0, 0), right = vec3(-INFINITY, 0, 0);
    for (int i = 0; i < 3; i++) {
        Vec3 from = corners[i], to = corners[(i + 1) % 3];
        if (y < fmin(from.y, to.y) - ON_EDGE_CELLS || y > fmax(from.y, to.y) + ON_EDGE_CELLS)
            continue;
        double share = from.y == to.y ? 0 : clamp((y - from.y) / (to.y - from.y), 0, 1);
        Vec3 at = vec3_add(from, vec3_scale(vec3_sub(to, from), share));
        left = at.x < left.x ? at : left;
        right = at.x > right.x ? at : right;
    }
    int first, last;
    nodes_between(left.x, right.x, heights->width, &first, &last);
    float *row = grid_row(heights, y);
    for (int x = first; x <= last; x++) {
        double share = right.x > left.x ? clamp((x - left.x) / (right.x - left.x), 0, 1) : 0;
        float z = (float)(left.z + share * (right.z - left.z));
        row[x] = z > row[x] ? z : row[x];
    }
    return last >= first ? last - first + 1 : 0;
}

bool facets_raise(const Facets *facets, Vec3 origin, double pitch, Grid *heights, Error *error)
{
    enum { VISITS_A_ROW = 10 }; /* what finding a row's ends costs */
    double visits = 0;
    for (size_t i = 0; i < facets->count && visits <= MOST_VISITS; i++) {
        Vec3 corners[3];
        for (int k = 0; k < 3; k++) {
            const float *at = facets->items[i].corners[k];
            corners[k] =
                vec3((at[0] - origin.x) / pitch, (at[1] - origin.y) / pitch, at[2] - origin.z);
        }
        int first, last;
        nodes_between(fmin(corners[0].y, fmin(corners[1].y, corners[2].y)),
                      fmax(corners[0].y, fmax(corners[1].y, corners[2].y)), heights->height, &first,
                      &last);
        for (int y = first; y <= last; y++)
            visits += VISITS_A_ROW + raise_row(corners, y, heights);
    }
    return visits <= MOST_VISITS ||
           FAIL(error, "Export the model with fewer triangles, or set a smaller relief.detail_px.",
                "too many of the model's triangles lie over each other");
}
