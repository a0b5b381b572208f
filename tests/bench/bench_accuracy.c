/* How far outlines lie from the true leather, and how near the tip comes, on simulated photos.
 * With the name of a section (workshop, layouts, wires or clean), runs that one alone. */
#include <stdio.h>
#include <string.h>

#include "base/median.h"
#include "support/calibration_truth.h"
#include "support/dye_cases.h"
#include "support/outline_truth.h"
#include "support/vision/random_layout.h"

#define LEAST_CLEARANCE_MM 0.1
enum { WIDTH_PX = 5184, BOARD_VIEWS = 8, LAYOUTS = 300 };

static void report(const char *name, const SimTable *table, Patches leather, Conditions conditions)
{
    Outlines outlines;
    Error error;
    if (outline_scene(table, &leather, &conditions, &outlines, &error)) {
        OutlineErrors errors = outline_errors(&outlines.table.work, &leather);
        printf("| %s | %zu of %zu | %.4f | %.3f | %.3f | %.3f |\n", name, errors.rings,
               errors.true_rings, errors.p95_mm, errors.p999_mm, errors.worst_mm,
               errors.uncovered_mm);
    } else {
        printf("| %s | refused: %s | | | | |\n", name, error.cause);
    }
    fflush(stdout);
    outlines_free(&outlines);
    patches_free(&leather);
}

static void report_variants(const SimTable *plain)
{
    static const Conditions SAME = {0};
    SimTable bare = *plain, heavy = *plain, pale = *plain, thick = *plain, styled = *plain;
    bare.mesh_pitch_mm = 0;
    heavy.mesh_pitch_mm = 3.5;
    heavy.mesh_wire_mm = 0.3;
    pale.transmission = 0.22;
    thick.thickness_mm = 3;
    styled.camera.blur_px = 1.2;
    styled.camera.contrast = 0.25;
    styled.camera.sharpen = 0.5;
    report("Goods", plain, sample_leather(1), SAME);
    report("Goods, no netting", &bare, sample_leather(2), SAME);
    report("Goods, 0.3 mm wires", &heavy, sample_leather(3), SAME);
    report("Goods, pale (22% of the light passes)", &pale, sample_leather(4), SAME);
    report("Goods, 3 mm thick", &thick, sample_leather(5), SAME);
    report("Goods, ink drops and fibres", plain, sample_leather(6),
           (Conditions){.drops = 150, .fibres = 4, .exposure = 0.8});
    report("Goods, camera shaken by 0.17 mm", plain, sample_leather(7),
           (Conditions){.shake_px = {1.5, -1}});
    report("Goods, no empty-table photo", plain, sample_leather(8),
           (Conditions){.no_empty_photo = true});
    report("Goods, sharpened, edge shift left in", &styled, sample_leather(9), SAME);
}

static bool clean(void)
{
    SimTable table = sim_table_default(WIDTH_PX);
    printf(
        "## Outline accuracy on a clean table\n\n"
        "Simulated 18 MP JPEGs at 0.09 mm a pixel, with %g mm wires %g mm apart, through the true\n"
        "calibration. Distances in mm between found and true outlines, both ways. The last column\n"
        "is the error that narrows the tip's gap. Volpe et al. report 0.1 mm; the first eight "
        "rows\n"
        "are their cases.\n\n"
        "| Case | Rings | 95%% | 99.9%% | Worst | Leather outside the outline |\n"
        "|---|---|---|---|---|---|\n",
        table.mesh_wire_mm, table.mesh_pitch_mm);
    for (size_t i = 0; i < PAPER_CASES; i++)
        report(paper_cases[i].name, &table, paper_case_leather(i), (Conditions){0});
    report_variants(&table);
    return true;
}

static Settings *fitted_settings(const SimTable *table)
{
    Settings *settings = outline_settings(table, &(Conditions){0});
    Settings *bare = uncalibrated_settings(table);
    BoardPhotos photos = simulated_board_photos(table, bare, BOARD_VIEWS);
    Calibration calibration = {0};
    Error error;
    if (!calibrate(bare, &photos, &calibration, &error)) {
        fprintf(stderr, "%s\n", error.cause);
        exit(1);
    }
    calibration_apply(&calibration, settings);
    calibration_free(&calibration);
    board_photos_free(&photos);
    free(bare);
    return settings;
}

static void print_dyeing_header(void)
{
    printf("| Case | Rings | 95%% | 99.9%% | Worst | Tip to leather | Hidden edge |\n"
           "|---|---|---|---|---|---|---|\n");
}

static bool report_dyeing(const char *name, const Settings *settings, Bytes photo,
                          const Patches *leather)
{
    JobPlan plan;
    Error error;
    double closest_mm = 0, hidden_mm = 0;
    if (dye_photo(settings, &photo, leather, &plan, &closest_mm, &error)) {
        OutlineErrors errors = outline_errors(&plan.table.work, leather);
        for (size_t i = 0; i < plan.table.doubts.count; i++)
            if (plan.table.doubts.items[i].kind == DOUBT_HIDDEN_EDGE)
                hidden_mm += plan.table.doubts.items[i].length_mm;
        printf("| %s | %zu of %zu | %.3f | %.3f | %.3f | %.3f | %.0f |\n", name, errors.rings,
               errors.true_rings, errors.p95_mm, errors.p999_mm, errors.worst_mm, closest_mm,
               hidden_mm);
    } else {
        printf("| %s | refused: %s | | | | | |\n", name, error.cause);
    }
    fflush(stdout);
    job_plan_free(&plan);
    text_free(&photo);
    return closest_mm >= LEAST_CLEARANCE_MM;
}

