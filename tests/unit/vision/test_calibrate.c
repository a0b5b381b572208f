/* Calibrations from simulated photos, held against the camera that took them. */
#include "support/unit.h"

#include "support/calibration_truth.h"
#include "vision/calibration/accuracy.h"
#include "vision/calibration/calibration.h"

enum { VIEWS = 10 };
static const double TOP_MM = 6.5;
static const double GOOD_MM = 0.02; /* a twentieth of these photos' pixel */

static SimTable table;
static BoardPhotos originals, photos;
static Settings *settings;
static Calibration calibration;
static Error error;

static int tear_down(void **state)
{
    (void)state;
    board_photos_free(&photos);
    calibration_free(&calibration);
    free(settings);
    return 0;
}

static int set_up(void **state)
{
    (void)state;
    table = sim_table_default(1296);
    table.board = (Board){13, 10, 18};
    settings = uncalibrated_settings(&table);
    if (originals.count == 0)
        originals = simulated_board_photos(&table, settings, VIEWS);
    for (size_t i = 0; i < originals.count; i++) {
        ARRAY_PUSH(&photos, originals.items[i]);
        ARRAY_LAST(&photos).corners = points_copy(&originals.items[i].corners);
    }
    return 0;
}

static void photograph_again(int views)
{
    board_photos_free(&photos);
    photos = simulated_board_photos(&table, settings, views);
}

static void run(void)
{
    calibration_free(&calibration);
    assert_succeeds(calibrate(settings, &photos, &calibration, &error), error);
}

static void assert_refused(const char *cause)
{
    calibration_free(&calibration);
    assert_false(calibrate(settings, &photos, &calibration, &error));
    assert_contains(error.cause, cause);
}

static bool warns(const char *cause)
{
    for (size_t i = 0; i < calibration.warnings.count; i++) {
        if (strstr(calibration.warnings.items[i].cause, cause))
            return true;
    }
    return false;
}

static void bend(BoardPhoto *photo)
{
    for (size_t i = 0; i < photo->corners.count; i++)
        photo->corners.items[i].y += 1.5 * sin((double)(i % 13) / 2);
}

TEST(tilted_views_recover_the_camera)
{
    run();
    const CameraModel *truth = &table.camera.model;
    assert_int_equal(calibration.views, VIEWS + 1);
    assert_int_equal(calibration.warnings.count, 0);
    assert_near(calibration.rms_px, 0, 0.03);
    assert_near(calibration.model.lens.fx, truth->lens.fx, 1);
    assert_near(calibration.model.lens.k1, truth->lens.k1, 0.003);
    assert_near(vec3_length(vec3_sub(calibration.model.lens_position, truth->lens_position)), 0, 1);
    assert_near(worst_model_error_mm(&table, &calibration.model, TOP_MM), 0, GOOD_MM);
    assert_near(calibration.model.edge_shift_px, 0, 0.02);
}

TEST(bad_views_are_named_and_left_out)
{
    bend(&photos.items[2]);
    photos.items[4].width_px = 640;
    memcpy(photos.items[7].corners.items, photos.items[6].corners.items, 130 * sizeof(Vec2));
    run();
    assert_int_equal(calibration.views, VIEWS - 2);
    Text text = {0};
    calibration_describe_photos(&photos, &text);
    assert_contains(text.data, "skipped  view2: its corners are");
    assert_contains(text.data, "skipped  view4: it is 640x864");
    assert_contains(text.data, "skipped  view7: it repeats view6");
    text_free(&text);
    assert_near(worst_model_error_mm(&table, &calibration.model, TOP_MM), 0, GOOD_MM);
}

TEST(a_bad_table_photo_is_refused)
{
    bend(&photos.items[0]);
    assert_refused("the table photo's corners");
}

TEST(few_views_are_warned_of)
{
    photograph_again(2);
    run();
    assert_true(warns("do not pin the lens down"));
}

