/* An open libgphoto2 session: finding the camera, its events, and its faults in plain words. */
#pragma once

#include <gphoto2/gphoto2.h>

#include "device/camera/camera_status.h"

/* Some bodies never stop sending events. */
enum { GPHOTO_MOST_EVENTS = 200 };

typedef struct {
    GPContext *context;
    Camera *camera; /* null while closed */
    CameraAbilitiesList *drivers;
    char model[64];
    CameraFilePath last_photo; /* its RAW twin may come later */
} GphotoSession;

/* `port` is "" for the only camera on USB. */
bool gphoto_connect(GphotoSession *session, const char *port, Error *error);
void gphoto_disconnect(GphotoSession *session);
void gphoto_session_free(GphotoSession *session);

void gphoto_delete(GphotoSession *session, const CameraFilePath *file);
/* `file` is filled for GP_EVENT_FILE_ADDED. */
int gphoto_next_event(GphotoSession *session, int wait_ms, CameraEventType *type,
                      CameraFilePath *file);
/* Takes events until none comes for `wait_ms`, and deletes the files that our photos left. */
int gphoto_drain_events(GphotoSession *session, int wait_ms);

/* Fills the error from a libgphoto2 result, and returns false. */
bool gphoto_fail(int result, const char *doing, Error *error);
