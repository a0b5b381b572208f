/* Stored calibrations and corrections, and how a program allows for one. */
#include "support/unit.h"

#include "job/marks/correct.h"
#include "plan/verify.h"
#include "vision/calibration/calibration.h"

static const char CALIBRATION_1[] =
    "[calibration]\nversion = 1\nwidth_px = 1296\nheight_px = 864\nfx = 3369.6\nfy = 3369.6\n"
    "cx = 643.4639999999999\ncy = 435.456\nk1 = -0.15\nk2 = 0.2\np1 = -0.0005\np2 = 0.0007\n"
    "homography = 0.9998781558854055 0.013983302806233852 -200.92852566136915 "
    "0.013940657366125793 -0.9998838673282772 147.5749751820417 0.007023635483197971 "
    "-0.0060596286418658895 1259.56871756787\nplane_z_mm = 0\n"
    "lens_position_mm = 189.99999999999994 157.99999999999997 1260\naxes = 1 0 0 1\n"
    "edge_shift_px = 0.07\n";
static const char CORRECTION_1[] =
    "[correction]\nversion = 1\ncalibration = 139fd74426c6457a\nframe = -1 0 400 0 -1 300\n"
    "span_mm = 400 300\nx_error_mm = 0.1 0.4 0.2 0 0 0.15\ny_error_mm = 0 0.2 -0.3 0.1 0.05 0\n";

static Settings settings;
static Correction correction;
static CameraModel model;
static Error error;

static void read_ini(const char *text)
{
    assert_succeeds(settings_read_text(&settings, text, "test", NULL, &error), error);
}

static int set_up(void **state)
{
    (void)state;
    settings_defaults(&settings);
    read_ini(CALIBRATION_1);
    return 0;
}

static bool load_model(void)
{
    return calibration_model(&settings, 1296, 864, &model, &error);
}

/* The places are those that the first release computed, to the last bit on its processor. */
static void assert_as_first_released(void)
{
    static const struct {
        Vec2 pixel;
        double z_mm;
        Vec2 place;
    } RELEASED[] = {{{3.25, 7.5}, 0, {-0x1.6124f62a86a6cp+5, 0x1.33de755da9a3dp+8}},
                    {{1290.5, 20.25}, 6.5, {0x1.b71a046821dcep+8, 0x1.35605a4854aap+8}},
                    {{640, 430.75}, 5, {0x1.8b003811e4c3cp+7, 0x1.30424dc975ebp+7}},
                    {{100.125, 860}, 2, {-0x1.855615e4f148p+1, -0x1.7e5459c14bbdp+3}}};
#ifdef __FP_FAST_FMA
    const double rounding_mm = 1e-11;
#else
    const double rounding_mm = 0;
#endif
    assert_succeeds(load_model(), error);
    for (size_t i = 0; i < COUNT_OF(RELEASED); i++)
        assert_near(vec2_distance(table_from_pixel(&model, RELEASED[i].pixel, RELEASED[i].z_mm),
                                  RELEASED[i].place),
                    0, rounding_mm);
    assert_near(model.edge_shift_px, 0.07, 0);
}

TEST(a_calibration_of_version_1_gives_exactly_what_it_gave)
{
    assert_as_first_released();
    read_ini("[calibration]\nversion = 2\nk3 = 5\nneeds_marks = yes\n");
    assert_false(load_model());
    assert_contains(error.cause, "place on the machine is not known");
    read_ini(CALIBRATION_1);
    assert_as_first_released();
}

TEST(a_correction_of_version_1_turns_the_camera_and_reads_back)
{
    assert_succeeds(load_model(), error);
    Vec2 before = table_from_pixel(&model, vec2(100, 200), 5);
    read_ini(CORRECTION_1);
    assert_succeeds(load_model(), error);
    assert_near(vec2_distance(table_from_pixel(&model, vec2(100, 200), 5),
                              vec2_sub(vec2(400, 300), before)),
                0, 1e-9);
    assert_true(correction_load(&settings, &correction, &error));
    assert_near(correction.machine.error_mm[MAP_V].y, -0.3, 0);
    uint64_t checksum = correction_checksum(&correction);
    correction_clear(&settings);
    assert_false(correction_is_given(&settings));
    correction_store(&settings, &correction);
    assert_true(correction_load(&settings, &correction, &error));
    assert_true(checksum != 0 && correction_checksum(&correction) == checksum);
}

TEST(a_correction_of_another_calibration_or_a_damaged_one_is_refused)
{
    static const char *const CASES[][2] = {
        {"calibration.fx=3369.7", "another calibration"},
        {"calibration.lens_position_mm=190 158 1261", "another calibration"},
        {"reference.a.pixel=1 2", "another calibration"},
        {"correction.y_error_mm=", "needs calibration, frame"},
        {"correction.calibration=", "needs calibration, frame"},
        {"correction.x_error_mm=0 40 0 0 0 0", "larger errors"},
        {"correction.frame=1 0 0 0 -1 0", "larger errors"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        set_up(NULL);
        read_ini(CORRECTION_1);
        assert_succeeds(settings_assign(&settings, CASES[i][0], &error), error);
        assert_false(correction_load(&settings, &correction, &error));
        assert_contains(error.cause, CASES[i][1]);
        assert_false(load_model());
    }
    set_up(NULL);
    read_ini(CORRECTION_1);
    assert_false(settings_assign(&settings, "correction.version=2", &error));
    assert_true(settings_assign(&settings, "calibration.edge_shift_px=0.2", &error));
    assert_succeeds(load_model(), error);
}

TEST(the_tank_and_the_limits_stay_in_commanded_coordinates)
{
    read_ini(CORRECTION_1);
    assert_succeeds(correction_load(&settings, &correction, &error), error);
    static Settings on_table;
    on_table = settings;
    correct_settings(&correction, &on_table);
    Box box = verify_travel_limits(&on_table);
    Vec2 tank = {on_table.machine.home_x_mm, on_table.machine.home_y_mm};
    assert_true(vec2_distance(tank, vec2(-10, -10)) > 0.3);
    Toolpath planned = {.start = {tank.x, tank.y, 0}}, commanded, reached;
    const Vec2 stops[] = {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}, box.min,
                          tank};
    for (size_t i = 0; i < COUNT_OF(stops); i++)
        toolpath_line(&planned, stops[i], 25);
    assert_succeeds(correct_path(&correction, &settings, &planned, &commanded, &reached, &error),
                    error);
    assert_true(commanded.start.x == -10 && toolpath_end(&commanded).y == -10);
    assert_near(toolpath_bounds(&reached).max.y, box.max.y, 2 * MAP_TOLERANCE_MM);
    toolpath_free(&commanded);
    toolpath_free(&reached);

    /* Inside the limits' numbers, but the machine would have to go past them to get there. */
    toolpath_line(&planned, vec2(-10, 319.9), 25);
    assert_false(correct_path(&correction, &settings, &planned, &commanded, &reached, &error));
    assert_contains(error.cause, "y_max_mm");
    toolpath_free(&planned);
    toolpath_free(&commanded);
    toolpath_free(&reached);
}

#define CASE(name) cmocka_unit_test_setup(name, set_up)

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(a_calibration_of_version_1_gives_exactly_what_it_gave),
        CASE(a_correction_of_version_1_turns_the_camera_and_reads_back),
        CASE(a_correction_of_another_calibration_or_a_damaged_one_is_refused),
        CASE(the_tank_and_the_limits_stay_in_commanded_coordinates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
