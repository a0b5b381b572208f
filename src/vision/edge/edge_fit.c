#include "vision/edge/edge_fit.h"

#include "vision/edge/edge_sums.h"

/* A background that changes by less than this share in two samples needs no deblurring. */
#define DETAIL 0.06F
/* There is no edge to find where the table is brighter than the leather by less than this share. */
#define LEAST_CONTRAST 0.15F
/* Bounds further apart are narrowed to the trials within these of the best one's squares. */
#define WIDE_SAMPLES 0.6F
#define PLAUSIBLE_TIMES 2.5F
#define PLAUSIBLE_SQUARES 0.002F
/* The error of the summed light, in pixels of open background: from noise, and as a share of what
 * deblurring changed. */
#define NOISE_PX 0.04F
#define DEBLUR_DOUBT 0.3F
/* The error of a wall's light, as a share of it. */
#define WALL_DOUBT 0.04F
/* The same of room light, which the leather shades from the table beside it. */
#define VEIL_DOUBT 0.7F
#define GRAIN_SIGMAS 1.5F
/* A fit is tried again further off when it misses by this share of the step, beside a wire that
 * leaves less than this share of it. The new one must cut the squares to this share. */
#define POOR_MISFIT 0.1F
#define BESIDE_WIRE 0.7F
#define FAR_BETTER 0.4F
enum { TRIALS = 9, NEAR_SAMPLES = 2 };

/* The background as the leather hides it: above the leather's own light, and without the blur. */
typedef struct {
    float blurred[PROFILE_SAMPLES]; /* as photographed */
    float sharp[PROFILE_SAMPLES];
    Sums hidden; /* of the sharp one */
    float top;   /* the open level */
    float doubt; /* of `hidden` */
    float least; /* the darkest of the blurred samples near the edge */
} Backdrop;

static int sample_near(const EdgeProfile *profile, float position)
{
    return (int)clamp(position, 0, profile->count - 1);
}

static bool has_detail(const EdgeProfile *profile, float located)
{
    int last = sample_near(profile, located + NEAR_SAMPLES + 1);
    for (int i = sample_near(profile, located - NEAR_SAMPLES); i + 2 <= last; i++)
        if (fabsf(profile->behind[i + 2] - profile->behind[i]) > DETAIL * profile->behind[i])
            return true;
    return false;
}

void edge_fit_ready(const EdgeProfile *profile, double blur_px, float located, Sharpened *ready)
{
    float sigma = (float)blur_px / profile->px_per_sample;
    ready->profile = profile;
    ready->kernel = kernel_gaussian(sqrtf(sigma * sigma + profile->added_blur));
    ready->has_detail = has_detail(profile, located);
}

static void recover_backdrop(const Sharpened *ready, EdgeLevels levels, float located,
                             Backdrop *backdrop)
{
    const EdgeProfile *profile = ready->profile;
    int count = profile->count, first = sample_near(profile, located - NEAR_SAMPLES),
        last = sample_near(profile, located + NEAR_SAMPLES + 1);
    backdrop->top = backdrop->doubt = 0;
    for (int i = 0; i < count; i++) {
        float open = levels.gain * profile->behind[i] - levels.dark;
        backdrop->blurred[i] = backdrop->sharp[i] = open;
        backdrop->top = open > backdrop->top ? open : backdrop->top;
    }
    backdrop->least = backdrop->top;
    for (int i = first; i <= last; i++)
        backdrop->least = lesser(backdrop->least, backdrop->blurred[i]);
    sum_up(&backdrop->hidden, backdrop->blurred, count);
    if (!ready->has_detail)
        return;
    const float *sharp = ready->sharp, *again = ready->again;
    float sum = 0, moved = 0;
    /* Only the light that blur moved past each place is taken from the estimate, which keeps the
     * estimate's own errors from adding up along the profile. */
    for (int i = 0; i < count; i++) {
        backdrop->sharp[i] = levels.gain * sharp[i] - levels.dark;
        moved += levels.gain * (sharp[i] - again[i]);
        sum += backdrop->blurred[i];
        backdrop->hidden.at[i + 1] = sum + moved;
        if (i >= first && i < last && DEBLUR_DOUBT * fabsf(moved) > backdrop->doubt)
            backdrop->doubt = DEBLUR_DOUBT * fabsf(moved);
    }
}

