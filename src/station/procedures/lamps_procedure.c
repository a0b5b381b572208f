/* Takes one photo under each lamp: of a ball, to measure the lamps once, and then of each object.
 * An object's photos and heights go into a folder of their own. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "base/file.h"
#include "format/picture/picture.h"
#include "job/relief/relief_lamps.h"
#include "job/relief/relief_shoot.h"
#include "sim/ornament.h"
#include "station/procedures/lamps_steps.h"
#include "station/procedures/news.h"
#include "station/procedures/procedure.h"

enum { SAMPLE_SIDE_PX = 256, FOLDER_MODE = 0770 };

typedef struct {
    Station *station;
    LampsStep step;
    size_t lamps, taken;
    Error news;
    Text report, file;

    /* While busy, these are the worker's. */
    bool busy;
    Settings settings;
    Bytes photos[MOST_LAMPS];
    Text findings, result; /* relief.light, or the height map's path */
    Error outcome;
} LampsSession;

static void publish(const LampsSession *session)
{
    station_publish(session->station,
                    json_pack("{si si si sb so ss ss?}", "step", (int)session->step, "lamps",
                              (int)session->lamps, "taken", (int)session->taken, "busy",
                              session->busy, "news", news_json(&session->news), "report",
                              text_string(&session->report), "file", session->file.data));
}

static bool new_folder(const Settings *settings, Text *folder, Error *error)
{
    char state_dir[PATH_MAX], date[32];
    struct tm local;
    if (!realpath(settings->station.state_dir, state_dir))
        return FAIL(error, "Check station.state_dir.", "the folder %s cannot be found",
                    settings->station.state_dir);
    strftime(date, sizeof date, "%Y-%m-%d", localtime_r(&(time_t){time(NULL)}, &local));
    for (int number = 1; number == 1 || file_exists(folder->data); number++) {
        text_clear(folder);
        text_printf(folder, "%s/reliefs/%s-%d", state_dir, date, number);
    }
    return directory_create(folder->data, FOLDER_MODE, error);
}

static bool store(LampsSession *session, const Bytes *height_map, Error *error)
{
    Text folder = {0}, *path = &session->result;
    bool ok = new_folder(&session->settings, &folder, error);
    for (size_t i = 0; ok && i <= session->lamps; i++) {
        const Bytes *file = i < session->lamps ? &session->photos[i] : height_map;
        text_clear(path);
        if (i < session->lamps)
            text_printf(path, "%s/lamp%02zu.png", folder.data, i + 1);
        else
            text_printf(path, "%s/heights.png", folder.data);
        ok = file_write(path->data, file->data, file->size, error);
    }
    text_free(&folder);
    return ok;
}

static void measure(void *context, const Progress *progress)
{
    (void)progress;
    LampsSession *session = context;
    Bytes height_map = {0};
    Error *error = &session->outcome;
    text_clear(&session->findings);
    text_clear(&session->result);
    if (session->step == LAMPS_STEP_BALL
            ? relief_shoot_lamps(&session->settings, session->photos, session->lamps,
                                 &session->result, &session->findings, error)
            : relief_shoot_heights(&session->settings, session->photos, session->lamps, &height_map,
                                   &session->findings, error) &&
                  store(session, &height_map, error))
        *error = (Error){0};
    text_free(&height_map);
}

/* After a failure the photos are kept, so that the last ones can be dropped and taken again. */
static void keep_result(void *context)
{
    LampsSession *session = context;
    bool ball = session->step == LAMPS_STEP_BALL;
    session->busy = false;
    session->news = session->outcome;
    if (session->news.blame == BLAME_NONE &&
        (!ball ||
         station_set(session->station, "relief.light", session->result.data, &session->news))) {
        session->step = ball ? LAMPS_STEP_OBJECT : LAMPS_STEP_DONE;
        session->taken = 0;
        text_clear(&session->report);
        text_add(&session->report, text_string(&session->findings));
        text_clear(&session->file);
        text_add(&session->file, ball ? "" : session->result.data);
        error_set(&session->news, BLAME_NONE, "", "the %s are measured and saved",
                  ball ? "lamps" : "heights");
    }
    publish(session);
}

