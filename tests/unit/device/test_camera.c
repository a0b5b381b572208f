/* The camera through the real libgphoto2 and its Directory Browse driver, which connects, downloads
 * and deletes. The calls that need a body (shutter, events, dials) are stood in for below. */
#include <dlfcn.h>
#include <malloc.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>

#define Camera GphotoCamera
#include <gphoto2/gphoto2.h>
#undef Camera

#include "base/file.h"
#include "base/memory.h"
#include "device/camera/camera_source.h"
#include "support/camera_wait.h"
#include "support/scratch.h"
#include "support/unit.h"

typedef struct {
    const char *name, *choices[3];
    char value[32];
} Dial;

static struct {
    atomic_int init_result, event_fault, busy_times, connections, captures;
    _Atomic(const char *) first_file, second_file, due_file;
    atomic_bool hangs;
    Dial dials[7];
} body;

static const Dial factory_dials[] = {{"iso", {"100", "400"}, "400"},
                                     {"f-number", {"f/4", "f/8"}, "f/4"},
                                     {"shutterspeed", {"1/25", "1/60"}, "1/60"},
                                     {"imageformat", {"Large Fine JPEG", "RAW"}, "RAW"},
                                     {"capturetarget", {"Internal RAM"}, "Memory card"},
                                     {"focusmode", {"Manual"}, "Manual"},
                                     {"batterylevel", {0}, "75%"}};
static pthread_mutex_t dial_lock = PTHREAD_MUTEX_INITIALIZER;
static sem_t released;
static char card[PATH_MAX];
static Settings settings;
static Clock manual_clock = {.manual = true};
static Error error;

/* Lets the leak check see through libgphoto2 to the frame in tests/leaks.supp. */
/* NOLINTBEGIN(bugprone-reserved-identifier) */
const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
    return "fast_unwind_on_malloc=0";
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* Sets the dial if `value` is given, and returns it as it then stands. */
static Dial turn(const char *name, const char *value)
{
    Dial found = {0};
    pthread_mutex_lock(&dial_lock);
    for (Dial *dial = body.dials; dial < body.dials + COUNT_OF(body.dials); dial++) {
        if (strcmp(dial->name, name) != 0)
            continue;
        if (value)
            string_copy(dial->value, sizeof dial->value, value);
        found = *dial;
    }
    pthread_mutex_unlock(&dial_lock);
    return found;
}

static void store(const char *name, CameraFilePath *path)
{
    char file[PATH_MAX];
    *path = (CameraFilePath){.folder = "/"};
    string_copy(path->name, sizeof path->name, name);
    if (!path_join(file, card, name) || !file_write(file, name, strlen(name), NULL))
        abort();
}

int gp_camera_init(GphotoCamera *camera, GPContext *context)
{
    int (*real)(GphotoCamera *, GPContext *) = dlsym(RTLD_NEXT, "gp_camera_init");
    body.connections++;
    return body.init_result ? body.init_result : real(camera, context);
}

/* NOLINTBEGIN(misc-unused-parameters) */
#pragma GCC diagnostic ignored "-Wunused-parameter"
int gp_camera_capture(GphotoCamera *camera, CameraCaptureType type, CameraFilePath *path,
                      GPContext *context)
{
    body.captures++;
    if (body.hangs)
        sem_wait(&released);
    if (body.busy_times-- > 0)
        return GP_ERROR_CAMERA_BUSY;
    store(body.first_file, path);
    body.due_file = body.second_file;
    return gp_filesystem_reset(camera->fs);
}

int gp_camera_wait_for_event(GphotoCamera *camera, int timeout, CameraEventType *eventtype,
                             void **eventdata, GPContext *context)
{
    const char *due = atomic_exchange(&body.due_file, NULL);
    *eventtype = due ? GP_EVENT_FILE_ADDED : GP_EVENT_TIMEOUT;
    if (due) {
        store(due, *eventdata = NEW(CameraFilePath, 1));
        gp_filesystem_reset(camera->fs);
    }
    return atomic_exchange(&body.event_fault, GP_OK);
}

int gp_camera_get_single_config(GphotoCamera *camera, const char *name, CameraWidget **widget,
                                GPContext *context)
{
    Dial dial = turn(name, NULL);
    if (!dial.name)
        return GP_ERROR_BAD_PARAMETERS;
    gp_widget_new(dial.choices[0] ? GP_WIDGET_RADIO : GP_WIDGET_TEXT, name, widget);
    for (const char **choice = dial.choices; *choice; choice++)
        gp_widget_add_choice(*widget, *choice);
    return gp_widget_set_value(*widget, dial.value);
}

int gp_camera_set_single_config(GphotoCamera *camera, const char *name, CameraWidget *widget,
                                GPContext *context)
{
    const char *value = NULL;
    gp_widget_get_value(widget, &value);
    return turn(name, value).name ? GP_OK : GP_ERROR;
}
/* NOLINTEND(misc-unused-parameters) */

static int reset_body(void **state)
{
    (void)state;
    memset(&body, 0, sizeof body);
    memcpy(body.dials, factory_dials, sizeof body.dials);
    body.first_file = "capt0000.jpg";
    string_copy(card, sizeof card, scratch_path(""));
    setenv("HOME", card, 1);
    settings_defaults(&settings);
    snprintf(settings.camera.port, sizeof settings.camera.port, "disk:%.200s", card);
    return 0;
}

static Camera *open_camera(void)
{
    return camera_open(&settings, (CameraHooks){.clock = &manual_clock});
}

static void assert_photo(Camera *camera, const char *name)
{
    Bytes photo = {0};
    camera_request(camera);
    assert_succeeds(camera_await(camera, &photo, &error), error);
    assert_string_equal(text_string(&photo), name);
    assert_false(file_exists(scratch_path(name)));
    text_free(&photo);
}

static void assert_refusal(Camera *camera, const char *cause, const char *remedy)
{
    camera_request(camera);
    assert_false(camera_await(camera, &(Bytes){0}, &error));
    assert_contains(error.cause, cause);
    assert_contains(error.remedy, remedy);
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

TEST(a_value_that_is_not_offered_lists_those_that_are)
{
    assert_true(settings_set(&settings, "camera.iso", "123", NULL));
    Camera *camera = open_camera();
    assert_refusal(camera, "camera.iso = 123 is not offered; the camera has: 100, 400", "dial");
    camera_close(camera);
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
        cmocka_unit_test_setup(settings_are_applied_and_the_session_stays_open, reset_body),
        cmocka_unit_test_setup(a_value_that_is_not_offered_lists_those_that_are, reset_body),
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
