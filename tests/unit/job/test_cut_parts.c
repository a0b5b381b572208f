/* What [part.NAME] sections ask for, and what a cutting job makes of it. */
#include <stdio.h>

#include "support/pattern/cut_order.h"
#include "support/scratch.h"

#define SHEET "M10 10H210V110H10Z"
#define ELL "M0 0H40V10H10V25H0Z"
#define WALLET "M0 0H60V40H0Z M70 0H130V20H70Z M140 0H160V20H140Z"

static double turn_deg(size_t part)
{
    return cut_layout()->nested.places.items[part].turn_rad * 180 / M_PI;
}

static void assert_turns(double deg, double every_deg, double tolerance_deg)
{
    assert_planned();
    for (size_t i = 0; i < cut_layout()->nested.places.count; i++)
        assert_near(remainder(turn_deg(i) - deg, every_deg), 0, tolerance_deg + 1e-4);
}

TEST(a_grain_line_follows_the_sheets_grain)
{
    cut_drawing("ell.svg", ELL, "M5 2V20");
    cut_begin(SHEET, "[part.ell]\ndrawing = ell.svg\ncount = 6\n");
    assert_turns(90, 180, 0);
    assert_summary("grain taken along X");
    cut_set("cut.grain_deg=30");
    assert_turns(120, 180, 0);
    SheetNotes notes = {.grain_rad = M_PI / 4};
    cut.request.notes = &notes;
    assert_turns(135, 180, 0);
    assert_summary("grain at 45.0 degrees");
    cut_set("part.ell.grain_tolerance_deg=5");
    assert_turns(135, 180, 5);
    TurnRange range = cut_layout()->kinds.items[0].shape.turns.items[0];
    assert_near(range.to_rad - range.from_rad, M_PI / 18, 1e-9);
    assert_null(strstr(cut.plan.summary.data, "off the sheet's grain"));
}

TEST(listed_angles_are_from_the_drawing_and_warn_when_they_cross_its_grain)
{
    cut_drawing("ell.svg", ELL, "M5 2V20");
    cut_begin(SHEET, "[part.ell]\ndrawing = ell.svg\ncount = 4\nturns_deg = -15\n");
    assert_turns(-15, 360, 0);
    assert_summary("lets ell lie with its grain line off");
    cut_set("cut.grain_deg=40");
    assert_turns(25, 360, 0);
}

TEST(a_part_with_no_grain_turns_until_it_fits)
{
    cut_drawing("strap.svg", "M0 0H10V150H0Z", NULL);
    cut_begin(SHEET, "[part.strap]\ndrawing = strap.svg\ncount = 2\n");
    assert_planned();
    assert_int_equal(cut_count("strap"), 2);
    cut_set("part.strap.turns_deg=0 180");
    assert_cut_refused(BLAME_INPUT, "strap (10.0 x 150.0 mm) fits nowhere");
    cut_set("part.disc.diameter_mm=30");
    cut_set("part.disc.count=2");
    assert_planned();
    assert_int_equal(cut_count("disc"), 2);
    assert_summary("2 short of its count: it fits nowhere");
    assert_summary("Warning: strap fits nowhere");
}

TEST(a_pair_is_the_part_and_its_mirror_image_on_the_same_grain)
{
    cut_drawing("ell.svg", ELL, "M2 2L8 8");
    cut_begin(SHEET, "[part.ell]\ndrawing = ell.svg\ncount = 2\npairs = yes\n");
    assert_planned();
    assert_true(cut_count("ell") == 2 && cut_count("ell-mirrored") == 2);
    for (size_t i = 0; i < 4; i++) {
        bool mirrored = cut_layout()->nested.places.items[i].shape == 1;
        const Points *ring = &drawn_kind_of(cut_layout(), i)->shape.patch.outer;
        assert_true(ring_contains(ring, vec2(mirrored ? 12 : -12, 14)));
        assert_false(ring_contains(ring, vec2(mirrored ? -12 : 12, 14)));
        assert_near(remainder(turn_deg(i) + (mirrored ? 135 : 45), 180), 0, 1e-4);
    }
}

