/* Taking a photo, only with the gantry parked and still from the asking to the arrival. The station
 * never waits for the camera: it looks for the result each turn. */
#include "station/core.h"

bool station_photograph(Station *station, PhotoOrder order, Error *error)
{
    Shot *shot = &station->shot;
    if (shot->waiting || station->worker.busy || atomic_load(&station->ending))
        return FAIL(error, "Wait for it to finish.", "other work is under way");
    if (!machine_require_ready(station, true, error))
        return false;
    bool for_job = station->cycle.load && !station->procedure;
    Polylines ink = {0};
    if (order.simulate_ink)
        controller_simulated_ink(station->controller, &ink);
    pthread_mutex_lock(&shot->lock);
    shot->simulated = order;
    polylines_free(&shot->ink);
    shot->ink = ink;
    shot->settings = for_job ? station->cycle.load->settings : station->settings;
    pthread_mutex_unlock(&shot->lock);
    shot->order = order;
    shot->waiting = true;
    camera_request(station->camera);
    return true;
}

bool shot_simulate(void *context, Bytes *photo, Error *error)
{
    Shot *shot = &((Station *)context)->shot;
    pthread_mutex_lock(&shot->lock);
    PhotoOrder order = shot->simulated;
    Settings *settings = memory_copy(&shot->settings, 1, sizeof *settings);
    Polylines ink = shot->ink;
    shot->ink = (Polylines){0};
    pthread_mutex_unlock(&shot->lock);
    bool drawn = false;
    if (order.simulate_ink)
        drawn = order.simulate_ink(settings, &ink, order.seed, photo, error);
    else if (order.simulate)
        drawn = order.simulate(settings, order.seed, photo, error);
    else
        error_set(error, BLAME_INPUT, "Add the job with a picture file.",
                  "the simulated camera has no sample for this");
    polylines_free(&ink);
    free(settings);
    return drawn;
}

void shot_cancel(Station *station)
{
    if (station->shot.waiting)
        camera_cancel(station->camera);
    station->shot.waiting = false;
}

void shot_abandon(Station *station, const char *cause)
{
    Shot *shot = &station->shot;
    if (!shot->waiting)
        return;
    Error error;
    error_set(&error, BLAME_INPUT, "Photograph again with the gantry parked.", "%s", cause);
    shot_cancel(station);
    shot->order.taken(shot->order.context, NULL, &error);
}

void shot_poll(Station *station)
{
    Shot *shot = &station->shot;
    if (shot->waiting && !machine_is_parked(station))
        shot_abandon(station, "the gantry did not stay parked during the photo");
    if (!shot->waiting)
        return;
    Bytes photo = {0};
    Error error = {0};
    CameraResult result = camera_poll(station->camera, &photo, &error);
    shot->waiting = result == CAMERA_WAITING;
    if (!shot->waiting)
        shot->order.taken(shot->order.context, result == CAMERA_PHOTO ? &photo : NULL, &error);
    text_free(&photo);
}
