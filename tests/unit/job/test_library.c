/* The library's folder: keeping it loaded, its faults, and teaching, renaming and retiring. */
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "job/library/library_edit.h"
#include "sim/samples.h"
#include "support/library/pieces.h"
#include "support/scratch.h"
#include "support/unit.h"

static Parts parts;
static Settings *settings;
static char folder[32];
static Error error;

static int new_library(void **state __attribute__((unused)))
{
    static int serial;
    snprintf(folder, sizeof folder, "library-%d", serial++);
    free(settings);
    settings = write_library(folder, &(Parts){&parts.items[PART_FLAP], 3, 3});
    return 0;
}

static const char *inside(const char *file)
{
    static char name[PATH_MAX];
    snprintf(name, sizeof name, "%s/%s", folder, file);
    return name;
}

static const char *path_of(const char *file)
{
    return scratch_path(inside(file));
}

/* Every width from 10 to 99 gives a file of the same size. */
static void write_box(const char *name, int width_mm)
{
    char svg[300];
    snprintf(svg, sizeof svg,
             "<svg xmlns='http://www.w3.org/2000/svg' width='100mm' height='100mm' "
             "viewBox='0 0 100 100'><rect width='%d' height='9'/></svg>",
             width_mm);
    scratch_write_text(name, svg);
}

static const Library *opened(void)
{
    const Library *library = library_open(settings, &error);
    require(library, "%s", error.cause);
    return library;
}

static void assert_names(const char *wanted)
{
    const Library *library = opened();
    Text names = {0};
    for (size_t i = 0; i < library->entries.count; i++)
        text_printf(&names, "%s%s", i ? " " : "", library->entries.items[i].part->name);
    assert_string_equal(text_string(&names), wanted);
    assert_succeeds(library_is_sound(library, &error), error);
    text_free(&names);
    library_close(library);
}

static double width_of(const char *name)
{
    const Library *library = opened();
    const LibraryEntry *entry = library_find(library, name);
    require(entry, "there is no %s", name);
    double width_mm = part_size_mm(entry->part).x;
    library_close(library);
    return width_mm;
}

static void assert_fault(const char *words)
{
    const Library *library = opened();
    assert_false(library_is_sound(library, &error));
    assert_contains(error.cause, words);
    assert_false(error.has_place);
    library_close(library);
}

/* Past the tick of the files' clock, and until the folder is watched. */
static void settle(void)
{
    clock_wait(NULL, 0.03);
    for (int i = 0; i < 3; i++)
        library_close(opened());
}

TEST(only_changed_files_are_read_again)
{
    settle();
    const Library *first = opened(), *second = opened();
    assert_ptr_equal(first, second);
    write_box(inside("Box.SVG"), 30);
    const Library *third = opened();
    assert_ptr_equal(library_find(third, "flap")->part, library_find(first, "flap")->part);
    assert_non_null(library_find(third, "box"));
    assert_null(library_find(first, "box"));
    library_close(first);
    library_close(second);
    library_close(third);
}

TEST(changed_added_and_removed_files_are_noticed)
{
    settle();
    for (int width_mm = 30; width_mm < 40; width_mm++) {
        write_box(inside("box.svg"), width_mm);
        assert_near(width_of("box"), width_mm, 1e-6);
        if (width_mm % 5 == 0)
            settle();
    }
    assert_int_equal(unlink(path_of("flap.dxf")), 0);
    assert_names("box fob gusset");
    settle();
    assert_int_equal(rename(settings->library.folder, scratch_path("moved away")), 0);
    assert_null(library_open(settings, &error));
    assert_contains(error.cause, "cannot read the library of parts");
    assert_int_equal(mkdir(settings->library.folder, 0777), 0);
    assert_names("");
}

TEST(a_change_behind_a_link_is_noticed)
{
    write_box("elsewhere.svg", 30);
    assert_int_equal(symlink(scratch_path("elsewhere.svg"), path_of("box.svg")), 0);
    settle();
    write_box("elsewhere.svg", 31);
    assert_near(width_of("box"), 31, 1e-6);
    assert_int_equal(unlink(scratch_path("elsewhere.svg")), 0);
    assert_fault("box.svg");
}

