/* When the next coat may begin, and how a person learns that it will. */
#include "base/random.h"
#include "station/cycle/drying.h"
#include "support/unit.h"
#include "support/workshop.h"

static const double FEED_MM_S = 10, STROKE_MM = 100;

/* Strokes of ten seconds each, 20 mm apart, in the given order. */
static InkVisits strokes(const int *order, int count)
{
    static Settings settings;
    Toolpath path = {0};
    InkVisits visits = {0};
    settings_defaults(&settings);
    for (int i = 0; i < count; i++) {
        toolpath_rapid(&path, vec2(0, 20 * order[i]));
        toolpath_action(&path, TOOL_INK_ON);
        toolpath_line(&path, vec2(STROKE_MM, 20 * order[i]), FEED_MM_S);
        toolpath_action(&path, TOOL_INK_OFF);
    }
    ink_visits_of(&path, &settings, &visits);
    toolpath_free(&path);
    return visits;
}

/* Runs as planned from time 0, but for a hold at `held_share`. */
static InkRecord run(const InkVisits *plan, double held_share, double held_s)
{
    InkRecord record = {0};
    ink_record_begin(&record, plan, 0);
    for (size_t i = 0; i < plan->count; i++) {
        const InkVisit *visit = &plan->items[i];
        ink_record_reach(&record, visit->share,
                         visit->after_s + (visit->share > held_share ? held_s : 0));
    }
    return record;
}

TEST(drying_counts_from_when_each_edge_was_inked)
{
    InkVisits plan = strokes((int[]){0, 1, 2}, 3), reversed = strokes((int[]){2, 1, 0}, 3);
    assert_int_equal(plan.count, 150);
    InkRecord steady = run(&plan, 1, 0), held = run(&plan, 0.5, 100);
    double third_s = plan.items[100].after_s - plan.items[0].after_s;
    assert_near(drying_earliest_s(&steady, (NextCoat){&plan, 0, 1}, 60), 60, 0.3);
    assert_near(drying_earliest_s(&held, (NextCoat){&plan, 0, 1}, 60), 160, 0.3);
    assert_near(drying_earliest_s(&steady, (NextCoat){&reversed, 0, 1}, 60), 60 + third_s, 1);
    assert_near(drying_earliest_s(&steady, (NextCoat){&plan, 0, 2}, 60),
                60 + ARRAY_LAST(&plan).after_s / 2, 0.3);
    ink_record_free(&steady);
    ink_record_free(&held);
    ARRAY_FREE(&plan);
    ARRAY_FREE(&reversed);
}

TEST(in_any_order_no_edge_is_early_and_one_is_only_just_dry)
{
    Random random = {1};
    for (int trial = 0; trial < 40; trial++) {
        int order[] = {0, 1, 2, 3, 4};
        InkVisits first = strokes(order, 5);
        for (int i = 4; i > 0; i--) {
            int other = random_below(&random, i + 1), kept = order[i];
            order[i] = order[other];
            order[other] = kept;
        }
        InkVisits second = strokes(order, 5);
        InkRecord record =
            run(&first, random_between(&random, 0, 1), random_between(&random, 0, 50));
        double drying_s = random_between(&random, 1, 200), least_s = INFINITY;
        double start_s = drying_earliest_s(&record, (NextCoat){&second, 0, 1}, drying_s);
        for (size_t i = 0; i < second.count; i++) {
            const InkVisit *before = &record.visits.items[(size_t)order[i / 50] * 50 + i % 50];
            least_s = fmin(least_s, start_s + second.items[i].after_s - before->inked_s);
        }
        assert_near(least_s, drying_s + 0.25, 0.25 + 1e-9);
        ink_record_free(&record);
        ARRAY_FREE(&first);
        ARRAY_FREE(&second);
    }
}

