/* From factory settings to a machine that runs a job, as a first-start guide does it. */
#include "device/controller/controller_setup.h"
#include "support/machine.h"
#include "support/unit.h"

static Machine *new_from_the_factory(int firmware)
{
    Machine *machine = machine_prepare(machine_firmwares[firmware]);
    machine->options.factory_settings = true;
    machine_plug_in(machine);
    machine_await_rest(machine);
    return machine;
}

static ControllerChanges needed(Machine *machine)
{
    ControllerChanges changes;
    assert_succeeds(controller_needed_changes(machine->controller, &changes, &machine->error),
                    machine->error);
    return changes;
}

static void jog_to(Machine *machine, Axis axis, double true_mm)
{
    for (double left_mm; fabs(left_mm = true_mm - machine->truth->position_mm[axis]) > 0.003;) {
        assert_succeeds(controller_jog_step(machine->controller, axis, clamp(left_mm, -10, 10), 50,
                                            &machine->error),
                        machine->error);
        machine_await(machine, CONTROLLER_IDLE);
    }
}

TEST(the_listed_changes_homing_and_the_origin_make_a_working_machine)
{
    for (int firmware = 0; firmware < 2; firmware++) {
        Machine *machine = new_from_the_factory(firmware);
        ControllerChanges changes = needed(machine);
        Text lines = {0};
        for (size_t i = 0; i < changes.count; i++) {
            const ControllerChange *change = &changes.items[i];
            assert_true(controller_write_setting(machine->controller, change->number,
                                                 change->wanted, NULL));
            machine_await_rest(machine);
            text_printf(&lines, "%s ", change->line);
        }
        assert_string_equal(lines.data, "$1=255 $110=6000 $120=500 $111=6000 $121=500 $130=444 "
                                        "$131=344 $22=1 $21=1 $20=1 ");
        text_free(&lines);
        assert_true(needed(machine).count == 0 && machine->status.fault_count == 0);
        assert_true(machine->status.origin_missing && machine->truth->travelled_mm == 0);
        assert_false(controller_set_origin(machine->controller, NULL));

        assert_true(controller_home(machine->controller, NULL));
        machine_await(machine, CONTROLLER_IDLE);
        assert_false(machine_can_run(machine, "G0 Z5\n"));
        assert_contains(machine->error.cause, "origin is not set");
        jog_to(machine, AXIS_X, 15); /* too far, and back */
        for (Axis axis = 0; axis < AXIS_COUNT; axis++)
            jog_to(machine, axis, 0);
        assert_true(controller_set_origin(machine->controller, NULL));
        machine_await(machine, CONTROLLER_IDLE);
        assert_true(!machine->status.origin_missing && machine->status.warning_count == 0);
        machine_run(machine, machine_job);
        assert_near(axes_distance(machine->truth->position_mm, (double[]){-10, -10, 0}), 0, 0.006);
        machine_destroy(machine);
    }
}

TEST(a_refused_setting_is_a_fault_and_stays_as_it_was)
{
    Machine *machine = new_from_the_factory(0);
    assert_false(controller_write_setting(machine->controller, 99, 1, NULL));
    assert_false(controller_write_setting(machine->controller, 110, NAN, NULL));
    assert_true(controller_write_setting(machine->controller, 20, 1, NULL));
    machine_await_rest(machine);
    assert_true(machine->status.has_fault);
    assert_contains(machine->status.fault.remedy, "$22=1 before $20=1");
    ControllerSettings present;
    assert_true(controller_settings(machine->controller, &present, NULL));
    assert_int_equal(present.count, 34);
    assert_true(present.items[11].number == 20 && present.items[11].value == 0);
    machine_destroy(machine);
}

TEST(fluidnc_is_told_what_to_put_in_its_file)
{
    Machine *machine = new_from_the_factory(2);
    ControllerChanges changes = needed(machine);
    assert_string_equal(changes.items[0].line, "");
    assert_string_equal(changes.items[0].config_yaml,
                        "Under axes: x: put max_rate_mm_per_min: 6000");
    assert_false(controller_write_setting(machine->controller, 110, 6000, &machine->error));
    assert_contains(machine->error.cause, "config.yaml");
    machine_destroy(machine);
}

TEST(a_move_that_would_trip_a_soft_limit_is_refused_before_it_starts)
{
    Machine *machine = machine_ready("");
    machine_type(machine, "G10 L20 P1 X-110");
    assert_near(controller_travel(machine->controller).max_mm[AXIS_X], 320, 0.001);
    assert_false(machine_can_run(machine, "G0 Z5\nX400\n"));
    assert_contains(machine->error.cause, "line 2 would leave the controller's X travel");
    machine_destroy(machine);
}

TEST(the_simulated_ink_is_that_of_the_last_program_that_inked)
{
    Machine *machine = machine_prepare("[machine]\nport = simulator");
    machine->controller = controller_create(&machine->settings);
    machine_await_rest(machine);
    machine_run(machine, machine_job);
    machine_run(machine, "G0 X5 Y5\nM8\nG1 X25 F600\nM9\n");
    machine_run(machine, "G0 X0\n");
    Polylines ink = {0};
    controller_simulated_ink(machine->controller, &ink);
    double length_mm = 0;
    for (size_t i = 0; i < ink.count; i++)
        length_mm += vec2_distance(ink.items[i].items[0], ink.items[i].items[1]);
    assert_near(length_mm, 20, 1e-6);
    polylines_free(&ink);
    machine_destroy(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_listed_changes_homing_and_the_origin_make_a_working_machine),
        cmocka_unit_test(a_refused_setting_is_a_fault_and_stays_as_it_was),
        cmocka_unit_test(fluidnc_is_told_what_to_put_in_its_file),
        cmocka_unit_test(a_move_that_would_trip_a_soft_limit_is_refused_before_it_starts),
        cmocka_unit_test(the_simulated_ink_is_that_of_the_last_program_that_inked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
