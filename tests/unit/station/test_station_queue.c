/* The queue, recipes, files, the history, the disk limit and the settings editor's station side. */
#include <sqlite3.h>
#include <sys/stat.h>

#include "support/scratch.h"
#include "support/unit.h"
#include "support/workshop.h"

static const char SQUARE[] =
    "\xef\xbb\xbf%\r\ng21 g90 (caf\xe9)\r\ng0 x10 y10\r\nm08\r\ng1 x30 f1200\r\ny30\r\nm9\r\n"
    "g0 x-10 y-10\r\nm2\r\n";

static const char *add_file(Workshop *shop, const char *path)
{
    StationCommand command = {.kind = COMMAND_ADD_JOB};
    string_copy(command.text, sizeof command.text, path);
    return workshop_ask(shop, command);
}

static void run_next(Workshop *shop, CommandKind start)
{
    DO(shop, COMMAND_PHOTOGRAPH);
    workshop_settle(shop);
    DO(shop, start, .id = shop->view->work.plan_id);
    workshop_settle(shop);
}

static Text read_state(const Workshop *shop, const char *name)
{
    char path[PATH_MAX];
    Text text = {0};
    path_join(path, shop->options.site.state_dir, name);
    file_read(path, 1 << 24, &text, NULL);
    return text;
}

static bool state_has(const Workshop *shop, const char *name)
{
    char path[PATH_MAX];
    return path_join(path, shop->options.site.state_dir, name) && file_exists(path);
}

TEST(the_queue_keeps_its_order_across_a_restart)
{
    Workshop *shop = workshop_open("");
    DO(shop, COMMAND_ADD_JOB, .name = "belts", .number = 3);
    DO(shop, COMMAND_ADD_JOB, .name = "wallets");
    DO(shop, COMMAND_ADD_JOB, .name = "straps");
    DO(shop, COMMAND_MOVE_JOB, .id = 3, .number = -1);
    DO(shop, COMMAND_MOVE_JOB, .id = 1, .number = -1);
    DO(shop, COMMAND_CANCEL_JOB, .id = 1);
    DO(shop, COMMAND_REPEAT_JOB, .id = 1);
    DO(shop, COMMAND_SET_LOADS, .id = 2, .number = 7);
    assert_contains(ASK(shop, COMMAND_SET_LOADS, .id = 2, .number = 0), "from 1");
    assert_contains(ASK(shop, COMMAND_ADD_JOB, .number = -4), "from 1");
    assert_contains(ASK(shop, COMMAND_MOVE_JOB, .id = 1), "has ended");
    assert_contains(ASK(shop, COMMAND_CANCEL_JOB, .id = 9), "no job 9");
    workshop_restart(shop);

    const JobView *jobs = shop->view->jobs.items;
    assert_int_equal(shop->view->jobs.count, 4);
    assert_string_equal(jobs[0].name, "straps");
    assert_int_equal(jobs[1].loads_wanted, 7);
    assert_true(jobs[2].id == 4 && jobs[2].loads_wanted == 3 && jobs[2].state == JOB_QUEUED);
    assert_true(jobs[3].id == 1 && jobs[3].state == JOB_CANCELLED);
    workshop_close(shop);
}

TEST(a_recipe_sets_the_plan_and_a_bad_one_is_named)
{
    Workshop *shop = workshop_open("");
    workshop_write_recipe(
        shop, "wide tip",
        "[dye]\ntip_diameter_mm = 8\n[recipe]\ncoats = 3\n[machine]\nport = elsewhere\n");
    workshop_write_recipe(shop, "broken", "[dye]\ngap = 1\n");
    DO(shop, COMMAND_RELOAD);
    const RecipeView *recipes = shop->view->recipes.items;
    assert_int_equal(shop->view->recipes.count, 3);
    assert_true(recipes[0].usable && !recipes[1].usable && recipes[2].usable);
    assert_contains(ASK(shop, COMMAND_ADD_JOB, .recipe = "broken"), "broken.ini, line 2");
    assert_contains(ASK(shop, COMMAND_ADD_JOB, .recipe = "../panto"), "no recipe");

    workshop_plan(shop, 0);
    double narrow_mm = workshop_scene_mm(shop, SCENE_WORK);
    DO(shop, COMMAND_CANCEL_JOB, .id = 1);
    DO(shop, COMMAND_ADD_JOB, .recipe = "wide tip");
    workshop_plan(shop, 0);
    assert_near(workshop_scene_mm(shop, SCENE_WORK) - narrow_mm, 2 * M_PI * 2, 8);
    double coat_s = shop->view->work.seconds_left;
    assert_near(workshop_job(shop, 2)->seconds_left, coat_s + 2 * fmax(coat_s, 60), 1);
    workshop_close(shop);
}

