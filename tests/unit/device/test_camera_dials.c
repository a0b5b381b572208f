/* A tethered camera's settings: what they mean, and that they are set and read back. */
#include "device/camera/camera_value.h"
#include "support/device/camera_body.h"

TEST(values_agree_by_meaning)
{
    const char *const same[][2] = {
        {"8", "f/8.0"},        {"F5,6", "5.6"},       {"1/25", "0.0400s"},
        {"1/60 s", "0.0166s"}, {"1/1600", "0.0006s"}, {"2\"", "20/10"},
        {"2m", "120"},         {"ISO 100", "100"},    {"6000 X 4000", "6000x4000"}};
    const char *const different[][2] = {{"3.2", "f/3.3"},
                                        {"1/25", "25"},
                                        {"1/45", "1/50"},
                                        {"0.0010s", "0.0011s"},
                                        {"1/1000", "0.0011s"},
                                        {"100", "100 Multi Frame Noise Reduction"},
                                        {"8", ""},
                                        {"1/0", "2/0"},
                                        {"1", "65535/65535"},
                                        {"6000x4000", "6000x3376"},
                                        {"RAW", "RAW + JPEG"}};
    for (size_t i = 0; i < COUNT_OF(same); i++)
        require(camera_values_agree(same[i][0], same[i][1]) &&
                    camera_values_agree(same[i][1], same[i][0]),
                "%s", same[i][0]);
    for (size_t i = 0; i < COUNT_OF(different); i++)
        require(!camera_values_agree(different[i][0], different[i][1]) &&
                    !camera_values_agree(different[i][1], different[i][0]),
                "%s", different[i][0]);
}

TEST(only_plain_manual_focus_is_manual)
{
    const char *const automatic[] = {"S-AF+MF", "DMF", "One Shot", "AF-S", "Unknown value 8013"};
    for (size_t i = 0; i < COUNT_OF(automatic); i++)
        assert_int_equal(camera_focus_kind(automatic[i]), FOCUS_AUTOMATIC);
    assert_int_equal(camera_focus_kind("MF (fixed)"), FOCUS_MANUAL);
    assert_int_equal(camera_focus_kind("Undefined"), FOCUS_UNREPORTED);
}

TEST(settings_are_applied_and_the_session_stays_open)
{
    assert_true(settings_read_text(
        &settings, "[camera]\niso=100\naperture=8\nshutter=1/25\njpeg_size=large fine jpeg", "",
        NULL, NULL));
    Camera *camera = open_camera();
    assert_photo(camera, "capt0000.jpg");
    turn("iso", "400");
    assert_photo(camera, "capt0000.jpg");
    CameraStatus status = camera_status(camera);
    camera_close(camera);
    assert_true(status.connected && status.last_photo_calendar_s > 0);
    assert_string_equal(status.model, "Directory Browse");
    assert_string_equal(status.battery, "75%");
    assert_string_equal(status.iso, "100");
    assert_string_equal(status.aperture, "f/8");
    assert_string_equal(status.shutter, "1/25");
    assert_string_equal(turn("imageformat", NULL).value, "Large Fine JPEG");
    assert_int_equal(body.connections, 1);
}

static Camera *open_with(const char *key, const char *value)
{
    assert_true(settings_set(&settings, key, value, NULL));
    return open_camera();
}

TEST(a_body_that_ignores_a_setting_takes_no_photo)
{
    body.ignored_sets = INT_MAX;
    Camera *camera = open_with("camera.aperture", "8.0");
    assert_refusal(camera, "camera.aperture = 8.0, but the camera stays at f/4", "dial");
    assert_int_equal(body.captures, 0);
    body.ignored_sets = 2;
    assert_photo(camera, "capt0000.jpg");
    camera_close(camera);
}

TEST(a_changed_jpeg_size_is_restored)
{
    Camera *camera = open_with("camera.jpeg_size", "Large Fine JPEG");
    assert_photo(camera, "capt0000.jpg");
    turn("imageformat", "Small Fine JPEG");
    assert_photo(camera, "capt0000.jpg");
    camera_close(camera);
    assert_string_equal(turn("imageformat", NULL).value, "Large Fine JPEG");
}

TEST(a_read_only_setting_is_refused_only_when_wrong)
{
    body.dials[APERTURE_DIAL].read_only = true;
    Camera *camera = open_with("camera.aperture", "8");
    assert_refusal(camera, "is at f/4 and allows no change", "on the camera");
    turn("f-number", "f/8");
    assert_photo(camera, "capt0000.jpg");
    camera_close(camera);
}

TEST(a_photo_is_refused_when_a_setting_moved_under_it)
{
    body.opens_aperture = true;
    Camera *camera = open_with("camera.aperture", "8");
    assert_refusal(camera, "after the photo the camera reports f/4", "dial");
    camera_close(camera);
}

TEST(a_sony_captures_to_its_ram)
{
    body.dials[TARGET_DIAL] = (Dial){"capturetarget", {"card+sdram", "sdram"}, "card+sdram", false};
    Camera *camera = open_camera();
    assert_photo(camera, "capt0000.jpg");
    camera_close(camera);
    assert_string_equal(turn("capturetarget", NULL).value, "sdram");
}

TEST(the_focus_check_can_be_turned_off)
{
    turn("focusmode", "One Shot");
    Camera *camera = open_with("camera.check_focus", "no");
    assert_photo(camera, "capt0000.jpg");
    camera_close(camera);
}

TEST(a_value_that_is_not_offered_lists_those_that_are)
{
    assert_true(settings_set(&settings, "camera.iso", "123", NULL));
    Camera *camera = open_camera();
    assert_refusal(camera, "camera.iso = 123 is not offered; the camera has: 100, 400", "dial");
    camera_close(camera);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(values_agree_by_meaning, reset_body),
        cmocka_unit_test_setup(only_plain_manual_focus_is_manual, reset_body),
        cmocka_unit_test_setup(settings_are_applied_and_the_session_stays_open, reset_body),
        cmocka_unit_test_setup(a_body_that_ignores_a_setting_takes_no_photo, reset_body),
        cmocka_unit_test_setup(a_changed_jpeg_size_is_restored, reset_body),
        cmocka_unit_test_setup(a_read_only_setting_is_refused_only_when_wrong, reset_body),
        cmocka_unit_test_setup(a_photo_is_refused_when_a_setting_moved_under_it, reset_body),
        cmocka_unit_test_setup(a_sony_captures_to_its_ram, reset_body),
        cmocka_unit_test_setup(the_focus_check_can_be_turned_off, reset_body),
        cmocka_unit_test_setup(a_value_that_is_not_offered_lists_those_that_are, reset_body),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
