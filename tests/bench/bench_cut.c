/* Nests the paper's parts on three sheets, and on sheets with ten times more and fewer of them. */
#include <stdio.h>

#include "base/malloc_tuning.h"
#include "job/cut/cut_detail.h"
#include "job/cut/cut_parts.h"
#include "plan/tool_use.h"
#include "sim/samples.h"
#include "sim/sheet_sample.h"
#include "support/cut_cases.h"
#include "support/job_timing.h"

enum { RUNS = 3 };
static const double PIXEL_MM = 0.125;

static Settings settings;

static void nest_again(void *sheet)
{
    Layout layout;
    Error error;
    insist_on(cut_nest(sheet, &settings, NULL, &layout, &error), &error);
    layout_free(&layout);
}

static double perimeters_mm(const Layout *layout)
{
    double sum = 0;
    for (size_t i = 0; i < layout->parts.count; i++) {
        Footprint cell = layout_footprint(layout, i, settings.cut.kerf_mm / 2);
        sum += 4 * (cell.half.x + cell.half.y) + 2 * M_PI * cell.radius;
    }
    return sum;
}

static void measure(const char *name, SampleSheet sheet, double table_mm, double kerf_mm)
{
    int side_px = (int)(table_mm / PIXEL_MM);
    CameraModel model = camera_model_from_scale(side_px, side_px, PIXEL_MM);
    Image photo = sample_sheet_photo(&sheet, &model, 1);
    cut_paper_settings(&settings, kerf_mm);
    settings.camera.mm_per_pixel = PIXEL_MM;
    JobPlan plan;
    JobTime whole = time_job("cut", &settings, &photo, RUNS, &plan);
    JobTime nesting = time_quickest(nest_again, &plan.table.work, RUNS);
    const Layout *layout = &((const CutDetail *)plan.detail)->simple;
    double true_mm2 = patch_area(&sheet.film.items[0]);
    for (size_t i = 0; i < sheet.creases.count; i++)
        true_mm2 -= patch_area(&sheet.creases.items[i]);
    printf("| %s | %g | %zu | %.1f | %.1f | %.0f | %.2f | %.2f | %.2f |\n", name, kerf_mm,
           layout->parts.count,
           100 * (double)layout_count(layout, 0) * part_area(layout->kinds.items) / true_mm2,
           100 * (1 - layout_area(layout) / true_mm2),
           100 * (1 - toolpath_length_mm(&plan.path, true) / perimeters_mm(layout)), nesting.wall_s,
           whole.wall_s, whole.processor_s);
    job_plan_free(&plan);
    image_free(&photo);
    sample_sheet_free(&sheet);
}

int main(void)
{
    malloc_tune_for_one_job();
    Vec2 middle = {125, 125};
    puts("## Cutting\n\n"
         "Discs of 10 mm on up to half of the sheet, then squares of 2.5 mm and strips of 5 x 2.5 "
         "mm\n"
         "on a quarter each, with no margin, from photos at 0.125 mm a pixel. Shares are of the "
         "true\n"
         "sheet. The whole job runs from the JPEG to verified G-code. Times are the best of "
         "three.\n\n"
         "| Sheet | Kerf, mm | Parts | Discs, % | Uncut, % | Cutting saved by shared edges, % "
         "| Nesting, s | Whole job, s | Its processor time, s |\n"
         "|---|---|---|---|---|---|---|---|---|");
    measure("Square, 184 mm",
            sample_plain_sheet(sample_placed(sample_rectangle(184, 184, 0), middle, 12)), 250, 0);
    measure("Round, 85 mm", sample_plain_sheet(sample_placed(sample_disc(85), middle, 0)), 250, 0);
    measure("Torn, with holes and a crease", sample_torn_sheet(middle, 1.15, 1), 250, 0.15);
    double scale = sqrt(10);
    measure("The same, a tenth of the area",
            sample_torn_sheet(vec2_scale(middle, 1 / scale), 1.15 / scale, 1), 250 / scale, 0.15);
    measure("The same, ten times the area",
            sample_torn_sheet(vec2_scale(middle, scale), 1.15 * scale, 1), 250 * scale, 0.15);
    return 0;
}
