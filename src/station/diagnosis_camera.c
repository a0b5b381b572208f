/* The camera, tried with a test photo or asked about through the running station. */
#include <string.h>

#include "device/camera/camera.h"
#include "device/camera/camera_value.h"
#include "format/picture/picture.h"
#include "station/diagnosis_checks.h"
#include "station/protocol/client.h"
#include "station/site.h"

/* The photo must be whole, and its size is kept. A folder is checked without waiting for one. */
static bool try_camera(Camera *camera, Patient *patient, Error *error)
{
    Bytes photo = {0};
    bool folder = !strcmp(patient->settings->camera.source, "folder");
    CameraResult result = CAMERA_WAITING;
    camera_request(camera);
    while ((result = camera_poll(camera, &photo, error)) == CAMERA_WAITING) {
        if (folder && camera_status(camera).connected)
            return true;
        clock_wait(NULL, 0.02);
    }
    Image image = {0};
    bool ok = result == CAMERA_PHOTO && picture_decode(&photo, &image, error);
    patient->photo_width = image.width;
    patient->photo_height = image.height;
    image_free(&image);
    text_free(&photo);
    return ok;
}

/* The station has the camera open, so its word is taken. */
static bool ask_station_of_camera(const Patient *patient, Finding *finding)
{
    StationClient *client = station_client_open(patient->state_dir, CLIENT_SCRIPT, &finding->fault);
    if (!client)
        return false;
    CameraView camera = station_client_snapshot(client)->camera;
    station_client_close(client);
    if (*camera.fault.cause)
        return FAIL(&finding->fault, camera.fault.remedy, "%s", camera.fault.cause);
    if (!camera.connected)
        return FAIL(&finding->fault, "Wait a moment. If this stays, switch the camera off and on.",
                    "the running station has not connected to the camera");
    return finding_good(finding, "%s, as the running station reports; no test photo was taken",
                        camera.model);
}

static bool describe_camera(const Patient *patient, const CameraStatus *status, Finding *finding)
{
    const char *const facts[][2] = {{"battery", status->battery},
                                    {"ISO", status->iso},
                                    {"aperture", status->aperture},
                                    {"shutter", status->shutter}};
    Text words = {0};
    for (size_t i = 0; i < COUNT_OF(facts); i++)
        if (*facts[i][1])
            text_printf(&words, ", %s %s", facts[i][0], facts[i][1]);
    if (!patient->photo_width)
        text_add(&words, "; no test photo was taken");
    if (camera_focus_kind(status->focus_mode) != FOCUS_MANUAL)
        text_add(&words, "; check yourself that the focus is manual");
    finding_good(finding, "%s%s", status->model, text_string(&words));
    text_free(&words);
    return true;
}

bool diagnose_camera(Patient *patient, Finding *finding)
{
    if (site_simulates_camera(patient->settings))
        return finding_good(finding, "simulated");
    if (patient->station_runs)
        return ask_station_of_camera(patient, finding);
    Camera *camera = camera_open(patient->settings, (CameraHooks){0});
    bool ok = try_camera(camera, patient, &finding->fault);
    CameraStatus status = camera_status(camera);
    camera_close(camera);
    return ok && describe_camera(patient, &status, finding);
}
