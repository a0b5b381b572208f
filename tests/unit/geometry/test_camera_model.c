/* The camera model, and the three ways that settings give one. */
#include "support/unit.h"

#include "base/random.h"
#include "geometry/least_squares.h"
#include "support/calibration_truth.h"
#include "vision/calibration/calibration.h"

static Settings settings;
static Error error;

static void read_settings(const char *text)
{
    settings_defaults(&settings);
    assert_succeeds(settings_read_text(&settings, text, "test", NULL, &error), error);
}

static void assert_at(Vec2 point, double x, double y, double tolerance)
{
    assert_near(point.x, x, tolerance);
    assert_near(point.y, y, tolerance);
}

static CameraModel random_camera(Random *random)
{
    double focal = random_between(random, 900, 4000);
    Lens lens = {focal, focal * 1.001, 610,    390, random_between(random, -0.3, 0.1),
                 0.1,   0.001,         -0.002, 0};
    Vec3 turn = {random_between(random, -40, 40), 10, random_between(random, -180, 180)};
    return camera_model_placed(1200, 800, lens, vec3(150, 90, 700), turn);
}

/* By hand: x = 0.2, y = -0.1, r2 = 0.05, so the radial factor is 0.99025. */
TEST(distortion_follows_opencv)
{
    Lens lens = {1000, 1100, 320, 240, -0.2, 0.1, 0.01, -0.02, 0};
    assert_at(pixel_from_ideal(&lens, vec2(0.2, -0.1)), 320 + 1000 * (0.19805 - 0.0004 - 0.0026),
              240 + 1100 * (-0.099025 + 0.0007 + 0.0008), 1e-9);
}

TEST(height_moves_a_point_away_from_under_the_lens)
{
    Lens lens = {.fx = 1000, .fy = 1000, .cx = 500, .cy = 400};
    CameraModel model = camera_model_placed(1000, 800, lens, vec3(200, 150, 1000), vec3(0, 0, 0));
    assert_at(pixel_from_table(&model, vec2(300, 200), 0), 600, 350, 1e-9);
    assert_at(pixel_from_table(&model, vec2(300, 200), 500), 700, 300, 1e-9);
    assert_near(camera_model_mm_per_pixel(&model, vec2(10, 10)), 1, 1e-9);
}

TEST(pixels_come_back_from_the_table)
{
    Random random = {1};
    for (int i = 0; i < 500; i++) {
        CameraModel model = random_camera(&random);
        Vec2 pixel = {random_between(&random, 0, 1200), random_between(&random, 0, 800)};
        double z_mm = random_between(&random, -5, 50);
        assert_at(pixel_from_table(&model, table_from_pixel(&model, pixel, z_mm), z_mm), pixel.x,
                  pixel.y, 1e-6);
    }
}

TEST(the_sky_is_far_from_the_table)
{
    CameraModel model = camera_model_placed(1000, 800, (Lens){500, 500, 500, 400, 0, 0, 0, 0, 0},
                                            vec3(0, 0, 100), vec3(80, 0, 0));
    assert_true(table_from_pixel(&model, vec2(500, 0), 0).y > 1e6);
}

TEST(a_skewed_frame_holds_at_every_height)
{
    Random random = {2};
    CameraModel square = random_camera(&random);
    CameraModel skewed = square;
    Matrix3 map = {{{1.002, 0.01, 40}, {-0.003, 0.997, -7}, {0, 0, 1}}};
    assert_true(camera_model_change_frame(&skewed, map));
    Vec2 wanted = matrix3_map(&map, table_from_pixel(&square, vec2(100, 700), 12));
    assert_at(table_from_pixel(&skewed, vec2(100, 700), 12), wanted.x, wanted.y, 1e-9);
}

TEST(a_plain_scale_starts_at_the_bottom_left_corner)
{
    read_settings("[camera]\nmm_per_pixel = 0.5\nheight_mm = 300");
    CameraModel model;
    assert_succeeds(calibration_model(&settings, 200, 100, &model, &error), error);
    assert_at(table_from_pixel(&model, vec2(-0.5, 99.5), 30), 0, 0, 1e-12);
    assert_at(table_from_pixel(&model, vec2(0, 0), 30), 0.25, 49.75, 1e-12);
    assert_at(calibration_table(&settings, &model).max, 100, 50, 1e-12);
}

TEST(a_stored_model_reads_back_the_same_and_only_for_its_size)
{
    SimTable table = sim_table_default(900);
    table.camera.model.edge_shift_px = -0.125;
    settings_defaults(&settings);
    sim_table_settings(&table, &settings);
    Text ini = {0};
    settings_write(&settings, NULL, "calibration", &ini);
    read_settings(ini.data);
    text_free(&ini);
    CameraModel model;
    assert_succeeds(calibration_model(&settings, 900, 600, &model, &error), error);
    assert_near(worst_model_error_mm(&table, &model, 7), 0, 1e-8);
    assert_near(model.edge_shift_px, -0.125, 0);
    assert_true(calibration_made_s(&settings) > 1e9);
    assert_false(calibration_model(&settings, 600, 900, &model, &error));
    assert_int_equal(error.blame, BLAME_INPUT);
    assert_contains(error.cause, "is 600x900 pixels, but the calibration is for 900x600");
}

static void assert_refused(const char *text, const char *cause)
{
    CameraModel model;
    read_settings(text);
    assert_false(calibration_model(&settings, 100, 100, &model, &error));
    assert_int_equal(error.blame, BLAME_USAGE);
    assert_contains(error.cause, cause);
}

