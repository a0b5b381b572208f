/* Three things hide the table: something opaque; the lit wall of a cut edge, which is dim and shows
 * no netting; and a reflection, which is bright and shows none. Dust, fibres, drops and stains dim
 * it too, and are let pass: they are small, or thin, or the netting shows through them. */
#include "vision/sight/sight_core.h"

/* Lights are shares of what the empty table gave at the same place. */
#define DIM_LIGHT 0.7F
/* This much of the open table's light is open table, unless it is a reflection. */
#define PLAIN_LIGHT 0.8F
/* Pale leather passes a quarter, and a wiped stain nearly half. */
#define OPAQUE_LIGHT 0.33F
/* Below this, netting that seems to show is only the blur of the table beside it. */
#define BLACK_LIGHT 0.12F
/* Where the empty table is darker than this, on a wire, leather and table look alike. */
#define TELLING_LIGHT 0.6F
/* A felt tip brushes a shorter thing aside, or a burr of that length does it no harm. */
#define SHORTEST_OPAQUE_MM 0.75
/* One mesh of the netting at least, so that a wire must cross it. */
#define SHORTEST_WALL_MM 3.0
/* The wall of 4 mm leather at the table's corner. */
#define WIDEST_WALL_MM 0.8
/* A wall passes at most about half the light of the table beside it. */
#define WALL_OF_TABLE 0.68F
/* Two of the largest dried drops, run together. */
#define LARGEST_SPECK_MM 8.0
#define THICKEST_FIBRE_MM 0.3
/* A dark thing ends where the light is this much above its own. */
#define SAME_THING_LIGHT 0.2F
/* Netting shows when the wires keep this share of their depth, and can be told only where the empty
 * table's light varies by the second share. */
#define SHOWING_DEPTH 0.4
#define LEAST_NETTING_SPREAD 0.06
/* A stretch this long, with this many wires due, and no light under that share of its greatest. */
#define REFLECTION_MM 10.0
#define REFLECTION_EVENNESS 0.85F
enum { REFLECTION_WIRES = 3 };

typedef struct {
    const LaneSample *first, *past;
} Stretch;

static int in_pixels(const PhotoSight *sight, double length_mm)
{
    return (int)(length_mm / sight->mm_per_px + 0.5);
}

static bool tells(const LaneSample *sample)
{
    return sample->expected >= TELLING_LIGHT;
}

static bool is_open(const LaneSample *sample)
{
    return tells(sample) && sample->light >= DIM_LIGHT * sample->expected;
}

/* Averaged over more than a fibre's width, and lenient to netting that has shifted by a pixel. */
static float careful_share(const PhotoSight *sight, Vec2 pixel)
{
    int half_px = in_pixels(sight, THICKEST_FIBRE_MM / 3);
    return sight_mean_light(sight, pixel, half_px) /
           (sight_least_expected(sight, pixel, 1) + 1e-6F);
}

/* Whether the photo's light falls where the empty table's does. */
static bool netting_shows(Stretch stretch)
{
    double count = 0, light = 0, expected = 0, squares = 0, products = 0;
    for (const LaneSample *sample = stretch.first; sample < stretch.past; sample++) {
        count++;
        light += sample->light;
        expected += sample->expected;
        squares += sample->expected * sample->expected;
        products += sample->light * sample->expected;
    }
    double variance = squares * count / (expected * expected) - 1;
    double covariance = products * count / (light * expected) - 1;
    return variance > LEAST_NETTING_SPREAD * LEAST_NETTING_SPREAD &&
           covariance > SHOWING_DEPTH * variance;
}

/* Whether something wider than a wire or a fibre, and darker than `darkest`, comes within
 * `reach_mm` of a pixel and goes on for further than a speck does. */
