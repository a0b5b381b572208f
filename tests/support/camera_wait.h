/* Waits for the camera's thread, giving up after a minute. */
#pragma once

#include "device/camera/camera.h"

/* For the answer to a request. */
bool camera_await(Camera *camera, Bytes *photo, Error *error);
bool camera_await_capturing(Camera *camera);
