/* What the station asks before it moves or inks, and carrying on after a stop. */
#include "support/unit.h"
#include "support/workshop.h"

TEST(a_purge_away_from_the_tank_has_to_be_confirmed)
{
    Workshop *shop = workshop_open("");
    const MachineView *machine = &shop->view->machine;
    DO(shop, COMMAND_TANK);
    workshop_settle(shop);
    assert_true(machine->over_tank && !machine->tip_out_of_water);
    DO(shop, COMMAND_PURGE, .number = 1);
    DO(shop, COMMAND_PURGE, .number = 0);
    workshop_settle(shop);
    DO(shop, COMMAND_JOG_STEP, .x = 5, .feed_mm_min = 6000);
    workshop_settle(shop);
    assert_true(!machine->over_tank && machine->tip_out_of_water);
    assert_contains(ASK(shop, COMMAND_PURGE, .number = 1), "not over its tank");
    assert_false(machine->ink_on);
    DO(shop, COMMAND_PURGE, .number = 1, .away_from_tank = true);
    DO(shop, COMMAND_PURGE, .number = 0);
    workshop_close(shop);
}

static void run_load(Workshop *shop)
{
    workshop_plan(shop, 0);
    workshop_start(shop);
    workshop_settle(shop);
}

TEST(another_tip_is_asked_for_by_name_even_after_a_restart)
{
    Workshop *shop = workshop_open("");
    workshop_write_recipe(shop, "fine", "[dye]\ntip_diameter_mm = 3\n");
    run_load(shop);
    workshop_restart(shop);
    const WorkView *work = &shop->view->work;
    assert_string_equal(shop->view->machine.tool.name, "4 mm felt tip");
    DO(shop, COMMAND_ADD_JOB, .recipe = "fine", .number = 2);
    workshop_plan(shop, 0);
    assert_true(work->tool_change && work->tool.kind == SHOWN_FELT_TIP);
    assert_contains(ASK(shop, COMMAND_START, .id = work->plan_id), "needs the 3 mm felt tip");
    assert_int_equal(shop->view->history.count, 1);
    workshop_plan(shop, 0);
    assert_contains(ASK(shop, COMMAND_DRY_RUN, .id = work->plan_id), "needs the 3 mm felt tip");
    workshop_plan(shop, 0);
    DO(shop, COMMAND_START, .id = work->plan_id, .tool_fitted = true);
    assert_false(work->tool_change);
    assert_string_equal(shop->view->machine.tool.name, "3 mm felt tip");
    workshop_close(shop);
}

TEST(leather_that_was_just_dyed_is_warned_of)
{
    Workshop *shop = workshop_open("");
    run_load(shop);
    for (int restarts = 0; restarts < 2; restarts++) {
        workshop_plan(shop, 5); /* the disc is new, and the plate was left lying */
        assert_true(shop->view->work.already_done);
        assert_contains(shop->view->work.warning.cause, "dyed already");
        DO(shop, COMMAND_LEAVE_OUT_PATCH, .patch = 0);
        workshop_settle(shop);
        assert_false(shop->view->work.already_done);
        workshop_restart(shop);
    }
    workshop_close(shop);
}

TEST(leather_swapped_after_a_stop_never_counts_as_done_with_one_coat)
{
    Workshop *shop = workshop_dry_first_coat("");
    const WorkView *work = &shop->view->work;
    DO(shop, COMMAND_STOP);
    assert_true(work->can_restart_load);
    workshop_plan(shop, 5);
    workshop_plan(shop, 5); /* it has not moved since the photo before, which proves nothing */
    assert_true(work->leather_in_doubt && work->coat == 2);
    workshop_start(shop);
    workshop_settle(shop);
    assert_true(work->next == NEXT_START && work->coat == 1 && !work->leather_in_doubt);
    assert_int_equal(shop->view->history.count, 1);
    workshop_start(shop);
    AWAIT(shop, work->stage == STAGE_DRYING);
    assert_int_equal(workshop_job(shop, 1)->loads_done, 0);

    DO(shop, COMMAND_STOP);
    workshop_settle(shop);
    DO(shop, COMMAND_RESTART_LOAD, .id = 1);
    workshop_restart(shop);
    assert_true(workshop_job(shop, 1)->state == JOB_QUEUED && workshop_job(shop, 1)->coat == 1);
    assert_contains(ASK(shop, COMMAND_RESTART_LOAD, .id = 1), "no unfinished load");
    workshop_close(shop);
}

static Workshop *stopped_while_dyeing(void)
{
    Workshop *shop = workshop_open("[simulator]\nspeed = 40\n");
    workshop_plan(shop, 0);
    assert_contains(ASK(shop, COMMAND_RECOVER, .id = 1), "no stopped job");
    workshop_start(shop);
    AWAIT(shop, shop->view->work.fraction > 0.2);
    DO(shop, COMMAND_STOP);
    workshop_settle(shop);
    assert_true(shop->view->work.can_recover && shop->view->work.calls == 0);
    return shop;
}