static bool meets_mass(const PhotoSight *sight, Vec2 pixel, float darkest, double reach_mm)
{
    int half_px = in_pixels(sight, fmax(sight->wire_mm, THICKEST_FIBRE_MM / 2));
    int step_px = half_px > 0 ? half_px : 1;
    int seeds = in_pixels(sight, reach_mm) / step_px;
    int rim = in_pixels(sight, LARGEST_SPECK_MM) / step_px + seeds + 1, side = 2 * rim + 1;
    bool *reached = NEW(bool, (size_t)side *(size_t)side), large = false;
    Ints waiting = {0};
    for (int y = rim - seeds; y <= rim + seeds; y++)
        for (int x = rim - seeds; x <= rim + seeds; x++)
            ARRAY_PUSH(&waiting, y * side + x);
    while (!large && waiting.count > 0) {
        int cell = waiting.items[--waiting.count], x = cell % side - rim, y = cell / side - rim;
        if (reached[cell])
            continue;
        reached[cell] = true;
        if (sight_most_light(sight, vec2_step(pixel, vec2(x, y), step_px), half_px) > darkest)
            continue;
        large = abs(x) == rim || abs(y) == rim;
        for (int i = 0; !large && i < 9; i++)
            ARRAY_PUSH(&waiting, cell + (i / 3 - 1) * side + i % 3 - 1);
    }
    ARRAY_FREE(&waiting);
    free(reached);
    return large;
}

/* The mean share of the light on a stretch, or on the line `inward_mm` nearer the tool's centre. */
static float mean_share(const PhotoSight *sight, Stretch stretch, double inward_mm)
{
    float light = 0, expected = 1e-6F;
    for (const LaneSample *at = stretch.first; at < stretch.past; at++) {
        LaneSample sample =
            sight_sample(sight, vec2_step(at->pixel, at->inward, inward_mm / sight->mm_per_px));
        light += tells(&sample) ? sample.light : 0;
        expected += tells(&sample) ? sample.expected : 0;
    }
    return light / expected;
}

static bool is_dark_band(const PhotoSight *sight, Stretch stretch)
{
    return mean_share(sight, stretch, 0) <
           WALL_OF_TABLE * mean_share(sight, stretch, WIDEST_WALL_MM);
}

static Stretch round_about(Stretch run, const LaneSample *middle, ptrdiff_t reach)
{
    return (Stretch){middle - run.first > reach ? middle - reach : run.first,
                     run.past - middle > reach ? middle + reach : run.past};
}

static bool hides_as_opaque(const PhotoSight *sight, Stretch near, const LaneSample *at,
                            float share)
{
    if (share >= BLACK_LIGHT && netting_shows(near) && !is_dark_band(sight, near))
        return false;
    /* Without the empty table, the sample may lie on a wire beside the leather. */
    bool knows_wires = sight->empty.pixels || sight->wire_mm == 0;
    double reach_mm = knows_wires ? 2 * fmax(sight->wire_mm, THICKEST_FIBRE_MM / 2) : 0;
    return meets_mass(sight, at->pixel, share + SAME_THING_LIGHT, reach_mm);
}

/* Without the empty table, a wire at each end of a speck makes it seem longer. */
static size_t opaque_samples(const PhotoSight *sight, const Lane *lane)
{
    double wires_mm = sight->empty.pixels ? 0 : 2 * sight->wire_mm;
    return (size_t)fmax((SHORTEST_OPAQUE_MM + wires_mm) / lane->spacing_mm, 1);
}

static const LaneSample *find_opaque(const PhotoSight *sight, const Lane *lane, Stretch run)
{
    size_t needed = opaque_samples(sight, lane), opaque = 0;
    ptrdiff_t reach = (ptrdiff_t)(SHORTEST_WALL_MM / lane->spacing_mm) + 1;
    for (const LaneSample *at = run.first; at < run.past; at++) {
        if (!tells(at))
            continue;
        float share = careful_share(sight, at->pixel);
        opaque = share < OPAQUE_LIGHT ? opaque + 1 : 0;
        if (opaque < needed)
            continue;
        if (hides_as_opaque(sight, round_about(run, at, reach), at, share))
            return at;
        opaque = 0;
    }
    return NULL;
}