TEST(the_parts_of_one_drawing_come_as_whole_sets)
{
    cut_drawing("wallet.svg", WALLET, NULL);
    cut_begin(SHEET, "[part.w]\ndrawing = wallet.svg\ncount = 9\nturns_deg = 0\n");
    assert_planned();
    size_t sets = cut_count("wallet-1");
    assert_in_range(sets, 2, 4);
    assert_true(cut_count("wallet-2") == sets && cut_count("wallet-3") == sets);
    assert_summary("Whole sets of w: ");
    assert_summary("no room for another whole set");
    cut_set("part.w.max_share=0.39");
    assert_planned();
    assert_int_equal(cut_count("wallet-3"), 1);
    cut_set("part.w.per_set=0");
    cut_set("part.w.max_share=0.13");
    assert_planned();
    assert_int_equal(cut_count("wallet-1"), 1);
    assert_int_equal(cut_count("wallet-2"), 2);
    assert_int_equal(cut_count("wallet-3"), 6);
    cut_begin(SHEET, "[part.dot]\ndiameter_mm = 1\npairs = yes\n");
    assert_cut_refused(BLAME_INPUT, "at most 5000");
    cut_begin("M10 10H75V55H10Z", "[part.w]\ndrawing = wallet.svg\n");
    assert_cut_refused(BLAME_INPUT, "not one whole set fits");
}

TEST(sections_pick_parts_by_name_and_join_in_a_set)
{
    cut_drawing("wallet.svg", WALLET, NULL);
    cut_begin(SHEET, "[part.back]\ndrawing = wallet.svg\nonly = wallet-1\nper_set = 1\ncount = 2\n"
                     "[part.tab]\ndrawing = wallet.svg\nonly = *-3\nper_set = 3\n"
                     "[part.spare]\nshape = square\nside_mm = 8\ncount = 5\npriority = 2\n");
    assert_planned();
    assert_true(cut_count("back") == 2 && cut_count("tab") == 6 && cut_count("spare") == 5);
    assert_summary("tab: 6, 12.0%, 20.0 x 20.0 mm");
    static const char *const slips[][3] = {
        {"part.tab.priority=2", "priorities differ", "part.tab.priority=1"},
        {"part.tab.count=2", "one set needs 3", "part.tab.count="},
        {"part.tab.per_set=1.5", "per_set is 1.5", "part.tab.per_set=3"},
        {"part.tab.side_mm=5", "both a drawing and a size", "part.tab.side_mm="},
        {"part.spare.only=a", "has no drawing", "part.spare.only="},
        {"cut.steps=2x9", "at most 8", "cut.steps=2x1"},
        {"part.tab.only=flap", "no part named \"flap\"", "part.tab.only="}};
    for (size_t i = 0; i < COUNT_OF(slips); i++) {
        cut_set(slips[i][0]);
        assert_cut_refused(BLAME_USAGE, slips[i][1]);
        cut_set(slips[i][2]);
    }
}

TEST(a_guessed_unit_and_lines_that_are_not_cut_are_said)
{
    scratch_write_text("tag.svg", "<svg><path stroke='red' d='M0 0H192V96H0Z M50 40H90'/></svg>");
    cut_begin(SHEET, "[part.tag]\ndrawing = tag.svg\ncount = 1\n");
    assert_planned();
    assert_summary("tag: 1, 6.5%, 50.8 x 25.4 mm");
    assert_summary("Warning: tag.svg does not state its unit");
    assert_summary("Warning: tag.svg has lines that are not cut: 1 line inside a part");
    cut_set("library.unit=px72");
    assert_planned();
    assert_summary("67.7 x 33.9 mm");
    assert_null(strstr(cut.plan.summary.data, "its unit"));
    scratch_write_text("tag.svg", "<svg stroke='red'><path d='M0 0H192V96H0Z'/>"
                                  "<path id='stitch' d='M50 40H90'/></svg>");
    assert_planned();
    assert_summary("\n  tag.svg has lines that are not cut: 1 line for stitches");
    cut_drawing("slit.svg", "M0 0H40V20H0Z M5 5H30L10 5Z M5 10H30V10.1H5Z", NULL);
    cut_begin(SHEET, "[part.slit]\ndrawing = slit.svg\ncount = 1\n");
    assert_planned();
    assert_summary("1 line inside a part");
    assert_summary("slit is cut on the drawn line in 1 place narrower than the kerf");
}

