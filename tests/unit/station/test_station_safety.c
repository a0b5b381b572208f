/* Interruptions and resuming, the parked gantry, a camera that never answers, and a seeded storm of
 * commands under which nothing may move unasked. */
#include "base/random.h"
#include "support/scratch.h"
#include "support/unit.h"
#include "support/workshop.h"

static const char SLOW[] = "[simulator]\nspeed = 25\n";

static double distance_to_scene(const Scene *scene, SceneLineKind kind, Vec2 point)
{
    double least = INFINITY;
    for (size_t i = 0; i < scene->line_count; i++) {
        const ScenePoint *at = scene->points + scene->lines[i].first;
        for (size_t j = 1; scene->lines[i].kind == kind && j < scene->lines[i].count; j++) {
            Vec2 near =
                segment_nearest(vec2(at[j - 1].x, at[j - 1].y), vec2(at[j].x, at[j].y), point);
            least = fmin(least, vec2_distance(near, point));
        }
    }
    return least;
}

/* Every point of the outlines has the tip beside it, in what is done or in what is planned. */
static void assert_all_edges_covered(const Workshop *shop)
{
    const Scene *scene = &shop->view->scene;
    assert_true(workshop_scene_mm(shop, SCENE_OUTLINE) > 400);
    for (size_t i = 0; i < scene->line_count; i++) {
        const SceneLine *line = &scene->lines[i];
        for (size_t j = 0; line->kind <= SCENE_HOLE && j < 20 * (line->count - 1); j++) {
            const ScenePoint *at = scene->points + line->first + j / 20;
            Vec2 point =
                vec2_mix(vec2(at[0].x, at[0].y), vec2(at[1].x, at[1].y), (double)(j % 20) / 20);
            double off_mm = fmin(distance_to_scene(scene, SCENE_WORK, point),
                                 distance_to_scene(scene, SCENE_DONE, point));
            require(fabs(off_mm - 2.2) <= 0.2, "the tip is %.3f mm from X%.2f Y%.2f", off_mm,
                    point.x, point.y);
        }
    }
}

static void stop_while_dyeing(Workshop *shop, double fraction)
{
    workshop_start(shop);
    AWAIT(shop, shop->view->work.fraction > fraction && shop->view->machine.ink_on);
    DO(shop, COMMAND_STOP);
    workshop_settle(shop);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_INTERRUPTED);
    assert_false(shop->view->machine.ink_on || shop->view->machine.spin_on);
}

TEST(an_interrupted_job_resumes_at_the_edge_not_yet_dyed)
{
    Workshop *shop = workshop_open(SLOW);
    workshop_plan(shop, 0);
    double whole_mm = workshop_scene_mm(shop, SCENE_WORK), dyed_mm = 0;
    for (int stops = 0; stops < 2; stops++) {
        stop_while_dyeing(shop, 0.2);
        dyed_mm += shop->view->history.items[0].work_mm;
        assert_contains(shop->view->history.items[0].note, "stopped by");
        assert_contains(ASK(shop, COMMAND_PHOTOGRAPH), "not been homed");
        if (stops == 1)
            workshop_restart(shop);
        workshop_park(shop);
        assert_int_equal(shop->view->work.next, NEXT_RECOVER);
        workshop_plan(shop, 0);
        assert_true(shop->view->work.resuming && !shop->view->work.leather_moved);
        assert_near(workshop_scene_mm(shop, SCENE_DONE), dyed_mm, 1);
        assert_near(workshop_scene_mm(shop, SCENE_WORK), whole_mm - dyed_mm + 15, 25);
        assert_all_edges_covered(shop);
    }
    workshop_start(shop);
    workshop_settle(shop);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_DONE);
    workshop_close(shop);
}

TEST(on_resuming_only_the_patch_that_moved_is_dyed_whole)
{
    Workshop *shop = workshop_open(SLOW);
    workshop_plan(shop, 0);
    workshop_start(shop);
    bool at_disc = false, at_plate = false;
    const MachineView *machine = &shop->view->machine;
    AWAIT(shop, (at_disc |= machine->ink_on && machine->x_mm > 235 && machine->y_mm > 95,
                 at_plate |= machine->ink_on && machine->x_mm < 80, at_disc && at_plate));
    DO(shop, COMMAND_STOP);
    workshop_park(shop);
    workshop_plan(shop, 1);
    assert_true(shop->view->work.leather_moved);
    assert_true(workshop_scene_mm(shop, SCENE_DONE) > 0);
    assert_true(distance_to_scene(&shop->view->scene, SCENE_DONE, vec2(250, 80)) > 60);
    assert_all_edges_covered(shop);
    workshop_close(shop);
}

