#include "device/camera/camera.h"

#include <errno.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

#include "base/log.h"
#include "base/memory.h"
#include "device/camera/camera_source.h"

static const double tend_every_s = 3, close_patience_s = 1;

static atomic_bool any_abandoned;

struct Camera {
    const CameraSource *kind; /* null for the simulator */
    void *source;
    double timeout_s;
    CameraHooks hooks;
    pthread_t thread;
    bool has_thread;

    pthread_mutex_t lock; /* guards all below; never held while the source works */
    pthread_cond_t changed;
    CameraStatus status;
    unsigned request, serving; /* a result counts only if these agree */
    bool pending;              /* the request has had no answer through camera_poll() */
    double deadline_s;
    CameraResult result;
    Bytes photo;
    Error failure;
    bool closing, waking, ended, abandoned;
};

static struct timespec time_after(double seconds)
{
    double at_s = clock_now_s(NULL) + seconds;
    return (struct timespec){(time_t)at_s, (long)((at_s - floor(at_s)) * 1e9)};
}

static bool wait_until(Camera *camera, const struct timespec *deadline)
{
    return pthread_cond_clockwait(&camera->changed, &camera->lock, CLOCK_MONOTONIC, deadline) !=
           ETIMEDOUT;
}

static bool is_wanted(const Camera *camera)
{
    return camera->pending && camera->request == camera->serving && !camera->closing;
}

static bool has_new_request(const Camera *camera)
{
    return camera->pending && camera->request != camera->serving;
}

static bool still_wanted_after(void *context, double wait_s)
{
    Camera *camera = context;
    struct timespec deadline = time_after(wait_s);
    pthread_mutex_lock(&camera->lock);
    while (is_wanted(camera) && wait_s > 0 && wait_until(camera, &deadline))
        continue;
    bool wanted = is_wanted(camera);
    pthread_mutex_unlock(&camera->lock);
    return wanted;
}

/* From here to work(), each function is entered and left with the lock held. */
static void wake_owner(Camera *camera)
{
    if (camera->closing || !camera->hooks.wake)
        return;
    camera->waking = true;
    pthread_mutex_unlock(&camera->lock);
    camera->hooks.wake(camera->hooks.context);
    pthread_mutex_lock(&camera->lock);
    camera->waking = false;
    pthread_cond_broadcast(&camera->changed);
}

static bool tend(Camera *camera, Error *error)
{
    CameraStatus before = camera->status, now = before;
    pthread_mutex_unlock(&camera->lock);
    bool ready = !camera->kind || camera->kind->tend(camera->source, &now, error);
    now.fault = (Error){0};
    if (!ready)
        now.fault = *error;
    if (!ready && strcmp(now.fault.cause, before.fault.cause) != 0)
        log_error(error);
    else if (now.connected && !before.connected)
        log_line(LOG_LEVEL_INFO, "camera connected: %s", now.model);
    pthread_mutex_lock(&camera->lock);
    camera->status = now;
    return ready;
}

static bool capture(Camera *camera, Bytes *photo, Error *error)
{
    CaptureWait wait = {still_wanted_after, camera};
    bool ok = false;
    camera->status.capturing = true;
    wake_owner(camera);
    pthread_mutex_unlock(&camera->lock);
    if (camera->kind)
        ok = camera->kind->capture(camera->source, &wait, photo, error);
    else if (camera->hooks.simulate)
        ok = camera->hooks.simulate(camera->hooks.context, photo, error);
    else
        ok = FAIL(error, "Choose another camera.source.", "there is no simulated table here");
    pthread_mutex_lock(&camera->lock);
    camera->status.capturing = false;
    return ok;
}

static void serve(Camera *camera)
{
    Bytes photo = {0};
    Error error = {0};
    camera->serving = camera->request;
    bool ok = tend(camera, &error) && is_wanted(camera) && capture(camera, &photo, &error);
    if (!is_wanted(camera)) {
        text_free(&photo);
        return;
    }
    camera->result = ok ? CAMERA_PHOTO : CAMERA_FAILED;
    camera->photo = photo;
    camera->failure = error;
    if (ok)
        camera->status.last_photo_calendar_s = clock_calendar_s();
}

static void destroy(Camera *camera)
{
    text_free(&camera->photo);
    pthread_cond_destroy(&camera->changed);
    pthread_mutex_destroy(&camera->lock);
    free(camera);
}

