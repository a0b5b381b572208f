/* Reliefs: speed and scaling, the accuracy of the heights, and what the programs leave of a block.
 */
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include "base/clock.h"
#include "support/relief_samples.h"
#include "support/stock.h"

enum { RUNS = 3 };

static Settings settings;
static Error error;

static void must(bool done)
{
    if (!done) {
        fprintf(stderr, "%s\n", error.cause);
        exit(1);
    }
}

static void use(const char *relief_keys)
{
    Text ini = {0};
    text_printf(&ini, "[relief]\n%s", relief_keys);
    settings_defaults(&settings);
    must(settings_read_text(&settings, ini.data, "benchmark", NULL, &error));
    text_free(&ini);
}

static double time_program(int side_px, double width_mm, double base_s)
{
    Bytes picture =
        relief_sample_shaded((Ornament){ORNAMENT_ROSETTE, 1, side_px}, vec3(0.3, 0.2, 1));
    JobRequest request = {.settings = &settings, .photo = &picture, .name = "benchmark"};
    settings.relief.width_mm = width_mm;
    double best_s = INFINITY, program_mb = 0;
    for (int run = 0; run < RUNS; run++) {
        JobPlan plan = {0};
        Text program = {0};
        double start_s = clock_now_s(NULL);
        must(job_plan(&relief_job, &request, &plan, &error) &&
             job_write(&relief_job, &request, &plan, "nc", &program, &error));
        best_s = fmin(best_s, clock_now_s(NULL) - start_s);
        program_mb = (double)program.size / 1e6;
        job_plan_free(&plan);
        text_free(&program);
    }
    printf("| %dx%d | %.0f | %s | %.2f | %.1f | %.1f |\n", side_px, side_px, width_mm,
           settings.relief.roughing, best_s, base_s > 0 ? best_s / base_s : 1, program_mb);
    text_free(&picture);
    return best_s;
}

