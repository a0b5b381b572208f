/* The control socket's messages, and the rules for passing control. */
#include "station/protocol/control.h"
#include "station/protocol/message.h"
#include "support/unit.h"

static bool read_update(const char *line, Snapshot *snapshot)
{
    int64_t answered = 0;
    return message_read_update(line, strlen(line), snapshot, &answered);
}

TEST(every_command_has_a_name_and_comes_back_whole)
{
    for (CommandKind kind = 0; kind < COMMAND_KINDS; kind++) {
        StationCommand sent = {.kind = kind, .id = 1LL << 40, .x = -0.01, .text = "/caf\xe9\n.nc"},
                       read;
        Text line = {0};
        message_write_command(&line, &sent);
        assert_true(message_read_command(line.data, line.size - 1, &read));
        assert_true(read.kind == kind && read.id == sent.id && read.x == sent.x);
        assert_string_equal(read.text, sent.text);
        text_free(&line);
    }
}

TEST(a_malformed_command_is_never_taken_for_another)
{
    static const char *const lines[] = {"",
                                        "{}",
                                        "[]",
                                        "{\"kind\":\"launch\"}",
                                        "{\"kind\":0}",
                                        "{\"kind\":\"start\",\"id\":\"1\"}",
                                        "{\"kind\":\"feed\",\"number\":4294967396}",
                                        "{\"kind\":\"jog_step\",\"x\":1e999}",
                                        "{\"kind\":\"hold\",\"kind\":\"home\"}",
                                        "{\"kind\":\"console\",\"text\":{\"hex\":\"zz\"}}"};
    StationCommand command;
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++)
        require(!message_read_command(lines[i], strlen(lines[i]), &command), "%s was read",
                lines[i]);
}

TEST(an_update_changes_only_its_parts_and_is_printable)
{
    Snapshot snapshot = {0};
    assert_true(
        read_update("{\"answered\":0,\"jobs\":[{\"id\":7,\"name\":\"a\\u001b[2J\"}]}", &snapshot));
    assert_true(read_update("{\"answered\":0,\"machine\":{\"state\":\"held\"}}", &snapshot));
    assert_int_equal(snapshot.machine.state, STATION_HELD);
    assert_int_equal(snapshot.revision[PART_JOBS], 1);
    assert_string_equal(snapshot.jobs.items[0].name, "a?[2J");
    snapshot_free(&snapshot);
}

TEST(a_scene_that_points_outside_itself_is_refused)
{
    ScenePoint points[2] = {{1, 2, 0}, {3, 4, 0}};
    for (size_t count = 2; count <= 3; count++) {
        SceneLine line = {.kind = SCENE_WORK, .count = count};
        Snapshot sent = {.scene = {.points = points,
                                   .point_count = 2,
                                   .lines = &line,
                                   .line_count = 1}},
                 read = {0};
        Text text = {0};
        message_begin_update(&text, 0);
        message_write_part(&text, &sent, PART_SCENE);
        message_end_update(&text);
        assert_int_equal(read_update(text.data, &read), count == 2);
        assert_int_equal(read.scene.line_count, count == 2);
        snapshot_free(&read);
        text_free(&text);
    }
}

static const Person at_machine = {1, false, "operator"}, remote = {2, true, "technician"};

TEST(silence_never_takes_control_from_somebody_at_the_machine)
{
    Control control = {.remote_silence_s = 60};
    control_join(&control, &at_machine);
    assert_true(control_admit(&control, &remote, COMMAND_ASK_CONTROL, 0, NULL));
    control_tick(&control, 1e6);
    assert_false(control_admit(&control, &remote, COMMAND_HOME, 1e6, NULL));
    assert_true(control_admit(&control, &remote, COMMAND_STOP, 1e6, NULL));
    control_leave(&control, at_machine.id);
    assert_int_equal(control.holder.id, remote.id);
}

TEST(a_silent_remote_holder_counts_as_gone)
{
    Control control = {.remote_silence_s = 60};
    control_join(&control, &remote);
    assert_true(control_admit(&control, &at_machine, COMMAND_ASK_CONTROL, 0, NULL));
    assert_true(control_admit(&control, &remote, COMMAND_JOG_STEP, 50, NULL));
    assert_true(control_tick(&control, 100));
    assert_int_equal(control.holder.id, remote.id);
    assert_false(control_tick(&control, 111));
    assert_int_equal(control.holder.id, at_machine.id);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_command_has_a_name_and_comes_back_whole),
        cmocka_unit_test(a_malformed_command_is_never_taken_for_another),
        cmocka_unit_test(an_update_changes_only_its_parts_and_is_printable),
        cmocka_unit_test(a_scene_that_points_outside_itself_is_refused),
        cmocka_unit_test(silence_never_takes_control_from_somebody_at_the_machine),
        cmocka_unit_test(a_silent_remote_holder_counts_as_gone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
