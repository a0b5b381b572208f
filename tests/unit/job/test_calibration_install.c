/* Saving a calibration keeps the one before it, each with its own photo of the empty table. */
#include "support/unit.h"

#include "base/file.h"
#include "job/calibration/calibration_install.h"
#include "sim/table.h"
#include "support/scratch.h"

static Settings current, next;
static Error error;

static void reload(void)
{
    settings_defaults(&current);
    assert_succeeds(settings_read_file(&current, scratch_path("panto.ini"), &error), error);
    string_copy(current.station.state_dir, sizeof current.station.state_dir, scratch_path(""));
}

static bool install(int width_px, const char *photo)
{
    SimTable table = sim_table_default(width_px);
    next = current;
    sim_table_settings(&table, &next);
    Bytes bytes = {0};
    text_add(&bytes, photo);
    bool installed =
        calibration_install(&current, &next, &bytes, scratch_path("panto.ini"), &error);
    text_free(&bytes);
    reload();
    return installed;
}

static void restore(void)
{
    assert_succeeds(calibration_restore(&current, scratch_path("panto.ini"), &error), error);
    reload();
}

static void assert_file_has(const char *path, const char *part)
{
    Text text = {0};
    assert_succeeds(file_read_text(path, 1 << 20, &text, &error), error);
    assert_contains(text.data, part);
    text_free(&text);
}

static void assert_in_use(int width_px, const char *photo)
{
    assert_int_equal(current.calibration.width_px, width_px);
    assert_file_has(current.camera.empty_table, photo);
}

TEST(calibrations_take_turns_with_their_photos)
{
    scratch_write_text("panto.ini", "[dye]\ngap_mm = 0.25 # by trial\n");
    reload();
    assert_true(install(600, "first"));
    assert_false(calibration_restore(&current, scratch_path("panto.ini"), &error));
    assert_contains(error.cause, "no earlier calibration");
    assert_true(install(900, "second"));
    assert_true(install(1200, "third"));
    assert_in_use(1200, "third");
    restore();
    assert_in_use(900, "second");
    restore();
    assert_in_use(1200, "third");
    assert_true(install(1500, ""));
    assert_string_equal(current.camera.empty_table, "");
    restore();
    assert_in_use(1200, "third");
    assert_file_has(scratch_path("panto.ini"), "gap_mm = 0.25 # by trial\n");
}

TEST(a_failed_save_leaves_the_calibration_in_use)
{
    scratch_write_text("panto.ini", "[dye]\ngap_mm = 0.25\n");
    reload();
    assert_true(install(600, "first"));
    string_copy(current.station.state_dir, sizeof current.station.state_dir,
                scratch_path("panto.ini/not-a-folder"));
    assert_false(install(900, "second"));
    assert_in_use(600, "first");
}

TEST(a_correction_and_a_new_photo_go_with_their_calibration)
{
    scratch_write_text("panto.ini", "[dye]\ngap_mm = 0.25\n");
    reload();
    assert_true(install(600, "first"));
    Correction correction;
    assert_true(correction_load(&current, &correction, &error));
    correction.machine = (MachineMap){.span_mm = {400, 300}, .error_mm[MAP_U] = {0.3, 0}};
    assert_succeeds(correction_install(&current, &correction, scratch_path("panto.ini"), &error),
                    error);
    reload();
    assert_true(install(900, "second"));
    assert_false(correction_is_given(&current));
    for (int i = 0; i < 2; i++) {
        Bytes photo = {.data = (char *)"retaken", .size = 7};
        assert_succeeds(empty_table_install(&current, &photo, scratch_path("panto.ini"), &error),
                        error);
        reload();
        assert_in_use(900, "retaken");
        restore();
        assert_in_use(600, "first");
        assert_near(correction_map(&current).error_mm[MAP_U].x, 0.3, 0);
        restore();
        assert_false(correction_is_given(&current));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(calibrations_take_turns_with_their_photos),
        cmocka_unit_test(a_failed_save_leaves_the_calibration_in_use),
        cmocka_unit_test(a_correction_and_a_new_photo_go_with_their_calibration),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
