#include "vision/edge/edge_sample.h"

#include <string.h>

/* A background that varies by this share across the edge halves a sample's weight. */
#define HALF_CLEAR 0.04F
#define ROUGHEST 0.4F
/* A dimmer place is stained, or too narrow to show the open table. Shares of the table's light. */
#define LEAST_OPEN 0.7F
#define LEAST_STEP 0.2F
/* A wire shows its depth when the samples vary by this much, rms, as a share of their mean. */
#define LEAST_WIRE_CONTRAST 0.15F
enum { LEVEL_SAMPLES = 2, VEIL_SAMPLES = 4 };

void edge_sample_pack(const EdgeSample *sample, Bytes *packed)
{
    size_t used = (size_t)sample->profile.count * sizeof(float);
    text_add_bytes(packed, sample, offsetof(EdgeSample, profile.photo) + used);
    text_add_bytes(packed, sample->profile.behind, used);
}

void edge_sample_unpack(const Bytes *packed, size_t *offset, EdgeSample *sample)
{
    const char *start = packed->data + *offset;
    int count;
    memcpy(&count, start + offsetof(EdgeSample, profile.count), sizeof count);
    size_t used = (size_t)count * sizeof(float), head = offsetof(EdgeSample, profile.photo) + used;
    *offset += head + used;
    if (!sample)
        return;
    memcpy(sample, start, head);
    memcpy(sample->profile.behind, start + head, used);
}

static float mean_of(const float *samples, int count)
{
    float sum = 0;
    for (int i = 0; i < count; i++)
        sum += samples[i];
    return sum / (float)count;
}

static float balanced_step(const EdgeProfile *profile)
{
    float left = mean_of(profile->photo, profile->count) * (float)profile->count;
    for (int i = profile->count - 1; i >= 0; i--) {
        if (profile->behind[i] > fmaxf(left, 0))
            return (float)i + 0.5F - left / profile->behind[i];
        left -= profile->behind[i];
    }
    return -1;
}

bool edge_sample_prepare(EdgeSample *sample, double blur_px)
{
    EdgeProfile *profile = &sample->profile;
    int count = profile->count, lit = count - LEVEL_SAMPLES;
    float dark = mean_of(profile->photo, LEVEL_SAMPLES);
    float gain = mean_of(profile->photo + lit, LEVEL_SAMPLES) /
                 (mean_of(profile->behind + lit, LEVEL_SAMPLES) + 1e-6F);
    for (int i = 0; i < count; i++) {
        profile->photo[i] -= dark;
        profile->behind[i] = gain * profile->behind[i] - dark;
    }
    sample->middle = balanced_step(profile);
    float blurred = 2 * (float)blur_px / profile->px_per_sample;
    int first = (int)floorf(sample->middle - blurred);
    int last = (int)ceilf(sample->middle + blurred + profile->wall / 2);
    if (first < LEVEL_SAMPLES || last >= lit)
        return false;
    float step = 0, least = INFINITY;
    for (int i = first; i <= last; i++) {
        step = profile->behind[i] > step ? profile->behind[i] : step;
        least = profile->behind[i] < least ? profile->behind[i] : least;
    }
    if (step + dark < LEAST_OPEN * sample->table_light || step < LEAST_STEP * sample->table_light ||
        least <= (1 - ROUGHEST) * step)
        return false;
    for (int i = 0; i < count; i++) {
        profile->photo[i] /= step;
        profile->behind[i] /= step;
    }
    sample->table_light = (sample->table_light - dark) / step;
    float roughness = (1 - least / step) / HALF_CLEAR;
    sample->clarity = 1 / (1 + roughness * roughness);
    return true;
}

bool edge_profile_veil(const EdgeProfile *profile, float *veil)
{
    int first = profile->count - VEIL_SAMPLES;
    if (!profile->has_behind || first < 1)
        return false;
    const float *photo = profile->photo + first, *behind = profile->behind + first;
    float photo_mean = mean_of(photo, VEIL_SAMPLES), behind_mean = mean_of(behind, VEIL_SAMPLES);
    float together = 0, alone = 0, top = 0;
    for (int i = 0; i < VEIL_SAMPLES; i++) {
        float wire = behind[i] / (behind_mean + 1e-6F) - 1;
        together += wire * (photo[i] / (photo_mean + 1e-6F) - 1);
        alone += wire * wire;
        top = fmaxf(top, behind[i]);
    }
    if (alone < VEIL_SAMPLES * LEAST_WIRE_CONTRAST * LEAST_WIRE_CONTRAST || together < alone / 2)
        return false;
    *veil = (alone / together - 1) * behind_mean / top;
    return true;
}
