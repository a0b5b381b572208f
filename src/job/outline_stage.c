#include "job/outline_stage.h"

#include "base/file.h"
#include "base/limits.h"
#include "base/parallel.h"
#include "format/picture/picture.h"
#include "vision/calibration/calibration.h"
#include "vision/outline/outline.h"
#include "vision/sheet/sheet.h"

/* The job's photo and the empty table's are decoded side by side. */
typedef struct {
    TableView *view;
    const Bytes *photo;
    bool ok[2];
    Error errors[2];
} Decoding;

static bool check_empty_size(const TableView *view, const Bytes *file, Error *error)
{
    int width, height;
    if (!picture_size(file, &width, &height, error))
        return false;
    return (width == view->model.width_px && height == view->model.height_px) ||
           FAIL(error, "Photograph the empty table again at the size that jobs use.",
                "it has %d x %d pixels, and this photo %d x %d", width, height,
                view->model.width_px, view->model.height_px);
}

static bool read_empty(TableView *view, Error *error)
{
    Bytes file = {0};
    bool ok = file_read(view->settings->camera.empty_table, LIMIT_PICTURE_BYTES, &file, error);
    if (!ok) {
        error_prefix(error, "camera.empty_table");
    } else if (!check_empty_size(view, &file, error) ||
               !picture_decode(&file, &view->empty.image, error)) {
        error_prefix(error, "the empty table's photo %s", view->settings->camera.empty_table);
        ok = false;
    }
    text_free(&file);
    return ok;
}

static void decode_one(void *context, size_t index)
{
    Decoding *decoding = context;
    TableView *view = decoding->view;
    TablePhoto *photo = index ? &view->empty : &view->photo;
    Error *error = &decoding->errors[index];
    decoding->ok[index] =
        (index ? read_empty(view, error) : picture_decode(decoding->photo, &photo->image, error)) &&
        table_photo_prepare(view, photo, error);
}

static bool decode_both(TableView *view, const Bytes *photo, Error *error)
{
    Decoding decoding = {.view = view, .photo = photo, .ok = {true, true}};
    parallel_for(view->settings->camera.empty_table[0] ? 2 : 1, decode_one, &decoding);
    if (error && !(decoding.ok[0] && decoding.ok[1]))
        *error = decoding.errors[decoding.ok[0]];
    if (decoding.ok[0] && decoding.ok[1])
        table_view_complete(view);
    return decoding.ok[0] && decoding.ok[1];
}

typedef bool (*WorkFinder)(const TableView *view, const Shake *shake, Table *table,
                           OutlineReport *report, Error *error);

static bool run_stage(const Settings *settings, const Bytes *file, LightingCover cover,
                      WorkFinder find, const Progress *progress, Outlines *outlines, Error *error)
{
    *outlines = (Outlines){0};
    int width, height;
    if (!picture_size(file, &width, &height, error) ||
        !calibration_model(settings, width, height, &outlines->model, error))
        return false;
    TableView view =
        table_view(settings, &outlines->model, calibration_table(settings, &outlines->model).max);
    view.cover = cover;
    progress_report(progress, "reading the photo", 0);
    bool ok = decode_both(&view, file, error);
    if (ok) {
        progress_report(progress, "finding outlines", 0.6);
        Shake shake = shake_measure(&view);
        outlines->camera_drift = shake.camera;
        outlines->netting_drift = shake.netting;
        ok = find(&view, &shake, &outlines->table, &outlines->report, error);
    }
    outlines->photo = view.photo.image;
    view.photo.image = (Image){0};
    outlines->empty = view.empty.image;
    view.empty.image = (Image){0};
    table_view_free(&view);
    return ok;
}

bool outline_stage(const Settings *settings, const void *photo, size_t photo_size,
                   const Progress *progress, Outlines *outlines, Error *error)
{
    const Bytes file = {.data = (char *)photo, .size = photo_size};
    return run_stage(settings, &file, COVER_DARK, outline_find, progress, outlines, error);
}

bool sheet_stage(const Settings *settings, const Bytes *photo, const Progress *progress,
                 Outlines *outlines, Error *error)
{
    Settings *for_sheet = memory_copy(settings, 1, sizeof *settings);
    for_sheet->table.support_height_mm = settings->cut.height_mm;
    for_sheet->material.thickness_mm = 0;
    bool lighter = sheet_is_lighter(settings);
    if (lighter) {
        /* A dark bed has no light to compare with, and no netting. */
        for_sheet->camera.empty_table[0] = 0;
        for_sheet->table.wire_mm = 0;
    }
    bool ok = run_stage(for_sheet, photo, lighter ? COVER_DARK : COVER_CLEAR, sheet_find, progress,
                        outlines, error);
    free(for_sheet);
    return ok;
}

void outlines_free(Outlines *outlines)
{
    table_free(&outlines->table);
    image_free(&outlines->photo);
    image_free(&outlines->empty);
}
