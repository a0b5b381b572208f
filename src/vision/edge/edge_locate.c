#include "vision/edge/edge_locate.h"

#include "base/vectorised.h"
#include "vision/edge/edge_sums.h"

/* Beyond this many sigmas and a pixel, blur moves under 1% of the step. The levels are read there.
 */
#define SKIRT_SIGMAS 2.3
#define PLATEAU_PX 2.0F
/* The most of a short profile that each may take, so that both fit on both sides. */
#define SKIRT_SHARE 0.35
#define PLATEAU_SHARE 0.14
/* The first guess counts light under a quarter as shadow and over three quarters as open, so that
 * it needs the levels only roughly, and looks at this much of the skirt. */
#define BALANCE_SLOPE 2.0F
#define BALANCE_SKIRT 0.7F
/* A wall that gives less light than this many samples of open table hardly changes the profile. */
#define FAINT_WALL 0.3F
/* The rough ring runs along the foot of a wall that is no brighter than this, and may run along the
 * top of one that is twice as bright. */
#define WALL_AS_LEATHER 0.18F
/* A soft shadow goes on brightening past the profile's end, by up to this factor. A stain does not.
 */
#define STILL_RISING 1.5F

/* How far an edge's blur reaches. */
static double skirt_px(double blur_px)
{
    return SKIRT_SIGMAS * blur_px + 1;
}

double edge_fit_reach_px(double blur_px, double search_px)
{
    return search_px + skirt_px(blur_px) + PLATEAU_PX;
}

float edge_skirt(const EdgeProfile *profile, double blur_px)
{
    return (float)clamp(skirt_px(blur_px) / profile->px_per_sample, 1,
                        SKIRT_SHARE * profile->count);
}

/* Moves from the site to where as much light lies inside as shadow outside. */
VECTORISED static float balance(const EdgeProfile *profile, EdgeLevels levels, float skirt,
                                float margin)
{
    float shadow[PROFILE_SAMPLES];
    for (int i = 0; i < profile->count; i++) {
        float open = levels.gain * profile->behind[i] - levels.dark;
        float lit = (profile->photo[i] - levels.dark) / greater(open, 1e-4F);
        shadow[i] = lesser(greater(0.5F + BALANCE_SLOPE * (0.5F - lit), 0), 1);
    }
    Sums sums;
    sum_up(&sums, shadow, profile->count);
    float edge = profile->site;
    for (int round = 0; round < 3; round++)
        edge = (float)clamp(edge - skirt + sum_between(&sums, edge - skirt, edge + skirt),
                            margin - 0.5, profile->count - margin - 0.5);
    return edge;
}

float edge_wall_light(const EdgeProfile *profile, float dark)
{
    return profile->table_light > dark ? profile->wall_share * (profile->table_light - dark) : 0;
}

/* The half sample at which the top face, a lit wall and the open table, unblurred, fit best. */
static float match_wall(const EdgeProfile *profile, EdgeLevels levels, float margin)
{
    float as_wall[PROFILE_SAMPLES] = {0}, as_open[PROFILE_SAMPLES] = {0};
    float wall_light = edge_wall_light(profile, levels.dark);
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
    float skirt = edge_skirt(profile, blur_px);
    float plateau =
        (float)clamp(PLATEAU_PX / profile->px_per_sample, 0, PLATEAU_SHARE * profile->count);
    levels->dark = profile->photo[0];
    for (int i = 1; i <= profile->count / 2; i++)
        levels->dark = profile->photo[i] < levels->dark ? profile->photo[i] : levels->dark;
    /* A stain beside the edge passes less light than the picture as a whole leads one to expect. */
    levels->gain = greater(edge_peak_gain(profile), DARKEST_STAIN * levels->gain);
    float edge = profile->wall_share * profile->wall > FAINT_WALL
                     ? match_wall(profile, *levels, skirt + plateau / 2)
                     : balance(profile, *levels, BALANCE_SKIRT * skirt, skirt + plateau);
    Sums photo, behind;
    sum_up(&photo, profile->photo, profile->count);
    sum_up(&behind, profile->behind, profile->count);
    float lit = edge + skirt, unlit = greater(edge - profile->wall - skirt, plateau - 0.5F);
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
    return (lesser(STILL_RISING * brightest, 1) - darkest) / (steepest * sqrtf(2 * (float)M_PI)) *
           profile->px_per_sample;
}
