#include <sched.h>

#include "support/nest/nest_cases.h"
#include "support/unit.h"

static NestResult nested(NestCase *nest, int steps)
{
    nest->request.steps = steps;
    nest->request.searchers = nest->request.searchers ? nest->request.searchers : 1;
    NestResult result;
    Error error;
    assert_succeeds(free_nest(&nest->request, &result, &error), error);
    const char *fault = nest_fault(&nest->request, &result);
    require(!fault, "seed %d: %s", (int)nest->request.seed, fault);
    return result;
}

static void finish(NestCase *nest, NestResult *result)
{
    nest_result_free(result);
    nest_case_free(nest);
}

static void add_blobs(NestCase *nest, Random *random, int kinds, size_t each, int angles)
{
    for (int i = 0; i < kinds; i++)
        nest_case_add_part(nest, nest_blob(random, random_between(random, 8, 22), 0.7, 14), each,
                           angles);
}

/* The last `count` parts become one bundle. */
static void bundle_last(NestCase *nest, size_t count)
{
    for (; count > 1; count--) {
        NestBundle last = ARRAY_LAST(&nest->request.bundles);
        nest->request.bundles.count--;
        for (size_t i = 0; i < last.shapes.count; i++)
            ARRAY_PUSH(&ARRAY_LAST(&nest->request.bundles).shapes, last.shapes.items[i]);
        ARRAY_FREE(&last.shapes);
    }
}

TEST(random_jobs_keep_every_rule)
{
    for (uint64_t seed = 0; seed < 16; seed++) {
        Random random = {seed};
        NestCase nest = {.request = {.seed = seed, .searchers = 1 + seed % 2}};
        nest.request.kerf_mm = random_below(&random, 3) * 0.6;
        nest.request.margin_mm = random_below(&random, 3) * 0.5;
        Patch sheet = nest_blob(&random, 90, 0.4, 40);
        nest_punch(&sheet, nest_blob(&random, random_between(&random, 0.1, 9), 0.5, 7));
        nest_case_add_sheet(&nest, sheet);
        nest_case_add_sheet(&nest, nest_rectangle(seed % 4 ? 140 : 9000, -30, 40, 50));
        add_blobs(&nest, &random, 4, seed % 3 ? 2 : SIZE_MAX, random_below(&random, 3));
        nest.request.shapes.items[0].turns.items[0] = (TurnRange){0.4, 0.6};
        bundle_last(&nest, 1 + (size_t)random_below(&random, 2));
        nest.request.bundles.items[1].priority = 1 + random_below(&random, 2);
        NestResult result = nested(&nest, 3);
        assert_int_equal(result.all_placed, seed % 3 != 0);
        finish(&nest, &result);
    }
}

/* A rectangle cut along slanting lines. No part fits without the right neighbours. */
TEST(the_search_puts_a_puzzle_together)
{
    const double low[] = {0, 31, 48, 85, 101, 140}, high[] = {0, 17, 60, 74, 118, 140};
    NestCase nest = {0};
    nest_case_add_sheet(&nest, nest_rectangle(0, 0, 300, 50));
    for (size_t i = 0; i + 1 < COUNT_OF(low); i++) {
        Vec2 corners[] = {{low[i], 0}, {low[i + 1], 0}, {high[i + 1], 50}, {high[i], 50}};
        nest_case_add_part(&nest, (Patch){.outer = points_copy(&(Points){corners, 4, 4})}, 1, 2);
    }
    NestResult first = nested(&nest, 1), result = nested(&nest, 12);
    assert_true(first.length_mm > 145);
    assert_near(result.length_mm, 140, 0.05);
    nest_result_free(&first);
    finish(&nest, &result);
}

TEST(the_most_area_is_not_the_largest_part_first)
{
    NestCase nest = {0};
    nest_case_add_sheet(&nest, nest_rectangle(0, 0, 100, 40));
    int large = nest_case_add_part(&nest, nest_rectangle(0, 0, 70, 40), 1, 1);
    nest_case_add_part(&nest, nest_rectangle(0, 0, 50, 40), 2, 1);
    NestResult result = nested(&nest, 2);
    assert_near(result.area_mm2, 4000, 1e-6);
    assert_false(result.all_placed);
    nest_result_free(&result);

    nest.request.bundles.items[1].priority = 2;
    result = nested(&nest, 2);
    assert_int_equal(result.places.count, 1);
    assert_int_equal(nest_count(&result, large), 1);
    finish(&nest, &result);
}

