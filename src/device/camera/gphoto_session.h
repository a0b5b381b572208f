/* An open libgphoto2 session: finding the camera, its settings, and its faults in plain words. */
#pragma once

#include <gphoto2/gphoto2.h>

#include "device/camera/camera_status.h"

typedef struct {
    GPContext *context;
    Camera *camera; /* null while closed */
    CameraAbilitiesList *drivers;
    char model[64];
} GphotoSession;

/* `port` is "" for the only camera on USB. */
bool gphoto_connect(GphotoSession *session, const char *port, Error *error);
void gphoto_disconnect(GphotoSession *session);
void gphoto_session_free(GphotoSession *session);

/* Makers name one setting differently, so `names` holds each spelling, parted by spaces. */
void gphoto_get(GphotoSession *session, const char *names, char *value, size_t size);
/* `setting` is our name for it, for messages. */
bool gphoto_set(GphotoSession *session, const char *names, const char *value, const char *setting,
                Error *error);

/* Fills the error from a libgphoto2 result, and returns false. */
bool gphoto_fail(int result, const char *doing, Error *error);
