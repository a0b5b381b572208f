/* From lines to parts, and from parts to files. */
#include "base/random.h"
#include "format/drawing/part_write.h"
#include "geometry/magnet_places.h"
#include "support/pattern/drawn.h"

#define LINES(data) "<path fill='none' stroke='red' d='" data "'/>"
#define LAYER(name, elements) "<g inkscape:label='" name "'>" elements "</g>"
#define PLATE LINES("M0 0H100V60H0Z")

static Points random_ring(Random *random, Vec2 centre, double radius_mm, int count)
{
    Points ring = {0};
    double phase = random_between(random, 0, 7), waves = 2 + random_below(random, 3);
    for (int i = 0; i < count; i++) {
        double t = 2 * M_PI * i / count;
        ARRAY_PUSH(&ring, vec2_step(centre, vec2_heading(t),
                                    radius_mm * (1 + 0.2 * sin(waves * t + phase))));
    }
    return ring;
}

static Patch random_shape(Random *random)
{
    Patch shape = {random_ring(random, vec2(0, 0), random_between(random, 50, 120),
                               12 + random_below(random, 60)),
                   {0}};
    for (int i = random_below(random, 3); i > 0; i--)
        ARRAY_PUSH(&shape.holes,
                   random_ring(random, vec2(30 * i - 45, 12), 6, 20 + random_below(random, 20)));
    patch_orient(&shape);
    return shape;
}

/* Each side as a LINE, in no order or direction, and some twice. `lost` is a side to leave out. */
static Text scatter(Random *random, const Patch *shape, double slip_mm, const Vec2 *lost)
{
    ARRAY(Box) sides = {0};
    for (size_t r = 0; r <= shape->holes.count; r++) {
        const Points *ring = patch_ring(shape, r);
        for (size_t i = 0; i < ring->count; i++) {
            Vec2 ends[] = {ring->items[i], ring->items[(i + 1) % ring->count]};
            for (int k = 0; k < 2; k++)
                ends[k] = vec2_step(ends[k], vec2_heading(random_between(random, 0, 7)), slip_mm);
            for (int copy = random_below(random, 5) ? 1 : 2; copy && lost != &ring->items[i];
                 copy--) {
                int first = random_below(random, 2);
                ARRAY_PUSH(&sides, (Box){ends[first], ends[!first]});
            }
        }
    }
    Text dxf = {0};
    while (sides.count) {
        Box *side = &sides.items[random_below(random, (int)sides.count)];
        text_printf(&dxf, "0|LINE|10|%f|20|%f|11|%f|21|%f|", side->min.x, side->min.y, side->max.x,
                    side->max.y);
        *side = sides.items[--sides.count];
    }
    ARRAY_FREE(&sides);
    return dxf;
}

static void assert_same_shape(const Patch *found, const Patch *wanted, double within_mm)
{
    assert_int_equal(found->holes.count, wanted->holes.count);
    assert_near(patch_area(found), patch_area(wanted), within_mm * ring_length(&wanted->outer));
    for (size_t i = 0; i < wanted->outer.count; i++)
        assert_near(ring_distance(&found->outer, wanted->outer.items[i]), 0, within_mm);
}

TEST(loose_lines_join_whatever_their_order_slips_copies_and_cross_lines)
{
    Random random = {1};
    for (int i = 0; i < 200; i++) {
        Patch shape = random_shape(&random);
        double slip_mm = i % 2 ? random_between(&random, 0, 0.04) : 0;
        Text dxf = scatter(&random, &shape, slip_mm, NULL);
        for (int k = random_below(&random, 4); k > 0; k--) {
            Vec2 end = shape.outer.items[(size_t)k * shape.outer.count / 4];
            text_printf(&dxf, "0|LINE|10|0|20|0|11|%f|21|%f|", end.x, end.y);
        }
        assert_parts(drawn_dxf("%s", dxf.data), 1);
        assert_same_shape(drawn_shape(0), &shape, slip_mm + 0.001);
        text_free(&dxf);
        patch_free(&shape);
    }
}

TEST(any_lost_side_is_named_by_its_place)
{
    Random random = {2};
    for (int i = 0; i < 100; i++) {
        Patch shape = random_shape(&random);
        const Points *ring =
            patch_ring(&shape, (size_t)random_below(&random, 1 + (int)shape.holes.count));
        size_t side = (size_t)random_below(&random, (int)ring->count);
        Text dxf = scatter(&random, &shape, 0, &ring->items[side]);
        assert_refused(drawn_dxf("%s", dxf.data), "gap");
        Vec2 at = {drawn_error.x_mm, drawn_error.y_mm};
        assert_near(fmin(vec2_distance(at, ring->items[side]),
                         vec2_distance(at, ring->items[(side + 1) % ring->count])),
                    0, 0.001);
        text_free(&dxf);
        patch_free(&shape);
    }
}

