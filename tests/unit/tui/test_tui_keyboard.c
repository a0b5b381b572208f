/* Bytes to keys, and jog keys to steps, holds and nothing. */
#include "support/unit.h"

#include "base/memory.h"
#include "base/random.h"
#include "tui/keys/jog_keys.h"
#include "tui/keys/keyboard.h"

typedef struct {
    Keyboard keyboard;
    Press presses[64];
    int count;
} Typist;

static void keep(Typist *typist, Press press)
{
    if (press.key != PRESS_NONE && typist->count < (int)COUNT_OF(typist->presses))
        typist->presses[typist->count++] = press;
}

static void feed(Typist *typist, const char *bytes, double at_s)
{
    keep(typist, keyboard_expire(&typist->keyboard, at_s));
    for (; *bytes; bytes++) {
        if (keyboard_ends_escape(&typist->keyboard, (unsigned char)*bytes))
            keep(typist, (Press){.key = PRESS_ESCAPE});
        keep(typist, keyboard_feed(&typist->keyboard, (unsigned char)*bytes, at_s));
    }
}

TEST(each_terminals_sequences_give_one_key)
{
    const struct {
        const char *bytes;
        int key;
    } cases[] = {{"\033[A", PRESS_UP},       {"\033OD", PRESS_LEFT},
                 {"\033[1;5H", PRESS_HOME},  {"\033[4~", PRESS_END},
                 {"\033[[A", PRESS_F1},      {"\033OP", PRESS_F1},
                 {"\033[Z", PRESS_BACK_TAB}, {"\033[6;2~", PRESS_PAGE_DOWN},
                 {"\r\n", PRESS_ENTER},      {"\b", PRESS_BACKSPACE},
                 {"\xc3\xa9", 0xe9},         {"\xe9x", 'x'}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Typist typist = {0};
        feed(&typist, cases[i].bytes, 1);
        assert_int_equal(typist.count, 1);
        assert_int_equal(typist.presses[0].key, cases[i].key);
    }
}

TEST(unknown_sequences_leave_no_letters)
{
    Typist typist = {0};
    feed(&typist, "\033[24~\033[?62;1c\033OS\033[[E\033[999999999999~\033[3$", 1);
    assert_int_equal(typist.count, 0);
}

TEST(a_sequence_cut_by_the_link_is_not_read_as_letters)
{
    Typist typist = {0};
    feed(&typist, "\033", 1);
    feed(&typist, "[C", 1.4);
    assert_int_equal(typist.count, 2);
    assert_int_equal(typist.presses[0].key, PRESS_ESCAPE);
    assert_int_equal(typist.presses[1].key, PRESS_RIGHT);
}

TEST(escape_then_a_letter_is_both)
{
    Typist typist = {0};
    feed(&typist, "\033x", 1);
    assert_int_equal(typist.count, 2);
    assert_int_equal(typist.presses[1].key, 'x');
}

TEST(pasted_text_is_marked)
{
    Typist typist = {0};
    feed(&typist, "\033[200~sy\033[201~c", 1);
    assert_int_equal(typist.count, 3);
    assert_true(typist.presses[0].pasted && typist.presses[1].pasted);
    assert_false(typist.presses[2].pasted);
}

TEST(no_noise_swallows_a_stop)
{
    Random random = {1};
    const char noise[] = "\033\033[[O0123;~$\xc3\xe2\xf0\x80"
                         "A";
    for (int trial = 0; trial < 20000; trial++) {
        Keyboard keyboard = {0};
        for (int i = random_below(&random, 8); i > 0; i--)
            keyboard_feed(&keyboard, (unsigned char)noise[random_below(&random, sizeof noise - 1)],
                          1);
        int stop = trial % 2 ? 'x' : PRESS_CTRL_C;
        assert_int_equal(keyboard_feed(&keyboard, (unsigned char)stop, 1).key, stop);
    }
}

typedef struct {
    int counts[JOG_DROPPED + 1];
    double cancelled_s;
} Tally;

