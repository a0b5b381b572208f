/* DXF's entities, blocks, layers and units. */
#include "base/random.h"
#include "support/pattern/drawn.h"

#define SQUARE "0|LWPOLYLINE|70|1|10|0|20|0|10|40|20|0|10|40|20|40|10|0|20|40|"
#define BLOCKS(blocks) "0|SECTION|2|BLOCKS|" blocks "0|ENDSEC|"
#define ENTITIES(entities) "0|SECTION|2|ENTITIES|" entities "0|ENDSEC|0|EOF|"
#define HALF_PIECE(size, width)                                                                    \
    "0|BLOCK|2|B" size "|0|TEXT|8|1|1|Piece Name: Caf\\U+00E9|0|TEXT|8|1|1|SIZE: " size "|"        \
    "0|LWPOLYLINE|8|1|70|1|10|0|20|0|10|" width "|20|0|10|" width "|20|8|10|0|20|9|"               \
    "0|LINE|8|6|10|0|20|0|11|0|21|9|0|LINE|8|7|10|1|20|1|11|1|21|5|"                               \
    "0|CIRCLE|8|11|10|1|20|6|40|0.5|0|CIRCLE|8|8|10|1|20|2|40|0.5|0|CIRCLE|8|84|40|3|0|ENDBLK|"
#define GRADED(units)                                                                              \
    BLOCKS(HALF_PIECE("S", "2") HALF_PIECE("M", "3"))                                              \
    ENTITIES("0|INSERT|8|1|2|BS|0|INSERT|8|1|2|BM|0|TEXT|8|1|1|Units: " units "|")

/* The chords stray most at their middles. */
static void assert_round(const Points *ring, Vec2 centre, double radius_mm)
{
    for (size_t i = 0; i < ring->count; i++) {
        Vec2 middle = vec2_mix(ring->items[i], ring->items[(i + 1) % ring->count], 0.5);
        assert_near(vec2_distance(ring->items[i], centre), radius_mm, 0.001);
        assert_near(vec2_distance(middle, centre), radius_mm, 0.005);
    }
    assert_near(ring_length(ring), 2 * M_PI * radius_mm, 0.02);
}

TEST(every_way_to_draw_a_circle_gives_that_circle)
{
    Random random = {1};
    for (int i = 0; i < 20; i++) {
        double r = exp(random_between(&random, 0, 6)), x = random_between(&random, -900, 900);
        double from = random_between(&random, -360, 360),
               to = from + random_between(&random, 5, 355);
        double quarter = random_between(&random, 0.1, 1.4), w = M_SQRT1_2;
        Vec2 centre = {x, 7}, split = vec2_step(centre, vec2_heading(4 * quarter), r);
        assert_parts(drawn_dxf("0|CIRCLE|10|%f|20|7|40|%f|230|-1|", -x, r), 1);
        assert_round(drawn_outer(0), centre, r);
        assert_parts(drawn_dxf("0|ARC|10|%f|20|7|40|%f|50|%f|51|%f|"
                               "0|ARC|10|%f|20|7|40|%f|50|%f|51|%f|230|-1|",
                               x, r, from, to, -x, r, 180 - from, 180 - to),
                     1);
        assert_round(drawn_outer(0), centre, r);
        assert_parts(drawn_dxf("0|POLYLINE|70|1|0|VERTEX|10|%f|20|7|42|%.12f|"
                               "0|VERTEX|10|%f|20|%f|42|%.12f|0|SEQEND|",
                               x + r, tan(quarter), split.x, split.y, 1 / tan(quarter)),
                     1);
        assert_round(drawn_outer(0), centre, r);
        Text nurbs = {0};
        for (int k = 0; k <= 8; k++) {
            Vec2 control = vec2_step(centre, vec2_heading(k * M_PI_4), k % 2 ? r / w : r);
            text_printf(&nurbs, "10|%f|20|%f|41|%.12f|", control.x, control.y, k % 2 ? w : 1);
        }
        assert_parts(drawn_dxf("0|SPLINE|71|2|40|0|40|0|40|0|40|1|40|1|40|2|40|2|40|3|40|3|"
                               "40|4|40|4|40|4|%s",
                               nurbs.data),
                     1);
        assert_round(drawn_outer(0), centre, r);
        text_free(&nurbs);
    }
}