TEST(a_small_board_leaves_the_table_in_doubt_and_says_how_much)
{
    table.board = (Board){5, 4, 12};
    settings->board.corners[0] = 5;
    settings->board.corners[1] = 4;
    settings->board.square_mm = 12;
    photograph_again(0);
    run();
    assert_true(warns("do not pin the model down"));
    double error_mm = worst_model_error_mm(&table, &calibration.model, table.board_thickness_mm);
    assert_true(error_mm > GOOD_MM && error_mm < 2 * calibration.doubt_mm);
}

TEST(views_that_all_lie_flat_fall_back_on_the_plane)
{
    photograph_again(0);
    for (int i = 1; i <= 4; i++) {
        SimTable moved = table;
        moved.board_origin = vec2(30 * i, 25 + 20 * i);
        BoardPhotos one = simulated_board_photos(&moved, settings, 0);
        ARRAY_PUSH(&photos, one.items[0]);
        ARRAY_FREE(&one);
    }
    run();
    assert_false(calibration.model.knows_height);
    assert_true(warns("table photo was used alone"));
}

TEST(one_photo_corrects_height_only_when_told_it)
{
    photograph_again(0);
    run();
    assert_true(warns("3 mm above the board's face"));
    assert_near(worst_model_error_mm(&table, &calibration.model, table.board_thickness_mm), 0, 0.1);
    assert_true(worst_model_error_mm(&table, &calibration.model, TOP_MM) > 0.7);
    calibration_apply(&calibration, settings);
    settings->camera.height_mm = 1260;
    CameraModel model;
    assert_succeeds(calibration_model(settings, 1296, 864, &model, &error), error);
    assert_near(worst_model_error_mm(&table, &model, TOP_MM), 0, 0.1);
}

TEST(one_photo_serves_at_45_degrees)
{
    Lens lens = {2200, 2200, 655, 425, -0.12, 0, 0, 0, 0};
    table.camera.model = camera_model_placed(1296, 864, lens, vec3(200, -520, 670), vec3(45, 1, 1));
    photograph_again(0);
    run();
    /* A pixel is 0.5 mm, and the table reaches twice as far as the board. */
    assert_near(worst_model_error_mm(&table, &calibration.model, table.board_thickness_mm), 0,
                fmin(0.15, 2 * calibration.doubt_mm));
}

static void turn_camera(double turn_deg)
{
    Lens lens = {2300, 2300, 640, 440, -0.1, 0, 0, 0, 0};
    table.camera.model =
        camera_model_placed(1296, 864, lens, vec3(200, 150, 1260), vec3(0, 0, turn_deg));
    photograph_again(0);
}

TEST(a_turned_camera_needs_its_setting_or_marks)
{
    static const char *const DIRECTIONS[] = {"down", "left", "up"};
    turn_camera(90);
    assert_refused("lies across");
    assert_int_equal(error.blame, BLAME_INPUT);
    assert_contains(error.remedy, "--anywhere");
    assert_succeeds(calibrate_anywhere(settings, &photos, &calibration, &error), error);
    calibration_apply(&calibration, settings);
    assert_false(calibration_model(settings, 1296, 864, &(CameraModel){0}, &error));
    assert_contains(error.remedy, "marks");
    for (int i = 0; i < 3; i++) {
        turn_camera(90 * (i + 1));
        assert_succeeds(settings_set(settings, "board.x_axis", DIRECTIONS[i], &error), error);
        run();
        assert_false(calibration.needs_marks);
        assert_near(worst_model_error_mm(&table, &calibration.model, 2), 0, 0.1);
    }
}

static void tie(const Matrix3 *machine_from_table, int count)
{
    settings->tie_count = count;
    for (int i = 0; i < count; i++) {
        Vec2 corner = {i == 1 || i == 2 ? 12 : 0, i >= 2 ? 9 : 0};
        Vec2 place = matrix3_map(machine_from_table, vec2_step(table.board_origin, corner, 18));
        memcpy(settings->tie[i].corner, &corner, sizeof corner);
        memcpy(settings->tie[i].position_mm, &place, sizeof place);
    }
}

