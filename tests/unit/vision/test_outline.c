/* Outlines from simulated photos, held against the leather that was photographed. */
#include "support/unit.h"

#include "format/picture/picture.h"
#include "geometry/region.h"
#include "support/dye_cases.h"
#include "support/outline_truth.h"
#include "vision/outline/outline_compare.h"

static const Conditions PLAIN = {0};

static Points ring_of(const Vec2 *points, size_t count)
{
    return (Points){memory_copy(points, count, sizeof *points), count, count};
}

/* A frame with an island in it, a pocket with stitch holes, a sharp triangle and a free form. */
static Patches goods(void)
{
    static const Vec2 TRIANGLE[] = {{-18, -8}, {18, 0}, {-18, 8}};
    Patches leather = {0};
    lay_patch(&leather, sample_placed(sample_rectangle(42, 36, 0), vec2(28, 54), 4));
    punch_last(&leather, sample_placed(sample_rectangle(30, 25, 3), vec2(28, 54), 4));
    lay_patch(&leather, sample_placed(sample_disc(16), vec2(28, 54), 0));
    punch_last(&leather, sample_placed(sample_disc(6), vec2(29, 55), 0));
    lay_patch(&leather, sample_placed(sample_rectangle(44, 24, 4), vec2(79, 60), -7));
    for (int i = 0; i < 8; i++)
        punch_last(&leather, sample_placed(sample_disc(1.2), vec2(64 + 4.1 * i, 56 - 0.5 * i), 0));
    lay_patch(&leather, sample_placed(ring_of(TRIANGLE, 3), vec2(28, 18), 190));
    lay_patch(&leather, sample_placed(sample_free_form(42, 30, 3), vec2(79, 24), 0));
    return leather;
}

static OutlineErrors errors_of(const SimTable *table, Patches leather, Conditions conditions,
                               OutlineReport *report)
{
    Outlines outlines;
    Error error;
    assert_succeeds(outline_scene(table, &leather, &conditions, &outlines, &error), error);
    assert_succeeds(region_check(&outlines.table.work, &error), error);
    for (size_t i = 0; i < outlines.table.work.count; i++)
        for (size_t ring = 0; ring <= outlines.table.work.items[i].holes.count; ring++)
            assert_true((ring_area(patch_ring(&outlines.table.work.items[i], ring)) > 0) == !ring);
    for (size_t i = 1; i < outlines.table.work.count; i++)
        assert_true(points_bounds(&outlines.table.work.items[i].outer).max.y <
                    points_bounds(&outlines.table.work.items[i - 1].outer).max.y + 1);
    OutlineErrors errors = outline_errors(&outlines.table.work, &leather);
    assert_int_equal(errors.rings, errors.true_rings);
    if (report)
        *report = outlines.report;
    outlines_free(&outlines);
    patches_free(&leather);
    return errors;
}

#define assert_within(errors, p95, uncovered)                                                      \
    require((errors).p95_mm <= (p95) && (errors).uncovered_mm <= (uncovered),                      \
            "p95 %.4f, uncovered %.3f at X%.1f Y%.1f", (errors).p95_mm, (errors).uncovered_mm,     \
            (errors).uncovered_at.x, (errors).uncovered_at.y)

TEST(edges_holes_islands_and_corners_are_found_through_netting)
{
    SimTable table = small_table();
    OutlineReport report;
    OutlineErrors errors = errors_of(&table, goods(), PLAIN, &report);
    assert_within(errors, 0.012, 0.06);
    assert_near(errors.worst_mm, 0, 0.11);
    assert_near(report.blur_px, table.camera.blur_px, 0.15);
    assert_true(report.compared);
    assert_string_equal(report.warning, "");
}

TEST(pale_leather_is_found_though_wires_are_darker)
{
    SimTable table = small_table();
    for (int tenths = 2; tenths <= 4; tenths += 2) {
        table.transmission = tenths / 10.0;
        OutlineErrors errors = errors_of(&table, goods(), PLAIN, NULL);
        assert_within(errors, 0.025, tenths == 2 ? 0.1 : table.mesh_wire_mm);
    }
}

