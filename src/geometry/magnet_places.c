/* Each new magnet goes as near as it can to the place that is worst supported, so corners and the
 * ends of straps come first. */
#include "geometry/magnet_places.h"

#include "geometry/region.h"

enum {
    LEAST_MAGNETS = 3,    /* on which a part cannot rock */
    MOST_SAMPLES = 10000, /* along the edges, and again over the area */
};

/* Leather beyond the rim, for a hand's error and the camera's slant. Narrow parts get less. */
static const double COVERS_MM[] = {4, 2, 1};
/* Nearer than this many diameters, centre to centre, magnets pull each other out of place. */
static const double LEAST_SPACING = 2;
static const double EDGE_STEP_MM = 1, AREA_STEP_MM = 5, CHORD_MM = 0.02;

static void add_samples(const Patch *patch, Points *samples)
{
    double length_mm = 0;
    for (size_t r = 0; r <= patch->holes.count; r++)
        length_mm += ring_length(patch_ring(patch, r));
    double step_mm = fmax(EDGE_STEP_MM, length_mm / MOST_SAMPLES);
    for (size_t r = 0; r <= patch->holes.count; r++) {
        const Points *ring = patch_ring(patch, r);
        for (size_t i = 0; i < ring->count; i++) {
            Vec2 from = ring->items[i], to = ring->items[(i + 1) % ring->count];
            int steps = 1 + (int)(vec2_distance(from, to) / step_mm);
            for (int k = 0; k < steps; k++)
                ARRAY_PUSH(samples, vec2_mix(from, to, (double)k / steps));
        }
    }
    Box box = points_bounds(&patch->outer);
    Vec2 size = vec2_sub(box.max, box.min);
    step_mm = fmax(AREA_STEP_MM, sqrt(size.x * size.y / MOST_SAMPLES));
    for (int row = 1; row * step_mm < size.y; row++) {
        for (int column = 1; column * step_mm < size.x; column++) {
            Vec2 at = vec2_step(box.min, vec2(column, row), step_mm);
            if (patch_contains(patch, at))
                ARRAY_PUSH(samples, at);
        }
    }
}

static bool find_sites(const Patch *shape, double inset_mm, Points *sites, Error *error)
{
    Patches whole = patches_of_one(shape), room = {0};
    /* The offset may cut corners by its chords, and by a hundredth of its distance. */
    bool ok = region_offset(&whole, -(1.01 * inset_mm + CHORD_MM), CHORD_MM, &room, error);
    for (size_t i = 0; i < room.count; i++)
        add_samples(&room.items[i], sites);
    patches_free(&room);
    return ok;
}

static double distance_to_any(const Points *centres, Vec2 point)
{
    double least_mm = INFINITY;
    for (size_t i = 0; i < centres->count; i++)
        least_mm = fmin(least_mm, vec2_distance(centres->items[i], point));
    return least_mm;
}

/* A point of the leather, and how far it is from a magnet's centre. */
typedef struct {
    Vec2 at;
    double away_mm;
    bool given_up; /* no free site is nearer to it */
} Load;

typedef ARRAY(Load) Loads;

static Load *worst_load(const Loads *loads, bool even_given_up)
{
    Load *worst = NULL;
    for (size_t i = 0; i < loads->count; i++) {
        Load *load = &loads->items[i];
        if ((even_given_up || !load->given_up) && (!worst || load->away_mm > worst->away_mm))
            worst = load;
    }
    return worst;
}

static void drop_crowded(Points *sites, Vec2 centre, double diameter_mm)
{
    size_t kept = 0;
    for (size_t i = 0; i < sites->count; i++)
        if (vec2_distance(sites->items[i], centre) >= LEAST_SPACING * diameter_mm)
            sites->items[kept++] = sites->items[i];
    sites->count = kept;
}

static void add_magnets(Points *sites, Loads *loads, double diameter_mm, Points *centres)
{
    for (size_t i = 0; i < centres->count; i++)
        drop_crowded(sites, centres->items[i], diameter_mm);
    for (size_t i = 0; i < loads->count; i++)
        loads->items[i].given_up = false;
    for (Load *worst = worst_load(loads, false); worst && sites->count;
         worst = worst_load(loads, false)) {
        if (centres->count >= LEAST_MAGNETS && worst->away_mm <= MAGNET_REACH_MM + diameter_mm / 2)
            return;
        Vec2 site = sites->items[0];
        for (size_t i = 1; i < sites->count; i++)
            if (vec2_distance(sites->items[i], worst->at) < vec2_distance(site, worst->at))
                site = sites->items[i];
        worst->given_up = vec2_distance(site, worst->at) >= worst->away_mm;
        if (worst->given_up)
            continue;
        for (size_t i = 0; i < loads->count; i++) {
            Load *load = &loads->items[i];
            double away_mm = vec2_distance(load->at, site);
            load->away_mm = centres->count ? fmin(load->away_mm, away_mm) : away_mm;
        }
        ARRAY_PUSH(centres, site);
        drop_crowded(sites, site, diameter_mm);
    }
}

bool magnet_places(const Patch *shape, double diameter_mm, MagnetPlaces *places, Error *error)
{
    *places = (MagnetPlaces){.cover_mm = INFINITY};
    Points samples = {0};
    Loads loads = {0};
    add_samples(shape, &samples);
    /* Until there is a magnet, the point furthest from the middle is the worst. */
    Vec2 middle = ring_centroid(&shape->outer);
    double round_mm = ring_length(&shape->outer);
    for (size_t i = 0; i < samples.count; i++)
        ARRAY_PUSH(&loads, (Load){samples.items[i],
                                  round_mm + vec2_distance(samples.items[i], middle), false});
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(COVERS_MM); i++) {
        size_t before = places->centres.count;
        samples.count = 0;
        ok = find_sites(shape, diameter_mm / 2 + COVERS_MM[i], &samples, error);
        add_magnets(&samples, &loads, diameter_mm, &places->centres);
        if (places->centres.count > before)
            places->cover_mm = COVERS_MM[i];
    }
    const Load *worst = worst_load(&loads, true);
    if (worst) {
        places->overhang_at = worst->at;
        places->overhang_mm =
            fmax(0, distance_to_any(&places->centres, worst->at) - diameter_mm / 2);
    }
    ARRAY_FREE(&samples);
    ARRAY_FREE(&loads);
    return ok;
}
