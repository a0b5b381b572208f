/* The verifier of drawn layouts, on layouts that are spoilt by hand. */
#include "support/unit.h"

#include "base/random.h"
#include "geometry/region.h"
#include "sim/samples.h"
#include "support/pattern/laid_out.h"

#define SQUARE "M0 0H20V20H0Z"
#define FRAME "M0 0H60V60H0Z M10 10H50V50H10Z"

static void assert_fault(const char *words)
{
    assert_false(laid_verifies());
    assert_contains(laid.error.cause, words);
}

TEST(parts_keep_a_kerf_apart_within_the_tolerance)
{
    for (int i = 0; i < 3; i++) {
        double kerf_mm = (double[]){0, 0.002, 0.3}[i];
        laid_begin(kerf_mm, 1);
        int square = laid_kind_from(SQUARE);
        laid_place(square, 10, 10, 0);
        laid_place(square, 50 + kerf_mm - 0.0025, 15, 90);
        assert_succeeds(laid_verifies(), laid.error);
        laid.layout.nested.places.items[1].shift_mm.x -= 0.001;
        assert_fault("within a kerf");
    }
}

TEST(a_part_may_lie_in_a_hole_but_not_on_a_part)
{
    for (int small_first = 0; small_first < 2; small_first++) {
        laid_begin(0.2, 1);
        int small = laid_kind_from("M0 0H4V4H0Z"), frame = laid_kind_from(FRAME);
        laid_place(small_first ? small : frame, small_first ? 40 : 10, small_first ? 40 : 10, 0);
        laid_place(small_first ? frame : small, small_first ? 10 : 40, small_first ? 10 : 40, 0);
        assert_succeeds(laid_verifies(), laid.error);
        laid.layout.nested.places.items[!small_first].shift_mm = vec2(13, 13);
        assert_fault("lies on another part");
    }
}

TEST(a_part_stays_on_the_sheet_and_off_its_defects)
{
    for (int margin_mm = 0; margin_mm <= 2; margin_mm += 2) {
        laid_begin(0.2 * margin_mm, margin_mm);
        laid_place(laid_kind_from(FRAME), margin_mm - 0.002, 10, 0);
        Vec2 *at = &laid.layout.nested.places.items[0].shift_mm;
        ARRAY_PUSH(&laid.sheet.items[0].holes, sample_placed(sample_disc(2), vec2(130, 40), 0));
        ARRAY_PUSH(&laid.sheet.items[0].holes, sample_placed(sample_disc(90), vec2(230, 140), 0));
        patch_orient(&laid.sheet.items[0]);
        assert_succeeds(laid_verifies(), laid.error);
        at->x -= 0.002;
        assert_fault("off the sheet");
        *at = vec2(310, 10);
        assert_fault("off the sheet");
        *at = vec2(200, 110); /* wholly inside the large defect */
        assert_fault("off the sheet");
        *at = vec2(125, 10);
        assert_fault("over a defect");
        *at = vec2(100, 10); /* the small defect shows through its hole */
        assert_succeeds(laid_verifies(), laid.error);
    }
}

TEST(angles_counts_and_sets_are_held)
{
    laid_begin(0.2, 1);
    int square = laid_kind_from(SQUARE), frame = laid_kind_from(FRAME);
    laid.layout.kinds.items[square].shape.turns.items[0] = (TurnRange){-0.1, 0.1};
    laid_place(square, 20, 20, 355);
    laid_place(square, 60, 20, 6);
    assert_fault("angle");
    laid.layout.nested.places.items[1].turn_rad = NAN;
    assert_fault("no place");
    laid.layout.nested.places.items[1].turn_rad = 0.1;
    assert_succeeds(laid_verifies(), laid.error);
    NestBundle *bundle = &laid.layout.bundles.items[square].nest;
    bundle->most = 1;
    assert_fault("more of part");
    ARRAY_PUSH(&bundle->shapes, square);
    ARRAY_PUSH(&bundle->shapes, frame);
    assert_fault("not whole");
    laid_place(frame, 100, 20, 0);
    assert_succeeds(laid_verifies(), laid.error);
    laid.layout.kinds.items[square].wanted = 1;
    assert_fault("more of part");
}

TEST(its_verdict_on_random_pairs_is_that_of_geos)
{
    Random random = {7};
    int verdicts[2] = {0, 0};
    laid_begin(2, 0);
    for (unsigned kind = 0; kind < 2; kind++)
        laid_kind((Patch){.outer = sample_free_form(50, 20, kind)});
    for (int trial = 0; trial < 60; trial++) {
        laid.layout.nested.places.count = 0;
        for (int kind = 0; kind < 2; kind++)
            laid_place(kind, random_between(&random, 80, 150), random_between(&random, 80, 120),
                       random_between(&random, 0, 360));
        Patch one = drawn_layout_patch(&laid.layout, 0),
              other = drawn_layout_patch(&laid.layout, 1);
        Patches first = patches_of_one(&one);
        Region *region = region_new(&first, NULL);
        bool apart = region_distance(region, &other) >= 2 - NEST_TOLERANCE_MM;
        assert_int_equal(laid_verifies(), apart);
        verdicts[apart]++;
        region_free(region);
        patch_free(&one);
        patch_free(&other);
    }
    assert_true(verdicts[0] > 10 && verdicts[1] > 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_keep_a_kerf_apart_within_the_tolerance),
        cmocka_unit_test(a_part_may_lie_in_a_hole_but_not_on_a_part),
        cmocka_unit_test(a_part_stays_on_the_sheet_and_off_its_defects),
        cmocka_unit_test(angles_counts_and_sets_are_held),
        cmocka_unit_test(its_verdict_on_random_pairs_is_that_of_geos),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