static Tally jog_at(const double *times_s, int count)
{
    JogKeys keys = {.repeat_s = 0.095};
    Tally tally = {0};
    for (int i = 0; i <= count; i++) {
        double deadline_s = jog_keys_deadline_s(&keys);
        if (isfinite(deadline_s) && (i == count || deadline_s <= times_s[i])) {
            JogVerdict verdict = jog_keys_expire(&keys, deadline_s);
            tally.counts[verdict]++;
            tally.cancelled_s = verdict == JOG_CANCEL ? deadline_s : tally.cancelled_s;
        }
        if (i < count)
            tally.counts[jog_keys_press(&keys, PRESS_RIGHT, times_s[i])]++;
    }
    return tally;
}

TEST(each_press_is_one_step_even_a_double_tap)
{
    const double times_s[] = {0, 0.15, 0.3, 1, 1.08, 2};
    Tally tally = jog_at(times_s, COUNT_OF(times_s));
    assert_int_equal(tally.counts[JOG_STEP], COUNT_OF(times_s));
    assert_int_equal(tally.counts[JOG_HOLD], 0);
}

TEST(a_held_key_moves_and_is_cancelled_within_200_ms)
{
    const double rates_hz[] = {10.9, 25, 30, 60};
    for (size_t r = 0; r < COUNT_OF(rates_hz); r++) {
        double times_s[30] = {0};
        for (int i = 1; i < 30; i++)
            times_s[i] = 0.5 + (i - 1) / rates_hz[r];
        Tally tally = jog_at(times_s, 30);
        assert_int_equal(tally.counts[JOG_STEP], 2);
        assert_int_equal(tally.counts[JOG_HOLD], 27);
        assert_int_equal(tally.counts[JOG_CANCEL], 1);
        assert_true(tally.cancelled_s > times_s[29] && tally.cancelled_s < times_s[29] + 0.2);
    }
}

TEST(a_burst_is_at_most_one_step_even_in_packets)
{
    double times_s[60];
    for (int i = 0; i < 60; i++)
        times_s[i] = 5 + floor(i / 10.0) * 0.03 + i * 1e-5;
    Tally tally = jog_at(times_s, 60);
    assert_int_equal(tally.counts[JOG_STEP], 1);
    assert_int_equal(tally.counts[JOG_HOLD], 0);
}

TEST(a_stall_ends_a_hold_and_its_backlog_does_not_restart_it)
{
    double times_s[50];
    for (int i = 0; i < 50; i++)
        times_s[i] = i < 10 ? i * 0.033 : 3;
    Tally tally = jog_at(times_s, 50);
    assert_int_equal(tally.counts[JOG_HOLD], 8);
    assert_true(tally.cancelled_s < times_s[9] + 0.2);
    assert_int_equal(tally.counts[JOG_DROPPED], 39);
}

TEST(another_direction_ends_a_hold)
{
    JogKeys keys = {.repeat_s = 0.095};
    for (int i = 0; i < 5; i++)
        jog_keys_press(&keys, PRESS_UP, i * 0.03);
    assert_int_equal(jog_keys_press(&keys, PRESS_LEFT, 0.15), JOG_CANCEL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_terminals_sequences_give_one_key),
        cmocka_unit_test(unknown_sequences_leave_no_letters),
        cmocka_unit_test(a_sequence_cut_by_the_link_is_not_read_as_letters),
        cmocka_unit_test(escape_then_a_letter_is_both),
        cmocka_unit_test(pasted_text_is_marked),
        cmocka_unit_test(no_noise_swallows_a_stop),
        cmocka_unit_test(each_press_is_one_step_even_a_double_tap),
        cmocka_unit_test(a_held_key_moves_and_is_cancelled_within_200_ms),
        cmocka_unit_test(a_burst_is_at_most_one_step_even_in_packets),
        cmocka_unit_test(a_stall_ends_a_hold_and_its_backlog_does_not_restart_it),
        cmocka_unit_test(another_direction_ends_a_hold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
