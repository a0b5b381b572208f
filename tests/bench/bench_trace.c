/* Traces a 10 MP drawing from three angles, then ever more copies of a small one. */
#include <stdio.h>

#include "base/malloc_tuning.h"
#include "sim/drawing_sample.h"
#include "support/job_timing.h"
#include "support/trace_truth.h"
#include "vision/calibration/calibration.h"

enum { RUNS = 3, TILE_WIDTH_PX = 600, TILE_HEIGHT_PX = 416 };

static Settings settings;

/* What the program draws, so that the errors include the fitting of lines and arcs. */
static Strokes strokes_drawn(const Toolpath *path)
{
    Strokes strokes = {0};
    for (size_t i = 0; i < path->steps.count; i++) {
        const Step *step = &path->steps.items[i];
        if (!step->working || !step_moves(step))
            continue;
        if (!strokes.count || (size_t)step->edge > strokes.count) {
            ARRAY_PUSH(&strokes, (Stroke){0});
            ARRAY_PUSH(&ARRAY_LAST(&strokes).points, vec3_xy(toolpath_before(path, i)));
        }
        step_flatten(step, toolpath_before(path, i), 0.001, &ARRAY_LAST(&strokes).points);
    }
    return strokes;
}

static void measure_from(double elevation_deg)
{
    Box paper = {{0, 0}, {178, 127}};
    Polylines lines = sample_drawing(box_grown(paper, -8), 1);
    FlatPhoto view = trace_view(&lines, 0.6, trace_camera(3888, paper, elevation_deg), paper, 1);
    settings_defaults(&settings);
    settings.table.width_mm = paper.max.x;
    settings.table.height_mm = paper.max.y;
    calibration_store(&settings, &view.model, 0, 1);
    JobPlan plan;
    JobTime time = time_job("trace", &settings, &view.photo, RUNS, &plan);
    Strokes strokes = strokes_drawn(&plan.path);
    TraceScore score = trace_score(&strokes, &lines);
    printf("| %g | %zu of %zu | %.3f | %.3f | %.3f | %.3f |\n", elevation_deg, strokes.count,
           lines.count, score.p95_mm, fmax(score.worst_mm, score.missed_mm), time.wall_s,
           time.processor_s);
    strokes_free(&strokes);
    job_plan_free(&plan);
    image_free(&view.photo);
    polylines_free(&lines);
}

/* Every other copy is a mirror image, so that the light has no steps. */
static int mirrored(int place, int period)
{
    return place / period % 2 ? period - 1 - place % period : place % period;
}

static void measure_copies(const Image *tile, int across, int down)
{
    Image photo;
    Error error;
    insist_on(image_create(&photo, across * tile->width, down * tile->height, &error), &error);
    for (int y = 0; y < photo.height; y++)
        for (int x = 0; x < photo.width; x++)
            image_row(&photo, y)[x] =
                image_row(tile, mirrored(y, tile->height))[mirrored(x, tile->width)];
    JobPlan plan;
    JobTime time = time_job("trace", &settings, &photo, RUNS, &plan);
    Strokes strokes = strokes_drawn(&plan.path);
    printf("| %d | %.0f | %zu | %.3f | %.3f |\n", across * down, photo.width * 1e-6 * photo.height,
           strokes.count, time.wall_s, time.processor_s);
    strokes_free(&strokes);
    job_plan_free(&plan);
    image_free(&photo);
}

static void measure_scaling(void)
{
    Box card = {{0, 0}, {TILE_WIDTH_PX / 10.0, TILE_HEIGHT_PX / 10.0}};
    Polylines lines = sample_drawing(box_grown(card, -2), 1);
    FlatPhoto tile = trace_view(
        &lines, 0.35, camera_model_from_scale(TILE_WIDTH_PX, TILE_HEIGHT_PX, 0.1), card, 1);
    settings_defaults(&settings);
    settings.camera.mm_per_pixel = 0.1;
    settings.machine.x_max_mm = settings.machine.y_max_mm = 2000;
    puts("\nA small drawing repeated, so that the strokes and the pixels grow tenfold together:\n\n"
         "| Copies | MP | Strokes | Time, s | Processor time, s |\n|---|---|---|---|---|");
    measure_copies(&tile.photo, 2, 2);
    measure_copies(&tile.photo, 5, 8);
    measure_copies(&tile.photo, 20, 20);
    image_free(&tile.photo);
    polylines_free(&lines);
}

int main(void)
{
    malloc_tune_for_one_job();
    puts("## Tracing\n\n"
         "A 178 x 127 mm drawing in a 0.6 mm pen, in a 10 MP photo lit from one side, with the "
         "true\n"
         "calibration. Errors are from the program to the true lines. Times run from the JPEG to\n"
         "verified G-code, and are the best of three.\n\n"
         "| Seen from, degrees | Strokes | p95, mm | Worst, mm | Time, s | Processor time, s |\n"
         "|---|---|---|---|---|---|");
    measure_from(90);
    measure_from(60);
    measure_from(45);
    measure_scaling();
    return 0;
}
