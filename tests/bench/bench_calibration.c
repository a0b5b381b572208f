/* Calibrates a simulated 18 MP camera, and holds the result against the camera itself. */
#include <stdio.h>

#include "base/clock.h"
#include "format/picture/picture.h"
#include "job/calibration/board_stage.h"
#include "job/outline_stage.h"
#include "sim/samples.h"
#include "support/calibration_truth.h"
#include "support/scratch.h"

enum { WIDTH_PX = 5184, PHOTOS = 25, QUALITY = 92, RUNS = 3 };

typedef struct {
    const char *name;
    SimTable table;
    size_t photos;
} Case;

static void insist(bool done, const Error *error)
{
    if (!done) {
        fprintf(stderr, "%s\n", error->cause);
        exit(1);
    }
}

static Bytes encoded(Image photo)
{
    Bytes file = {0};
    Error error;
    insist(picture_encode_jpeg(&photo, QUALITY, &file, &error), &error);
    image_free(&photo);
    return file;
}

static char *saved(Image photo, const char *stem, size_t number)
{
    char name[32];
    snprintf(name, sizeof name, "%s%zu.jpg", stem, number);
    Bytes file = encoded(photo);
    char *path = string_duplicate(scratch_write(name, file.data, file.size));
    text_free(&file);
    return path;
}

/* The quickest of a few runs, from the files to the model. */
static double calibrate_timed(const Case *test, const Settings *settings, Calibration *calibration)
{
    char *paths[PHOTOS];
    size_t count = test->photos;
    for (size_t i = 0; i < count; i++)
        paths[i] = saved(sim_table_board_photo(&test->table, (int)i), "view", i);
    double best_s = INFINITY;
    for (int run = 0; run < RUNS; run++) {
        Error error;
        calibration_free(calibration);
        double start_s = clock_now_s(NULL);
        BoardPhotos photos = board_stage_read((const char **)paths, count, 1, settings);
        insist(calibrate(settings, &photos, calibration, &error), &error);
        best_s = fmin(best_s, clock_now_s(NULL) - start_s);
        board_photos_free(&photos);
    }
    for (size_t i = 0; i < count; i++)
        free(paths[i]);
    return best_s;
}

/* How far the outlines of the sample leather stand out on average. */
static double edge_bias_mm(const Settings *settings, const Bytes *photo, const Patches *leather)
{
    Outlines outlines = {0};
    Error error;
    insist(outline_stage(settings, photo->data, photo->size, NULL, &outlines, &error), &error);
    double excess_mm2 = 0;
    double length_mm = 0;
    for (size_t i = 0; i < outlines.table.work.count; i++)
        excess_mm2 += patch_area(&outlines.table.work.items[i]);
    for (size_t i = 0; i < leather->count; i++) {
        excess_mm2 -= patch_area(&leather->items[i]);
        for (size_t k = 0; k <= leather->items[i].holes.count; k++)
            length_mm += ring_length(patch_ring(&leather->items[i], k));
    }
    outlines_free(&outlines);
    return excess_mm2 / length_mm;
}

static void print_edge_bias(const SimTable *table, Settings *settings)
{
    char *empty = saved(sim_table_photo(table, NULL), "empty", table->camera.contrast > 0);
    string_copy(settings->camera.empty_table, sizeof settings->camera.empty_table, empty);
    Patches leather = sample_leather(1);
    Bytes photo = encoded(sim_table_photo(table, &leather));
    double corrected_mm = edge_bias_mm(settings, &photo, &leather);
    settings->calibration.edge_shift_px = 0;
    printf(" %+.4f, %+.4f |\n", edge_bias_mm(settings, &photo, &leather), corrected_mm);
    text_free(&photo);
    patches_free(&leather);
    free(empty);
}

static void measure(const Case *test)
{
    const SimTable *table = &test->table;
    Settings *settings = uncalibrated_settings(table);
    Calibration calibration = {0};
    double seconds = calibrate_timed(test, settings, &calibration);
    bool full = calibration.model.knows_height;
    double z_mm = full ? table->support_mm + table->thickness_mm : table->board_thickness_mm;
    printf("| %s | %.2f | %.3f | %.4f |", test->name, seconds, calibration.rms_px,
           worst_model_error_mm(table, &calibration.model, z_mm));
    calibration_apply(&calibration, settings);
    if (full)
        print_edge_bias(table, settings);
    else
        printf(" |\n");
    calibration_free(&calibration);
    free(settings);
}

static SimTable leaning_at_a_sheet(double lean_deg)
{
    SimTable table = sim_table_default(3888);
    double lean = lean_deg * M_PI / 180;
    Lens lens = {6500, 6500, 1931, 1306, -0.11, 0.03, 0, 0, 0};
    Vec3 position = {105, 74 - 500 * sin(lean), 500 * cos(lean)};
    table.camera.model = camera_model_placed(3888, 2592, lens, position, vec3(lean_deg, -0.6, 1.2));
    table.width_mm = 210;
    table.height_mm = 148;
    table.board = (Board){18, 11, 10};
    table.board_origin = vec2(20, 24);
    return table;
}

int main(void)
{
    Case cases[] = {{"25 photos, neutral style", sim_table_default(WIDTH_PX), PHOTOS},
                    {"25 photos, contrast and sharpening", sim_table_default(WIDTH_PX), PHOTOS},
                    {"1 photo, 10 MP, A5 sheet, from above", leaning_at_a_sheet(0), 1},
                    {"1 photo, 10 MP, A5 sheet, at 45 degrees", leaning_at_a_sheet(45), 1}};
    cases[1].table.camera.contrast = 0.4;
    cases[1].table.camera.sharpen = 0.5;
    cases[1].table.camera.blur_px = 1.2;
    printf(
        "## Calibration\n\n"
        "Simulated grey JPEGs of a perfectly flat board, 18 MP over a 400 x 300 mm table unless "
        "stated. The time runs from the files to the model (best of %d). The error is the worst "
        "on the whole table against the true camera, at the leather's top face, or with one "
        "photo in the board's plane. Edge bias is how far outlines stand out on average, without "
        "and with the measured edge shift.\n\n"
        "| Case | Seconds | RMS px | Worst error mm | Edge bias mm |\n|---|---|---|---|---|\n",
        RUNS);
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        measure(&cases[i]);
    return 0;
}
