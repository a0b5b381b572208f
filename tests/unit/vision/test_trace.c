/* Strokes from photos of known lines. */
#include "support/unit.h"

#include "base/random.h"
#include "plan/trace/hatch.h"
#include "plan/trace/trace_path.h"
#include "sim/drawing_sample.h"
#include "sim/samples.h"
#include "support/trace_truth.h"
#include "vision/drawing/untraced.h"

static Settings settings;
static Error error;
static const Box CARD = {{0, 0}, {26, 26}};
static const Vec2 MIDDLE = {13.2, 12.9};
static const double PENS_MM[] = {0.2, 0.5, 1.1};

static int reset(void **state)
{
    (void)state;
    settings_defaults(&settings);
    return 0;
}

static CameraModel card_camera(void)
{
    return camera_model_from_scale(400, 400, 0.065);
}

static Strokes traced(FlatPhoto view)
{
    PenDrawing drawing;
    assert_succeeds(pen_drawing_find(&view, NULL, &settings, &drawing, &error), error);
    image_free(&view.photo);
    Strokes strokes = drawing.strokes;
    drawing.strokes = (Strokes){0};
    pen_drawing_free(&drawing);
    return strokes;
}

/* Through MIDDLE, from a point at one bearing and distance to a point at another. */
static void add_line(Polylines *lines, double from_deg, double from_mm, double to_deg, double to_mm)
{
    Points line = {0};
    ARRAY_PUSH(&line, vec2_step(MIDDLE, vec2_heading(from_deg * M_PI / 180), from_mm));
    ARRAY_PUSH(&line, MIDDLE);
    ARRAY_PUSH(&line, vec2_step(MIDDLE, vec2_heading(to_deg * M_PI / 180), to_mm));
    ARRAY_PUSH(lines, line);
}

/* One stroke for each line, on it all along, and between the same two ends. Frees the lines. */
static void assert_retraced(Polylines *lines, double pen_mm)
{
    Strokes strokes = traced(trace_view(lines, pen_mm, card_camera(), CARD, 1));
    TraceScore score = trace_score(&strokes, lines);
    assert_int_equal(strokes.count, lines->count);
    assert_near(score.p95_mm, 0, 0.05);
    assert_near(fmax(score.worst_mm, score.missed_mm), 0, 0.2);
    for (size_t l = 0; l < lines->count; l++) {
        double least = INFINITY;
        Vec2 between = vec2_mix(lines->items[l].items[0], ARRAY_LAST(&lines->items[l]), 0.5);
        for (size_t s = 0; s < strokes.count; s++) {
            Vec2 ends =
                vec2_mix(strokes.items[s].points.items[0], stroke_end(&strokes.items[s]), 0.5);
            least = fmin(least, vec2_distance(between, ends));
        }
        assert_near(least, 0, 0.2);
    }
    strokes_free(&strokes);
    polylines_free(lines);
}

TEST(lines_go_straight_through_crossings)
{
    for (int apart = 15; apart <= 90; apart += 15) {
        for (size_t p = 0; p < COUNT_OF(PENS_MM); p++) {
            Polylines lines = {0};
            double first = 7.0 * apart + 50 * (double)p;
            add_line(&lines, first, 11, first + 180, 11);
            add_line(&lines, first + apart, 11, first + apart + 180, 11);
            if (apart == 60)
                add_line(&lines, first + 120, 11, first + 300, 11);
            assert_retraced(&lines, PENS_MM[p]);
        }
    }
}

TEST(corners_keep_their_points)
{
    for (int opening = 20; opening <= 160; opening += 20) {
        for (size_t p = 0; p < COUNT_OF(PENS_MM); p++) {
            Polylines lines = {0};
            add_line(&lines, 11.0 * opening, 11, 12.0 * opening, 11);
            assert_retraced(&lines, PENS_MM[p]);
        }
    }
}

TEST(a_line_that_ends_on_another_stops_on_its_middle)
{
    for (int apart = 30; apart <= 90; apart += 20) {
        for (size_t p = 0; p < COUNT_OF(PENS_MM); p++) {
            Polylines lines = {0};
            add_line(&lines, apart, 11, apart + 180, 11);
            add_line(&lines, 2 * apart, 11, 0, 0);
            assert_retraced(&lines, PENS_MM[p]);
        }
    }
}

TEST(a_small_loop_is_drawn_in_the_stroke_that_crosses_itself)
{
    for (int turn_deg = 0; turn_deg < 90; turn_deg += 15) {
        Points line = {0};
        for (int i = -150; i <= 150; i++)
            ARRAY_PUSH(&line, vec2(0.03 * i - 1.65 * sin(i / 20.0) * exp(-pow(i / 60.0, 2)),
                                   1.65 * exp(-pow(i / 30.0, 2))));
        Polylines lines = {0};
        ARRAY_PUSH(&lines, sample_placed(line, MIDDLE, turn_deg));
        assert_retraced(&lines, 0.15);
    }
}

