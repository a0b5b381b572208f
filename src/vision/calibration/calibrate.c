/* Chooses the photos and the model: fits all usable views, drops the worst while it stands out from
 * the rest, and falls back on the single-photo model when the views say nothing of the lens. */
#include "vision/calibration/calibrate.h"

#include <string.h>

static const double STANDS_OUT = 3;      /* times the other views' middle error */
static const double NEVER_BAD_PX = 0.15; /* however good the others are */
static const double WORST_RMS_PX = 2;    /* the worst real webcams stay below this */
/* With views more alike than this, or a focal length less sure, the lens is not known. */
static const double LEAST_TILT_DEG = 4;
static const double MOST_FOCAL_DOUBT = 0.05;
static const double SAME_PHOTO_PX = 1e-6; /* only one file gives the same corners twice */
/* k3 is tried when half the picture's diagonal is over this share of the focal length (a field of
 * 33 degrees). In a narrower field it cannot be told from k2, and only adds doubt. */
static const double WIDE_FIELD = 0.3;
/* One fit explains the views better than another when its error is below this share. */
static const double CLEARLY_BETTER = 0.9;
/* A printer stretches a page by a few parts in a thousand. One in a hundred is a wrong page
 * setting, and 4 mm across the table. It must also be this many standard deviations. */
static const double MOST_STRETCH = 0.01, SHOWN_DEVIATIONS = 4;
static const char KEEP_FLAT[] = "Keep the board flat and still, and the focus and zoom unchanged.";

/* The usable photos, as the fitters take them. */
typedef struct {
    TargetViews views;
    const Vec2 *corners[MOST_CALIBRATION_PHOTOS];
    BoardPhoto *photos[MOST_CALIBRATION_PHOTOS];
    double rms_px[MOST_CALIBRATION_PHOTOS];
    double stretch;
} Chosen;

static void screen_photo(BoardPhotos *photos, size_t index)
{
    BoardPhoto *photo = &photos->items[index];
    const BoardPhoto *table = &photos->items[0];
    if (photo->width_px != table->width_px || photo->height_px != table->height_px) {
        error_set(&photo->problem, BLAME_INPUT, "Take every photo at one picture size.",
                  "it is %dx%d pixels, the table photo %dx%d", photo->width_px, photo->height_px,
                  table->width_px, table->height_px);
        return;
    }
    for (size_t i = 0; i < index; i++) {
        const Points *earlier = &photos->items[i].corners;
        if (board_photo_usable(&photos->items[i]) &&
            fmin(vec2_distance(earlier->items[0], photo->corners.items[0]),
                 vec2_distance(ARRAY_LAST(earlier), photo->corners.items[0])) < SAME_PHOTO_PX)
            error_set(&photo->problem, BLAME_INPUT, "Give each photo once.", "it repeats %s",
                      photos->items[i].name);
    }
}

static void choose(Chosen *chosen, BoardPhotos *photos)
{
    size_t count = 0;
    for (size_t i = 0; i < photos->count; i++) {
        if (board_photo_usable(&photos->items[i])) {
            chosen->photos[count] = &photos->items[i];
            chosen->corners[count++] = photos->items[i].corners.items;
        }
    }
    chosen->views.views = chosen->corners;
    chosen->views.view_count = count;
}

/* The view that fits far worse than most, or -1. */
static int odd_view(const Chosen *chosen)
{
    size_t count = chosen->views.view_count;
    size_t worst = 0;
    for (size_t i = 0; i < count; i++)
        worst = chosen->rms_px[i] > chosen->rms_px[worst] ? i : worst;
    size_t far_better = 0;
    for (size_t i = 0; i < count; i++)
        far_better += chosen->rms_px[i] * STANDS_OUT < chosen->rms_px[worst];
    bool odd = 2 * far_better >= count && chosen->rms_px[worst] > NEVER_BAD_PX;
    return odd || chosen->rms_px[worst] > WORST_RMS_PX ? (int)worst : -1;
}

