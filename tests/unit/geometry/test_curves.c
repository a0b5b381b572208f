/* The GEOS wrapper, simplifying, arc fitting, tracks and the edge index. */
#include "support/unit.h"

#include "geometry/arc_fit.h"
#include "geometry/edge_index.h"
#include "geometry/region.h"
#include "geometry/simplify.h"
#include "geometry/track.h"
#include "support/dye_cases.h"

static Error error;

/* Frees the patches. */
static void expect_area(Patches *patches, size_t count, double area_mm2, double tolerance_mm2)
{
    assert_int_equal(patches->count, count);
    for (size_t i = 0; i < patches->count; i++) {
        assert_true(ring_area(&patches->items[i].outer) > 0);
        area_mm2 -= patch_area(&patches->items[i]);
    }
    assert_near(area_mm2, 0, tolerance_mm2);
    patches_free(patches);
}

TEST(offsets_and_booleans_have_the_areas_that_they_should)
{
    Patches a = {0}, b = {0}, result = {0};
    lay_patch(&a, box_ring(0, 0, 10, 10));
    lay_patch(&b, box_ring(4, -1, 6, 11));
    assert_succeeds(region_offset(&a, 2, 0.001, &result, &error), error);
    expect_area(&result, 1, 180 + 4 * M_PI, 0.01);
    assert_succeeds(region_offset(&a, -6, 0.001, &result, &error), error);
    expect_area(&result, 0, 0, 0);
    assert_succeeds(region_offset_mitred(&a, 2, &result, &error), error);
    expect_area(&result, 1, 196, 1e-9);
    assert_succeeds(region_combine(&a, REGION_DIFFERENCE, &b, &result, &error), error);
    expect_area(&result, 2, 80, 1e-9);
    assert_succeeds(region_combine(&a, REGION_INTERSECTION, &b, &result, &error), error);
    expect_area(&result, 1, 20, 1e-9);
    assert_succeeds(region_combine(&a, REGION_UNION, &(Patches){0}, &result, &error), error);
    expect_area(&result, 1, 100, 1e-9);
    ARRAY_PUSH(&a, patch_copy(&b.items[0]));
    assert_false(region_check(&a, &error));
    assert_true(error.has_place);
    assert_succeeds(region_repair(&a, &result, &error), error);
    assert_succeeds(region_check(&result, &error), error);
    expect_area(&result, 1, 104, 1e-9);
    patches_free(&a);
    patches_free(&b);
}

TEST(broken_rings_are_errors)
{
    Patches area = {0}, result = {0};
    lay_patch(&area, box_ring(0, 0, 10, 10));
    punch_last(&area, box_ring(2, 2, 4, 4));
    area.items[0].holes.items[0].items[1].x = NAN;
    assert_false(region_offset(&area, 1, 0.01, &result, &error));
    area.items[0].holes.items[0].count = 1;
    assert_false(region_offset(&area, 1, 0.01, &result, &error));
    assert_null(region_new(&area, &error));
    assert_int_equal(result.count, 0);
    patches_free(&area);
}

/* Straights, curves, corners and hairpins, in steps both short and long. */
static Points wandering_line(Random *random)
{
    Points line = {0};
    Vec2 at = {0, 0};
    double heading_rad = 0, turn_rad = 0, step_mm = 0.1;
    for (int i = 0; i < 400; i++) {
        if (random_below(random, 25) == 0) {
            heading_rad += random_below(random, 3) ? 0 : random_between(random, 0, 2 * M_PI);
            turn_rad = random_below(random, 3) ? random_between(random, -0.3, 0.3) : 0;
            step_mm = pow(10, random_between(random, -2.3, 0));
        }
        ARRAY_PUSH(&line, at);
        at = vec2_step(at, vec2_heading(heading_rad += turn_rad), step_mm);
    }
    return line;
}

static void expect_within(const Points *a, Points *b, double tolerance_mm)
{
    for (size_t i = 0; i < a->count; i++)
        assert_near(lines_distance(&(Polylines){b, 1, 1}, a->items[i]), 0, tolerance_mm);
}

TEST(simplified_and_fitted_lines_stay_within_their_tolerance)
{
    for (int seed = 0; seed < 40; seed++) {
        Points line = wandering_line(&(Random){seed}), simple = {0}, fitted = {0};
        simplify_line(&line, 0.02, &simple);
        expect_within(&line, &simple, 0.02);
        Toolpath path = {0};
        arc_fit(&path, &line, 0.02, 10);
        ARRAY_PUSH(&fitted, line.items[0]);
        for (size_t i = 0; i < path.steps.count; i++)
            step_flatten(&path.steps.items[i], toolpath_before(&path, i), 0.0002, &fitted);
        expect_within(&line, &fitted, 0.0203);
        expect_within(&fitted, &line, 0.0203);
        assert_true(path.steps.count < simple.count && simple.count < line.count);
        toolpath_free(&path);
        ARRAY_FREE(&line);
        ARRAY_FREE(&simple);
        ARRAY_FREE(&fitted);
    }
}

TEST(a_ring_simplifies_to_its_corners_wherever_it_starts)
{
    Points box = box_ring(0, 0, 10, 5), ring = {0}, simple = {0};
    Track track = track_of_ring(&box);
    for (int i = 0; i < 60; i++)
        ARRAY_PUSH(&ring, track_point(&track, 3 + 0.5 * i));
    simplify_ring(&ring, 0.01, &simple);
    assert_int_equal(simple.count, 4);
    assert_near(ring_area(&simple), 50, 1e-9);
    ring.count = 0;
    track_section(&track, -4, 70, &ring);
    assert_near(points_length(&ring), 70, 1e-9);
    assert_near(track_locate(&track, ARRAY_LAST(&ring)), 6, 1e-9);
    track_free(&track);
    ARRAY_FREE(&box);
    ARRAY_FREE(&ring);
    ARRAY_FREE(&simple);
}

