/* SVG's paths, shapes, transforms, styles and units. */
#include "base/random.h"
#include "support/pattern/drawn.h"

#define SQUARE "<rect width='40' height='40'/>"
#define HOLE(attributes) "<circle cx='20' cy='20' r='5' " attributes "/>"

static void assert_same_ring(const Points *a, const Points *b)
{
    for (size_t i = 0; i < a->count; i++)
        assert_near(ring_distance(b, a->items[i]), 0, 0.005);
    assert_near(ring_length(a), ring_length(b), 0.03);
}

TEST(short_forms_equal_long_ones)
{
    const char *pairs[][2] = {
        {"M10 10L50 10L50 40L10.5 40.5Z", "m1e1,10h40v30l-39.5.5z"},
        {"M10 10L50 10L50 40L10 40Z", "m10 10 40 0 0 30H10V10"},
        {"M0 0C0 20 20 30 30 30C40 30 60 20 60 0Z", "M0 0c0 20 20 30 30 30s30-10 30-30z"},
        {"M0 0C0 20 10 30 30 30C50 30 60 20 60 0Z", "M0 0q0 30 30 30t30-30z"},
        {"M0 0L9 9C9 9 30 40 60 0Z", "M0 0L9 9S30 40 60 0Z"},
        {"M0 0A20 20 0 0 1 40 0Z", "M0 0a1 1 0 0140 0z"},
        {"M0 0L40 0L9 9Z", "M0 0A0 5 0 0 0 40 0L9 9Z"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        assert_parts(drawn_svg("<path d='%s'/>", pairs[i][0]), 1);
        Points plain = points_copy(drawn_outer(0));
        assert_parts(drawn_svg("<path d='%s'/>", pairs[i][1]), 1);
        assert_same_ring(&plain, drawn_outer(0));
        ARRAY_FREE(&plain);
    }
    assert_parts(drawn_svg("<path d='m10 10h40v40h-40zm10 10h5v5h-5z'/>"), 1);
    assert_box(&drawn_shape(0)->holes.items[0], 20, -25, 25, -20);
}

TEST(any_arc_lies_on_its_ellipse)
{
    Random random = {2};
    for (int i = 0; i < 40; i++) {
        Vec2 radii = {random_between(&random, 5, 200), random_between(&random, 5, 200)};
        double turn = random_between(&random, -3, 3), from = random_between(&random, 0, 7);
        double sweep = random_between(&random, 0.5, 6) * (i % 2 ? 1 : -1);
        Vec2 on[21];
        for (int k = 0; k <= 20; k++) {
            double t = from + sweep * k / 20;
            on[k] = vec2_rotate(vec2(radii.x * cos(t), radii.y * sin(t)), turn);
        }
        assert_parts(drawn_svg("<path d='M%.9f %.9fA%.9f %.9f %.9f %d %d %.9f %.9fZ'/>", on[0].x,
                               on[0].y, radii.x, radii.y, turn * 180 / M_PI, fabs(sweep) > M_PI,
                               sweep > 0, on[20].x, on[20].y),
                     1);
        for (int k = 0; k <= 20; k++)
            assert_near(ring_distance(drawn_outer(0), vec2(on[k].x, -on[k].y)), 0, 0.005);
    }
}

TEST(any_curve_stays_within_the_tolerance_when_scaled)
{
    Random random = {3};
    for (int i = 0; i < 20; i++) {
        double a = random_between(&random, 1, 9), b = random_between(&random, 1, 9);
        double scale = random_between(&random, 1, 80);
        assert_parts(drawn_svg("<path transform='scale(%.9f,-3)' d='M0 0C0 %.9f 9 %.9f 9 0z'/>",
                               scale, a, b),
                     1);
        for (int k = 0; k <= 97; k++) {
            double t = k / 97.0, s = 1 - t;
            Vec2 on = {scale * 9 * t * t * (3 * s + t), 9 * s * t * (a * s + b * t)};
            assert_near(ring_distance(drawn_outer(0), on), 0, 0.005);
        }
    }
}

TEST(shapes_transforms_and_clones_land_in_place)
{
    const struct {
        const char *elements;
        double box[4];
    } cases[] = {
        {"<rect x='1' y='2' width='10%' height='20' ry='99'/>", {1, -22, 51, -2}},
        {"<ellipse cx='5' rx='20' ry='10' transform='rotate(90 5 5)'/>", {0, -25, 20, 15}},
        {"<polygon points='0,0 20,0 0,10' transform='translate(5) scale(2)'/>", {5, -20, 45, 0}},
        {"<polyline points='0 0 20 0 0 10'/><line y2='10' stroke='red'/>", {0, -10, 20, 0}},
        {"<g transform='skewX(45)'><g transform='matrix(1 0 0 2 3 0)'>" SQUARE "</g></g>",
         {3, -80, 123, 0}},
        {"<g transform='skewY(45)'>" SQUARE "</g>", {0, -80, 40, 0}},
        {"<use xlink:href='#a' x='5' transform='scale(2)'/><defs><g id='a'>" SQUARE "</g></defs>",
         {10, -80, 90, 0}},
        {"<symbol id='s' viewBox='0 0 40 40'>" SQUARE
         "</symbol><use href='#s' width='30' height='20'/>",
         {5, -20, 25, 0}},
        {"<svg x='7' width='80' height='20' viewBox='0 0 40 40' preserveAspectRatio='none'>" SQUARE
         "</svg>",
         {7, -20, 87, 0}},
        {"<switch><foreignObject/>" SQUARE "<circle cx='99' r='5'/></switch>", {0, -40, 40, 0}},
        {"<rect width='100%' height='100%' fill='#fff'/>" SQUARE, {0, -40, 40, 0}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const double *box = cases[i].box;
        assert_parts(drawn_svg("%s", cases[i].elements), 1);
        assert_box(drawn_outer(0), box[0], box[1], box[2], box[3]);
    }
}

TEST(what_is_hidden_or_dashed_is_no_hole)
{
    const char *hidden[] = {
        HOLE("display='none'"),
        "<g style='fill:red; display : none'>" HOLE("display='inline'") "</g>",
        "<g visibility='hidden'>" HOLE("") "</g>",
        HOLE("opacity='0'"),
        HOLE("fill='none'"),
        HOLE("stroke='red' stroke-dasharray='2,1'"),
        HOLE("class='a b'") "<style>/* x */ .c, circle.b {display:none} .a{display:inline}</style>",
        "<clipPath>" HOLE("") "</clipPath>",
        "<g inkscape:label='Fold lines'>" HOLE("") "</g>",
    };
    for (size_t i = 0; i < COUNT_OF(hidden); i++) {
        assert_parts(drawn_svg(SQUARE "%s", hidden[i]), 1);
        assert_int_equal(drawn_shape(0)->holes.count, 0);
    }
    assert_parts(drawn_svg(SQUARE "<g visibility='hidden'>" HOLE("visibility='visible'") "</g>"),
                 1);
    assert_int_equal(drawn_shape(0)->holes.count, 1);
}

TEST(each_program_has_its_own_scale)
{
    const struct {
        const char *start, *unit;
        double side_mm;
        bool guessed;
    } cases[] = {
        {"<svg>", NULL, 40 * 25.4 / 96, true},
        {"<svg width='210mm' inkscape:version='0.91 r13725'>", NULL, 40 * 25.4 / 90, true},
        {"<svg inkscape:version='0.92.4'>", NULL, 40 * 25.4 / 96, true},
        {"<!-- Generator: Adobe Illustrator 16 --><svg width='9px' viewBox='0 0 9 9'>", NULL,
         40 * 25.4 / 72, true},
        {"<svg viewBox='0 0 9 9'>", "mm", 40, false},
        {"<svg width='2in' viewBox='0 0 100 50' inkscape:version='0.48'>", "cm", 20.32, false},
        {"<svg width='20cm' height='720pt' viewBox='0 0 100 100'>", NULL, 80, false},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Text svg = {0};
        text_printf(&svg, "%s" SQUARE "</svg>", cases[i].start);
        assert_parts(drawn_try("a.SVG", cases[i].unit, svg.data), 1);
        assert_box(drawn_outer(0), 0, -cases[i].side_mm, cases[i].side_mm, 0);
        assert_int_equal(drawn_notes.guess[0] != 0, cases[i].guessed);
        text_free(&svg);
    }
}

TEST(damage_and_other_files_are_refused)
{
    assert_refused(drawn_svg("<g>"), "not sound XML");
    assert_refused(drawn_svg("<path d='M0 0L40 0L40 nan z'/>"), "at \"L40 nan");
    assert_refused(drawn_svg("<rect width='4,5' height='9'/>"), "\"width\"");
    assert_refused(drawn_svg("<g transform='spin(3)'/>"), "spin");
    assert_refused(drawn_svg("<g transform='rotate(3)' transform-origin='center'/>"), "center");
    assert_refused(drawn_svg("<g id='a'><use href='#a'/></g>"), "contains itself");
    assert_refused(drawn_svg("<use href='other.svg#a'/>"), "not in the file");
    assert_refused(drawn_try("a.svg", NULL, "<html/>"), "not an SVG");
    assert_refused(drawn_try("a.svg", NULL,
                             "<!DOCTYPE svg [<!ENTITY e SYSTEM 'more.xml'>]><svg>" SQUARE
                             "&e;</svg>"),
                   "another file");
    assert_parts(
        drawn_try("a.svg", NULL, "<!DOCTYPE svg [<!ENTITY r '20'>]><svg><circle r='&r;'/></svg>"),
        1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(short_forms_equal_long_ones),
        cmocka_unit_test(any_arc_lies_on_its_ellipse),
        cmocka_unit_test(any_curve_stays_within_the_tolerance_when_scaled),
        cmocka_unit_test(shapes_transforms_and_clones_land_in_place),
        cmocka_unit_test(what_is_hidden_or_dashed_is_no_hole),
        cmocka_unit_test(each_program_has_its_own_scale),
        cmocka_unit_test(damage_and_other_files_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
