/* The command source, with ordinary programs in the place of a camera's. */
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "device/camera/child_program.h"
#include "support/camera_wait.h"
#include "support/scratch.h"
#include "support/unit.h"

static const char picture[] = "P5 2 1 255 ab";
static Clock manual_clock = {.manual = true};
static Error error;

static int prepare(void **state)
{
    (void)state;
    scratch_write_text("a $picture;", picture);
    setenv("TMPDIR", scratch_path(""), 1);
    return chdir(scratch_path(""));
}

static Camera *request_photo(const char *command)
{
    static Settings settings;
    settings_defaults(&settings);
    assert_true(settings_set(&settings, "camera.source", "command", NULL));
    string_copy(settings.camera.command, sizeof settings.camera.command, command);
    Camera *camera = camera_open(&settings, (CameraHooks){.clock = &manual_clock});
    camera_request(camera);
    return camera;
}

static bool photographs(const char *command)
{
    Bytes photo = {0};
    glob_t left;
    Camera *camera = request_photo(command);
    bool ok = camera_await(camera, &photo, &error);
    camera_close(camera);
    assert_string_equal(text_string(&photo), ok ? picture : "");
    assert_int_equal(glob("panto-photo-*", 0, NULL, &left), GLOB_NOMATCH);
    text_free(&photo);
    return ok;
}

TEST(the_photo_comes_from_a_file_or_the_output_and_no_shell_reads_the_words)
{
    assert_succeeds(photographs("cp 'a $picture;' {photo}"), error);
    assert_succeeds(photographs(" dd\tif=\"a $picture;\"  of={photo} "), error);
    assert_succeeds(photographs("cat a' '$picture;"), error);
}

TEST(each_fault_is_named_and_the_programs_words_are_made_safe)
{
    const char *const cases[][2] = {
        {"", "not set"},
        {"cat 'a", "not closed"},
        {"no-such-program", "is missing"},
        {"true {photo}", "wrote no photo to {photo}"},
        {"echo hello", "no picture"},
        {"sh -c 'kill -9 $$'", "signal 9"},
        {"sh -c 'cat a*; seq 50000 >&2; printf \"no\\n\\033[2Jlens\" >&2; exit 3'",
         "50000 no ?[2Jlens"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_false(photographs(cases[i][0]));
        assert_contains(error.cause, cases[i][1]);
    }
}

TEST(the_program_inherits_no_descriptor_and_no_ignored_signal)
{
    assert_int_equal(dup2(STDOUT_FILENO, 77), 77);
    assert_succeeds(photographs("sh -c 'test ! -e /proc/$$/fd/77 && cat a*'"), error);
    close(77);
    signal(SIGHUP, SIG_IGN);
    assert_false(photographs("sh -c 'kill -HUP $$; cat a*'"));
}

TEST(at_the_time_out_the_program_and_its_child_are_ended)
{
    Text numbers = {0};
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    Camera *camera = request_photo("sh -c 'sleep 30 & echo $$ $! > draft; mv draft started; wait'");
    for (int i = 0; i < 60000 && !file_read("started", 100, &numbers, NULL); i++)
        clock_wait(NULL, 0.001);
    char *rest = NULL;
    pid_t program = (pid_t)strtol(text_string(&numbers), &rest, 10),
          its_child = (pid_t)strtol(rest, NULL, 10);
    require(program > 0 && its_child > 0, "it never started");
    clock_wait(&manual_clock, 21);
    assert_false(camera_await(camera, &(Bytes){0}, &error));
    assert_contains(error.cause, "no photo came within 20 s");
    for (int i = 0; i < 60000 && !kill(program, 0); i++)
        clock_wait(NULL, 0.001);
    assert_true(kill(program, 0) && errno == ESRCH);
    int status = 0;
    assert_true(waitpid(its_child, &status, 0) == its_child && WIFSIGNALED(status));
    camera_close(camera);
    text_free(&numbers);
}

static bool always(void *context, double wait_s)
{
    (void)context;
    (void)wait_s;
    return true;
}

TEST(endless_output_is_cut_off)
{
    ChildResult result;
    assert_false(child_program_run((char *[]){"head", "-c", "9000000", "/dev/zero", NULL}, 1000,
                                   &(CaptureWait){always, NULL}, &result, &error));
    assert_contains(error.cause, "more than 1000 bytes");
    text_free(&result.output);
    text_free(&result.complaints);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_photo_comes_from_a_file_or_the_output_and_no_shell_reads_the_words),
        cmocka_unit_test(each_fault_is_named_and_the_programs_words_are_made_safe),
        cmocka_unit_test(the_program_inherits_no_descriptor_and_no_ignored_signal),
        cmocka_unit_test(at_the_time_out_the_program_and_its_child_are_ended),
        cmocka_unit_test(endless_output_is_cut_off),
    };
    return cmocka_run_group_tests(tests, prepare, NULL);
}
