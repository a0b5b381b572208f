/* What lets an operator judge a plan, and find their way: the photo under the outline, doubtful
 * places, the summary, and short lists. */
#include "support/unit.h"

#include "settings/schema.h"
#include "support/desk.h"

#include <curses.h>
#include <stdio.h>

enum { PHOTO_WIDTH = 400, PHOTO_HEIGHT = 300 }; /* a pixel to the mm */

/* The patch of desk_open_planned, and a photo in which its left edge lies at `left_mm`. */
static void photograph(Desk *desk, int left_mm)
{
    Scene *scene = &desk->snapshot.scene;
    free(scene->picture);
    scene->picture = NEW(uint8_t, (size_t)PHOTO_WIDTH * PHOTO_HEIGHT);
    scene->picture_width = PHOTO_WIDTH;
    scene->picture_height = PHOTO_HEIGHT;
    scene->picture_box = scene->table;
    for (int y = 0; y < PHOTO_HEIGHT; y++)
        for (int x = 0; x < PHOTO_WIDTH; x++)
            scene->picture[y * PHOTO_WIDTH + x] =
                x >= left_mm && x < 250 && y >= 120 && y < 180 ? 20 : 230;
}

static void add_doubt(Desk *desk, SceneDoubt doubt)
{
    Scene *scene = &desk->snapshot.scene;
    scene->doubts = memory_resize(scene->doubts, ++scene->doubt_count, sizeof doubt);
    scene->doubts[scene->doubt_count - 1] = doubt;
}

typedef struct {
    wchar_t glyph;
    bool reversed;
    short background;
} ShownCell;

static ShownCell cell_at(int x, int y)
{
    cchar_t cell;
    wchar_t glyphs[CCHARW_MAX + 1];
    attr_t attributes = 0;
    short pair = 0, foreground = 0, background = 0;
    mvin_wch(y, x, &cell);
    getcchar(&cell, glyphs, &attributes, &pair, NULL);
    pair_content(pair, &foreground, &background);
    return (ShownCell){glyphs[0], attributes & A_REVERSE, background};
}

TEST(the_photo_shows_through_the_cell_that_holds_the_outline)
{
    const Glyphs glyphs[] = {GLYPHS_ASCII, GLYPHS_BRAILLE};
    for (size_t i = 0; i < COUNT_OF(glyphs); i++) {
        Desk *desk = desk_open_planned();
        style_start(glyphs[i] != GLYPHS_ASCII, glyphs[i] != GLYPHS_ASCII, glyphs[i]);
        add_doubt(desk, (SceneDoubt){SCENE_FAINT_EDGE, 150, 150, 4});
        photograph(desk, 148);
        desk_show(desk, 80, 24);
        desk_type(desk, "rn");
        desk_show(desk, 80, 24);
        int x = 1;
        while (x < 46 && cell_at(x, 9).glyph == ' ')
            x++;
        assert_in_range(x, 22, 25);
        ShownCell on_leather = cell_at(x, 9);
        photograph(desk, 152);
        desk_show(desk, 80, 24);
        ShownCell on_table = cell_at(x, 9);
        assert_int_equal(on_table.glyph, on_leather.glyph);
        assert_true(on_table.background > on_leather.background ||
                    (on_leather.reversed && !on_table.reversed));
        desk_close(desk);
    }
}

TEST(one_key_visits_each_doubt_and_obstacle_and_asks_once_for_its_detail)
{
    Desk *desk = desk_open_planned();
    Scene *scene = &desk->snapshot.scene;
    photograph(desk, 150);
    scene->photo_id = 3;
    add_doubt(desk, (SceneDoubt){SCENE_REFLECTION, 230, 160, 2});
    scene->shapes = NEW(SceneShape, 1);
    scene->shapes[scene->shape_count++] =
        (SceneShape){SCENE_MAGNET, scene->lines[1].first, scene->lines[1].count};
    assert_contains(desk_show(desk, 80, 24), "? doubt  %% obstacle");
    assert_true(strchr(desk->shown.data, '%') < strstr(desk->shown.data, "@ tip"));
    desk_type(desk, "n");
    assert_contains(desk_show(desk, 80, 24), "Place 1 of 2, at X230 Y160");
    assert_contains(desk_show(desk, 80, 24), "reflection");
    const StationCommand *detail = desk_only_command(desk, COMMAND_DETAIL);
    assert_near((detail->x + detail->to_x) / 2, 230, 0.01);
    assert_near(detail->to_y - detail->y, 10, 2);
    desk_type(desk, "n");
    assert_contains(desk_show(desk, 80, 24), "A spare magnet");
    desk_type(desk, "n");
    assert_contains(desk_show(desk, 80, 24), "Ready.");
    desk_close(desk);
}

TEST(what_is_skipped_is_named_as_suits_the_job)
{
    Desk *desk = desk_open_planned();
    desk->snapshot.scene.lines[1].kind = SCENE_SKIPPED;
    desk_show(desk, 80, 24);
    desk_type(desk, "n");
    assert_contains(desk_show(desk, 80, 24), "The tool does not fit here");
    desk->snapshot.scene.drawing = SCENE_AS_LINES;
    assert_contains(desk_show(desk, 80, 24), "This mark is not traced.");
    desk_close(desk);
}

