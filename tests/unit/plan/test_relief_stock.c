/* Relief programs, read back from their text and carved out of a simulated block. */
#include "base/random.h"
#include "support/relief_samples.h"
#include "support/stock.h"
#include "support/unit.h"

static const double MOST_GOUGE_MM = 0.02;
/* What the manual says of how finely walls are seen with a 3 mm cutter: finishing, and roughing. */
static const double WALL_MM = 0.15, ROUGH_WALL_MM = 0.6;
/* The block's columns see a wall only to within their own spacing. */
static const double COLUMN_MM = 0.08;

static Settings settings;

static void use(const char *keys)
{
    Error error = {0};
    Text ini = {0};
    text_printf(&ini, "[relief]\n%s", keys);
    settings_defaults(&settings);
    settings.relief.width_mm = 16;
    settings.relief.depth_mm = 4;
    settings.relief.origin_x_mm = 30;
    settings.relief.top_z_mm = -2;
    assert_succeeds(settings_read_text(&settings, ini.data, "test", NULL, &error), error);
    text_free(&ini);
}

static StockFindings carve_safely(Bytes picture, const char *format, double wider_mm)
{
    StockFindings found;
    Error error = {0};
    assert_succeeds(stock_try(&settings, &picture, format, wider_mm, &found, &error), error);
    text_free(&picture);
    require(found.gouge_mm <= MOST_GOUGE_MM, "a gouge of %.3f mm", found.gouge_mm);
    require(found.rapid_cut_mm < 1e-4, "a rapid move cut %.3f mm", found.rapid_cut_mm);
    return found;
}

static Bytes ornament(OrnamentKind kind, int side_px)
{
    return relief_sample_shaded((Ornament){kind, 1, side_px}, vec3(0.2, 0.1, 1));
}

static void assert_finished(StockFindings found, double wall_mm)
{
    require(found.left_mm <= settings.relief.tolerance_mm + COLUMN_MM + wall_mm, "%.3f mm is left",
            found.left_mm);
}

TEST(every_cutter_and_pattern_finishes_a_creased_object)
{
    const char *const cases[] = {"cutter=ball\nroughing=lines", "cutter=ball\nroughing=contours",
                                 "cutter=flat\nroughing=lines", "cutter=flat\nroughing=contours"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        use(cases[i]);
        assert_finished(carve_safely(ornament(ORNAMENT_ROSETTE, 80), "nc", WALL_MM), 0);
    }
}

TEST(a_ball_leaves_a_smooth_object_as_a_perfect_one_would)
{
    use("depth_mm=2\nstep_over_mm=0.32");
    assert_finished(carve_safely(ornament(ORNAMENT_PEBBLE, 80), "nc", 0), 0);
}

TEST(walls_islands_and_spikes_survive_any_settings)
{
    Random random = {7};
    for (uint64_t seed = 0; seed < 8; seed++) {
        use(seed % 2 ? "source=height_map\ncutter=flat" : "source=height_map\ncutter=ball");
        string_copy(settings.relief.roughing, SETTING_WORD_SIZE,
                    seed / 2 % 2 ? "lines" : "contours");
        settings.relief.cutter_diameter_mm = random_between(&random, 1, 3);
        settings.relief.step_over_mm = random_between(&random, 0.15, 0.5);
        settings.relief.step_down_mm = random_between(&random, 0.7, 2);
        settings.relief.allowance_mm = seed % 3 ? random_between(&random, 0, 0.4) : 0;
        int side_px = (const int[]){24, 80, 160}[seed % 3];
        assert_finished(carve_safely(relief_sample_terraces(side_px, seed), "nc", WALL_MM),
                        WALL_MM);
    }
}

TEST(a_picture_much_finer_than_the_cutter_is_not_gouged)
{
    use("source=height_map");
    assert_finished(carve_safely(relief_sample_terraces(900, 3), "nc", WALL_MM), WALL_MM);
}

