/* Races that a screen cannot bring about at will. The station runs on the test's own thread, and
 * the test sees every sync of the disk. */
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "station/core.h"
#include "support/scratch.h"
#include "support/unit.h"
#include "support/workshop.h"

static const char LONG_LINE[] = "G21 G90\nG0 X10 Y10\nM8\nG1 X300 F10\nM9\n";

static struct {
    Text synced; /* each path on a line, after + if `watched` existed then, else - */
    const char *watched;
    Station *stop_station; /* a stop comes while it waits for the disk */
    bool failing;
} disk;

static void post(Station *station, StationCommand command)
{
    ServerHandlers handlers = inbox_handlers(&station->inbox);
    assert_true(handlers.request(handlers.context, &(Request){.command = command}, NULL));
}

static void post_stop(Station *station)
{
    post(station, (StationCommand){.kind = COMMAND_STOP});
}

/* These two take the place of the C library's, for SQLite too. */
int fsync(int fd)
{
    char link[64], path[PATH_MAX];
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    ssize_t length = readlink(link, path, sizeof path);
    if (disk.watched)
        text_printf(&disk.synced, "%c%.*s\n", file_exists(disk.watched) ? '+' : '-', (int)length,
                    path);
    if (disk.stop_station)
        post_stop(disk.stop_station);
    disk.stop_station = NULL;
    errno = EIO;
    return disk.failing ? -1 : 0;
}

int fdatasync(int fildes)
{
    return fsync(fildes);
}

static void watch_disk(const char *watched)
{
    text_free(&disk.synced);
    disk.watched = watched;
}

static void assert_synced(char sign, const char *name)
{
    char folder[PATH_MAX];
    Text line = {0};
    assert_non_null(realpath(scratch_path(""), folder));
    text_printf(&line, "%c%s%s", sign, folder, name);
    assert_contains(text_string(&disk.synced), text_string(&line));
    text_free(&line);
}

TEST(a_file_is_synced_before_it_gets_its_name_and_its_folder_after)
{
    const char *path = scratch_path("kept");
    Text text = {0};
    watch_disk(path);
    assert_true(file_write(path, "old", 3, NULL));
    assert_synced('-', "/.panto-");
    assert_synced('+', "\n");
    watch_disk(NULL);

    disk.failing = true;
    bool written = file_write(path, "new", 3, NULL);
    disk.failing = false;
    assert_true(!written && file_read(path, 10, &text, NULL));
    assert_string_equal(text.data, "old");
    text_free(&text);
}

TEST(a_runs_new_folders_are_synced)
{
    Archive archive;
    archive_open(&archive, scratch_path(""));
    watch_disk("/");
    assert_true(archive_write(&archive, (RunKey){7, 8}, "file", &(Bytes){0}, NULL));
    assert_synced('+', "/jobs/7/8\n");
    assert_synced('+', "/jobs/7\n");
    assert_synced('+', "/jobs\n");
    watch_disk(NULL);
    archive_close(&archive);
}

TEST(a_change_of_the_queue_is_on_the_disk_when_its_call_returns)
{
    Store *store = store_open(scratch_path(""), NULL);
    assert_non_null(store);
    watch_disk("/");
    assert_true(store_save(store, &(JobRecord){.id = 1}, NULL, NULL));
    assert_synced('+', "/panto.db-journal\n");
    assert_synced('+', "/panto.db\n");
    watch_disk(NULL);
    store_close(store);
}

static QueuedRequest overtaken(Station *station, StationCommand command)
{
    QueuedRequest queued = {
        {.command = command}, inbox_halt_counts(&station->inbox), clock_now_s(NULL)};
    post_stop(station);
    return queued;
}

static Workshop *with_long_line_planned(void)
{
    Workshop *shop = workshop_open_stepped("");
    StationCommand add = {.kind = COMMAND_ADD_JOB};
    string_copy(add.text, sizeof add.text, scratch_write_text("line.nc", LONG_LINE));
    workshop_do(shop, add);
    DO(shop, COMMAND_PHOTOGRAPH);
    workshop_settle(shop);
    return shop;
}

TEST(a_command_that_a_stop_overtook_never_reaches_the_controller)
{
    static const CommandKind moving[] = {
        COMMAND_START,    COMMAND_DRY_RUN,  COMMAND_RESUME, COMMAND_SKIP_DRYING, COMMAND_RECOVER,
        COMMAND_JOG_STEP, COMMAND_JOG_HOLD, COMMAND_HOME,   COMMAND_UNLOCK,      COMMAND_TANK,
        COMMAND_TIP,      COMMAND_SPIN,     COMMAND_PURGE,  COMMAND_CONSOLE};
    Workshop *shop = with_long_line_planned();
    for (size_t i = 0; i < COUNT_OF(moving); i++) {
        Error error = {0};
        StationCommand command = {.kind = moving[i], .id = shop->view->work.plan_id, .number = 1};
        QueuedRequest queued = overtaken(shop->station, command);
        assert_false(dispatch(shop->station, &queued, &error));
        assert_contains(error.cause, "overtook");
    }
    workshop_close(shop);
}

