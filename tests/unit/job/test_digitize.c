/* Points, normals and buffing paths of a simulated shoe, however it was walked. */
#include "base/random.h"
#include "job/shoe/digitize.h"
#include "sim/shoe.h"
#include "support/unit.h"

static Settings settings;
static Arm arm;
static ArmLog taken;
static SurfacePoints truth;
static Digitized result;
static Error error;

static int begin(void **state)
{
    (void)state;
    settings_defaults(&settings);
    return !settings_read_text(&settings, sim_arm_settings, "arm", NULL, &error) ||
           !digitize_arm(&settings, &arm, &error);
}

static int end(void **state)
{
    (void)state;
    ARRAY_FREE(&taken);
    ARRAY_FREE(&truth);
    digitized_free(&result);
    return 0;
}

static void take(GaugeLine line, double turn)
{
    ARRAY_PUSH(&taken, (ArmReading){line, sim_shoe_touch(&arm, line, turn), (int)taken.count + 2});
    ARRAY_PUSH(&truth, sim_shoe_point(&arm, line, turn));
}

/* `count` points from `from`, a `count`th of `span` apart. */
static void walk(GaugeLine line, double from, double span, int count)
{
    for (int i = 0; i < count; i++)
        take(line, from + span * i / count);
}

static void assert_true_to_shoe(double most_deg)
{
    assert_succeeds(digitize_solve(&settings, &taken, &result, &error), error);
    assert_int_equal(result.points.count, truth.count);
    for (size_t i = 0; i < truth.count; i++) {
        SurfacePoint found = result.points.items[i];
        double off_deg = acos(fmin(1, vec3_dot(found.normal, truth.items[i].normal))) * 180 / M_PI;
        assert_near(vec3_distance(found.at, truth.items[i].at), 0, 0.03);
        assert_near(vec3_length(found.normal), 1, 1e-9);
        require(off_deg <= most_deg, "the normal of point %zu is %.1f degrees off", i, off_deg);
    }
}

TEST(the_probe_is_where_the_links_put_it)
{
    Vec3 rest = arm_probe(&arm, &(ArmCounts){{0}});
    assert_near(vec3_distance(rest, vec3(280 + 110, 0, 190 + 250)), 0, 1e-9);
    /* The base turned left, and the shoulder raised upright. */
    Vec3 turned = arm_probe(&arm, &(ArmCounts){{50000, 50000}});
    assert_near(vec3_distance(turned, vec3(0, -250, 190 + 280 + 110)), 0, 1e-9);
    /* A point 10 mm beyond the table's axis was at its right before a quarter turn. */
    Vec3 on_shoe = arm_point_on_shoe(&arm, &(ArmCounts){.of[ARM_TABLE] = 36000});
    assert_near(vec3_distance(on_shoe, vec3(380, -10, 440)), 0, 1e-9);
}

TEST(counters_wrap_either_way_and_many_times)
{
    Random random = {1};
    ArmCounts counts = {0}, shown = {0};
    for (int64_t i = 0, real = 0; i < 2000; i++) {
        real += (i < 1000 ? 1 : -2) * (int64_t)random_below(&random, 3000000);
        shown.of[0] = real & 0xFFFFFF;
        shown.of[1] = (shown.of[0] ^ 0x800000) - 0x800000;
        arm_unwrap(&counts, &shown, 24);
        assert_true(counts.of[0] == real && counts.of[1] == real);
    }
}

TEST(normals_point_out_whichever_way_each_line_was_walked)
{
    Random random = {5};
    for (int trial = 0; trial < 8; trial++) {
        GaugeLine first = trial / 4;
        walk(first, random_between(&random, 0, 1), trial % 2 ? 1 : -1,
             60 + random_below(&random, 60));
        walk(!first, random_between(&random, 0, 1), trial / 2 % 2 ? 1 : -1,
             60 + random_below(&random, 60));
        assert_true_to_shoe(1);
        assert_true(result.gauge.lines[0].closed && result.gauge.lines[1].closed);
        end(NULL);
    }
}

TEST(repeats_late_points_and_a_second_lap_keep_their_rows)
{
    for (int i = 0; i < 90; i++) {
        take(GAUGE_LOWER, i / 80.0);
        take(GAUGE_UPPER, -i / 70.3);
        if (i % 7 == 0)
            take(GAUGE_LOWER, i / 80.0);
        if (i % 11 == 10)
            take(GAUGE_UPPER, -(i - 2.5) / 70.3);
    }
    assert_true_to_shoe(1);
    assert_contains(result.summary.data, "repeated), closed");
}

TEST(open_lines_of_any_stretch_point_out_even_in_the_hollow_waist)
{
    for (int trial = 0; trial < 24; trial++) {
        double from = trial / 12.0 + 0.05,
               span = (const double[]){0.1, -0.1, 0.45, -0.8}[trial * 7 / 3 % 4];
        int count = (int)(fabs(span) * 100);
        walk(GAUGE_LOWER, from, span, count);
        walk(GAUGE_UPPER, from + span * (count - 1) / count, -span, count + 2);
        assert_true_to_shoe(3);
        assert_false(result.gauge.lines[0].closed || result.gauge.lines[1].closed);
        end(NULL);
    }
}