static void measure_speed(void)
{
    puts("From the picture's file to a verified program, 15 mm deep, with a 3 mm ball cutter and "
         "the\n"
         "light estimated; the best of three runs. Ten times the pixels are tried on the same "
         "block,\n"
         "and on ten times its area. The targets are 2 s, and 15 times the cost.\n\n"
         "| Pixels | Width, mm | Roughing | Seconds | Times the cost | Program, MB |\n"
         "|---|---|---|---|---|---|");
    for (int contours = 0; contours < 2; contours++) {
        use(contours ? "depth_mm=15\nroughing=contours" : "depth_mm=15");
        double base_s = time_program(512, 100, 0);
        time_program(1620, 100, base_s);
        time_program(1620, 316, base_s);
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("\nPeak memory over those runs: %ld MB.\n\n", usage.ru_maxrss / 1024);
}

static void measure_lamps(void)
{
    enum { LAMPS = 4 };
    const Ornament gourd = {ORNAMENT_GOURD, 1, 1415};
    const Vec3 lamps[LAMPS] = {{1, 0, 2}, {0, 1, 2}, {-1, 0, 2}, {0, -1, 2}};
    Bytes pictures[LAMPS];
    for (int i = 0; i < LAMPS; i++)
        pictures[i] = relief_sample_shaded(gourd, lamps[i]);
    use("light=1 0 2 | 0 1 2 | -1 0 2 | 0 -1 2\nwidth_mm=100\ndepth_mm=15");
    JobRequest request = {.settings = &settings,
                          .photo = pictures,
                          .more_photos = pictures + 1,
                          .more_photo_count = LAMPS - 1,
                          .name = "benchmark"};
    JobPlan plan = {0};
    Text program = {0};
    double start_s = clock_now_s(NULL);
    clock_t start_cpu = clock();
    must(job_plan(&relief_job, &request, &plan, &error) &&
         job_write(&relief_job, &request, &plan, "nc", &program, &error));
    printf("Four rendered 2 MP pictures under lamps become a program 100 mm wide in %.2f s, with\n"
           "%.2f s of CPU time. The target is 3 s.\n\n",
           clock_now_s(NULL) - start_s, (double)(clock() - start_cpu) / CLOCKS_PER_SEC);
    job_plan_free(&plan);
    text_free(&program);
    for (int i = 0; i < LAMPS; i++)
        text_free(&pictures[i]);
}

static double worst_error(OrnamentKind kind, Vec3 light, const char *keys)
{
    double worst = 0;
    use(keys);
    settings.camera.mm_per_pixel = 1;
    for (uint64_t seed = 1; seed <= 3; seed++) {
        Ornament ornament = {kind, seed, 512};
        Bytes picture = relief_sample_shaded(ornament, light);
        JobPlan plan = {0};
        must(relief_plan_heights(&(JobRequest){.settings = &settings, .photo = &picture}, &plan,
                                 &error));
        Grid truth = ornament_heights(ornament);
        worst = fmax(worst, relief_height_error(&relief_of_plan(&plan)->map.grid, &truth));
        grid_free(&truth);
        job_plan_free(&plan);
        text_free(&picture);
    }
    return 100 * worst;
}

static void measure_heights(void)
{
    static const char *const names[] = {"Pebble", "Gourd", "Rosette with creases"};
    puts("The error of the heights, as rms about its mean, in percent of the object's height: the\n"
         "worst of three rendered 512x512 pictures. Oblique light is 20 degrees off the camera.\n\n"
         "| Object | Frontal | Frontal, creases not split | Oblique | Oblique, estimated |\n"
         "|---|---|---|---|---|");
    Vec3 frontal = vec3(0, 0, 1), oblique = vec3(-0.3, 0.2, 1);
    for (OrnamentKind kind = 0; kind < ORNAMENTS; kind++)
        printf("| %s | %.1f | %.1f | %.1f | %.1f |\n", names[kind],
               worst_error(kind, frontal, "light=0 0 1"),
               worst_error(kind, frontal, "light=0 0 1\nsplit_creases=no"),
               worst_error(kind, oblique, "light=-0.3 0.2 1"), worst_error(kind, oblique, ""));
}

static void measure_stock(void)
{
    puts("\nEach program carved out of a simulated block 24 mm wide and 4 mm deep, in mm. \"Left\" "
         "is the\n"
         "most that stands off what a perfect cutter leaves at the same step-over. The second "
         "figure\n"
         "is against one 0.15 mm larger in radius, which is how finely the planner sees a wall.\n\n"
         "| Relief | Cutter | Deepest gouge | Cut by rapids | Left | Left, wider cutter |\n"
         "|---|---|---|---|---|---|");
    for (int trial = 0; trial < 4; trial++) {
        bool terraces = trial / 2, flat = trial % 2;
        Bytes picture =
            terraces ? relief_sample_terraces(120, 1)
                     : relief_sample_shaded((Ornament){ORNAMENT_ROSETTE, 1, 120}, vec3(0, 0, 1));
        use("width_mm=24\ndepth_mm=4");
        must(
            settings_set(&settings, "relief.source", terraces ? "height_map" : "shading", &error) &&
            settings_set(&settings, "relief.cutter", flat ? "flat" : "ball", &error));
        StockFindings exact, wider;
        must(stock_try(&settings, &picture, "nc", 0, &exact, &error) &&
             stock_try(&settings, &picture, "nc", 0.15, &wider, &error));
        printf("| %s | 3 mm %s | %.3f | %.3f | %.3f | %.3f |\n",
               terraces ? "Walls and spikes" : "Rosette", settings.relief.cutter, exact.gouge_mm,
               exact.rapid_cut_mm, exact.left_mm, wider.left_mm);
        text_free(&picture);
    }
}

/* An argument picks one table: speed, lamps, heights or stock. */
int main(int count, char **words)
{
    puts("## Reliefs\n");
    if (count < 2 || !strcmp(words[1], "speed"))
        measure_speed();
    if (count < 2 || !strcmp(words[1], "lamps"))
        measure_lamps();
    if (count < 2 || !strcmp(words[1], "heights"))
        measure_heights();
    if (count < 2 || !strcmp(words[1], "stock"))
        measure_stock();
    return 0;
}