static void *work(void *context)
{
    Camera *camera = context;
    pthread_mutex_lock(&camera->lock);
    while (!camera->closing) {
        if (has_new_request(camera))
            serve(camera);
        else
            tend(camera, &(Error){0});
        wake_owner(camera);
        struct timespec next = time_after(tend_every_s);
        while (!camera->closing && !has_new_request(camera) && wait_until(camera, &next))
            continue;
    }
    pthread_mutex_unlock(&camera->lock);
    if (camera->kind)
        camera->kind->destroy(camera->source);
    pthread_mutex_lock(&camera->lock);
    camera->ended = true;
    bool abandoned = camera->abandoned;
    pthread_cond_broadcast(&camera->changed);
    pthread_mutex_unlock(&camera->lock);
    if (abandoned)
        destroy(camera);
    return NULL;
}

Camera *camera_open(const Settings *settings, CameraHooks hooks)
{
    Camera *camera = NEW(Camera, 1);
    const char *source = settings->camera.source;
    camera->kind = !strcmp(source, "gphoto2")   ? &gphoto_source
                   : !strcmp(source, "command") ? &command_source
                   : !strcmp(source, "folder")  ? &folder_source
                                                : NULL;
    camera->source = camera->kind ? camera->kind->create(settings) : NULL;
    camera->timeout_s = settings->camera.timeout_s;
    camera->hooks = hooks;
    camera->status.connected = !camera->kind;
    string_copy(camera->status.source, sizeof camera->status.source, source);
    if (!camera->kind)
        string_copy(camera->status.model, sizeof camera->status.model, "simulated table");
    pthread_mutex_init(&camera->lock, NULL);
    pthread_cond_init(&camera->changed, NULL);
    camera->has_thread = !pthread_create(&camera->thread, NULL, work, camera);
    if (!camera->has_thread)
        error_set(&camera->status.fault, BLAME_INPUT, "Close other programs, and restart panto.",
                  "the camera's thread could not start");
    return camera;
}

static void set_pending(Camera *camera, bool pending)
{
    pthread_mutex_lock(&camera->lock);
    camera->request++;
    camera->pending = pending;
    camera->result = CAMERA_WAITING;
    camera->deadline_s = clock_now_s(camera->hooks.clock) + camera->timeout_s;
    text_free(&camera->photo);
    pthread_cond_broadcast(&camera->changed);
    pthread_mutex_unlock(&camera->lock);
}

void camera_request(Camera *camera)
{
    set_pending(camera, true);
}

void camera_cancel(Camera *camera)
{
    set_pending(camera, false);
}

CameraResult camera_poll(Camera *camera, Bytes *photo, Error *error)
{
    pthread_mutex_lock(&camera->lock);
    CameraResult result = camera->pending ? camera->result : CAMERA_WAITING;
    /* The simulator cannot hang, and a simulated clock can outrun its rendering. */
    if (camera->pending && result == CAMERA_WAITING && camera->kind &&
        clock_now_s(camera->hooks.clock) > camera->deadline_s) {
        error_set(&camera->failure, BLAME_INPUT, camera->kind->timeout_remedy,
                  "no photo came within %g s", camera->timeout_s);
        camera->status.fault = camera->failure;
        result = CAMERA_FAILED;
    }
    if (result == CAMERA_PHOTO) {
        text_free(photo);
        *photo = camera->photo;
        camera->photo = (Bytes){0};
    } else if (result == CAMERA_FAILED && error) {
        *error = camera->failure;
    }
    if (result != CAMERA_WAITING) {
        camera->pending = false;
        pthread_cond_broadcast(&camera->changed);
    }
    pthread_mutex_unlock(&camera->lock);
    return result;
}

CameraStatus camera_status(Camera *camera)
{
    pthread_mutex_lock(&camera->lock);
    CameraStatus status = camera->status;
    pthread_mutex_unlock(&camera->lock);
    return status;
}

void camera_close(Camera *camera)
{
    if (!camera)
        return;
    struct timespec deadline = time_after(close_patience_s);
    pthread_mutex_lock(&camera->lock);
    camera->closing = true;
    pthread_cond_broadcast(&camera->changed);
    while (camera->waking)
        pthread_cond_wait(&camera->changed, &camera->lock);
    while (camera->has_thread && !camera->ended && wait_until(camera, &deadline))
        continue;
    bool abandon = camera->abandoned = camera->has_thread && camera->kind && !camera->ended;
    if (abandon)
        pthread_detach(camera->thread);
    pthread_mutex_unlock(&camera->lock);
    if (abandon) {
        any_abandoned = true;
        return;
    }
    if (camera->has_thread)
        pthread_join(camera->thread, NULL);
    else if (camera->kind)
        camera->kind->destroy(camera->source);
    destroy(camera);
}

bool camera_any_abandoned(void)
{
    return any_abandoned;
}
