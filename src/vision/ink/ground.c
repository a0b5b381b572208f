/* A small median takes the lines away, and leaves smooth regions with steps between them. A large
 * region is paper, desk or a broad shape. Any other takes the value of the nearest large one. */
#include "vision/ink/ground.h"

#include "geometry/grid/grid_filter.h"
#include "vision/raster/threshold.h"

enum {
    MEDIAN_RADIUS = 2, /* samples */
    SMOOTH_STEP = 8,   /* of 255: shade changes less from one sample to the next */
    MAIN_INK_STEP = 20,
    LEAST_INK_SAMPLES = 3,
    NOISE_SIGMAS = 6,
    UNSURE_SAMPLES = 3, /* the median moves a region's corner this far */
    NONE = -1
};

/* Of all the samples. */
static const double LARGE_SHARE = 0.04;
/* Of the picture's border. Paper with less of it lies on a desk, where nothing is drawn. */
static const double ON_BORDER_SHARE = 0.1;
/* Of the distances from the median: about one sigma, and clear of ink on a quarter of the paper. */
static const double NOISE_QUANTILE = 0.7;
/* Of a region's values. What is no lighter may be bare paper that shows through a shaded area. */
static const double LIT_QUANTILE = 0.75;

typedef struct {
    Histogram values, noise;
    int on_border, ink_samples;
} GroundRegion;

typedef struct {
    Grid samples, medians;
    int *region_of; /* for each sample; NONE outside the large regions */
    bool *inland;   /* for each sample: its region, of any size, keeps off the border */
    ARRAY(GroundRegion) regions;
} Survey;

static int neighbour_of(const Grid *grid, int place, int side)
{
    int x = place % grid->width + (side == 0) - (side == 1);
    int y = place / grid->width + (side == 2) - (side == 3);
    return index_within(y, grid->height) * grid->width + index_within(x, grid->width);
}

static bool is_outermost(const Grid *grid, int place)
{
    int x = place % grid->width, y = place / grid->width;
    return !x || !y || x == grid->width - 1 || y == grid->height - 1;
}

static void flood(const Grid *medians, int first, bool *seen, Ints *members)
{
    members->count = 0;
    seen[first] = true;
    ARRAY_PUSH(members, first);
    for (size_t i = 0; i < members->count; i++) {
        for (int side = 0; side < 4; side++) {
            int from = members->items[i], to = neighbour_of(medians, from, side);
            if (!seen[to] && fabsf(medians->values[to] - medians->values[from]) <= SMOOTH_STEP) {
                seen[to] = true;
                ARRAY_PUSH(members, to);
            }
        }
    }
}

/* Away from the region's edge, where the corners of its neighbours look like marks. */
static bool is_well_inside(const Survey *survey, int place)
{
    for (int side = 0; side < 4; side++) {
        int far = place;
        for (int step = 0; step < UNSURE_SAMPLES; step++)
            far = neighbour_of(&survey->medians, far, side);
        if (survey->region_of[far] != survey->region_of[place])
            return false;
    }
    return true;
}

/* Two samples wide at least, as the blur of the region's own edge is not. */
static bool is_beside_dark_shape(const Survey *survey, int place)
{
    const float *medians = survey->medians.values;
    for (int side = 0; side < 4; side++) {
        int near =
            neighbour_of(&survey->medians, neighbour_of(&survey->medians, place, side), side);
        int far = neighbour_of(&survey->medians, near, side);
        if (medians[place] - medians[near] > MAIN_INK_STEP &&
            medians[place] - medians[far] > MAIN_INK_STEP && survey->inland[near] &&
            survey->inland[far])
            return true;
    }
    return false;
}

static void add_region(Survey *survey, const Ints *members)
{
    const Grid *medians = &survey->medians;
    GroundRegion region = {.values.total = members->count, .noise.total = members->count};
    for (size_t i = 0; i < members->count; i++)
        survey->region_of[members->items[i]] = (int)survey->regions.count;
    for (size_t i = 0; i < members->count; i++) {
        int place = members->items[i];
        int darker = (int)(medians->values[place] - survey->samples.values[place]);
        region.values.counts[(int)medians->values[place]]++;
        region.noise.counts[abs(darker)]++;
        region.on_border += is_outermost(medians, place);
        region.ink_samples += darker > MAIN_INK_STEP && is_well_inside(survey, place);
    }
    ARRAY_PUSH(&survey->regions, region);
}

static void find_regions(Survey *survey)
{
    size_t count = grid_count(&survey->medians);
    bool *seen = NEW(bool, count);
    Ints members = {0};
    for (size_t i = 0; i < count; i++)
        survey->region_of[i] = NONE;
    for (size_t i = 0; i < count; i++) {
        if (seen[i])
            continue;
        flood(&survey->medians, (int)i, seen, &members);
        bool inland = true;
        for (size_t m = 0; m < members.count; m++)
            inland &= !is_outermost(&survey->medians, members.items[m]);
        for (size_t m = 0; m < members.count; m++)
            survey->inland[members.items[m]] = inland;
        if ((double)members.count >= LARGE_SHARE * (double)count)
            add_region(survey, &members);
    }
    for (size_t i = 0; i < count && survey->regions.count; i++)
        if (survey->region_of[i] != NONE && is_beside_dark_shape(survey, (int)i))
            survey->regions.items[survey->region_of[i]].ink_samples++;
    ARRAY_FREE(&members);
    free(seen);
}

static int level_of(const GroundRegion *region)
{
    return histogram_quantile(&region->values, LIT_QUANTILE);
}

static bool is_drawn_on(const GroundRegion *region)
{
    return region->ink_samples >= LEAST_INK_SAMPLES;
}

