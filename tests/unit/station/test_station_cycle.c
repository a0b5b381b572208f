/* The station's cycle: photograph, plan, start, coats, stale plans and leaving edges bare. */
#include "support/unit.h"
#include "support/workshop.h"

/* The tip's centre runs 2.2 mm off the edges of workshop_leather. */
static const double PLATE_MM = 2 * (74 + 44) + 2 * M_PI * 10.2, HOLE_MM = 2 * M_PI * 9.8,
                    DISC_MM = 2 * M_PI * 32.2, LEADS_MM = 20;

static void assert_work_planned(const Workshop *shop, double edges_mm, int strokes)
{
    assert_near(workshop_scene_mm(shop, SCENE_WORK), edges_mm + strokes * LEADS_MM / 2,
                strokes * LEADS_MM / 2 + 1);
}

TEST(a_photo_with_an_empty_queue_becomes_a_job_that_runs_and_keeps_its_files)
{
    Workshop *shop = workshop_open("");
    const Snapshot *view = shop->view;
    assert_int_equal(view->work.next, NEXT_PHOTOGRAPH);
    assert_contains(ASK(shop, COMMAND_START), "no plan");
    workshop_plan(shop, 0);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_READY);
    assert_int_equal(view->scene.label_count, 2);
    assert_non_null(view->scene.picture);
    assert_work_planned(shop, PLATE_MM + HOLE_MM + DISC_MM, 3);
    double estimate_s = view->work.seconds_left;

    assert_contains(ASK(shop, COMMAND_START, .id = view->work.plan_id + 1), "plan has changed");
    workshop_start(shop);
    workshop_settle(shop);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_DONE);
    assert_true(view->machine.in_tank);
    assert_int_equal(view->work.scene_points_done, view->scene.point_count);
    assert_int_equal(view->history.count, 1);
    assert_near(view->history.items[0].work_mm, workshop_scene_mm(shop, SCENE_WORK), 2);
    assert_near(view->history.items[0].seconds, estimate_s, 0.2 * estimate_s);
    assert_contains(ASK(shop, COMMAND_START, .id = 1), "no plan");

    static const char *const kept[] = {"photo.jpg", "outlines.json", "program.nc", "settings.ini"};
    for (size_t i = 0; i < COUNT_OF(kept); i++) {
        Text path = {0};
        text_printf(&path, "%s/jobs/1/1/%s", view->site.state_dir, kept[i]);
        require(file_exists(text_string(&path)), "%s is not kept", kept[i]);
        text_free(&path);
    }
    workshop_close(shop);
}

TEST(each_load_waits_for_its_own_photo)
{
    Workshop *shop = workshop_open("");
    DO(shop, COMMAND_ADD_JOB, .number = 2);
    for (int load = 1; load <= 2; load++) {
        workshop_plan(shop, 5 * (load - 1));
        assert_false(shop->view->work.leather_moved);
        assert_int_equal(strstr(shop->view->work.warning.cause, "last load had edges") != NULL,
                         load == 2);
        DO(shop, COMMAND_LEAVE_OUT_PATCH, .patch = 0);
        workshop_settle(shop);
        workshop_start(shop);
        workshop_settle(shop);
        assert_int_equal(shop->view->work.next, NEXT_PHOTOGRAPH);
        assert_int_equal(workshop_job(shop, 1)->loads_done, load);
        assert_int_equal(workshop_job(shop, 1)->state, load < 2 ? JOB_QUEUED : JOB_DONE);
    }
    workshop_close(shop);
}

TEST(unmoved_leather_gets_its_next_coat_after_drying)
{
    Workshop *shop = workshop_dry_first_coat("");
    assert_contains(ASK(shop, COMMAND_JOG_STEP, .x = 1, .feed_mm_min = 600), "locked out");
    workshop_finish_drying(shop, 0);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_DONE);
    assert_int_equal(shop->view->history.count, 2);
    assert_int_equal(shop->view->history.items[0].coat, 2);
    assert_near(shop->view->history.items[0].work_mm, shop->view->history.items[1].work_mm, 0.5);
    workshop_close(shop);
}

TEST(leather_that_moved_between_coats_is_planned_anew_and_waits)
{
    Workshop *shop = workshop_dry_first_coat("");
    workshop_finish_drying(shop, 1);
    assert_int_equal(shop->view->work.next, NEXT_START);
    assert_true(shop->view->work.leather_moved);
    assert_near(shop->view->scene.mark_x_mm, 250, 33);
    assert_int_equal(shop->view->history.count, 1);
    DO(shop, COMMAND_START, .id = shop->view->work.plan_id, .same_leather = true);
    workshop_settle(shop);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_DONE);
    workshop_close(shop);
}

TEST(a_hold_while_drying_makes_the_next_coat_wait_for_a_person)
{
    Workshop *shop = workshop_dry_first_coat("");
    DO(shop, COMMAND_HOLD);
    workshop_finish_drying(shop, 0);
    assert_int_equal(shop->view->work.next, NEXT_START);
    assert_int_equal(shop->view->work.coat, 2);
    assert_int_equal(shop->view->history.count, 1);
    workshop_close(shop);
}