TEST(an_ellipse_seen_from_below_turns_the_other_way)
{
    const char *half = "0|ELLIPSE|10|5|11|30|21|0|40|0.5|41|0|42|3.14159265359|";
    assert_parts(drawn_dxf("%s0|LINE|10|-25|11|35|", half), 1);
    assert_box(drawn_outer(0), -25, 0, 35, 15);
    assert_parts(drawn_dxf("%s230|-1|0|LINE|10|-25|11|35|", half), 1);
    assert_box(drawn_outer(0), -25, -15, 35, 0);
}

TEST(a_spline_with_only_fit_points_is_smooth_through_them)
{
    Text points = {0};
    for (int i = 0; i < 36; i++)
        text_printf(&points, "11|%f|21|%f|", 20 * cos(i * M_PI / 18), 20 * sin(i * M_PI / 18));
    assert_parts(drawn_dxf("0|SPLINE|70|1|%s", points.data), 1);
    assert_round(drawn_outer(0), vec2(0, 0), 20);
    text_free(&points);
    assert_parts(drawn_dxf("0|SPLINE|12|0|22|1|13|0|23|-1|11|0|21|0|11|40|21|0|0|LINE|11|40|"), 1);
    assert_box(drawn_outer(0), 0, 0, 40, 10);
}

TEST(inserts_scale_turn_mirror_and_repeat)
{
    const char *blocks = BLOCKS("0|BLOCK|2|A|10|10|20|0|" SQUARE "0|ENDBLK|"
                                "0|BLOCK|2|B|0|INSERT|2|a|10|100|41|2|50|90|0|ENDBLK|");
    assert_parts(drawn_dxf_with(blocks, "0|INSERT|2|B|10|5|230|-1|"), 1);
    assert_box(drawn_outer(0), -105, -20, -65, 60);
    assert_parts(drawn_dxf_with(blocks, "0|INSERT|2|A|70|3|71|2|44|50|45|60|"), 6);
    assert_box(drawn_outer(5), 90, 0, 130, 40);
    assert_string_equal(drawn_parts.items[5].name, "test-6");
}

TEST(hidden_dashed_and_paper_lines_are_no_holes)
{
    const char *tables = "0|SECTION|2|TABLES|0|LTYPE|2|DASHED|73|2|0|LAYER|2|off|62|-7|"
                         "0|LAYER|2|cold|70|1|0|LAYER|2|thread|6|DASHED|0|ENDSEC|" BLOCKS(
                             "0|BLOCK|2|O|0|CIRCLE|8|0|10|20|20|20|40|5|0|ENDBLK|");
    const char *ways[] = {"8|off", "8|COLD", "8|thread",    "6|dashed",
                          "60|1",  "67|1",   "8|Stitching", "8|Stitch holes"};
    for (size_t i = 0; i < 2 * COUNT_OF(ways); i++) {
        if (i == 2 * 3 + 1) /* a block's lines keep their layer's line type */
            continue;
        Text entities = {0};
        text_printf(&entities, SQUARE "0|%s|%s|", i % 2 ? "INSERT|2|O" : "CIRCLE|10|20|20|20|40|5",
                    ways[i / 2]);
        assert_parts(drawn_dxf_with(tables, entities.data), 1);
        assert_int_equal(drawn_shape(0)->holes.count, i / 2 + 1 == COUNT_OF(ways));
        text_free(&entities);
    }
}

TEST(garment_sizes_are_parts_of_their_own_and_are_unfolded)
{
    assert_parts(drawn_try("vest.dxf", "cm", GRADED("ENGLISH")), 2);
    assert_string_equal(drawn_parts.items[1].name, "vest-Café-M");
    assert_box(drawn_outer(0), -50.8, 0, 50.8, 228.6);
    assert_box(drawn_outer(1), -76.2, 0, 76.2, 228.6);
    assert_int_equal(drawn_shape(1)->holes.count, 2);
    assert_near(drawn_parts.items[1].grain.y, 1, 1e-9);
    assert_string_equal(drawn_notes.guess, "");
    assert_parts(drawn_try("vest.dxf", NULL, GRADED("METRIC")), 2);
    assert_contains(drawn_notes.guess, "can also mean cm");
    assert_parts(drawn_try("vest.dxf", "cm", GRADED("METRIC")), 2);
    assert_box(drawn_outer(1), -30, 0, 30, 90);
}