static Patches stains_under(const Patches *leather)
{
    Patches stains = {0};
    for (size_t i = 0; i < leather->count; i++)
        lay_patch(&stains, sample_placed(sample_free_form(22, 14, (unsigned)i),
                                         leather->items[i].outer.items[0], 40.0 * (double)i));
    return stains;
}

static bool workshop(void)
{
    static const struct {
        const char *name;
        double thickness_mm, wall_light, room_light, flicker;
        bool stained;
    } CASES[] = {{"Black, 1.5 mm", 1.5, 0.02, 0, 0, false},
                 {"Tan, 3.8 mm", 3.8, 0.25, 0, 0, false},
                 {"Wet first coat, 3 mm", 3, 0.5, 0, 0, false},
                 {"Tan, 1.8 mm, room light and flicker", 1.8, 0.25, 0.08, 0.1, false},
                 {"Tan, 1.8 mm, stains under the edges", 1.8, 0.25, 0, 0, true}};
    SimTable table = sim_table_default(WIDTH_PX);
    sim_table_make_workshop(&table);
    printf("## Accuracy in a workshop\n\n"
           "Simulated 18 MP JPEGs at 0.09 mm a pixel, through a calibration fitted to %d photos of "
           "the board.\nThe lens has glare and soft corners, the netting is woven of %g mm wire, "
           "and the cut edges are\nlit unevenly. Distances in mm between found and true outlines, "
           "both ways; the tip aims for 0.2.\n\n",
           BOARD_VIEWS + 1, table.mesh_wire_mm);
    print_dyeing_header();
    Settings *settings = fitted_settings(&table);
    bool holds = true;
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        table.thickness_mm = settings->material.thickness_mm = CASES[i].thickness_mm;
        table.wall_light = CASES[i].wall_light;
        table.camera.seed++;
        Patches leather = sample_leather((unsigned)i + 1), stains = stains_under(&leather);
        SimScene scene = {.leather = &leather,
                          .stains = CASES[i].stained ? &stains : NULL,
                          .stain_transmission = 0.6,
                          .room_light = CASES[i].room_light,
                          .flicker = CASES[i].flicker};
        holds &= report_dyeing(CASES[i].name, settings,
                               outline_jpeg(sim_scene_photo(&table, &scene)), &leather);
        patches_free(&leather);
        patches_free(&stains);
    }
    free(settings);
    return holds;
}

static bool wires(void)
{
    static const double WIRES_MM[] = {0.1, 0.2, 0.3, 0.45};
    printf("## What wires cost\n\n"
           "Two straps of 90 x 22 mm, on woven netting with a pitch of 3 mm, through the true "
           "calibration.\n\n");
    print_dyeing_header();
    bool holds = true;
    for (size_t i = 0; i < 2 * COUNT_OF(WIRES_MM); i++) {
        bool along = i % 2;
        SimTable table = wired_table(WIRES_MM[i / 2]);
        Patches leather = two_straps(along ? 0 : 8);
        Settings *settings = outline_settings(&table, &(Conditions){0});
        char name[64];
        snprintf(name, sizeof name, "%g mm wire, %s", table.mesh_wire_mm,
                 along ? "laid along it" : "turned by 8 degrees");
        holds &= report_dyeing(name, settings, outline_jpeg(sim_table_photo(&table, &leather)),
                               &leather);
        patches_free(&leather);
        free(settings);
    }
    return holds;
}

static bool layouts(void)
{
    float closest[LAYOUTS];
    size_t planned = 0, near = 0;
    printf(
        "## The tip's clearance on random layouts\n\n"
        "Each has two patches with corners and fibres, 1 to 4 mm thick, with cut edges lit up to "
        "50%%,\non wires of 0.12 to 0.2 mm, up to 230 mm from the point under the lens. Three in "
        "eight also have\nroom light, flicker or a stain. The tip aims for 0.2 mm.\n\n");
    for (int seed = 0; seed < LAYOUTS; seed++) {
        RandomLayout layout = random_layout((uint64_t)seed);
        JobPlan plan;
        Error error;
        double closest_mm = 0;
        if (!random_layout_dye(&layout, &plan, &closest_mm, &error)) {
            fprintf(stderr, "layout %d: %s\n", seed, error.cause);
        } else {
            closest[planned++] = (float)closest_mm;
            near += closest_mm < LEAST_CLEARANCE_MM;
            if (closest_mm < LEAST_CLEARANCE_MM)
                fprintf(stderr, "layout %d: the tip comes within %.3f mm\n", seed, closest_mm);
        }
        job_plan_free(&plan);
        random_layout_free(&layout);
    }
    printf("| Layouts | Refused | Nearer than %g mm | Closest, mm | Median closest, mm |\n"
           "|---|---|---|---|---|\n| %d | %zu | %zu | %.3f | %.3f |\n",
           LEAST_CLEARANCE_MM, LAYOUTS, LAYOUTS - planned, near, quantile_of(closest, planned, 0),
           quantile_of(closest, planned, 0.5));
    return planned && !near;
}

int main(int count, char **words)
{
    static const struct {
        const char *name;
        bool (*run)(void);
    } SECTIONS[] = {
        {"workshop", workshop}, {"layouts", layouts}, {"wires", wires}, {"clean", clean}};
    bool holds = true;
    int done = 0;
    for (size_t i = 0; i < COUNT_OF(SECTIONS); i++)
        if (count < 2 || !strcmp(words[1], SECTIONS[i].name)) {
            printf("%s", done++ ? "\n" : "");
            holds &= SECTIONS[i].run();
        }
    return done ? !holds : 2;
}
