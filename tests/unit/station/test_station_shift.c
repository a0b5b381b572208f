/* The time between runs, and how long a name lasts. */
#include "support/unit.h"
#include "support/workshop.h"

static const TotalView *total_by(const Workshop *shop, TotalsGrouping by)
{
    const TotalView *total = shop->view->totals.items;
    while (total->by != by)
        total++;
    return total;
}

static void run_load_after(Workshop *shop, double seconds)
{
    workshop_pass_time(shop, seconds);
    workshop_plan(shop, 0);
    workshop_start(shop);
    workshop_settle(shop);
}

TEST(the_time_between_runs_is_drying_or_waiting_and_a_night_is_neither)
{
    Workshop *shop = workshop_dry_first_coat("");
    workshop_finish_drying(shop, 0);
    const RunView *run = shop->view->history.items;
    assert_true(run->coat == 2 && run->pieces_good == 2);
    assert_near(run->drying_s, 606, 0.01);
    assert_near(run->waiting_s, 0, 0.01);

    DO(shop, COMMAND_SET_SETTING, .name = "recipe.coats", .text = "1");
    run_load_after(shop, 90);
    run_load_after(shop, 8 * 3600);
    const TotalView *total = total_by(shop, TOTALS_BY_OPERATOR);
    assert_int_equal(total->loads, 3);
    assert_near(total->drying_s, 606, 0.01);
    assert_near(total->waiting_s, 90, 0.01);
    workshop_close(shop);
}

TEST(a_name_lasts_for_one_shift)
{
    Workshop *shop = workshop_open("[station]\nshift_h = 8\n[simulator]\nspeed = 1\n");
    DO(shop, COMMAND_SET_OPERATOR, .name = "Late shift");
    workshop_pass_time(shop, 7.9 * 3600);
    assert_string_equal(shop->view->site.operator_name, "Late shift");
    workshop_pass_time(shop, 0.2 * 3600);
    assert_string_equal(shop->view->site.operator_name, "");
    workshop_close(shop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_time_between_runs_is_drying_or_waiting_and_a_night_is_neither),
        cmocka_unit_test(a_name_lasts_for_one_shift),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
