/* What is drawn: proportions, states without colour, and text that stays text. */
#include "support/unit.h"

#include "sim/samples.h"
#include "support/desk.h"

#include <stdio.h>

static const Glyphs every_glyphs[] = {GLYPHS_ASCII, GLYPHS_BLOCKS, GLYPHS_BRAILLE};

static Desk *desk_with(Glyphs glyphs, Points ring)
{
    Desk *desk = desk_open(glyphs);
    Patches patches = {0};
    ARRAY_PUSH(&patches, (Patch){.outer = sample_placed(ring, vec2(200, 150), 0)});
    desk_plan(desk, &patches);
    patches_free(&patches);
    return desk;
}

/* Of the cells that differ between two screens of one size, within the preview's picture. */
static Box difference(const char *one, const char *other, int columns, int rows, int *count)
{
    Box box = box_empty();
    *count = 0;
    for (int x = 0, y = 0; *one && *other; x++) {
        long letter = utf8_next(&one);
        if (letter != utf8_next(&other) && x < columns && y > 1 && y < rows) {
            box = box_including(box, vec2(x, y));
            ++*count;
        }
        if (letter == '\n') {
            x = -1;
            y++;
        }
    }
    return box;
}

TEST(a_disc_is_round_in_every_set_of_glyphs)
{
    for (size_t i = 0; i < COUNT_OF(every_glyphs); i++) {
        Desk *desk = desk_with(every_glyphs[i], sample_disc(240));
        desk_type(desk, "w");
        char *with = string_duplicate(desk_show(desk, 160, 60));
        desk_type(desk, "or");
        int cells = 0;
        Box box = difference(with, desk_show(desk, 160, 60), 160, 52, &cells);
        assert_true(box.max.y - box.min.y > 30);
        assert_near(box.max.x - box.min.x, 2 * (box.max.y - box.min.y), 3);
        free(with);
        desk_close(desk);
    }
}

TEST(dyed_edges_differ_by_glyph_and_end_at_the_tip)
{
    for (size_t i = 0; i < COUNT_OF(every_glyphs); i++) {
        Points ring = {0};
        ARRAY_PUSH(&ring, vec2(-150, -100));
        ARRAY_PUSH(&ring, vec2(150, -100));
        ARRAY_PUSH(&ring, vec2(0, 100));
        Desk *desk = desk_with(every_glyphs[i], ring);
        desk->snapshot.work.job_state = JOB_RUNNING;
        desk->snapshot.machine.x_mm = 200;
        desk->snapshot.machine.y_mm = 50;
        char *before = string_duplicate(desk_show(desk, 80, 24));
        desk->snapshot.work.scene_points_done = desk->snapshot.scene.lines[1].first + 1;
        int cells = 0;
        Box box = difference(before, desk_show(desk, 80, 24), 48, 16, &cells);
        assert_true(cells >= 12);
        assert_near(box.max.x, 24, 2); /* the middle of the panel */
        assert_near(box.max.y, box.min.y, 1);
        free(before);
        desk_close(desk);
    }
}

TEST(a_refusal_is_read_whole_and_its_place_is_marked_despite_the_zoom)
{
    Desk *desk = desk_with(GLYPHS_ASCII, sample_disc(50));
    desk_show(desk, 80, 24);
    desk_type(desk, "++++++");
    desk->snapshot.scene.has_mark = true;
    desk->snapshot.scene.mark_x_mm = 400;
    desk->snapshot.scene.mark_y_mm = 290;
    desk->snapshot.work.refusal = (FaultText){
        "patches 3 and 4 are only 2.1 mm apart at X400 Y290, and the tip needs 4.4 mm to "
        "pass between them",
        "Move them further apart, or leave one of them out, and photograph them again."};
    const char *shown = desk_show(desk, 80, 24);
    assert_contains(shown, "Patches 3 and 4");
    assert_contains(shown, "again.");
    assert_true(strstr(shown, ">!<") < strstr(shown, "@ tip"));
    desk_close(desk);
}

TEST(a_photo_shows_its_leather_where_it_lies)
{
    Desk *desk = desk_open(GLYPHS_ASCII);
    Scene *scene = &desk->snapshot.scene;
    *scene = (Scene){.table = scene->table,
                     .picture_box = scene->table,
                     .picture = NEW(uint8_t, 1200),
                     .picture_width = 40,
                     .picture_height = 30};
    memset(scene->picture, 240, 1200);
    char *empty = string_duplicate(desk_show(desk, 80, 24));
    for (int i = 0; i < 1200; i++)
        scene->picture[i] = i % 40 >= 25 && i % 40 < 35 && i / 40 >= 4 && i / 40 < 12 ? 20 : 240;
    const char *shown = desk_show(desk, 80, 24);
    int cells = 0;
    Box box = difference(empty, shown, 48, 17, &cells);
    assert_true(cells > 30);
    assert_true(box.min.x > 24 && box.max.y < 10); /* top right */
    for (int i = 0; i < 14; i++) {
        desk_type(desk, "+");
        desk_press(desk, i % 2 ? PRESS_RIGHT : PRESS_UP);
        assert_contains(desk_show(desk, 80, 24), "Preview");
    }
    free(empty);
    desk_close(desk);
}