TEST(names_are_read_in_the_files_code_page)
{
    assert_parts(
        drawn_try("a.dxf", NULL,
                  "0|SECTION|2|HEADER|9|$DWGCODEPAGE|3|ANSI_1251|0|ENDSEC|" BLOCKS(
                      "0|BLOCK|2|\xCF\xEE\xEB|0|TEXT|1|Size: 1|0|CIRCLE|8|1|40|90|0|ENDBLK|"
                      "0|BLOCK|2|Z|0|CIRCLE|8|1|40|80|0|ENDBLK|") ENTITIES("")),
        2);
    assert_non_null(parts_find(&drawn_parts, "a-Пол"));
}

TEST(a_guessed_unit_is_said_with_the_size_and_can_be_corrected)
{
    assert_parts(drawn_try("a.dxf", "auto", ENTITIES(SQUARE)), 1);
    assert_contains(drawn_notes.guess, "40.0 x 40.0 mm");
    assert_contains(drawn_notes.guess, "library.unit");
    assert_parts(drawn_try("a.dxf", "auto", ENTITIES("0|CIRCLE|40|2|")), 1);
    assert_contains(drawn_notes.guess, "101.6 x 101.6 mm");
    assert_parts(drawn_try("a.dxf", "cm", ENTITIES(SQUARE)), 1);
    assert_box(drawn_outer(0), 0, 0, 400, 400);
    assert_string_equal(drawn_notes.guess, "");
    const char *stated = "0|SECTION|2|HEADER|9|$INSUNITS|70|6|0|ENDSEC|" ENTITIES(SQUARE);
    assert_refused(drawn_try("a.dxf", "mm", stated), "40000 x 40000 mm");
    assert_parts(drawn_try("a.b.MM.dxf", "cm", stated), 1);
    assert_box(drawn_outer(0), 0, 0, 40, 40);
    assert_string_equal(drawn_parts.items[0].name, "a.b");
}

TEST(damage_and_excess_are_refused)
{
    assert_refused(drawn_try("a.dxf", NULL, "AutoCAD Binary DXF\r\n\x1A"), "binary");
    assert_refused(drawn_try("a.dxf", NULL, ENTITIES(SQUARE) + 2), "should be a DXF code");
    assert_refused(drawn_try("a.dxf", NULL, "0|SECTION|2|ENTITIES|" SQUARE), "ends too soon");
    assert_refused(
        drawn_try("a.dxf", NULL, "0|SECTION|2|ENTITIES|" SQUARE "0|ENDSEC|0|SECTION|2|TABLES|"),
        "ends too soon");
    assert_refused(drawn_dxf("0|CIRCLE|40|1,5|"), "line 18 should be a number");
    assert_refused(drawn_dxf("0|CIRCLE|40|5|210|1|230|1|"), "does not lie flat");
    assert_refused(drawn_dxf("0|CIRCLE|40|5|10|1e12|"), "from the origin");
    assert_refused(drawn_dxf("0|CIRCLE|40|1e30|"), "points");
    assert_refused(drawn_dxf("0|SPLINE|71|3|40|0|10|0|20|0|"), "do not agree");
    assert_refused(drawn_dxf("0|HATCH|"), "HATCH");
    assert_refused(drawn_dxf(SQUARE "0|INSERT|2|LOST|"), "\"LOST\"");
    const char *blocks = BLOCKS("0|BLOCK|2|A|0|INSERT|2|A|0|ENDBLK|0|BLOCK|2|E|0|ENDBLK|");
    assert_refused(drawn_dxf_with(blocks, "0|INSERT|2|A|"), "contains itself");
    assert_refused(drawn_dxf_with(blocks, "0|INSERT|2|E|70|30000|71|30000|"), "objects");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_way_to_draw_a_circle_gives_that_circle),
        cmocka_unit_test(an_ellipse_seen_from_below_turns_the_other_way),
        cmocka_unit_test(a_spline_with_only_fit_points_is_smooth_through_them),
        cmocka_unit_test(inserts_scale_turn_mirror_and_repeat),
        cmocka_unit_test(hidden_dashed_and_paper_lines_are_no_holes),
        cmocka_unit_test(garment_sizes_are_parts_of_their_own_and_are_unfolded),
        cmocka_unit_test(names_are_read_in_the_files_code_page),
        cmocka_unit_test(a_guessed_unit_is_said_with_the_size_and_can_be_corrected),
        cmocka_unit_test(damage_and_excess_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
