/* What keys send to the station, and what they must not. */
#include "support/unit.h"

#include "base/random.h"
#include "support/desk.h"
#include "support/scratch.h"
#include "tui/path.h"

static void notify(Desk *desk, const char *cause)
{
    Notice *notice = &desk->snapshot.notice;
    *notice = (Notice){.serial = notice->serial + 1, .refused = true};
    string_copy(notice->text.cause, sizeof notice->text.cause, cause);
    screen_follow(desk->screen, true);
}

TEST(only_y_starts_and_it_names_the_plan_that_was_shown)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "s\rsn");
    assert_int_equal(desk->sent.count, 0);
    desk_type(desk, "SY");
    assert_int_equal(desk_only_command(desk, COMMAND_START)->id, 7);
    desk_close(desk);
}

TEST(a_question_is_withdrawn_when_the_plan_changes)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "s");
    desk->snapshot.work.plan_id++;
    screen_follow(desk->screen, true);
    assert_contains(desk_show(desk, 80, 24), "The plan has changed");
    desk_type(desk, "y");
    assert_int_equal(desk->sent.count, 0);
    desk_close(desk);
}

TEST(a_stop_withdraws_the_question_to_start)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "sxy");
    desk_only_command(desk, COMMAND_STOP);
    desk_close(desk);
}

TEST(starting_from_another_view_brings_the_plan_into_sight)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "\tw2s");
    assert_contains(desk_show(desk, 80, 24), "Preview");
    desk_close(desk);
}

TEST(pasted_letters_are_not_obeyed)
{
    Desk *desk = desk_open_planned();
    for (const char *letter = "csy"; *letter; letter++)
        screen_press(desk->screen, (Press){.key = *letter, .pasted = true});
    assert_int_equal(desk->sent.count, 0);
    desk_close(desk);
}

TEST(space_holds_and_only_y_resumes)
{
    Desk *desk = desk_open_planned();
    desk->snapshot.machine.state = STATION_RUNNING;
    desk_type(desk, " ");
    desk_only_command(desk, COMMAND_HOLD);
    desk->snapshot.machine.state = STATION_HELD;
    desk_type(desk, "   ");
    assert_int_equal(desk->sent.count, 0);
    desk_type(desk, "y");
    desk_only_command(desk, COMMAND_RESUME);
    desk_close(desk);
}

TEST(in_a_text_field_x_is_a_letter_and_ctrl_c_stops)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "\tabox n\xc2\xb0"
                    "1\003");
    desk_only_command(desk, COMMAND_STOP);
    desk_type(desk, "\t\tx");
    desk_only_command(desk, COMMAND_STOP);
    desk_type(desk, "12\r");
    const StationCommand *add = desk_only_command(desk, COMMAND_ADD_JOB);
    assert_string_equal(add->name, "box n\xc2\xb0"
                                   "1");
    assert_int_equal(add->number, 12);
    desk_close(desk);
}

TEST(a_refused_form_comes_back_as_it_was_typed)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "\taBelts\r");
    notify(desk, "the disk is full");
    const char *shown = desk_show(desk, 80, 24);
    assert_contains(shown, "Belts");
    assert_contains(shown, "The disk is full.");
    desk_close(desk);
}

TEST(a_later_refusal_does_not_bring_an_accepted_form_back)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "\taBelts\r");
    screen_follow(desk->screen, true);
    notify(desk, "something else");
    assert_null(strstr(desk_show(desk, 80, 24), "Add a job"));
    desk_close(desk);
}

TEST(the_queues_cursor_stays_on_its_job)
{
    Desk *desk = desk_open_planned();
    desk_add_job(desk, "Belts", JOB_QUEUED);
    desk_type(desk, "\t");
    desk_press(desk, PRESS_DOWN);
    JobView *jobs = desk->snapshot.jobs.items;
    JobView first = jobs[0];
    jobs[0] = jobs[1];
    jobs[1] = first;
    desk_type(desk, "ny");
    assert_int_equal(desk_only_command(desk, COMMAND_CANCEL_JOB)->id, 2);
    desk_close(desk);
}

TEST(jog_steps_follow_the_choice_and_are_locked_out_in_a_job)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "\t\t---v");
    desk_press(desk, PRESS_DOWN);
    const StationCommand *step = desk_only_command(desk, COMMAND_JOG_STEP);
    assert_near(step->y, -0.01, 0);
    assert_near(step->feed_mm_min, 3000, 0);
    desk_type(desk, "+++++");
    desk_press(desk, PRESS_RIGHT);
    assert_near(desk_only_command(desk, COMMAND_JOG_STEP)->x, 10, 0);
    desk->snapshot.machine.state = STATION_RUNNING;
    desk_press(desk, PRESS_RIGHT);
    assert_int_equal(desk->sent.count, 0);
    assert_contains(desk_show(desk, 80, 24), "cannot do that while a job runs");
    desk_close(desk);
}

TEST(leaving_the_jog_panel_ends_a_held_jog)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "\t\t");
    for (int i = 0; i < 6; i++) {
        desk_wait(desk, 0.03);
        screen_press(desk->screen,
                     (Press){.key = i < 5 ? PRESS_UP : PRESS_TAB, .at_s = desk->now_s});
    }
    assert_int_equal(ARRAY_LAST(&desk->sent).kind, COMMAND_JOG_CANCEL);
    desk_close(desk);
}