TEST(names_stay_text_and_keep_to_their_panel)
{
    const char *name = "Cuir \xc3\xa9t\xc3\xa9 \033[2J%n\xff\xe2\x80\xae "
                       "\xe9\x9d\xa9\xe9\x9d\xa9\xe9\x9d\xa9 and much more";
    Desk *desk = desk_open(GLYPHS_ASCII);
    desk_add_job(desk, name, JOB_QUEUED);
    assert_contains(desk_show(desk, 80, 24), "| Cuir ete ?[2J%n?? ??? ~ queued|");
    desk_close(desk);
    desk = desk_open(GLYPHS_BRAILLE);
    desk_add_job(desk, name, JOB_QUEUED);
    assert_contains(desk_show(desk, 80, 24),
                    "\xc3\xa9t\xc3\xa9 ?[2J%n?? \xe9\x9d\xa9\xe9\x9d\xa9\xe2\x80\xa6");
    assert_contains(desk_show(desk, 80, 24), " queued\xe2\x94\x82\n");
    desk_close(desk);
}

TEST(the_top_line_fits_80_columns_in_every_state)
{
    Desk *desk = desk_with(GLYPHS_ASCII, sample_disc(50));
    Snapshot *snapshot = &desk->snapshot;
    strcpy(snapshot->control.holder_name, "technician@pts/3");
    snapshot->work.seconds_left = snapshot->work.drying_seconds_left = 4000;
    snapshot->control.screens = 2;
    for (int i = 0; i < STATION_STATES * NEXT_STEPS * JOB_STATES * 4; i++) {
        snapshot->machine.state = (StationState)(i % STATION_STATES);
        snapshot->work.next = (NextStep)(i / STATION_STATES % NEXT_STEPS);
        snapshot->work.job_state = (JobState)(i / STATION_STATES / NEXT_STEPS % JOB_STATES);
        int variant = i / STATION_STATES / NEXT_STEPS / JOB_STATES;
        snapshot->control.holder = 1 + variant % 2;
        snapshot->work.leather_moved = variant / 2;
        snapshot->work.can_recover = snapshot->work.coats_wait = variant == 2;
        snapshot->work.plan_id = variant % 2;
        const char *line = desk_show(desk, 80, 1);
        require(!strchr(line, '~') &&
                    (strcasestr(line, station_state_name(snapshot->machine.state)) ||
                     strstr(line, "DRYING")) &&
                    strstr(line, "Control: ") && strstr(line, "Next: "),
                "%s", line);
    }
    desk_close(desk);
}

TEST(the_log_keeps_its_place_while_lines_arrive)
{
    Desk *desk = desk_open(GLYPHS_ASCII);
    LineViews *log = &desk->snapshot.log;
    log->items = NEW(LineView, 100);
    for (int i = 0; i < 100; i++) {
        log->items[i].serial = i + 1;
        snprintf(log->items[i].text, sizeof log->items[i].text, "line %d.", i + 1);
    }
    log->count = 60;
    desk_type(desk, "2");
    assert_contains(desk_show(desk, 80, 24), "line 60.");
    desk_press(desk, PRESS_UP);
    log->count = 100;
    assert_contains(desk_show(desk, 80, 24), "line 59.");
    assert_null(strstr(desk_show(desk, 80, 24), "line 60."));
    desk_press(desk, PRESS_HOME);
    assert_contains(desk_show(desk, 80, 24), "line 1.");
    desk_press(desk, PRESS_END);
    assert_contains(desk_show(desk, 80, 24), "line 100.");
    desk_close(desk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_disc_is_round_in_every_set_of_glyphs),
        cmocka_unit_test(dyed_edges_differ_by_glyph_and_end_at_the_tip),
        cmocka_unit_test(a_refusal_is_read_whole_and_its_place_is_marked_despite_the_zoom),
        cmocka_unit_test(a_photo_shows_its_leather_where_it_lies),
        cmocka_unit_test(names_stay_text_and_keep_to_their_panel),
        cmocka_unit_test(the_top_line_fits_80_columns_in_every_state),
        cmocka_unit_test(the_log_keeps_its_place_while_lines_arrive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