TEST(drops_fibres_and_a_shorter_exposure_change_nothing)
{
    SimTable table = small_table();
    OutlineReport report;
    Conditions dirty = {.drops = 120, .fibres = 4, .exposure = 0.7};
    OutlineErrors errors = errors_of(&table, goods(), dirty, &report);
    assert_within(errors, 0.015, 0.06);
    assert_true(errors.worst_mm < 0.13);
    assert_true(report.specks >= 5);
}

TEST(without_the_empty_table_the_netting_is_read_from_the_photo)
{
    SimTable table = small_table();
    OutlineReport report;
    OutlineErrors errors =
        errors_of(&table, goods(), (Conditions){.no_empty_photo = true}, &report);
    assert_within(errors, 0.02, 0.1);
    assert_false(report.compared);
    table.mesh_pitch_mm = 0;
    errors = errors_of(&table, goods(), (Conditions){.no_empty_photo = true}, NULL);
    assert_within(errors, 0.01, 0.04);
}

TEST(a_slight_shake_is_measured_and_taken_out)
{
    SimTable table = small_table();
    Conditions shaken = {.shake_px = {1.6, -1.1}, .twist_deg = 0.04};
    for (int netted = 1; netted >= 0; netted--) {
        table.mesh_pitch_mm *= netted;
        OutlineReport report;
        OutlineErrors errors = errors_of(&table, goods(), shaken, &report);
        assert_within(errors, 0.015, 0.1);
        assert_near(report.shake_mm, 0.22, 0.03);
    }
}

TEST(an_edge_along_a_wire_is_carried_across_it)
{
    SimTable table = small_table();
    for (int step = 0; step < 3; step++) {
        Patches leather = {0};
        /* The netting lies at -1.1 degrees: a wire hides up to 20 mm of a side. */
        Points sheet = sample_rectangle(96, 66, 0);
        lay_patch(&leather, sample_placed(sheet, vec2(55 + 0.7 * step, 40 + 0.7 * step), -0.7));
        OutlineErrors errors = errors_of(&table, leather, PLAIN, NULL);
        assert_within(errors, 0.01, 0.05);
    }
}

TEST(thick_leather_is_measured_by_the_face_that_shows)
{
    SimTable table = small_table();
    table.thickness_mm = 3;
    table.support_mm = 12;
    OutlineErrors errors = errors_of(&table, goods(), PLAIN, NULL);
    assert_within(errors, 0.015, 0.08);
}

TEST(notches_teeth_and_small_radii_are_not_smoothed_away)
{
    SimTable table = small_table();
    Points pinked = {0};
    for (int i = 0; i <= 24; i++)
        ARRAY_PUSH(&pinked, vec2(12 + 1.5 * i, 12 + 1.5 * (i % 2)));
    static const Vec2 NOTCHED[] = {{48, 35}, {40, 35},   {39, 34}, {38, 35},
                                   {25, 35}, {24, 35.5}, {23, 35}, {12, 35}};
    for (size_t i = 0; i < COUNT_OF(NOTCHED); i++)
        ARRAY_PUSH(&pinked, NOTCHED[i]);
    Patches leather = {0};
    lay_patch(&leather, pinked);
    lay_patch(&leather, sample_placed(sample_rectangle(30, 20, 1), vec2(80, 55), 25));
    punch_last(&leather, sample_placed(sample_rectangle(1.6, 1.6, 0), vec2(80, 55), 10));
    OutlineErrors errors = errors_of(&table, leather, PLAIN, NULL);
    assert_within(errors, 0.04, 0.08);
}

TEST(a_radius_stays_round_in_a_coarse_photo)
{
    SimTable table = sim_table_default(1296);
    Patches leather = {0};
    lay_patch(&leather, sample_placed(sample_rectangle(90, 60, 8), vec2(100, 200), 10));
    Settings *settings = outline_settings(&table, &(Conditions){.no_empty_photo = true});
    Image photo = sim_table_photo(&table, &leather);
    Bytes file = {0};
    Outlines outlines;
    Error error;
    assert_true(picture_encode_jpeg(&photo, 95, &file, NULL));
    assert_succeeds(outline_stage(settings, file.data, file.size, NULL, &outlines, &error), error);
    assert_near(outline_errors(&outlines.table.work, &leather).worst_mm, 0, 0.15);
    outlines_free(&outlines);
    text_free(&file);
    image_free(&photo);
    patches_free(&leather);
    free(settings);
}