TEST(runs_of_marks_wrap_round)
{
    MarkRuns runs = {0};
    mark_runs((bool[]){true, false, true, false, true, true}, 6, &runs);
    assert_int_equal(runs.count, 2);
    assert_memory_equal(runs.items, ((MarkRun[]){{2, 1}, {4, 3}}), 2 * sizeof(MarkRun));
    ARRAY_FREE(&runs);
}

TEST(the_edge_index_agrees_with_looking_at_every_segment)
{
    Random random = {7};
    Polylines lines = {0};
    EdgeIndex index = {0};
    for (int i = 0; i < 3; i++) {
        ARRAY_PUSH(&lines, wandering_line(&random));
        edge_index_add_line(&index, &ARRAY_LAST(&lines), i);
    }
    edge_index_build(&index);
    for (int i = 0; i < 100; i++) {
        Vec2 from = {random_normal(&random) * 10, random_normal(&random) * 10};
        Vec2 to = vec2_step(from, vec2_heading(i), i % 5);
        assert_near(edge_index_nearest(&index, from, INFINITY).distance_mm,
                    lines_distance(&lines, from), 1e-9);
        double sampled_mm = INFINITY;
        for (int k = 0; k <= 100; k++)
            sampled_mm = fmin(sampled_mm, lines_distance(&lines, vec2_mix(from, to, k / 100.0)));
        double found_mm =
            edge_index_nearest_to_move(&index, from, to, INFINITY, NULL, NULL).distance_mm;
        assert_near(found_mm, sampled_mm - 0.01, 0.0101);
        assert_non_null(edge_index_any_near_move(&index, from, to, found_mm + 1e-6));
        assert_null(edge_index_any_near_move(&index, from, to, found_mm - 1e-6));
    }
    edge_index_free(&index);
    polylines_free(&lines);
}

static bool is_odd(const EdgeSegment *segment, void *unused)
{
    (void)unused;
    return segment->owner % 2;
}

static double apart_mm(const EdgeSegment *edge, Vec2 from, Vec2 to)
{
    Vec2 a = edge->from, b = edge->to, move = vec2_sub(to, from), along = vec2_sub(b, a);
    if (vec2_cross(move, vec2_sub(a, from)) * vec2_cross(move, vec2_sub(b, from)) < 0 &&
        vec2_cross(along, vec2_sub(from, a)) * vec2_cross(along, vec2_sub(to, a)) < 0)
        return 0;
    return fmin(fmin(vec2_distance(from, segment_nearest(a, b, from)),
                     vec2_distance(to, segment_nearest(a, b, to))),
                fmin(vec2_distance(a, segment_nearest(from, to, a)),
                     vec2_distance(b, segment_nearest(from, to, b))));
}

static Vec2 random_step(Random *random, Vec2 from, double longest_mm)
{
    double length_mm =
        random_below(random, 10) ? longest_mm * pow(10, random_between(random, -4, 0)) : 0;
    return vec2_step(from, vec2_heading(random_between(random, 0, 7)), length_mm);
}

TEST(single_precision_in_the_edge_index_changes_no_answer)
{
    for (int seed = 0; seed < 24; seed++) {
        Random random = {seed};
        double size_mm = pow(10, seed % 6), hair_mm = 1e-12 * size_mm + 1e-9;
        EdgeIndex index = {0};
        Vec2 ends[2] = {{0, 0}, {seed % 4 ? 0 : 1e6, 0}};
        for (int i = 0; i < 1 + seed * seed; i++) {
            ends[0] = i % 11 ? ends[1] : random_step(&random, ends[1], size_mm);
            ends[1] = random_step(&random, ends[0], size_mm);
            edge_index_add_line(&index, &(Points){ends, 2, 2}, i);
        }
        edge_index_build(&index);
        for (int i = 0; i < 25; i++) {
            Vec2 near = index.segments.items[random_below(&random, (int)index.segments.count)].to;
            Vec2 from = random_step(&random, near, size_mm),
                 to = random_step(&random, from, size_mm);
            double point_mm = INFINITY, move_mm = INFINITY, odd_mm = 1e9;
            for (size_t k = 0; k < index.segments.count; k++) {
                double mm = apart_mm(&index.segments.items[k], from, to);
                point_mm = fmin(point_mm, apart_mm(&index.segments.items[k], from, from));
                move_mm = fmin(move_mm, mm);
                odd_mm = k % 2 ? fmin(odd_mm, mm) : odd_mm;
            }
            assert_near(edge_index_nearest(&index, from, INFINITY).distance_mm, point_mm, hair_mm);
            assert_near(edge_index_nearest_to_move(&index, from, to, 1e9, is_odd, NULL).distance_mm,
                        odd_mm, hair_mm);
            assert_non_null(edge_index_any_near(&index, from, point_mm + hair_mm));
            assert_null(edge_index_any_near(&index, from, point_mm - hair_mm));
            assert_non_null(edge_index_any_near_move(&index, from, to, move_mm + hair_mm));
            assert_null(edge_index_any_near_move(&index, from, to, move_mm - hair_mm));
        }
        edge_index_free(&index);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(offsets_and_booleans_have_the_areas_that_they_should),
        cmocka_unit_test(broken_rings_are_errors),
        cmocka_unit_test(simplified_and_fitted_lines_stay_within_their_tolerance),
        cmocka_unit_test(a_ring_simplifies_to_its_corners_wherever_it_starts),
        cmocka_unit_test(runs_of_marks_wrap_round),
        cmocka_unit_test(the_edge_index_agrees_with_looking_at_every_segment),
        cmocka_unit_test(single_precision_in_the_edge_index_changes_no_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
