/* The photo with which the guide tries the camera. */
#include "format/picture/picture.h"
#include "sim/table.h"
#include "station/procedures/guide_session.h"

enum { SIMULATED_QUALITY = 92 };

static bool simulate(const Settings *settings, uint64_t seed, Bytes *photo, Error *error)
{
    (void)seed;
    SimTable table = sim_table_from_settings(settings);
    Image image = sim_table_photo(&table, NULL);
    bool encoded = picture_encode_jpeg(&image, SIMULATED_QUALITY, photo, error);
    image_free(&image);
    return encoded;
}

static void examine_photo(void *context, const Progress *progress)
{
    (void)progress;
    GuideSession *session = context;
    Image image = {0};
    if (picture_decode(&session->photo, &image, &session->outcome))
        error_set(&session->outcome, BLAME_NONE, "", "the camera gave a photo of %d x %d pixels",
                  image.width, image.height);
    image_free(&image);
}

static void end_photo(void *context)
{
    GuideSession *session = context;
    session->photographing = false;
    text_free(&session->photo);
    session->step_done = session->outcome.blame == BLAME_NONE;
    session->news = session->outcome;
}

static void on_photo(void *context, Bytes *photo, const Error *error)
{
    GuideSession *session = context;
    if (photo) {
        session->photo = *photo;
        *photo = (Bytes){0};
        Task task = {"Reading the photo", examine_photo, end_photo, session};
        if (station_work(session->station, task, &session->outcome))
            return;
    } else {
        session->outcome = *error;
    }
    end_photo(session);
}

void guide_try_camera(GuideSession *session)
{
    PhotoOrder order = {.taken = on_photo, .context = session, .simulate = simulate};
    session->photographing = station_photograph(session->station, order, &session->news);
}