TEST(a_thin_bridge_beside_a_hole_stays_leather)
{
    SimTable table = small_table();
    Patches leather = {0};
    lay_patch(&leather, box_ring(40, 25, 70, 55));
    punch_last(&leather, sample_placed(sample_disc(12), vec2(63.4, 40), 0));
    OutlineErrors errors = errors_of(&table, leather, PLAIN, NULL);
    assert_within(errors, 0.03, 0.1);
}

static Points random_polygon(Random *random, Vec2 centre)
{
    Points ring = {0};
    int corners = 3 + random_below(random, 6);
    for (int i = 0; i < corners; i++) {
        double angle = 2 * M_PI * (i + random_between(random, -0.2, 0.2)) / corners;
        ARRAY_PUSH(&ring, vec2_scale(vec2_heading(angle), random_between(random, 8, 15)));
    }
    return sample_placed(ring, centre, random_between(random, 0, 360));
}

TEST(no_corner_of_a_random_polygon_stands_outside_its_outline)
{
    SimTable table = small_table();
    for (int seed = 0; seed < 8; seed++) {
        Random random = {(uint64_t)seed};
        Patches leather = {0};
        for (int i = 0; i < 6; i++)
            lay_patch(&leather, random_polygon(&random, vec2(21 + 34 * (i % 3), i < 3 ? 22 : 58)));
        table.transmission = seed % 3 == 2 ? 0.2 : 0;
        OutlineErrors errors = errors_of(&table, leather, PLAIN, NULL);
        assert_within(errors, 0.02, 0.1);
    }
}

TEST(two_photos_of_the_same_leather_agree_and_a_nudge_shows)
{
    SimTable table = small_table();
    Patches leather = goods();
    Outlines first, again, nudged;
    Error error;
    assert_succeeds(outline_scene(&table, &leather, &PLAIN, &first, &error), error);
    table.camera.seed += 7;
    Conditions later = {.fibres = 3, .shake_px = {0.8, 0.5}};
    assert_succeeds(outline_scene(&table, &leather, &later, &again, &error), error);
    sample_placed(leather.items[4].outer, vec2(0.15, 0), 0);
    assert_succeeds(outline_scene(&table, &leather, &PLAIN, &nudged, &error), error);
    OutlineChange change;
    assert_false(outlines_moved(&first.table.work, &again.table.work, 0.1, NULL));
    assert_true(outlines_moved(&first.table.work, &nudged.table.work, 0.1, &change));
    assert_near(change.moved_mm, 0.15, 0.04);
    assert_true(ring_distance(&leather.items[4].outer, change.place) < 0.3);
    patch_free(&again.table.work.items[--again.table.work.count]);
    assert_true(outlines_moved(&first.table.work, &again.table.work, 10, &change));
    assert_false(change.same_count);
    outlines_free(&first);
    outlines_free(&again);
    outlines_free(&nudged);
    patches_free(&leather);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_holes_islands_and_corners_are_found_through_netting),
        cmocka_unit_test(pale_leather_is_found_though_wires_are_darker),
        cmocka_unit_test(drops_fibres_and_a_shorter_exposure_change_nothing),
        cmocka_unit_test(without_the_empty_table_the_netting_is_read_from_the_photo),
        cmocka_unit_test(a_slight_shake_is_measured_and_taken_out),
        cmocka_unit_test(an_edge_along_a_wire_is_carried_across_it),
        cmocka_unit_test(thick_leather_is_measured_by_the_face_that_shows),
        cmocka_unit_test(notches_teeth_and_small_radii_are_not_smoothed_away),
        cmocka_unit_test(a_radius_stays_round_in_a_coarse_photo),
        cmocka_unit_test(a_thin_bridge_beside_a_hole_stays_leather),
        cmocka_unit_test(no_corner_of_a_random_polygon_stands_outside_its_outline),
        cmocka_unit_test(two_photos_of_the_same_leather_agree_and_a_nudge_shows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
