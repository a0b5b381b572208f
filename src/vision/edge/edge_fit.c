#include "vision/edge/edge_fit.h"

#include "vision/edge/edge_blur.h"

#define PLATEAU_PX 2.0F
/* The error of the summed light, in pixels of open background: from noise, and as a share of what
 * deblurring changed. */
#define NOISE_PX 0.04F
#define DEBLUR_DOUBT 0.3F
/* The error of a wall's light, as a share of it. */
#define WALL_DOUBT 0.04F
/* A wall that gives less light than this many samples of open table hardly changes the profile. */
#define FAINT_WALL 0.3F
/* The same of room light, which the leather shades from the table beside it. */
#define VEIL_DOUBT 0.7F
#define GRAIN_SIGMAS 1.5F
/* A fit is tried again further off when it misses by this share of the step, beside a wire that
 * leaves less than this share of it. The new one must cut the squares to this share. */
#define POOR_MISFIT 0.1F
#define BESIDE_WIRE 0.7F
#define FAR_BETTER 0.4F
/* The rough ring runs along the foot of a wall that is no brighter than this, and may run along the
 * top of one that is twice as bright. */
#define WALL_AS_LEATHER 0.18F
/* A soft shadow goes on brightening past the profile's end, by up to this factor. A stain does not.
 */
#define STILL_RISING 1.5F
enum { TRIALS = 9 };

/* Running sums: at[i] holds the samples below i. */
typedef struct {
    int count;
    float at[PROFILE_SAMPLES + 1];
} Sums;

static void sum_up(Sums *sums, const float *samples, int count)
{
    sums->count = count;
    sums->at[0] = 0;
    for (int i = 0; i < count; i++)
        sums->at[i + 1] = sums->at[i] + samples[i];
}

static float sum_to(const Sums *sums, float position)
{
    float bound = (float)clamp(position + 0.5F, 0, sums->count - 1e-3);
    const float *below = &sums->at[(int)bound];
    return below[0] + (below[1] - below[0]) * (bound - (float)(int)bound);
}

static float sum_between(const Sums *sums, float from, float to)
{
    return sum_to(sums, to) - sum_to(sums, from);
}

/* How far an edge's blur reaches. */
static double skirt_px(double blur_px)
{
    return 2.3 * blur_px + 1.0;
}

double edge_fit_reach_px(double blur_px, double search_px)
{
    return search_px + skirt_px(blur_px) + PLATEAU_PX;
}

/* The skirt in samples, or as much as a short profile has room for. */
static float skirt_of(const EdgeProfile *profile, double blur_px)
{
    return (float)clamp(skirt_px(blur_px) / profile->px_per_sample, 1, 0.35 * profile->count);
}

/* Moves from the site to where as much light lies inside as shadow outside. */
static float balance(const EdgeProfile *profile, EdgeLevels levels, float skirt, float margin)
{
    float shadow[PROFILE_SAMPLES] = {0};
    for (int i = 0; i < profile->count; i++) {
        float open = levels.gain * profile->behind[i] - levels.dark;
        float lit = (profile->photo[i] - levels.dark) / (open > 1e-4F ? open : 1e-4F);
        shadow[i] = lit < 0.25F ? 1 : lit > 0.75F ? 0 : 1.5F - 2 * lit;
    }
    Sums sums;
    sum_up(&sums, shadow, profile->count);
    float edge = profile->site;
    for (int round = 0; round < 3; round++)
        edge = (float)clamp(edge - skirt + sum_between(&sums, edge - skirt, edge + skirt),
                            margin - 0.5, profile->count - margin - 0.5);
    return edge;
}

/* Above the top face's. */
static float wall_light_of(const EdgeProfile *profile, float dark)
{
    return profile->table_light > dark ? profile->wall_share * (profile->table_light - dark) : 0;
}