static bool is_on_border(const Survey *survey, const GroundRegion *region)
{
    return region->on_border >=
           ON_BORDER_SHARE * 2 * (survey->medians.width + survey->medians.height);
}

/* The lightest region that is drawn on, or else the largest. */
static const GroundRegion *choose_paper(const Survey *survey)
{
    const GroundRegion *paper = NULL;
    int best = -1;
    for (size_t i = 0; i < survey->regions.count; i++) {
        const GroundRegion *region = &survey->regions.items[i];
        int rank = is_drawn_on(region) ? (int)grid_count(&survey->medians) + level_of(region)
                                       : (int)region->values.total;
        if (rank > best) {
            best = rank;
            paper = region;
        }
    }
    return paper;
}

/* A blank light area within the picture, and smaller than the paper, is a filled shape in the other
 * ink. */
static bool is_ground(const Survey *survey, int place, const GroundRegion *paper)
{
    if (survey->region_of[place] == NONE)
        return false;
    const GroundRegion *region = &survey->regions.items[survey->region_of[place]];
    return region == paper || is_on_border(survey, region) ||
           region->values.total > paper->values.total ||
           histogram_quantile(&region->values, 0.5) <= level_of(paper);
}

static Ints find_sources(const Survey *survey, const GroundRegion *paper)
{
    Ints sources = {0}, reached = {0};
    for (int place = 0; place < (int)grid_count(&survey->medians); place++) {
        ARRAY_PUSH(&sources, is_ground(survey, place, paper) ? place : NONE);
        if (ARRAY_LAST(&sources) != NONE)
            ARRAY_PUSH(&reached, place);
    }
    for (size_t i = 0; i < reached.count; i++) {
        for (int side = 0; side < 4; side++) {
            int to = neighbour_of(&survey->medians, reached.items[i], side);
            if (sources.items[to] == NONE) {
                sources.items[to] = sources.items[reached.items[i]];
                ARRAY_PUSH(&reached, to);
            }
        }
    }
    ARRAY_FREE(&reached);
    return sources;
}

static float lightest_ground_near(const Survey *survey, const Ints *sources, int place)
{
    const Grid *medians = &survey->medians;
    int x = place % medians->width, y = place / medians->width;
    float lightest = 0;
    for (int row = y - UNSURE_SAMPLES; row <= y + UNSURE_SAMPLES; row += UNSURE_SAMPLES) {
        const int *from = sources->items + index_within(row, medians->height) * medians->width;
        for (int column = x - UNSURE_SAMPLES; column <= x + UNSURE_SAMPLES;
             column += UNSURE_SAMPLES) {
            float value = medians->values[from[index_within(column, medians->width)]];
            lightest = value > lightest ? value : lightest;
        }
    }
    return lightest;
}

/* Marks are looked for on the paper, and on the darker parts of a page that fills the picture. */
static bool is_searched(const Survey *survey, const GroundRegion *region, const GroundRegion *paper)
{
    for (size_t r = 0; r < survey->regions.count && is_on_border(survey, region); r++) {
        const GroundRegion *page = &survey->regions.items[r];
        if (is_on_border(survey, page) && level_of(page) >= level_of(paper) &&
            level_of(page) > level_of(region))
            return true;
    }
    return region == paper;
}

static void set_ceiling(const Survey *survey, const GroundRegion *paper, int least_step,
                        Ground *ground)
{
    for (size_t r = 0; r < survey->regions.count; r++) {
        const GroundRegion *region = &survey->regions.items[r];
        if (!is_searched(survey, region, paper))
            continue;
        float step =
            fmaxf((float)least_step,
                  (float)(NOISE_SIGMAS * histogram_quantile(&region->noise, NOISE_QUANTILE)));
        float least = (float)level_of(region) + step / 2;
        for (size_t i = 0; i < ground->sources.count; i++)
            if (survey->region_of[ground->sources.items[i]] == (int)r)
                ground->ceiling.values[i] =
                    (float)clamp(lightest_ground_near(survey, &ground->sources, (int)i) + step,
                                 fminf(least, 255), 255);
    }
}

Ground ground_find(const FlatPhoto *view, bool light_ink, int least_step)
{
    Ground ground = {area_samples_place(view), .flip = light_ink ? 255 : 0};
    Survey survey = {.samples = area_samples_read(ground.samples, &view->photo)};
    for (size_t i = 0; i < grid_count(&survey.samples); i++)
        survey.samples.values[i] = (float)((int)survey.samples.values[i] ^ ground.flip);
    survey.medians = grid_copy(&survey.samples);
    grid_median(&survey.medians, MEDIAN_RADIUS);
    survey.region_of = NEW(int, grid_count(&survey.samples));
    survey.inland = NEW(bool, grid_count(&survey.samples));
    find_regions(&survey);
    ground.ceiling = grid_create(ground.samples.columns, ground.samples.rows, 255);
    const GroundRegion *paper = choose_paper(&survey);
    if (paper) {
        ground.has_main_ink = is_drawn_on(paper);
        ground.sources = find_sources(&survey, paper);
        set_ceiling(&survey, paper, least_step, &ground);
    }
    grid_free(&survey.samples);
    grid_free(&survey.medians);
    free(survey.region_of);
    free(survey.inland);
    ARRAY_FREE(&survey.regions);
    return ground;
}

Grid ground_levels(const Ground *ground, const Image *image)
{
    Grid medians = area_samples_read(ground->samples, image);
    grid_median(&medians, MEDIAN_RADIUS);
    for (size_t i = 0; i < ground->sources.count; i++) /* a source is its own source */
        medians.values[i] = medians.values[ground->sources.items[i]];
    return medians;
}

void ground_free(Ground *ground)
{
    ARRAY_FREE(&ground->sources);
    grid_free(&ground->ceiling);
}
