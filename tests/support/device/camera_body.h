/* A camera through the real libgphoto2 and its Directory Browse driver, which connects, downloads
 * and deletes. The calls that need a body (shutter, events, dials) are stood in for here. This is a
 * header so that they replace the library's calls only in the tests that include it. */
#pragma once

#include <dlfcn.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>

#define Camera GphotoCamera
#include <gphoto2/gphoto2.h>
#undef Camera

#include "base/file.h"
#include "base/memory.h"
#include "support/camera_wait.h"
#include "support/scratch.h"
#include "support/unit.h"

typedef struct {
    const char *name, *choices[3];
    char value[32];
    bool read_only;
} Dial;

static struct {
    atomic_int init_result, event_fault, busy_times, connections, captures;
    _Atomic(const char *) first_file, second_file, due_file;
    atomic_bool hangs, opens_aperture;
    atomic_int capture_fault, ignored_sets;
    Dial dials[7];
} body;

enum { APERTURE_DIAL = 1, TARGET_DIAL = 4 }; /* places in the table below */
static const Dial factory_dials[] = {{"iso", {"100", "400"}, "400", false},
                                     {"f-number", {"f/4", "f/8"}, "f/4", false},
                                     {"shutterspeed", {"1/25", "1/60"}, "1/60", false},
                                     {"imageformat", {"Large Fine JPEG", "RAW"}, "RAW", false},
                                     {"capturetarget", {"Internal RAM"}, "Memory card", false},
                                     {"focusmode", {"Manual"}, "Manual", false},
                                     {"batterylevel", {0}, "75%", true}};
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
    if (body.capture_fault)
        return body.capture_fault;
    if (body.opens_aperture)
        turn("f-number", "f/4");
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
    gp_widget_set_readonly(*widget, dial.read_only);
    return gp_widget_set_value(*widget, dial.value);
}

int gp_camera_set_single_config(GphotoCamera *camera, const char *name, CameraWidget *widget,
                                GPContext *context)
{
    const char *value = NULL;
    gp_widget_get_value(widget, &value);
    if (turn(name, NULL).read_only)
        return GP_ERROR;
    if (!strcmp(name, "f-number") && body.ignored_sets-- > 0)
        return GP_OK;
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