TEST(a_patch_is_labelled_with_its_part)
{
    Desk *desk = desk_open_planned();
    SceneLabel *label = desk->snapshot.scene.labels;
    label->verdict = SCENE_BAD_PART;
    strcpy(label->part, "\xc3\xa9tui\033 flap");
    assert_contains(desk_show(desk, 80, 24), "1! \xc3\xa9tui? flap");
    add_doubt(desk, (SceneDoubt){SCENE_REFLECTION, label->x_mm, label->y_mm, 2});
    assert_contains(desk_show(desk, 80, 24), "1! \xc3\xa9");
    desk_close(desk);
}

TEST(the_summary_is_whole_on_a_large_screen_and_one_key_away_on_a_small_one)
{
    Desk *desk = desk_open_planned();
    Scene *scene = &desk->snapshot.scene;
    scene->summary = NEW(SceneText, 12);
    for (; scene->summary_count < 12; scene->summary_count++)
        snprintf(scene->summary[scene->summary_count].text, SCENE_TEXT_SIZE, "Line %zu of it.",
                 scene->summary_count + 1);
    assert_contains(desk_show(desk, 120, 40), "Line 12 of it.");
    assert_contains(desk_show(desk, 80, 24), "i Summary");
    desk_type(desk, "i");
    assert_contains(desk_show(desk, 80, 24), "Line 12 of it.");
    assert_null(strstr(desk_show(desk, 120, 40), "Battery"));
    desk_close(desk);
}

TEST(the_settings_begin_with_the_main_ones_and_a_search_covers_all)
{
    Desk *desk = desk_open(GLYPHS_ASCII);
    SettingViews *settings = &desk->snapshot.settings;
    settings->items = NEW(SettingView, setting_key_count);
    for (; settings->count < setting_key_count; settings->count++)
        snprintf(settings->items[settings->count].name, STATION_NAME_SIZE, "%s.%s",
                 setting_keys[settings->count].section, setting_keys[settings->count].key);
    desk_type(desk, "5");
    assert_contains(desk_show(desk, 80, 24), "> machine.port");
    assert_contains(desk_show(desk, 80, 24), " of 21 "); /* so each of their names exists */
    assert_null(strstr(desk_show(desk, 80, 300), "screen.glyphs"));
    desk_type(desk, "a");
    assert_contains(desk_show(desk, 80, 400), "screen.glyphs");
    desk_type(desk, "a/glyph\r");
    assert_contains(desk_show(desk, 80, 24), "screen.glyphs");
    desk_close(desk);
}

TEST(the_help_opens_on_all_the_keys_of_the_view_and_cuts_no_line)
{
    for (const View *const *view = all_views; *view; view++) {
        Desk *desk = desk_open(GLYPHS_ASCII);
        desk_turn_to(desk, *view);
        desk_type(desk, *view == &help_view ? "" : "?");
        for (const Action *action = (*view)->actions; action && action->key_name; action++)
            if (action->help)
                assert_contains(desk_show(desk, 80, 24), action->help);
        for (int page = 0; page < 3; page++) {
            const char *shown = desk_show(desk, 80, 40);
            require(!strchr(shown, '~'), "a line is cut short: %.80s", strchr(shown, '~') - 76);
            assert_int_equal(strstr(shown, "One layer of ink") != NULL, page == 2);
            desk_press(desk, PRESS_RIGHT);
        }
        desk_close(desk);
    }
}

TEST(there_is_room_for_a_title_at_every_key_that_can_open_a_view)
{
    Desk *desk = desk_open(GLYPHS_ASCII);
    const View *views[MOST_VIEWS] = {0};
    View made[sizeof VIEW_KEYS] = {{.title = "Panels", .key = '1'}};
    for (size_t i = 0; i < COUNT_OF(made); i++) {
        int key = i ? VIEW_KEYS[i - 1] : '1';
        made[i] =
            view_with_key(key) ? *view_with_key(key) : (View){.title = "First start", .key = key};
        views[i] = &made[i];
    }
    for (size_t i = 0; i < COUNT_OF(made); i++) {
        char title[64], rows[2][81] = {""};
        snprintf(title, sizeof title, "%c %s", made[i].key, made[i].title);
        for (int open = 0; open < 2; open++) {
            desk_show(desk, 80, 24);
            erase();
            view_titles_draw(views, open ? views[i] : NULL,
                             (Rect){0, 0, 80, open ? 1 : view_titles_rows(views, 80)});
            mvinnstr(0, 0, rows[0], 80);
            mvinnstr(1, 0, rows[1], 80);
            require(strstr(rows[0], title) || strstr(rows[1], title), "no room for %s", title);
        }
    }
    desk_close(desk);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_photo_shows_through_the_cell_that_holds_the_outline),
        cmocka_unit_test(one_key_visits_each_doubt_and_obstacle_and_asks_once_for_its_detail),
        cmocka_unit_test(what_is_skipped_is_named_as_suits_the_job),
        cmocka_unit_test(a_patch_is_labelled_with_its_part),
        cmocka_unit_test(the_summary_is_whole_on_a_large_screen_and_one_key_away_on_a_small_one),
        cmocka_unit_test(the_settings_begin_with_the_main_ones_and_a_search_covers_all),
        cmocka_unit_test(the_help_opens_on_all_the_keys_of_the_view_and_cuts_no_line),
        cmocka_unit_test(there_is_room_for_a_title_at_every_key_that_can_open_a_view),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
