/* Faults, moves by hand and late keys between a plan and its run. The station runs on the test's
 * own thread. */
#include "station/core.h"
#include "support/scratch.h"
#include "support/unit.h"
#include "support/workshop.h"

static void jog_away(Workshop *shop)
{
    DO(shop, COMMAND_TIP, .number = 0);
    workshop_settle(shop);
    DO(shop, COMMAND_CONSOLE, .text = "G91 G0 X5");
    workshop_settle(shop);
    assert_false(shop->view->machine.over_tank);
}

TEST(a_plan_that_begins_at_the_tank_starts_nowhere_else)
{
    Workshop *shop = workshop_open_stepped("");
    StationCommand add = {.kind = COMMAND_ADD_JOB};
    string_copy(add.text, sizeof add.text,
                scratch_write("load.jpg", workshop_photo(0)->data, workshop_photo(0)->size));
    workshop_do(shop, add);
    DO(shop, COMMAND_PHOTOGRAPH);
    workshop_settle(shop);
    jog_away(shop);
    assert_contains(ASK(shop, COMMAND_START, .id = shop->view->work.plan_id), "not parked");
    workshop_close(shop);
}

TEST(after_a_move_by_hand_the_leather_is_checked_again)
{
    Workshop *shop = workshop_open_stepped("");
    workshop_plan(shop, 0);
    jog_away(shop);
    workshop_park(shop);
    workshop_start(shop);
    assert_int_equal(shop->view->work.stage, STAGE_PHOTO);

    shop->station->cycle.order.faults--; /* as if the controller had had one since */
    workshop_hand_photo(shop, workshop_photo(0));
    workshop_settle(shop);
    assert_true(shop->view->work.next == NEXT_START && shop->view->history.count == 0);
    assert_int_equal(shop->view->work.call, CALL_NEEDS_PERSON);
    workshop_close(shop);
}

TEST(a_position_lost_while_drying_interrupts_the_job)
{
    Workshop *shop = workshop_open_stepped("[recipe]\ncoats = 2\n");
    workshop_plan(shop, 0);
    workshop_start(shop);
    AWAIT(shop, shop->view->work.stage == STAGE_DRYING);
    assert_true(controller_home(shop->station->controller, NULL));
    controller_stop(shop->station->controller);
    AWAIT(shop, !shop->view->machine.homed);
    workshop_pass_time(shop, 0);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_INTERRUPTED);
    assert_true(!shop->view->work.moves_by_itself && shop->view->work.call == CALL_NEEDS_PERSON);
    workshop_close(shop);
}

TEST(a_jog_that_is_late_or_was_cancelled_moves_nothing)
{
    Workshop *shop = workshop_open_stepped("");
    QueuedRequest jog = {.request.command = {.kind = COMMAND_JOG_STEP, .x = 5, .feed_mm_min = 600}};
    workshop_settle(shop);
    for (int cancelled = 0; cancelled <= 1; cancelled++) {
        jog.halt_counts = inbox_halt_counts(&shop->station->inbox);
        if (cancelled)
            DO(shop, COMMAND_JOG_CANCEL);
        jog.received_s = clock_now_s(NULL) + (cancelled ? 60 : -1);
        assert_true(dispatch(shop->station, &jog, NULL));
        machine_refresh(shop->station);
        assert_int_equal(shop->station->machine.state, CONTROLLER_IDLE);
    }
    workshop_close(shop);
}

TEST(the_console_does_not_drag_the_tip_out_of_its_tank)
{
    Workshop *shop = workshop_open_stepped("");
    DO(shop, COMMAND_TANK);
    workshop_settle(shop);
    assert_contains(ASK(shop, COMMAND_CONSOLE, .text = "G0 X50"), "tank");
    assert_true(shop->view->machine.in_tank);
    workshop_close(shop);
}

TEST(a_homing_that_ends_early_is_never_shown_as_a_jog)
{
    Workshop *shop = workshop_open_stepped("[simulator]\nspeed = 1\nhomed = no\n");
    workshop_settle(shop);
    DO(shop, COMMAND_HOME);
    DO(shop, COMMAND_STOP);
    AWAIT(shop, shop->view->machine.state != STATION_HOMING);
    assert_int_not_equal(shop->view->machine.state, STATION_JOGGING);
    workshop_close(shop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plan_that_begins_at_the_tank_starts_nowhere_else),
        cmocka_unit_test(after_a_move_by_hand_the_leather_is_checked_again),
        cmocka_unit_test(a_position_lost_while_drying_interrupts_the_job),
        cmocka_unit_test(a_jog_that_is_late_or_was_cancelled_moves_nothing),
        cmocka_unit_test(a_homing_that_ends_early_is_never_shown_as_a_jog),
        cmocka_unit_test(the_console_does_not_drag_the_tip_out_of_its_tank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