TEST(a_further_coat_is_shown_counted_down_and_rung_for)
{
    Workshop *shop = workshop_dry_first_coat("");
    const WorkView *work = &shop->view->work;
    assert_true(work->stage == STAGE_DRYING && work->moves_by_itself && !work->coats_wait);
    assert_int_equal(work->calls, 0);
    workshop_pass_time(shop, 5000);
    assert_true(work->stage == STAGE_WARNING && work->calls == 1);
    assert_int_equal(work->call, CALL_ABOUT_TO_MOVE);
    assert_near(work->drying_seconds_left, 5, 0);
    workshop_pass_time(shop, 4);
    assert_true(work->stage == STAGE_WARNING && work->drying_seconds_left == 1);
    workshop_pass_time(shop, 2);
    assert_true(work->stage == STAGE_PHOTO && work->moves_by_itself);
    workshop_hand_photo(shop, workshop_photo(0));
    workshop_settle(shop);
    assert_true(work->calls == 2 && work->call == CALL_LOAD_DONE && !work->moves_by_itself);
    workshop_close(shop);
}

TEST(the_next_coat_begins_while_later_edges_are_wet_and_cannot_be_hurried)
{
    Workshop *shop =
        workshop_open_stepped("[recipe]\ncoats = 2\ndrying_s = 600\n[simulator]\nspeed = 40\n");
    const WorkView *work = &shop->view->work;
    workshop_plan(shop, 0);
    double coat_s = work->seconds_left, passed_s = 0;
    workshop_start(shop);
    while (work->stage == STAGE_RUNNING) { /* the station's clock keeps up with the machine */
        double step_s = fmax(work->fraction * coat_s - passed_s, 0);
        passed_s += step_s;
        workshop_pass_time(shop, step_s);
    }
    double left_s = work->drying_seconds_left;
    require(left_s >= 600 - coat_s && left_s < 600 - coat_s / 4, "%g s after a coat of %g s",
            left_s, coat_s);
    workshop_pass_time(shop, left_s - 4.99);
    workshop_pass_time(shop, 5.01);
    workshop_hand_photo(shop, workshop_photo(0));
    AWAIT(shop, work->stage == STAGE_RUNNING);
    assert_contains(ASK(shop, COMMAND_FEED, .number = 200), "not dry yet");
    DO(shop, COMMAND_FEED, .number = 50);
    workshop_close(shop);
}

TEST(the_next_coat_can_be_set_to_wait_for_a_person)
{
    Workshop *shop = workshop_dry_first_coat("[station]\nwait_between_coats = yes\n");
    const WorkView *work = &shop->view->work;
    assert_true(work->stage == STAGE_DRYING && !work->moves_by_itself && work->coats_wait);
    workshop_finish_drying(shop, 0);
    assert_true(work->next == NEXT_START && work->coat == 2 && !work->leather_in_doubt);
    assert_true(work->calls == 1 && work->call == CALL_NEEDS_PERSON);
    assert_int_equal(shop->view->history.count, 1);
    workshop_close(shop);
}

TEST(a_hold_during_the_warning_keeps_the_machine_still)
{
    Workshop *shop = workshop_dry_first_coat("");
    workshop_pass_time(shop, 600);
    assert_int_equal(shop->view->work.stage, STAGE_WARNING);
    DO(shop, COMMAND_HOLD);
    assert_false(shop->view->work.moves_by_itself);
    workshop_finish_drying(shop, 0);
    assert_true(shop->view->work.next == NEXT_START && shop->view->history.count == 1);
    workshop_close(shop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(drying_counts_from_when_each_edge_was_inked),
        cmocka_unit_test(in_any_order_no_edge_is_early_and_one_is_only_just_dry),
        cmocka_unit_test(a_further_coat_is_shown_counted_down_and_rung_for),
        cmocka_unit_test(the_next_coat_begins_while_later_edges_are_wet_and_cannot_be_hurried),
        cmocka_unit_test(the_next_coat_can_be_set_to_wait_for_a_person),
        cmocka_unit_test(a_hold_during_the_warning_keeps_the_machine_still),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
