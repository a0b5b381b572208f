/* Dyeing with a library of parts. */
#include <unistd.h>

#include "job/dye/dye_job.h"
#include "job/library/inspection.h"
#include "job/library/rejects.h"
#include "support/dye_cases.h"
#include "support/library/pieces.h"
#include "support/outline_truth.h"
#include "support/scratch.h"
#include "support/unit.h"

static Parts parts;
static Settings *settings;
static Error error;

static void lay(Table *table, FamilyPart part, Laying laying)
{
    Part laid = lay_part(&parts.items[part], &laying);
    ARRAY_PUSH(&table->work, patch_copy(&laid.shape));
    part_free(&laid);
}

/* A good flap, a loop with a nick at X200 Y108, and a stranger at X300 Y100. */
static Table mixed_table(void)
{
    Table table = {0};
    lay(&table, PART_FLAP, (Laying){.at = {100, 100}});
    lay(&table, PART_LOOP, (Laying){.at = {200, 100}});
    nick_patch(&ARRAY_LAST(&table.work), vec2(200, 108), 1);
    lay_patch(&table.work, box_ring(290, 95, 310, 105));
    return table;
}

static double ink_distance_mm(const JobPlan *plan, Vec2 place)
{
    DyeJudgement judged = dye_judge(&plan->path, &plan->table.work);
    double distance_mm = lines_distance(&judged.inked, place);
    polylines_free(&judged.inked);
    return distance_mm;
}

TEST(rejects_refuse_until_they_are_left_out)
{
    Table table = mixed_table();
    Omissions omissions = {0};
    JobRequest request = {settings, .name = "load", .table = &table, .omissions = &omissions};
    JobPlan refused = {0}, plan = {0};
    assert_false(job_plan(&dye_job, &request, &refused, &error));
    assert_contains(error.cause, "patch 2 is a bad loop: 1.0 mm of leather is missing");
    assert_contains(error.cause, "1 more patch");
    assert_near(vec2_distance(vec2(error.x_mm, error.y_mm), vec2(200, 107)), 0, 0.5);
    assert_int_equal(refused.table.pieces.count, 3);
    assert_int_equal(refused.table.pieces.items[2].verdict, PIECE_UNKNOWN);

    /* Part of a reject is not enough. */
    request.table = &refused.table;
    ARRAY_PUSH(&omissions, (Omission){.kind = OMIT_PATCH, .at = {200, 100}});
    ARRAY_PUSH(&omissions, (Omission){OMIT_STRETCH, {291, 95}, {290, 100}});
    assert_false(job_plan(&dye_job, &request, &plan, &error));
    assert_contains(error.cause, "patch 3 at X300 Y100 is unknown");
    job_plan_free(&plan);

    assert_int_equal(rejects_omit(&refused.table, &omissions), 1);
    assert_succeeds(job_plan(&dye_job, &request, &plan, &error), error);
    assert_contains(plan.summary.data,
                    "Good pieces: 1 x flap\nNOT DYED: 2 bad or unknown\n  patch 2");
    assert_near(ink_distance_mm(&plan, vec2(145, 90)), 2.2, 0.05);
    assert_true(ink_distance_mm(&plan, vec2(100, 75)) > 20); /* the flap's bare side */
    assert_true(ink_distance_mm(&plan, vec2(200, 100)) > 40);
    assert_true(ink_distance_mm(&plan, vec2(300, 100)) > 100);
    job_plan_free(&plan);
    job_plan_free(&refused);
    ARRAY_FREE(&omissions);
    table_free(&table);
}

TEST(without_a_library_every_edge_is_dyed)
{
    Table table = mixed_table();
    Settings *plain = NEW(Settings, 1);
    settings_defaults(plain);
    JobPlan plan = {0};
    assert_succeeds(job_plan(&dye_job, &(JobRequest){plain, .table = &table}, &plan, &error),
                    error);
    assert_int_equal(plan.table.pieces.count, 0);
    assert_null(strstr(plan.summary.data, "pieces"));
    assert_near(ink_distance_mm(&plan, vec2(100, 75)), 2.2, 0.05);
    job_plan_free(&plan);
    table_free(&table);
    free(plain);
}

/* A loop at X55 Y40 whose bare end was chosen to be on this side: -1 or 1. */
static Table loop_table(double side)
{
    Table table = {0};
    Part laid = lay_part(&parts.items[PART_LOOP], &(Laying){{55, 40}, .turn_rad = acos(side)});
    ARRAY_PUSH(&table.work, laid.shape);
    table.bare = laid.bare;
    return table;
}

TEST(a_new_photo_and_a_stored_table_keep_the_earlier_choice)
{
    SimTable sim = small_table();
    Settings *station = outline_settings(&sim, &(Conditions){.no_empty_photo = true});
    station->library = settings->library;
    Table seen = loop_table(1);
    Bytes photo = outline_jpeg(outline_photo(&sim, &seen.work, &(Conditions){0}));
    for (int i = 0; i < 4; i++) {
        Table earlier = loop_table(i % 2 ? 1 : -1);
        JobRequest request = {station, &photo, .name = "load"};
        *(i < 2 ? &request.earlier : &request.table) = &earlier;
        JobPlan plan = {0};
        assert_succeeds(job_plan(&dye_job, &request, &plan, &error), error);
        assert_string_equal(plan.table.pieces.items[0].part, "loop");
        assert_near(lines_apart_mm(&plan.table.bare, &earlier.bare), 0, 0.3);
        job_plan_free(&plan);
        table_free(&earlier);
    }
    text_free(&photo);
    table_free(&seen);
    free(station);
}

TEST(the_choice_outlasts_a_spoilt_photo_a_damaged_file_and_a_nudge)
{
    for (int side = -1; side <= 1; side += 2) {
        Table first = loop_table(side), spoilt = loop_table(1), faulty = loop_table(1), last = {0};
        nick_patch(&spoilt.work.items[0], vec2(55, 48), 2);
        assert_succeeds(inspect_table(settings, &first, &spoilt, &error), error);
        assert_int_equal(spoilt.pieces.items[0].verdict, PIECE_BAD);
        scratch_write_text("parts/torn.dxf", "0\nSECTION\n");
        assert_false(inspect_table(settings, &spoilt, &faulty, &error));
        assert_int_equal(unlink(scratch_path("parts/torn.dxf")), 0);
        lay(&last, PART_LOOP, (Laying){{58, 42}, .turn_rad = 0.1});
        assert_succeeds(inspect_table(settings, &faulty, &last, &error), error);
        assert_near(last.bare.items[0].items[0].x, 58 + 30 * side, 2);
        table_free(&first);
        table_free(&spoilt);
        table_free(&faulty);
        table_free(&last);
    }
}

int main(void)
{
    parts = workshop_parts(0);
    settings = write_library("parts", &parts);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rejects_refuse_until_they_are_left_out),
        cmocka_unit_test(without_a_library_every_edge_is_dyed),
        cmocka_unit_test(a_new_photo_and_a_stored_table_keep_the_earlier_choice),
        cmocka_unit_test(the_choice_outlasts_a_spoilt_photo_a_damaged_file_and_a_nudge),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    parts_free(&parts);
    free(settings);
    return failed;
}
