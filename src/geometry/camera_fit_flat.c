/* Calibration from one view: a homography and radial distortion. One view cannot tell the focal
 * length, so the distortion is stated for a nominal one. Terms beyond k1 swing widely outside the
 * target, so each is kept only when the corners clearly ask for it. */
#include <math.h>

#include "geometry/camera_fit.h"
#include "geometry/least_squares.h"

enum { K1 = 8, CENTRE_X, CENTRE_Y, K2, MOST_TERMS };
static const double WORTHWHILE_GAIN = 0.85; /* of the sum of squares */
static const double FURTHEST_CENTRE = 0.08; /* of the picture's diagonal */

typedef struct {
    const TargetViews *views;
    Matrix3 start;
    size_t term_count;
    double terms[MOST_TERMS];
    double covariance[MOST_TERMS * MOST_TERMS];
    double sum;
} Flat;

static CameraModel model_from_terms(const Flat *flat, const double *terms)
{
    const TargetViews *views = flat->views;
    CameraModel model = {.width_px = views->width_px,
                         .height_px = views->height_px,
                         .lens = lens_nominal(views->width_px, views->height_px),
                         .plane_z_mm = views->plane_z_mm};
    Vec2 centre = {0, 0};
    if (flat->term_count > CENTRE_Y)
        centre = (Vec2){terms[CENTRE_X], terms[CENTRE_Y]};
    model.lens.cx += centre.x * model.lens.fx;
    model.lens.cy += centre.y * model.lens.fy;
    model.lens.k1 = terms[K1];
    model.lens.k2 = flat->term_count > K2 ? terms[K2] : 0;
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
}

static Flat solved_with(const Flat *from, size_t term_count)
{
    Flat flat = *from;
    flat.term_count = term_count;
    LeastSquares problem = {.shared_count = term_count,
                            .group_count = 1,
                            .rows = 2 * flat.views->corner_count,
                            .residuals = misses,
                            .context = &flat};
    flat.sum = least_squares_solve(&problem, flat.terms, flat.covariance);
    return flat;
}

bool camera_fit_flat(const TargetViews *views, CameraFit *fit)
{
    Flat best = {.views = views};
    Lens nominal = lens_nominal(views->width_px, views->height_px);
    if (!camera_fit_homography(views, 0, &nominal, &best.start))
        return false;
    best = solved_with(&best, K1 + 1);
    if (isnan(best.sum))
        return false;
    for (size_t count = CENTRE_Y + 1; count <= MOST_TERMS; count++) {
        Flat richer = solved_with(&best, count);
        if (richer.sum < WORTHWHILE_GAIN * best.sum &&
            hypot(richer.terms[CENTRE_X], richer.terms[CENTRE_Y]) < FURTHEST_CENTRE)
            best = richer;
    }
    *fit = (CameraFit){.model = model_from_terms(&best, best.terms),
                       .rms_px = sqrt(best.sum / (double)views->corner_count),
                       .term_count = best.term_count};
    for (size_t i = 0; i < best.term_count; i++) {
        best.terms[i] += CAMERA_FIT_NUDGE;
        fit->nudged[i] = model_from_terms(&best, best.terms);
        best.terms[i] -= CAMERA_FIT_NUDGE;
    }
    camera_fit_keep_covariance(fit, best.covariance, best.term_count);
    return true;
}
