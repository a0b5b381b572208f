/* Opening the controller and the camera, and opening them anew when their settings change. */
#include "station/core.h"

#include <string.h>

#include "station/protocol/wake.h"

static void wake_station(void *context)
{
    wake_up(((Station *)context)->wake);
}

static bool open_controller(Station *station, Error *error)
{
    station->controller = controller_create(&station->settings);
    station->transcript_cursor = 0;
    station->machine = (ControllerStatus){0};
    inbox_set_controller(&station->inbox, station->controller);
    return controller_start_thread(station->controller, wake_station, station, error);
}

static void close_controller(Station *station)
{
    inbox_set_controller(&station->inbox, NULL);
    if (station->controller)
        controller_destroy(station->controller);
    station->controller = NULL;
}

static void open_camera(Station *station)
{
    CameraHooks hooks = {.simulate = shot_simulate, .wake = wake_station, .context = station};
    station->camera = camera_open(&station->settings, hooks);
}

static void close_camera(Station *station)
{
    if (station->camera)
        camera_close(station->camera);
    station->camera = NULL;
}

bool devices_open(Station *station, Error *error)
{
    open_camera(station);
    return open_controller(station, error);
}

void devices_close(Station *station)
{
    close_controller(station);
    close_camera(station);
}

static bool camera_changed(const Settings *old, const Settings *now)
{
    Text before = {0}, after = {0};
    settings_write(old, NULL, "camera", &before);
    settings_write(now, NULL, "camera", &after);
    bool changed = strcmp(text_string(&before), text_string(&after)) != 0;
    text_free(&before);
    text_free(&after);
    return changed;
}

bool devices_configure(Station *station, const Settings *old, Error *error)
{
    const Settings *now = &station->settings;
    if (strcmp(old->machine.port, now->machine.port) != 0 ||
        old->machine.baud != now->machine.baud) {
        close_controller(station);
        if (!open_controller(station, error))
            return false;
    } else if (!controller_configure(station->controller, now, error)) {
        return false;
    }
    if (camera_changed(old, now)) {
        close_camera(station);
        open_camera(station);
    }
    return true;
}
