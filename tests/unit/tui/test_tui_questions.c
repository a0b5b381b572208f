/* What the questions say and send, and the warnings round them. */
#include "support/unit.h"

#include "support/desk.h"

TEST(the_start_question_names_the_tool_and_the_coats_that_follow_by_themselves)
{
    Desk *desk = desk_open_planned();
    WorkView *work = &desk->snapshot.work;
    desk_type(desk, "s");
    assert_null(strstr(desk_show(desk, 80, 24), "BY ITSELF"));
    desk_type(desk, "y");
    assert_false(desk_only_command(desk, COMMAND_START)->tool_fitted);
    work->tool = (ToolView){SHOWN_FELT_TIP, "3 mm felt tip"};
    work->tool_change = work->already_done = true;
    work->coats = 2;
    work->drying_s = 90;
    desk_type(desk, "s");
    const char *shown = desk_show(desk, 80, 24);
    assert_contains(shown, "fit the 3 mm felt tip");
    assert_contains(shown, "STARTS BY ITSELF, after about 1:30");
    assert_contains(shown, "FINISHED ALREADY");
    assert_contains(shown, "Keep hands clear");
    desk_type(desk, "y");
    assert_true(desk_only_command(desk, COMMAND_START)->tool_fitted);
    desk_close(desk);
}

TEST(leather_in_doubt_is_called_the_same_or_begun_again)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "bysy");
    assert_false(desk_only_command(desk, COMMAND_START)->same_leather);
    desk->snapshot.work.leather_in_doubt = desk->snapshot.work.can_restart_load = true;
    desk_type(desk, "s");
    assert_contains(desk_show(desk, 80, 24), "SAME LEATHER?");
    desk_type(desk, "y");
    assert_true(desk_only_command(desk, COMMAND_START)->same_leather);
    desk_type(desk, "by");
    assert_int_equal(desk_only_command(desk, COMMAND_RESTART_LOAD)->id, 1);
    desk_close(desk);
}

TEST(one_answer_carries_on_after_a_stop_even_from_an_alarm)
{
    Desk *desk = desk_open_planned();
    desk->snapshot.machine.state = STATION_ALARM;
    desk->snapshot.work = (WorkView){
        .next = NEXT_HOME, .job_id = 1, .job_state = JOB_INTERRUPTED, .can_recover = true};
    assert_contains(desk_show(desk, 80, 24), "press s to carry on");
    desk_type(desk, "sy");
    assert_int_equal(desk_only_command(desk, COMMAND_RECOVER)->id, 1);
    desk_close(desk);
}

TEST(ink_is_opened_on_a_yes_and_shut_at_once)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "\t\tpy");
    assert_false(desk_only_command(desk, COMMAND_PURGE)->away_from_tank);
    desk->snapshot.machine.over_tank = false;
    desk_type(desk, "p");
    assert_contains(desk_show(desk, 80, 24), "NOT OVER ITS TANK");
    desk_type(desk, "y");
    assert_true(desk_only_command(desk, COMMAND_PURGE)->away_from_tank);
    desk->snapshot.machine.ink_on = true;
    desk_type(desk, "p");
    assert_int_equal(desk_only_command(desk, COMMAND_PURGE)->number, 0);
    desk_close(desk);
}

TEST(the_console_asks_before_a_move_and_x_stops_meanwhile)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "3$$\r");
    desk_only_command(desk, COMMAND_CONSOLE);
    desk_type(desk, "$110=6000\r");
    desk_only_command(desk, COMMAND_CONSOLE);
    desk_type(desk, "$15=1\rn$110=1 G0\rn");
    desk_type(desk, "$H\rx");
    desk_only_command(desk, COMMAND_STOP);
    desk_type(desk, "G0 X5\ry");
    assert_string_equal(desk_only_command(desk, COMMAND_CONSOLE)->text, "G0 X5");
    assert_contains(desk_show(desk, 80, 24), "Enter Send");
    desk_close(desk);
}

