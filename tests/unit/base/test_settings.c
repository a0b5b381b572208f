/* Settings as people write them, and the mistakes that they make. */
#include <stdio.h>

#include "base/random.h"
#include "settings/edit.h"
#include "settings/layers.h"
#include "settings/schema.h"
#include "support/scratch.h"
#include "support/unit.h"

static Settings settings;
static Error error;

static bool read_bytes(const char *bytes, size_t size)
{
    settings_defaults(&settings);
    return settings_read_file(&settings, scratch_write("shop.ini", bytes, size), &error);
}

static bool read_ini(const char *ini)
{
    return read_bytes(ini, strlen(ini));
}

static void assert_usual_values(void)
{
    assert_near(settings.dye.gap_mm, 0.35, 0);
    assert_near(settings.dye.feed_mm_s, 12, 0);
    assert_string_equal(settings.gcode.ink_on, "M4 S2");
}

TEST(every_default_is_valid_and_explained)
{
    for (const SettingKey *key = setting_keys; key < setting_keys + setting_key_count; key++) {
        require(setting_parse(key, key->fallback, NULL, (char *)&settings + key->offset, &error),
                "%s.%s: %s", key->section, key->key, error.cause);
        require(*key->help, "%s.%s has no help", key->section, key->key);
    }
    settings_defaults(&settings);
    assert_succeeds(settings_check(&settings, &error), error);
}

TEST(untidy_files_read_like_a_clean_one)
{
    const char *const files[] = {
        "[dye]\ngap_mm = 0.35\nfeed_mm_s = 12\n[gcode]\nink_on = M4 S2\n",
        "\xEF\xBB\xBF[dye]\r\ngap_mm=0.35\r\nfeed_mm_s=12\r\n[gcode]\r\nink_on=M4 S2",
        "; qualit\xE0\n[dye]\n  gap_mm = 0,35\n\tfeed_mm_s = 12\n  [gcode]\n    ink_on = M4 S2\n",
        "[ DYE ]\nGap_MM = \"0.35\"\nFEED_MM_S: '12' # fast\n[GCode] ; x\nink_on = “M4 S2”;y\n",
        "[dye]\ngap_mm = 0.35;a\nfeed_mm_s\xC2\xA0=\xC2\xA0+12#b\n[gcode]\nink_on = M4 S2 # c\n"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_succeeds(read_ini(files[i]), error);
        assert_usual_values();
    }
    Text other = {0};
    text_add(&other, "\xFF\xFE");
    for (const char *letter = files[0]; *letter; letter++)
        text_add_bytes(&other, (char[]){*letter, 0}, 2);
    assert_succeeds(read_bytes(other.data, other.size), error);
    assert_usual_values();
    text_clear(&other);
    text_printf(&other, "; %9000s\n[dye]\ngap_mm =%9000s\n%s", "x", "0.35",
                strstr(files[0], "feed"));
    assert_succeeds(read_ini(other.data), error);
    assert_usual_values();
    text_free(&other);
}

