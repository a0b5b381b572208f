/* Nesting, the laser's path, and the verifier that stands over both. */
#include "support/unit.h"

#include "base/random.h"
#include "geometry/orientation.h"
#include "job/cut/cut_parts.h"
#include "plan/cut/cut_path.h"
#include "plan/cut/cut_verify.h"
#include "plan/tool_use.h"
#include "plan/verify.h"
#include "sim/samples.h"
#include "sim/sheet_sample.h"
#include "support/cut_cases.h"

static Settings settings;
static Error error;

static Patches plate(double width_mm, double height_mm, double turn_deg)
{
    Points ring = sample_placed(sample_rectangle(width_mm, height_mm, 0), vec2(100, 100), turn_deg);
    return sample_plain_sheet(ring).film;
}

static void use_parts(const char *ini)
{
    settings_defaults(&settings);
    assert_succeeds(settings_read_text(&settings, ini, "test", NULL, &error), error);
}

static Layout verified_nest(const Patches *sheet)
{
    Layout layout = {0};
    assert_succeeds(cut_nest(sheet, &settings, NULL, &layout, &error), error);
    assert_succeeds(cut_verify_layout(&layout, sheet, &settings, &error), error);
    Toolpath path = cut_path(&layout, &settings);
    assert_succeeds(verify_toolpath(&path, &settings, &error), error);
    assert_succeeds(cut_verify_path(&path, &layout, &settings, &error), error);
    toolpath_free(&path);
    return layout;
}

static size_t parts_fitting(Patches sheet)
{
    Layout layout = verified_nest(&sheet);
    size_t count = layout.parts.count;
    layout_free(&layout);
    patches_free(&sheet);
    return count;
}

TEST(a_turned_sheet_is_tiled_to_its_edges)
{
    use_parts(
        "[cut]\nkerf_mm=0.2\nmargin_mm=1\n[part.a]\nshape=rectangle\nlength_mm=10\nwidth_mm=4");
    assert_int_equal(parts_fitting(plate(2 + 6 * 10.2, 2 + 7 * 4.2 + 0.3, 17)), 42);
    assert_int_equal(parts_fitting(plate(2 + 7 * 4.2 + 0.3, 2 + 6 * 10.2, -63)), 42);
}

TEST(discs_take_the_denser_of_the_two_packings)
{
    use_parts("[cut]\nkerf_mm=0\nmargin_mm=0\n[part.a]\ndiameter_mm=10");
    assert_int_equal(parts_fitting(plate(30.3, 30.3, 8)), 9);
    assert_true(parts_fitting(plate(105.3, 97, 8)) >= 110); /* 11 staggered rows of 10 */
}

TEST(orientation_is_of_the_long_side)
{
    for (int degrees = -80; degrees < 90; degrees += 23) {
        Patches sheet = plate(80, 50, degrees);
        assert_near(patches_orientation_rad(&sheet) * 180 / M_PI, degrees, 0.01);
        patches_free(&sheet);
    }
}

TEST(priority_share_and_count_are_kept)
{
    use_parts("[part.rest]\nshape=square\nside_mm=4\npriority=3\n"
              "[part.counted]\nshape=square\nside_mm=15\ncount=3\n"
              "[part.none]\ndiameter_mm=3\ncount=0\n"
              "[part.shared]\ndiameter_mm=10\nmax_share=0.3\npriority=2\n");
    Patches sheet = plate(80, 60, 5);
    Layout layout = verified_nest(&sheet);
    assert_string_equal(layout.kinds.items[0].name, "counted");
    assert_int_equal(layout_count(&layout, 0), 3);
    assert_int_equal(layout_count(&layout, 1), 0);
    assert_int_equal(layout_count(&layout, 2), 18);
    assert_true(layout_count(&layout, 3) > 80);
    layout_free(&layout);
    patches_free(&sheet);
}

