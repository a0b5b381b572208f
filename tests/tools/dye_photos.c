/* dye_photos: writes into the working folder the settings of a simulated station, its empty table,
 * and photos of leather to dye: goods.jpg, and close.jpg, whose two patches are 2 mm apart. */
#include <stdio.h>

#include "base/file.h"
#include "format/picture/picture.h"
#include "sim/table.h"
#include "support/dye_cases.h"

enum { WIDTH_PX = 2000, QUALITY = 95 };

static bool save_photo(const SimTable *table, Patches leather, const char *path, Error *error)
{
    Image photo = sim_table_photo(table, &leather);
    Bytes file = {0};
    bool saved = picture_encode_jpeg(&photo, QUALITY, &file, error) &&
                 file_write(path, file.data, file.size, error);
    text_free(&file);
    image_free(&photo);
    patches_free(&leather);
    return saved;
}

static bool save_settings(const SimTable *table, Error *error)
{
    static Settings settings, defaults;
    settings_defaults(&defaults);
    settings = defaults;
    sim_table_settings(table, &settings);
    string_copy(settings.camera.empty_table, sizeof settings.camera.empty_table, "empty.jpg");
    Text ini = {0};
    settings_write(&settings, &defaults, NULL, &ini);
    bool saved = file_write("station.ini", ini.data, ini.size, error);
    text_free(&ini);
    return saved;
}

int main(void)
{
    SimTable table = sim_table_default(WIDTH_PX);
    Patches goods = {0}, close = {0};
    lay_patch(&goods, box_ring(50, 50, 150, 120));
    punch_last(&goods, sample_placed(sample_disc(30), vec2(120, 85), 0));
    punch_last(&goods, sample_placed(sample_disc(3), vec2(70, 85), 0));
    lay_patch(&goods, sample_placed(sample_disc(60), vec2(300, 200), 0));
    lay_patch(&close, box_ring(50, 50, 150, 120));
    lay_patch(&close, sample_placed(sample_disc(60), vec2(182, 85), 0));
    Error error;
    if (save_settings(&table, &error) && save_photo(&table, (Patches){0}, "empty.jpg", &error) &&
        save_photo(&table, goods, "goods.jpg", &error) &&
        save_photo(&table, close, "close.jpg", &error))
        return 0;
    fprintf(stderr, "%s\n", error.cause);
    return 1;
}