static const LaneSample *find_wall(const PhotoSight *sight, const Lane *lane, Stretch run)
{
    ptrdiff_t length = (ptrdiff_t)(SHORTEST_WALL_MM / lane->spacing_mm) + 2;
    for (ptrdiff_t from = 0; from + length <= run.past - run.first; from += length / 2) {
        Stretch stretch = {run.first + from, run.first + from + length};
        ptrdiff_t dim = 0;
        for (const LaneSample *at = stretch.first; at < stretch.past; at++)
            dim += tells(at) && careful_share(sight, at->pixel) < DIM_LIGHT;
        const LaneSample *middle = stretch.first + length / 2;
        if (2 * dim > length && !netting_shows(stretch) &&
            !netting_shows(round_about(run, middle, length)) && is_dark_band(sight, stretch) &&
            meets_mass(sight, middle->pixel, mean_share(sight, stretch, 0) + SAME_THING_LIGHT / 2,
                       WIDEST_WALL_MM))
            return middle;
    }
    return NULL;
}

static int wires_due(const PhotoSight *sight, const LaneSample *samples, size_t count)
{
    int wires = 0;
    bool was_on_wire = true;
    for (size_t i = 0; i < count; i++) {
        bool on_wire = sight_least_expected(sight, samples[i].pixel, 0) < DIM_LIGHT;
        wires += on_wire && !was_on_wire;
        was_on_wire = on_wire;
    }
    return wires;
}

static const LaneSample *find_reflection(const PhotoSight *sight, const Lane *lane)
{
    size_t length = (size_t)(REFLECTION_MM / lane->spacing_mm) + 2;
    for (size_t from = 0; from + length <= lane->samples.count; from += length / 2) {
        const LaneSample *samples = lane->samples.items + from;
        float least = samples[0].light, most = least;
        for (size_t i = 1; i < length && least > REFLECTION_EVENNESS * most; i++) {
            least = samples[i].light < least ? samples[i].light : least;
            most = samples[i].light > most ? samples[i].light : most;
        }
        /* Overexposure washes the wires out too, and a drop is too dark to show them. */
        if (least > REFLECTION_EVENNESS * most && least > OPAQUE_LIGHT &&
            !sight_is_clipped(sight, samples->pixel) &&
            wires_due(sight, samples, length) >= REFLECTION_WIRES)
            return samples + length / 2;
    }
    return NULL;
}

static const LaneSample *find_in_dim(const PhotoSight *sight, const Lane *lane, Stretch dim)
{
    const LaneSample *hidden = NULL;
    for (Stretch run = {.past = dim.first}; !hidden && run.past < dim.past;) {
        while (run.past < dim.past && is_open(run.past))
            run.past++;
        for (run.first = run.past; run.past < dim.past && !is_open(run.past);)
            run.past++;
        if ((size_t)(run.past - run.first) < opaque_samples(sight, lane))
            continue;
        hidden = find_opaque(sight, lane, run);
        if (!hidden && sight->empty.pixels && !lane->is_centre)
            hidden = find_wall(sight, lane, run);
    }
    return hidden;
}

/* Each look at the empty table's photo waits for memory. Most dim stretches are one wire, too short
 * to hide anything, and get no look. */
const LaneSample *sight_find_hidden(const PhotoSight *sight, Lane *lane)
{
    LaneSample *samples = lane->samples.items;
    size_t count = lane->samples.count, shortest = opaque_samples(sight, lane);
    sight_read_lights(sight, samples, count);
    const LaneSample *hidden = NULL;
    for (size_t i = 0, dims = 0; !hidden && i < count; i++) {
        dims = (dims + 1) * (samples[i].light < PLAIN_LIGHT);
        if (dims < shortest || (i + 1 < count && samples[i + 1].light < PLAIN_LIGHT))
            continue;
        sight_read_expected(sight, samples + i + 1 - dims, dims);
        hidden = find_in_dim(sight, lane, (Stretch){samples + i + 1 - dims, samples + i + 1});
    }
    return !hidden && sight->empty.pixels && lane->is_centre ? find_reflection(sight, lane)
                                                             : hidden;
}
