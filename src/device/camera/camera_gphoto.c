/* A tethered camera through libgphoto2. The session stays open, and its events are drained: left
 * waiting, they make a Canon answer "busy", and draining them shows when the link has dropped. */
#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/memory.h"
#include "device/camera/camera_source.h"
#include "device/camera/gphoto_session.h"

enum { BUSY_ATTEMPTS = 4, MOST_EVENTS = 200, EVENT_WAIT_MS = 100 };
/* Of EVENT_WAIT_MS each: how long the JPEG may follow its RAW twin. */
enum { TWIN_WAITS = 50 };
static const double busy_pause_s = 0.3;

static const char *const iso_names = "iso", *const aperture_names = "aperture f-number",
                         *const shutter_names = "shutterspeed2 shutterspeed",
                         *const size_names = "imageformat imagesize";

typedef struct {
    GphotoSession session;
    __typeof__(((Settings *)NULL)->camera) wanted;
    bool configured;
} Tether;

static void *create(const Settings *settings)
{
    Tether *tether = NEW(Tether, 1);
    tether->wanted = settings->camera;
    return tether;
}

static void destroy(void *source)
{
    gphoto_session_free(&((Tether *)source)->session);
    free(source);
}

static void delete_file(GphotoSession *session, const CameraFilePath *file)
{
    gp_camera_file_delete(session->camera, file->folder, file->name, session->context);
}

/* `file` is filled for GP_EVENT_FILE_ADDED. */
static int next_event(GphotoSession *session, int wait_ms, CameraEventType *type,
                      CameraFilePath *file)
{
    void *data = NULL;
    *type = GP_EVENT_TIMEOUT;
    int result = gp_camera_wait_for_event(session->camera, wait_ms, type, &data, session->context);
    if (*type == GP_EVENT_FILE_ADDED && data)
        *file = *(CameraFilePath *)data;
    free(data);
    return result == GP_ERROR_NOT_SUPPORTED ? GP_OK : result;
}

/* Files in the camera's RAM, named capt..., would clog it; those on its card are someone's. */
static int drain_events(GphotoSession *session)
{
    for (int i = 0; i < MOST_EVENTS; i++) {
        CameraEventType type = GP_EVENT_TIMEOUT;
        CameraFilePath file = {0};
        int result = next_event(session, 10, &type, &file);
        if (result < GP_OK || type == GP_EVENT_TIMEOUT)
            return result == GP_ERROR_CAMERA_BUSY ? GP_OK : result;
        if (!strncmp(file.name, "capt", 4))
            delete_file(session, &file);
    }
    return GP_OK;
}

static bool configure(Tether *tether, Error *error)
{
    const char *const table[][3] = {{iso_names, tether->wanted.iso, "camera.iso"},
                                    {aperture_names, tether->wanted.aperture, "camera.aperture"},
                                    {shutter_names, tether->wanted.shutter, "camera.shutter"},
                                    {size_names, tether->wanted.jpeg_size, "camera.jpeg_size"}};
    /* This one reverts between sessions. A camera without it stores on its card, which also works.
     */
    gphoto_set(&tether->session, "capturetarget", "Internal RAM", "", NULL);
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (*table[i][1] &&
            !gphoto_set(&tether->session, table[i][0], table[i][1], table[i][2], error))
            return false;
    return true;
}

/* True when a value is as it was, or is left to the camera. */
static bool read_exposure(GphotoSession *session, const char *names, const char *wanted,
                          char *value, size_t size)
{
    char before[32];
    string_copy(before, sizeof before, value);
    gphoto_get(session, names, value, size);
    return !*wanted || !strcmp(before, value);
}

/* False when somebody has turned a dial since the last reading. */
static bool read_status(Tether *tether, CameraStatus *status)
{
    GphotoSession *session = &tether->session;
    gphoto_get(session, "cameramodel", status->model, sizeof status->model);
    if (!*status->model)
        string_copy(status->model, sizeof status->model, session->model);
    gphoto_get(session, "batterylevel", status->battery, sizeof status->battery);
    gphoto_get(session, "focusmode", status->focus_mode, sizeof status->focus_mode);
    bool same =
        read_exposure(session, iso_names, tether->wanted.iso, status->iso, sizeof status->iso);
    same &= read_exposure(session, aperture_names, tether->wanted.aperture, status->aperture,
                          sizeof status->aperture);
    same &= read_exposure(session, shutter_names, tether->wanted.shutter, status->shutter,
                          sizeof status->shutter);
    return same;
}

