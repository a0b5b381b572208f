/* What libserialport leaves out, through the real library on a pseudo-terminal. */
#include "preload/pty_serial.c" /* NOLINT(bugprone-suspicious-include) */

#include <termios.h>

#include "device/serial.h"
#include "support/pty_board.h"
#include "support/unit.h"

static PtyBoard board;
static Link *link_under_test;

static Link *open_link(Error *error)
{
    Link *opened =
        serial_link_create(&(SerialOptions){board.path, "a.port", 115200, SERIAL_FLOW_NONE});
    if (link_open(opened, error))
        return opened;
    link_destroy(opened);
    return NULL;
}

static int set_up(void **state)
{
    (void)state;
    static Settings settings;
    settings_defaults(&settings);
    GrblSimOptions options = grbl_sim_options(&settings);
    return !(pty_board_open(&board, &options, 1) && (link_under_test = open_link(NULL)));
}

static int tear_down(void **state)
{
    (void)state;
    link_destroy(link_under_test);
    pty_board_close(&board);
    return 0;
}

TEST(the_port_is_locked_until_it_is_closed)
{
    Error error;
    int exclusive = 0;
    assert_null(open_link(&error));
    assert_contains(error.cause, "in use");
    assert_true(ioctl(board.slave, TIOCGEXCL, &exclusive) == 0 && exclusive);
    link_close(link_under_test);
    assert_succeeds(link_open(link_under_test, &error), error);
}

TEST(a_hang_up_is_not_taken_for_silence)
{
    char byte;
    assert_int_equal(link_read(link_under_test, &byte, 1), 0);
    pty_board_hang_up(&board);
    assert_int_equal(link_read(link_under_test, &byte, 1), LINK_LOST);
    assert_int_equal(link_write(link_under_test, "?", 1), LINK_LOST);
}

TEST(a_full_buffer_is_not_taken_for_a_hang_up)
{
    static const char bytes[4096];
    long written = 1;
    for (int i = 0; i < 1000 && written > 0; i++)
        written = link_write(link_under_test, bytes, sizeof bytes);
    assert_int_equal(written, 0);
}

TEST(flow_control_is_really_switched_on_and_off)
{
    link_close(link_under_test);
    for (int wanted = 1; wanted >= 0; wanted--) {
        struct termios line = {0};
        Link *link = serial_link_create(&(SerialOptions){
            board.path, "a.port", 9600, wanted ? SERIAL_FLOW_RTS_CTS : SERIAL_FLOW_NONE});
        assert_true(link_open(link, NULL) && tcgetattr(board.slave, &line) == 0);
        assert_int_equal((line.c_cflag & CRTSCTS) != 0, wanted);
        link_destroy(link);
    }
}

TEST(every_byte_passes_unchanged)
{
    unsigned char sent[256], heard[256];
    for (size_t i = 0; i < sizeof sent; i++)
        sent[i] = (unsigned char)i;
    assert_int_equal(write(board.master, sent, sizeof sent), sizeof sent);
    long count = 0;
    for (int tries = 0; count < 256 && tries < 10; tries++) {
        link_wait(link_under_test, LINK_READABLE, 1);
        count += link_read(link_under_test, heard + count, (size_t)(256 - count));
    }
    assert_int_equal(count, 256);
    assert_memory_equal(sent, heard, sizeof sent);
}

int main(void)
{
#define CASE(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)
    const struct CMUnitTest tests[] = {
        CASE(the_port_is_locked_until_it_is_closed),
        CASE(a_hang_up_is_not_taken_for_silence),
        CASE(a_full_buffer_is_not_taken_for_a_hang_up),
        CASE(flow_control_is_really_switched_on_and_off),
        CASE(every_byte_passes_unchanged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
