#include "support/calibration_truth.h"

#include <stdio.h>

enum { STEPS = 20 };

Settings *uncalibrated_settings(const SimTable *table)
{
    Settings *settings = NEW(Settings, 2);
    settings_defaults(&settings[0]);
    settings_defaults(&settings[1]);
    sim_table_settings(table, settings);
    settings[0].calibration = settings[1].calibration;
    return settings;
}

BoardPhotos simulated_board_photos(const SimTable *table, const Settings *settings, int views)
{
    BoardPhotos photos = {0};
    for (int view = 0; view <= views; view++) {
        char name[32];
        snprintf(name, sizeof name, "view%d", view);
        BoardPhoto photo = board_photo_named(name);
        Image image = sim_table_board_photo(table, view);
        board_photo_measure(&photo, &image, settings, view == 0);
        image_free(&image);
        ARRAY_PUSH(&photos, photo);
    }
    return photos;
}

double worst_model_error_mm(const SimTable *table, const CameraModel *model, double z_mm)
{
    double worst_mm = 0;
    for (int y = 0; y <= STEPS; y++) {
        for (int x = 0; x <= STEPS; x++) {
            Vec2 point = {table->width_mm * x / STEPS, table->height_mm * y / STEPS};
            Vec2 pixel = pixel_from_table(&table->camera.model, point, z_mm);
            double error_mm = vec2_distance(table_from_pixel(model, pixel, z_mm), point);
            worst_mm = isnan(error_mm) ? INFINITY : fmax(worst_mm, error_mm);
        }
    }
    return worst_mm;
}