TEST(other_things_in_the_folder_are_passed_over)
{
    scratch_write_text(inside("._flap.dxf"), "a Mac's note");
    scratch_write_text(inside("notes.txt"), "words");
    assert_int_equal(mkdir(path_of("old.dxf"), 0777), 0);
    assert_names("flap fob gusset");
}

TEST(a_damaged_file_and_a_repeated_name_are_faults_until_they_are_retired)
{
    scratch_write_text(inside("torn.svg"), "<svg><path d='M0 0");
    assert_fault("in the library of parts: torn.svg");
    assert_succeeds(library_retire_file(settings, "torn.svg", &error), error);
    write_box(inside("Flap.svg"), 30);
    assert_fault("Flap.svg and flap.dxf both hold a part named");
    assert_succeeds(library_retire_file(settings, "Flap.svg", &error), error);
    assert_names("flap fob gusset");
    assert_false(library_retire_file(settings, "retired", &error));
}

TEST(a_taught_piece_is_known_in_another_pose)
{
    Random random = {3};
    Part first = lay_part(&parts.items[PART_POCKET_90], &(Laying){{70, 80}, .turn_rad = 0.7});
    Part second = lay_part(&parts.items[PART_POCKET_90], &(Laying){{9, 5}, 4, .face_down = true});
    Patch measured = measure_piece(&first.shape, &random);
    add_bare_side(&first, vec2(300, 0), vec2(310, 0)); /* another patch's */
    Part taught = part_from_patch(&measured, &first.bare, "Tasche größe 2 & co.'s");
    assert_near(part_size_mm(&taught).x, 90, 0.4);
    assert_near(part_size_mm(&taught).y, 54, 0.4);
    assert_succeeds(library_save(settings, &taught, SAVE_AS_NEW, &error), error);
    const Library *library = opened();
    PieceLimits limits = library_limits(settings);
    Recognition found = recognise(&library->known, &second.shape, &(Polylines){0}, &limits);
    assert_int_equal(found.verdict, PIECE_GOOD);
    assert_string_equal(found.part->name, taught.name);
    assert_near(lines_apart_mm(&found.bare, &second.bare), 0, 0.4);
    recognition_free(&found);
    library_close(library);
    part_free(&taught);
    patch_free(&measured);
    part_free(&first);
    part_free(&second);
}

TEST(saving_writes_over_nothing)
{
    Part part = plain_part("FLAP", sample_rectangle(33, 20, 0));
    assert_false(library_save(settings, &part, SAVE_AS_NEW, &error));
    assert_contains(error.cause, "already has a part named \"flap\"");
    scratch_write_text(inside("torn.dxf"), "precious");
    strcpy(part.name, "torn");
    assert_false(library_save(settings, &part, SAVE_AS_NEW, &error));
    assert_fault("torn.dxf");
    assert_int_equal(unlink(path_of("torn.dxf")), 0);
    strcpy(part.name, "flap");
    for (int i = 0; i < 2; i++)
        assert_succeeds(library_save(settings, &part, SAVE_AS_REPLACING, &error), error);
    assert_near(width_of("flap"), 33, 1e-3);
    assert_true(file_exists(path_of("retired/2/flap.dxf")));
    strcpy(part.name, "twin");
    assert_false(library_save(settings, &part, SAVE_AS_NEW, &error));
    assert_contains(error.cause, "already has this shape, as \"flap\"");
    assert_int_equal(rename(path_of("retired/flap.dxf"), path_of("first.dxf")), 0);
    assert_near(width_of("first"), 90, 1e-3);
    part_free(&part);
}

TEST(a_part_that_would_not_read_back_is_not_saved)
{
    Part part = plain_part("odd", sample_rectangle(33, 20, 0));
    add_bare_side(&part, vec2(0, 0), vec2(5, 0));
    assert_false(library_save(settings, &part, SAVE_AS_NEW, &error));
    assert_names("flap fob gusset");
    part_free(&part);
}