/* The first place from `from`, going by `direction`, where the sums pass `level`; or `to`. */
static float passing(const Sums *sums, float level, float from, float to, int direction)
{
    float sign = (float)direction, at = from, miss = sign * (level - sum_to(sums, at));
    for (int bound = (int)(from + 0.5F) + (direction > 0); miss > 0; bound += direction) {
        float next = (float)bound - 0.5F;
        if (bound < 0 || bound > sums->count || sign * (at - to) >= 0)
            return to;
        float next_miss = sign * (level - sums->at[bound]);
        if (next_miss <= 0)
            return at + (next - at) * miss / (miss - next_miss);
        at = next;
        miss = next_miss;
    }
    return at;
}

/* A fit in progress. */
typedef struct {
    const EdgeProfile *profile;
    const Kernel *kernel;
    const Backdrop *backdrop;
    float dark, grain, wall_light, skirt;
    float least, most; /* the edge lies between these samples */
} Fitting;

/* How the photo differs from what an edge at `edge` would give, as shares of the step: the most at
 * one sample, and the sum of the squares. */
static float misfit_of(const Fitting *fitting, float edge, float *squares)
{
    const EdgeProfile *profile = fitting->profile;
    float uncovered[PROFILE_SAMPLES], expected[PROFILE_SAMPLES], worst = 0;
    for (int i = 0; i < profile->count; i++) {
        float open = (float)i + 0.5F - edge;
        float past_top = open + profile->wall;
        open = open < 0 ? 0 : open > 1 ? 1 : open;
        past_top = past_top < 0 ? 0 : past_top > 1 ? 1 : past_top;
        uncovered[i] = fitting->backdrop->sharp[i] * open + fitting->wall_light * (past_top - open);
    }
    kernel_blur(fitting->kernel, uncovered, profile->count, expected);
    float middle = (fitting->least + fitting->most) / 2;
    int last = (int)clamp(middle + fitting->skirt + 1, 0, profile->count - 1);
    *squares = 0;
    for (int i = (int)clamp(middle - profile->wall - fitting->skirt, 0, last); i <= last; i++) {
        float miss =
            fabsf(profile->photo[i] - fitting->dark - expected[i]) / fitting->backdrop->top;
        worst = miss > worst ? miss : worst;
        *squares += miss * miss;
    }
    return worst;
}

static void bound_by_light(Fitting *fitting)
{
    const Backdrop *backdrop = fitting->backdrop;
    int count = fitting->profile->count;
    Sums open, photo;
    sum_up(&open, backdrop->blurred, count);
    sum_up(&photo, fitting->profile->photo, count);
    float wall = fitting->profile->wall, wall_light = wall * fitting->wall_light;
    float tolerance =
        NOISE_PX * (backdrop->top + fitting->dark) + backdrop->doubt + WALL_DOUBT * wall_light;
    tolerance = hypotf(tolerance, GRAIN_SIGMAS * fitting->grain * fitting->skirt);
    float middle = (fitting->least + fitting->most) / 2;
    float behind_wires =
        backdrop->top * fitting->skirt - sum_between(&open, middle, middle + fitting->skirt);
    tolerance += VEIL_DOUBT * fitting->profile->veil * behind_wires;
    for (int round = 0; round < 2; round++) {
        float edge = (fitting->least + fitting->most) / 2,
              width = lesser(2 * fitting->skirt + wall, (float)count);
        float from = (float)clamp(edge - wall - fitting->skirt, -0.5, count - 0.5 - width),
              to = from + width;
        float from_table = sum_between(&photo, from, to) - fitting->dark * width - wall_light;
        float hidden = sum_to(&open, to) - from_table;
        float inner = passing(&backdrop->hidden, hidden - tolerance, from, to, 1);
        float outer = passing(&backdrop->hidden, hidden + tolerance, to, from, -1);
        fitting->least = lesser(inner, outer);
        fitting->most = greater(inner, outer);
    }
}

