/* Keys that must never act: those typed before a stop, kept waiting, or pasted. */
#include "support/unit.h"

#include "station/protocol/halt_signal.h"
#include "station/protocol/server.h"
#include "station/protocol/wake.h"
#include "support/desk.h"
#include "support/scratch.h"

static void arrive(Desk *desk, const char *bytes)
{
    screen_take_bytes(desk->screen, (const unsigned char *)bytes, strlen(bytes), desk->now_s);
}

/* The station has yet to answer a photograph, so the next keys wait. */
static Desk *busy_desk(void)
{
    Desk *desk = desk_open_planned();
    arrive(desk, "c");
    desk_only_command(desk, COMMAND_PHOTOGRAPH);
    return desk;
}

TEST(a_key_typed_ahead_acts_in_its_turn_but_not_after_a_stop)
{
    Desk *desk = busy_desk();
    arrive(desk, "c");
    assert_int_equal(desk->sent.count, 0);
    desk_wait(desk, 1);
    desk_only_command(desk, COMMAND_PHOTOGRAPH);
    arrive(desk, "cx");
    desk_wait(desk, 1);
    desk_only_command(desk, COMMAND_STOP);
    desk_close(desk);
}

TEST(a_key_kept_waiting_for_seconds_is_dropped)
{
    Desk *desk = busy_desk();
    arrive(desk, "c");
    desk_wait(desk, 5);
    assert_int_equal(desk->sent.count, 0);
    desk_close(desk);
}

TEST(a_jog_key_that_had_to_wait_moves_nothing)
{
    Desk *desk = busy_desk();
    arrive(desk, "\t\t\033[C");
    desk_wait(desk, 1);
    assert_contains(desk_show(desk, 80, 24), "[Jog]");
    assert_int_equal(desk->sent.count, 0);
    desk_close(desk);
}

TEST(a_pasted_y_is_no_answer)
{
    Desk *desk = desk_open_planned();
    desk_type(desk, "s");
    arrive(desk, "\033[200~y\033[201~");
    desk_wait(desk, 2);
    assert_int_equal(desk->sent.count, 0);
    desk_close(desk);
}

static bool note_stop(void *context, const Request *request, Error *error)
{
    (void)error;
    if (request->command.kind == COMMAND_STOP)
        wake_up(*(int *)context);
    return true;
}

TEST(a_signal_stops_the_machine_without_the_stations_thread)
{
    int stopped = wake_open();
    Error error;
    Server *server =
        server_open(&(ServerOptions){.state_dir = scratch_path(""), .group = ""},
                    (ServerHandlers){.request = note_stop, .context = &stopped}, &error);
    require(server, "%s", error.cause);
    halt_signal_raise();
    assert_int_equal(poll(&(struct pollfd){stopped, POLLIN, 0}, 1, 60000), 1);
    server_close(server);
    close(stopped);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_key_typed_ahead_acts_in_its_turn_but_not_after_a_stop),
        cmocka_unit_test(a_key_kept_waiting_for_seconds_is_dropped),
        cmocka_unit_test(a_jog_key_that_had_to_wait_moves_nothing),
        cmocka_unit_test(a_pasted_y_is_no_answer),
        cmocka_unit_test(a_signal_stops_the_machine_without_the_stations_thread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