static void await_rest(Workshop *shop)
{
    workshop_pass_time(shop, 0);
    workshop_settle(shop);
}

/* The command has passed dispatch(), and the stop reaches the controller just before it does. */
TEST(a_stop_just_before_a_move_by_hand_still_wins)
{
    Workshop *shop = workshop_open_stepped("");
    Error error;
    await_rest(shop);
    QueuedRequest queued =
        overtaken(shop->station, (StationCommand){.kind = COMMAND_SPIN, .number = 1});
    await_rest(shop);
    assert_succeeds(manual_command(shop->station, &queued, &error), error);
    await_rest(shop);
    assert_false(shop->view->machine.spin_on);
    workshop_close(shop);
}

static void assert_is_stopping(Station *station)
{
    machine_refresh(station);
    require(station->machine.state == CONTROLLER_STOPPING || machine_is_still(station),
            "the controller is %s", controller_state_name(station->machine.state));
}

TEST(a_stop_just_before_a_program_or_a_homing_still_wins)
{
    Workshop *shop = workshop_open_stepped("");
    Station *station = shop->station;
    Text gcode = {0};
    Error error;
    text_add(&gcode, LONG_LINE);
    HaltCounts asked = overtaken(station, (StationCommand){0}).halt_counts;
    await_rest(shop);
    assert_succeeds(machine_start_program(station, &gcode, PROGRAM_FOR_ANY_TOOL, asked, &error),
                    error);
    assert_is_stopping(station);
    await_rest(shop);
    assert_succeeds(machine_start_homing(station, asked, &error), error);
    assert_is_stopping(station);
    text_free(&gcode);
    workshop_close(shop);
}

TEST(a_hold_just_before_a_resume_still_wins)
{
    Workshop *shop = with_long_line_planned();
    Station *station = shop->station;
    Error error;
    workshop_start(shop);
    QueuedRequest resume = {.halt_counts = inbox_halt_counts(&station->inbox)};
    DO(shop, COMMAND_HOLD);
    AWAIT(shop, shop->view->machine.state == STATION_HELD);
    assert_succeeds(cycle_resume(station, &resume, &error), error);
    assert_is_stopping(station);
    workshop_close(shop);
}

TEST(a_stop_while_the_run_is_being_recorded_starts_nothing)
{
    Workshop *shop = with_long_line_planned();
    disk.stop_station = shop->station;
    assert_contains(ASK(shop, COMMAND_START, .id = shop->view->work.plan_id), "before the start");
    assert_int_equal(shop->station->machine.program.number, 0);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_READY);
    workshop_close(shop);
}

TEST(a_run_that_cannot_be_recorded_is_not_started)
{
    Workshop *shop = with_long_line_planned();
    disk.failing = true;
    const char *refusal = ASK(shop, COMMAND_START, .id = shop->view->work.plan_id);
    disk.failing = false;
    assert_contains(refusal, "cannot be recorded");
    assert_int_equal(shop->station->machine.program.number, 0);
    workshop_close(shop);
}

TEST(a_photo_is_dropped_when_the_gantry_leaves_its_park)
{
    Workshop *shop = workshop_open_stepped("");
    Error error;
    DO(shop, COMMAND_PHOTOGRAPH);
    assert_int_equal(shop->view->work.stage, STAGE_PHOTO);
    assert_succeeds(controller_jog_step(shop->station->controller, AXIS_X, 5, 100, &error), error);
    AWAIT(shop, shop->view->work.stage != STAGE_PHOTO);
    assert_contains(shop->view->work.refusal.cause, "did not stay parked");
    workshop_close(shop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_is_synced_before_it_gets_its_name_and_its_folder_after),
        cmocka_unit_test(a_runs_new_folders_are_synced),
        cmocka_unit_test(a_change_of_the_queue_is_on_the_disk_when_its_call_returns),
        cmocka_unit_test(a_command_that_a_stop_overtook_never_reaches_the_controller),
        cmocka_unit_test(a_stop_just_before_a_move_by_hand_still_wins),
        cmocka_unit_test(a_stop_just_before_a_program_or_a_homing_still_wins),
        cmocka_unit_test(a_hold_just_before_a_resume_still_wins),
        cmocka_unit_test(a_stop_while_the_run_is_being_recorded_starts_nothing),
        cmocka_unit_test(a_run_that_cannot_be_recorded_is_not_started),
        cmocka_unit_test(a_photo_is_dropped_when_the_gantry_leaves_its_park),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