TEST(a_mistake_is_named_with_its_line_and_changes_nothing)
{
    const char *const cases[][2] = {{"gap_mm = 0.4", "already set on line 2"},
                                    {"feed_mm_s = nan", "not a number"},
                                    {"feed_mm_s = inf", "not a number"},
                                    {"feed_mm_s = 0x10", "not a number"},
                                    {"feed_mm_s = 1,250", "ambiguous"},
                                    {"feed_mm_s = 1.250,5", "not a number"},
                                    {"feed_mm_s = 12 mm", "not a number"},
                                    {"feed_mm_s =", "not a number"},
                                    {"feed_mm_s = -3", "out of range"},
                                    {"feed_mm_s = \"3", "never closed"},
                                    {"feed_mm_s 3", "not understood"},
                                    {"fed_mm_s = 3", "unknown setting dye.fed_mm_s"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char ini[80];
        snprintf(ini, sizeof ini, "[dye]\ngap_mm = 0.3\n\n%s\n", cases[i][0]);
        assert_false(read_ini(ini));
        assert_int_equal(error.blame, BLAME_USAGE);
        assert_contains(error.cause, "shop.ini, line 4");
        assert_contains(error.cause, cases[i][1]);
        assert_near(settings.dye.gap_mm, 0.2, 0);
    }
}

TEST(an_unknown_key_is_given_the_nearest_known_one)
{
    const char *const cases[][2] = {{"dye.gap", "dye.gap_mm"},
                                    {"die.gap_mm", "dye.gap_mm"},
                                    {"machine.tip_diameter_mm", "dye.tip_diameter_mm"},
                                    {"table.hieght_mm", "table.height_mm"},
                                    {"part.disc.priorty", "part.NAME.priority"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(settings_set(&settings, cases[i][0], "1", &error));
        assert_contains(error.remedy, cases[i][1]);
    }
}

TEST(a_relative_path_starts_from_its_file)
{
    assert_succeeds(read_ini("[camera]\nempty_table = \"vuoto; #1.jpg\"\n"), error);
    assert_string_equal(settings.camera.empty_table, scratch_path("vuoto; #1.jpg"));
}

TEST(layers_lie_in_order_and_a_named_file_hides_the_usual_ones)
{
    setenv("PANTO_SYSTEM_SETTINGS",
           scratch_write_text("system.ini", "[dye]\ngap_mm=1\nfeed_mm_s=1\ntip_diameter_mm=1"), 1);
    setenv("XDG_CONFIG_HOME", scratch_path(""), 1);
    assert_true(settings_edit_file(scratch_path("panto/panto.ini"), "dye.feed_mm_s", "2", NULL));
    SettingsLayers layers = {0};
    ARRAY_PUSH(&layers.assignments, "dye.tip_diameter_mm=3");
    assert_succeeds(settings_load(&settings, &layers, &error), error);
    assert_true(settings.dye.gap_mm == 1 && settings.dye.feed_mm_s == 2);
    ARRAY_PUSH(&layers.files, scratch_write_text("c.ini", "[dye]\nfeed_mm_s=4\ntip_diameter_mm=4"));
    assert_succeeds(settings_load(&settings, &layers, &error), error);
    assert_true(settings.dye.gap_mm == 0.2 && settings.dye.feed_mm_s == 4);
    assert_near(settings.dye.tip_diameter_mm, 3, 0);
    settings_layers_free(&layers);
}

TEST(an_edit_keeps_everything_else)
{
    Text ini = {0};
    text_add(&ini, "; ours\n[Dye]\n  GAP_mm = '0.2'  ; tried 0.3\n\n[table]\n;width_mm = 400\n");
    assert_true(settings_edit_text(&ini, "dye.gap_mm", "0.25", NULL));
    assert_true(settings_edit_text(&ini, "dye.feed_mm_s", "20", NULL));
    assert_true(settings_edit_text(&ini, "table.width_mm", "500", NULL));
    assert_true(settings_edit_text(&ini, "machine.port", "a;b", NULL));
    assert_false(settings_edit_text(&ini, "dye.gap_mm", "wide", NULL));
    assert_string_equal(ini.data, "; ours\n[Dye]\n  GAP_mm = 0.25  ; tried 0.3\nfeed_mm_s = 20\n\n"
                                  "[table]\nwidth_mm = 500\n;width_mm = 400\n\n"
                                  "[machine]\nport = \"a;b\"\n");
    text_free(&ini);
}

TEST(what_is_written_or_edited_reads_back_exactly)
{
    static Settings again;
    static const char *const pieces[] = {" ", "\"", "'", ";", "#",       "=",
                                         "é", "“",  "7", "a", "\xC2\xA0"};
    Random random = {3};
    Text edited = {0};
    for (int trial = 0; trial < 200; trial++) {
        Text words = {0}, ini = {0};
        for (int i = random_below(&random, 6); i > 0; i--)
            text_add(&words, pieces[random_below(&random, COUNT_OF(pieces))]);
        settings_defaults(&settings);
        settings_defaults(&again);
        settings.dye.gap_mm = random_between(&random, 0, 1);
        assert_true(settings_set(&settings, "machine.port", text_string(&words), NULL));
        assert_true(settings_set(&settings, "part.Tag.2.priority", "4", NULL));
        const char *turns[] = {"any", "", "0, 180", "-22.5 90 1e-3"};
        assert_true(settings_set(&settings, "part.Tag.2.turns_deg", turns[trial % 4], NULL));
        assert_int_equal(settings.part[0].turns_deg.count, trial % 4 < 2 ? 0 : trial % 4);
        assert_true(settings_set(&settings, "cut.steps", trial % 3 ? "412x2" : "", NULL));
        settings_write(&settings, trial % 2 ? &again : NULL, NULL, &ini);
        assert_succeeds(settings_read_text(&again, ini.data, "text", NULL, &error), error);
        assert_memory_equal(&settings, &again, sizeof settings);
        assert_succeeds(settings_edit_text(&edited, "camera.iso", text_string(&words), &error),
                        error);
        assert_succeeds(settings_read_text(&again, edited.data, "text", NULL, &error), error);
        assert_string_equal(again.camera.iso, text_string(&words));
        text_free(&words);
        text_free(&ini);
    }
    text_free(&edited);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_default_is_valid_and_explained),
        cmocka_unit_test(untidy_files_read_like_a_clean_one),
        cmocka_unit_test(a_mistake_is_named_with_its_line_and_changes_nothing),
        cmocka_unit_test(an_unknown_key_is_given_the_nearest_known_one),
        cmocka_unit_test(a_relative_path_starts_from_its_file),
        cmocka_unit_test(layers_lie_in_order_and_a_named_file_hides_the_usual_ones),
        cmocka_unit_test(an_edit_keeps_everything_else),
        cmocka_unit_test(what_is_written_or_edited_reads_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