TEST(a_name_must_be_the_name_of_a_file_in_the_folder)
{
    const char *unfit[] = {"", "../up", "1/2", ".hidden", "end ", "belt.INCH", "a\033[2J", "\xff"};
    Part part = plain_part("", sample_rectangle(33, 20, 0));
    for (size_t i = 0; i < COUNT_OF(unfit); i++) {
        string_copy(part.name, sizeof part.name, unfit[i]);
        assert_false(library_save(settings, &part, SAVE_AS_NEW, &error));
        assert_false(library_rename(settings, "flap", unfit[i], &error));
    }
    assert_succeeds(library_rename(settings, "flap", "-%s $(x) 2.5", &error), error);
    assert_names("-%s $(x) 2.5 fob gusset");
    part_free(&part);
}

TEST(renaming_keeps_the_unit_and_retiring_keeps_the_file)
{
    write_box(inside("box.cm.svg"), 30);
    double width_mm = width_of("box");
    assert_false(library_rename(settings, "box", "Fob", &error));
    assert_succeeds(library_rename(settings, "box", "lid", &error), error);
    assert_true(file_exists(path_of("lid.cm.svg")));
    assert_near(width_of("lid"), width_mm, 1e-6);
    assert_succeeds(library_rename(settings, "lid", "Lid", &error), error);
    assert_succeeds(library_retire(settings, "Lid", &error), error);
    assert_true(file_exists(path_of("retired/Lid.cm.svg")));
    assert_false(library_retire(settings, "Lid", &error));
    assert_names("flap fob gusset");
}

TEST(one_part_does_not_take_the_others_in_its_file_with_it)
{
    scratch_write_text(inside("set.svg"), "<svg xmlns='http://www.w3.org/2000/svg'><circle r='40'/>"
                                          "<circle cx='200' r='50'/></svg>");
    assert_false(library_retire(settings, "set-1", &error));
    assert_contains(error.cause, "one of 2 parts in set.svg");
    assert_false(library_rename(settings, "set-1", "disc", &error));
    assert_names("flap fob gusset set-1 set-2");
}

static void *keep_opening(void *found_count)
{
    for (int i = 0; i < 40; i++) {
        const Library *library = library_open(settings, NULL);
        const LibraryEntry *entry = library ? library_find(library, "fob") : NULL;
        *(int *)found_count += entry && entry->part->shape.holes.count == 1;
        library_close(library);
    }
    return NULL;
}

TEST(threads_share_a_library_that_is_changing)
{
    pthread_t threads[3];
    int found[3] = {0};
    for (int i = 0; i < 3; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, keep_opening, &found[i]), 0);
    for (int i = 0; i < 10; i++)
        assert_true(library_rename(settings, i % 2 ? "lid" : "flap", i % 2 ? "flap" : "lid", NULL));
    for (int i = 0; i < 3; i++) {
        pthread_join(threads[i], NULL);
        assert_int_equal(found[i], 40);
    }
}

int main(void)
{
    parts = workshop_parts(0);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(only_changed_files_are_read_again, new_library),
        cmocka_unit_test_setup(changed_added_and_removed_files_are_noticed, new_library),
        cmocka_unit_test_setup(a_change_behind_a_link_is_noticed, new_library),
        cmocka_unit_test_setup(other_things_in_the_folder_are_passed_over, new_library),
        cmocka_unit_test_setup(a_damaged_file_and_a_repeated_name_are_faults_until_they_are_retired,
                               new_library),
        cmocka_unit_test_setup(a_taught_piece_is_known_in_another_pose, new_library),
        cmocka_unit_test_setup(saving_writes_over_nothing, new_library),
        cmocka_unit_test_setup(a_part_that_would_not_read_back_is_not_saved, new_library),
        cmocka_unit_test_setup(a_name_must_be_the_name_of_a_file_in_the_folder, new_library),
        cmocka_unit_test_setup(renaming_keeps_the_unit_and_retiring_keeps_the_file, new_library),
        cmocka_unit_test_setup(one_part_does_not_take_the_others_in_its_file_with_it, new_library),
        cmocka_unit_test_setup(threads_share_a_library_that_is_changing, new_library),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    parts_free(&parts);
    free(settings);
    return failed;
}