TEST(ending_the_station_records_how_far_the_job_got)
{
    Workshop *shop = workshop_open(SLOW);
    workshop_plan(shop, 0);
    DO(shop, COMMAND_LEAVE_OUT_RING, .patch = 0, .ring = 1);
    workshop_settle(shop);
    workshop_start(shop);
    AWAIT(shop, shop->view->work.fraction > 0.3);
    workshop_restart(shop);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_INTERRUPTED);
    assert_int_equal(shop->view->machine.state, STATION_IDLE);
    assert_true(workshop_scene_mm(shop, SCENE_DONE) > 50);
    assert_near(workshop_scene_mm(shop, SCENE_LEFT_OUT), 2 * M_PI * 12, 1);
    workshop_close(shop);
}

TEST(a_held_job_stands_with_the_ink_shut_until_resumed)
{
    Workshop *shop = workshop_open(SLOW);
    workshop_plan(shop, 0);
    workshop_start(shop);
    AWAIT(shop, shop->view->machine.ink_on);
    DO(shop, COMMAND_HOLD);
    AWAIT(shop, shop->view->machine.state == STATION_HELD);
    assert_false(shop->view->machine.ink_on);
    assert_contains(ASK(shop, COMMAND_JOG_STEP, .x = 1, .feed_mm_min = 600), "locked out");
    assert_contains(ASK(shop, COMMAND_CANCEL_JOB, .id = 1), "running");
    assert_contains(ASK(shop, COMMAND_SET_SETTING, .name = "dye.gap_mm", .text = "1"), "running");
    DO(shop, COMMAND_RESUME);
    AWAIT(shop, workshop_job(shop, 1)->state == JOB_DONE);
    workshop_close(shop);
}

TEST(a_camera_that_never_answers_blocks_nothing)
{
    Workshop *shop = workshop_open("");
    DO(shop, COMMAND_PHOTOGRAPH);
    assert_contains(shop->view->work.activity, "Photographing");
    DO(shop, COMMAND_ADD_JOB, .name = "meanwhile");
    double x_mm = shop->view->machine.x_mm;
    DO(shop, COMMAND_JOG_STEP, .x = 5, .feed_mm_min = 3000);
    assert_contains(shop->view->work.refusal.cause, "moved during the photo");
    workshop_settle(shop);
    assert_near(shop->view->machine.x_mm, x_mm + 5, 0.02);
    assert_int_equal(shop->view->work.next, NEXT_TANK);
    assert_contains(ASK(shop, COMMAND_PHOTOGRAPH), "not parked");

    workshop_park(shop);
    DO(shop, COMMAND_SET_SETTING, .name = "camera.timeout_s", .text = "0.1");
    DO(shop, COMMAND_PHOTOGRAPH);
    workshop_settle(shop);
    assert_int_equal(shop->view->work.next, NEXT_MEND);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_QUEUED);
    workshop_close(shop);
}

TEST(a_refused_photo_leaves_nothing_to_start)
{
    Workshop *shop = workshop_open("");
    workshop_plan(shop, 0);
    int64_t old_plan = shop->view->work.plan_id;
    const Bytes *over_the_edge = workshop_photo(135);
    DO(shop, COMMAND_PHOTOGRAPH);
    workshop_hand_photo(shop, over_the_edge);
    workshop_settle(shop);
    assert_contains(shop->view->work.refusal.cause, "edge");
    assert_true(shop->view->scene.has_mark && shop->view->scene.mark_x_mm > 350);
    assert_contains(ASK(shop, COMMAND_START, .id = old_plan), "no plan");
    assert_contains(ASK(shop, COMMAND_LEAVE_OUT_PATCH, .patch = 1), "no plan");
    workshop_close(shop);
}

TEST(an_idle_tip_out_of_its_tank_is_warned_of)
{
    Workshop *shop = workshop_open("[machine]\ntip_dry_s = 1\n");
    DO(shop, COMMAND_TIP, .number = 0);
    AWAIT(shop, shop->view->machine.tip_drying_out);
    assert_int_equal(shop->view->work.next, NEXT_TANK);
    workshop_park(shop);
    assert_false(shop->view->machine.tip_drying_out);
    workshop_close(shop);
}