TEST(roughing_leaves_the_allowance_and_no_more_than_a_layer)
{
    const char *const cases[] = {"cutter=ball\nroughing=lines", "cutter=ball\nroughing=contours",
                                 "cutter=flat\nroughing=lines\nrough_step_over_mm=1.8",
                                 "cutter=flat\nroughing=contours\nrough_step_over_mm=1"};
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        bool terraces = i % 2;
        use(cases[i / 2]);
        settings.relief.finishing = false;
        settings.relief.cutter_diameter_mm = 2;
        settings.relief.width_mm = 20;
        string_copy(settings.relief.source, SETTING_WORD_SIZE, terraces ? "height_map" : "shading");
        Bytes picture = terraces ? relief_sample_terraces(100, i) : ornament(ORNAMENT_GOURD, 100);
        StockFindings found = carve_safely(picture, "nc", ROUGH_WALL_MM * 2 / 3);
        require(found.thinnest_skin_mm >= settings.relief.allowance_mm - 0.001, "a skin of %.3f mm",
                found.thinnest_skin_mm);
        require(found.left_mm <= COLUMN_MM, "case %zu leaves %.3f mm", i, found.left_mm);
        double scallop_mm = i < 4 ? settings.relief.cutter_diameter_mm / 2 : 0;
        require(found.deepest_bite_mm <= settings.relief.step_down_mm + scallop_mm + 0.001,
                "case %zu bites %.3f mm deep", i, found.deepest_bite_mm);
    }
}

TEST(a_tapered_ball_finishes_walls_without_gouging_them)
{
    const char *const cases[] = {"taper_deg=1", "taper_deg=12\nroughing=contours", "taper_deg=30"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        use(cases[i]);
        settings.relief.cutter_diameter_mm = 1;
        settings.relief.width_mm = 6;
        settings.relief.depth_mm = 1.5;
        string_copy(settings.relief.source, SETTING_WORD_SIZE, "height_map");
        assert_finished(carve_safely(relief_sample_terraces(30, i), "nc", WALL_MM), WALL_MM);
    }
}

TEST(the_cutter_enters_on_ramps_unless_told_to_plunge)
{
    const char *const cases[] = {"cutter=flat", "roughing=contours", "cutter=flat\nramp_deg=90"};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        use(cases[i]);
        settings.relief.finishing = i == 0;
        settings.relief.cutter_diameter_mm = 1;
        settings.relief.width_mm = 8;
        settings.relief.depth_mm = 2;
        settings.relief.step_over_mm = 0.16;
        double plunge_mm = carve_safely(ornament(ORNAMENT_GOURD, 60), "nc", 0).deepest_plunge_mm;
        require(i == 2 ? plunge_mm > 0.5 : plunge_mm < 0.01, "case %zu: %.3f mm", i, plunge_mm);
    }
}

TEST(rml_in_coarse_units_is_as_safe)
{
    use("source=height_map\ncutter=flat");
    settings.rml.unit_mm = 0.025;
    assert_finished(carve_safely(relief_sample_terraces(80, 1), "rml", WALL_MM), WALL_MM);
    use("cutter=ball");
    settings.rml.unit_mm = 0.025;
    assert_finished(carve_safely(ornament(ORNAMENT_ROSETTE, 80), "rml", WALL_MM), 0);
}

TEST(a_wider_tolerance_shortens_the_program_without_gouging)
{
    use("tolerance_mm=0.004");
    size_t fine = carve_safely(ornament(ORNAMENT_PEBBLE, 80), "nc", WALL_MM).lines;
    use("tolerance_mm=0.2");
    StockFindings coarse = carve_safely(ornament(ORNAMENT_PEBBLE, 80), "nc", WALL_MM);
    assert_finished(coarse, 0);
    assert_true(coarse.lines < fine / 2);
}

static void assert_refused(const HeightMap *map, const CarveOptions *options, Toolpath path,
                           const char *cause)
{
    Error error = {0};
    assert_false(carve_verify(map, options, &path, &error));
    assert_contains(error.cause, cause);
    toolpath_free(&path);
}

/* Across a spike at X2 Y2, `aside_mm` from it. */
static Toolpath pass_at(double z_mm, double aside_mm, bool spinning, bool rapid)
{
    Toolpath path = {.has_z = true, .start = vec3(-5, 2 + aside_mm, 9)};
    if (spinning)
        toolpath_action(&path, TOOL_SPIN_ON);
    toolpath_line_3d(&path, vec3(-5, 2 + aside_mm, z_mm), 1);
    (rapid ? toolpath_rapid(&path, vec2(9, 2)) : toolpath_line(&path, vec2(9, 2 + aside_mm), 1));
    toolpath_rapid_3d(&path, vec3(9, 2 + aside_mm, 9));
    toolpath_action(&path, TOOL_SPIN_OFF);
    return path;
}