static void on_photo(void *context, Bytes *photo, const Error *error)
{
    LampsSession *session = context;
    if (!photo) {
        session->news = *error;
    } else {
        session->news = (Error){0};
        text_free(&session->photos[session->taken]);
        session->photos[session->taken++] = *photo;
        *photo = (Bytes){0};
    }
    session->settings = *station_settings(session->station);
    Task task = {"Measuring the photos", measure, keep_result, session};
    session->busy =
        session->taken == session->lamps && station_work(session->station, task, &session->news);
    publish(session);
}

/* The demo's lamps stand evenly round the camera. The seed holds the step, the count and the lamp.
 */
enum { SEED_BASE = MOST_LAMPS + 1 };

static bool simulate(const Settings *settings, uint64_t seed, Bytes *photo, Error *error)
{
    (void)settings;
    uint64_t lamp = seed % SEED_BASE, lamps = seed / SEED_BASE % SEED_BASE;
    bool ball = seed / SEED_BASE / SEED_BASE == LAMPS_STEP_BALL;
    Vec2 side = vec2_heading(M_PI / 2 - 2 * M_PI * (double)lamp / (double)lamps);
    Ornament ornament = {ball ? ORNAMENT_BALL : ORNAMENT_GOURD, 1, SAMPLE_SIDE_PX};
    Image image = {0};
    bool ok = ornament_picture(ornament, vec3(side.x, side.y, 2), &image, error) &&
              picture_encode_png(&image, photo, error);
    image_free(&image);
    return ok;
}

static bool photograph(LampsSession *session, Error *error)
{
    PhotoOrder order = {.taken = on_photo,
                        .context = session,
                        .simulate = simulate,
                        .seed = ((uint64_t)session->step * SEED_BASE + session->lamps) * SEED_BASE +
                                session->taken};
    session->busy = station_photograph(session->station, order, error);
    return session->busy;
}

static bool obey(void *self, const StationCommand *command, Error *error)
{
    LampsSession *session = self;
    bool done = session->step == LAMPS_STEP_DONE, ok = true;
    if (session->busy)
        return FAIL(error, "Wait a moment.", "the last action has not finished");
    if (!strcmp(command->name, LAMPS_PHOTO) && !done && session->taken < session->lamps) {
        ok = photograph(session, error);
    } else if (!strcmp(command->name, LAMPS_UNDO) && session->taken > 0) {
        session->taken--;
    } else if (!strcmp(command->name, LAMPS_AGAIN)) {
        session->taken = 0;
        session->step = done ? LAMPS_STEP_OBJECT : session->step;
        text_clear(&session->report);
    } else {
        return FAIL(error, "Follow the steps shown.", "'%s' is not part of this step",
                    command->name);
    }
    session->news = (Error){0};
    publish(session);
    return ok;
}

static void *open_session(Station *station, const StationCommand *command, Error *error)
{
    Lamps lamps = {.count = command->number};
    if (!command->number &&
        !relief_lamps_read(station_settings(station)->relief.light, &lamps, error))
        return NULL;
    if (lamps.count < FEWEST_LAMPS || lamps.count > MOST_LAMPS) {
        error_set(error, BLAME_USAGE, "Measure the lamps from a ball first.",
                  "%d to %d lamps are needed", FEWEST_LAMPS, MOST_LAMPS);
        return NULL;
    }
    LampsSession *session = NEW(LampsSession, 1);
    session->station = station;
    session->lamps = (size_t)lamps.count;
    session->step = command->number ? LAMPS_STEP_BALL : LAMPS_STEP_OBJECT;
    publish(session);
    return session;
}

static void close_session(void *self)
{
    LampsSession *session = self;
    for (size_t i = 0; i < MOST_LAMPS; i++)
        text_free(&session->photos[i]);
    text_free(&session->report);
    text_free(&session->file);
    text_free(&session->findings);
    text_free(&session->result);
    free(session);
}

const Procedure lamps_procedure = {
    .name = LAMPS_PROCEDURE, .open = open_session, .command = obey, .close = close_session};
