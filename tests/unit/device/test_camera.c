/* A tethered camera: connecting, taking photos, and its faults. */
#include <malloc.h>

#include "device/camera/camera_source.h"
#include "support/device/camera_body.h"

TEST(a_full_card_is_named)
{
    body.capture_fault = GP_ERROR_NO_MEMORY;
    Camera *camera = open_camera();
    assert_refusal(camera, "no room", "memory card");
    camera_close(camera);
}

TEST(a_raw_twin_is_deleted_but_no_other_photo)
{
    body.first_file = "DSCF0001.JPG";
    body.second_file = "DSCF0001.RAF";
    Camera *camera = open_camera();
    assert_photo(camera, "DSCF0001.JPG");
    body.second_file = "DSCF00012.RAF";
    assert_photo(camera, "DSCF0001.JPG");
    camera_close(camera);
    assert_false(file_exists(scratch_path("DSCF0001.RAF")));
    assert_true(file_exists(scratch_path("DSCF00012.RAF")));
}

TEST(a_missing_camera_names_auto_power_off)
{
    assert_true(settings_set(&settings, "camera.port", "usb:999,999", NULL));
    Camera *camera = open_camera();
    assert_refusal(camera, "no camera was found", "Auto power off");
    camera_close(camera);
}

TEST(searching_for_a_missing_camera_takes_no_more_memory_each_time)
{
    assert_true(settings_set(&settings, "camera.port", "usb:999,999", NULL));
    void *source = gphoto_source.create(&settings);
    size_t used_bytes[4];
    for (size_t i = 0; i < COUNT_OF(used_bytes); i++) {
        assert_false(gphoto_source.tend(source, &(CameraStatus){0}, &error));
        used_bytes[i] = mallinfo2().uordblks;
    }
    gphoto_source.destroy(source);
    assert_true(used_bytes[3] < used_bytes[1] + 50000);
}

TEST(a_claimed_camera_says_how_to_release_it_and_then_connects)
{
    body.init_result = GP_ERROR_IO_USB_CLAIM;
    Camera *camera = open_camera();
    assert_refusal(camera, "claimed", "gvfs");
    assert_false(camera_status(camera).connected);
    body.init_result = GP_OK;
    assert_photo(camera, "capt0000.jpg");
    assert_int_equal(camera_status(camera).fault.blame, BLAME_NONE);
    camera_close(camera);
}

TEST(a_camera_that_slept_is_reconnected_and_set_up_again)
{
    Camera *camera = open_camera();
    assert_photo(camera, "capt0000.jpg");
    turn("capturetarget", "Memory card");
    body.event_fault = GP_ERROR_IO;
    assert_photo(camera, "capt0000.jpg");
    camera_close(camera);
    assert_int_equal(body.connections, 2);
    assert_string_equal(turn("capturetarget", NULL).value, "Internal RAM");
}

TEST(busy_is_retried_and_then_explained)
{
    body.busy_times = 2;
    Camera *camera = open_camera();
    assert_photo(camera, "capt0000.jpg");
    body.busy_times = 99;
    assert_refusal(camera, "busy", "mirror lock-up");
    camera_close(camera);
}

TEST(autofocus_is_refused_before_the_shutter_fires)
{
    turn("focusmode", "One Shot");
    Camera *camera = open_camera();
    assert_refusal(camera, "One Shot", "manual focus");
    camera_close(camera);
    assert_int_equal(body.captures, 0);
}

TEST(of_raw_and_jpeg_the_jpeg_is_used_and_raw_alone_is_refused)
{
    body.first_file = "capt0000.cr2";
    body.second_file = "capt0001.jpg";
    Camera *camera = open_camera();
    assert_photo(camera, "capt0001.jpg");
    body.second_file = NULL;
    assert_refusal(camera, "RAW", "JPEG");
    camera_close(camera);
}

TEST(a_hung_camera_times_out_and_its_late_photo_is_dropped)
{
    sem_init(&released, 0, 0);
    body.hangs = true;
    Camera *camera = open_camera();
    camera_request(camera);
    assert_true(camera_await_capturing(camera));
    while (!body.captures)
        sched_yield();
    assert_int_equal(camera_poll(camera, &(Bytes){0}, &error), CAMERA_WAITING);
    clock_wait(&manual_clock, settings.camera.timeout_s + 1);
    assert_int_equal(camera_poll(camera, &(Bytes){0}, &error), CAMERA_FAILED);
    assert_contains(camera_status(camera).fault.remedy, "off and on");
    body.hangs = false;
    sem_post(&released);
    assert_photo(camera, "capt0000.jpg");
    assert_int_equal(body.captures, 2);
    camera_close(camera);
}

TEST(closing_abandons_a_camera_that_never_returns)
{
    sem_init(&released, 0, 0);
    body.hangs = true;
    static Camera *camera; /* its thread outlives the test */
    camera = open_camera();
    camera_request(camera);
    assert_true(camera_await_capturing(camera));
    while (!body.captures)
        sched_yield();
    camera_close(camera);
    assert_true(camera_any_abandoned());
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_full_card_is_named, reset_body),
        cmocka_unit_test_setup(a_raw_twin_is_deleted_but_no_other_photo, reset_body),
        cmocka_unit_test_setup(a_missing_camera_names_auto_power_off, reset_body),
        cmocka_unit_test_setup(searching_for_a_missing_camera_takes_no_more_memory_each_time,
                               reset_body),
        cmocka_unit_test_setup(a_claimed_camera_says_how_to_release_it_and_then_connects,
                               reset_body),
        cmocka_unit_test_setup(a_camera_that_slept_is_reconnected_and_set_up_again, reset_body),
        cmocka_unit_test_setup(busy_is_retried_and_then_explained, reset_body),
        cmocka_unit_test_setup(autofocus_is_refused_before_the_shutter_fires, reset_body),
        cmocka_unit_test_setup(of_raw_and_jpeg_the_jpeg_is_used_and_raw_alone_is_refused,
                               reset_body),
        cmocka_unit_test_setup(a_hung_camera_times_out_and_its_late_photo_is_dropped, reset_body),
        cmocka_unit_test_setup(closing_abandons_a_camera_that_never_returns, reset_body),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
