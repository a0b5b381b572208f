/* ink_miss SETTINGS PROGRAM LOAD: how far from its gap the simulated tip, with its hidden errors,
 * passes the true edges of that sample load. Prints the length judged and the 95th percentile.
 * The quarter circles on which the tip joins and leaves an edge are not judged. */
#include <stdio.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/limits.h"
#include "base/median.h"
#include "format/gcode/gcode_read.h"
#include "sim/practice.h"
#include "sim/samples.h"

static const double SAMPLE_EVERY_MM = 1;

static double edge_distance_mm(const Patches *leather, Vec2 tip)
{
    double nearest_mm = INFINITY;
    for (size_t i = 0; i < leather->count; i++)
        for (size_t ring = 0; ring <= leather->items[i].holes.count; ring++)
            nearest_mm = fmin(nearest_mm, ring_distance(patch_ring(&leather->items[i], ring), tip));
    return nearest_mm;
}

static Polylines inked_strokes(const GcodeProgram *program, const Settings *settings)
{
    Polylines strokes = {0};
    double along_mm = 0;
    for (size_t i = 1; i < program->steps.count; i++) {
        const GcodeStep *step = &program->steps.items[i];
        if (step->outputs.flood && (strokes.count == 0 || !step[-1].outputs.flood)) {
            ARRAY_PUSH(&strokes, (Points){0});
            along_mm = 0;
        }
        if (!step->outputs.flood || !(step->length_mm > 0))
            continue;
        while (along_mm < step->length_mm) {
            double at[AXIS_COUNT];
            gcode_move_point(&step->move, along_mm / step->length_mm, at);
            ARRAY_PUSH(&ARRAY_LAST(&strokes),
                       practice_reach(settings, vec2(at[AXIS_X], at[AXIS_Y]), vec2(0, 0)));
            along_mm += SAMPLE_EVERY_MM;
        }
        along_mm -= step->length_mm;
    }
    return strokes;
}

int main(int count, char **words)
{
    static Settings settings;
    settings_defaults(&settings);
    Error error = {.cause = "give SETTINGS PROGRAM LOAD"};
    Text text = {0};
    GcodeProgram program = {0};
    GcodeContext context = gcode_open_context();
    if (count != 4 || !settings_read_file(&settings, words[1], &error) ||
        !file_read_text(words[2], LIMIT_SETTINGS_BYTES, &text, &error) ||
        !gcode_read(text.data, text.size, &context, &program, &error)) {
        fprintf(stderr, "%s\n", error.cause);
        return 1;
    }
    Patches leather = sample_leather((unsigned)strtoul(words[3], NULL, 10));
    double wanted_mm = settings.dye.tip_diameter_mm / 2 + settings.dye.gap_mm;
    Polylines strokes = inked_strokes(&program, &settings);
    size_t lead = (size_t)ceil(M_PI / 2 * settings.dye.lead_mm / SAMPLE_EVERY_MM);
    ARRAY(float) misses = {0};
    for (size_t i = 0; i < strokes.count; i++) {
        const Points *stroke = &strokes.items[i];
        for (size_t k = lead; k + lead < stroke->count; k++)
            ARRAY_PUSH(&misses,
                       (float)fabs(edge_distance_mm(&leather, stroke->items[k]) - wanted_mm));
    }
    printf("%g %.4f\n", (double)misses.count * SAMPLE_EVERY_MM,
           misses.count ? quantile_of(misses.items, misses.count, 0.95) : NAN);
    ARRAY_FREE(&misses);
    polylines_free(&strokes);
    patches_free(&leather);
    gcode_program_free(&program);
    text_free(&text);
    return 0;
}