TEST(one_command_homes_parks_checks_and_carries_on)
{
    Workshop *shop = stopped_while_dyeing();
    const Snapshot *view = shop->view;
    double whole_mm = workshop_scene_mm(shop, SCENE_WORK);
    DO(shop, COMMAND_RECOVER, .id = 1);
    assert_true(view->work.stage == STAGE_HOMING && view->work.moves_by_itself);
    assert_contains(ASK(shop, COMMAND_JOG_STEP, .x = 1, .feed_mm_min = 600), "locked out");
    workshop_hand_photo(shop, workshop_photo(0));
    workshop_settle(shop);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_DONE);
    assert_near(view->history.items[0].work_mm + view->history.items[1].work_mm, whole_mm + 15, 25);
    workshop_close(shop);
}

TEST(carrying_on_stops_at_a_plan_until_a_person_has_seen_the_move)
{
    Workshop *shop = workshop_dry_first_coat("");
    const WorkView *work = &shop->view->work;
    DO(shop, COMMAND_STOP);
    workshop_pass_time(shop, 600);
    for (int tries = 1; tries <= 2; tries++) {
        DO(shop, COMMAND_RECOVER, .id = 1);
        workshop_hand_photo(shop, workshop_photo(1));
        workshop_settle(shop);
        assert_true(work->next == NEXT_START && work->leather_moved && work->leather_in_doubt);
        assert_true(work->calls == tries && work->call == CALL_NEEDS_PERSON);
        assert_int_equal(shop->view->history.count, 1);
        DO(shop, COMMAND_RELOAD);
    }
    workshop_close(shop);
}

TEST(carrying_on_waits_for_the_last_coat_to_dry)
{
    Workshop *shop = workshop_dry_first_coat("");
    DO(shop, COMMAND_STOP);
    workshop_settle(shop);
    DO(shop, COMMAND_RECOVER, .id = 1);
    workshop_hand_photo(shop, workshop_photo(0));
    AWAIT(shop, shop->view->work.stage != STAGE_PLANNING);
    assert_true(shop->view->work.stage == STAGE_DRYING && shop->view->work.moves_by_itself);
    assert_near(shop->view->work.drying_seconds_left, 600, 5);
    workshop_close(shop);
}

TEST(carrying_on_under_changed_settings_stops_at_the_plan)
{
    Workshop *shop = workshop_dry_first_coat("");
    double before_mm = workshop_scene_mm(shop, SCENE_WORK);
    DO(shop, COMMAND_STOP);
    workshop_settle(shop);
    DO(shop, COMMAND_SET_SETTING, .name = "dye.gap_mm", .text = "1");
    DO(shop, COMMAND_RECOVER, .id = 1);
    workshop_hand_photo(shop, workshop_photo(0));
    AWAIT(shop, shop->view->work.stage != STAGE_PLANNING);
    assert_true(shop->view->work.next == NEXT_START && shop->view->work.call == CALL_NEEDS_PERSON);
    assert_true(fabs(workshop_scene_mm(shop, SCENE_WORK) - before_mm) > 1);
    workshop_close(shop);
}

TEST(a_stop_ends_the_carrying_on)
{
    Workshop *shop = stopped_while_dyeing();
    DO(shop, COMMAND_RECOVER, .id = 1);
    DO(shop, COMMAND_STOP);
    workshop_settle(shop);
    assert_true(shop->view->work.stage == STAGE_IDLE && shop->view->work.can_recover);
    assert_int_equal(shop->view->history.count, 1);
    workshop_close(shop);
}

TEST(a_screen_gets_the_photos_detail_where_it_asks)
{
    Workshop *shop = workshop_open("");
    const Scene *scene = &shop->view->scene;
    const SceneDetail *detail = &shop->view->detail;
    workshop_plan(shop, 0);
    assert_true(scene->drawing == SCENE_AS_EDGES && scene->summary_count > 0);
    assert_contains(ASK(shop, COMMAND_DETAIL, .id = scene->photo_id, .number = 9999), "pixels");
    /* The disc's right edge is at X280. */
    DO(shop, COMMAND_DETAIL, .id = scene->photo_id, .x = 276, .y = 79, .to_x = 286, .to_y = 81,
       .number = 100);
    AWAIT(shop, detail->photo_id != 0);
    assert_true(detail->photo_id == scene->photo_id && detail->picture_width == 100);
    const uint8_t *row = detail->picture + (size_t)(detail->picture_height / 2) * 100;
    int dark = 0;
    while (dark < 99 && 2 * row[dark] < row[0] + row[99])
        dark++;
    assert_near(detail->picture_box.min_x_mm + dark * 0.1, 280, 0.3);
    workshop_close(shop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_purge_away_from_the_tank_has_to_be_confirmed),
        cmocka_unit_test(another_tip_is_asked_for_by_name_even_after_a_restart),
        cmocka_unit_test(leather_that_was_just_dyed_is_warned_of),
        cmocka_unit_test(leather_swapped_after_a_stop_never_counts_as_done_with_one_coat),
        cmocka_unit_test(one_command_homes_parks_checks_and_carries_on),
        cmocka_unit_test(carrying_on_stops_at_a_plan_until_a_person_has_seen_the_move),
        cmocka_unit_test(carrying_on_waits_for_the_last_coat_to_dry),
        cmocka_unit_test(carrying_on_under_changed_settings_stops_at_the_plan),
        cmocka_unit_test(a_stop_ends_the_carrying_on),
        cmocka_unit_test(a_screen_gets_the_photos_detail_where_it_asks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