static StationCommand random_command(Random *random, const Workshop *shop, const char *photo)
{
    static const CommandKind kinds[] = {
        COMMAND_PHOTOGRAPH, COMMAND_PHOTOGRAPH,  COMMAND_START,
        COMMAND_START,      COMMAND_START,       COMMAND_DRY_RUN,
        COMMAND_HOLD,       COMMAND_RESUME,      COMMAND_STOP,
        COMMAND_TANK,       COMMAND_ADD_JOB,     COMMAND_CANCEL_JOB,
        COMMAND_REPEAT_JOB, COMMAND_MOVE_JOB,    COMMAND_RELOAD,
        COMMAND_RESTORE,    COMMAND_SKIP_DRYING, COMMAND_LEAVE_OUT_PATCH,
        COMMAND_SET_LOADS,  COMMAND_RECOVER,     COMMAND_RESTART_LOAD};
    StationCommand command = {.kind = kinds[random_below(random, COUNT_OF(kinds))],
                              .number = random_below(random, 3),
                              .patch = random_below(random, 3)};
    if (shop->view->work.next == NEXT_TANK && random_below(random, 2))
        command.kind = COMMAND_TANK;
    if (command.kind == COMMAND_START || command.kind == COMMAND_DRY_RUN)
        command.id = shop->view->work.plan_id;
    else if (command.kind == COMMAND_RECOVER)
        command.id = shop->view->work.job_id;
    else if (command.kind != COMMAND_PHOTOGRAPH)
        command.id = 1 + random_below(random, (int)shop->view->jobs.count + 1);
    if (command.kind == COMMAND_ADD_JOB && random_below(random, 2))
        string_copy(command.text, sizeof command.text, photo);
    return command;
}

static void assert_books_balance(const Snapshot *view)
{
    for (size_t i = 0; i < view->jobs.count; i++) {
        const JobView *job = &view->jobs.items[i];
        int loads = 0;
        for (size_t j = 0; j < view->history.count; j++) {
            const RunView *run = &view->history.items[j];
            loads += run->job_id == job->id && run->outcome == JOB_DONE && !run->dry_run &&
                     run->coat == 2;
        }
        assert_int_equal(job->loads_done, loads);
        assert_true((job->state == JOB_DONE) == (loads == job->loads_wanted));
    }
}

TEST(no_order_of_commands_starts_a_run_unasked_or_miscounts_one)
{
    Workshop *shop =
        workshop_open("[camera]\nsource = simulator\n[station]\nsimulated_photo_px = 1296\n"
                      "home_to_resume = no\n[recipe]\ncoats = 2\n[simulator]\nspeed = 1000\n");
    const char *photo = scratch_write("load.jpg", workshop_photo(0)->data, workshop_photo(0)->size);
    const Snapshot *view = shop->view;
    Random random = {4};
    bool asked = false;
    size_t runs_when_halted = 0;
    for (int i = 0; i < 400; i++) {
        StationCommand command = random_command(&random, shop, photo);
        bool obeyed = !*workshop_ask(shop, command);
        CommandKind kind = command.kind;
        if (kind == COMMAND_STOP || kind == COMMAND_HOLD) {
            asked = false;
            runs_when_halted = view->history.count;
        }
        asked = asked || (obeyed && kind != COMMAND_TANK && command_is(kind, COMMAND_MOVES));
        clock_wait(&shop->clock, random_below(&random, 40));
        if (random_below(&random, 3) == 0)
            AWAIT(shop, view->work.next != NEXT_WAIT || view->work.job_state == JOB_DRYING);
        require(asked || view->history.count == runs_when_halted, "command %d led to a run", i);
        assert_books_balance(view);
    }
    assert_true(view->history.count > 3);
    workshop_close(shop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_interrupted_job_resumes_at_the_edge_not_yet_dyed),
        cmocka_unit_test(on_resuming_only_the_patch_that_moved_is_dyed_whole),
        cmocka_unit_test(ending_the_station_records_how_far_the_job_got),
        cmocka_unit_test(a_held_job_stands_with_the_ink_shut_until_resumed),
        cmocka_unit_test(a_camera_that_never_answers_blocks_nothing),
        cmocka_unit_test(a_refused_photo_leaves_nothing_to_start),
        cmocka_unit_test(an_idle_tip_out_of_its_tank_is_warned_of),
        cmocka_unit_test(no_order_of_commands_starts_a_run_unasked_or_miscounts_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