TEST(lines_shorter_than_the_reach_keep_their_order)
{
    Random random = {3};
    Patch shape = {random_ring(&random, vec2(9, 9), 3, 900), {0}};
    Text dxf = scatter(&random, &shape, 0, NULL);
    assert_parts(drawn_dxf("%s", dxf.data), 1);
    assert_int_equal(drawn_outer(0)->count, 900);
    text_free(&dxf);
    patch_free(&shape);
}

TEST(an_open_edge_never_leaves_a_smaller_part)
{
    assert_refused(drawn_svg(LINES("M0 0H100V60H0V0.5")), "gap of 0.50 mm");
    assert_refused(drawn_svg(PLATE LINES("M200 0V20H300V0")), "gap");
    assert_refused(drawn_svg(LINES("M50 0H0V60H50M50 0V60M50 0H100M50 60H100")), "gap");
    assert_refused(drawn_svg(PLATE LINES("M200 0H230M231 0L215 20M214 20L199 0")), "gap");
    assert_refused(drawn_svg(LINES("M0 0H90M99 9V60M90 69H0M40 30h5v5h-5z")), "gap");
}

TEST(holes_parts_and_inner_lines_are_told_apart)
{
    assert_parts(drawn_svg(PLATE PLATE LINES("M10 10H50V50H10ZM20 20H40V40H20ZM100 0H150V60H100Z")),
                 3);
    assert_near(patch_area(drawn_shape(0)), 6000 - 1600, 1e-6);
    assert_near(patch_area(drawn_shape(1)), 400, 1e-6);
    assert_near(patch_area(drawn_shape(2)), 3000, 1e-6);
    assert_parts(drawn_svg(PLATE LINES("M0 10H50V50H0ZM70 0V60M0 83V80H50V83")), 1);
    assert_near(patch_area(drawn_shape(0)), 6000, 1e-6);
    assert_contains(drawn_notes.left_out, "2 lines inside a part");
    assert_contains(drawn_notes.left_out, "1 from edge to edge");
    assert_contains(drawn_notes.left_out, "1 open line outside the parts (see X25.0 Y-80.0)");
    /* A thick line that was saved as its two sides. */
    assert_parts(drawn_svg(PLATE LINES("M.2 .2H99.8V59.8H.2ZM20 20H40V40H20Z")), 1);
    assert_near(patch_area(drawn_shape(0)), 6000 - 400, 1e-6);
    /* Lines that overshoot a corner, or overlap. */
    assert_parts(drawn_svg(LINES("M-2 0H60M40 0H100V60H0V0")), 1);
    assert_near(patch_area(drawn_shape(0)), 6000, 1e-6);
}

TEST(crossing_edges_are_refused_by_place)
{
    assert_refused(drawn_svg(PLATE LINES("M90 20H120V40H90Z")), "cross at X100.0 Y-20.0");
    assert_refused(drawn_svg(LINES("M0 0L60 40V0L0 40Z")), "cross at X30.0 Y-20.0");
    assert_parts(drawn_svg(LINES("M0 0H100.5L100 -0.5V60H0Z")), 1);
    assert_box(drawn_outer(0), 0, -60, 100, 0);
}

TEST(bare_and_grain_lines_find_their_part)
{
    assert_parts(drawn_svg(PLATE LINES("M200 0H300V60H200Z")
                               LAYER("BARE", LINES("M200 0H300M300 60V0"))
                                   LAYER("Grain", LINES("M20 10V50L23 47M0 90H30"))),
                 2);
    assert_int_equal(drawn_parts.items[0].bare.count, 0);
    assert_int_equal(drawn_parts.items[1].bare.count, 1);
    assert_near(part_bare_mm(&drawn_parts.items[1]), 160, 1e-6);
    assert_near(drawn_parts.items[0].grain.y, -1, 1e-9);
    assert_near(drawn_parts.items[1].grain.x, 1, 1e-9);
    assert_refused(drawn_svg(PLATE LAYER("bare", LINES("M0 0H100L90 30"))), "bare layer");
    assert_parts(drawn_svg(LINES("M0 0V60H100V0") LAYER("bare", LINES("M0 0H100"))), 1);
    assert_near(part_bare_mm(&drawn_parts.items[0]), 100, 1e-6);
}

