/* What the station tells the screens: answers, news, the scene, and calls for a person. */
#include "station/core.h"

#include "station/protocol/scene_build.h"

static Notice notice_saying(const char *format, va_list arguments)
{
    Notice notice = {0};
    Text words = {0};
    text_vprintf(&words, format, arguments);
    string_copy_printable(notice.text.cause, sizeof notice.text.cause, text_string(&words));
    text_free(&words);
    return notice;
}

void station_answer(Station *station, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    station->answer = notice_saying(format, arguments);
    va_end(arguments);
}

void station_announce(Station *station, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    Notice notice = notice_saying(format, arguments);
    va_end(arguments);
    log_line(LOG_LEVEL_INFO, "%s", notice.text.cause);
    server_announce(station->server, &notice);
}

void station_complain(Station *station, const Error *error)
{
    Notice notice = notice_refusing(error);
    log_error(error);
    server_announce(station->server, &notice);
}

void station_call(Station *station, CallReason reason)
{
    station->calls++;
    station->call = reason;
}

void station_show(Station *station, Scene *scene)
{
    scene_free(&station->view.scene);
    station->view.scene = *scene;
    *scene = (Scene){0};
    station_changed(station, PART_SCENE);
}

void station_clear_scene(Station *station)
{
    Scene empty = scene_finish(&(SceneBuilder){0}, scene_table_of(&station->settings));
    station_show(station, &empty);
}