/* Takes k3 only where it clearly helps. */
static bool fit_lens(Chosen *chosen, CameraFit *fit)
{
    TargetViews *views = &chosen->views;
    views->with_k3 = false;
    if (!camera_fit_full(views, fit, chosen->rms_px))
        return false;
    if (hypot(views->width_px, views->height_px) / 2 < WIDE_FIELD * fit->model.lens.fx)
        return true;
    CameraFit wide;
    double rms_px[MOST_CALIBRATION_PHOTOS];
    views->with_k3 = true;
    views->with_k3 =
        camera_fit_full(views, &wide, rms_px) && wide.rms_px < CLEARLY_BETTER * fit->rms_px;
    if (views->with_k3) {
        *fit = wide;
        memcpy(chosen->rms_px, rms_px, views->view_count * sizeof *rms_px);
    }
    return true;
}

/* A board out of square passes for oblong pixels, or for bad views, and gives wrong lengths. Pixels
 * that really are oblong fit clearly better than any stretch does. */
static bool check_square(Chosen *chosen, const CameraFit *fit, Error *error)
{
    TargetStretch found;
    chosen->stretch = 0;
    if (fit->tilt_range_deg < LEAST_TILT_DEG || !camera_fit_stretch(&chosen->views, &found) ||
        fit->rms_px < CLEARLY_BETTER * found.rms_px ||
        !(fabs(found.stretch) > SHOWN_DEVIATIONS * found.doubt))
        return true;
    chosen->stretch = found.stretch;
    return fabs(found.stretch) <= MOST_STRETCH ||
           FAIL(error, "Print it again at 100%, without 'fit to page', and measure it both ways.",
                "the board's squares are not square: one side is %.1f%% longer than the other",
                100 * (fmax(1 + found.stretch, 1 / (1 + found.stretch)) - 1));
}

/* Leaves fit->term_count at 0 when no more than the table photo remains. */
static bool fit_views(Chosen *chosen, BoardPhotos *photos, CameraFit *fit, Error *error)
{
    for (choose(chosen, photos); chosen->views.view_count > 1; choose(chosen, photos)) {
        if (!fit_lens(chosen, fit))
            return FAIL(error, KEEP_FLAT, "no camera fits these views");
        if (!check_square(chosen, fit, error))
            return false;
        int odd = odd_view(chosen);
        if (odd < 0)
            return true;
        error_set(odd == 0 ? error : &chosen->photos[odd]->problem, BLAME_INPUT, KEEP_FLAT,
                  "%s corners are %.2f px from where the other views put them",
                  odd == 0 ? "the table photo's" : "its", chosen->rms_px[odd]);
        if (odd == 0)
            return false;
    }
    fit->term_count = 0;
    return true;
}

static bool fit_table_alone(Chosen *chosen, CameraFit *fit, Error *error)
{
    for (size_t i = 1; i < chosen->views.view_count; i++)
        error_set(&chosen->photos[i]->problem, BLAME_INPUT, "Tilt the board by 20 to 30 degrees.",
                  "it is too like the table photo to tell anything of the lens");
    chosen->views.view_count = 1;
    if (!camera_fit_flat(&chosen->views, fit))
        return FAIL(error, KEEP_FLAT, "no plane fits the table photo");
    chosen->rms_px[0] = fit->rms_px;
    return fit->rms_px <= WORST_RMS_PX ||
           FAIL(error, KEEP_FLAT, "the table photo's corners are %.1f px from any flat board's",
                fit->rms_px);
}

static bool fit_photos(Chosen *chosen, BoardPhotos *photos, CameraFit *fit, Error *error)
{
    for (size_t i = 1; i < photos->count; i++) {
        if (board_photo_usable(&photos->items[i]))
            screen_photo(photos, i);
    }
    if (!fit_views(chosen, photos, fit, error))
        return false;
    bool knows_lens = fit->term_count > 0 && fit->tilt_range_deg >= LEAST_TILT_DEG &&
                      fit->focal_doubt <= MOST_FOCAL_DOUBT;
    if (!knows_lens && !fit_table_alone(chosen, fit, error))
        return false;
    for (size_t i = 0, view = 0; i < photos->count; i++) {
        if (board_photo_usable(&photos->items[i]))
            photos->items[i].rms_px = chosen->rms_px[view++];
    }
    return true;
}