TEST(the_search_adds_whole_sets)
{
    Random random = {4};
    NestCase nest = {0};
    nest_case_add_sheet(&nest, nest_blob(&random, 100, 0.4, 30));
    add_blobs(&nest, &random, 3, SIZE_MAX, 2);
    bundle_last(&nest, 3);
    NestResult first = nested(&nest, 1), result = nested(&nest, 10);
    assert_true(result.places.count > first.places.count);
    nest_result_free(&first);
    finish(&nest, &result);
}

TEST(a_set_that_will_not_go_in_leaves_the_search_to_later_priorities)
{
    Random random = {6};
    NestCase nest = {0};
    nest_case_add_sheet(&nest, nest_rectangle(0, 0, 190, 100));
    nest_case_add_part(&nest, nest_rectangle(0, 0, 62, 62), SIZE_MAX, 1);
    nest_case_add_part(&nest, nest_rectangle(0, 0, 60, 60), SIZE_MAX, 1);
    bundle_last(&nest, 2);
    add_blobs(&nest, &random, 1, SIZE_MAX, 2);
    ARRAY_LAST(&nest.request.bundles).priority = 2;
    NestResult first = nested(&nest, 1), result = nested(&nest, 10);
    assert_int_equal(nest_count(&result, 0), 1);
    assert_true(result.places.count > first.places.count);
    nest_result_free(&first);
    finish(&nest, &result);
}

TEST(a_small_part_lies_in_a_hole)
{
    NestCase nest = {.request.kerf_mm = 1};
    nest_case_add_sheet(&nest, nest_rectangle(0, 0, 300, 60));
    Patch frame = nest_rectangle(0, 0, 60, 60);
    nest_punch(&frame, nest_rectangle(10, 10, 40, 40));
    nest_case_add_part(&nest, frame, 1, 1);
    nest_case_add_part(&nest, nest_rectangle(0, 0, 37, 37), 1, 1);
    NestResult result = nested(&nest, 3);
    assert_true(result.all_placed);
    assert_near(result.length_mm, 60, 0.05);
    finish(&nest, &result);
}

/* The notch is a small share of the plate, and the only room that there is. */
TEST(a_notch_stays_open_for_a_part_that_fits_in_it)
{
    NestCase nest = {0};
    nest_case_add_sheet(&nest, nest_rectangle(0, 0, 100, 100));
    Vec2 corners[] = {{0, 0}, {40, 0}, {40, 8}, {48, 8}, {48, 0}, {100, 0}, {100, 100}, {0, 100}};
    nest_case_add_part(&nest, (Patch){.outer = points_copy(&(Points){corners, 8, 8})}, 1, 1);
    nest_case_add_part(&nest, nest_rectangle(0, 0, 7, 7), 1, 1);
    NestResult result = nested(&nest, 2);
    assert_true(result.all_placed);
    finish(&nest, &result);
}

TEST(a_strap_is_turned_to_fit_and_a_part_that_cannot_is_left_out)
{
    NestCase nest = {0};
    nest_case_add_sheet(&nest, nest_rectangle(0, 0, 2000, 20.5));
    int strap = nest_case_add_part(&nest, nest_rectangle(0, 0, 20, 900), 1, 0);
    nest_case_add_part(&nest, nest_rectangle(0, 0, 21, 21), 1, 0);
    NestResult result = nested(&nest, 2);
    assert_int_equal(result.places.count, 1);
    assert_int_equal(nest_count(&result, strap), 1);
    assert_int_equal(result.unfit.count, 1);
    assert_int_equal(result.unfit.items[0], strap + 1);
    assert_false(result.all_placed);
    finish(&nest, &result);
}

/* A slide knows only so many neighbours, and may then end on one that it did not know. */
TEST(a_large_part_stays_off_a_crowd_of_small_ones)
{
    NestCase nest = {0};
    nest_case_add_sheet(&nest, nest_rectangle(0, 0, 600, 200));
    nest_case_add_part(&nest, nest_rectangle(0, 0, 4, 4), 400, 1);
    nest_case_add_part(&nest, nest_rectangle(0, 0, 150, 190), 1, 1);
    nest.request.bundles.items[1].priority = 2;
    NestResult result = nested(&nest, 1);
    assert_true(result.all_placed);
    finish(&nest, &result);
}

static size_t placed_beside_pinholes(int columns)
{
    Random random = {8};
    NestCase nest = {0};
    Patch sheet = nest_rectangle(0, 0, 500 + 22 * columns, 150);
    for (int column = 0; column < columns; column++)
        for (int row = 0; row < 7; row++)
            nest_punch(&sheet, nest_rectangle(500 + 22 * column, 9 + 22 * row, 0.2, 0.2));
    nest_case_add_sheet(&nest, sheet);
    nest_case_add_part(&nest, nest_blob(&random, 18, 0.5, 14), SIZE_MAX, 0);
    NestResult result = nested(&nest, 30);
    size_t count = result.places.count;
    finish(&nest, &result);
    return count;
}

