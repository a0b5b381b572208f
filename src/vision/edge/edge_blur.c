#include "vision/edge/edge_blur.h"

#include <string.h>

#include "base/vectorised.h"
#include "geometry/grid/blur.h"

#define KERNEL_SIGMAS 2.8  /* which hold all but 0.5% of the light */
#define DEBLUR_STRIDE 1.3F /* with momentum, over 4/3 diverges */
enum { LANES = 8, DEBLUR_STEPS = 14 };

typedef float Lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));

Kernel kernel_gaussian(float sigma)
{
    Kernel kernel = {.reach = (int)clamp(KERNEL_SIGMAS * sigma + 0.5, 1, KERNEL_REACH)};
    blur_gaussian_taps(sigma, kernel.reach, kernel.taps);
    return kernel;
}

/* Samples with room on both sides, so that whole vectors can be read and written. */
typedef struct {
    float room[KERNEL_REACH + PROFILE_SAMPLES + KERNEL_REACH + LANES];
} Padded;

static inline __attribute__((always_inline)) void convolve(const Kernel *kernel, float *in,
                                                           int count, float *out)
{
    Lanes first = in[0] + (Lanes){0}, last = in[count - 1] + (Lanes){0};
    for (int i = 0; i < kernel->reach; i += LANES)
        *(Lanes *)(in - i - LANES) = first;
    for (int i = 0; i < kernel->reach + LANES; i += LANES)
        *(Lanes *)(in + count + i) = last;
    for (int i = 0; i < count; i += LANES) {
        Lanes sum = kernel->taps[0] * *(Lanes *)(in + i);
        for (int tap = 1; tap <= kernel->reach; tap++)
            sum += kernel->taps[tap] * (*(Lanes *)(in + i - tap) + *(Lanes *)(in + i + tap));
        *(Lanes *)(out + i) = sum;
    }
}

VECTORISED void kernel_blur(const Kernel *kernel, const float *sharp, int count, float *blurred)
{
    Padded in;
    float out[PROFILE_SAMPLES];
    memcpy(in.room + KERNEL_REACH, sharp, (size_t)count * sizeof *sharp);
    convolve(kernel, in.room + KERNEL_REACH, count, out);
    memcpy(blurred, out, (size_t)count * sizeof *blurred);
}

/* Projected gradient descent with momentum. */
VECTORISED void kernel_deblur(const Kernel *kernel, const float *blurred, int count, float *sharp)
{
    Padded ahead_room, miss_room;
    float *ahead = ahead_room.room + KERNEL_REACH, *miss = miss_room.room + KERNEL_REACH;
    float wanted[PROFILE_SAMPLES], best[PROFILE_SAMPLES] = {0}, step[PROFILE_SAMPLES], top = 0;
    int whole = (count + LANES - 1) / LANES * LANES;
    for (int i = 0; i < whole; i++) {
        ahead[i] = best[i] = wanted[i] = blurred[i < count ? i : count - 1];
        top = wanted[i] > top ? wanted[i] : top;
    }
    for (int round = 0; round < DEBLUR_STEPS; round++) {
        float momentum = (float)(round + 1) / (float)(round + 3);
        convolve(kernel, ahead, count, step);
        for (int i = 0; i < whole; i += LANES)
            *(Lanes *)(miss + i) = *(Lanes *)(wanted + i) - *(Lanes *)(step + i);
        convolve(kernel, miss, count, step);
        for (int i = 0; i < whole; i++) {
            float next = ahead[i] + DEBLUR_STRIDE * step[i];
            next = next > top ? top : next;
            next = next < 0 ? 0 : next;
            ahead[i] = next + momentum * (next - best[i]);
            best[i] = next;
        }
    }
    memcpy(sharp, best, (size_t)count * sizeof *sharp);
}