static const Matrix3 SQUARE = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
static const Matrix3 SKEWED = {{{1.001, 0.005, 3}, {0, 0.999, -2}, {0, 0, 1}}};

TEST(ties_need_no_setting_for_a_turned_camera)
{
    turn_camera(180);
    tie(&SQUARE, 3);
    run();
    assert_near(worst_model_error_mm(&table, &calibration.model, 2), 0, 0.1);
}

TEST(ties_reveal_and_correct_skewed_axes)
{
    tie(&SKEWED, 4);
    run();
    assert_near(calibration.place.skew_deg, atan(0.005 / 0.999) * 180 / M_PI, 1e-6);
    assert_near(calibration.place.scale.x, 1.001, 1e-9);
    camera_model_change_frame(&table.camera.model, SKEWED);
    assert_near(worst_model_error_mm(&table, &calibration.model, TOP_MM), 0, GOOD_MM);

    /* The accuracy check must not take that skew for an error. */
    calibration_apply(&calibration, settings);
    Accuracy accuracy = {0};
    Text text = {0};
    assert_true(accuracy_add_board(&accuracy, settings, &calibration.model, &photos.items[0], false,
                                   &text, &error));
    assert_near(accuracy_map(&accuracy, (Box){.max = {400, 300}}, &text).error_mm, 0, GOOD_MM);
    accuracy_free(&accuracy);
    text_free(&text);
}

TEST(wrong_ties_are_refused)
{
    tie(&SQUARE, 2);
    assert_refused("2 jogged corners");
    tie(&SQUARE, 4);
    settings->tie[3].position_mm[0] += 18;
    assert_refused("disagree");
    settings->tie[3].corner[1] = 10;
    assert_refused("a corner from 0 0 to 12 9");
    tie(&SQUARE, 3);
    settings->tie[2].position_mm[0] -= 18;
    assert_refused("askew");
    tie(&SQUARE, 3);
    settings->tie[2].position_mm[1] -= 18;
    assert_refused("88.9% of its width");
    settings->tie[2].corner[0] = 6;
    settings->tie[2].corner[1] = 0;
    assert_refused("in a line");
    tie(&(Matrix3){{{1, 0, 0}, {0, -1, 300}, {0, 0, 1}}}, 4);
    assert_refused("mirror image");
}

TEST(the_empty_table_must_be_lit_where_the_model_puts_it)
{
    CameraModel model = table.camera.model;
    Image empty = sim_table_photo(&table, NULL);
    assert_succeeds(calibration_check_empty_table(settings, &model, &empty, &error), error);
    camera_model_change_frame(&model, (Matrix3){{{1, 0, -18}, {0, 1, 0}, {0, 0, 1}}});
    assert_near(calibration_difference_mm(settings, &table.camera.model, &model), 18, 1e-6);
    assert_false(calibration_check_empty_table(settings, &model, &empty, &error));
    assert_true(error.has_place && error.x_mm > 380);
    memset(empty.pixels, 9, 1296UL * 864);
    assert_false(calibration_check_empty_table(settings, &model, &empty, &error));
    assert_contains(error.cause, "dark");
    image_free(&empty);
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(tilted_views_recover_the_camera),
        CASE(bad_views_are_named_and_left_out),
        CASE(a_bad_table_photo_is_refused),
        CASE(few_views_are_warned_of),
        CASE(a_small_board_leaves_the_table_in_doubt_and_says_how_much),
        CASE(views_that_all_lie_flat_fall_back_on_the_plane),
        CASE(one_photo_corrects_height_only_when_told_it),
        CASE(one_photo_serves_at_45_degrees),
        CASE(a_turned_camera_needs_its_setting_or_marks),
        CASE(ties_need_no_setting_for_a_turned_camera),
        CASE(ties_reveal_and_correct_skewed_axes),
        CASE(wrong_ties_are_refused),
        CASE(the_empty_table_must_be_lit_where_the_model_puts_it),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    board_photos_free(&originals);
    return failures;
}