/* The part nearly fits everywhere among them, and fits nowhere. */
TEST(a_field_of_pinholes_does_not_draw_the_search_from_the_sound_leather)
{
    assert_true(placed_beside_pinholes(20) + 1 >= placed_beside_pinholes(0));
}

TEST(refusals_say_why)
{
    NestCase nest = {.request.search_s = 1000};
    nest_case_add_sheet(&nest, nest_rectangle(0, 0, 100, 100));
    nest_case_add_part(&nest, nest_rectangle(0, 0, 101, 5), 1, 1);
    NestResult result;
    Error error;
    assert_false(free_nest(&nest.request, &result, &error));
    assert_contains(error.cause, "no part or complete set fits");
    nest_result_free(&result);
    nest_case_add_part(&nest, nest_rectangle(0, 0, 1, 1), SIZE_MAX, 1);
    assert_false(free_nest(&nest.request, &result, &error));
    assert_contains(error.cause, "at most 5000");
    nest_case_free(&nest);
}

typedef struct {
    const FreeNestRequest *request;
    Clock clock;
    int calls, accept_at;
    double length_mm;
} Watcher;

/* Each step takes a second of its clock. */
static bool watch(void *context, const NestResult *best, bool improved, double share_done)
{
    Watcher *watcher = context;
    assert_near(share_done, watcher->calls / watcher->request->search_s, 1e-9);
    assert_true(improved ? best->length_mm < watcher->length_mm
                         : best->length_mm == watcher->length_mm);
    assert_null(nest_fault(watcher->request, best));
    watcher->length_mm = best->length_mm;
    clock_wait(&watcher->clock, 1);
    return ++watcher->calls != watcher->accept_at;
}

TEST(a_timed_or_accepted_layout_repeats_by_its_steps_on_one_core)
{
    Random random = {5};
    NestCase nest = {.request = {.search_s = 4, .searchers = 3, .seed = 9}};
    nest_case_add_sheet(&nest, nest_rectangle(0, 0, 900, 100));
    add_blobs(&nest, &random, 5, 4, 0);
    cpu_set_t all, one;
    assert_int_equal(sched_getaffinity(0, sizeof all, &all), 0);
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    for (int accept_at = 0; accept_at <= 1; accept_at++) {
        Watcher watcher = {&nest.request, {.manual = true}, 0, accept_at, INFINITY};
        nest.request.clock = &watcher.clock;
        nest.request.watch = watch;
        nest.request.watch_context = &watcher;
        NestResult timed = nested(&nest, 0);
        assert_int_equal(timed.steps, accept_at ? 1 : 5);
        nest.request.watch = NULL;
        nest.request.clock = NULL;
        assert_int_equal(sched_setaffinity(0, sizeof one, &one), 0);
        NestResult again = nested(&nest, timed.steps);
        assert_int_equal(sched_setaffinity(0, sizeof all, &all), 0);
        assert_memory_equal(timed.places.items, again.places.items, 20 * sizeof(NestPlace));
        nest_result_free(&timed);
        nest_result_free(&again);
    }
    nest_case_free(&nest);
}

TEST(the_search_ends_when_one_part_sets_the_length)
{
    NestCase nest = {0};
    nest_case_add_sheet(&nest, nest_rectangle(0, 0, 300, 100));
    nest_case_add_part(&nest, nest_rectangle(0, 0, 80, 30), 2, 2);
    NestResult result = nested(&nest, 50);
    assert_near(result.length_mm, 80, 0.01);
    assert_true(result.steps < 5);
    finish(&nest, &result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_jobs_keep_every_rule),
        cmocka_unit_test(the_search_puts_a_puzzle_together),
        cmocka_unit_test(the_most_area_is_not_the_largest_part_first),
        cmocka_unit_test(the_search_adds_whole_sets),
        cmocka_unit_test(a_set_that_will_not_go_in_leaves_the_search_to_later_priorities),
        cmocka_unit_test(a_small_part_lies_in_a_hole),
        cmocka_unit_test(a_notch_stays_open_for_a_part_that_fits_in_it),
        cmocka_unit_test(a_strap_is_turned_to_fit_and_a_part_that_cannot_is_left_out),
        cmocka_unit_test(a_large_part_stays_off_a_crowd_of_small_ones),
        cmocka_unit_test(a_field_of_pinholes_does_not_draw_the_search_from_the_sound_leather),
        cmocka_unit_test(refusals_say_why),
        cmocka_unit_test(a_timed_or_accepted_layout_repeats_by_its_steps_on_one_core),
        cmocka_unit_test(the_search_ends_when_one_part_sets_the_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
