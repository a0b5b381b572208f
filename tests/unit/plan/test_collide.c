#include "geometry/region.h"
#include "plan/nest/searcher.h"
#include "support/nest/nest_cases.h"
#include "support/unit.h"

static void open_blobs(NestCase *nest, NestProblem *problem, size_t each)
{
    Random random = {7};
    Patch sheet = nest_rectangle(0, 0, 400, 200);
    nest_punch(&sheet, nest_rectangle(60, 20, 9, 4));
    nest_case_add_sheet(nest, sheet);
    for (int i = 0; i < 4; i++)
        nest_case_add_part(nest, nest_blob(&random, 12 + 6 * i, 0.7, 9 + 2 * i), each, i % 2 * 2);
    Error error;
    assert_succeeds(nest_problem_make(&nest->request, problem, &error), error);
}

static Spot random_spot(Random *random)
{
    return (Spot){.form = random_below(random, 4),
                  .turn_rad = random_between(random, 0, 2 * M_PI),
                  .at = {random_between(random, 150, 250), random_between(random, 70, 130)}};
}

/* As the search holds it: the union of its tiles. */
static Patches tiles_of(const Stamp *stamp, Vec2 at)
{
    Patches tiles = {0};
    for (int i = 0; i < stamp->tile_count; i++) {
        const Tile *tile = &stamp->blocks[i / LANES].tiles[i % LANES];
        Patch patch = {0};
        for (int k = 0; k < LANES; k++)
            ARRAY_PUSH(&patch.outer, vec2_add(at, vec2(tile->x[k], tile->y[k])));
        ARRAY_PUSH(&tiles, patch);
    }
    return tiles;
}

static bool tiles_meet(const Probe *probe, const Body *body)
{
    Patches mine = tiles_of(probe->stamp, probe->at), theirs = tiles_of(body->stamp, body->at);
    bool meet = false;
    for (size_t i = 0; i < mine.count && !meet; i++) {
        Patches one = patches_of_one(&mine.items[i]);
        Region *region = region_new(&one, NULL);
        for (size_t k = 0; k < theirs.count; k++)
            meet |= region_distance(region, &theirs.items[k]) == 0;
        region_free(region);
    }
    patches_free(&mine);
    patches_free(&theirs);
    return meet;
}

TEST(the_collision_test_agrees_with_geos)
{
    NestCase nest = {0};
    NestProblem problem;
    open_blobs(&nest, &problem, 1);
    Arrangement arrangement;
    arrangement_open(&arrangement, &problem, 1);
    Random random = {1};
    int collisions = 0;
    for (int trial = 0; trial < 600; trial++) {
        Spot lying = random_spot(&random), spot = random_spot(&random);
        arrangement_load(&arrangement, &(Spots){&lying, 1, 1});
        Probe probe = arrangement_probe(&arrangement, &spot, -1);
        bool collides = problem.collider->loss(&arrangement.crowd, &probe, INFINITY) > 0;
        assert_int_equal(collides, tiles_meet(&probe, &ARRAY_LAST(&arrangement.crowd.bodies)));
        collisions += collides;
    }
    assert_in_range(collisions, 150, 450);
    arrangement_free(&arrangement);
    nest_problem_free(&problem);
    nest_case_free(&nest);
}

TEST(a_slide_ends_no_worse_than_it_promised)
{
    NestCase nest = {0};
    NestProblem problem;
    open_blobs(&nest, &problem, 1);
    Arrangement arrangement;
    arrangement_open(&arrangement, &problem, 1);
    Random random = {2};
    int freed = 0;
    for (int trial = 0; trial < 2000; trial++) {
        Spot lying[] = {random_spot(&random), random_spot(&random)}, spot = random_spot(&random);
        arrangement_load(&arrangement, &(Spots){lying, 2, 2});
        Probe probe = arrangement_probe(&arrangement, &spot, -1);
        const Collider *collider = problem.collider;
        float before = collider->contacts(&arrangement.crowd, &probe, 8, &arrangement.contacts);
        Slide slide = collider->slide(&arrangement.contacts, &(Leeway){-3, -99, 99, 5, 8, 0});
        assert_true(slide.x >= -3 && slide.y <= 5 && hypotf(slide.x, slide.y) <= 8.001);
        probe.at = vec2_add(probe.at, vec2(slide.x, slide.y));
        /* The slide forgives half of TOUCHING_MM, which shows on the shallowest overlaps. */
        assert_true(collider->loss(&arrangement.crowd, &probe, INFINITY) <= 1.05 * slide.loss);
        freed += before > 0 && slide.loss == 0;
    }
    assert_true(freed > 100);
    arrangement_free(&arrangement);
    nest_problem_free(&problem);
    nest_case_free(&nest);
}

TEST(a_removed_part_is_in_nobodys_way_and_the_others_still_are)
{
    NestCase nest = {0};
    NestProblem problem;
    open_blobs(&nest, &problem, 1);
    Arrangement arrangement;
    arrangement_open(&arrangement, &problem, 1);
    Spot spots[] = {{.at = {120, 100}}, {.form = 1, .at = {220, 100}}, {.at = {320, 100}}};
    for (int gone = 0; gone < 3; gone++) {
        arrangement_load(&arrangement, &(Spots){spots, 3, 3});
        arrangement_remove(&arrangement, gone);
        assert_true(arrangement_loss(&arrangement) == 0);
        for (int i = 0; i < 3; i++) {
            Probe probe = arrangement_probe(&arrangement, &spots[i], -1);
            assert_int_equal(problem.collider->loss(&arrangement.crowd, &probe, INFINITY) > 0,
                             i != gone);
        }
    }
    arrangement_free(&arrangement);
    nest_problem_free(&problem);
    nest_case_free(&nest);
}

TEST(an_old_processor_finds_the_same_layout)
{
    NestCase nest = {0};
    NestProblem quick;
    open_blobs(&nest, &quick, 3);
    NestProblem plain = quick;
    plain.collider = &plain_collider;
    Searcher first, second;
    searcher_open(&first, &quick, 5);
    searcher_open(&second, &plain, 5);
    searcher_work(&first, 300000);
    searcher_work(&second, 300000);
    assert_int_equal(first.arrangement.crowd.work, second.arrangement.crowd.work);
    assert_int_equal(first.best.spots.count, 12);
    for (size_t i = 0; i < 12; i++) {
        const Spot *a = &first.best.spots.items[i], *b = &second.best.spots.items[i];
        assert_true(a->at.x == b->at.x && a->at.y == b->at.y && a->turn_rad == b->turn_rad);
    }
    searcher_free(&first);
    searcher_free(&second);
    nest_problem_free(&quick);
    nest_case_free(&nest);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_collision_test_agrees_with_geos),
        cmocka_unit_test(a_slide_ends_no_worse_than_it_promised),
        cmocka_unit_test(a_removed_part_is_in_nobodys_way_and_the_others_still_are),
        cmocka_unit_test(an_old_processor_finds_the_same_layout),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
