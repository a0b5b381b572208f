/* Calibration from one view: a homography and radial distortion. One view cannot tell the focal
 * length, so the distortion is stated for a nominal one. Its centre and k2 swing widely outside the
 * target, so they are drawn towards what is usual, and what the corners leave open about them shows
 * in the fit's uncertainty. */
#include <math.h>

#include "geometry/camera/camera_fit.h"
#include "geometry/least_squares.h"

enum { K1 = 8, CENTRE_X, CENTRE_Y, K2, TERMS };
static const double HELD = 1e6;
/* Standard deviations among ordinary lenses, with the picture's diagonal as the focal length. */
static const double USUAL_CENTRE = 0.015;
static const double USUAL_K2 = 0.005;
static const double USUAL_K2_PER_K1 = 0.5;

typedef struct {
    const TargetViews *views;
    Matrix3 start;
    double centre_weight, k2_weight;
} Flat;

static CameraModel model_from_terms(const Flat *flat, const double *terms)
{
    const TargetViews *views = flat->views;
    CameraModel model = {.width_px = views->width_px,
                         .height_px = views->height_px,
                         .lens = lens_nominal(views->width_px, views->height_px),
                         .plane_z_mm = views->plane_z_mm};
    Vec2 centre = {terms[CENTRE_X], terms[CENTRE_Y]};
    model.lens.cx += centre.x * model.lens.fx;
    model.lens.cy += centre.y * model.lens.fy;
    model.lens.k1 = terms[K1];
    model.lens.k2 = terms[K2];
    Matrix3 change = {{{1 + terms[0], terms[1], terms[2] - centre.x},
                       {terms[3], 1 + terms[4], terms[5] - centre.y},
                       {terms[6], terms[7], 1}}};
    camera_model_set_plane(&model, matrix3_multiply(&change, &flat->start));
    return model;
}

static void misses(const void *context, size_t group, const double *terms, const double *own,
                   double *out)
{
    (void)own;
    const Flat *flat = context;
    CameraModel model = model_from_terms(flat, terms);
    camera_fit_misses(flat->views, group, &model.lens, &model.ideal_from_plane, out);
    out += 2 * flat->views->corner_count;
    out[0] = flat->centre_weight * terms[CENTRE_X];
    out[1] = flat->centre_weight * terms[CENTRE_Y];
    out[2] = flat->k2_weight * terms[K2];
}

/* Returns the corners' RMS, or NAN. */
static double solve(const Flat *flat, double *terms, double *covariance)
{
    size_t corners = flat->views->corner_count;
    LeastSquares problem = {.shared_count = TERMS,
                            .group_count = 1,
                            .rows = 2 * corners + 3,
                            .residuals = misses,
                            .context = flat};
    double sum = least_squares_solve(&problem, terms, covariance);
    sum -= pow(flat->centre_weight * hypot(terms[CENTRE_X], terms[CENTRE_Y]), 2) +
           pow(flat->k2_weight * terms[K2], 2);
    return sqrt(fabs(sum) / (double)corners);
}

bool camera_fit_flat(const TargetViews *views, CameraFit *fit)
{
    Flat flat = {.views = views, .centre_weight = HELD, .k2_weight = HELD};
    Lens nominal = lens_nominal(views->width_px, views->height_px);
    if (!camera_fit_homography(views, 0, &nominal, &flat.start))
        return false;
    double terms[TERMS] = {0};
    double covariance[TERMS * TERMS] = {0};
    double rms_px = solve(&flat, terms, covariance);
    /* The weights need the corners' scatter, which each round knows better. */
    for (int round = 0; round < 2 && !isnan(rms_px); round++) {
        flat.centre_weight = rms_px / USUAL_CENTRE;
        flat.k2_weight = rms_px / (USUAL_K2 + USUAL_K2_PER_K1 * fabs(terms[K1]));
        rms_px = solve(&flat, terms, covariance);
    }
    *fit =
        (CameraFit){.model = model_from_terms(&flat, terms), .rms_px = rms_px, .term_count = TERMS};
    for (size_t i = 0; i < TERMS; i++) {
        terms[i] += CAMERA_FIT_NUDGE;
        fit->nudged[i] = model_from_terms(&flat, terms);
        terms[i] -= CAMERA_FIT_NUDGE;
    }
    camera_fit_keep_covariance(fit, covariance, TERMS);
    return !isnan(rms_px);
}
