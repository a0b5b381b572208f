/* Calibration from several views of a plane. The focal length is first guessed from the views'
 * homographies, then the lens and all poses are refined together on the reprojection error. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "geometry/camera/camera_fit.h"
#include "geometry/least_squares.h"

enum { ASPECT = 1, K3 = 8, MOST_LENS_TERMS, POSE_TERMS = 6 };

/* How far each lens term may plausibly stray from zero. Good views outweigh this a million times;
 * with poor ones it keeps the fit finite, so that its uncertainty can be reported. */
static const double PLAUSIBLE[MOST_LENS_TERMS] = {1, 0.02, 0.1, 0.1, 3, 30, 0.02, 0.02, 30};
static const double TYPICAL_MISS_PX = 0.05;
/* No lens is shorter or longer than this, in diagonals of its picture. */
static const double SHORTEST_FOCAL = 0.1, LONGEST_FOCAL = 30;

typedef struct {
    const TargetViews *views;
    Lens start;
    Pose *poses;
    size_t lens_terms;
    bool stretches_target; /* the ASPECT term shapes the target, not the pixels */
} Bundle;

static Lens lens_from_terms(const Bundle *bundle, const double *terms)
{
    double diagonal = hypot(bundle->views->width_px, bundle->views->height_px);
    double aspect = bundle->stretches_target ? 0 : terms[ASPECT];
    return (Lens){.fx = bundle->start.fx * exp(terms[0] + aspect),
                  .fy = bundle->start.fy * exp(terms[0] - aspect),
                  .cx = bundle->start.cx + terms[2] * diagonal,
                  .cy = bundle->start.cy + terms[3] * diagonal,
                  .k1 = terms[4],
                  .k2 = terms[5],
                  .p1 = terms[6],
                  .p2 = terms[7],
                  .k3 = bundle->lens_terms > K3 ? terms[K3] : 0};
}

static void view_misses(const void *context, size_t view, const double *lens_terms,
                        const double *pose_terms, double *out)
{
    const Bundle *bundle = context;
    Lens lens = lens_from_terms(bundle, lens_terms);
    Pose pose = pose_adjusted(&bundle->poses[view], pose_terms);
    Matrix3 ideal_from_target = pose_homography(&pose);
    for (int row = 0; bundle->stretches_target && row < 3; row++)
        ideal_from_target.at[row][1] *= 1 + lens_terms[ASPECT];
    camera_fit_misses(bundle->views, view, &lens, &ideal_from_target, out);
    out += 2 * bundle->views->corner_count;
    for (size_t i = 0; i < bundle->lens_terms; i++)
        out[i] = view == 0 ? TYPICAL_MISS_PX * lens_terms[i] / PLAUSIBLE[i] : 0;
}

/* The target's axes are square and equally long: two equations a view, linear in 1 / f^2. */
static bool guess_lens(const TargetViews *views, Lens *lens)
{
    *lens = lens_nominal(views->width_px, views->height_px);
    double product = 0;
    double square = 0;
    for (size_t view = 0; view < views->view_count; view++) {
        Matrix3 homography;
        if (!camera_fit_homography(views, view, lens, &homography))
            return false;
        Vec3 x = matrix3_column(&homography, 0);
        Vec3 y = matrix3_column(&homography, 1);
        double weight = 1 / pow(vec3_dot(x, x) + vec3_dot(y, y), 2);
        Vec2 flat = {2 * (x.x * y.x + x.y * y.y), x.x * x.x + x.y * x.y - y.x * y.x - y.y * y.y};
        Vec2 deep = {2 * x.z * y.z, x.z * x.z - y.z * y.z};
        product -= weight * vec2_dot(flat, deep);
        square += weight * vec2_dot(flat, flat);
    }
    double ratio = sqrt(square / product);
    if (ratio > SHORTEST_FOCAL &&
        ratio < LONGEST_FOCAL) /* Otherwise the views are too alike to tell. */
        lens->fx = lens->fy = lens->fx * ratio;
    return true;
}

static bool guess_poses(Bundle *bundle)
{
    const TargetViews *views = bundle->views;
    Vec2 middle =
        vec2_scale(vec2_add(views->target[0], views->target[views->corner_count - 1]), 0.5);
    for (size_t view = 0; view < views->view_count; view++) {
        Matrix3 homography;
        if (!camera_fit_homography(views, view, &bundle->start, &homography))
            return false;
        bundle->poses[view] = pose_from_homography(&homography, middle);
    }
    return true;
}

