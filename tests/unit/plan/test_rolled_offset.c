/* The rolled offset, against the exact distance and against GEOS. PANTO_ROUNDS sets how many
 * shapes.
 */
#include "support/unit.h"

#include "geometry/edge_index.h"
#include "geometry/region.h"
#include "plan/route/rolled_offset.h"
#include "support/dye_cases.h"

static int rounds(int usual)
{
    double count = usual;
    if (getenv("PANTO_ROUNDS"))
        assert_true(string_to_number(getenv("PANTO_ROUNDS"), &count));
    return (int)count;
}

static void expect_at_distance(const Patch *patch, const Points *rim, double offset_mm,
                               double tolerance_mm, int seed)
{
    Patches one = patches_of_one(patch);
    EdgeIndex edges = edge_index_of_patches(&one);
    for (size_t i = 0; i < rim->count; i++) {
        Vec2 from = rim->items[i], to = rim->items[(i + 1) % rim->count];
        double least_mm =
            edge_index_nearest_to_move(&edges, from, to, INFINITY, NULL, NULL).distance_mm;
        double middle_mm =
            edge_index_nearest(&edges, vec2_mix(from, to, 0.5), INFINITY).distance_mm;
        require(least_mm > offset_mm - 1.5 * tolerance_mm && middle_mm < offset_mm + tolerance_mm,
                "shape %d: %g to %g mm off for %g within %g", seed, least_mm, middle_mm, offset_mm,
                tolerance_mm);
        assert_true(vec2_distance(from, to) < 1.001);
    }
    assert_true(rim->count == 0 || !patch_contains(patch, rim->items[0]));
    edge_index_free(&edges);
}

/* GEOS is up to a hundredth of the offset out, and a corner of the offset moves much further than
 * that. So its outline for a larger offset must lie outside ours, and for a smaller one inside. */
static void expect_like_geos(const Patch *patch, const Patch *grown, double offset_mm,
                             double tolerance_mm, int seed)
{
    Patches one = patches_of_one(patch);
    EdgeIndex edges = edge_index_of_patches(&one);
    for (int side = -1; side <= 1; side += 2) {
        Patches theirs = {0};
        double distance_mm = offset_mm + side * (0.03 * offset_mm + 3 * tolerance_mm);
        double least_mm = distance_mm - 0.02 * offset_mm - 2 * tolerance_mm;
        assert_true(region_offset(&one, distance_mm, tolerance_mm, &theirs, NULL));
        assert_int_equal(theirs.count, 1);
        for (size_t ring = 0; ring <= theirs.items->holes.count; ring++) {
            const Points *points = patch_ring(theirs.items, ring);
            /* GEOS 3.11 may leave a hole inside out, where it ought to vanish. */
            if (ring > 0 && edge_index_any_near(&edges, points->items[0], least_mm))
                continue;
            for (size_t i = 0; i < points->count; i += 1 + points->count / 60)
                require(patch_contains(grown, points->items[i]) == (side < 0),
                        "shape %d differs from GEOS at %g %g", seed, points->items[i].x,
                        points->items[i].y);
        }
        patches_free(&theirs);
    }
    edge_index_free(&edges);
}

static bool rolls_rightly(const Patch *patch, Random *random, int seed)
{
    double offset_mm = random_between(random, 0.3, 5);
    double tolerance_mm = 0.001 * pow(25, random_between(random, 0, 1));
    Patch grown = {0};
    if (!rolled_offset(patch, offset_mm, tolerance_mm, &grown))
        return false;
    assert_int_equal(grown.holes.count, patch->holes.count);
    for (size_t ring = 0; ring <= grown.holes.count; ring++)
        expect_at_distance(patch, patch_ring(&grown, ring), offset_mm, tolerance_mm, seed);
    expect_like_geos(patch, &grown, offset_mm, tolerance_mm, seed);
    patch_free(&grown);
    return true;
}

/* From a smooth blob to a star of needles. */
static Points jagged_ring(Random *random, double radius_mm)
{
    Points ring = {0};
    int count = 5 + random_below(random, 120);
    double depth = 0.9 * pow(10, random_between(random, -2.5, 0));
    for (int i = 0; i < count; i++)
        ARRAY_PUSH(&ring, vec2_scale(vec2_heading(2 * M_PI * (i + random_between(random, 0, 0.95)) /
                                                  count),
                                     radius_mm * (1 - random_between(random, 0, depth))));
    return ring;
}

TEST(jagged_rings_and_holes_are_all_but_always_rolled)
{
    int count = rounds(40), rolled = 0;
    for (int seed = 0; seed < count; seed++) {
        Random random = {seed};
        Patches leather = {0};
        Points ring = jagged_ring(&random, random_between(&random, 0.5, 15));
        lay_patch(&leather, seed % 2 ? ring : box_ring(-16, -16, 16, 16));
        if (seed % 2 == 0)
            punch_last(&leather, ring);
        rolled += rolls_rightly(leather.items, &random, seed);
        patches_free(&leather);
    }
    require(rolled > 0.9 * count, "%d of %d were rolled", rolled, count);
}

TEST(leather_with_slits_and_pockets_is_rolled_rightly_or_not_at_all)
{
    int rolled = 0, count = 0;
    for (int seed = 0; seed < rounds(40) / 10; seed++) {
        Random random = {seed};
        Patches leather = awkward_leather(&random, 1);
        for (size_t i = 0; i < leather.count; i++, count++)
            rolled += rolls_rightly(&leather.items[i], &random, seed);
        patches_free(&leather);
    }
    require(rolled > 0.5 * count, "%d of %d were rolled", rolled, count);
}

static bool is_rolled(Vec2 *corners, size_t count)
{
    Patch grown = {0};
    bool rolled = rolled_offset(&(Patch){.outer = {corners, count, count}}, 2, 0.003, &grown);
    patch_free(&grown);
    return rolled;
}

TEST(a_pocket_behind_a_neck_and_a_broken_ring_are_declined)
{
    Vec2 pocket[] = {{0, 0},  {30, 0}, {30, 30}, {16, 30}, {16, 25}, {25, 25},
                     {25, 5}, {5, 5},  {5, 25},  {14, 25}, {14, 30}, {0, 30}};
    assert_false(is_rolled(pocket, COUNT_OF(pocket)));
    pocket[9].x = pocket[10].x = 11.9;
    assert_true(is_rolled(pocket, COUNT_OF(pocket)));
    Vec2 twisted[] = {{0, 0}, {9, 0}, {9, 9}, {4, 9}, {3.5, 9.5}, {4.5, 9.5}, {3.9, 9}, {0, 9}};
    assert_false(is_rolled(twisted, COUNT_OF(twisted)));
    assert_false(is_rolled((Vec2[]){{0, 0}, {0, 9}, {9, 9}}, 3));
    assert_false(is_rolled((Vec2[]){{0, 0}, {9, 0}, {NAN, 9}, {9, 9}, {0, 9}}, 5));
    assert_false(is_rolled((Vec2[]){{0, 0}, {1e9, 0}, {0, 1e9}}, 3));
    assert_true(is_rolled((Vec2[]){{0, 0}, {9, 0}, {9, 0}, {0, 9}, {0, 0}}, 5));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jagged_rings_and_holes_are_all_but_always_rolled),
        cmocka_unit_test(leather_with_slits_and_pockets_is_rolled_rightly_or_not_at_all),
        cmocka_unit_test(a_pocket_behind_a_neck_and_a_broken_ring_are_declined),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
