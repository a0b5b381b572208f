/* From blots to a correction, on a machine whose hidden errors are known. */
#include "support/unit.h"

#include "base/random.h"
#include "sim/practice.h"
#include "vision/marks/blots.h"
#include "vision/marks/survey.h"

static Settings settings;
static Correction inked_with;
static MarkPattern pattern;
static Points blots;
static Survey survey;
static Error error;
static Random chance;
static double turn_rad; /* of the calibration's frame */

static int set_up(void **state)
{
    (void)state;
    settings_defaults(&settings);
    inked_with = (Correction){0};
    chance = (Random){7};
    turn_rad = 0;
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    mark_pattern_free(&pattern);
    ARRAY_FREE(&blots);
    return 0;
}

static Vec2 seen_at(Vec2 commanded, Vec2 heading)
{
    return vec2_add(vec2_rotate(practice_reach(&settings, commanded, heading), turn_rad),
                    vec2(-81, 47));
}

static void ink(double scatter_mm)
{
    tear_down(NULL);
    assert_succeeds(mark_pattern(&settings, correction_checksum(&inked_with), &pattern, &error),
                    error);
    for (size_t i = 0; i < pattern.marks.count; i++) {
        Mark mark = pattern.marks.items[i];
        Vec2 blot = seen_at(machine_map_command(&inked_with.machine, mark.at), mark.heading);
        blot.x += scatter_mm * random_normal(&chance);
        blot.y += scatter_mm * random_normal(&chance);
        ARRAY_PUSH(&blots, blot);
    }
}

static void lose(int count)
{
    for (; count > 0; count--) {
        int lost = random_below(&chance, (int)blots.count);
        blots.items[lost] = blots.items[--blots.count];
    }
}

static bool measure(void)
{
    MarkSightings sightings = marks_match(&pattern, &blots);
    bool measured = survey_fit(&settings, &pattern, &sightings, &inked_with, &survey, &error);
    ARRAY_FREE(&sightings);
    return measured;
}

static void assert_refused(const char *cause)
{
    assert_false(measure());
    assert_contains(error.cause, cause);
}

/* Aims at places as a job would, and looks through the camera at where the tip went. */
static double worst_miss_mm(const Correction *correction)
{
    double worst_mm = 0;
    for (int x = 20; x <= 380; x += 40) {
        for (int y = 20; y <= 280; y += 26) {
            Vec2 seen = seen_at(machine_map_command(&correction->machine, vec2(x, y)), vec2(0, 0));
            Vec2 landed = matrix3_map(&correction->table_from_calibration, seen);
            worst_mm = fmax(worst_mm, vec2_distance(landed, vec2(x, y)));
        }
    }
    return worst_mm;
}

TEST(any_turn_with_missing_blots_dirt_and_smears)
{
    for (int i = 0; i < 12; i++) {
        turn_rad = i < 4 ? i * M_PI / 2 : random_between(&chance, 0, 7);
        ink(0.005);
        lose(i);
        blots.items[3].x += 0.6;
        blots.items[30].y -= 0.2;
        for (int k = 0; k < 3 * i; k++) {
            Vec2 dirt = {random_between(&chance, 0, 400), 0};
            dirt.y = random_between(&chance, 0, 300);
            ARRAY_PUSH(&blots, seen_at(dirt, vec2(0, 0)));
        }
        assert_succeeds(measure(), error);
        assert_near(worst_miss_mm(&survey.correction), 0, 0.02);
        assert_true(survey.used <= survey.inked - (size_t)i - 2);
        assert_true(!survey.judged && survey.backlash_mm.x == 0 && survey.backlash_mm.y == 0);
    }
}

TEST(scale_skew_bow_and_backlash_are_reported)
{
    settings.practice.error_mm = 1;
    settings.practice.backlash_mm = 0.08;
    ink(0.002);
    assert_succeeds(measure(), error);
    MachineErrors errors = machine_errors(&survey.correction.machine);
    assert_near(errors.stretch.x, 0.7 / 400, 5e-5);
    assert_near(errors.stretch.y, -0.6 / 300, 5e-5);
    assert_near(errors.skew_deg, (0.5 / 300 + 0.4 / 400) * 180 / M_PI, 0.005);
    assert_near(errors.bow_mm, 0.26, 0.02);
    assert_near(survey.backlash_mm.x, 0.08, 0.008);
    assert_near(survey.backlash_mm.y, 0.08, 0.008);
    Text text = {0};
    survey_describe(&survey, &settings, &text);
    assert_contains(text.data, "Tighten");
    text_free(&text);
}

