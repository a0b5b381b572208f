/* The screen's keys and words about a sheet. */
#include "support/desk.h"
#include "support/unit.h"

static Desk *open_searching(void)
{
    Desk *desk = desk_open_planned();
    desk->snapshot.work = (WorkView){.next = NEXT_WAIT,
                                     .activity = "Nesting",
                                     .job_id = desk->snapshot.scene.job_id,
                                     .cuts_sheet = true,
                                     .sheet_id = 4,
                                     .search = {true, 34, 0.712, 0, 0.3, 42}};
    return desk;
}

TEST(s_accepts_a_layout_and_the_keys_after_it_start_nothing)
{
    Desk *desk = open_searching();
    assert_contains(desk_show(desk, 80, 24), "Parts: 34, using 71.2% of the sheet.");
    assert_contains(desk_show(desk, 80, 24), "0:42 left");
    desk_type(desk, "sy");
    desk_only_command(desk, COMMAND_ACCEPT_LAYOUT);
    desk->snapshot.work = (WorkView){.next = NEXT_START, .plan_id = 8};
    screen_follow(desk->screen, true);
    desk_type(desk, "y");
    assert_true(desk->sent.count == 0 && !desk->screen->asking.open);
    desk_close(desk);
}

TEST(a_key_that_was_meant_for_one_sheet_marks_no_other)
{
    Desk *desk = open_searching();
    desk_type(desk, "l");
    desk_press(desk, PRESS_ENTER);
    assert_int_equal(desk_only_command(desk, COMMAND_MARK_SCAR)->id, 4);
    desk->snapshot.work.sheet_id = 5;
    desk_press(desk, PRESS_ENTER);
    assert_int_equal(desk->sent.count, 0);

    desk_show(desk, 80, 24);
    desk->snapshot.machine.x_mm = 170;
    desk->snapshot.machine.y_mm = 130;
    desk_type(desk, "o,");
    desk_press(desk, PRESS_ENTER);
    const StationCommand *sent = desk_only_command(desk, COMMAND_MARK_SCAR);
    assert_true(sent->id == 5 && sent->x == 170 && sent->to_y == 130 && sent->number == 7);
    desk_type(desk, "n");
    assert_int_equal(desk->sent.count, 0);
    desk_type(desk, "y");
    desk_only_command(desk, COMMAND_CLEAR_MARKS);
    desk_close(desk);
}

TEST(the_start_question_counts_the_warnings_that_it_does_not_show)
{
    static const SceneText summary[] = {{"Parts: 3"}, {"Warning: one"}, {"Warning: two"}};
    Desk *desk = desk_open_planned();
    desk->snapshot.scene.summary = memory_copy(summary, COUNT_OF(summary), sizeof *summary);
    desk->snapshot.scene.summary_count = COUNT_OF(summary);
    desk->snapshot.work.warning = (FaultText){.cause = "one"};
    desk_type(desk, "s");
    assert_contains(desk_show(desk, 80, 24), "MORE WARNINGS: 1.");
    desk_close(desk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(s_accepts_a_layout_and_the_keys_after_it_start_nothing),
        cmocka_unit_test(a_key_that_was_meant_for_one_sheet_marks_no_other),
        cmocka_unit_test(the_start_question_counts_the_warnings_that_it_does_not_show),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
