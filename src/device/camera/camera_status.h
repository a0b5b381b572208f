/* What a photo source says of itself. Apart from device/camera/camera.h, whose Camera has the same
 * name as libgphoto2's. */
#pragma once

#include "settings/settings.h"

typedef struct {
    bool connected;
    bool capturing;
    char source[SETTING_WORD_SIZE];
    /* As the camera words them; "" when it does not say. */
    char model[64], battery[24], focus_mode[32], iso[16], aperture[16], shutter[16];
    double last_photo_calendar_s; /* 0 before the first */
    Error fault;                  /* blame is BLAME_NONE when there is none */
} CameraStatus;
