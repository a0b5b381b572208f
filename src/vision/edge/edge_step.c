#include "vision/edge/edge_step.h"

#include "vision/edge/edge_fit.h"

/* Strong sharpening misses a clean step by less than this share of it. */
#define WORST_MISFIT 0.3F
enum { STRIP_PX = 4, REACH_PX = 11 };

bool edge_measure_step(const Image *image, const Tone *tone, Vec2 near_px, Vec2 to_light,
                       double *offset_px)
{
    EdgeSampling sampling = {
        .photo = image, .tone = tone, .width_px = STRIP_PX, .reach_px = REACH_PX};
    EdgeProfile profile;
    edge_profile_take(&sampling, &(EdgeSite){.at_px = near_px, .to_light = to_light}, &profile);
    double blur_px = edge_profile_blur_px(&profile);
    if (blur_px < 0)
        return false;
    EdgeLevels levels = {.gain = profile.photo[profile.count - 1]};
    float located = edge_locate(&profile, blur_px, &levels);
    Sharpened ready;
    edge_fit_ready(&profile, blur_px, located, &ready);
    kernel_deblur(&ready, 1);
    EdgeFit fit = edge_fit(&ready, blur_px, levels, located);
    *offset_px = fit.offset_px;
    return fit.found && fit.misfit < WORST_MISFIT;
}