TEST(a_short_overhang_is_not_a_whisker)
{
    Polylines lines = {0};
    add_line(&lines, 10, 11, 190, 11);
    add_line(&lines, 100, 11, 280, 0.8);
    assert_retraced(&lines, 0.5);
}

TEST(a_drawing_is_retraced_from_every_angle)
{
    Box paper = {{0, 0}, {110, 76}};
    for (int elevation = 45; elevation <= 90; elevation += 15) {
        Polylines lines = sample_drawing(box_grown(paper, -5), (uint64_t)elevation);
        FlatPhoto view = trace_view(&lines, 0.5, trace_camera(1800, paper, elevation), paper, 1);
        PenDrawing drawing;
        assert_succeeds(pen_drawing_find(&view, NULL, &settings, &drawing, &error), error);
        image_free(&view.photo);
        assert_int_equal(drawing.left_out.count, 0); /* neither ink, nor the desk or the shade */
        Strokes strokes = drawing.strokes;
        TraceScore score = trace_score(&strokes, &lines);
        assert_int_equal(strokes.count, lines.count);
        assert_near(score.p95_mm, 0, 0.015);
        assert_near(fmax(score.worst_mm, score.missed_mm), 0, 0.25);
        assert_near(score.length_ratio, 1, 0.005);
        pen_drawing_free(&drawing);
        polylines_free(&lines);
    }
}

static FlatPhoto card_with(Patches *ink, double transmission)
{
    FlatPhoto view = {.tone = tone_from_gamma(0), .model = card_camera(), .area = CARD};
    view.photo = sample_ink_photo(ink, transmission, &view.model, box_grown(CARD, -1.5), 1);
    patches_free(ink);
    return view;
}

static void add_shape(Patches *ink, Points ring, double x, double y)
{
    ARRAY_PUSH(ink, (Patch){.outer = sample_placed(ring, vec2(x, y), 0)});
}

TEST(a_faint_skipping_pen_and_a_dot_are_kept_but_specks_and_the_desk_are_not)
{
    Patches ink = {0};
    add_shape(&ink, sample_rectangle(8, 0.4, 0.2), 8.9, 10);
    add_shape(&ink, sample_rectangle(8, 0.4, 0.2), 17.1, 10);
    add_shape(&ink, sample_disc(1), 10, 18);
    add_shape(&ink, sample_disc(0.2), 18, 18);
    Strokes strokes = traced(card_with(&ink, 0.75));
    assert_int_equal(strokes.count, 2);
    bool line_second = stroke_length(&strokes.items[1]) > 1;
    assert_near(stroke_length(&strokes.items[line_second]), 15.8, 0.3);
    assert_near(vec2_distance(stroke_end(&strokes.items[!line_second]), vec2(10, 18)), 0, 0.2);
    strokes_free(&strokes);
}

TEST(outline_mode_follows_the_edges_of_a_filled_ring)
{
    Patches ink = {0};
    add_shape(&ink, sample_disc(18), 13, 13);
    ARRAY_PUSH(&ink.items[0].holes, sample_placed(sample_disc(4), vec2(13, 13), 0));
    strcpy(settings.trace.mode, "outline");
    Strokes strokes = traced(card_with(&ink, 0.1));
    assert_int_equal(strokes.count, 2);
    for (size_t s = 0; s < strokes.count; s++) {
        assert_true(strokes.items[s].closed);
        for (size_t i = 0; i < strokes.items[s].points.count; i++)
            assert_near(vec2_distance(strokes.items[s].points.items[i], vec2(13, 13)), s ? 2 : 9,
                        0.02);
    }
    strokes_free(&strokes);
}

TEST(blank_paper_is_refused_even_with_a_soft_shadow_across_it)
{
    FlatPhoto view = card_with(&(Patches){0}, 0);
    for (int y = 0; y < view.photo.height; y++)
        for (int x = 0; x < view.photo.width; x++)
            image_row(&view.photo, y)[x] *= 1 - 0.1 * exp(-pow((x - 200) / 35.0, 2));
    PenDrawing drawing;
    assert_false(pen_drawing_find(&view, NULL, &settings, &drawing, &error));
    assert_contains(error.cause, "no drawing");
    pen_drawing_free(&drawing);
    image_free(&view.photo);
}

