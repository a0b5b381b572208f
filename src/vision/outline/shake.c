#include "vision/outline/shake.h"

#include "base/median.h"
#include "geometry/least_squares.h"
#include "vision/outline/shake_clues.h"

/* Frame and netting that agree within this have moved together. */
#define AGREEMENT_PX 0.3
/* Draws to zero what the clues leave open, as when they all lie on one side. */
#define RIDGE 0.05
#define REFOCUSED_CONTRAST 1.3
/* A clue has half its weight when it misses by this many typical misses, and its noise. */
#define SPOILT_MISSES 3
#define CLUE_NOISE_PX 0.1
/* Over a half, for before any fit the clues across the shift miss by nothing. */
#define FIRST_QUANTILE 0.7
/* Under a half, for overhanging leather may hide the whole of one side. */
#define FRAME_QUANTILE 0.35
enum { REWEIGHTINGS = 4, LEAST_CLUES = 5, PARAMETERS = 4 };

typedef struct {
    const ShakeClues *found;
    Vec2 centre_px;
    double *weights;
} DriftFit;

/* The parameters are all in pixels: turn and growth count at the picture's corner. */
static Drift drift_from(const double *parameters, Vec2 centre_px)
{
    double arm = vec2_length(centre_px) + 1;
    return (Drift){
        centre_px, {parameters[0], parameters[1]}, parameters[2] / arm, parameters[3] / arm};
}

static double miss_of(const Drift *drift, const ShakeClue *clue)
{
    return vec2_dot(drift_at(drift, clue->at_px), clue->direction) - clue->shift_px;
}

static void residuals(const void *context, size_t group, const double *shared, const double *own,
                      double *out)
{
    (void)group;
    (void)own;
    const DriftFit *fit = context;
    Drift drift = drift_from(shared, fit->centre_px);
    for (size_t i = 0; i < fit->found->clues.count; i++)
        *out++ = fit->weights[i] * miss_of(&drift, &fit->found->clues.items[i]);
    for (int i = 0; i < PARAMETERS; i++)
        *out++ = RIDGE * (i < 2 ? 1 : 4) * shared[i];
}

/* The size that `share` of the clues' misses stay within, from the clue `first` on. */
static double typical_miss(const ShakeClues *found, size_t first, const Drift *drift, double share)
{
    size_t count = found->clues.count - first;
    float *misses = NEW(float, count);
    for (size_t i = 0; i < count; i++)
        misses[i] = (float)fabs(miss_of(drift, &found->clues.items[first + i]));
    double typical = quantile_of(misses, count, share);
    free(misses);
    return typical;
}

/* Reweighted, since leather or dirt spoils some clues. */
static Drift fit_drift(const TableView *view, const ShakeClues *found)
{
    size_t count = found->clues.count;
    DriftFit fit = {found, camera_model_centre_pixel(&view->model), NEW(double, count)};
    LeastSquares problem = {.shared_count = PARAMETERS,
                            .group_count = 1,
                            .rows = count + PARAMETERS,
                            .residuals = residuals,
                            .context = &fit};
    double parameters[PARAMETERS] = {0};
    Drift drift = drift_from(parameters, fit.centre_px);
    for (int round = 0; round < REWEIGHTINGS; round++) {
        double scale =
            SPOILT_MISSES * typical_miss(found, 0, &drift, round ? 0.5 : FIRST_QUANTILE) +
            CLUE_NOISE_PX;
        for (size_t i = 0; i < count; i++)
            fit.weights[i] = 1 / (1 + pow(miss_of(&drift, &found->clues.items[i]) / scale, 2));
        if (isnan(least_squares_solve(&problem, parameters, NULL)))
            break;
        drift = drift_from(parameters, fit.centre_px);
    }
    free(fit.weights);
    return drift;
}

/* The most that two drifts differ by, anywhere on the table. */
static double greatest_px(const TableView *view, const Drift *drift, const Drift *other)
{
    double greatest = 0;
    for (int corner = 0; corner < 4; corner++) {
        Vec2 point = {corner & 1 ? view->size_mm.x : 0, corner & 2 ? view->size_mm.y : 0};
        Vec2 pixel = pixel_from_table(&view->model, point, 0);
        pixel =
            vec2(clamp(pixel.x, 0, view->model.width_px), clamp(pixel.y, 0, view->model.height_px));
        greatest = fmax(greatest, vec2_distance(drift_at(drift, pixel), drift_at(other, pixel)));
    }
    return greatest;
}

typedef struct {
    ShakeClues netting, frame;
    bool whole_frame; /* seen across both axes */
    Vec2 frame_px;    /* how far it has typically moved along each */
} Evidence;

static Evidence gather(const TableView *view)
{
    Evidence evidence = {.netting = shake_clues_in_netting(view), .whole_frame = true};
    for (int axis = 0; axis < 2; axis++) {
        size_t first = evidence.frame.clues.count;
        shake_clues_add_frame(view, axis, &evidence.frame);
        if (evidence.frame.clues.count < first + LEAST_CLUES) {
            evidence.frame.clues.count = first;
            evidence.whole_frame = false;
        }
        *(axis ? &evidence.frame_px.y : &evidence.frame_px.x) =
            typical_miss(&evidence.frame, first, &(Drift){0}, FRAME_QUANTILE);
    }
    return evidence;
}

static Shake judge(const TableView *view, const Evidence *evidence)
{
    static const Drift NONE = {0};
    double limit_mm = view->settings->outline.max_shake_mm;
    Shake shake = {.camera_mm = vec2_length(evidence->frame_px) * view->mm_per_px};
    bool netted = evidence->netting.matched >= 2, framed = evidence->frame.clues.count > 0;
    if (shake.camera_mm > limit_mm)
        shake.verdict = SHAKE_BUMP;
    else if (evidence->netting.lost > evidence->netting.matched + 1)
        shake.verdict = SHAKE_UNLIKE;
    if (shake.verdict != SHAKE_UNKNOWN || (!netted && !framed))
        return shake;
    shake.camera = shake.netting = fit_drift(view, netted ? &evidence->netting : &evidence->frame);
    if (netted && evidence->whole_frame) {
        Drift frame = fit_drift(view, &evidence->frame);
        if (greatest_px(view, &frame, &shake.netting) > AGREEMENT_PX)
            shake.camera = frame;
    }
    shake.camera_mm = greatest_px(view, &shake.camera, &NONE) * view->mm_per_px;
    shake.netting_px = greatest_px(view, &shake.netting, &NONE);
    shake.verdict = shake.camera_mm > limit_mm ? SHAKE_BUMP : SHAKE_SLIGHT;
    return shake;
}

Shake shake_measure(const TableView *view)
{
    if (!table_has_empty(view))
        return (Shake){0};
    Evidence evidence = gather(view);
    Shake shake = judge(view, &evidence);
    shake.refocused = fabs(log(evidence.netting.contrast + 1e-6)) > log(REFOCUSED_CONTRAST);
    ARRAY_FREE(&evidence.netting.clues);
    ARRAY_FREE(&evidence.frame.clues);
    return shake;
}