TEST(jobs_run_from_a_gcode_file_or_a_photo)
{
    Workshop *shop = workshop_open("");
    assert_string_equal(add_file(shop, scratch_write_text("caf\xe9.nc", SQUARE)), "");
    assert_string_equal(add_file(shop, scratch_write("misnamed.nc", workshop_photo(0)->data,
                                                     workshop_photo(0)->size)),
                        "");
    scratch_write_text("caf\xe9.nc", "changed after it was queued");
    assert_string_equal(workshop_job(shop, 1)->kind, "gcode");
    assert_string_equal(workshop_job(shop, 2)->kind, "dye");

    run_next(shop, COMMAND_DRY_RUN);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_READY);
    run_next(shop, COMMAND_START);
    assert_near(shop->view->history.items[0].work_mm, 40, 0.01);
    run_next(shop, COMMAND_START);
    assert_int_equal(workshop_job(shop, 2)->state, JOB_DONE);
    assert_int_equal(shop->view->history.items[0].patches, 2);
    workshop_close(shop);
}

TEST(bad_files_are_refused_and_move_nothing)
{
    Workshop *shop = workshop_open("");
    assert_contains(add_file(shop, scratch_write_text("tool.nc", "G0 X1\nM6 T2\n")), "line 2");
    assert_contains(add_file(shop, scratch_path("missing.nc")), "missing.nc");
    assert_contains(add_file(shop, "relative.nc"), "relative");
    assert_int_equal(mkfifo(scratch_path("pipe.nc"), 0600), 0);
    assert_contains(add_file(shop, scratch_path("pipe.nc")), "not a plain file");
    assert_int_equal(shop->view->jobs.count, 0);

    assert_string_equal(
        add_file(shop, scratch_write("cut short.jpg", workshop_photo(0)->data, 20000)), "");
    DO(shop, COMMAND_PHOTOGRAPH);
    workshop_settle(shop);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_FAILED);

    assert_string_equal(add_file(shop, scratch_write_text("far.nc", "G0 X1 Y1\nG1 X5000 F600\n")),
                        "");
    DO(shop, COMMAND_PHOTOGRAPH);
    workshop_settle(shop);
    assert_contains(ASK(shop, COMMAND_DRY_RUN, .id = shop->view->work.plan_id), "no ink");
    assert_contains(ASK(shop, COMMAND_START, .id = shop->view->work.plan_id), "line 2");
    assert_int_equal(shop->view->history.count, 1);
    assert_int_equal(shop->view->history.items[0].outcome, JOB_FAILED);
    workshop_close(shop);
}

static void assert_no_controls(const char *text)
{
    for (; *text; text++)
        require((unsigned char)*text >= ' ' || *text == '\n', "byte %d got through", *text);
}