TEST(the_skew_of_jogged_corners_is_taken_out_of_the_table)
{
    settings.calibration.width_px = 1000;
    memcpy(settings.calibration.axes, (double[]){1.004, 0.003, 0, 0.997}, 4 * sizeof(double));
    Matrix3 skewed = {{{1.004, 0.003, 0}, {0, 0.997, 0}, {0, 0, 1}}};
    ink(0);
    for (size_t i = 0; i < blots.count; i++)
        blots.items[i] = matrix3_map(&skewed, blots.items[i]);
    assert_succeeds(measure(), error);
    Matrix3 both = matrix3_multiply(&survey.correction.table_from_calibration, &skewed);
    assert_near(vec2_distance(matrix3_map(&both, vec2(0, 0)), matrix3_map(&both, vec2(300, 400))),
                500, 1e-6);
}

TEST(a_second_sheet_gives_the_true_miss)
{
    turn_rad = 2;
    ink(0.005);
    assert_succeeds(measure(), error);
    inked_with = survey.correction;
    ink(0.005);
    assert_succeeds(measure(), error);
    assert_true(survey.judged && survey.miss_mm < 0.02);
    settings.practice.error_mm = 0.7;
    ink(0.005);
    assert_succeeds(measure(), error);
    assert_true(survey.miss_mm > 0.2);
    assert_near(survey.miss_mm, worst_miss_mm(&inked_with), 0.03);
    assert_near(worst_miss_mm(&survey.correction), 0, 0.025);
    settings.practice.error_mm = 0.5;
    settings.practice.backlash_mm = 0.2;
    ink(0.005);
    assert_succeeds(measure(), error);
    assert_near(survey.miss_mm, hypot(0.1, 0.1), 0.02);
}

TEST(poor_sheets_and_impossible_machines_are_refused)
{
    ink(0.005);
    lose(28);
    assert_refused("marks are clear enough");
    ink(0.1);
    assert_refused("out of line");
    ink(0.005);
    for (size_t i = blots.count; i-- > 0;)
        if (pattern.marks.items[i].at.x > 255 && pattern.marks.items[i].at.y > 190)
            blots.items[i] = blots.items[--blots.count];
    assert_refused("no marks were found in the part");
    assert_true(error.x_mm > 255 && error.y_mm > 190);
    ink(0.005);
    for (size_t i = 0; i < blots.count; i += 6)
        blots.items[i].x += 0.4;
    assert_refused("lie far off");
    ink(0.005);
    for (size_t i = 0; i < blots.count; i++)
        blots.items[i] = vec2_scale(blots.items[i], 1.03);
    assert_refused("of their length");
    ink(0.005);
    for (size_t i = 0; i < blots.count; i++)
        blots.items[i].y += 2.5 * pow(pattern.marks.items[i].at.x / 200 - 1, 2);
    assert_refused("bent by");
}

TEST(steps_lost_at_any_time_are_refused)
{
    for (size_t first = 4; first < 60; first += 5) {
        ink(0.005);
        for (size_t i = first; i < blots.count; i++)
            blots.items[i].x += 0.3;
        require(!measure(), "a jump at mark %zu passed", first);
    }
}

TEST(waves_that_the_correction_cannot_follow_count_in_the_verdict)
{
    ink(0.005);
    assert_succeeds(measure(), error);
    assert_true(survey.uneven_mm == 0);
    inked_with = survey.correction;
    ink(0.005);
    for (size_t i = 0; i < blots.count; i++)
        blots.items[i].y += 0.04 * sin(pattern.marks.items[i].at.y / 18);
    assert_succeeds(measure(), error);
    assert_true(survey.uneven_mm > 0.015 && survey.miss_mm > 0.04);
}

