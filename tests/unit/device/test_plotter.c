/* Reading RML-1, and streaming it to a machine that holds the link back. */
#include "support/unit.h"

#include "device/plotter.h"
#include "format/rml_read.h"

static Error error;

TEST(files_read_the_same_however_they_are_spelt)
{
    static const char *const files[] = {
        "IN;PU100,200;PD300,200,300,-50;",
        ";;in;\r\npu 100 , 200\r\npd 300,200,\r\n  300,-50;\r\n\x1a",
        "IN\nPU100 200\nPD300 200 300 -50",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        RmlProgram program;
        assert_succeeds(rml_read(files[i], 0.025, &program, &error), error);
        assert_string_equal(program.commands.data, files[0]);
        assert_int_equal(program.path.steps.count, 3);
        assert_false(program.path.steps.items[0].working);
        assert_true(program.path.steps.items[1].working);
        assert_near(toolpath_end(&program.path).y, -1.25, 1e-12);
        rml_program_free(&program);
    }
}

TEST(relative_moves_add_up)
{
    RmlProgram program;
    assert_true(rml_read("^PR;Z100,0,-10,100,0,-10;^PA;PU;", 0.01, &program, &error));
    assert_near(toolpath_end(&program.path).x, 2, 1e-12);
    assert_near(toolpath_end(&program.path).z, -0.2, 1e-12);
    rml_program_free(&program);
}

TEST(a_bad_command_is_named_with_its_line)
{
    static const char *const cases[][2] = {
        {"IN;\nPU1,2;\nCI50;", "line 3: 'CI50' is not"},
        {"PD1,2,3;", "wrong numbers"},
        {"PD1,2,", "wrong numbers"},
        {"PD1e9,2;", "wrong numbers"},
        {"PD1.2.3,2;", "wrong numbers"},
        {"PD99999999,2;", "wrong numbers"},
        {"PU1,2;VS1,5;", "wrong numbers"},
        {"G21\nG0 X1", "line 1"},
        {"IN;", "no moves"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        RmlProgram program;
        assert_false(rml_read(cases[i][0], 0.01, &program, &error));
        assert_contains(error.cause, cases[i][1]);
        rml_program_free(&program);
    }
}

/* A driver's queue, and behind it a machine that takes 900 bytes a second unless it is busy. */
typedef struct {
    Link link;
    Text written;
    double taken, now_s;
    double busy_from_s, busy_until_s, lost_s, stop_s;
    volatile sig_atomic_t stop;
} Machine;

static void machine_advance(Link *link, double now_s)
{
    Machine *machine = (Machine *)link;
    if (now_s < machine->busy_from_s || now_s > machine->busy_until_s)
        machine->taken =
            fmin(machine->taken + 900 * (now_s - machine->now_s), (double)machine->written.size);
    machine->now_s = now_s;
    machine->stop = machine->stop_s > 0 && now_s > machine->stop_s;
}

static long machine_read(Link *link, void *bytes, size_t capacity)
{
    (void)bytes;
    (void)capacity;
    const Machine *machine = (Machine *)link;
    return machine->lost_s > 0 && machine->now_s > machine->lost_s ? LINK_LOST : 0;
}

static long machine_write(Link *link, const void *bytes, size_t count)
{
    count = count < 7 ? count : 7;
    text_add_bytes(&((Machine *)link)->written, bytes, count);
    return (long)count;
}

static size_t machine_unsent(Link *link)
{
    return ((Machine *)link)->written.size - (size_t)((Machine *)link)->taken;
}

enum { COMMANDS = 300 };
static const char COMMAND[] = "PD12345,6789;";

static bool send_to(Machine *machine)
{
    static const LinkOperations operations = {.read = machine_read,
                                              .write = machine_write,
                                              .unsent = machine_unsent,
                                              .advance = machine_advance};
    machine->link.operations = &operations;
    Text commands = {0};
    for (int i = 0; i < COMMANDS; i++)
        text_add(&commands, COMMAND);
    Clock clock = {.manual = true};
    bool sent = plotter_send(&machine->link, &commands,
                             &(PlotterOptions){&clock, 10, NULL, &machine->stop}, &error);
    if (sent)
        assert_string_equal(machine->written.data, commands.data);
    text_free(&commands);
    return sent;
}

TEST(sending_waits_out_a_full_buffer_and_the_last_byte)
{
    Machine machine = {.busy_from_s = 1, .busy_until_s = 10};
    assert_succeeds(send_to(&machine), error);
    assert_int_equal(machine_unsent(&machine.link), 0);
    text_free(&machine.written);
}

TEST(a_stall_and_a_lost_link_say_how_far_it_got)
{
    Machine stalled = {.busy_from_s = 2, .busy_until_s = 100};
    assert_false(send_to(&stalled));
    assert_contains(error.cause, "took nothing for 10 s, with 46% sent");
    Machine lost = {.lost_s = 0.985};
    assert_false(send_to(&lost));
    assert_contains(error.cause, "lost with 22% sent");
    text_free(&stalled.written);
    text_free(&lost.written);
}

TEST(a_stop_never_cuts_a_command_short)
{
    for (int i = 1; i <= 30; i++) {
        Machine machine = {.stop_s = 0.011 * i};
        assert_false(send_to(&machine));
        assert_contains(error.cause, "the tool lifts");
        size_t whole = machine.written.size / strlen(COMMAND) * strlen(COMMAND);
        assert_string_equal(machine.written.data + whole, "PU;!MC0;");
        assert_true(whole < 500);
        text_free(&machine.written);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_read_the_same_however_they_are_spelt),
        cmocka_unit_test(relative_moves_add_up),
        cmocka_unit_test(a_bad_command_is_named_with_its_line),
        cmocka_unit_test(sending_waits_out_a_full_buffer_and_the_last_byte),
        cmocka_unit_test(a_stall_and_a_lost_link_say_how_far_it_got),
        cmocka_unit_test(a_stop_never_cuts_a_command_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
