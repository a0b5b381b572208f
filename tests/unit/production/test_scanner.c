/* Telling a scanner's code from keys. */
#include "support/unit.h"

#include "base/random.h"
#include "base/text.h"
#include "tui/production/scanner.h"

typedef struct {
    Scanner scanner;
    JobView job;
    Snapshot snapshot;
    double now_s;
    char keys[1024], code[STATION_NAME_SIZE];
} Counter;

static const double SCANNER_S = 0.01, FINGERS_S = 0.12;

static Counter *counter_with(const char *code, StationState state)
{
    static Counter counter;
    counter = (Counter){.snapshot = {.machine.state = state, .jobs = {&counter.job, 1}}};
    string_copy(counter.job.code, sizeof counter.job.code, code);
    return &counter;
}

static void note(Counter *counter, const ScanResult *result)
{
    for (size_t i = 0; i < result->count; i++)
        counter->keys[strlen(counter->keys)] = (char)result->keys[i].key;
    if (result->code[0])
        string_copy(counter->code, sizeof counter->code, result->code);
}

static void type(Counter *counter, const char *letters, double gap_s)
{
    for (ScanResult result; *letters; letters++) {
        counter->now_s += gap_s;
        scanner_take(&counter->scanner, &counter->snapshot,
                     (Press){.key = *letters, .at_s = counter->now_s},
                     (KeyMeaning){.halts = strchr("xX ", *letters)}, &result);
        note(counter, &result);
    }
}

static void fall_silent(Counter *counter)
{
    ScanResult result;
    scanner_expire(&counter->scanner, counter->now_s + FINGERS_S, &result);
    note(counter, &result);
}

TEST(no_letter_of_any_jobs_code_is_a_key)
{
    static const char letters[] = "syxXcq 01-";
    Random random = {1};
    for (int i = 0; i < 2000; i++) {
        char code[16] = "";
        for (int k = (int)random_between(&random, 1, 12); k-- > 0;)
            code[k] = letters[(int)random_between(&random, 0, sizeof letters - 1)];
        bool halts_first = strchr("xX ", code[0]);
        Counter *counter = counter_with(code, halts_first ? STATION_IDLE : STATION_RUNNING);
        type(counter, code, SCANNER_S);
        type(counter, "\r", SCANNER_S);
        fall_silent(counter);
        assert_string_equal(counter->keys, "");
        assert_string_equal(counter->code, code);
    }
}

TEST(a_stop_is_never_lost_and_waits_only_inside_a_code)
{
    Counter *counter = counter_with("x12", STATION_RUNNING);
    type(counter, "x", SCANNER_S);
    assert_string_equal(counter->keys, "x");

    counter = counter_with("ax1", STATION_RUNNING);
    type(counter, "sx", SCANNER_S);
    assert_string_equal(counter->keys, "x");

    counter = counter_with("ax1", STATION_RUNNING);
    type(counter, "ax", SCANNER_S);
    fall_silent(counter);
    assert_string_equal(counter->keys, "ax");

    counter = counter_with("abcx1", STATION_RUNNING);
    type(counter, "abcx\r", SCANNER_S);
    assert_string_equal(counter->keys, "x");

    counter = counter_with("1234", STATION_RUNNING);
    type(counter, "ax1234\r", SCANNER_S);
    assert_string_equal(counter->keys, "x");
    assert_string_equal(counter->code, "ax1234");
}

TEST(fingers_held_keys_and_shops_without_codes_give_keys)
{
    Counter *counter = counter_with("csy1", STATION_IDLE);
    type(counter, "csy1\r", FINGERS_S);
    assert_string_equal(counter->keys, "csy1\r");
    type(counter, "++++", SCANNER_S);
    assert_string_equal(counter->keys, "csy1\r++++");
    assert_string_equal(counter->code, "");

    counter = counter_with("", STATION_IDLE);
    type(counter, "aBelts\r", 0);
    assert_string_equal(counter->keys, "aBelts\r");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_letter_of_any_jobs_code_is_a_key),
        cmocka_unit_test(a_stop_is_never_lost_and_waits_only_inside_a_code),
        cmocka_unit_test(fingers_held_keys_and_shops_without_codes_give_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
