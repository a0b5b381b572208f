/* What comes from a measuring arm: its log, its serial lines, and the folder that keeps its points.
 */
#include <stdio.h>

#include "device/arm/arm_reader.h"
#include "job/shoe/shoe_folder.h"
#include "support/scratch.h"
#include "support/unit.h"

#define HEADER "line,j1,j2,j3,j4,j5,table\n"

static Error error;

static void assert_log_is(ArmLog *log, const char *rows)
{
    Text written = {0};
    arm_log_write(log, &written);
    assert_string_equal(written.data + strlen(HEADER), rows);
    text_free(&written);
}

TEST(a_log_from_a_spreadsheet_reads_like_a_clean_one)
{
    const char *const logs[] = {
        HEADER "lower,1,-12345,3,4,5,40000\nupper,6,7,8,9,10,0",
        "Shoe \"41, left;;\n\nTABLE; Line ;J5;j4;j3;j2;j1;note\n;;;;;;;\n"
        "40000;Lower;5;4;3;-12345;1;\"two;\nlines\"\n\n0;UPPER;10;9;8;7;6;\n;;;;;;;checked\n",
        "sep=\t\nline\tj1\tj2\tj3\tj4\tj5\ttable\t\nlower\t+1\t\u221212\u202F345\t3\t4\t5\t40 "
        "000\t\n"
        "# toe\nupper\u00A0\t6\t7\t8\t9\t10\t0\n",
        HEADER "\"lower\" , \"1\",\"-12,345\",3,4,5,\"40,000\"\n" HEADER "upper,6,7,8,9,10,0\n",
        "line;j1;j2;j3;j4;j5;table\nlower;1,00;-12.345,00;3;4;5;40.000\nupper;6;7;8;9;10;0,0\n",
        HEADER "lower,1.000,-12345.000,3.000,4.000,5.000,40000.000\nupper,6,7,8,9,10,0.000\n"};
    for (size_t i = 0; i < COUNT_OF(logs); i++) {
        ArmLog log = {0};
        assert_succeeds(arm_log_parse(logs[i], 24, &log, &error), error);
        assert_log_is(&log, "lower,1,-12345,3,4,5,40000\nupper,6,7,8,9,10,0\n");
        ARRAY_FREE(&log);
    }
}

