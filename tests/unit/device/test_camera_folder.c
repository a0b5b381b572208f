/* The folder source takes a photo only when it is new and whole. */
#include "device/camera/camera_source.h"
#include "format/picture/picture.h"
#include "support/camera_wait.h"
#include "support/scratch.h"
#include "support/unit.h"

static Settings settings;
static Bytes picture;
static Error error;

static int make_picture(void **state)
{
    (void)state;
    Image image;
    bool ok = image_create(&image, 64, 48, NULL) && picture_encode_jpeg(&image, 90, &picture, NULL);
    image_free(&image);
    settings_defaults(&settings);
    return !(ok && settings_set(&settings, "camera.source", "folder", NULL) &&
             settings_set(&settings, "camera.folder", scratch_path(""), NULL));
}

/* Stands in for the time between polls: half of a photo arrives, and much later the rest. */
static bool write_slowly(void *context, double wait_s)
{
    (void)wait_s;
    int poll = ++*(int *)context;
    if (poll == 5)
        scratch_write(".hidden.jpg", picture.data, picture.size);
    if (poll == 10 || poll == 20)
        scratch_write("new.jpg", picture.data, poll == 10 ? picture.size - 9 : picture.size);
    return poll < 100;
}

TEST(old_hidden_and_half_written_files_are_passed_over)
{
    scratch_write("old.jpg", picture.data, picture.size);
    void *source = folder_source.create(&settings);
    int polls = 0;
    Bytes photo = {0};
    assert_succeeds(folder_source.tend(source, &(CameraStatus){0}, &error), error);
    assert_succeeds(
        folder_source.capture(source, &(CaptureWait){write_slowly, &polls}, &photo, &error), error);
    assert_int_equal(polls, 21);
    assert_int_equal(photo.size, picture.size);
    folder_source.destroy(source);
    text_free(&photo);
}

TEST(each_request_gets_the_next_photo)
{
    Camera *camera = camera_open(&settings, (CameraHooks){0});
    Bytes photo = {0};
    for (int i = 0; i < 2; i++) {
        text_add_char(&picture, '\0'); /* after the end mark, to tell the two apart */
        camera_request(camera);
        assert_true(camera_await_capturing(camera));
        scratch_write("same name.jpg", picture.data, picture.size);
        assert_succeeds(camera_await(camera, &photo, &error), error);
        assert_int_equal(photo.size, picture.size);
    }
    camera_close(camera);
    text_free(&photo);
}

TEST(a_missing_folder_is_named)
{
    assert_true(settings_set(&settings, "camera.folder", scratch_path("nowhere"), NULL));
    Camera *camera = camera_open(&settings, (CameraHooks){0});
    camera_request(camera);
    assert_false(camera_await(camera, &(Bytes){0}, &error));
    assert_contains(error.cause, "nowhere");
    camera_close(camera);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(old_hidden_and_half_written_files_are_passed_over, make_picture),
        cmocka_unit_test_setup(each_request_gets_the_next_photo, make_picture),
        cmocka_unit_test_setup(a_missing_folder_is_named, make_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
