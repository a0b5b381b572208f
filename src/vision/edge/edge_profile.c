#include "vision/edge/edge_profile.h"

#include "base/vectorised.h"
#include "vision/edge/edge_lanes.h"

#define LEAST_COSINE 0.7 /* of 45 degrees, where rows give way to columns */
#define LEAST_STEP 0.2F  /* of the light; less is no edge */
#define QUARTILE_SIGMAS 1.349
/* In pixels squared: of a pixel's width and of interpolating, and the least that a lens leaves. */
#define PIXELS_VARIANCE 0.25
#define LEAST_VARIANCE 0.09
enum { MOST_LINES = 32 };

/* A profile's way through a picture. "Along" is the axis of its lines, "across" the other. */
typedef struct {
    bool columns;
    int direction; /* +1 or -1: towards the light */
    double along;  /* of sample 0, on the line at `across` */
    double across; /* the middle of the strip */
    double lines;  /* its width */
    double slope;  /* of the edge: along per across */
} Strip;

/* Reads an even `count` of a line's pixels; beyond the picture its border repeats. */
ALWAYS_INLINE void read_line(const Image *image, const Tone *tone, const Strip *strip, int line,
                             int first, int count, float *light)
{
    int length = strip->columns ? image->height : image->width;
    int lines = strip->columns ? image->width : image->height;
    ptrdiff_t stride = strip->columns ? image->width : 1;
    line = line < 0 ? 0 : line < lines ? line : lines - 1;
    ptrdiff_t start = (ptrdiff_t)line * (strip->columns ? 1 : image->width);
    int last = first + (count - 1) * strip->direction;
    if (image->deep || first < 0 || last < 0 || first >= length || last >= length) {
        for (int i = 0; i < count; i++) {
            ptrdiff_t along = (ptrdiff_t)clamp(first + i * strip->direction, 0, length - 1);
            light[i] = tone_light(tone, image, (size_t)(start + along * stride));
        }
        return;
    }
    const uint8_t *pixel = image->pixels + start + first * stride;
    stride *= strip->direction;
    for (int i = 0; i < count; i += 2, pixel += 2 * stride) {
        light[i] = tone->linear[pixel[0]];
        light[i + 1] = tone->linear[pixel[stride]];
    }
}

/* Returns the variance that the interpolation added. All lines are read before any is added, so
 * that the waits for their pixels overlap. */
VECTORISED static float average_strip(const Image *image, const Tone *tone, const Strip *strip,
                                      int count, float *restrict samples)
{
    double from = strip->across - strip->lines / 2, to = from + strip->lines;
    double per_line = 1 / strip->lines;
    float light[MOST_LINES + 2][PROFILE_SAMPLES + LANES], variance = 0;
    float of_this[MOST_LINES + 2], of_next[MOST_LINES + 2];
    int lines = 0;
    for (int line = (int)floor(from + 0.5); line - 0.5 < to; line++, lines++) {
        double covered = clamp(to, line - 0.5, line + 0.5) - clamp(from, line - 0.5, line + 0.5);
        float weight = (float)(covered * per_line);
        double start = (strip->along + (line - strip->across) * strip->slope) * strip->direction;
        double whole = floor(start);
        float part = (float)(start - whole);
        *(FloatLanes *)(light[lines] + count + 1) = (FloatLanes){0};
        read_line(image, tone, strip, line, (int)whole * strip->direction, count + 1, light[lines]);
        of_this[lines] = weight * (1 - part);
        of_next[lines] = weight * part;
        variance += weight * part * (1 - part);
    }
    for (int i = 0; i < count; i += LANES) {
        FloatLanes sum = {0};
        for (int line = 0; line < lines; line++)
            sum += of_this[line] * *(FloatLanes *)(light[line] + i) +
                   of_next[line] * *(FloatLanes *)(light[line] + i + 1);
        *(FloatLanes *)(samples + i) = sum;
    }
    return variance;
}

static Vec2 along_and_across(Vec2 vector, bool columns)
{
    return columns ? vec2(vector.y, vector.x) : vector;
}

static void prefetch_box(const Image *image, Vec2 pixel, Vec2 reach)
{
    const uint8_t *left = image->pixels + (int)clamp(pixel.x - reach.x, 0, image->width - 1);
    const uint8_t *right = image->pixels + (int)clamp(pixel.x + reach.x, 0, image->width - 1);
    int last = (int)clamp(pixel.y + reach.y, 0, image->height - 1);
    for (int y = (int)clamp(pixel.y - reach.y, 0, last); y <= last; y++) {
        __builtin_prefetch(left + (ptrdiff_t)y * image->width);
        __builtin_prefetch(right + (ptrdiff_t)y * image->width);
        __asm__ volatile(""); /* or GCC drops the loop, as one that does nothing */
    }
}

