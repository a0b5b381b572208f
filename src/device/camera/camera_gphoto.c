/* A tethered camera through libgphoto2. The session stays open, and its events are drained: left
 * waiting, they make a Canon answer "busy", and draining them shows when the link has dropped. */
#include <string.h>
#include <strings.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/memory.h"
#include "device/camera/camera_source.h"
#include "device/camera/camera_value.h"
#include "device/camera/gphoto_dials.h"

enum { BUSY_ATTEMPTS = 4, DRAIN_WAIT_MS = 10, EVENT_WAIT_MS = 100 };
/* Of EVENT_WAIT_MS each: how long the JPEG may follow its RAW twin. */
enum { TWIN_WAITS = 50 };
static const double busy_pause_s = 0.3;

static const char *const focus_names = "focusmode focusmode2";

enum { ISO, APERTURE, SHUTTER, JPEG_SIZE, WISHES };

typedef struct {
    GphotoSession session;
    __typeof__(((Settings *)NULL)->camera) wanted;
    DialWish wishes[WISHES];
} Tether;

static void *create(const Settings *settings)
{
    Tether *tether = NEW(Tether, 1);
    tether->wanted = settings->camera;
    DialWish *wishes = tether->wishes;
    wishes[ISO] = (DialWish){"iso", tether->wanted.iso, "camera.iso"};
    wishes[APERTURE] = (DialWish){"aperture f-number", tether->wanted.aperture, "camera.aperture"};
    wishes[SHUTTER] =
        (DialWish){"shutterspeed2 shutterspeed", tether->wanted.shutter, "camera.shutter"};
    wishes[JPEG_SIZE] =
        (DialWish){"imageformat imagesize", tether->wanted.jpeg_size, "camera.jpeg_size"};
    return tether;
}

static void destroy(void *source)
{
    gphoto_session_free(&((Tether *)source)->session);
    free(source);
}

/* This reverts between sessions. A camera without it stores on its card, which also works. */
static void capture_to_ram(GphotoSession *session)
{
    if (!gphoto_set(session, (DialWish){"capturetarget", "Internal RAM", ""}, NULL))
        gphoto_set(session, (DialWish){"capturetarget", "sdram", ""}, NULL);
}

static bool apply_wishes(Tether *tether, Error *error)
{
    for (const DialWish *wish = tether->wishes; wish < tether->wishes + WISHES; wish++)
        if (*wish->wanted && !gphoto_set(&tether->session, *wish, error))
            return false;
    return true;
}

static void read_status(Tether *tether, CameraStatus *status)
{
    GphotoSession *session = &tether->session;
    const DialWish *wishes = tether->wishes;
    gphoto_get(session, "cameramodel", status->model, sizeof status->model);
    if (!*status->model)
        string_copy(status->model, sizeof status->model, session->model);
    gphoto_get(session, "batterylevel", status->battery, sizeof status->battery);
    gphoto_get(session, focus_names, status->focus_mode, sizeof status->focus_mode);
    gphoto_get(session, wishes[ISO].names, status->iso, sizeof status->iso);
    gphoto_get(session, wishes[APERTURE].names, status->aperture, sizeof status->aperture);
    gphoto_get(session, wishes[SHUTTER].names, status->shutter, sizeof status->shutter);
}

static bool check_focus(const Tether *tether, const char *mode, Error *error)
{
    return !tether->wanted.check_focus || camera_focus_kind(mode) != FOCUS_AUTOMATIC ||
           FAIL(error,
                "Focus on the table, set the lens to manual focus (MF), and calibrate. If it is on "
                "MF already, set camera.check_focus = no.",
                "the camera's focus is %s, and refocusing spoils the calibration", mode);
}

static bool tend(void *source, CameraStatus *status, Error *error)
{
    Tether *tether = source;
    GphotoSession *session = &tether->session;
    if (session->camera && gphoto_drain_events(session, DRAIN_WAIT_MS) < GP_OK)
        gphoto_disconnect(session);
    if (!session->camera) {
        status->battery[0] = status->focus_mode[0] = '\0';
        status->iso[0] = status->aperture[0] = status->shutter[0] = '\0';
        if (gphoto_connect(session, tether->wanted.port, error))
            capture_to_ram(session);
    }
    status->connected = session->camera != NULL;
    if (!status->connected)
        return false;
    bool applied = apply_wishes(tether, error);
    read_status(tether, status);
    return applied && check_focus(tether, status->focus_mode, error);
}

/* One setting can move another, and an automatic mode chooses only as the shutter opens. */
static bool check_photo_settings(Tether *tether, Error *error)
{
    char value[SETTING_TEXT_SIZE];
    for (const DialWish *wish = tether->wishes; wish < tether->wishes + WISHES; wish++)
        if (*wish->wanted && !gphoto_holds(&tether->session, *wish, value, sizeof value))
            return FAIL(error, "Turn the mode dial to M, and take the photo again.",
                        "%s = %s, but after the photo the camera reports %s", wish->setting,
                        wish->wanted, *value ? value : "nothing");
    gphoto_get(&tether->session, focus_names, value, sizeof value);
    return check_focus(tether, value, error);
}

static int release_shutter(GphotoSession *session, const CaptureWait *wait, CameraFilePath *file)
{
    for (int attempt = 1;; attempt++) {
        int result = gp_camera_capture(session->camera, GP_CAPTURE_IMAGE, file, session->context);
        if (result != GP_ERROR_CAMERA_BUSY || attempt == BUSY_ATTEMPTS ||
            !wait->still_wanted_after(wait->context, busy_pause_s))
            return result;
        gphoto_drain_events(session, DRAIN_WAIT_MS);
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
            gphoto_delete(session, file);
        CameraEventType type = GP_EVENT_TIMEOUT;
        *file = (CameraFilePath){0};
        int result = gphoto_next_event(session, EVENT_WAIT_MS, &type, file);
        if (result < GP_OK)
            return gphoto_fail(result, "hand over the photo", error);
        waits += type == GP_EVENT_TIMEOUT;
        if (waits == TWIN_WAITS || events == GPHOTO_MOST_EVENTS ||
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
        gphoto_delete(session, &file);
        session->last_photo = file;
    }
    if (result >= GP_OK) {
        gphoto_drain_events(session, DRAIN_WAIT_MS);
        return check_photo_settings(source, error);
    }
    gphoto_disconnect(session); /* a new session clears most faults */
    return gphoto_fail(result, "take a photo", error);
}

const CameraSource gphoto_source = {
    create, tend, capture, destroy,
    "Switch the camera off and on, or plug it in again; panto reconnects by itself."};
