/* Text, files and the log. */
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/least_first.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/random.h"
#include "support/scratch.h"
#include "support/unit.h"

static void assert_escaped(void (*add)(Text *, const char *), const char *words, const char *wanted)
{
    Text text = {0};
    add(&text, words);
    assert_string_equal(text_string(&text), wanted);
    text_free(&text);
}

TEST(users_words_stay_words)
{
    assert_escaped(text_add_printable, "é\x1B[2J\n\xC2\x9B\xFFz", "é?[2J???z");
    assert_escaped(text_add_ascii, "Pelle è ñ e\xCC\x81 革", "Pelle e n e ?");
    assert_escaped(text_add_xml, "<a b='c'>&\x01", "&#60;a b=&#39;c&#39;&#62;&#38;?");
    assert_escaped(text_add_csv_field, "a \"b\",c", "\"a \"\"b\"\",c\"");
    assert_escaped(text_add_csv_field, " =1+1", "\"' =1+1\"");
}

TEST(a_short_copy_keeps_letters_whole)
{
    char copy[4];
    assert_false(string_copy(copy, sizeof copy, "abé"));
    assert_string_equal(copy, "ab");
    assert_true(string_copy(copy, sizeof copy, "aé"));
}

TEST(numbers_are_short_and_read_back)
{
    Text text = {0};
    const double values[] = {-0.00004, 100, 0.05, -1.23456, 9.99996};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        text_add_number(&text, values[i], 4);
        text_add_char(&text, ' ');
    }
    assert_string_equal(text.data, "0 100 0.05 -1.2346 10 ");
    Random random = {1};
    for (int i = 0; i < 5000; i++) {
        double value = random_normal(&random) * pow(10, i % 9 - 4), read = NAN;
        text_clear(&text);
        text_add_number(&text, value, i % 7);
        assert_true(string_to_number(text.data, &read));
        assert_near(read, value, 0.50001 * pow(10, -(i % 7)));
    }
    text_free(&text);
}

static bool decodes_to(const char *bytes, size_t size, const char *wanted)
{
    Text text = {0};
    text_add_bytes(&text, bytes, size);
    bool same = text_decode(&text, NULL) && !strcmp(text_string(&text), wanted);
    text_free(&text);
    return same;
}

#define DECODES_TO(bytes, wanted) decodes_to(bytes, sizeof(bytes) - 1, wanted)

TEST(text_reads_alike_however_it_was_saved)
{
    assert_true(DECODES_TO("\xEF\xBB\xBFxé\r\ny\rz\r\r\n\x1A", "xé\ny\nz\n"));
    assert_true(DECODES_TO("x\xE9\x80", "xé€"));
    assert_true(DECODES_TO("\xFF\xFEx\0\xE9\0\r\0\n\0", "xé\n"));
    assert_true(DECODES_TO("\xFE\xFF\0x\0\xE9", "xé"));
    assert_true(DECODES_TO("x\0\xE9\0", "xé"));
    assert_false(DECODES_TO("xy\0z", "xy"));
}

TEST(a_failed_write_leaves_the_old_file)
{
    const char *path = scratch_write_text("kept", "old");
    struct rlimit usual, tiny;
    getrlimit(RLIMIT_FSIZE, &usual);
    tiny = (struct rlimit){4, usual.rlim_max};
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &tiny);
    Error error = {0};
    bool written = file_write(path, "much too long", 13, &error);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_false(written);
    assert_contains(error.cause, path);
    Text text = {0};
    assert_succeeds(file_read(path, 3, &text, &error), error);
    assert_string_equal(text.data, "old");
    assert_false(file_read(path, 2, &text, &error));
    assert_contains(error.cause, "larger than the limit");
}

TEST(a_write_keeps_links_and_permissions)
{
    const char *target = scratch_write_text("target", "old"), *link = scratch_path("link");
    assert_int_equal(chmod(target, 0640) | symlink(target, link), 0);
    assert_true(file_write(link, "newer", 5, NULL));
    struct stat about;
    assert_int_equal(stat(target, &about), 0);
    assert_int_equal(about.st_size, 5);
    assert_int_equal(about.st_mode & 0777, 0640);
}

TEST(the_log_keeps_within_its_limit)
{
    const char *path = scratch_path("log");
    for (int i = 0; i < 300; i++) {
        log_line(LOG_LEVEL_INFO, "job \"a\nb\" %d", i);
        assert_true(log_flush(path, 2000, NULL));
    }
    Text newer = {0}, older = {0};
    assert_true(file_read(path, 1000, &newer, NULL));
    assert_true(file_read(scratch_path("log.1"), 1000, &older, NULL));
    assert_contains(newer.data, " info job \"a?b\" 299\n");
    assert_true(newer.data[4] == '-' && newer.data[13] == ':');
    text_free(&newer);
    text_free(&older);
}

static void count_visit(void *visits, size_t index)
{
    ((int *)visits)[index]++;
}

TEST(parallel_work_visits_each_item_once)
{
    int visits[1000] = {0};
    parallel_for(COUNT_OF(visits), count_visit, visits);
    for (size_t i = 0; i < COUNT_OF(visits); i++)
        assert_int_equal(visits[i], 1);
}

TEST(the_least_always_comes_first)
{
    typedef struct {
        int key;
    } Item;
    ARRAY(Item) queue = {0};
    Random random = {2};
    for (int round = 0; round < 3000; round++) {
        if (!queue.count || random_below(&random, 5) < (round < 1000 ? 4 : 1)) {
            LEAST_FIRST_PUSH(&queue, key, (Item){random_below(&random, 200)});
            continue;
        }
        Item least = {0};
        LEAST_FIRST_POP(&queue, key, &least);
        for (size_t i = 0; i < queue.count; i++)
            assert_true(least.key <= queue.items[i].key);
    }
    ARRAY_FREE(&queue);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(users_words_stay_words),
        cmocka_unit_test(a_short_copy_keeps_letters_whole),
        cmocka_unit_test(numbers_are_short_and_read_back),
        cmocka_unit_test(text_reads_alike_however_it_was_saved),
        cmocka_unit_test(a_failed_write_leaves_the_old_file),
        cmocka_unit_test(a_write_keeps_links_and_permissions),
        cmocka_unit_test(the_log_keeps_within_its_limit),
        cmocka_unit_test(parallel_work_visits_each_item_once),
        cmocka_unit_test(the_least_always_comes_first),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
