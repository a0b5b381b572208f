/* How far outlines lie from the true leather, on simulated 18 MP photos. */
#include <stdio.h>

#include "support/dye_cases.h"
#include "support/outline_truth.h"

enum { WIDTH_PX = 5184 };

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

int main(void)
{
    SimTable table = sim_table_default(WIDTH_PX);
    printf(
        "## Outline accuracy\n\n"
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
    return 0;
}