TEST(another_pattern_and_a_mirror_image_match_nothing)
{
    ink(0.005);
    MarkPattern other;
    assert_true(mark_pattern(&settings, 99, &other, &error));
    assert_int_equal(marks_match(&other, &blots).count, 0);
    mark_pattern_free(&other);
    settings.table.width_mm = 200;
    settings.table.height_mm = 150;
    /* Few patterns have a row of marks that draws the fit over into their mirror image: 30 has. */
    for (uint32_t seed = 29; seed <= 31; seed++) {
        tear_down(NULL);
        assert_true(mark_pattern(&settings, seed, &pattern, &error));
        for (size_t i = 0; i < pattern.marks.count; i++)
            ARRAY_PUSH(&blots, vec2(pattern.marks.items[i].at.x, -pattern.marks.items[i].at.y));
        require(marks_match(&pattern, &blots).count == 0, "pattern %u matches its mirror", seed);
    }
}

TEST(marks_keep_to_the_reach_and_out_of_zones)
{
    settings.machine.x_max_mm = 300;
    assert_true(settings_set(&settings, "keep_out.clamp.corners_mm", "100 160 180 100", &error));
    ink(0);
    for (size_t i = 0; i < pattern.marks.count; i++) {
        Vec2 at = pattern.marks.items[i].at;
        assert_true(at.x < 300 - MARK_RUN_UP_MM && !box_contains((Box){{92, 92}, {188, 168}}, at));
    }
    assert_succeeds(measure(), error);
    mark_pattern_free(&pattern);
    settings.table.height_mm = 80;
    assert_false(mark_pattern(&settings, 0, &pattern, &error));
    assert_contains(error.cause, "too small");
}

TEST(ragged_blots_with_runs_are_measured_and_other_shapes_are_not)
{
    SimTable table = sim_table_default(700);
    table.width_mm = 60;
    table.height_mm = 40;
    table.camera.model =
        camera_model_placed(700, 466, (Lens){.fx = 5000, .fy = 5000, .cx = 350, .cy = 233},
                            vec3(30, 20, 500), vec3(1, -1, 3));
    Points truth = {0};
    for (int i = 0; i < 8; i++)
        ARRAY_PUSH(&truth, vec2(13.07 + 11.01 * (i % 4), i < 4 ? 13.3 : 26.5));
    Image photo = practice_sheet_photo(&table, &truth, 4, 4, 1);
    Vec2 last = pixel_from_table(&table.camera.model, truth.items[7], 4);
    for (int y = -19; y <= 19; y++) /* a square scrap over the last one */
        memset(image_row(&photo, (int)last.y + y) + (int)last.x - 30, 40, 60);
    Tone tone = tone_from_gamma(0);
    BlotSearch search = {&photo, &tone, &table.camera.model, 4, 4};
    assert_succeeds(blots_find(&search, &blots, &error), error);
    assert_int_equal(blots.count, 7);
    for (size_t i = 0; i < blots.count; i++) {
        double nearest_mm = INFINITY;
        for (size_t k = 0; k < 7; k++)
            nearest_mm = fmin(nearest_mm, vec2_distance(blots.items[i], truth.items[k]));
        assert_near(nearest_mm, 0, 0.03); /* the run moves the centre of mass by 0.07 */
    }
    search.diameter_mm = 0.5;
    assert_false(blots_find(&search, &blots, &error));
    assert_contains(error.cause, "pixels wide");
    image_free(&photo);
    ARRAY_FREE(&truth);
}

#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        CASE(any_turn_with_missing_blots_dirt_and_smears),
        CASE(scale_skew_bow_and_backlash_are_reported),
        CASE(the_skew_of_jogged_corners_is_taken_out_of_the_table),
        CASE(a_second_sheet_gives_the_true_miss),
        CASE(poor_sheets_and_impossible_machines_are_refused),
        CASE(steps_lost_at_any_time_are_refused),
        CASE(waves_that_the_correction_cannot_follow_count_in_the_verdict),
        CASE(another_pattern_and_a_mirror_image_match_nothing),
        CASE(marks_keep_to_the_reach_and_out_of_zones),
        CASE(ragged_blots_with_runs_are_measured_and_other_shapes_are_not),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
