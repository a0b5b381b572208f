/* On the rim of a rounded object the normal is known: it lies in the picture's plane and points
 * outwards. The brightness there is max(0, light . outward), whatever the shape inside. */
#include "vision/shading/shading_light.h"

/* The rim is judged in sectors of 15 degrees. Three quarters of them must show, with a few pixels
 * each, or the missing side would be taken for shadow. */
enum { SECTORS = 24, FEWEST_SECTORS = 18, FEWEST_RIM_PIXELS = 60 };

/* Light flatter than this leaves too much of an object in shadow to be believed. */
static const double MOST_SIDEWAYS = 0.85;

/* How far inside the true edge the middle of a rim pixel lies, on average. */
static const double RIM_INSET_PX = 0.45;
/* The mean of max(0, cos) cos round a circle. */
static const double MEAN_LIT_COSINE = 0.25;

/* A rounded edge turns with the square root of the depth. */
static double brightness_on_edge(const RimPixel *rim)
{
    double ratio = sqrt(RIM_INSET_PX / (RIM_INSET_PX + SHADING_RIM_DEPTH_PX));
    return fmax(0, (rim->brightness - ratio * rim->brightness_inside) / (1 - ratio));
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static size_t sort_into_sectors(const ShadingScene *scene, Doubles sectors[SECTORS])
{
    size_t used = 0;
    for (size_t i = 0; i < scene->rim.count; i++) {
        const RimPixel *rim = &scene->rim.items[i];
        if (rim->at_frame || rim->brightness_inside <= 0)
            continue;
        long turn = lround(atan2(rim->outward.y, rim->outward.x) / (2 * M_PI) * SECTORS);
        Doubles *sector = &sectors[(turn + SECTORS) % SECTORS];
        ARRAY_PUSH(sector, brightness_on_edge(rim));
        used++;
    }
    return used;
}

bool shading_estimate_light(const ShadingScene *scene, Vec3 *light)
{
    Doubles sectors[SECTORS] = {0};
    size_t used = sort_into_sectors(scene, sectors);
    Vec2 weighted = {0};
    Vec2 unweighted = {0};
    double dimmest = INFINITY;
    int seen = 0;
    for (int i = 0; i < SECTORS; i++) {
        Doubles *sector = &sectors[i];
        if (sector->count == 0)
            continue;
        qsort(sector->items, sector->count, sizeof(double), compare_doubles);
        double median = sector->items[sector->count / 2];
        Vec2 outward = vec2_heading(2 * M_PI * i / SECTORS);
        weighted = vec2_step(weighted, outward, median);
        unweighted = vec2_add(unweighted, outward);
        dimmest = fmin(dimmest, median);
        seen++;
        ARRAY_FREE(sector);
    }
    *light = vec3(0, 0, 1);
    if (seen < FEWEST_SECTORS || used < FEWEST_RIM_PIXELS)
        return false;
    /* The dimmest sector shows the stray light. */
    Vec2 sideways =
        vec2_scale(vec2_step(weighted, unweighted, -dimmest), 1 / (MEAN_LIT_COSINE * SECTORS));
    if (vec2_length(sideways) > MOST_SIDEWAYS)
        sideways = vec2_scale(vec2_unit(sideways), MOST_SIDEWAYS);
    *light = vec3(sideways.x, sideways.y, sqrt(1 - vec2_dot(sideways, sideways)));
    return true;
}