/* The half sample at which the top face, a lit wall and the open table, unblurred, fit best. */
static float match_wall(const EdgeProfile *profile, EdgeLevels levels, float margin)
{
    float as_wall[PROFILE_SAMPLES] = {0}, as_open[PROFILE_SAMPLES] = {0};
    float wall_light = wall_light_of(profile, levels.dark);
    for (int i = 0; i < profile->count; i++) {
        /* The squares that each would add to those of the top face. */
        float light = profile->photo[i] - levels.dark;
        float open = levels.gain * profile->behind[i] - levels.dark;
        as_wall[i] = wall_light * (wall_light - 2 * light);
        as_open[i] = open * (open - 2 * light);
    }
    Sums wall, open;
    sum_up(&wall, as_wall, profile->count);
    sum_up(&open, as_open, profile->count);
    float best = profile->site, least = INFINITY, first = margin + profile->wall - 0.5F;
    float beyond = (float)clamp((profile->wall_share - WALL_AS_LEATHER) / WALL_AS_LEATHER, 0, 1);
    float last = (float)profile->count - margin - 0.5F - (1 - beyond) * profile->wall;
    for (int step = 0; first + (float)step / 2 <= last; step++) {
        float edge = first + (float)step / 2;
        float squares = sum_between(&wall, edge - profile->wall, edge) - sum_to(&open, edge);
        best = squares < least ? edge : best;
        least = squares < least ? squares : least;
    }
    return best;
}

float edge_peak_gain(const EdgeProfile *profile)
{
    float photo = 0, behind = 1e-6F;
    for (int i = profile->count / 2; i < profile->count; i++) {
        photo = profile->photo[i] > photo ? profile->photo[i] : photo;
        behind = profile->behind[i] > behind ? profile->behind[i] : behind;
    }
    return photo / behind;
}

float edge_locate(const EdgeProfile *profile, double blur_px, EdgeLevels *levels)
{
    float skirt = skirt_of(profile, blur_px);
    float plateau = (float)clamp(PLATEAU_PX / profile->px_per_sample, 0, 0.14 * profile->count);
    levels->dark = profile->photo[0];
    for (int i = 1; i <= profile->count / 2; i++)
        levels->dark = profile->photo[i] < levels->dark ? profile->photo[i] : levels->dark;
    /* A stain beside the edge passes less light than the picture as a whole leads one to expect. */
    levels->gain = fmaxf(edge_peak_gain(profile), DARKEST_STAIN * levels->gain);
    float edge = profile->wall_share * profile->wall > FAINT_WALL
                     ? match_wall(profile, *levels, skirt + plateau / 2)
                     : balance(profile, *levels, 0.7F * skirt, skirt + plateau);
    Sums photo, behind;
    sum_up(&photo, profile->photo, profile->count);
    sum_up(&behind, profile->behind, profile->count);
    float lit = edge + skirt, unlit = fmaxf(edge - profile->wall - skirt, plateau - 0.5F);
    levels->dark = sum_between(&photo, unlit - plateau, unlit) / plateau;
    levels->gain = sum_between(&photo, lit, lit + plateau) /
                   (sum_between(&behind, lit, lit + plateau) + 1e-6F);
    return edge;
}

float edge_softness_px(const EdgeProfile *profile, float gain)
{
    float shares[PROFILE_SAMPLES], darkest = 1, brightest = 0, steepest = 1e-6F;
    for (int i = 0; i < profile->count; i++)
        shares[i] = profile->photo[i] / (gain * profile->behind[i] + 1e-6F);
    for (int i = 1; i < profile->count; i++) {
        darkest = shares[i] < darkest ? shares[i] : darkest;
        brightest = shares[i] > brightest ? shares[i] : brightest;
        steepest = shares[i] - shares[i - 1] > steepest ? shares[i] - shares[i - 1] : steepest;
    }
    return (fminf(STILL_RISING * brightest, 1) - darkest) / (steepest * sqrtf(2 * (float)M_PI)) *
           profile->px_per_sample;
}

/* The background as the leather hides it: above the leather's own light, and without the blur. */
typedef struct {
    float blurred[PROFILE_SAMPLES]; /* as photographed */
    float sharp[PROFILE_SAMPLES];
    Sums hidden; /* of the sharp one */
    float top;   /* the open level */
    float doubt; /* of `hidden` */
    float least; /* the darkest of the blurred samples near the edge */
} Backdrop;