TEST(the_verifier_catches_what_a_planner_might_do_wrong)
{
    HeightMap map = {grid_create(5, 5, 0), 1};
    grid_row(&map.grid, 2)[2] = 3;
    CarveOptions ball = {.cutter = {1, 1, 0}}, flat = {.cutter = {1, 0, 0}};
    Toolpath grazing = pass_at(2.8, 0.6, true, false); /* the ball is 0.2 higher there */
    assert_true(carve_verify(&map, &ball, &grazing, NULL));
    assert_refused(&map, &flat, grazing, "0.200 mm too deep at X2.00 Y2.00");
    assert_refused(&map, &ball, pass_at(2.78, 0.6, true, false), "0.020 mm too deep");
    assert_refused(&map, &ball, pass_at(3, 0, false, false), "spindle stopped");
    assert_refused(&map, &ball, pass_at(3, 0, true, true), "rapid move below");
    Toolpath diving = pass_at(3, 0, true, false);
    diving.steps.items[1].working = true;
    ball.plunge_mm_s = 0.9;
    assert_refused(&map, &ball, diving, "sinks faster");
    grid_free(&map.grid);
}

/* The move is long and slopes; the answer comes from trying every place along it. */
TEST(the_verifier_finds_where_a_tapered_cutter_comes_lowest)
{
    Random random = {5};
    HeightMap map = {grid_create(41, 41, -100), 0.5};
    for (int trial = 0; trial < 200; trial++) {
        double taper = random_between(&random, 0.05, 0.78), aside = random_between(&random, 0, 3);
        Vec3 from = vec3(5, 10 + aside, 0),
             to = vec3(random_between(&random, 6, 14), from.y, random_between(&random, -9, 9));
        double lowest = INFINITY;
        for (int i = 0; i <= 5000; i++) {
            Vec3 at = vec3_add(from, vec3_scale(vec3_sub(to, from), i / 5000.0));
            double off = hypot(at.x - 10, aside);
            double rise = off < cos(taper) ? 1 - sqrt(1 - off * off)
                                           : 1 - sin(taper) + (off - cos(taper)) / tan(taper);
            lowest = fmin(lowest, at.z + rise);
        }
        Toolpath path = {.has_z = true, .start = from};
        toolpath_action(&path, TOOL_SPIN_ON);
        toolpath_line_3d(&path, to, 1);
        toolpath_rapid_3d(&path, vec3(to.x, to.y, 500));
        toolpath_action(&path, TOOL_SPIN_OFF);
        CarveOptions options = {.cutter = {1, 1, taper}};
        grid_row(&map.grid, 20)[20] = (float)lowest;
        assert_true(carve_verify(&map, &options, &path, NULL));
        grid_row(&map.grid, 20)[20] = (float)(lowest + 0.02);
        assert_refused(&map, &options, path, "too deep at X10.00 Y10.00");
    }
    grid_free(&map.grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_cutter_and_pattern_finishes_a_creased_object),
        cmocka_unit_test(a_ball_leaves_a_smooth_object_as_a_perfect_one_would),
        cmocka_unit_test(walls_islands_and_spikes_survive_any_settings),
        cmocka_unit_test(a_picture_much_finer_than_the_cutter_is_not_gouged),
        cmocka_unit_test(roughing_leaves_the_allowance_and_no_more_than_a_layer),
        cmocka_unit_test(a_tapered_ball_finishes_walls_without_gouging_them),
        cmocka_unit_test(the_cutter_enters_on_ramps_unless_told_to_plunge),
        cmocka_unit_test(the_verifier_finds_where_a_tapered_cutter_comes_lowest),
        cmocka_unit_test(rml_in_coarse_units_is_as_safe),
        cmocka_unit_test(a_wider_tolerance_shortens_the_program_without_gouging),
        cmocka_unit_test(the_verifier_catches_what_a_planner_might_do_wrong),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
