/* A lobe darkens from its summit to its creases, so a watershed of the brightness splits the
 * picture into lobes. Each is shaped on its own, and the step across each crease then says how far
 * it must sink. Lobes are seated from the rim inwards. */
#include "vision/shading/shading_lobes.h"

#include "base/median.h"
#include "vision/shading/shading_front.h"

enum { LEVELS = 1024, NO_LOBE = 0 };

typedef struct {
    int neighbour;
    float step; /* the neighbour's height less this lobe's */
} Seam;

typedef struct {
    int ring; /* 1 on the rim, one more behind each crease, 0 until seated */
    float sink;
    ARRAY(Seam) seams;
} Lobe;

typedef struct {
    const ShadingScene *scene;
    int *lobe_of; /* for each pixel */
    ARRAY(Lobe) lobes;
    int around[8]; /* offsets to a pixel's neighbours, the four beside it first */
} Split;

static void label_summit(Split *split, const Grid *summits, int start, Ints *pixels)
{
    size_t next = pixels->count;
    split->lobe_of[start] = (int)split->lobes.count;
    ARRAY_PUSH(pixels, start);
    for (; next < pixels->count; next++)
        for (int i = 0; i < 8; i++) {
            int pixel = pixels->items[next] + split->around[i];
            if (isfinite(summits->values[pixel]) && split->lobe_of[pixel] == NO_LOBE) {
                split->lobe_of[pixel] = (int)split->lobes.count;
                ARRAY_PUSH(pixels, pixel);
            }
        }
    ARRAY_PUSH(&split->lobes, (Lobe){0});
}

/* Brightest first, each pixel hands its lobe on. */
static void flood_lobes(Split *split, const Grid *summits)
{
    const float *brightness = split->scene->brightness.values;
    Ints *waiting = NEW(Ints, LEVELS + 1);
    for (int pixel = 0; pixel < (int)grid_count(summits); pixel++)
        if (isfinite(summits->values[pixel]) && split->lobe_of[pixel] == NO_LOBE)
            label_summit(split, summits, pixel, &waiting[LEVELS]);
    for (int level = LEVELS; level >= 0; level--) {
        for (size_t next = 0; next < waiting[level].count; next++)
            for (int i = 0, from = waiting[level].items[next]; i < 4; i++) {
                int pixel = from + split->around[i], own = (int)(brightness[pixel] * LEVELS);
                if (brightness[pixel] < 0 || split->lobe_of[pixel] != NO_LOBE)
                    continue;
                split->lobe_of[pixel] = split->lobe_of[from];
                ARRAY_PUSH(&waiting[own < level ? own : level], pixel);
            }
        ARRAY_FREE(&waiting[level]);
    }
    free(waiting);
}

/* Returns whether any lobe is left to seat. */
static bool seat_lobes_on_rim(Split *split)
{
    const ShadingScene *scene = split->scene;
    for (size_t i = 0; i < scene->rim.count; i++) {
        const RimPixel *rim = &scene->rim.items[i];
        if (rim->grounded)
            split->lobes.items[split->lobe_of[rim->y * scene->brightness.width + rim->x]].ring = 1;
    }
    bool left = false;
    for (size_t i = 1; i < split->lobes.count; i++)
        left = left || split->lobes.items[i].ring == 0;
    return left;
}

/* Walls off the lobes from each other, and lists the pixels that the walls took. */
static Grid cut_creases(const Split *split, Ints *creases)
{
    Grid cut = grid_copy(&split->scene->brightness);
    for (int pixel = 0; pixel < (int)grid_count(&cut); pixel++)
        for (int i = 0; i < 8 && split->lobe_of[pixel] != NO_LOBE && cut.values[pixel] >= 0; i++)
            if (split->lobe_of[pixel + split->around[i]] > split->lobe_of[pixel]) {
                cut.values[pixel] = -1;
                ARRAY_PUSH(creases, pixel);
            }
    return cut;
}

static void measure_seams(Split *split, Vec3 light, const Grid *summits)
{
    Ints creases = {0};
    Grid cut = cut_creases(split, &creases), heights = grid_copy(summits);
    shading_descend(&cut, light, &heights);
    for (size_t c = 0; c < creases.count; c++)
        for (int i = 0; i < 8; i++) {
            int near = creases.items[c] - split->around[i],
                far = creases.items[c] + split->around[i];
            Seam seam = {split->lobe_of[far], heights.values[far] - heights.values[near]};
            if (seam.neighbour != split->lobe_of[near] && isfinite(seam.step))
                ARRAY_PUSH(&split->lobes.items[split->lobe_of[near]].seams, seam);
        }
    ARRAY_FREE(&creases);
    grid_free(&cut);
    grid_free(&heights);
}

static bool seat(const Split *split, Lobe *lobe, int ring)
{
    ARRAY(float) sinks = {0};
    for (size_t i = 0; i < lobe->seams.count; i++) {
        const Lobe *neighbour = &split->lobes.items[lobe->seams.items[i].neighbour];
        if (neighbour->ring > 0 && neighbour->ring < ring)
            ARRAY_PUSH(&sinks, neighbour->sink - lobe->seams.items[i].step);
    }
    if (sinks.count > 0) {
        lobe->ring = ring;
        lobe->sink = fmaxf(0, quantile_of(sinks.items, sinks.count, 0.5));
    }
    ARRAY_FREE(&sinks);
    return lobe->ring > 0;
}

void shading_seat_inner_lobes(const ShadingScene *scene, Vec3 light, Grid *summits)
{
    int row = summits->width;
    Split split = {.scene = scene,
                   .lobe_of = NEW(int, grid_count(summits)),
                   .around = {1, -1, row, -row, row + 1, row - 1, -row + 1, -row - 1}};
    ARRAY_PUSH(&split.lobes, (Lobe){0}); /* stands for NO_LOBE */
    flood_lobes(&split, summits);
    bool seating = seat_lobes_on_rim(&split);
    if (seating)
        measure_seams(&split, light, summits);
    for (int ring = 2; seating; ring++) {
        seating = false;
        for (size_t i = 1; i < split.lobes.count; i++)
            if (split.lobes.items[i].ring == 0)
                seating = seat(&split, &split.lobes.items[i], ring) || seating;
    }
    for (size_t pixel = 0; pixel < grid_count(summits); pixel++)
        summits->values[pixel] -= split.lobes.items[split.lobe_of[pixel]].sink;
    for (size_t i = 0; i < split.lobes.count; i++)
        ARRAY_FREE(&split.lobes.items[i].seams);
    ARRAY_FREE(&split.lobes);
    free(split.lobe_of);
}