#define MARK(name, pixel, place) "[reference." name "]\npixel=" pixel "\nposition_mm=" place "\n"
#define THREE_MARKS MARK("a", "10 90", "0 0") MARK("b", "90 90", "50 0") MARK("c", "80 10", "50 50")
#define STORED "[calibration]\nwidth_px=100\nheight_px=100\nfx=1\nfy=1\ncx=0\ncy=0\n"

TEST(settings_that_give_no_model_are_refused)
{
    assert_refused("", "not calibrated");
    assert_refused("[calibration]\nfx = 500", "needs width_px");
    assert_refused(STORED "homography = 1 0 0 2 0 0 0 0 1", "describes no plane");
    assert_refused(STORED "homography = 1 0 0 0 1 0 0 0 1\nlens_position_mm = 0 0 1", "not above");
    assert_refused(THREE_MARKS, "3 reference points");
    assert_refused(THREE_MARKS "[reference.d]\npixel = 5 5", "[reference.d] needs");
    assert_refused(THREE_MARKS MARK("d", "500 10", "0 50"), "within 100x100");
    assert_refused(THREE_MARKS MARK("d", "50 90", "25 0"), "in a line");
    assert_refused(THREE_MARKS MARK("d", "20 10", "0 50") MARK("e", "50 20", "25 5"), "no view");
    assert_refused(MARK("a", "10 90", "0 0") MARK("b", "90 90", "50 0") MARK("c", "80 10", "0 50")
                       MARK("d", "25 15", "50 50"),
                   "reference");
}

static void add_references(const SimTable *table)
{
    settings.reference_count = 4;
    for (int i = 0; i < 4; i++) {
        Vec2 place = {i % 2 ? 380 : 15, i > 1 ? 290 : 20};
        Vec2 pixel = pixel_from_table(&table->camera.model, place, 0);
        memcpy(settings.reference[i].pixel, &pixel, sizeof pixel);
        memcpy(settings.reference[i].position_mm, &place, sizeof place);
    }
}

TEST(four_points_and_a_height_give_a_leaning_camera)
{
    for (int lean_deg = 0; lean_deg <= 45; lean_deg += 15) {
        double lean = lean_deg * M_PI / 180;
        SimTable table = sim_table_default(1200);
        Lens lens = {1900, 1900, 599.5, 399.5, 0, 0, 0, 0, 0};
        Vec3 position = {200, 150 - 1000 * sin(lean), 1000 * cos(lean)};
        table.camera.model = camera_model_placed(1200, 800, lens, position, vec3(lean_deg, 1, 2));
        settings_defaults(&settings);
        add_references(&table);
        CameraModel model;
        assert_succeeds(calibration_model(&settings, 1200, 800, &model, &error), error);
        assert_near(worst_model_error_mm(&table, &model, 0), 0, 1e-6);
        assert_true(worst_model_error_mm(&table, &model, 6) > 1);
        settings.camera.height_mm = position.z;
        assert_succeeds(calibration_model(&settings, 1200, 800, &model, &error), error);
        assert_near(worst_model_error_mm(&table, &model, 6), 0, 1e-4);
    }
}

TEST(reference_points_keep_a_calibrated_lens)
{
    SimTable table = sim_table_default(1200);
    settings_defaults(&settings);
    sim_table_settings(&table, &settings);
    settings.calibration.homography[2] += 30;
    add_references(&table);
    CameraModel model;
    assert_succeeds(calibration_model(&settings, 1200, 800, &model, &error), error);
    assert_near(worst_model_error_mm(&table, &model, 0), 0, 1e-6);
}

/* Three lines with one slope, each through x = 0..3; the noise sums to nothing along and across. */
static void line_misses(const void *context, size_t group, const double *slope,
                        const double *intercept, double *out)
{
    (void)context;
    static const double NOISE[4] = {0.1, -0.1, -0.1, 0.1};
    for (int x = 0; x < 4; x++)
        out[x] = *slope * x + *intercept - (2.0 * x + 10.0 * (double)group + NOISE[x]);
}

TEST(grouped_least_squares_match_the_textbook)
{
    LeastSquares problem = {1, 1, 3, 4, line_misses, NULL};
    double values[4] = {0};
    double covariance[16];
    assert_near(least_squares_solve(&problem, values, covariance), 12 * 0.01, 1e-9);
    assert_near(values[0], 2, 1e-7);
    assert_near(values[3], 20, 1e-7);
    assert_near(covariance[0], 1.0 / 15, 1e-6);
    assert_near(covariance[5], 0.25 + 1.5 * 1.5 / 15, 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distortion_follows_opencv),
        cmocka_unit_test(height_moves_a_point_away_from_under_the_lens),
        cmocka_unit_test(pixels_come_back_from_the_table),
        cmocka_unit_test(the_sky_is_far_from_the_table),
        cmocka_unit_test(a_skewed_frame_holds_at_every_height),
        cmocka_unit_test(a_plain_scale_starts_at_the_bottom_left_corner),
        cmocka_unit_test(a_stored_model_reads_back_the_same_and_only_for_its_size),
        cmocka_unit_test(settings_that_give_no_model_are_refused),
        cmocka_unit_test(four_points_and_a_height_give_a_leaning_camera),
        cmocka_unit_test(reference_points_keep_a_calibrated_lens),
        cmocka_unit_test(grouped_least_squares_match_the_textbook),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
