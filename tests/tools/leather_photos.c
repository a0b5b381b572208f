/* leather_photos WIDTH_PX [PATCHES...]: writes into the working folder a simulated station's
 * settings with their true calibration, its empty table, the sample leather as goods.jpg with its
 * outlines in goods.json, and tags-N.jpg with N small patches for each further number. */
#include <stdio.h>

#include "base/file.h"
#include "format/drawing/shapes_json.h"
#include "sim/samples.h"
#include "support/outline_truth.h"

static bool save(const char *path, Bytes file, Error *error)
{
    bool saved = file_write(path, file.data, file.size, error);
    text_free(&file);
    return saved;
}

static bool save_settings(const SimTable *table, Error *error)
{
    Settings *settings = outline_settings(table, &(Conditions){.no_empty_photo = true});
    Settings *defaults = NEW(Settings, 1);
    settings_defaults(defaults);
    string_copy(settings->camera.empty_table, sizeof settings->camera.empty_table, "empty.jpg");
    Text ini = {0};
    settings_write(settings, defaults, NULL, &ini);
    free(defaults);
    free(settings);
    return save("station.ini", ini, error);
}

static bool save_goods(const SimTable *table, Error *error)
{
    Patches leather = sample_leather(1);
    Text json = {0};
    shapes_json_write(&leather, &json);
    bool saved = save("goods.json", json, error) &&
                 save("goods.jpg", outline_jpeg(sim_table_photo(table, &leather)), error);
    patches_free(&leather);
    return saved;
}

/* In rows, as large as leaves room for the tip, and 22 mm at most. */
static bool save_tags(const SimTable *table, int count, Error *error)
{
    int columns = (int)ceil(sqrt(count * table->width_mm / table->height_mm));
    int rows = (count + columns - 1) / columns;
    Vec2 pitch = {(table->width_mm - 10) / columns, (table->height_mm - 10) / rows};
    double size_mm = fmin(fmin(pitch.x, pitch.y) - 5, 22);
    Patches tags = {0};
    for (int i = 0; i < count; i++) {
        int row = i / columns;
        Vec2 centre = {5 + pitch.x * (i % columns + 0.5), 5 + pitch.y * (row + 0.5)};
        Points tag = sample_free_form(size_mm, size_mm, (unsigned)i);
        ARRAY_PUSH(&tags, (Patch){.outer = sample_placed(tag, centre, 0)});
    }
    char name[32];
    snprintf(name, sizeof name, "tags-%d.jpg", count);
    bool saved = save(name, outline_jpeg(sim_table_photo(table, &tags)), error);
    patches_free(&tags);
    return saved;
}

int main(int count, char **words)
{
    double number = 0;
    if (count < 2 || !string_to_number(words[1], &number))
        return 2;
    SimTable table = sim_table_default((int)number);
    Error error;
    bool ok = save_settings(&table, &error) && save_goods(&table, &error) &&
              save("empty.jpg", outline_jpeg(sim_table_photo(&table, NULL)), &error);
    for (int i = 2; ok && i < count; i++) {
        if (!string_to_number(words[i], &number) || number < 1)
            return 2;
        ok = save_tags(&table, (int)number, &error);
    }
    if (!ok)
        fprintf(stderr, "%s\n", error.cause);
    return !ok;
}