static bool has_detail(const EdgeProfile *profile, int first, int last)
{
    for (int i = first; i + 2 <= last; i++)
        if (fabsf(profile->behind[i + 2] - profile->behind[i]) > 0.06F * profile->behind[i])
            return true;
    return false;
}

static void recover_backdrop(const EdgeProfile *profile, EdgeLevels levels, const Kernel *kernel,
                             float located, Backdrop *backdrop)
{
    int count = profile->count;
    int first = (int)clamp(located - 2, 0, count - 1), last = (int)clamp(located + 3, 0, count - 1);
    backdrop->top = backdrop->doubt = 0;
    for (int i = 0; i < count; i++) {
        float open = levels.gain * profile->behind[i] - levels.dark;
        backdrop->blurred[i] = backdrop->sharp[i] = open;
        backdrop->top = open > backdrop->top ? open : backdrop->top;
    }
    backdrop->least = backdrop->top;
    for (int i = first; i <= last; i++)
        backdrop->least = fminf(backdrop->least, backdrop->blurred[i]);
    sum_up(&backdrop->hidden, backdrop->blurred, count);
    if (!has_detail(profile, first, last))
        return;
    float sharp[PROFILE_SAMPLES], again[PROFILE_SAMPLES], moved = 0;
    kernel_deblur(kernel, profile->behind, count, sharp);
    kernel_blur(kernel, sharp, count, again);
    /* Only the light that blur moved past each place is taken from the estimate, which keeps the
     * estimate's own errors from adding up along the profile. */
    for (int i = 0; i < count; i++) {
        backdrop->sharp[i] = levels.gain * sharp[i] - levels.dark;
        moved += levels.gain * (sharp[i] - again[i]);
        backdrop->hidden.at[i + 1] += moved;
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
    Kernel kernel;
    Backdrop backdrop;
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
        uncovered[i] = fitting->backdrop.sharp[i] * open + fitting->wall_light * (past_top - open);
    }
    kernel_blur(&fitting->kernel, uncovered, profile->count, expected);
    float middle = (fitting->least + fitting->most) / 2;
    int last = (int)clamp(middle + fitting->skirt + 1, 0, profile->count - 1);
    *squares = 0;
    for (int i = (int)clamp(middle - profile->wall - fitting->skirt, 0, last); i <= last; i++) {
        float miss = fabsf(profile->photo[i] - fitting->dark - expected[i]) / fitting->backdrop.top;
        worst = miss > worst ? miss : worst;
        *squares += miss * miss;
    }
    return worst;
}

static void bound_by_light(Fitting *fitting)
{
    const Backdrop *backdrop = &fitting->backdrop;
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
              width = fminf(2 * fitting->skirt + wall, (float)count);
        float from = (float)clamp(edge - wall - fitting->skirt, -0.5, count - 0.5 - width),
              to = from + width;
        float from_table = sum_between(&photo, from, to) - fitting->dark * width - wall_light;
        float hidden = sum_to(&open, to) - from_table;
        float inner = passing(&backdrop->hidden, hidden - tolerance, from, to, 1);
        float outer = passing(&backdrop->hidden, hidden + tolerance, to, from, -1);
        fitting->least = fminf(inner, outer);
        fitting->most = fmaxf(inner, outer);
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
    float plausible = 2.5F * best + 0.002F;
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

EdgeFit edge_fit(const EdgeProfile *profile, double blur_px, EdgeLevels levels, float located)
{
    float sigma = (float)blur_px / profile->px_per_sample, squares;
    Fitting fitting = {.profile = profile,
                       .kernel = kernel_gaussian(sqrtf(sigma * sigma + profile->added_blur)),
                       .dark = levels.dark,
                       .grain = levels.grain,
                       .wall_light = wall_light_of(profile, levels.dark),
                       .skirt = skirt_of(profile, blur_px),
                       .least = located,
                       .most = located};
    const Backdrop *backdrop = &fitting.backdrop;
    recover_backdrop(profile, levels, &fitting.kernel, located, &fitting.backdrop);
    if (backdrop->top <= 0.15F * levels.dark + 1e-4F)
        return (EdgeFit){0};
    bound_by_light(&fitting);
    if (fitting.most - fitting.least > 0.6F)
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
