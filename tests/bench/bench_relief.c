/* Reliefs: speed and scaling, the accuracy of the heights, and what the programs leave of a block.
 */
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include "base/clock.h"
#include "base/parallel.h"
#include "support/relief_samples.h"
#include "support/stock.h"

/* Large pictures take long enough to be timed in one run. */
enum { RUNS = 3, LARGE_SIDE_PX = 1620, SEEDS = 3, ACCURACY_SIDE_PX = 384 };
/* The ways are the columns of the table of heights. */
enum { LAMPS = 4, WAYS = 5 };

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

static double time_program(Bytes *picture, int side_px, double width_mm, double base_s)
{
    JobRequest request = {.settings = &settings, .photo = picture, .name = "benchmark"};
    settings.relief.width_mm = width_mm;
    double best_s = INFINITY, program_mb = 0;
    for (int run = 0; run < (side_px < LARGE_SIDE_PX ? RUNS : 1); run++) {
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
    return best_s;
}

static void measure_speed(void)
{
    puts("From the picture's file to a verified program, 15 mm deep, with a 3 mm ball cutter and "
         "the\n"
         "light estimated; for the small picture, the best of three runs. Ten times the pixels are "
         "tried\n"
         "on the same block, and on ten times its area. The targets are 2 s, and 15 times the "
         "cost.\n\n"
         "| Pixels | Width, mm | Roughing | Seconds | Times the cost | Program, MB |\n"
         "|---|---|---|---|---|---|");
    const Vec3 light = {0.3, 0.2, 1};
    Bytes small = relief_sample_shaded((Ornament){ORNAMENT_ROSETTE, 1, 512}, light);
    Bytes large = relief_sample_shaded((Ornament){ORNAMENT_ROSETTE, 1, LARGE_SIDE_PX}, light);
    for (int contours = 0; contours < 2; contours++) {
        use(contours ? "depth_mm=15\nroughing=contours" : "depth_mm=15");
        double base_s = time_program(&small, 512, 100, 0);
        if (!contours)
            time_program(&large, LARGE_SIDE_PX, 100, base_s);
        time_program(&large, LARGE_SIDE_PX, 316, base_s);
    }
    text_free(&small);
    text_free(&large);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("\nPeak memory over those runs: %ld MB.\n\n", usage.ru_maxrss / 1024);
}

typedef struct {
    Ornament ornament;
    Vec3 lamps[LAMPS];
    Bytes pictures[LAMPS];
} LampShots;

static void render_lamp(void *context, size_t lamp)
{
    LampShots *shots = context;
    shots->pictures[lamp] = relief_sample_shaded(shots->ornament, shots->lamps[lamp]);
}

static JobRequest shoot(Ornament ornament, LampShots *shots)
{
    *shots =
        (LampShots){.ornament = ornament, .lamps = {{1, 0, 2}, {0, 1, 2}, {-1, 0, 2}, {0, -1, 2}}};
    parallel_for(LAMPS, render_lamp, shots);
    use("light=1 0 2 | 0 1 2 | -1 0 2 | 0 -1 2");
    return (JobRequest){.settings = &settings,
                        .photo = shots->pictures,
                        .more_photos = shots->pictures + 1,
                        .more_photo_count = LAMPS - 1,
                        .name = "benchmark"};
}

static void free_shots(LampShots *shots)
{
    for (int i = 0; i < LAMPS; i++)
        text_free(&shots->pictures[i]);
}

static void measure_lamps(void)
{
    LampShots shots;
    JobRequest request = shoot((Ornament){ORNAMENT_GOURD, 1, 1415}, &shots);
    /* As real lamps are, so that the time includes their correction. */
    use("light=1 0.1 2 1.05 | 0 1 2 | -1 0 2 0.95 | 0.1 -1 2\nwidth_mm=100\ndepth_mm=15");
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
    free_shots(&shots);
}

static double error_of(const JobRequest *request, const Grid *truth)
{
    JobPlan plan = {0};
    settings.camera.mm_per_pixel = 1;
    must(relief_plan_heights(request, &plan, &error));
    double share = relief_height_error(&relief_of_plan(&plan)->map.grid, truth);
    job_plan_free(&plan);
    return 100 * share;
}

/* Raises each column of `worst` to this object's error. */
static void try_ornament(Ornament ornament, double worst[WAYS])
{
    static const char *const keys[] = {"light=0 0 1", "light=0 0 1\nsplit_creases=no",
                                       "light=-0.3 0.2 1", ""};
    Grid truth = ornament_heights(ornament);
    Bytes pictures[] = {relief_sample_shaded(ornament, vec3(0, 0, 1)),
                        relief_sample_shaded(ornament, vec3(-0.3, 0.2, 1))};
    for (size_t way = 0; way < COUNT_OF(keys); way++) {
        use(keys[way]);
        JobRequest request = {.settings = &settings, .photo = &pictures[way / 2]};
        worst[way] = fmax(worst[way], error_of(&request, &truth));
    }
    LampShots shots;
    JobRequest request = shoot(ornament, &shots);
    worst[WAYS - 1] = fmax(worst[WAYS - 1], error_of(&request, &truth));
    free_shots(&shots);
    text_free(&pictures[0]);
    text_free(&pictures[1]);
    grid_free(&truth);
}

static void measure_heights(void)
{
    static const char *const names[] = {"Pebble", "Gourd", "Rosette with creases"};
    puts(
        "The error of the heights, as rms about its mean, in percent of the object's height: the\n"
        "worst of three rendered 384x384 objects. Oblique light is 20 degrees off the camera, and\n"
        "the four lamps are 27 degrees off it.\n\n"
        "| Object | Frontal | Frontal, creases not split | Oblique | Oblique, estimated | Four "
        "lamps |\n"
        "|---|---|---|---|---|---|");
    for (OrnamentKind kind = 0; kind < ORNAMENTS; kind++) {
        double worst[WAYS] = {0};
        for (uint64_t seed = 1; seed <= SEEDS; seed++)
            try_ornament((Ornament){kind, seed, ACCURACY_SIDE_PX}, worst);
        printf("| %s |", names[kind]);
        for (int way = 0; way < WAYS; way++)
            printf(" %.1f |", worst[way]);
        puts("");
    }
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
