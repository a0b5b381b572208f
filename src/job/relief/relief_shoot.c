/* See relief_shoot.h. */
#include "job/relief/relief_shoot.h"

#include <string.h>

#include "format/height_write.h"
#include "format/picture/picture.h"
#include "job/relief/relief_sources.h"

/* Ground that is kept round the object, as a share of its longer side. */
static const double MARGIN_SHARE = 0.05;
/* Only proportions are kept; the recipe that carves the map gives it a size. */
static const double ANY_WIDTH_MM = 100;

/* Free request->settings either way. */
static bool make_request(const Settings *settings, Bytes *photos, size_t count, JobRequest *request,
                         Error *error)
{
    Settings *own = memory_copy(settings, 1, sizeof *settings);
    string_copy(own->relief.source, sizeof own->relief.source, "shading");
    own->relief.width_mm = ANY_WIDTH_MM;
    *request = (JobRequest){
        .settings = own, .photo = photos, .more_photos = photos + 1, .more_photo_count = count - 1};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        Image image = {0};
        ok = picture_decode(&photos[i], &image, error) &&
             picture_encode_png(&image, &photos[i], error);
        image_free(&image);
    }
    return ok;
}

bool relief_shoot_lamps(const Settings *settings, Bytes *photos, size_t count, Text *light,
                        Text *report, Error *error)
{
    JobRequest request;
    bool ok = make_request(settings, photos, count, &request, error) &&
              relief_measure_lamps(&request, light, report, error);
    free((void *)request.settings);
    return ok;
}

static Grid round_the_object(const Grid *heights)
{
    Box box = box_empty();
    for (int y = 0; y < heights->height; y++)
        for (int x = 0; x < heights->width; x++)
            if (grid_at(heights, x, y) > 0)
                box = box_including(box, vec2(x, y));
    box = box_grown(box, ceil(MARGIN_SHARE * fmax(box.max.x - box.min.x, box.max.y - box.min.y)));
    int left = (int)fmax(0, box.min.x), bottom = (int)fmax(0, box.min.y);
    Grid part = grid_create((int)fmin(heights->width - 1, box.max.x) - left + 1,
                            (int)fmin(heights->height - 1, box.max.y) - bottom + 1, 0);
    for (int y = 0; y < part.height; y++)
        memcpy(grid_row(&part, y), grid_row(heights, bottom + y) + left,
               (size_t)part.width * sizeof(float));
    return part;
}

bool relief_shoot_heights(const Settings *settings, Bytes *photos, size_t count, Bytes *height_map,
                          Text *report, Error *error)
{
    JobRequest request;
    Relief relief = {0};
    bool ok = make_request(settings, photos, count, &request, error) &&
              relief_from_lamps(&request, &relief, report, error) &&
              (grid_max(&relief.map.grid) > 0 ||
               FAIL(error, "Check that the object is in the photos.", "the photos show no relief"));
    if (ok) {
        Grid part = round_the_object(&relief.map.grid);
        text_printf(report, "For the true shape, make the depth %.0f%% of the width\n",
                    100 * grid_max(&part) / (part.width * relief.map.pitch_mm));
        ok = height_write_png(&part, height_map, error);
        grid_free(&part);
    }
    grid_free(&relief.map.grid);
    free((void *)request.settings);
    return ok;
}