TEST(a_frame_or_a_shared_edge_is_not_cut_on_a_guess)
{
    static const char *const doubtful[][2] = {
        {"M0 0H30 M30 0H60 M60 0V30 M60 30H30 M30 30H0 M0 30V0 M30 0V30", "share an edge"},
        {"M0 0H60V40H0Z M30 0V20 M30 20V40 M0 20H30 M30 20H60", "share an edge"},
        {"M0 0H60V40H0Z M30 -2V42", "share an edge"},
        {"M0 0H190V138H0Z M20 20H50L30 50Z", "frame"},
        {"M0 0H150V80H0Z M10 10H40V50H10Z M60 10H120L90 60Z", "frame"},
        {"M0 0H150V80H0Z M10 10H90V50H10Z M20 20H24V24H20Z", "frame"}};
    for (size_t i = 0; i < COUNT_OF(doubtful); i++) {
        cut_drawing("page.svg", doubtful[i][0], NULL);
        cut_begin("M10 10H310V210H10Z", "[part.p]\ndrawing = page.svg\ncount = 1\n");
        assert_cut_refused(BLAME_INPUT, doubtful[i][1]);
        assert_contains(cut.error.remedy, "part.p.only = *");
        cut_set("part.p.only=*");
        assert_planned();
        assert_summary(doubtful[i][1]);
    }
    static const char *const clear[] = {"M0 0H100V80H0Z M20 20H80V60H20Z",
                                        "M0 0H60V40H0Z M30 0V30 M0 2L2 0",
                                        "M0 0H30V30H0Z M30 0H60V30H30Z"};
    for (size_t i = 0; i < COUNT_OF(clear); i++) {
        cut_drawing("page.svg", clear[i], NULL);
        cut_begin(SHEET, "[part.p]\ndrawing = page.svg\ncount = 1\n");
        assert_planned();
    }
}

TEST(simple_shapes_keep_their_own_method_with_many_kinds)
{
    cut_begin("M10 10H90V70H10Z", "");
    for (int i = 0; i < 40; i++) {
        char ini[128];
        snprintf(ini, sizeof ini,
                 "[part.r%d]\nshape = rectangle\nlength_mm = %g\nwidth_mm = 5\ncount = 1", i,
                 6 + i * 0.25);
        assert_true(settings_read_text(&cut.settings, ini, "test", NULL, NULL));
    }
    assert_planned();
    assert_false(((const CutDetail *)cut.plan.detail)->is_drawn);
    assert_summary("Parts: 40, uncut");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_grain_line_follows_the_sheets_grain),
        cmocka_unit_test(listed_angles_are_from_the_drawing_and_warn_when_they_cross_its_grain),
        cmocka_unit_test(a_part_with_no_grain_turns_until_it_fits),
        cmocka_unit_test(a_pair_is_the_part_and_its_mirror_image_on_the_same_grain),
        cmocka_unit_test(the_parts_of_one_drawing_come_as_whole_sets),
        cmocka_unit_test(sections_pick_parts_by_name_and_join_in_a_set),
        cmocka_unit_test(a_guessed_unit_and_lines_that_are_not_cut_are_said),
        cmocka_unit_test(a_frame_or_a_shared_edge_is_not_cut_on_a_guess),
        cmocka_unit_test(simple_shapes_keep_their_own_method_with_many_kinds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