static CameraModel model_from_terms(const Bundle *bundle, const double *terms)
{
    const TargetViews *views = bundle->views;
    return camera_model_from_pose(views->width_px, views->height_px, lens_from_terms(bundle, terms),
                                  pose_adjusted(&bundle->poses[0], terms + bundle->lens_terms),
                                  views->plane_z_mm);
}

static double measure_views(const Bundle *bundle, const double *terms, double *view_rms_px)
{
    const TargetViews *views = bundle->views;
    double *misses = memory_new(2 * views->corner_count + bundle->lens_terms, sizeof *misses);
    double total = 0;
    for (size_t view = 0; view < views->view_count; view++) {
        view_misses(bundle, view, terms, terms + bundle->lens_terms + view * POSE_TERMS, misses);
        double mean = 0;
        for (size_t i = 0; i < 2 * views->corner_count; i++)
            mean += misses[i] * misses[i] / (double)views->corner_count;
        view_rms_px[view] = sqrt(mean);
        total += mean;
    }
    free(misses);
    return sqrt(total / (double)views->view_count);
}

static Vec3 view_normal(const Bundle *bundle, const double *terms, size_t view)
{
    Pose pose = pose_adjusted(&bundle->poses[view], terms + bundle->lens_terms + view * POSE_TERMS);
    return matrix3_column(&pose.rotation, 2);
}

static double tilt_range_deg(const Bundle *bundle, const double *terms)
{
    double least_cosine = 1;
    for (size_t i = 0; i < bundle->views->view_count; i++) {
        Vec3 normal = view_normal(bundle, terms, i);
        for (size_t k = 0; k < i; k++)
            least_cosine =
                fmin(least_cosine, fabs(vec3_dot(normal, view_normal(bundle, terms, k))));
    }
    return acos(least_cosine) * 180 / M_PI;
}

static void describe(const Bundle *bundle, double *terms, CameraFit *fit)
{
    fit->model = model_from_terms(bundle, terms);
    fit->tilt_range_deg = tilt_range_deg(bundle, terms);
    for (size_t i = 0; i < fit->term_count; i++) {
        terms[i] += CAMERA_FIT_NUDGE;
        fit->nudged[i] = model_from_terms(bundle, terms);
        terms[i] -= CAMERA_FIT_NUDGE;
    }
    fit->focal_doubt = sqrt(fit->covariance[0][0]) * CAMERA_FIT_NUDGE;
}

static bool refine(const Bundle *bundle, CameraFit *fit, double *view_rms_px, double *aspect)
{
    LeastSquares problem = {.shared_count = bundle->lens_terms,
                            .own_count = POSE_TERMS,
                            .group_count = bundle->views->view_count,
                            .rows = 2 * bundle->views->corner_count + bundle->lens_terms,
                            .residuals = view_misses,
                            .context = bundle};
    size_t count = bundle->lens_terms + POSE_TERMS * problem.group_count;
    double *terms = memory_new(count * (count + 1), sizeof *terms);
    double *covariance = terms + count;
    bool solved = !isnan(least_squares_solve(&problem, terms, covariance));
    if (solved) {
        *fit = (CameraFit){.term_count = bundle->lens_terms + POSE_TERMS,
                           .rms_px = measure_views(bundle, terms, view_rms_px)};
        camera_fit_keep_covariance(fit, covariance, count);
        describe(bundle, terms, fit);
        *aspect = terms[ASPECT];
    }
    free(terms);
    return solved;
}

static bool fit_bundle(Bundle bundle, CameraFit *fit, double *view_rms_px, double *aspect)
{
    bundle.lens_terms = bundle.views->with_k3 ? MOST_LENS_TERMS : K3;
    bundle.poses = NEW(Pose, bundle.views->view_count);
    bool solved = guess_lens(bundle.views, &bundle.start) && guess_poses(&bundle) &&
                  refine(&bundle, fit, view_rms_px, aspect);
    free(bundle.poses);
    return solved;
}

bool camera_fit_full(const TargetViews *views, CameraFit *fit, double *view_rms_px)
{
    double aspect;
    return fit_bundle((Bundle){.views = views}, fit, view_rms_px, &aspect);
}

bool camera_fit_stretch(const TargetViews *views, TargetStretch *found)
{
    CameraFit fit;
    double *view_rms_px = NEW(double, views->view_count);
    bool solved = fit_bundle((Bundle){.views = views, .stretches_target = true}, &fit, view_rms_px,
                             &found->stretch);
    free(view_rms_px);
    if (!solved)
        return false;
    found->doubt = sqrt(fit.covariance[ASPECT][ASPECT]) * CAMERA_FIT_NUDGE;
    found->rms_px = fit.rms_px;
    return true;
}
