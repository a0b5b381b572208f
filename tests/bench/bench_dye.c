/* Cycle times on the simulated controller, and how planning grows with the number of patches. */
#include <stdio.h>

#include "base/clock.h"
#include "job/job.h"
#include "sim/grbl/grbl_run.h"
#include "support/dye_cases.h"

enum { RUNS = 5 };

typedef struct {
    double planning_s, estimate_s, simulated_s, edges_s;
    size_t lines;
} Measured;

static Settings settings;

static void insist(bool done, const Error *error)
{
    if (!done) {
        fprintf(stderr, "%s\n", error->cause);
        exit(1);
    }
}

static double simulated_s(const Text *program)
{
    GrblSim *sim = NULL;
    Error error;
    insist(grbl_sim_run(&settings, text_string(program), &sim, &error), &error);
    double seconds = grbl_sim_truth(sim)->now_s;
    grbl_sim_destroy(sim);
    return seconds;
}

/* Frees the leather. */
static Measured measure(Patches leather)
{
    Measured measured = {.planning_s = INFINITY};
    Text program = {0};
    for (int run = 0; run < RUNS; run++) {
        const JobKind *dye = job_kind_find("dye");
        JobRequest request = {.settings = &settings, .table = &(Table){.work = leather}};
        JobPlan plan = {0};
        Error error;
        text_clear(&program);
        double start_s = clock_now_s(NULL);
        insist(job_plan(dye, &request, &plan, &error) &&
                   job_write(dye, &request, &plan, "nc", &program, &error),
               &error);
        measured.planning_s = fmin(measured.planning_s, clock_now_s(NULL) - start_s);
        measured.estimate_s = plan.estimate_s;
        job_plan_free(&plan);
    }
    for (size_t i = 0; i < program.size; i++)
        measured.lines += program.data[i] == '\n';
    measured.simulated_s = simulated_s(&program);
    double ideal_mm, offset_mm = settings.dye.tip_diameter_mm / 2 + settings.dye.gap_mm;
    dye_missed_mm(&(Polylines){0}, &leather, offset_mm, 0, &ideal_mm);
    measured.edges_s = ideal_mm / settings.dye.feed_mm_s;
    text_free(&program);
    patches_free(&leather);
    return measured;
}

static void print_times(Measured measured)
{
    printf(" %.1f | %.1f | %.1f | %+.2f%% | %zu |", measured.simulated_s,
           measured.simulated_s - measured.edges_s, measured.estimate_s,
           100 * (measured.estimate_s / measured.simulated_s - 1), measured.lines);
}

static void print_scale(const char *name, Patches leather)
{
    size_t count = leather.count;
    Measured measured = measure(leather);
    printf("| %zu %s |", count, name);
    print_times(measured);
    printf(" %.1f | %.2f |\n", 1000 * measured.planning_s,
           1000 * measured.planning_s / (double)count);
}

int main(void)
{
    settings_defaults(&settings);
    puts("## Dyeing: cycle time and planning\n\n"
         "Each program runs on the simulated controller with the default settings, from the tank "
         "and\n"
         "back. Idle is the cycle less the ideal path's length over the feed. The paper's times "
         "are of\n"
         "its real machine and its own free forms; ours lie in the middle of the table.\n\n"
         "| Leather, mm | Cycle, s | Idle, s | Estimate, s | Its error | Lines | Paper, s | By "
         "hand, s |\n"
         "|---|--:|--:|--:|--:|--:|--:|--:|");
    for (size_t i = 0; i < PAPER_CASES; i++) {
        printf("| %s |", paper_cases[i].name);
        print_times(measure(paper_case_leather(i)));
        printf(" %.0f | %.0f |\n", paper_cases[i].machine_s, paper_cases[i].hand_s);
    }
    printf("\nPlanning goes from outlines to verified G-code and its estimate; the best of %d "
           "runs.\n\n"
           "| Leather | Cycle, s | Idle, s | Estimate, s | Its error | Lines | Planning, ms | ms a "
           "patch |\n"
           "|---|--:|--:|--:|--:|--:|--:|--:|\n",
           RUNS);
    print_scale("parts of the demo", sample_leather(1));
    for (size_t count = 8; count <= 800; count *= 10)
        print_scale("tags", tag_leather(count, &settings));
    return 0;
}
