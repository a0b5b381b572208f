/* Each two neighbours are joined by a spring that wants the step which their normals give. A steep
 * step is known badly and may hide a jump, so its spring is weak, as is that of an unsure normal.
 * An object's edge is left free. */
#include "vision/lamps/lamp_heights.h"

#include "base/array.h"
#include "base/median.h"
#include "base/parallel.h"
#include "vision/lamps/lamp_normals.h"
#include "vision/lamps/lamp_refit.h"
#include "vision/lamps/springs.h"

/* A normal's Z is taken as at least this: a slope of 10, or 84 degrees. */
static const double LEAST_NORMAL_Z = 0.1;
/* Even a black pixel is joined to its neighbours this firmly, and so takes their height. */
static const double LEAST_SURENESS = 0.1;
/* How far the normals along an edge may lean inwards on average: 3 degrees, more than noise. */
static const double MOST_INWARD_LEAN = 0.05;
/* This share of an object may be cut off by the ground, so that a few bad pixels do not lift it. */
static const double SUNK_SHARE = 0.0005;
/* An object smaller than this share of the largest one is dust on the ground. */
static const double SPECK_SHARE = 0.002;

typedef struct {
    size_t first, count; /* in Surface.pixels */
} Island;

typedef struct {
    const Grid *pictures, *object;
    LampSet set;
    const Vec2 *beam_slope;
    Grid x, y, z; /* the normals; z is 0 off the object */
    Ints pixels;
    ARRAY(Island) islands;
    size_t largest; /* island's count of pixels */
} Surface;

Grid lamp_brightest(const Grid *pictures, int count)
{
    Grid brightest = grid_copy(pictures);
    for (int k = 1; k < count; k++)
        for (size_t i = 0; i < grid_count(&brightest); i++)
            if (pictures[k].values[i] > brightest.values[i])
                brightest.values[i] = pictures[k].values[i];
    return brightest;
}

static void find_normals(void *context, size_t row)
{
    Surface *surface = context;
    int y = (int)row;
    int count = surface->set.lamps.count;
    double evening[MOST_LAMPS], growth[MOST_LAMPS];
    for (int i = 0; i < count; i++) {
        evening[i] = 1 / lamp_beam_at(surface->pictures, surface->beam_slope[i], -1, y);
        growth[i] = 1 / lamp_beam_at(surface->pictures, surface->beam_slope[i], 0, y) / evening[i];
    }
    for (int x = 0; x < surface->pictures->width; x++) {
        for (int i = 0; i < count; i++)
            evening[i] *= growth[i];
        if (grid_at(surface->object, x + 1, y + 1) < 0)
            continue;
        float seen[MOST_LAMPS];
        for (int i = 0; i < count; i++)
            seen[i] = grid_at(&surface->pictures[i], x, y);
        Vec3 normal = lamp_normal(&surface->set, seen, evening);
        grid_row(&surface->x, y + 1)[x + 1] = (float)normal.x;
        grid_row(&surface->y, y + 1)[x + 1] = (float)normal.y;
        grid_row(&surface->z, y + 1)[x + 1] =
            (float)fmax(normal.z, LEAST_NORMAL_Z * fmax(vec3_length(normal), LEAST_SURENESS));
    }
}

static void find_islands(Surface *surface)
{
    int width = surface->z.width;
    const int beside[] = {1, -1, width, -width};
    bool *seen = NEW(bool, grid_count(&surface->z));
    Ints *pixels = &surface->pixels;
    for (int start = 0; start < (int)grid_count(&surface->z); start++) {
        if (seen[start] || surface->z.values[start] == 0)
            continue;
        size_t first = pixels->count;
        seen[start] = true;
        ARRAY_PUSH(pixels, start);
        for (size_t next = first; next < pixels->count; next++)
            for (size_t i = 0; i < COUNT_OF(beside); i++) {
                int pixel = pixels->items[next] + beside[i];
                if (!seen[pixel] && surface->z.values[pixel] > 0) {
                    seen[pixel] = true;
                    ARRAY_PUSH(pixels, pixel);
                }
            }
        Island island = {first, pixels->count - first};
        ARRAY_PUSH(&surface->islands, island);
        surface->largest = island.count > surface->largest ? island.count : surface->largest;
    }
    free(seen);
}

static void anchor_islands(Surface *surface, Springs *springs)
{
    for (size_t i = 0; i < surface->islands.count; i++) {
        Island *island = &surface->islands.items[i];
        const int *pixels = surface->pixels.items + island->first;
        if ((double)island->count >= SPECK_SHARE * (double)surface->largest) {
            springs->anchor.values[pixels[island->count / 2]] = 1;
            continue;
        }
        for (; island->count > 0; island->count--)
            surface->z.values[pixels[island->count - 1]] = 0;
    }
}

