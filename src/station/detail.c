/* A sharp piece of the photo for a screen that has zoomed in. It has a thread of its own, so that
 * looking never delays a plan. The photo is decoded each time: keeping it would cost its size. */
#include "station/core.h"

#include "format/picture/picture.h"
#include "job/flat_photo_stage.h"
#include "station/protocol/scene_build.h"
#include "vision/calibration/calibration.h"

/* A few of the camera's pixels. */
static const double SMALLEST_SIDE_MM = 0.5;

struct DetailWork {
    Settings settings;
    Bytes photo;
    DetailWish wish;
    Image picture;
};

static void cut_out(void *context, const Progress *progress)
{
    (void)progress;
    DetailWork *work = ((Station *)context)->magnifier.work;
    Image photo = {0};
    CameraModel model;
    if (picture_decode(&work->photo, &photo, NULL) &&
        calibration_model(&work->settings, photo.width, photo.height, &model, NULL))
        flat_photo_preview(&photo, &model, work->wish.area, work->settings.table.support_height_mm,
                           work->wish.longer_px, &work->picture, NULL);
    image_free(&photo);
}

static void publish(void *context)
{
    Station *station = context;
    DetailWork *work = station->magnifier.work;
    SceneDetail *detail = &station->view.detail;
    if (work->picture.pixels) {
        size_t size = (size_t)work->picture.width * (size_t)work->picture.height;
        free(detail->picture);
        *detail = (SceneDetail){.photo_id = work->wish.photo_id,
                                .picture = memory_copy(work->picture.pixels, size, 1),
                                .picture_size = size,
                                .picture_width = work->picture.width,
                                .picture_height = work->picture.height,
                                .picture_box = scene_box(work->wish.area)};
        station_changed(station, PART_DETAIL);
    }
    image_free(&work->picture);
    text_free(&work->photo);
    free(work);
    station->magnifier.work = NULL;
}

void detail_poll(Station *station)
{
    Magnifier *magnifier = &station->magnifier;
    const Load *load = station->cycle.load;
    worker_collect(&magnifier->worker, false);
    if (magnifier->worker.busy || !load || !magnifier->wish.photo_id ||
        magnifier->wish.photo_id != load->photo_id)
        return;
    DetailWork *work = magnifier->work = NEW(DetailWork, 1);
    work->settings = load->settings;
    work->wish = magnifier->wish;
    text_add_bytes(&work->photo, load->source.data, load->source.size);
    magnifier->wish.photo_id = 0;
    if (!worker_start(&magnifier->worker, (Task){"", cut_out, publish, station}, NULL))
        publish(station);
}

bool detail_command(Station *station, const QueuedRequest *queued, Error *error)
{
    const StationCommand *command = &queued->request.command;
    const Scene *scene = &station->view.scene;
    const SceneBox *whole = &scene->picture_box;
    if (command->number < 1 || command->number > DETAIL_MOST_PX)
        return FAIL(error, "Ask for fewer.", "a detail has from 1 to %d pixels a side",
                    DETAIL_MOST_PX);
    Box area = {{fmax(fmin(command->x, command->to_x), whole->min_x_mm),
                 fmax(fmin(command->y, command->to_y), whole->min_y_mm)},
                {fmin(fmax(command->x, command->to_x), whole->max_x_mm),
                 fmin(fmax(command->y, command->to_y), whole->max_y_mm)}};
    /* A screen that is behind, or looks beside the photo, has done nothing wrong. */
    if (command->id == scene->photo_id && area.max.x - area.min.x >= SMALLEST_SIDE_MM &&
        area.max.y - area.min.y >= SMALLEST_SIDE_MM)
        station->magnifier.wish = (DetailWish){command->id, area, command->number};
    return true;
}