TEST(strokes_keep_open_lines_and_shapes_may_not_overlap)
{
    Bytes svg = {0};
    text_add(&svg,
             "<svg>" PLATE LINES("M100 0H150V60H100ZM10 9H20M30 9H20") "<text>A</text></svg>");
    PatternSource source = {"a.svg", "mm", &svg};
    Strokes strokes;
    PatternNotes notes;
    assert_true(pattern_read_strokes(&source, &strokes, &notes, NULL));
    assert_contains(notes.left_out, "such as text");
    assert_int_equal(strokes.count, 3);
    assert_true(strokes.items[0].closed && !strokes.items[2].closed);
    assert_near(stroke_length(&strokes.items[0]), 320, 1e-6);
    assert_near(stroke_length(&strokes.items[2]), 20, 1e-6);
    strokes_free(&strokes);
    PatternSheet sheet;
    assert_false(pattern_read_sheet(&source, &sheet, NULL, &drawn_error));
    assert_contains(drawn_error.cause, "touch or overlap at X100.0");
    text_free(&svg);
}

TEST(a_saved_part_reads_back_the_same)
{
    Random random = {4};
    for (int i = 0; i < 30; i++) {
        Part part = {"flap", random_shape(&random),
                     .grain = vec2_scale(vec2_heading(i), i % 3 > 0)};
        ARRAY_PUSH(&part.bare, points_copy(patch_ring(&part.shape, part.shape.holes.count)));
        if (i % 2)
            ARRAY_PUSH(&part.bare.items[0], part.bare.items[0].items[0]);
        else
            part.bare.items[0].count /= 2;
        Text dxf = {0};
        part_write_dxf(&part, &dxf);
        assert_parts(drawn_try("flap.dxf", "inch", dxf.data), 1);
        assert_same_shape(drawn_shape(0), &part.shape, 1e-4);
        assert_int_equal(drawn_parts.items[0].bare.count, 1);
        assert_near(part_bare_mm(&drawn_parts.items[0]), part_bare_mm(&part), 1e-3);
        assert_near(vec2_distance(drawn_parts.items[0].grain, part.grain), 0, 1e-5);
        text_free(&dxf);
        part_free(&part);
    }
}

TEST(magnets_are_hidden_apart_and_near_every_edge)
{
    Random random = {5};
    for (int i = 0; i < 12; i++) {
        Patch shape = random_shape(&random);
        double diameter_mm = random_between(&random, 5, 12);
        MagnetPlaces places;
        assert_true(magnet_places(&shape, diameter_mm, &places, NULL));
        const Points *centres = &places.centres;
        assert_true(centres->count >= 3 && places.cover_mm >= 1);
        for (size_t k = 0; k < centres->count; k++) {
            assert_true(patch_contains(&shape, centres->items[k]));
            for (size_t r = 0; r <= shape.holes.count; r++)
                assert_true(ring_distance(patch_ring(&shape, r), centres->items[k]) >=
                            diameter_mm / 2 + places.cover_mm);
            for (size_t other = 0; other < k; other++)
                assert_true(vec2_distance(centres->items[k], centres->items[other]) >=
                            2 * diameter_mm);
        }
        for (size_t k = 0; k < shape.outer.count; k++) {
            double least_mm = INFINITY;
            for (size_t m = 0; m < centres->count; m++)
                least_mm = fmin(least_mm, vec2_distance(centres->items[m], shape.outer.items[k]));
            assert_true(least_mm - diameter_mm / 2 <= MAGNET_REACH_MM);
        }
        ARRAY_FREE(&places.centres);
        patch_free(&shape);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loose_lines_join_whatever_their_order_slips_copies_and_cross_lines),
        cmocka_unit_test(any_lost_side_is_named_by_its_place),
        cmocka_unit_test(lines_shorter_than_the_reach_keep_their_order),
        cmocka_unit_test(an_open_edge_never_leaves_a_smaller_part),
        cmocka_unit_test(holes_parts_and_inner_lines_are_told_apart),
        cmocka_unit_test(crossing_edges_are_refused_by_place),
        cmocka_unit_test(bare_and_grain_lines_find_their_part),
        cmocka_unit_test(strokes_keep_open_lines_and_shapes_may_not_overlap),
        cmocka_unit_test(a_saved_part_reads_back_the_same),
        cmocka_unit_test(magnets_are_hidden_apart_and_near_every_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