TEST(a_bad_row_is_named)
{
    const char *const cases[][2] = {
        {"", "no header row"},
        {"lower,1,2,3,4,5,6\n", "no header row"},
        {"title\nline,j1,j2,j3,j5,table\n", "row 2: the header has no column \"j4\""},
        {"line,j1,j2,j3,j4,j5,table,J2\n", "more than one column \"j2\""},
        {HEADER "\nlower,1,2,3,4,5\n", "row 3: table is empty"},
        {HEADER "lowre,1,2,3,4,5,6\n", "row 2: line is \"lowre\""},
        {HEADER "lower,1,2,3,4,5,6,7\n", "row 2: it has 8 cells"},
        {HEADER "lower,1,2.5,3,4,5,6\n", "j2 is \"2.5\", which is not a whole number"},
        {HEADER "lower,1,2,1.2E+05,4,5,6\n", "j3 is \"1.2E+05\""},
        {HEADER "lower,1,2,3,4,5,40.000\n", "may or may not be thousands"},
        {HEADER "lower,1,2,3,4,16777216,6\n", "a 24-bit counter cannot show"},
        {HEADER "lower,1,2,3,4,99999999999999999999,6\n", "not a whole number"},
        {"line,j1,j2,j3,j4,j5,table,note\nlower,1,2,3,4,5,6,\"a\nb\"\n#N/A,1,2,3,4,5,6\n", "row 4"},
        {HEADER "lower,\"1,2,3,4,5,6\nlower,1,2,3,4,5,6\n", "row 2: j1"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ArmLog log = {0};
        assert_false(arm_log_parse(cases[i][0], 24, &log, &error));
        assert_contains(error.cause, cases[i][1]);
        ARRAY_FREE(&log);
    }
}

TEST(a_log_past_the_limit_is_refused)
{
    Text text = {0};
    ArmLog log = {0};
    text_add(&text, HEADER);
    for (int i = 0; i <= ARM_LOG_MOST_ROWS; i++)
        text_add(&text, "lower,1,2,3,4,5,6\n");
    assert_false(arm_log_parse(text.data, 24, &log, &error));
    assert_contains(error.cause, "over 20000 points");
    ARRAY_FREE(&log);
    text_free(&text);
}

static int count_sound(const char *bytes, size_t size, ArmMessage *last)
{
    ArmDecoder decoder = {.counter_bits = 24};
    int sound = 0;
    for (size_t i = 0; i < size; i++) {
        ArmMessage message = arm_decode(&decoder, bytes[i]);
        if (message.says == ARM_SAYS_COUNTS || message.says == ARM_SAYS_WAIT) {
            *last = message;
            sound++;
        }
    }
    return sound;
}

TEST(the_manuals_lines_are_read_and_no_damaged_byte_gives_other_counts)
{
    const char line[] = "$ARM,1200,35014,-104870,1591,19099,72000,0*54\r\n";
    ArmMessage message = {0}, damaged;
    assert_int_equal(count_sound("$WAIT*0B\n", 9, &message), 1);
    assert_int_equal(count_sound(line, strlen(line), &message), 1);
    assert_true(message.shown.of[2] == -104870 && message.shown.of[ARM_TABLE] == 72000);
    for (size_t place = 0; place < strlen(line); place++)
        for (int byte = 0; byte < 256; byte++) {
            char copy[sizeof line];
            memcpy(copy, line, sizeof line);
            copy[place] = (char)byte;
            if (count_sound(copy, strlen(line), &damaged))
                assert_memory_equal(&damaged.shown, &message.shown, sizeof message.shown);
        }
}

typedef struct {
    Link link;
    Text sent;
    bool unplugged;
    int presses;
    int64_t pressed_at;
} Wire;

static bool wire_open(Link *link, Error *fault)
{
    return !((Wire *)link)->unplugged || FAIL(fault, "Plug it in.", "no such port");
}

static void wire_close(Link *link)
{
    text_free(&((Wire *)link)->sent);
}

static long wire_read(Link *link, void *bytes, size_t capacity)
{
    Wire *wire = (Wire *)link;
    size_t size = wire->sent.size;
    assert_true(size <= capacity);
    memcpy(bytes, text_string(&wire->sent), size);
    text_clear(&wire->sent);
    return wire->unplugged ? LINK_LOST : (long)size;
}

static void on_press(void *context, const ArmCounts *shown)
{
    ((Wire *)context)->presses++;
    ((Wire *)context)->pressed_at = shown->of[0];
}

static void send_counts(Wire *wire, int count, bool down)
{
    arm_encode(&(ArmMessage){ARM_SAYS_COUNTS, {{count}}, down}, &wire->sent);
}

/* The fault, or "". */
static const char *poll_at(ArmReader *reader, double now_s)
{
    ArmCounts shown;
    arm_reader_poll(reader, now_s, on_press, reader->link);
    return arm_reader_counts(reader, now_s, &shown, &error) ? "" : error.cause;
}

TEST(the_reader_gives_only_fresh_counts_and_one_point_a_press)
{
    static const LinkOperations operations = {
        .open = wire_open, .close = wire_close, .read = wire_read};
    Wire wire = {.link = {&operations}};
    ArmReader reader = {.link = &wire.link, .decoder.counter_bits = 24};
    assert_contains(poll_at(&reader, 0), "silent");
    arm_encode(&(ArmMessage){.says = ARM_SAYS_WAIT}, &wire.sent);
    assert_contains(poll_at(&reader, 1), "not zeroed");
    for (int i = 0; i < 6; i++) /* down from the start, which is no press; then up, down, down... */
        send_counts(&wire, i, i != 1 && i != 5);
    assert_string_equal(poll_at(&reader, 2), "");
    assert_true(wire.presses == 1 && wire.pressed_at == 2);
    assert_contains(poll_at(&reader, 2.5), "silent");
    text_add(&wire.sent, "\xfe\x80x\n");
    assert_contains(poll_at(&reader, 3), "cannot be read");
    wire.unplugged = true;
    assert_contains(poll_at(&reader, 4), "lost");
    assert_contains(poll_at(&reader, 6), "no such port");
    wire.unplugged = false;
    send_counts(&wire, 9, true);
    assert_string_equal(poll_at(&reader, 8), "");
    assert_int_equal(wire.presses, 1);
    link_close(&wire.link);
}

static void assert_on_disk(const char *name, const char *rows)
{
    ShoeFolder again;
    assert_succeeds(shoe_folder_open(&again, scratch_path("shoes"), name, 24, &error), error);
    assert_log_is(&again.log, rows);
    shoe_folder_free(&again);
}

TEST(every_change_is_on_the_disk_or_is_not_made)
{
    ShoeFolder shoe;
    assert_false(shoe_folder_open(&shoe, scratch_path("shoes"), "../up", 24, &error));
    assert_succeeds(shoe_folder_open(&shoe, scratch_path("shoes"), "Größe \"41\"", 24, &error),
                    error);
    assert_false(shoe_folder_undo(&shoe, &error));
    assert_true(shoe_folder_take(&shoe, GAUGE_LOWER, &(ArmCounts){{1}}, &error));
    assert_true(shoe_folder_take(&shoe, GAUGE_UPPER, &(ArmCounts){{2}}, &error));
    assert_true(shoe_folder_undo(&shoe, &error));
    assert_on_disk("Größe \"41\"", "lower,1,0,0,0,0,0\n");
    assert_true(shoe_folder_redo(&shoe, &error));
    assert_false(shoe_folder_redo(&shoe, &error));
    assert_on_disk("", "lower,1,0,0,0,0,0\nupper,2,0,0,0,0,0\n");

    assert_int_equal(rename(scratch_path("shoes"), scratch_path("gone")), 0);
    assert_false(shoe_folder_take(&shoe, GAUGE_LOWER, &(ArmCounts){{3}}, &error));
    assert_false(shoe_folder_undo(&shoe, &error));
    assert_log_is(&shoe.log, "lower,1,0,0,0,0,0\nupper,2,0,0,0,0,0\n");
    shoe_folder_free(&shoe);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_log_from_a_spreadsheet_reads_like_a_clean_one),
        cmocka_unit_test(a_bad_row_is_named),
        cmocka_unit_test(a_log_past_the_limit_is_refused),
        cmocka_unit_test(the_manuals_lines_are_read_and_no_damaged_byte_gives_other_counts),
        cmocka_unit_test(the_reader_gives_only_fresh_counts_and_one_point_a_press),
        cmocka_unit_test(every_change_is_on_the_disk_or_is_not_made),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