static bool check_table_photo(const BoardPhotos *photos, Error *error)
{
    if (photos->count == 0 || photos->count > MOST_CALIBRATION_PHOTOS)
        return FAIL_USAGE(error, "Some 25 views are enough.",
                          "a calibration takes 1 to %d photos, not %zu", MOST_CALIBRATION_PHOTOS,
                          photos->count);
    const BoardPhoto *table = &photos->items[0];
    if (board_photo_usable(table))
        return true;
    return FAIL(error, table->problem.remedy, "the table photo %s: %s", table->name,
                table->problem.cause);
}

/* Until marks say better, the table is taken to lie square in the middle of the picture. */
static BoardPlace guess_place(const Settings *settings, const CameraModel *model)
{
    Vec2 pixel = camera_model_centre_pixel(model);
    Vec2 middle = table_from_pixel(model, pixel, model->plane_z_mm);
    Vec2 x = vec2_unit(
        vec2_sub(table_from_pixel(model, vec2(pixel.x + 1, pixel.y), model->plane_z_mm), middle));
    Vec2 y = vec2_left(x);
    return (BoardPlace){
        .machine_from_board = {{{x.x, x.y, settings->table.width_mm / 2 - vec2_dot(x, middle)},
                                {y.x, y.y, settings->table.height_mm / 2 - vec2_dot(y, middle)},
                                {0, 0, 1}}},
        .scale = {1, 1}};
}

static bool fit_calibration(const Settings *settings, BoardPhotos *photos, Calibration *calibration,
                            Error *error)
{
    const BoardPhoto *table = &photos->items[0];
    Board board = board_from_settings(settings);
    Points target = board_corners_mm(&board);
    Chosen chosen = {.views = {.width_px = table->width_px,
                               .height_px = table->height_px,
                               .target = target.items,
                               .corner_count = target.count,
                               .plane_z_mm = settings->board.thickness_mm}};
    CameraFit fit = {0};
    bool fitted = fit_photos(&chosen, photos, &fit, error);
    ARRAY_FREE(&target);
    if (!fitted)
        return false;
    calibration->model = fit.model;
    calibration->board_stretch = chosen.stretch;
    if (calibration->needs_marks)
        calibration->place = guess_place(settings, &fit.model);
    camera_model_change_frame(&calibration->model, calibration->place.machine_from_board);
    calibration->edge_shift_measured = !isnan(table->edge_shift_px);
    calibration->model.edge_shift_px = calibration->edge_shift_measured ? table->edge_shift_px : 0;
    calibration->views = (int)chosen.views.view_count;
    calibration->rms_px = fit.rms_px;
    calibration_judge(calibration, &fit, settings, photos);
    return true;
}

bool calibrate(const Settings *settings, BoardPhotos *photos, Calibration *calibration,
               Error *error)
{
    *calibration = (Calibration){0};
    if (!board_place(settings, &calibration->place, error) || !check_table_photo(photos, error))
        return false;
    BoardPhoto *table = &photos->items[0];
    Error across;
    if (!board_align(settings, &table->corners, &across))
        return FAIL(error,
                    "Lay that side along the machine's X, or set board.x_axis for a turned camera. "
                    "Or leave the board's place to marks: press m on the screen, or add --anywhere "
                    "and then run 'panto marks'.",
                    "the table photo %s: %s", table->name, across.cause);
    return fit_calibration(settings, photos, calibration, error);
}

bool calibrate_anywhere(const Settings *settings, BoardPhotos *photos, Calibration *calibration,
                        Error *error)
{
    *calibration = (Calibration){.needs_marks = true};
    return check_table_photo(photos, error) &&
           fit_calibration(settings, photos, calibration, error);
}

void calibration_free(Calibration *calibration)
{
    ARRAY_FREE(&calibration->warnings);
}
