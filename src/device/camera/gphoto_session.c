#include "device/camera/gphoto_session.h"

#include <stdlib.h>
#include <string.h>

bool gphoto_fail(int result, const char *doing, Error *error)
{
    switch (result) {
    case GP_ERROR_IO_USB_CLAIM:
        return FAIL(
            error,
            "Close the other program. On a desktop it is gvfs: run \"gio mount -s gphoto2\" "
            "or \"pkill gvfsd-gphoto2\".",
            "another program has claimed the camera");
    case GP_ERROR_CAMERA_BUSY:
        return FAIL(error,
                    "Set the lens to manual focus (MF), turn mirror lock-up off, and leave the "
                    "camera's menus. Then switch it off and on.",
                    "the camera stays busy");
    case GP_ERROR_NOT_SUPPORTED:
        return FAIL(error, "Set its USB mode to PTP or PC remote, or use camera.source = folder.",
                    "this camera cannot %s over USB", doing);
    case GP_ERROR_NO_SPACE:
    case GP_ERROR_NO_MEMORY: /* which is how the PTP driver reports a full or locked card */
        return FAIL(error, "Empty its memory card, and check the card's lock switch.",
                    "the camera has no room for the photo");
    default:
        return FAIL(
            error,
            "Check its cable, its battery, and that Auto power off is disabled in its menu. "
            "If it never connects, join the group panto.",
            "the camera failed to %s: %s", doing, gp_result_as_string(result));
    }
}

static bool choose_camera(CameraList *found, const char *wanted_port, const char **model,
                          const char **port, Error *error)
{
    int matches = 0;
    Text ports = {0};
    for (int i = 0; i < gp_list_count(found); i++) {
        const char *its_port = "";
        gp_list_get_value(found, i, &its_port);
        /* A mounted disk is listed as a camera too. */
        if (*wanted_port ? strcmp(its_port, wanted_port) != 0 : strncmp(its_port, "usb:", 4) != 0)
            continue;
        gp_list_get_name(found, i, model);
        *port = its_port;
        text_printf(&ports, "%s%s on %s", matches++ ? ", " : "", *model, its_port);
    }
    if (!matches)
        error_set(error, BLAME_INPUT,
                  "Switch it on and check its cable. Disable Auto power off in its menu, which "
                  "cannot be done over USB.",
                  "no camera was found%s%s", *wanted_port ? " on " : "", wanted_port);
    else if (matches > 1)
        error_set(error, BLAME_INPUT, "Unplug the others, or set camera.port.",
                  "several cameras were found: %s", ports.data);
    text_free(&ports);
    return matches == 1;
}

static int open_camera(GphotoSession *session, GPPortInfoList *ports, const char *model,
                       const char *port)
{
    CameraAbilities abilities;
    GPPortInfo place = NULL;
    int result = gp_abilities_list_lookup_model(session->drivers, model);
    if (result < GP_OK ||
        (result = gp_abilities_list_get_abilities(session->drivers, result, &abilities)) < GP_OK)
        return result;
    result = gp_port_info_list_lookup_path(ports, port);
    if (result >= GP_OK)
        result = gp_port_info_list_get_info(ports, result, &place);
    if (result >= GP_OK)
        result = gp_camera_new(&session->camera);
    if (result >= GP_OK)
        result = gp_camera_set_abilities(session->camera, abilities);
    if (result >= GP_OK)
        result = gp_camera_set_port_info(session->camera, place);
    string_copy_printable(session->model, sizeof session->model, model);
    return result < GP_OK ? result : gp_camera_init(session->camera, session->context);
}

/* Loading every driver is slow, so the list is kept from one attempt to the next. */
static int load_drivers(GphotoSession *session)
{
    if (!session->context)
        session->context = gp_context_new();
    if (session->drivers)
        return GP_OK;
    int result = gp_abilities_list_new(&session->drivers);
    return result < GP_OK ? result : gp_abilities_list_load(session->drivers, session->context);
}

/* On a PC with no USB device at all, libgphoto2 2.5.30 leaks 160 kB in each search for a camera. */
static bool lists_usb_device(GPPortInfoList *ports)
{
    for (int i = 0; i < gp_port_info_list_count(ports); i++) {
        GPPortInfo port = NULL;
        char *path = NULL;
        if (gp_port_info_list_get_info(ports, i, &port) >= GP_OK &&
            gp_port_info_get_path(port, &path) >= GP_OK && !strncmp(path, "usb:", 4) && path[4])
            return true;
    }
    return false;
}

bool gphoto_connect(GphotoSession *session, const char *port, Error *error)
{
    GPPortInfoList *ports = NULL;
    CameraList *found = NULL;
    const char *model =
        "Directory Browse"; /* the driver of a disk: port, which is never detected */
    int result = load_drivers(session);
    if (result >= GP_OK)
        result = gp_port_info_list_new(&ports);
    if (result >= GP_OK)
        result = gp_port_info_list_load(ports);
    if (result >= GP_OK)
        result = gp_list_new(&found);
    bool ok = result >= GP_OK || gphoto_fail(result, "load its drivers", error);
    if (ok && strncmp(port, "disk:", 5) != 0) {
        if (lists_usb_device(ports))
            gp_abilities_list_detect(session->drivers, ports, found, session->context);
        ok = choose_camera(found, port, &model, &port, error);
    }
    if (ok) {
        result = open_camera(session, ports, model, port);
        ok = result >= GP_OK || gphoto_fail(result, "connect", error);
    }
    if (found)
        gp_list_free(found);
    if (ports)
        gp_port_info_list_free(ports);
    if (!ok)
        gphoto_disconnect(session);
    return ok;
}

void gphoto_disconnect(GphotoSession *session)
{
    if (session->camera)
        gp_camera_unref(session->camera); /* which ends the session first */
    session->camera = NULL;
    session->last_photo = (CameraFilePath){0};
}

void gphoto_session_free(GphotoSession *session)
{
    gphoto_disconnect(session);
    if (session->drivers)
        gp_abilities_list_free(session->drivers);
    if (session->context)
        gp_context_unref(session->context);
    *session = (GphotoSession){0};
}

void gphoto_delete(GphotoSession *session, const CameraFilePath *file)
{
    gp_camera_file_delete(session->camera, file->folder, file->name, session->context);
}

int gphoto_next_event(GphotoSession *session, int wait_ms, CameraEventType *type,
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

/* Files in the camera's RAM, named capt..., would clog it. A Fuji names the RAW twin like its JPEG.
 * Any other file is somebody's own photo. */
static bool is_left_by_us(const GphotoSession *session, const CameraFilePath *file)
{
    const char *last = session->last_photo.name, *dot = strrchr(last, '.');
    return !strncmp(file->name, "capt", 4) ||
           (dot && !strncmp(file->name, last, (size_t)(dot - last) + 1) &&
            strcmp(file->name, last) != 0);
}

int gphoto_drain_events(GphotoSession *session, int wait_ms)
{
    for (int i = 0; i < GPHOTO_MOST_EVENTS; i++) {
        CameraEventType type = GP_EVENT_TIMEOUT;
        CameraFilePath file = {0};
        int result = gphoto_next_event(session, wait_ms, &type, &file);
        if (result < GP_OK || type == GP_EVENT_TIMEOUT)
            return result == GP_ERROR_CAMERA_BUSY ? GP_OK : result;
        if (is_left_by_us(session, &file))
            gphoto_delete(session, &file);
    }
    return GP_OK;
}