/* Tangles have no one right set of strokes, but all their ink is gone over and nothing else. */
TEST(random_scribbles_are_covered_and_pass_the_verifier)
{
    for (uint64_t seed = 1; seed <= 30; seed++) {
        Random random = {seed};
        Polylines lines = {0};
        for (int l = 0; l < 4; l++) {
            Points line = {0};
            for (int i = 0; i < 4; i++)
                ARRAY_PUSH(&line,
                           vec2(random_between(&random, 2, 24), random_between(&random, 2, 24)));
            ARRAY_PUSH(&lines, line);
        }
        Strokes strokes = traced(trace_view(&lines, 0.35, card_camera(), CARD, seed));
        TraceScore score = trace_score(&strokes, &lines);
        require(score.worst_mm < 0.4 && score.missed_mm < 0.9, "seed %d strays %g, misses %g",
                (int)seed, score.worst_mm, score.missed_mm);
        Toolpath path = trace_path(&strokes, &settings, 0.015);
        assert_succeeds(trace_verify(&path, &strokes, &settings, 0.015, &error), error);
        toolpath_free(&path);
        strokes_free(&strokes);
        polylines_free(&lines);
    }
}

TEST(ink_whose_stroke_is_dropped_is_found_untraced)
{
    Image mask;
    assert_succeeds(mask_create(&mask, &(Image){.width = 60, .height = 40}, &error), error);
    for (int y = 0; y < 5; y++) {
        memset(image_row(&mask, 8 + y) + 10, MASK_INK, 40);
        memset(image_row(&mask, 28 + y) + 10, MASK_INK, 20);
    }
    Stroke upper = {.points = {(Vec2[]){{12, 10}, {47, 10}}, 2, 2}};
    InkDepths depths = ink_depths_measure(&mask);
    untraced_ink(&depths, &(Strokes){&upper, 1, 1}, &(Patches){0}, NULL, &mask);
    Polylines shown = {0};
    assert_near((double)untraced_outline(&mask, 3, &shown).area_px, 100, 1);
    assert_int_equal(shown.count, 1);
    assert_near(points_bounds(&shown.items[0]).min.y, 27.5, 0.6);
    polylines_free(&shown);
    ink_depths_free(&depths);
    image_free(&mask);
}

TEST(hatching_stays_on_any_shape_and_off_its_hole)
{
    for (uint64_t seed = 1; seed <= 20; seed++) {
        Random random = {seed};
        Patch star = {0};
        for (int i = 0; i < 12; i++)
            ARRAY_PUSH(&star.outer, vec2_step(MIDDLE, vec2_heading(i * M_PI / 6),
                                              random_between(&random, 5, 20)));
        ARRAY_PUSH(&star.holes, sample_placed(sample_disc(6), MIDDLE, 0));
        patch_orient(&star);
        Strokes lines = {0};
        double spacing_mm = random_between(&random, 0.1, 0.4), length_mm = 0;
        assert_succeeds(hatch_fills(&(Patches){&star, 1, 1}, spacing_mm, &lines, &error), error);
        for (size_t i = 0; i < lines.count; i++) {
            const Vec2 *ends = lines.items[i].points.items;
            assert_true(patch_contains(&star, vec2_mix(ends[0], ends[1], 0.5)));
            length_mm += stroke_length(&lines.items[i]);
        }
        assert_near(length_mm * spacing_mm / patch_area(&star), 1, 0.01);
        strokes_free(&lines);
        patch_free(&star);
    }
}

TEST(a_loop_smaller_than_the_tolerance_is_drawn_as_a_dot)
{
    Vec2 loop[] = {{5, 5}, {5.01, 5}, {5, 5.01}}, point = {9, 9};
    Stroke tiny[] = {{{loop, 3, 3}, true}, {{&point, 1, 1}, true}};
    Strokes strokes = {tiny, 2, 2};
    Toolpath path = trace_path(&strokes, &settings, 0.015);
    assert_succeeds(trace_verify(&path, &strokes, &settings, 0.015, &error), error);
    toolpath_free(&path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(lines_go_straight_through_crossings, reset),
        cmocka_unit_test_setup(corners_keep_their_points, reset),
        cmocka_unit_test_setup(a_line_that_ends_on_another_stops_on_its_middle, reset),
        cmocka_unit_test_setup(a_small_loop_is_drawn_in_the_stroke_that_crosses_itself, reset),
        cmocka_unit_test_setup(a_short_overhang_is_not_a_whisker, reset),
        cmocka_unit_test_setup(a_drawing_is_retraced_from_every_angle, reset),
        cmocka_unit_test_setup(
            a_faint_skipping_pen_and_a_dot_are_kept_but_specks_and_the_desk_are_not, reset),
        cmocka_unit_test_setup(outline_mode_follows_the_edges_of_a_filled_ring, reset),
        cmocka_unit_test_setup(blank_paper_is_refused_even_with_a_soft_shadow_across_it, reset),
        cmocka_unit_test_setup(random_scribbles_are_covered_and_pass_the_verifier, reset),
        cmocka_unit_test(ink_whose_stroke_is_dropped_is_found_untraced),
        cmocka_unit_test(hatching_stays_on_any_shape_and_off_its_hole),
        cmocka_unit_test_setup(a_loop_smaller_than_the_tolerance_is_drawn_as_a_dot, reset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
