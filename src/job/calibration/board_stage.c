/* Reads, decodes and measures photos of the board, keeping only their corners. */
#include "job/calibration/board_stage.h"

#include "base/file.h"
#include "base/limits.h"
#include "base/parallel.h"
#include "format/picture/picture.h"

typedef struct {
    const char *const *paths;
    size_t on_table_count;
    const Settings *settings;
    BoardPhoto *photos;
} Batch;

bool board_stage_measure(BoardPhoto *photo, const Bytes *file, const Settings *settings,
                         bool on_table)
{
    Image image = {0};
    bool found = picture_decode(file, &image, &photo->problem) &&
                 board_photo_measure(photo, &image, settings, on_table);
    image_free(&image);
    return found;
}

static void read_one(void *context, size_t index)
{
    const Batch *batch = context;
    BoardPhoto *photo = &batch->photos[index];
    Bytes file = {0};
    if (file_read(batch->paths[index], LIMIT_PICTURE_BYTES, &file, &photo->problem))
        board_stage_measure(photo, &file, batch->settings, index < batch->on_table_count);
    text_free(&file);
}

BoardPhotos board_stage_read(const char *const *paths, size_t count, size_t on_table_count,
                             const Settings *settings)
{
    BoardPhotos photos = {0};
    for (size_t i = 0; i < count; i++)
        ARRAY_PUSH(&photos, board_photo_named(path_name(paths[i])));
    Batch batch = {paths, on_table_count, settings, photos.items};
    parallel_for(count, read_one, &batch);
    return photos;
}
