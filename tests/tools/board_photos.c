/* board_photos VIEWS SHARPEN: writes into the working folder the photos that a technician takes of
 * a simulated station, and its settings without a calibration. The gauges are 40 mm. */
#include <stdio.h>

#include "base/file.h"
#include "format/picture/picture.h"
#include "sim/samples.h"
#include "support/calibration_truth.h"

enum { WIDTH_PX = 1800, QUALITY = 95 };

static bool save(Image photo, const char *path, Error *error)
{
    Bytes file = {0};
    bool saved = picture_encode_jpeg(&photo, QUALITY, &file, error) &&
                 file_write(path, file.data, file.size, error);
    text_free(&file);
    image_free(&photo);
    return saved;
}

static bool save_settings(const SimTable *table, Error *error)
{
    Settings *settings = uncalibrated_settings(table);
    Settings *defaults = NEW(Settings, 1);
    settings_defaults(defaults);
    Text ini = {0};
    settings_write(settings, defaults, NULL, &ini);
    bool saved = file_write("station.ini", ini.data, ini.size, error);
    text_free(&ini);
    free(defaults);
    free(settings);
    return saved;
}

static Image gauge_photo(const SimTable *table)
{
    Patches gauges = {0};
    for (int i = 0; i < 3; i++) {
        Vec2 centre = {50 + 150 * i, 50 + 100 * i};
        Patch gauge = {.outer = sample_placed(sample_disc(i == 1 ? 70 : 40), centre, 0)};
        if (i == 1)
            ARRAY_PUSH(&gauge.holes, sample_placed(sample_disc(40), centre, 0));
        ARRAY_PUSH(&gauges, gauge);
    }
    Image photo = sim_table_photo(table, &gauges);
    patches_free(&gauges);
    return photo;
}

static bool save_all(SimTable table, int views, Error *error)
{
    for (int view = 0; view <= views; view++) {
        char name[32];
        snprintf(name, sizeof name, "view%02d.jpg", view);
        if (!save(sim_table_board_photo(&table, view), view ? name : "table.jpg", error))
            return false;
    }
    SimTable elsewhere = table;
    elsewhere.board_origin = vec2(25, 105);
    return save(sim_table_board_photo(&elsewhere, 0), "elsewhere.jpg", error) &&
           save(sim_table_photo(&table, NULL), "empty.jpg", error) &&
           save(gauge_photo(&table), "gauges.jpg", error) && save_settings(&table, error);
}

int main(int count, char **words)
{
    double views = 0;
    SimTable table = sim_table_default(WIDTH_PX);
    if (count != 3 || !string_to_number(words[1], &views) ||
        !string_to_number(words[2], &table.camera.sharpen))
        return 2;
    Error error;
    if (save_all(table, (int)views, &error))
        return 0;
    fprintf(stderr, "%s\n", error.cause);
    return 1;
}
