/* How true a digitized shoe's points and normals are, with a steady probe and a shaky one. */
#include <stdio.h>

#include "base/random.h"
#include "job/shoe/digitize.h"
#include "sim/shoe.h"

static Settings settings;
static Arm arm;

static void measure(int lower_points, int upper_points, double tremor_mm)
{
    Random random = {1};
    ArmLog log = {0};
    SurfacePoints truth = {0};
    for (int i = 0; i < lower_points + upper_points; i++) {
        GaugeLine line = i >= lower_points;
        double turn =
            (i + random_between(&random, -0.2, 0.2)) / (line ? -upper_points : lower_points);
        ArmReading reading = {line, sim_shoe_touch(&arm, line, turn), i + 2};
        for (int joint = 0; joint < 3; joint++) /* each moves the probe on an arm of about 330 mm */
            reading.shown.of[joint] += lround(random_normal(&random) * tremor_mm /
                                              (2 * M_PI * 330) * arm.joints[joint].counts_per_turn);
        ARRAY_PUSH(&log, reading);
        ARRAY_PUSH(&truth, sim_shoe_point(&arm, line, turn));
    }
    Digitized result;
    Error error = {0};
    if (!digitize_solve(&settings, &log, &result, &error)) {
        fprintf(stderr, "%s\n", error.cause);
        exit(1);
    }
    double worst_mm = 0, worst_deg = 0, sum_deg = 0;
    for (size_t i = 0; i < truth.count; i++) {
        SurfacePoint found = result.points.items[i];
        double off_deg = acos(fmin(1, vec3_dot(found.normal, truth.items[i].normal))) * 180 / M_PI;
        worst_mm = fmax(worst_mm, vec3_distance(found.at, truth.items[i].at));
        worst_deg = fmax(worst_deg, off_deg);
        sum_deg += off_deg;
    }
    printf("| %d and %d | %g | %.3f | %.2f | %.2f |\n", lower_points, upper_points, tremor_mm,
           worst_mm, sum_deg / (double)truth.count, worst_deg);
    digitized_free(&result);
    ARRAY_FREE(&truth);
    ARRAY_FREE(&log);
}

int main(void)
{
    settings_defaults(&settings);
    if (!settings_read_text(&settings, sim_arm_settings, "arm", NULL, NULL) ||
        !digitize_arm(&settings, &arm, NULL))
        return 1;
    puts(
        "## Digitizing\n\n"
        "The simulated arm walks the two lines of a known shoe, 12 mm apart, in opposite "
        "directions.\n"
        "Tremor is the standard deviation of noise added along each of three directions.\n\n"
        "| Points | Tremor, mm | Worst point, mm | Mean normal, degrees | Worst normal, degrees |\n"
        "|---|---|---|---|---|");
    measure(80, 80, 0);
    measure(110, 50, 0);
    measure(30, 30, 0);
    measure(80, 80, 0.1);
    return 0;
}