static bool check_focus(const char *mode, Error *error)
{
    bool unknown = !*mode || !strcmp(mode, "Undefined");
    return unknown || strcasestr(mode, "manual") || (strstr(mode, "MF") && !strstr(mode, "DMF")) ||
           FAIL(error, "Focus on the table, set the lens to manual focus (MF), and calibrate.",
                "the camera's focus is %s, and refocusing spoils the calibration", mode);
}

static bool tend(void *source, CameraStatus *status, Error *error)
{
    Tether *tether = source;
    if (tether->session.camera && drain_events(&tether->session) < GP_OK)
        gphoto_disconnect(&tether->session);
    if (!tether->session.camera) {
        tether->configured = false;
        status->battery[0] = status->focus_mode[0] = '\0';
        gphoto_connect(&tether->session, tether->wanted.port, error);
    }
    status->connected = tether->session.camera != NULL;
    if (!status->connected)
        return false;
    if (!read_status(tether, status) || !tether->configured) {
        tether->configured = configure(tether, error);
        read_status(tether, status);
    }
    return tether->configured && check_focus(status->focus_mode, error);
}

static int release_shutter(GphotoSession *session, const CaptureWait *wait, CameraFilePath *file)
{
    for (int attempt = 1;; attempt++) {
        int result = gp_camera_capture(session->camera, GP_CAPTURE_IMAGE, file, session->context);
        if (result != GP_ERROR_CAMERA_BUSY || attempt == BUSY_ATTEMPTS ||
            !wait->still_wanted_after(wait->context, busy_pause_s))
            return result;
        drain_events(session);
    }
}

static bool is_jpeg(const CameraFilePath *file)
{
    const char *extension = path_extension(file->name);
    return !strcasecmp(extension, "jpg") || !strcasecmp(extension, "jpeg");
}

/* With RAW+JPEG the second file comes as an event. Not every body says when a capture is complete.
 */
static bool await_jpeg(GphotoSession *session, const CaptureWait *wait, CameraFilePath *file,
                       Error *error)
{
    for (int events = 0, waits = 0; !is_jpeg(file); events++) {
        if (*file->name)
            delete_file(session, file);
        CameraEventType type = GP_EVENT_TIMEOUT;
        *file = (CameraFilePath){0};
        int result = next_event(session, EVENT_WAIT_MS, &type, file);
        if (result < GP_OK)
            return gphoto_fail(result, "hand over the photo", error);
        waits += type == GP_EVENT_TIMEOUT;
        if (waits == TWIN_WAITS || events == MOST_EVENTS ||
            !wait->still_wanted_after(wait->context, 0))
            return FAIL(error, "Set the camera's image quality to JPEG, or to RAW+JPEG.",
                        "the camera gave no JPEG, only a RAW or HEIF file");
    }
    return true;
}

static int download(GphotoSession *session, const CameraFilePath *path, Bytes *photo)
{
    CameraFile *file = NULL;
    const char *bytes = NULL;
    unsigned long size = 0;
    int result = gp_file_new(&file);
    if (result < GP_OK)
        return result;
    result = gp_camera_file_get(session->camera, path->folder, path->name, GP_FILE_TYPE_NORMAL,
                                file, session->context);
    if (result >= GP_OK)
        result = gp_file_get_data_and_size(file, &bytes, &size);
    if (result >= GP_OK && size > LIMIT_PICTURE_BYTES)
        result = GP_ERROR_CORRUPTED_DATA;
    if (result >= GP_OK)
        text_add_bytes(photo, bytes, size);
    gp_file_unref(file);
    return result;
}

static bool capture(void *source, const CaptureWait *wait, Bytes *photo, Error *error)
{
    GphotoSession *session = &((Tether *)source)->session;
    CameraFilePath file = {0};
    int result = release_shutter(session, wait, &file);
    if (result >= GP_OK) {
        if (!await_jpeg(session, wait, &file, error))
            return false;
        result = download(session, &file, photo);
        delete_file(session, &file);
    }
    if (result >= GP_OK)
        return true;
    gphoto_disconnect(session); /* a new session clears most faults */
    return gphoto_fail(result, "take a photo", error);
}

const CameraSource gphoto_source = {
    create, tend, capture, destroy,
    "Switch the camera off and on, or plug it in again; panto reconnects by itself."};