/* Along one axis, whose next node is `stride` on. Returns the energy of the springs when flat. */
static double join(const Grid *z, const Grid *sideways, size_t stride, Grid *stiffness, Grid *load)
{
    double energy = 0;
    for (size_t i = 0; i + stride < grid_count(z); i++) {
        if (z->values[i] == 0 || z->values[i + stride] == 0)
            continue;
        float facing = (z->values[i] + z->values[i + stride]) / 2;
        float lean = (sideways->values[i] + sideways->values[i + stride]) / 2;
        stiffness->values[i] = facing * facing;
        load->values[i] += facing * lean;
        load->values[i + stride] -= facing * lean;
        energy += lean * lean;
    }
    return energy;
}

/* Two opposite lamps in each other's place turn a dome into a saddle, which is a true surface too.
 * So the edge is judged in its worst direction: the least eigenvalue of lean times outward. */
static bool rises_to_its_edge(const Surface *surface, Island island)
{
    const float *z = surface->z.values;
    double xx = 0, yy = 0, xy = 0, sides = 0;
    for (size_t i = 0; i < island.count; i++) {
        int at = surface->pixels.items[island.first + i], row = surface->z.width;
        int out_x = (z[at + 1] == 0) - (z[at - 1] == 0);
        int out_y = (z[at + row] == 0) - (z[at - row] == 0);
        double lean_x = surface->x.values[at], lean_y = surface->y.values[at];
        xx += lean_x * out_x;
        yy += lean_y * out_y;
        xy += (lean_x * out_y + lean_y * out_x) / 2;
        sides += (abs(out_x) + abs(out_y)) / 2.0;
    }
    return (xx + yy) / 2 - hypot((xx - yy) / 2, xy) < -MOST_INWARD_LEAN * sides;
}

static void rest_island(const Surface *surface, Island island, Grid *heights)
{
    const int *pixels = surface->pixels.items + island.first;
    float *all = NEW(float, island.count);
    for (size_t i = 0; i < island.count; i++)
        all[i] = heights->values[pixels[i]];
    float lowest = quantile_of(all, island.count, SUNK_SHARE);
    for (size_t i = 0; i < island.count; i++)
        heights->values[pixels[i]] = fmaxf(0, heights->values[pixels[i]] - lowest);
    free(all);
}

static void integrate(Surface *surface, LampHeights *found)
{
    Springs springs = springs_create(surface->z.width, surface->z.height);
    find_islands(surface);
    anchor_islands(surface, &springs);
    double energy =
        join(&surface->z, &surface->x, 1, &springs.right, &springs.load) +
        join(&surface->z, &surface->y, (size_t)surface->z.width, &springs.up, &springs.load);
    Grid heights = springs_settle(&springs);
    double released = 0;
    for (size_t i = 0; i < grid_count(&heights); i++)
        released += (double)heights.values[i] * springs.load.values[i];
    found->agreement = energy > 0 ? released / energy : 0;
    for (size_t i = 0; i < surface->islands.count; i++) {
        Island island = surface->islands.items[i];
        if (island.count > 0)
            rest_island(surface, island, &heights);
        if (island.count == surface->largest)
            found->hollow = rises_to_its_edge(surface, island);
    }
    found->heights = grid_crop(&heights, 1);
    grid_free(&heights);
    springs_free(&springs);
}

bool lamp_heights(const Grid *pictures, const Lamps *lamps, const Grid *object, LampHeights *found,
                  Error *error)
{
    Surface surface = {.pictures = pictures, .object = object};
    *found = (LampHeights){0};
    if (!lamp_set_create(lamps, &surface.set))
        return FAIL_USAGE(error, "Place the lamps all around the camera, about 30 degrees from it.",
                          "the lamps of relief.light stand in one line, or too close together");
    found->noise_gain = sqrt(surface.set.variance);
    LampRefit refit = lamp_refit(pictures, lamps, object);
    LampSet corrected;
    if (lamp_set_create(&refit.lamps, &corrected))
        surface.set = corrected;
    surface.beam_slope = refit.beam_slope;
    for (int i = 0; i < lamps->count; i++)
        found->unevenness[i] = vec2_length(refit.beam_slope[i]);
    surface.x = grid_create(object->width, object->height, 0);
    surface.y = grid_copy(&surface.x);
    surface.z = grid_copy(&surface.x);
    parallel_for((size_t)pictures->height, find_normals, &surface);
    integrate(&surface, found);
    grid_free(&surface.x);
    grid_free(&surface.y);
    grid_free(&surface.z);
    ARRAY_FREE(&surface.pixels);
    ARRAY_FREE(&surface.islands);
    return true;
}