/* Pale leather is brighter than a wire, so the same light fits an edge on either side of one. The
 * profile's shape tells which. */
static void narrow_by_shape(Fitting *fitting)
{
    float squares[TRIALS], best = INFINITY, step = (fitting->most - fitting->least) / (TRIALS - 1);
    for (int i = 0; i < TRIALS; i++) {
        misfit_of(fitting, fitting->least + step * (float)i, &squares[i]);
        best = fminf(best, squares[i]);
    }
    int first = 0, last = TRIALS - 1;
    float plausible = PLAUSIBLE_TIMES * best + PLAUSIBLE_SQUARES;
    while (first < last && squares[first] > plausible)
        first++;
    while (last > first && squares[last] > plausible)
        last--;
    fitting->most = fitting->least + step * ((float)last + 0.5F);
    fitting->least += step * ((float)first - 0.5F);
}

/* Beside such a wire, the light may even fit an edge that is not within the bounds at all. */
static void search_by_shape(Fitting *fitting)
{
    Fitting wider = *fitting;
    float middle = (fitting->least + fitting->most) / 2, squares, wider_squares;
    wider.least = middle - fitting->skirt;
    wider.most = middle + fitting->skirt;
    wider.skirt = 2 * fitting->skirt;
    narrow_by_shape(&wider);
    wider.skirt = fitting->skirt;
    misfit_of(fitting, middle, &squares);
    misfit_of(&wider, (wider.least + wider.most) / 2, &wider_squares);
    if (wider_squares < FAR_BETTER * squares) {
        fitting->least = wider.least;
        fitting->most = wider.most;
    }
}

EdgeFit edge_fit(const Sharpened *ready, double blur_px, EdgeLevels levels, float located)
{
    const EdgeProfile *profile = ready->profile;
    Backdrop recovered, *backdrop = &recovered;
    recover_backdrop(ready, levels, located, backdrop);
    float squares;
    Fitting fitting = {.profile = profile,
                       .kernel = &ready->kernel,
                       .backdrop = backdrop,
                       .dark = levels.dark,
                       .grain = levels.grain,
                       .wall_light = edge_wall_light(profile, levels.dark),
                       .skirt = edge_skirt(profile, blur_px),
                       .least = located,
                       .most = located};
    if (backdrop->top <= LEAST_CONTRAST * levels.dark + 1e-4F)
        return (EdgeFit){0};
    bound_by_light(&fitting);
    if (fitting.most - fitting.least > WIDE_SAMPLES)
        narrow_by_shape(&fitting);
    float misfit = misfit_of(&fitting, (fitting.least + fitting.most) / 2, &squares);
    if (misfit > POOR_MISFIT && backdrop->least < BESIDE_WIRE * backdrop->top) {
        search_by_shape(&fitting);
        misfit = misfit_of(&fitting, (fitting.least + fitting.most) / 2, &squares);
    }
    float edge = (fitting.least + fitting.most) / 2;
    return (EdgeFit){
        .found = true,
        .offset_px = (edge - profile->site) * profile->px_per_sample,
        .slack_px = (fitting.most - fitting.least) / 2 * profile->px_per_sample,
        .busy_px = BUSY_PX * (1 - backdrop->least / backdrop->top),
        .grain_px = levels.grain * (fitting.skirt + profile->wall / 2) * profile->px_per_sample /
                    backdrop->top,
        .step = backdrop->top,
        .behind = (backdrop->top + levels.dark) / levels.gain,
        .misfit = misfit,
    };
}
