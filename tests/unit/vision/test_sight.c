/* The check of a path against the photo, whatever the outlines say. */
#include "support/unit.h"

#include "job/job.h"
#include "support/dye_cases.h"
#include "support/outline_truth.h"
#include "vision/sight/photo_sight.h"

#define RADIUS_MM 2.0
#define OFFSET_MM 2.2

static SimTable table;
static Patches leather, things;
static Sight *sight;
static Vec2 hidden_at;

static int start_afresh(void **state __attribute__((unused)))
{
    table = small_table();
    sim_table_make_workshop(&table);
    table.thickness_mm = 3;
    patches_free(&leather);
    patches_free(&things);
    sight_release(sight);
    sight = NULL;
    return 0;
}

static void photograph(SimScene scene, bool with_empty)
{
    if (leather.count == 0)
        lay_patch(&leather, box_ring(12, 12, 32, 42));
    scene.leather = &leather;
    Settings *settings = NEW(Settings, 1);
    settings_defaults(settings);
    sim_table_settings(&table, settings);
    Image empty = with_empty ? sim_table_photo(&table, NULL) : (Image){0};
    table.camera.seed++;
    Image photo = sim_scene_photo(&table, &scene);
    sight_release(sight);
    sight = photo_sight_create((SightSource){.photo = &photo,
                                             .empty = &empty,
                                             .model = &table.camera.model,
                                             .table = {{0, 0}, {table.width_mm, table.height_mm}},
                                             .blur_px = 1.1},
                               settings);
    free(settings);
}

static bool is_open(Vec2 from, Vec2 to)
{
    return sight->shows_open(sight, &(Points){(Vec2[]){from, to}, 2, 2}, RADIUS_MM, &hidden_at);
}

/* Along each of the leather's four edges: two of them show their walls, and two their top faces. */
static int open_edges(double offset_mm)
{
    double left = 12 - offset_mm, right = 32 + offset_mm, low = 12 - offset_mm,
           high = 42 + offset_mm;
    return is_open(vec2(14, low), vec2(30, low)) + is_open(vec2(right, 14), vec2(right, 40)) +
           is_open(vec2(30, high), vec2(14, high)) + is_open(vec2(left, 40), vec2(left, 14));
}

TEST(a_tip_at_its_gap_is_passed_and_one_that_touches_is_not)
{
    const double walls[] = {0.02, 0.25, 0.5};
    for (size_t i = 0; i < COUNT_OF(walls); i++) {
        table.wall_light = walls[i];
        photograph((SimScene){.room_light = i == 1 ? 0.09 : 0, .flicker = i == 0 ? 0.1 : 0}, true);
        assert_int_equal(open_edges(OFFSET_MM), 4);
        assert_int_equal(open_edges(RADIUS_MM - 0.15), 0);
    }
    assert_near(hidden_at.x, 12, 0.7);
}

TEST(without_the_empty_table_wires_are_passed_and_leather_is_not)
{
    table.wall_light = 0.02;
    photograph((SimScene){0}, false);
    assert_int_equal(open_edges(OFFSET_MM), 4);
    assert_int_equal(open_edges(RADIUS_MM - 0.8), 0);
    for (int i = 0; i < 12; i++)
        assert_true(is_open(vec2(45, 20 + 0.25 * i), vec2(95, 20 + 0.25 * i)));
}

TEST(a_thin_strap_is_seen_where_no_netting_shows)
{
    table.mesh_pitch_mm = 0;
    lay_patch(&leather, box_ring(60, 20, 61, 60));
    photograph((SimScene){0}, false);
    assert_true(is_open(vec2(40, 40), vec2(57.5, 40)));
    assert_false(is_open(vec2(40, 40), vec2(80, 40)));
    assert_near(hidden_at.x, 60.5, 1);
    assert_false(is_open(vec2(40, 40), vec2(58.8, 40)));
}

TEST(drops_stains_and_fibres_do_not_hide_the_table)
{
    for (int i = 0; i < 8; i++)
        lay_patch(&things,
                  sample_placed(sample_disc(0.4 + 0.45 * i), vec2(45 + 7 * i, 28 + 0.5 * i), 0));
    Patches fibres = {0};
    for (int i = 0; i < 6; i++)
        lay_patch(&fibres, sample_placed(sample_rectangle(2.5, 0.08, 0), vec2(32.2, 16 + 4 * i),
                                         15 * i + 10));
    photograph((SimScene){.stains = &things, .stain_transmission = 0.1, .fibres = &fibres}, true);
    patches_free(&fibres);
    assert_true(is_open(vec2(40, 30), vec2(100, 30)));
    assert_int_equal(open_edges(OFFSET_MM), 4);

    patches_free(&things);
    lay_patch(&things, sample_placed(sample_disc(24), vec2(20.6, 30), 0));
    lay_patch(&things, sample_placed(sample_disc(24), vec2(70, 30), 0));
    photograph((SimScene){.stains = &things, .stain_transmission = 0.45}, true);
    assert_true(is_open(vec2(40, 30), vec2(100, 30)));
    assert_int_equal(open_edges(OFFSET_MM), 4);
}

TEST(a_reflection_is_not_open_table_and_a_hole_is)
{
    lay_patch(&leather, box_ring(20, 20, 90, 60));
    punch_last(&leather, box_ring(60, 34, 80, 46));
    lay_patch(&things, box_ring(28, 33, 52, 47));
    photograph((SimScene){.reflections = &things}, true);
    assert_true(is_open(vec2(63, 40), vec2(77, 40)));
    assert_false(is_open(vec2(33, 40), vec2(47, 40)));
    assert_near(hidden_at.x, 40, 7);
}

TEST(the_dyeing_job_refuses_outlines_that_its_photo_belies)
{
    lay_patch(&leather, box_ring(30, 20, 70, 50));
    Settings *settings = outline_settings(&table, &(Conditions){0});
    Bytes photo = outline_jpeg(outline_photo(&table, &leather, &(Conditions){0}));
    const JobKind *dye = job_kind_find("dye");
    JobPlan honest = {0}, misled = {0};
    Error error;
    assert_succeeds(
        job_plan(dye, &(JobRequest){.settings = settings, .photo = &photo}, &honest, &error),
        error);
    Points *outline = &honest.table.work.items[0].outer;
    for (size_t i = 0; i < outline->count; i++)
        outline->items[i].x += 0.45;
    assert_false(job_plan(dye, &(JobRequest){.settings = settings, .table = &honest.table}, &misled,
                          &error));
    assert_contains(error.cause, "does not show open table");
    assert_near(error.x_mm, 30, 1);
    job_plan_free(&honest);
    job_plan_free(&misled);
    text_free(&photo);
    free(settings);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_tip_at_its_gap_is_passed_and_one_that_touches_is_not,
                               start_afresh),
        cmocka_unit_test_setup(without_the_empty_table_wires_are_passed_and_leather_is_not,
                               start_afresh),
        cmocka_unit_test_setup(a_thin_strap_is_seen_where_no_netting_shows, start_afresh),
        cmocka_unit_test_setup(drops_stains_and_fibres_do_not_hide_the_table, start_afresh),
        cmocka_unit_test_setup(a_reflection_is_not_open_table_and_a_hole_is, start_afresh),
        cmocka_unit_test_setup(the_dyeing_job_refuses_outlines_that_its_photo_belies, start_afresh),
    };
    return cmocka_run_group_tests(tests, NULL, start_afresh);
}