TEST(the_next_step_follows_what_the_controller_waits_for)
{
    Desk *desk = desk_open(GLYPHS_ASCII);
    MachineView *machine = &desk->snapshot.machine;
    desk->snapshot.work.next = NEXT_TANK;
    machine->origin_missing = true;
    assert_contains(desk_show(desk, 80, 1), "set the origin");
    desk->snapshot.work.next = NEXT_HOME;
    machine->emergency_stop = true;
    assert_contains(desk_show(desk, 80, 1), "release the emergency stop");
    *machine = (MachineView){.state = STATION_HELD, .pause_reason = "Line 12 asks for tool 2."};
    desk_type(desk, " ");
    assert_contains(strstr(desk_show(desk, 80, 24), "[Resume]"), "asks for tool 2");
    desk_close(desk);
}

TEST(a_question_that_is_cut_short_or_forgotten_cannot_be_answered)
{
    Desk *desk = desk_open_planned();
    screen_press(desk->screen, (Press){.key = 's'});
    assert_contains(desk_show(desk, 60, 6), "Make the terminal larger");
    CursorPlace query;
    screen_output_sent(desk->screen, 0, &query);
    screen_tick(desk->screen, 0);
    screen_tick(desk->screen, desk->now_s = 2);
    screen_press(desk->screen, (Press){.key = 'y', .at_s = 2, .typed_after_s = 2});
    screen_tick(desk->screen, desk->now_s = 4);
    desk_wait(desk, 600);
    desk_type(desk, "y");
    assert_int_equal(desk->sent.count, 0);
    desk_close(desk);
}

TEST(a_machine_that_will_move_by_itself_is_never_called_idle_and_rings)
{
    Desk *desk = desk_open_planned();
    WorkView *work = &desk->snapshot.work;
    *work = (WorkView){.job_id = 1,
                       .job_state = JOB_DRYING,
                       .stage = STAGE_DRYING,
                       .moves_by_itself = true,
                       .drying_seconds_left = 65};
    screen_follow(desk->screen, true);
    assert_false(desk->screen->bell);
    assert_contains(desk_show(desk, 80, 1), " DRYING ");
    assert_contains(desk_show(desk, 80, 1), "next coat in 1:05");
    work->stage = STAGE_WARNING;
    work->calls++;
    screen_follow(desk->screen, true);
    assert_true(desk->screen->bell);
    desk_type(desk, "2");
    assert_contains(desk_show(desk, 80, 24), "HANDS CLEAR");
    work->stage = STAGE_PHOTO;
    strcpy(work->activity, "Photographing");
    assert_contains(desk_show(desk, 80, 1), "WILL MOVE");
    desk_close(desk);
}

TEST(quitting_warns_of_a_drying_tip_and_never_empties_the_machines_own_console)
{
    Desk *desk = desk_open_planned();
    desk->snapshot.machine.tip_out_of_water = true;
    desk->screen->stays_open = true;
    desk_type(desk, "qy");
    desk->screen->stays_open = false;
    desk_type(desk, "q");
    assert_contains(desk_show(desk, 80, 24), "out of the water");
    assert_false(desk->screen->quitting);
    desk_type(desk, "y");
    assert_true(desk->screen->quitting);
    desk_close(desk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_start_question_names_the_tool_and_the_coats_that_follow_by_themselves),
        cmocka_unit_test(leather_in_doubt_is_called_the_same_or_begun_again),
        cmocka_unit_test(one_answer_carries_on_after_a_stop_even_from_an_alarm),
        cmocka_unit_test(ink_is_opened_on_a_yes_and_shut_at_once),
        cmocka_unit_test(the_console_asks_before_a_move_and_x_stops_meanwhile),
        cmocka_unit_test(the_next_step_follows_what_the_controller_waits_for),
        cmocka_unit_test(a_question_that_is_cut_short_or_forgotten_cannot_be_answered),
        cmocka_unit_test(a_machine_that_will_move_by_itself_is_never_called_idle_and_rings),
        cmocka_unit_test(quitting_warns_of_a_drying_tip_and_never_empties_the_machines_own_console),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
