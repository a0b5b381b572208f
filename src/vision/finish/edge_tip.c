#include "vision/finish/edge_tip.h"

#include "vision/edge/edge_profile.h"

/* The cosine of a turn of 110 degrees. A blunter corner cannot reach far past its points. */
#define POINTED (-0.34)
/* Where a point is as wide as the blur's sigma it changes the light by 38%, and pale leather by
 * 23%. Under this share of the table's light, nothing is there. */
#define LEAST_TRACE 0.08F
#define SHARPEST_PX 0.7
#define STEP_PX 0.5
/* The trace fades over this many sigmas, so the true end is sought short of that. */
#define FADE_SIGMAS 1.0
#define SIDE_SIGMAS 3.0

/* How much darker the middle of a profile across the point is than its ends; lighter in a hollow.
 * Sharpening draws a bright rim round a dark shape, so no light counts beyond the table's. */
static float trace_at(const EdgeSampling *sampling, Vec2 pixel, Vec2 across, bool hollow,
                      float table)
{
    EdgeProfile profile;
    edge_profile_take(sampling, &(EdgeSite){.at_px = pixel, .to_light = across}, &profile);
    float sign = hollow ? -1 : 1, beside = -INFINITY, middle = INFINITY;
    for (int i = 0; i < profile.count; i++) {
        float light = sign * fminf(profile.photo[i], table);
        beside = fmaxf(beside, light);
        middle = fabsf((float)i - profile.site) <= 1 ? fminf(middle, light) : middle;
    }
    return beside - middle;
}

/* The top face is dark and in full view, however the walls lie. */
static Vec2 pixel_of_top(const TableView *view, const Drift *shake, Vec2 point)
{
    const Settings *settings = view->settings;
    Vec2 pixel = pixel_from_table(
        &view->model, point, settings->table.support_height_mm + settings->material.thickness_mm);
    return vec2_sub(pixel, drift_at(shake, pixel));
}

double edge_tip_unseen_mm(const TableView *view, const Drift *shake, double blur_px, EdgeTip tip,
                          double longest_mm)
{
    if (vec2_dot(tip.arriving, tip.leaving) > POINTED)
        return 0;
    Vec2 back_mm = vec2_unit(vec2_sub(tip.leaving, tip.arriving));
    Vec2 apex = pixel_of_top(view, shake, tip.apex);
    Vec2 back = vec2_sub(pixel_of_top(view, shake, vec2_add(tip.apex, back_mm)), apex);
    double px_per_mm = vec2_length(back), sigma = fmax(blur_px, SHARPEST_PX);
    double cosine = vec2_dot(back_mm, tip.leaving), sine = fabs(vec2_cross(back_mm, tip.leaving));
    back = vec2_unit(back);
    Vec2 cell = cell_from_pixel(view, apex);
    float table = lighting_at(&view->photo.lighting, (int)fmax(cell.x, 0), (int)cell.y);
    bool hollow = vec2_cross(tip.arriving, tip.leaving) < 0;
    EdgeSampling sampling = {.photo = &view->photo.image,
                             .tone = &view->tone,
                             .width_px = 1,
                             .reach_px = SIDE_SIGMAS * sigma + 1};
    double first_px = sigma / 2 * cosine / fmax(sine, 1e-3), last_px = longest_mm * px_per_mm;
    int steps = 0;
    while (first_px + steps * STEP_PX < last_px &&
           trace_at(&sampling, vec2_step(apex, back, first_px + steps * STEP_PX), vec2_left(back),
                    hollow, table) < LEAST_TRACE * table)
        steps++;
    if (!steps)
        return 0;
    double unseen_px = first_px + steps * STEP_PX - (hollow ? 0 : FADE_SIGMAS * sigma);
    return clamp(unseen_px / px_per_mm / cosine, 0, longest_mm);
}