TEST(a_stretch_from_corner_to_corner_is_that_side_whichever_way_it_was_walked)
{
    const int ways[] = {PRESS_UP, PRESS_DOWN};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        Desk *desk = desk_open_planned();
        desk_type(desk, "le\r");
        desk_press(desk, ways[i]);
        desk_type(desk, "\r");
        const StationCommand *stretch = desk_only_command(desk, COMMAND_LEAVE_OUT_STRETCH);
        Vec2 from = vec2(stretch->x - 200, stretch->y - 150);
        Vec2 to = vec2(stretch->to_x - 200, stretch->to_y - 150);
        assert_near(fabs(from.x) + fabs(from.y), 80, 1e-3);
        assert_near(vec2_cross(from, to), 3000, 0.1); /* neighbouring corners, anticlockwise */
        desk_close(desk);
    }
}

TEST(a_hole_is_chosen_with_the_arrows)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "l");
    desk_press(desk, PRESS_UP);
    desk_type(desk, "\r");
    assert_int_equal(desk_only_command(desk, COMMAND_LEAVE_OUT_RING)->ring, 1);
    desk_close(desk);
}

TEST(file_names_complete_as_far_as_they_agree)
{
    scratch_write_text("load-\xc3\xa9.jpg", "");
    scratch_write_text("load-\xc3\xa8.jpg", "");
    char typed[STATION_PATH_SIZE];
    string_copy(typed, sizeof typed, scratch_path("lo"));
    path_complete(typed, sizeof typed);
    assert_string_equal(typed, scratch_path("load-"));
    string_copy(typed, sizeof typed, scratch_path("load-\xc3\xa9"));
    path_complete(typed, sizeof typed);
    assert_string_equal(typed, scratch_path("load-\xc3\xa9.jpg"));
}

static int random_key(Random *random)
{
    static const char letters[] = "abcdefghiklmnopqrstuvwyz1234567+-<>,./$? \t\t\r\r\033\033\177";
    if (random_below(random, 4) == 0)
        return PRESS_UP + random_below(random, PRESS_F1 - PRESS_UP + 1);
    return letters[random_below(random, sizeof letters - 1)];
}

static void check_commands(const Desk *desk, int key, bool watching)
{
    for (size_t i = 0; i < desk->sent.count; i++) {
        CommandKind kind = desk->sent.items[i].kind;
        bool sets_off = kind == COMMAND_START || kind == COMMAND_DRY_RUN || kind == COMMAND_HOME ||
                        kind == COMMAND_RESUME || kind == COMMAND_TANK ||
                        kind == COMMAND_SKIP_DRYING;
        require(!sets_off || key == 'y', "command %d was sent by key %d", kind, key);
        require(!watching || kind == COMMAND_HOLD || kind == COMMAND_ASK_CONTROL ||
                    kind == COMMAND_EXPORT_HISTORY,
                "a watching screen sent command %d", kind);
    }
}

TEST(after_any_keys_in_any_state_and_size_stop_works_and_nothing_sets_off_unconfirmed)
{
    Random random = {4};
    for (int trial = 0; trial < 120; trial++) {
        Desk *desk = desk_open_planned();
        bool watching = trial % 4 == 0;
        desk->snapshot.control.holder = watching ? 2 : 1;
        for (int i = 0; i < 80; i++) {
            if (i % 20 == 19) {
                desk->snapshot.machine.state = (StationState)random_below(&random, STATION_STATES);
                desk->snapshot.work.job_state = (JobState)random_below(&random, JOB_STATES);
                screen_follow(desk->screen, true);
            }
            int key = random_key(&random);
            desk->sent.count = 0;
            desk_press(desk, key);
            check_commands(desk, key, watching);
            if (i % 4 == 0)
                desk_show(desk, 1 + random_below(&random, 110), 1 + random_below(&random, 32));
        }
        desk->sent.count = 0;
        desk_press(desk, screen_takes_text(desk->screen) ? PRESS_CTRL_C : 'x');
        desk_only_command(desk, COMMAND_STOP);
        desk_close(desk);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_y_starts_and_it_names_the_plan_that_was_shown),
        cmocka_unit_test(a_question_is_withdrawn_when_the_plan_changes),
        cmocka_unit_test(a_stop_withdraws_the_question_to_start),
        cmocka_unit_test(starting_from_another_view_brings_the_plan_into_sight),
        cmocka_unit_test(pasted_letters_are_not_obeyed),
        cmocka_unit_test(space_holds_and_only_y_resumes),
        cmocka_unit_test(in_a_text_field_x_is_a_letter_and_ctrl_c_stops),
        cmocka_unit_test(a_refused_form_comes_back_as_it_was_typed),
        cmocka_unit_test(a_later_refusal_does_not_bring_an_accepted_form_back),
        cmocka_unit_test(the_queues_cursor_stays_on_its_job),
        cmocka_unit_test(jog_steps_follow_the_choice_and_are_locked_out_in_a_job),
        cmocka_unit_test(leaving_the_jog_panel_ends_a_held_jog),
        cmocka_unit_test(a_stretch_from_corner_to_corner_is_that_side_whichever_way_it_was_walked),
        cmocka_unit_test(a_hole_is_chosen_with_the_arrows),
        cmocka_unit_test(file_names_complete_as_far_as_they_agree),
        cmocka_unit_test(
            after_any_keys_in_any_state_and_size_stop_works_and_nothing_sets_off_unconfirmed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
