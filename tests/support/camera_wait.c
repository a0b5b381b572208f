#include "support/camera_wait.h"

enum { MOST_POLLS = 60000 };

bool camera_await(Camera *camera, Bytes *photo, Error *error)
{
    for (int i = 0; i < MOST_POLLS; i++) {
        CameraResult result = camera_poll(camera, photo, error);
        if (result != CAMERA_WAITING)
            return result == CAMERA_PHOTO;
        clock_wait(NULL, 0.001);
    }
    return FAIL(error, "", "the camera never answered");
}

bool camera_await_capturing(Camera *camera)
{
    for (int i = 0; i < MOST_POLLS && !camera_status(camera).capturing; i++)
        clock_wait(NULL, 0.001);
    return camera_status(camera).capturing;
}