TEST(a_round_sheet_is_well_used_and_the_same_every_time)
{
    cut_paper_settings(&settings, 0);
    Patches sheet = sample_plain_sheet(sample_disc(90)).film;
    Layout first = verified_nest(&sheet);
    Layout second = verified_nest(&sheet);
    assert_int_equal(layout_count(&first, 0), 40);
    assert_true(layout_area(&first) > 0.86 * patch_area(&sheet.items[0]));
    assert_int_equal(first.parts.count, second.parts.count);
    for (size_t i = 0; i < first.parts.count; i++)
        assert_near(vec2_distance(layout_centre(&first, i), layout_centre(&second, i)), 0, 0);
    layout_free(&first);
    layout_free(&second);
    patches_free(&sheet);
}

TEST(random_parts_on_random_sheets_pass_the_verifier)
{
    static const char *const shapes[] = {"circle\ndiameter_mm", "square\nside_mm",
                                         "rectangle\nwidth_mm=3.3\nlength_mm"};
    for (uint64_t seed = 1; seed <= 12; seed++) {
        Random random = {seed};
        Text ini = {0};
        text_printf(&ini, "[cut]\nkerf_mm=%.1f\nmargin_mm=%.1f\n", 0.3 * random_below(&random, 3),
                    0.8 * random_below(&random, 3));
        for (int k = 0; k < 3; k++)
            text_printf(&ini, "[part.p%d]\nshape=%s=%.2f\nmax_share=%.2f\npriority=%d\n", k,
                        shapes[random_below(&random, 3)], random_between(&random, 3, 14),
                        random_between(&random, 0.2, 0.7), 1 + random_below(&random, 3));
        use_parts(ini.data);
        SampleSheet sheet = sample_torn_sheet(vec2(100, 100), 0.35, seed);
        patches_free(&sheet.creases);
        assert_true(parts_fitting(sheet.film) > 3);
        text_free(&ini);
    }
}

static void assert_refused(const char *ini, double side_mm, const char *cause)
{
    use_parts(ini);
    Patches sheet = plate(side_mm, side_mm, 0);
    assert_false(cut_nest(&sheet, &settings, NULL, &(Layout){0}, &error));
    assert_contains(error.cause, cause);
    patches_free(&sheet);
}

TEST(what_cannot_be_nested_is_refused)
{
    assert_refused("", 50, "no parts");
    assert_refused("[part.a]\nshape=square\ndiameter_mm=3", 50, "takes side_mm");
    assert_refused("[part.a]\nshape=rectangle\nlength_mm=3", 50, "length_mm and width_mm");
    assert_refused("[part.a]\ndiameter_mm=3\ncount=1.5", 50, "part.a.count");
    assert_refused("[part.a]\ndiameter_mm=49", 50, "not one part fits");
    assert_refused("[cut]\nmargin_mm=30\n[part.a]\ndiameter_mm=3", 50, "not one part fits");
    assert_refused("[part.a]\ndiameter_mm=0.5", 1000, "the limit is");
}

/* Two squares of 10 mm side by side, and a disc of 10 mm above, with a kerf of 0.2. */
static Layout three_parts(void)
{
    use_parts("[cut]\nkerf_mm=0.2\nmargin_mm=1\n[part.s]\nshape=square\nside_mm=10\n"
              "[part.d]\ndiameter_mm=10");
    Layout layout = {0};
    assert_true(cut_part_kinds(&settings, &layout.kinds, &error));
    ARRAY_PUSH(&layout.parts, (Placement){0, false, {90, 90}});
    ARRAY_PUSH(&layout.parts, (Placement){0, false, {100.2, 90}});
    ARRAY_PUSH(&layout.parts, (Placement){1, false, {90, 100.2}});
    return layout;
}

TEST(a_shared_edge_is_cut_once_and_a_circle_as_arcs)
{
    Layout layout = three_parts();
    Toolpath path = cut_path(&layout, &settings);
    assert_near(toolpath_length_mm(&path, true), 7 * 10.2 + M_PI * 10.2, 1e-9);
    size_t lines = 0;
    size_t arcs = 0;
    for (size_t i = 0; i < path.steps.count; i++) {
        lines += path.steps.items[i].kind == STEP_LINE;
        arcs += step_is_arc(&path.steps.items[i]);
    }
    assert_int_equal(lines, 5);
    assert_int_equal(arcs, 2);
    toolpath_free(&path);
    layout_free(&layout);
}