TEST(a_hostile_name_stays_text_everywhere)
{
    Workshop *shop = workshop_open("");
    DO(shop, COMMAND_ADD_JOB,
       .name = "=1+1\"'); DROP TABLE jobs;-- \x1b[2J\nM8 (!\xc3\xa0) %n ../\xff");
    const char *shown = "=1+1\"'); DROP TABLE jobs;-- ?[2J?M8 (!\xc3\xa0) %n ../?";
    workshop_restart(shop);
    assert_string_equal(workshop_job(shop, 1)->name, shown);
    workshop_plan(shop, 0);
    workshop_start(shop);
    workshop_settle(shop);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_DONE);
    DO(shop, COMMAND_EXPORT_HISTORY);

    Text csv = read_state(shop, "history.csv"), log = read_state(shop, "panto.log");
    Text program = read_state(shop, "jobs/1/1/program.nc");
    assert_contains(text_string(&csv), "1,1,\"'=1+1\"\"'); DROP");
    assert_contains(text_string(&log), shown);
    assert_no_controls(text_string(&csv));
    assert_no_controls(text_string(&log));
    assert_contains(text_string(&program), "M2");
    assert_null(strpbrk(text_string(&program), "!?~\xc3\xa0\xff\x1b"));
    text_free(&csv);
    text_free(&log);
    text_free(&program);
    workshop_close(shop);
}

TEST(the_disk_limit_takes_the_oldest_files_but_never_a_waiting_jobs)
{
    Workshop *shop = workshop_open("[station]\nkeep_mb = 0.05\nkeep_runs = 10\n");
    const char *path = scratch_write_text("square.nc", SQUARE);
    add_file(shop, path);
    for (int64_t id = 2; id <= 21; id++) {
        add_file(shop, path);
        DO(shop, COMMAND_MOVE_JOB, .id = id, .number = -1);
        run_next(shop, COMMAND_START);
    }
    assert_true(state_has(shop, "jobs/1/0/source") && state_has(shop, "jobs/21/20/program.nc"));
    assert_false(state_has(shop, "jobs/2"));
    workshop_restart(shop);
    assert_int_equal(shop->view->history.count, 10);
    run_next(shop, COMMAND_START);
    assert_int_equal(workshop_job(shop, 1)->state, JOB_DONE);
    workshop_close(shop);
}

TEST(a_setting_is_checked_saved_and_voids_the_plan)
{
    Workshop *shop = workshop_open("");
    workshop_plan(shop, 0);
    assert_contains(ASK(shop, COMMAND_SET_SETTING, .name = "dye.gap_mm", .text = "-3"), "gap_mm");
    assert_int_not_equal(shop->view->work.plan_id, 0);
    DO(shop, COMMAND_SET_SETTING, .name = "dye.gap_mm", .text = "0.35");
    assert_int_equal(shop->view->work.plan_id, 0);
    Text ini = read_state(shop, "../panto.ini");
    assert_contains(text_string(&ini), "gap_mm = 0.35");
    assert_contains(text_string(&ini), "own comment");
    text_free(&ini);
    workshop_close(shop);
}

TEST(a_store_that_is_taken_later_or_damaged_is_refused_and_left_alone)
{
    Workshop *shop = workshop_open("");
    StationOptions options = shop->options;
    Error error;
    bool taken = false;
    assert_null(station_open(&options, &taken, &error));
    assert_true(taken);

    string_copy(options.site.state_dir, PATH_MAX, scratch_path(""));
    sqlite3 *database = NULL;
    sqlite3_open(scratch_path("panto.db"), &database);
    sqlite3_exec(database, "PRAGMA user_version = 99", NULL, NULL, NULL);
    sqlite3_close(database);
    assert_null(station_open(&options, &taken, &error));
    assert_contains(error.cause, "later version");

    scratch_write_text("panto.db", "This is not a database, though long enough to be read as one.");
    assert_null(station_open(&options, &taken, &error));
    assert_contains(error.remedy, "move it aside");
    workshop_close(shop);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_queue_keeps_its_order_across_a_restart),
        cmocka_unit_test(a_recipe_sets_the_plan_and_a_bad_one_is_named),
        cmocka_unit_test(jobs_run_from_a_gcode_file_or_a_photo),
        cmocka_unit_test(bad_files_are_refused_and_move_nothing),
        cmocka_unit_test(a_hostile_name_stays_text_everywhere),
        cmocka_unit_test(the_disk_limit_takes_the_oldest_files_but_never_a_waiting_jobs),
        cmocka_unit_test(a_setting_is_checked_saved_and_voids_the_plan),
        cmocka_unit_test(a_store_that_is_taken_later_or_damaged_is_refused_and_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