TEST(a_short_line_lends_its_lean_to_the_rest_of_a_long_one)
{
    walk(GAUGE_LOWER, 0, 1, 80);
    walk(GAUGE_UPPER, 0.35, -0.2, 16);
    assert_true_to_shoe(4);
}

TEST(lines_with_each_others_names_still_give_outward_normals)
{
    walk(GAUGE_LOWER, 0, 1, 80);
    walk(GAUGE_UPPER, 0, 1, 80);
    for (size_t i = 0; i < taken.count; i++)
        taken.items[i].line = !taken.items[i].line;
    assert_true_to_shoe(1);
}

TEST(a_ball_probe_is_taken_off_along_the_normal)
{
    settings.digitize.probe_radius_mm = 1;
    walk(GAUGE_LOWER, 0, 1, 80);
    walk(GAUGE_UPPER, 0, 1, 80);
    for (size_t i = 0; i < truth.count; i++)
        truth.items[i].at = vec3_sub(truth.items[i].at, truth.items[i].normal);
    assert_true_to_shoe(1);
}

static double distance_to_line(GaugeLine line, Vec3 point)
{
    double least = INFINITY;
    for (int i = 0; i < 500; i++) {
        Vec3 a = sim_shoe_point(&arm, line, i / 500.0).at,
             b = sim_shoe_point(&arm, line, (i + 1) / 500.0).at;
        least = fmin(least, vec3_distance(point, vec3_mix(a, b, segment_share_3d(a, b, point))));
    }
    return least;
}

TEST(the_buffing_path_is_even_and_stands_off_along_the_normal)
{
    string_copy(settings.digitize.path_along, SETTING_WORD_SIZE, "upper");
    settings.digitize.tool_offset_mm = 12;
    settings.digitize.path_spacing_mm = 3;
    walk(GAUGE_LOWER, 0, 1, 80);
    walk(GAUGE_UPPER, 0.3, -1, 90);
    assert_true_to_shoe(1);
    assert_succeeds(digitize_add_path(&settings, &result, &error), error);
    assert_true(result.path.count > 150);
    for (size_t i = 0; i < result.path.count; i++) {
        SurfacePoint tool = result.path.items[i];
        assert_near(vec3_distance(tool.at, result.path.items[(i + 1) % result.path.count].at), 3,
                    0.02);
        assert_near(distance_to_line(GAUGE_UPPER, vec3_sub(tool.at, vec3_scale(tool.normal, 12))),
                    0, 0.05);
    }
    ARRAY_FREE(&result.path);
    settings.digitize.tool_offset_mm = 500;
    assert_false(digitize_add_path(&settings, &result, &error));
    assert_contains(error.cause, "cannot follow the hollow");
}

TEST(a_point_taken_in_the_air_is_named)
{
    walk(GAUGE_LOWER, 0, 1, 80);
    walk(GAUGE_UPPER, 0, 1, 80);
    assert_true_to_shoe(1);
    assert_int_equal(result.stray_row, 0);
    digitized_free(&result);
    taken.items[100].shown.of[1] += 3000;
    assert_succeeds(digitize_solve(&settings, &taken, &result, &error), error);
    assert_int_equal(result.stray_row, 102);
}

static void assert_refused(const char *cause)
{
    assert_false(digitize_solve(&settings, &taken, &result, &error));
    assert_contains(error.cause, cause);
    digitized_free(&result);
}

TEST(logs_that_give_no_normals_are_refused)
{
    assert_refused("no points");
    walk(GAUGE_LOWER, 0.1, 0.1, 8);
    walk(GAUGE_UPPER, 0.25, 0, 3);
    assert_refused("the upper line has fewer than two");
    walk(GAUGE_UPPER, 0.25, 0.1, 8);
    assert_refused("row 2 has no normal");
    taken.count = 8;
    walk(GAUGE_LOWER, 0.1, 0.1, 8);
    for (size_t i = 8; i < taken.count; i++)
        taken.items[i].line = GAUGE_UPPER;
    assert_refused("the two lines touch");
    settings.turntable.x_mm = NAN;
    assert_refused("[turntable] needs");
    settings.turntable.y_mm = settings.turntable.counts_per_turn = NAN;
    assert_refused("the table has turned");
    settings.joint_count = 4;
    assert_refused("no [joint.5]");
}

#define SHOE_TEST(name) cmocka_unit_test_setup_teardown(name, begin, end)

int main(void)
{
    const struct CMUnitTest tests[] = {
        SHOE_TEST(the_probe_is_where_the_links_put_it),
        SHOE_TEST(counters_wrap_either_way_and_many_times),
        SHOE_TEST(normals_point_out_whichever_way_each_line_was_walked),
        SHOE_TEST(repeats_late_points_and_a_second_lap_keep_their_rows),
        SHOE_TEST(open_lines_of_any_stretch_point_out_even_in_the_hollow_waist),
        SHOE_TEST(a_short_line_lends_its_lean_to_the_rest_of_a_long_one),
        SHOE_TEST(lines_with_each_others_names_still_give_outward_normals),
        SHOE_TEST(a_ball_probe_is_taken_off_along_the_normal),
        SHOE_TEST(the_buffing_path_is_even_and_stands_off_along_the_normal),
        SHOE_TEST(a_point_taken_in_the_air_is_named),
        SHOE_TEST(logs_that_give_no_normals_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
