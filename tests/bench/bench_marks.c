/* How far the tip lands from where the camera says, with jogged corners and with marks. */
#include <stdio.h>

#include "base/median.h"
#include "base/random.h"
#include "geometry/camera/homography.h"
#include "job/marks/marks_stage.h"
#include "sim/practice.h"

enum { WIDTH_PX = 5184, SHEETS = 3, JOG_TRIALS = 200, STEP_MM = 10, EDGE_MM = 20 };
static const double JOG_STEP_MM = 0.1;

typedef ARRAY(float) Misses;

static void add_misses(const Settings *settings, const Correction *link, Misses *misses)
{
    for (int x = EDGE_MM; x <= settings->table.width_mm - EDGE_MM; x += STEP_MM) {
        for (int y = EDGE_MM; y <= settings->table.height_mm - EDGE_MM; y += STEP_MM) {
            Vec2 seen = vec2(x, y);
            Vec2 commanded = machine_map_command(&link->machine,
                                                 matrix3_map(&link->table_from_calibration, seen));
            ARRAY_PUSH(misses,
                       (float)vec2_distance(practice_reach(settings, commanded, vec2(0, 0)), seen));
        }
    }
}

static void print_row(const char *name, Misses *misses)
{
    printf("| %s | %.3f |", name, quantile_of(misses->items, misses->count, 0.95));
    printf(" %.3f |\n", quantile_of(misses->items, misses->count, 1));
    ARRAY_FREE(misses);
}

/* The eye misplaces each corner by `eye_mm` (one standard deviation), and the jog steps round it.
 */
static void measure_jogging(const Settings *settings, double eye_mm, const char *name)
{
    Random random = {1};
    Misses misses = {0};
    for (int trial = 0; trial < JOG_TRIALS; trial++) {
        Vec2 corners[4], jogged[4];
        Vec2 origin = {random_between(&random, 55, 65), 0};
        origin.y = random_between(&random, 50, 60);
        for (int i = 0; i < 4; i++) {
            corners[i] = vec2_add(origin, vec2(i % 2 ? 280 : 0, i < 2 ? 0 : 190));
            Vec2 at = vec2_sub(vec2_scale(corners[i], 2),
                               practice_reach(settings, corners[i], vec2(0, 0)));
            jogged[i].x =
                JOG_STEP_MM * round((at.x + eye_mm * random_normal(&random)) / JOG_STEP_MM);
            jogged[i].y =
                JOG_STEP_MM * round((at.y + eye_mm * random_normal(&random)) / JOG_STEP_MM);
        }
        Correction link = {0};
        affine_fit((PointPairs){corners, jogged, 4}, &link.table_from_calibration);
        add_misses(settings, &link, &misses);
    }
    print_row(name, &misses);
}

static bool measure_marks(const Settings *settings, Error *error)
{
    MarkPattern pattern;
    if (!mark_pattern(settings, 0, &pattern, error))
        return false;
    Polylines ink = {0};
    for (size_t i = 0; i < pattern.marks.count; i++) {
        ARRAY_PUSH(&ink, (Points){0});
        ARRAY_PUSH(&ARRAY_LAST(&ink), pattern.marks.items[i].at);
    }
    Misses misses = {0};
    bool measured = true;
    for (uint64_t sheet = 0; measured && sheet < SHEETS; sheet++) {
        Bytes photo = {0};
        Survey survey;
        measured = marks_sample(settings, &ink, sheet, &photo, error) &&
                   marks_measure(settings, &photo, &survey, error);
        if (measured)
            add_misses(settings, &survey.correction, &misses);
        text_free(&photo);
    }
    print_row("Marks", &misses);
    polylines_free(&ink);
    mark_pattern_free(&pattern);
    return measured;
}

int main(void)
{
    static Settings settings;
    settings_defaults(&settings);
    SimTable table = sim_table_default(WIDTH_PX);
    sim_table_settings(&table, &settings);
    settings.marks.height_mm = 4;
    printf(
        "## Camera to machine\n\n"
        "How far the simulated tip lands from the place that the camera saw, over the table less "
        "%d mm all round. The machine has the errors of `practice.error_mm = %g`, with rails bowed "
        "by about 0.1 mm, and the lens is known exactly. Marks: %d simulated 18 MP sheets of "
        "ragged "
        "blots. Corners: %d trials with the four of a 280 x 190 mm board, in steps of %g mm.\n\n"
        "| Link | 95%% within mm | Worst mm |\n|---|---|---|\n",
        EDGE_MM, settings.practice.error_mm, SHEETS, JOG_TRIALS, JOG_STEP_MM);
    measure_jogging(&settings, 0, "Jogged corners, a perfect eye");
    measure_jogging(&settings, 0.1, "Jogged corners, an eye good to 0.1 mm");
    Error error;
    if (measure_marks(&settings, &error))
        return 0;
    fprintf(stderr, "%s\n", error.cause);
    return 1;
}
