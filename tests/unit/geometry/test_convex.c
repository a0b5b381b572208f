#include "geometry/convex/convex_pieces.h"
#include "geometry/convex/enclose.h"
#include "geometry/region.h"
#include "support/nest/nest_cases.h"
#include "support/unit.h"

static Patch jagged(Random *random)
{
    Patch patch = nest_blob(random, 50, 0.6, 5 + random_below(random, 120));
    for (size_t i = 0; i < patch.outer.count; i++)
        patch.outer.items[i] = vec2_scale(patch.outer.items[i], random_between(random, 0.85, 1));
    if (random_below(random, 2))
        nest_punch(&patch, nest_blob(random, 5, 0.6, 3 + random_below(random, 30)));
    return patch;
}

static double area_outside(const Patches *area, const Patches *of)
{
    Patches rest = {0};
    Error error;
    assert_succeeds(region_combine(area, REGION_DIFFERENCE, of, &rest, &error), error);
    double area_mm2 = patches_area(&rest);
    patches_free(&rest);
    return area_mm2;
}

TEST(pieces_are_convex_and_make_up_the_area)
{
    Random random = {1};
    for (int trial = 0; trial < 40; trial++) {
        Patch patch = jagged(&random);
        Patches one = patches_of_one(&patch);
        Polylines pieces = {0};
        Error error;
        assert_succeeds(convex_pieces(&one, 8, &pieces, &error), error);
        double area_mm2 = 0;
        for (size_t i = 0; i < pieces.count; i++) {
            const Vec2 *at = pieces.items[i].items;
            size_t count = pieces.items[i].count;
            assert_in_range(count, 3, 8);
            for (size_t k = 0; k < count; k++)
                assert_true(vec2_cross(vec2_sub(at[(k + 1) % count], at[k]),
                                       vec2_sub(at[(k + 2) % count], at[k])) > 0);
            assert_true(patch_contains(&patch, ring_centroid(&pieces.items[i])));
            area_mm2 += ring_area(&pieces.items[i]);
        }
        assert_near(area_mm2, patch_area(&patch), 1e-6);
        polylines_free(&pieces);
        patch_free(&patch);
    }
}

TEST(points_along_an_edge_are_not_corners)
{
    Patch patch = {0};
    for (int i = 0; i <= 20; i++)
        ARRAY_PUSH(&patch.outer, vec2(i, 0));
    ARRAY_PUSH(&patch.outer, vec2(20, 7));
    ARRAY_PUSH(&patch.outer, vec2(0, 7));
    Patches one = patches_of_one(&patch);
    Polylines pieces = {0};
    assert_true(convex_pieces(&one, 8, &pieces, NULL));
    assert_int_equal(pieces.count, 1);
    assert_int_equal(pieces.items[0].count, 4);
    polylines_free(&pieces);
    patch_free(&patch);
}

/* A card holder, whose slits the offset closes. */
TEST(a_closed_slit_leaves_no_edge_without_a_direction)
{
    Random random = {4};
    for (int trial = 0; trial < 200; trial++) {
        Patch comb = {0};
        double x = 0, height = random_between(&random, 20, 90);
        ARRAY_PUSH(&comb.outer, vec2(0, height));
        ARRAY_PUSH(&comb.outer, vec2(0, 0));
        for (int slit = 0; slit < 5; slit++) {
            x += random_between(&random, 5, 40);
            double far_x = x + random_between(&random, 0.05, 1);
            const Vec2 corners[] = {{x, 0}, {x, 15}, {far_x, 15}, {far_x, 0}};
            for (size_t i = 0; i < COUNT_OF(corners); i++)
                ARRAY_PUSH(&comb.outer, corners[i]);
        }
        ARRAY_PUSH(&comb.outer, vec2(x + 9, 0));
        ARRAY_PUSH(&comb.outer, vec2(x + 9, height));
        for (size_t i = 0; i < comb.outer.count; i++)
            comb.outer.items[i] = vec2_rotate(comb.outer.items[i], trial % 2 * trial);
        Patches one = patches_of_one(&comb), grown = {0};
        Polylines pieces = {0};
        assert_true(region_offset_mitred(&one, random_between(&random, 0.6, 2), &grown, NULL));
        assert_true(convex_pieces(&grown, 8, &pieces, NULL));
        double area_mm2 = 0;
        for (const Points *piece = pieces.items; piece < pieces.items + pieces.count; piece++) {
            area_mm2 += ring_area(piece);
            for (size_t k = 0; k < piece->count; k++)
                assert_true(vec2_distance(piece->items[k], piece->items[(k + 1) % piece->count]) >
                            1e-6);
        }
        assert_near(area_mm2, patches_area(&grown), 1e-6);
        assert_int_equal(pieces.count, grown.count);
        polylines_free(&pieces);
        patches_free(&grown);
        patch_free(&comb);
    }
}