TEST(a_stop_while_drying_keeps_the_coat_and_starts_nothing)
{
    Workshop *shop = workshop_dry_first_coat("");
    DO(shop, COMMAND_STOP);
    clock_wait(&shop->clock, 1000);
    workshop_settle(shop);
    assert_int_equal(shop->view->work.next, NEXT_RECOVER);
    workshop_restart(shop);
    workshop_plan(shop, 0);
    assert_int_equal(shop->view->work.coat, 2);
    assert_work_planned(shop, PLATE_MM + HOLE_MM + DISC_MM, 3);
    workshop_close(shop);
}

TEST(a_stale_plan_is_checked_before_it_runs)
{
    Workshop *shop = workshop_open("");
    workshop_plan(shop, 0);
    const Bytes *moved = workshop_photo(1);
    clock_wait(&shop->clock, 121);
    workshop_start(shop);
    workshop_hand_photo(shop, moved);
    workshop_settle(shop);
    assert_true(shop->view->work.leather_moved);
    assert_int_equal(shop->view->history.count, 0);

    clock_wait(&shop->clock, 121);
    workshop_start(shop);
    workshop_hand_photo(shop, moved);
    workshop_settle(shop);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_DONE);
    workshop_close(shop);
}

TEST(a_hold_during_the_check_withdraws_the_start)
{
    Workshop *shop = workshop_open("");
    workshop_plan(shop, 0);
    clock_wait(&shop->clock, 121);
    workshop_start(shop);
    DO(shop, COMMAND_HOLD);
    workshop_hand_photo(shop, workshop_photo(0));
    workshop_settle(shop);
    assert_int_equal(shop->view->work.next, NEXT_START);
    assert_int_equal(shop->view->history.count, 0);
    workshop_close(shop);
}

TEST(the_plan_follows_what_is_left_out)
{
    Workshop *shop = workshop_open("");
    workshop_plan(shop, 0);
    int64_t first_plan = shop->view->work.plan_id;
    DO(shop, COMMAND_LEAVE_OUT_RING, .patch = 0, .ring = 1);
    DO(shop, COMMAND_LEAVE_OUT_PATCH, .patch = 1);
    workshop_settle(shop);
    assert_work_planned(shop, PLATE_MM, 1);
    assert_true(shop->view->scene.labels[1].left_out);
    assert_contains(ASK(shop, COMMAND_START, .id = first_plan), "plan has changed");
    assert_contains(ASK(shop, COMMAND_LEAVE_OUT_RING, .patch = 1, .ring = 1), "no such edge");

    DO(shop, COMMAND_LEAVE_OUT_PATCH, .patch = 1);
    DO(shop, COMMAND_LEAVE_OUT_STRETCH, .patch = 1, .x = 280, .y = 80, .to_x = 250, .to_y = 110);
    workshop_settle(shop);
    assert_near(workshop_scene_mm(shop, SCENE_LEFT_OUT), 2 * M_PI * (12 + 30.0 / 4), 1.5);
    workshop_plan(shop, 0);
    assert_near(workshop_scene_mm(shop, SCENE_LEFT_OUT), 2 * M_PI * (12 + 30.0 / 4), 1.5);

    DO(shop, COMMAND_RESTORE, .patch = -1);
    workshop_settle(shop);
    assert_work_planned(shop, PLATE_MM + HOLE_MM + DISC_MM, 3);
    workshop_close(shop);
}

TEST(a_dry_run_lays_no_ink_and_counts_for_nothing)
{
    Workshop *shop = workshop_open("[simulator]\nspeed = 50\n");
    workshop_plan(shop, 0);
    DO(shop, COMMAND_DRY_RUN, .id = shop->view->work.plan_id);
    bool left_the_tank = false;
    AWAIT(shop, shop->view->work.next != NEXT_WAIT ||
                    (left_the_tank |= shop->view->machine.x_mm > 50, shop->view->machine.ink_on));
    assert_false(shop->view->machine.ink_on);
    assert_true(left_the_tank);
    assert_true(shop->view->history.items[0].dry_run);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_READY);
    assert_int_equal(workshop_job(shop, 1)->loads_done, 0);

    workshop_start(shop);
    workshop_hand_photo(shop, workshop_photo(0));
    workshop_settle(shop);
    assert_false(shop->view->history.items[0].dry_run);
    assert_true(shop->view->history.items[0].work_mm > PLATE_MM + HOLE_MM + DISC_MM);
    workshop_close(shop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_photo_with_an_empty_queue_becomes_a_job_that_runs_and_keeps_its_files),
        cmocka_unit_test(each_load_waits_for_its_own_photo),
        cmocka_unit_test(unmoved_leather_gets_its_next_coat_after_drying),
        cmocka_unit_test(leather_that_moved_between_coats_is_planned_anew_and_waits),
        cmocka_unit_test(a_hold_while_drying_makes_the_next_coat_wait_for_a_person),
        cmocka_unit_test(a_stop_while_drying_keeps_the_coat_and_starts_nothing),
        cmocka_unit_test(a_stale_plan_is_checked_before_it_runs),
        cmocka_unit_test(a_hold_during_the_check_withdraws_the_start),
        cmocka_unit_test(the_plan_follows_what_is_left_out),
        cmocka_unit_test(a_dry_run_lays_no_ink_and_counts_for_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
