/* One kind of photo source, as the camera's thread drives it. Any of these calls may block. */
#pragma once

#include "device/camera/camera_status.h"

/* Lets a capture wait, and learn that nobody wants its photo any more. */
typedef struct {
    bool (*still_wanted_after)(void *context, double wait_s);
    void *context;
} CaptureWait;

typedef struct {
    void *(*create)(const Settings *settings);
    /* Connects if need be, keeps the link awake and brings the status up to date. Called every few
     * seconds, and just before each capture. False when no photo can be taken now. */
    bool (*tend)(void *source, CameraStatus *status, Error *error);
    bool (*capture)(void *source, const CaptureWait *wait, Bytes *photo, Error *error);
    void (*destroy)(void *source);
    const char *timeout_remedy;
} CameraSource;

extern const CameraSource gphoto_source, command_source, folder_source;
