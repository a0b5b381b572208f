/* The key that leaves bad and unknown patches out, and what the screen says of them. */
#include "support/unit.h"

#include "sim/samples.h"
#include "support/desk.h"

/* A good, a bad and an unknown patch. */
static Desk *open_refused(void)
{
    Desk *desk = desk_open(GLYPHS_BRAILLE);
    Patches patches = {0};
    for (int i = 0; i < 3; i++)
        ARRAY_PUSH(&patches,
                   (Patch){.outer = sample_placed(sample_disc(90), vec2(70 + 130 * i, 150), 0)});
    desk_plan(desk, &patches);
    patches_free(&patches);
    SceneLabel *labels = desk->snapshot.scene.labels;
    labels[0].verdict = SCENE_GOOD_PART;
    labels[1] = (SceneLabel){200, 150, 1, false, SCENE_BAD_PART, "flap", 1, 200, 195, "a nick"};
    labels[2].verdict = SCENE_UNKNOWN_PART;
    desk->snapshot.work = (WorkView){.next = NEXT_MEND,
                                     .job_id = desk->snapshot.scene.job_id,
                                     .can_leave_out = true,
                                     .refusal.cause = "rejects"};
    return desk;
}

static void plan_the_rest(Desk *desk)
{
    WorkView *work = &desk->snapshot.work;
    work->stage = STAGE_PLANNING;
    screen_follow(desk->screen, true);
    *work = (WorkView){.next = NEXT_START, .job_id = work->job_id, .plan_id = 8};
    desk->snapshot.scene.labels[1].left_out = desk->snapshot.scene.labels[2].left_out = true;
    screen_follow(desk->screen, true);
}

TEST(s_leaves_the_rejects_out_and_only_a_later_y_starts)
{
    Desk *desk = open_refused();
    assert_contains(desk_show(desk, 160, 40), "Patch 2 is a bad flap: a nick. 1 patch is unknown.");
    assert_contains(desk_show(desk, 80, 24), ">!<");
    desk_type(desk, "sy");
    screen_follow(desk->screen, false);
    desk_only_command(desk, COMMAND_LEAVE_OUT_REJECTS);
    plan_the_rest(desk);
    assert_contains(desk_show(desk, 80, 24), "NOT DYED: patch 2, 3.");
    desk_wait(desk, 5);
    assert_int_equal(desk->sent.count, 0);
    desk_type(desk, "y");
    assert_int_equal(desk_only_command(desk, COMMAND_START)->id, 8);
    desk_close(desk);
}

TEST(another_key_meanwhile_brings_no_question)
{
    for (const char *key = "xn2"; *key; key++) {
        Desk *desk = open_refused();
        desk_type(desk, "s");
        desk_press(desk, *key);
        plan_the_rest(desk);
        assert_false(desk->screen->asking.open);
        desk_close(desk);
    }
}

TEST(with_no_good_piece_nothing_is_left_out)
{
    Desk *desk = open_refused();
    desk->snapshot.scene.labels[0].verdict = SCENE_UNKNOWN_PART;
    desk_type(desk, "s");
    assert_int_equal(desk->sent.count, 0);
    assert_contains(desk_show(desk, 80, 24), "No piece on the table is good");
    desk_close(desk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(s_leaves_the_rejects_out_and_only_a_later_y_starts),
        cmocka_unit_test(another_key_meanwhile_brings_no_question),
        cmocka_unit_test(with_no_good_piece_nothing_is_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