TEST(a_hole_may_touch_the_edge_at_a_point_that_is_hardly_a_corner)
{
    Vec2 outer[] = {{0, 0}, {5, -5e-6}, {10, 0}, {10, 10}, {0, 10}};
    Vec2 inner[] = {{5, -5e-6}, {3, 4}, {7, 4}};
    Points hole = {inner, COUNT_OF(inner), 0};
    Patch patch = {{outer, COUNT_OF(outer), 0}, {&hole, 1, 0}};
    Patches one = patches_of_one(&patch);
    Polylines pieces = {0};
    Error error;
    assert_succeeds(convex_pieces(&one, 8, &pieces, &error), error);
    double area_mm2 = 0;
    for (size_t i = 0; i < pieces.count; i++)
        area_mm2 += ring_area(&pieces.items[i]);
    assert_near(area_mm2, 92, 0.001);
    polylines_free(&pieces);
}

TEST(an_enclosure_is_valid_and_takes_nothing_away)
{
    Random random = {2};
    size_t before = 0, after = 0;
    for (int trial = 0; trial < 150; trial++) {
        double most_mm2 = 0.5 * pow(4, trial % 5);
        Enclosing most = {most_mm2, most_mm2 * (1 + trial % 3), 150 * (trial % 2)};
        Patch patch = jagged(&random), wider = enclose_patch(&patch, most);
        Patches inner = patches_of_one(&patch), outer = patches_of_one(&wider);
        Error error;
        assert_succeeds(region_check(&outer, &error), error);
        assert_near(area_outside(&inner, &outer), 0, 1e-6);
        before += patch.outer.count;
        after += wider.outer.count;
        patch_free(&patch);
        patch_free(&wider);
    }
    assert_true(after < 2 * before / 3);
}

/* Bridging the hollow in the slit's wall would cross the tooth that stands in it. */
TEST(an_enclosure_does_not_cross_itself_in_a_slit)
{
    Vec2 corners[] = {{0, 0},     {60, 0},  {60, 20}, {30, 19}, {5, 20}, {5, 25}, {20, 25},
                      {30, 19.5}, {40, 25}, {60, 25}, {60, 45}, {0, 45}, {1, 22}};
    Patch patch = {.outer = {corners, COUNT_OF(corners), 0}};
    Patch wider = enclose_patch(&patch, (Enclosing){30, 30, 0});
    Patches outer = patches_of_one(&wider);
    assert_true(region_check(&outer, NULL));
    /* The slit does not stop the dent in the left edge, of 22.5 mm2, from being bridged. */
    assert_true(patch_contains(&wider, vec2(0.5, 22)));
    patch_free(&wider);
}

TEST(a_keyhole_is_closed_and_a_bay_of_the_same_area_is_not)
{
    Vec2 corners[] = {{0, 0},  {20, 0}, {20, 3},  {17, 3},  {17, 11}, {25, 11}, {25, 3},  {22, 3},
                      {22, 0}, {90, 0}, {90, 40}, {80, 40}, {80, 38}, {45, 38}, {45, 40}, {0, 40}};
    Patch patch = {.outer = {corners, COUNT_OF(corners), 0}};
    for (int enough = 0; enough < 2; enough++) {
        Patch wider = enclose_patch(&patch, (Enclosing){0.1, 0.1, enough ? 75 : 15});
        assert_int_equal(patch_contains(&wider, vec2(21, 7)), enough);
        assert_false(patch_contains(&wider, vec2(60, 39)));
        patch_free(&wider);
    }
}

/* Of two equal notches, the right one holds the tip of a hook. */
TEST(a_pocket_is_not_closed_across_a_hook_that_stands_in_it)
{
    Vec2 corners[] = {{0, 0},  {10, 0}, {10, 8},   {18, 8},   {18, 0},   {40, 0},
                      {40, 8}, {48, 8}, {48, 0},   {80, 0},   {80, -30}, {45, -30},
                      {45, 4}, {43, 4}, {43, -40}, {90, -40}, {90, 30},  {0, 30}};
    Patch patch = {.outer = {corners, COUNT_OF(corners), 0}};
    Patch wider = enclose_patch(&patch, (Enclosing){0, 0, 70});
    assert_true(patch_contains(&wider, vec2(14, 4)));
    assert_false(patch_contains(&wider, vec2(44, 5)));
    patch_free(&wider);
}

TEST(a_fine_disc_keeps_few_corners_and_grows_little)
{
    Random random = {3};
    Patch disc = nest_blob(&random, 50, 0, 2000);
    Patch wider = enclose_patch(&disc, (Enclosing){.outward_mm2 = 0.0005 * patch_area(&disc)});
    assert_in_range(wider.outer.count, 20, 50);
    assert_near(patch_area(&wider) / patch_area(&disc), 1.003, 0.003);
    patch_free(&disc);
    patch_free(&wider);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pieces_are_convex_and_make_up_the_area),
        cmocka_unit_test(points_along_an_edge_are_not_corners),
        cmocka_unit_test(a_closed_slit_leaves_no_edge_without_a_direction),
        cmocka_unit_test(a_hole_may_touch_the_edge_at_a_point_that_is_hardly_a_corner),
        cmocka_unit_test(an_enclosure_is_valid_and_takes_nothing_away),
        cmocka_unit_test(an_enclosure_does_not_cross_itself_in_a_slit),
        cmocka_unit_test(a_keyhole_is_closed_and_a_bay_of_the_same_area_is_not),
        cmocka_unit_test(a_pocket_is_not_closed_across_a_hook_that_stands_in_it),
        cmocka_unit_test(a_fine_disc_keeps_few_corners_and_grows_little),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