void edge_profile_prefetch(const EdgeSampling *sampling, const EdgeSite *site)
{
    double along = (sampling->reach_px + site->wall_px) / LEAST_COSINE;
    Vec2 reach = {fabs(site->to_light.x) * along + sampling->width_px / 2,
                  fabs(site->to_light.y) * along + sampling->width_px / 2};
    prefetch_box(sampling->photo, site->at_px, reach);
    if (sampling->behind && site->has_behind)
        prefetch_box(sampling->behind, vec2_add(site->at_px, site->behind_shift), reach);
}

/* Keeps the brightest sample as it is. */
static void add_veil(EdgeProfile *profile, float veil)
{
    float top = 0;
    for (int i = 0; i < profile->count; i++)
        top = profile->behind[i] > top ? profile->behind[i] : top;
    for (int i = 0; i < profile->count; i++)
        profile->behind[i] = (profile->behind[i] + veil * top) / (1 + veil);
}

void edge_profile_take(const EdgeSampling *sampling, const EdgeSite *site, EdgeProfile *profile)
{
    bool columns = fabs(site->to_light.y) > fabs(site->to_light.x);
    Vec2 normal = along_and_across(site->to_light, columns);
    Vec2 at = along_and_across(site->at_px, columns);
    profile->has_behind = sampling->behind && site->has_behind;
    Vec2 shift = along_and_across(profile->has_behind ? site->behind_shift : vec2(0, 0), columns);
    double cosine = clamp(fabs(normal.x), LEAST_COSINE, 1);
    int direction = normal.x < 0 ? -1 : 1;
    int half = (int)clamp(ceil((sampling->reach_px + site->wall_px) / cosine), 2,
                          PROFILE_SAMPLES / 2.0 - 1);
    /* The samples fall on the background's pixels, since its detail has to be recovered. */
    Strip strip = {.columns = columns,
                   .direction = direction,
                   .along = floor(at.x + shift.x + 0.5) - shift.x - half * direction,
                   .across = at.y,
                   .lines = clamp(sampling->width_px * cosine, 1, MOST_LINES),
                   .slope = -normal.y * direction / cosine};
    profile->count = 2 * half + 1;
    profile->site = (float)((at.x - strip.along) * direction);
    profile->px_per_sample = (float)cosine;
    profile->wall = fminf(site->wall_px / (float)cosine, (float)half);
    profile->wall_share = site->wall_share;
    profile->table_light = site->table_light;
    profile->veil = profile->has_behind ? (float)sampling->veil : 0;
    profile->added_blur =
        average_strip(sampling->photo, sampling->tone, &strip, profile->count, profile->photo);
    if (!profile->has_behind) {
        for (int i = 0; i < profile->count; i++)
            profile->behind[i] = 1;
        return;
    }
    strip.along += shift.x;
    strip.across += shift.y;
    profile->added_blur =
        average_strip(sampling->behind, sampling->tone, &strip, profile->count, profile->behind);
    if (sampling->veil > 0)
        add_veil(profile, (float)sampling->veil);
}

/* Where the photo first reaches `level`, going towards the light from sample `from`. */
static double rise_through(const EdgeProfile *profile, int from, float level)
{
    const float *light = profile->photo;
    for (int i = from; i + 1 < profile->count; i++)
        if (light[i + 1] >= level)
            return (double)i + (level - light[i]) / (light[i + 1] - light[i]);
    return profile->count - 1;
}

float edge_profile_rise(const EdgeProfile *profile, float from, float level)
{
    int first = (int)clamp(from, 0, profile->count - 1);
    return profile->photo[first] >= level ? (float)first
                                          : (float)rise_through(profile, first, level);
}

double edge_profile_blur_px(const EdgeProfile *profile)
{
    const float *light = profile->photo;
    int middle = profile->count / 2, darkest = middle, brightest = middle;
    for (int i = 0; i <= middle; i++) {
        darkest = light[middle - i] < light[darkest] ? middle - i : darkest;
        brightest = light[middle + i] > light[brightest] ? middle + i : brightest;
    }
    float step = light[brightest] - light[darkest];
    if (step <= LEAST_STEP * light[brightest])
        return -1;
    double quartiles = rise_through(profile, darkest, light[darkest] + 0.75F * step) -
                       rise_through(profile, darkest, light[darkest] + 0.25F * step);
    double sigma = quartiles / QUARTILE_SIGMAS;
    /* Less what the pixels' own width and the interpolation between them add. */
    double variance = sigma * sigma - profile->added_blur - PIXELS_VARIANCE;
    return sqrt(fmax(variance, LEAST_VARIANCE)) * profile->px_per_sample;
}