static void assert_move_refused(size_t part, Vec2 to, const char *cause)
{
    Layout layout = three_parts();
    Patches sheet = plate(60, 60, 0);
    ARRAY_PUSH(&sheet.items[0].holes, sample_placed(sample_disc(1), vec2(115, 115), 0));
    patch_orient(&sheet.items[0]);
    assert_succeeds(cut_verify_layout(&layout, &sheet, &settings, &error), error);
    layout.parts.items[part].centre = to;
    assert_false(cut_verify_layout(&layout, &sheet, &settings, &error));
    assert_contains(error.cause, cause);
    layout_free(&layout);
    patches_free(&sheet);
}

TEST(the_verifier_finds_a_misplaced_part)
{
    assert_move_refused(1, vec2(100.199, 90), "within a kerf");
    assert_move_refused(2, vec2(90, 100.199), "within a kerf");
    for (size_t part = 1; part <= 2; part++) {
        assert_move_refused(part, vec2(124.001, 90), "margin");
        assert_move_refused(part, vec2(200, 200), "off the sheet");
        assert_move_refused(part, vec2(115, 115), "off the sheet"); /* the hole is inside it */
    }
}

TEST(the_verifier_finds_any_spoilt_step)
{
    Layout layout = three_parts();
    Toolpath good = cut_path(&layout, &settings);
    for (size_t i = 0; i + 1 < good.steps.count; i++) {
        Toolpath path = toolpath_copy(&good);
        Step *step = &path.steps.items[i];
        if (step->kind == STEP_ACTION)
            step->kind = STEP_DWELL;
        else
            step->to = path.steps.items[i + 1].to = vec3_add(step->to, vec3(0.02, 0.02, 0));
        require(!verify_toolpath(&path, &settings, &error) ||
                    !cut_verify_path(&path, &layout, &settings, &error),
                "step %zu passed", i);
        toolpath_free(&path);
    }
    /* Every part is still cut round once, so only the look at each move can find this one. */
    Toolpath slashed = toolpath_copy(&good);
    Vec2 middle = layout_centre(&layout, 0);
    toolpath_rapid(&slashed, middle);
    toolpath_action(&slashed, TOOL_BEAM_ON);
    slashed.working = true;
    toolpath_line(&slashed, vec2(middle.x + 1, middle.y), 10);
    toolpath_action(&slashed, TOOL_BEAM_OFF);
    assert_false(cut_verify_path(&slashed, &layout, &settings, &error));
    assert_contains(error.cause, "is cut into");
    toolpath_free(&slashed);
    Toolpath twice = toolpath_copy(&good);
    for (size_t i = 0; i < good.steps.count; i++)
        ARRAY_PUSH(&twice.steps, good.steps.items[i]);
    assert_false(cut_verify_path(&twice, &layout, &settings, &error));
    assert_contains(error.cause, "exactly once");
    toolpath_free(&twice);
    toolpath_free(&good);
    layout_free(&layout);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_turned_sheet_is_tiled_to_its_edges),
        cmocka_unit_test(discs_take_the_denser_of_the_two_packings),
        cmocka_unit_test(orientation_is_of_the_long_side),
        cmocka_unit_test(priority_share_and_count_are_kept),
        cmocka_unit_test(a_round_sheet_is_well_used_and_the_same_every_time),
        cmocka_unit_test(random_parts_on_random_sheets_pass_the_verifier),
        cmocka_unit_test(what_cannot_be_nested_is_refused),
        cmocka_unit_test(a_shared_edge_is_cut_once_and_a_circle_as_arcs),
        cmocka_unit_test(the_verifier_finds_a_misplaced_part),
        cmocka_unit_test(the_verifier_finds_any_spoilt_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
