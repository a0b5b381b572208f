/* A source of photos: a tethered camera, a program, a watched folder or the simulated table.
 *
 * The source works on a thread of its own, connects and reconnects by itself, and may hang there.
 * None of these calls waits for it; any thread may make them. */
#pragma once

#include "base/clock.h"
#include "device/camera/camera_status.h"

typedef struct Camera Camera;

typedef struct {
    const Clock *clock; /* for time-outs; it must outlive the camera. Null: the system's */
    /* Photographs the simulated table, on the camera's thread. camera_close() waits for it. */
    bool (*simulate)(void *context, Bytes *photo, Error *error);
    /* Called on the camera's thread when the status has changed or a photo is ready; may be null.
     * A time-out is seen only by camera_poll(). Never called after camera_close(). */
    void (*wake)(void *context);
    void *context;
} CameraHooks;

typedef enum { CAMERA_WAITING, CAMERA_PHOTO, CAMERA_FAILED } CameraResult;

Camera *camera_open(const Settings *settings, CameraHooks hooks);
/* Asks for one photo, forgetting any earlier request. The folder source gives the next file that
 * is written after this call, never one that was already there. */
void camera_request(Camera *camera);
/* CAMERA_PHOTO or CAMERA_FAILED comes once for each request, within camera.timeout_s. */
CameraResult camera_poll(Camera *camera, Bytes *photo, Error *error);
/* Drops the request, as when the gantry moves: a photo that comes later is thrown away. */
void camera_cancel(Camera *camera);
CameraStatus camera_status(Camera *camera);
/* A source that hangs is abandoned after a moment, and frees itself if it ever returns. */
void camera_close(Camera *camera);
/* Whether that has happened. Exit handlers would take libgphoto2 apart under the abandoned thread.
 */
bool camera_any_abandoned(void);
