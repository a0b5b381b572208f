/* What a run's folder keeps of the table, and what the preview shows of it. */
#include "sim/samples.h"
#include "station/cycle/load.h"
#include "support/scratch.h"
#include "support/unit.h"

static const RunKey KEY = {1, 1};
static const RunRecord STOPPED = {
    .id = 1, .view = {.job_id = 1, .outcome = JOB_INTERRUPTED}, .reached = {4, 0.5}};

static Load *new_load(void)
{
    Load *load = NEW(Load, 1);
    settings_defaults(&load->settings);
    load->kind = job_kind_find("dye");
    return load;
}

static Load *littered_load(void)
{
    Load *load = new_load();
    Table *table = &load->table;
    text_add(&load->program.gcode, "G21 G90\nG0 X10 Y10\nM8\nG1 X30 F600\nM9\n");
    ARRAY_PUSH(&table->work, (Patch){.outer = sample_placed(sample_disc(40), vec2(50, 50), 0)});
    ARRAY_PUSH(&table->obstacles,
               (Obstacle){OBSTACLE_MAGNET, sample_placed(sample_disc(10), vec2(150, 50), 0), 6.5});
    ARRAY_PUSH(&table->obstacles, (Obstacle){OBSTACLE_KEEP_OUT, sample_disc(10), INFINITY});
    ARRAY_PUSH(&table->bare, sample_disc(8));
    return load;
}

static void write_file(Archive *archive, const char *name, const char *words)
{
    Text text = {0};
    text_add(&text, words);
    assert_true(archive_write(archive, KEY, name, &text, NULL));
    text_free(&text);
}

TEST(a_runs_obstacles_come_back_and_damage_is_refused)
{
    Archive archive;
    Error error;
    archive_open(&archive, scratch_path("new"));
    Load *saved = littered_load(), *restored = new_load();
    assert_succeeds(load_save(saved, &archive, KEY, &error), error);
    assert_succeeds(load_restore(restored, &archive, &STOPPED, &error), error);
    const Obstacle *obstacles = restored->table.obstacles.items;
    assert_int_equal(restored->table.obstacles.count, 2);
    assert_true(obstacles[0].kind == OBSTACLE_MAGNET && obstacles[0].height_mm == 6.5);
    assert_true(obstacles[1].kind == OBSTACLE_KEEP_OUT && isinf(obstacles[1].height_mm));
    assert_int_equal(restored->table.bare.count, 1);
    assert_int_equal(restored->table.bare.items[0].count, saved->table.bare.items[0].count);
    assert_near(ring_centroid(&obstacles[0].ring).x, 150, 0.001);

    static const char *const damaged[] = {"", "{\"version\": 2, \"obstacles\": []}",
                                          "{\"version\": 1}",
                                          "{\"version\": 1, \"obstacles\": [{\"kind\": \"litter\", "
                                          "\"height_mm\": 1, \"ring\": [[1, 2]]}]}"};
    for (size_t i = 0; i < COUNT_OF(damaged); i++) {
        Load *load = new_load();
        write_file(&archive, "obstacles.json", damaged[i]);
        assert_false(load_restore(load, &archive, &STOPPED, &error));
        assert_contains(error.cause, "obstacles.json");
        load_free(load);
        load = new_load();
        assert_false(load_restore(load, &archive, &STOPPED, NULL)); /* as a starting station asks */
        load_free(load);
    }
    load_free(saved);
    load_free(restored);
    archive_close(&archive);
}

TEST(a_run_of_the_first_release_still_restores)
{
    Archive archive;
    Error error;
    Load *load = new_load();
    archive_open(&archive, scratch_path("old"));
    write_file(&archive, "program.nc", "G21 G90\nG0 X10 Y10\nM8\nG1 X30 F600\nM9\n");
    write_file(&archive, "outlines.json",
               "{\"patches\": [{\"outer\": [[0, 0], [9, 0], [0, 9]], \"holes\": []}]}");
    write_file(&archive, "marks.json",
               "{\"version\": 1, \"left_out\": [[\"ring\", 0.0, 0.0, 0.0, 0.0]], \"dyed_before\": "
               "[[[1, 1], [2, 2]]]}\n");
    assert_succeeds(load_restore(load, &archive, &STOPPED, &error), error);
    assert_true(load->table.work.count == 1 && load->table.obstacles.count == 0);
    assert_true(load->omissions.count == 1 && load->done.count == 2);
    assert_near(ARRAY_LAST(&load->done.items[1]).x, 20, 1e-9);
    load_free(load);
    archive_close(&archive);
}

TEST(the_scene_shows_all_that_the_table_describes)
{
    Load *load = littered_load();
    ARRAY_PUSH(&load->table.doubts, (Doubt){DOUBT_REFLECTION, {50, 55}, 3});
    ARRAY_PUSH(&load->table.pieces,
               (Piece){.verdict = PIECE_BAD, .part = "pocket", .worst_at = {70, 50}});
    load->seen = true;
    load_draw(load);
    const Scene *scene = &load->scene;
    assert_true(scene->shape_count == 3 && scene->doubt_count == 1 && scene->line_count == 1);
    assert_true(scene->shapes[0].kind == SCENE_MAGNET && scene->shapes[2].kind == SCENE_BARE);
    const ScenePoint *ring = scene->points + scene->shapes[0].first;
    assert_near(ring[0].x, 150, 5.01);
    assert_memory_equal(ring, ring + scene->shapes[0].count - 1, sizeof *ring);
    assert_true(scene->doubts[0].kind == SCENE_REFLECTION && scene->doubts[0].y_mm == 55);
    assert_true(scene->labels[0].verdict == SCENE_BAD_PART && scene->labels[0].worst_x_mm == 70);
    assert_string_equal(scene->labels[0].part, "pocket");
    load_free(load);
}

static bool plan_a_move(const JobRequest *request, JobPlan *plan, Error *error)
{
    (void)request, (void)error;
    toolpath_rapid(&plan->path, vec2(10, 10));
    return true;
}

static bool pass(const JobRequest *request, const JobPlan *plan, Error *error)
{
    (void)request, (void)plan, (void)error;
    return true;
}

static bool write_with_ink(const JobRequest *request, const JobPlan *plan, const char *format,
                           Bytes *file, Error *error)
{
    (void)request, (void)plan, (void)format, (void)error;
    text_add(file, "G21 G90\nM8\nG1 X10 Y10 F600\nM9\n");
    return true;
}

TEST(a_dry_run_whose_program_opens_the_ink_is_refused)
{
    static const JobKind leaky = {.name = "leaky",
                                  .replans = true,
                                  .plan = plan_a_move,
                                  .verify = pass,
                                  .write = write_with_ink};
    Load *load = new_load();
    load->kind = &leaky;
    load_plan(load, NULL);
    assert_succeeds(load->planned, load->refusal);
    load->dry_run = true;
    load_plan(load, NULL);
    assert_false(load->planned);
    assert_contains(load->refusal.cause, "would use ink");
    load_free(load);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_runs_obstacles_come_back_and_damage_is_refused),
        cmocka_unit_test(a_run_of_the_first_release_still_restores),
        cmocka_unit_test(the_scene_shows_all_that_the_table_describes),
        cmocka_unit_test(a_dry_run_whose_program_opens_the_ink_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
