#include "vision/edge/edge_blur.h"

#include "base/vectorised.h"
#include "geometry/grid/blur.h"
#include "vision/edge/edge_lanes.h"

#define KERNEL_SIGMAS 2.8  /* which hold all but 0.5% of the light */
#define DEBLUR_STRIDE 1.3F /* with momentum, over 4/3 diverges */
enum { DEBLUR_STEPS = 14 };

Kernel kernel_gaussian(float sigma)
{
    Kernel kernel = {.reach = (int)clamp(KERNEL_SIGMAS * sigma + 0.5, 1, KERNEL_REACH)};
    blur_gaussian_taps(sigma, kernel.reach, kernel.taps);
    return kernel;
}

VECTORISED void kernel_blur(const Kernel *kernel, const float *sharp, int count, float *blurred)
{
    float room[KERNEL_REACH + PROFILE_SAMPLES + KERNEL_REACH + LANES], *in = room + KERNEL_REACH;
    for (int i = 0; i < count; i += LANES)
        *(FloatLanes *)(in + i) = *(const FloatLanes *)(sharp + i);
    for (int i = 0; i < kernel->reach; i += LANES)
        *(FloatLanes *)(in - i - LANES) = sharp[0] + (FloatLanes){0};
    for (int i = 0; i < kernel->reach + LANES; i += LANES)
        *(FloatLanes *)(in + count + i) = sharp[count - 1] + (FloatLanes){0};
    for (int i = 0; i < count; i += LANES) {
        FloatLanes sum = kernel->taps[0] * *(FloatLanes *)(in + i);
        for (int tap = 1; tap <= kernel->reach; tap++)
            sum +=
                kernel->taps[tap] * (*(FloatLanes *)(in + i - tap) + *(FloatLanes *)(in + i + tap));
        *(FloatLanes *)(blurred + i) = sum;
    }
}

/* Several profiles side by side, one in each lane. */
typedef struct {
    int shortest, longest, reach;
    FloatLanes taps[KERNEL_REACH + 1];
    FloatLanes within[PROFILE_SAMPLES]; /* 1 for a profile's own samples, and 0 past its end */
    FloatLanes wanted[PROFILE_SAMPLES];
    float top[LANES];
} Abreast;

ALWAYS_INLINE void line_up(Sharpened *const *all, size_t count, Abreast *abreast)
{
    abreast->shortest = PROFILE_SAMPLES;
    abreast->longest = abreast->reach = 0;
    for (size_t i = 0; i < count; i++) {
        int samples = all[i]->profile->count, reach = all[i]->kernel.reach;
        abreast->shortest = samples < abreast->shortest ? samples : abreast->shortest;
        abreast->longest = samples > abreast->longest ? samples : abreast->longest;
        abreast->reach = reach > abreast->reach ? reach : abreast->reach;
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        const Sharpened *one = all[lane < count ? lane : 0];
        int samples = one->profile->count;
        float top = 0;
        for (int tap = 0; tap <= abreast->reach; tap++)
            abreast->taps[tap][lane] = tap <= one->kernel.reach ? one->kernel.taps[tap] : 0;
        for (int i = 0; i < abreast->longest; i++) {
            float light = one->profile->behind[i < samples ? i : samples - 1];
            abreast->within[i][lane] = i < samples;
            abreast->wanted[i][lane] = light;
            top = light > top ? light : top;
        }
        abreast->top[lane] = top;
    }
}

/* `in` has room for KERNEL_REACH more samples on both sides. */
ALWAYS_INLINE void blur_abreast(const Abreast *abreast, FloatLanes *in, FloatLanes *out)
{
    int count = abreast->longest;
    for (int i = abreast->shortest; i < count; i++)
        in[i] = abreast->within[i] * in[i] + (1 - abreast->within[i]) * in[i - 1];
    for (int i = 0; i < abreast->reach; i++) {
        in[-1 - i] = in[0];
        in[count + i] = in[count - 1];
    }
    for (int i = 0; i < count; i++) {
        FloatLanes sum = abreast->taps[0] * in[i];
        for (int tap = 1; tap <= abreast->reach; tap++)
            sum += abreast->taps[tap] * (in[i - tap] + in[i + tap]);
        out[i] = sum;
    }
}

ALWAYS_INLINE void take_step(float *restrict ahead, float *restrict best,
                             const float *restrict step, const float *restrict top, float momentum)
{
#pragma GCC unroll 1
    for (int lane = 0; lane < LANES; lane++) {
        float next = ahead[lane] + DEBLUR_STRIDE * step[lane];
        next = next > top[lane] ? top[lane] : next;
        next = next < 0 ? 0 : next;
        ahead[lane] = next + momentum * (next - best[lane]);
        best[lane] = next;
    }
}

/* Projected gradient descent with momentum, on up to LANES profiles. */
VECTORISED static void deblur_abreast(Sharpened *const *all, size_t count)
{
    Abreast abreast;
    line_up(all, count, &abreast);
    _Alignas(32) FloatLanes room[3][PROFILE_SAMPLES + 2 * KERNEL_REACH], step[PROFILE_SAMPLES];
    FloatLanes *ahead = room[0] + KERNEL_REACH, *miss = room[1] + KERNEL_REACH,
               *best = room[2] + KERNEL_REACH;
    for (int i = 0; i < abreast.longest; i++)
        ahead[i] = best[i] = abreast.wanted[i];
    for (int round = 0; round < DEBLUR_STEPS; round++) {
        blur_abreast(&abreast, ahead, step);
        for (int i = 0; i < abreast.longest; i++)
            miss[i] = abreast.wanted[i] - step[i];
        blur_abreast(&abreast, miss, step);
        for (int i = 0; i < abreast.longest; i++)
            take_step((float *)&ahead[i], (float *)&best[i], (float *)&step[i], abreast.top,
                      (float)(round + 1) / (float)(round + 3));
    }
    blur_abreast(&abreast, best, step);
    for (size_t lane = 0; lane < count; lane++)
        for (int i = 0; i < all[lane]->profile->count; i++) {
            all[lane]->sharp[i] = best[i][lane];
            all[lane]->again[i] = step[i][lane];
        }
}

void kernel_deblur(Sharpened *all, size_t count)
{
    Sharpened *waiting[LANES];
    size_t waits = 0;
    for (size_t i = 0; i < count; i++) {
        if (all[i].has_detail)
            waiting[waits++] = &all[i];
        if (waits == LANES || (waits && i + 1 == count)) {
            deblur_abreast(waiting, waits);
            waits = 0;
        }
    }
}
