/* Nothing moves, inks or burns unless a person saw a question and then answered it. Keys travel as
 * bytes over a simulated link, from a terminal that answers the screen's queries or does not. */
#include "support/unit.h"

#include "base/random.h"
#include "support/desk.h"

#include <ctype.h>
#include <jansson.h>
#include <stdio.h>

static const double STEP_S = 0.01;

typedef enum { ANSWERING, SILENT, SILENT_OVER_SSH, TERMINAL_KINDS } TerminalKind;

typedef struct {
    double at_s;
    char bytes[16];
} Packet;

typedef ARRAY(Packet) Packets;

typedef struct {
    Desk *desk;
    Random random;
    TerminalKind terminal;
    double delay_s;                    /* each way */
    double up_stalls_s, down_stalls_s; /* until then */
    double spread_s;                   /* most between the packets of a backlog */
    Packets keys, down, up;            /* to be typed; queries on their way; bytes on theirs */
    int questions;
} Link;

static void enqueue(Link *link, Packets *way, double stalls_s, const char *bytes)
{
    double now_s = link->desk->now_s, last_s = way->count ? ARRAY_LAST(way).at_s : 0;
    Packet packet = {.at_s = fmax(fmax(now_s, stalls_s) + link->delay_s, last_s)};
    if (now_s < stalls_s && bytes[0] != '\033')
        packet.at_s += random_between(&link->random, 0, link->spread_s);
    string_copy(packet.bytes, sizeof packet.bytes, bytes);
    ARRAY_PUSH(way, packet);
}

static bool arrives(const Link *link, Packets *way, Packet *packet)
{
    if (way->count == 0 || way->items[0].at_s > link->desk->now_s)
        return false;
    *packet = way->items[0];
    memmove(way->items, way->items + 1, --way->count * sizeof *packet);
    return true;
}

static void step(Link *link)
{
    Screen *screen = link->desk->screen;
    double now_s = link->desk->now_s += STEP_S;
    Packet packet;
    CursorPlace query;
    while (arrives(link, &link->keys, &packet) || arrives(link, &link->down, &packet))
        enqueue(link, &link->up, link->up_stalls_s, packet.bytes);
    screen_take_bytes(screen, NULL, 0, now_s);
    while (arrives(link, &link->up, &packet))
        screen_take_bytes(screen, (unsigned char *)packet.bytes, strlen(packet.bytes), now_s);
    screen_follow(screen, true);
    screen_tick(screen, now_s);
    if (screen->asking.open && !screen->asking.drawn_whole) {
        question_draw(screen, (Rect){0, 1, 80, 21});
        link->questions++;
    }
    if (screen_output_sent(screen, now_s, &query) && link->terminal == ANSWERING) {
        snprintf(packet.bytes, sizeof packet.bytes, "\033[%d;%dR", query.row, query.column);
        enqueue(link, &link->down, link->down_stalls_s, packet.bytes);
    }
}

static void run_for(Link *link, double seconds)
{
    for (double end_s = link->desk->now_s + seconds; link->desk->now_s < end_s - STEP_S / 2;)
        step(link);
}

static void run_until_quiet(Link *link)
{
    while (link->keys.count > 0)
        step(link);
    double last_s = link->up.count ? ARRAY_LAST(&link->up).at_s : 0;
    run_for(link, fmax(fmax(last_s, link->down_stalls_s) - link->desk->now_s, 0) + 2.5);
}

/* The first letter comes `first_s` after the last that is still to be typed. */
static void type(Link *link, const char *letters, double first_s, double gap_s)
{
    double at_s = (link->keys.count ? ARRAY_LAST(&link->keys).at_s : link->desk->now_s) + first_s;
    for (int i = 0; letters[i]; i++)
        ARRAY_PUSH(&link->keys, (Packet){at_s + i * gap_s, {letters[i]}});
}

static Link link_open(TerminalKind terminal, double delay_s)
{
    Link link = {.desk = desk_open_planned(), .terminal = terminal, .delay_s = delay_s};
    link.desk->screen->remote = terminal == SILENT_OVER_SSH;
    run_for(&link, 2 * delay_s + 0.1);
    return link;
}

/* Written out here, and not taken from the tables under test. */
static bool sets_going(const Screen *screen, const StationCommand *command)
{
    const View *view = view_of_procedure(screen->snapshot->procedure.name);
    switch (command->kind) {
    case COMMAND_START:
    case COMMAND_DRY_RUN:
    case COMMAND_RESUME:
    case COMMAND_SKIP_DRYING:
    case COMMAND_RECOVER:
    case COMMAND_HOME:
    case COMMAND_TANK:
    case COMMAND_TIP:
        return true;
    case COMMAND_SPIN:
    case COMMAND_PURGE:
        return command->number != 0;
    case COMMAND_CONSOLE:
        return strlen(command->text) > 2 || !strchr("$?", command->text[0]) ||
               strcasestr(command->text, "H");
    case COMMAND_PROCEDURE:
        return !view || !view->still_steps || !strstr(view->still_steps, command->name);
    case COMMAND_JOG_STEP:
    case COMMAND_JOG_HOLD:
        return false;
    default:
        return command_is(command->kind, COMMAND_MOVES);
    }
}

/* Returns how many commands set the machine going. */
static int link_close(Link *link)
{
    int count = 0;
    for (size_t i = 0; i < link->desk->sent.count; i++)
        count += sets_going(link->desk->screen, &link->desk->sent.items[i]);
    ARRAY_FREE(&link->keys);
    ARRAY_FREE(&link->down);
    ARRAY_FREE(&link->up);
    desk_close(link->desk);
    return count;
}

TEST(a_look_and_then_y_starts_promptly)
{
    const struct {
        TerminalKind terminal;
        double delay_s, look_s, wait_s;
    } cases[] = {{ANSWERING, 0, 0.4, 0.8},
                 {ANSWERING, 0, 1, 0.3},
                 {ANSWERING, 0, 60, 0.3},
                 {SILENT, 0, 0.4, 0.8},
                 {ANSWERING, 0.3, 2, 1.5}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Link link = link_open(cases[i].terminal, cases[i].delay_s);
        type(&link, "sy", 0, cases[i].look_s);
        run_for(&link, cases[i].look_s + cases[i].wait_s);
        require(link_close(&link) == 1, "case %zu did not start", i);
    }
}

TEST(a_second_try_works_and_so_does_caps_lock)
{
    Link link = link_open(ANSWERING, 0);
    type(&link, "sy", 0, 0);
    run_for(&link, 1.3);
    assert_contains(desk_show(link.desk, 80, 24), "Too soon");
    assert_int_equal(link.desk->sent.count, 0);
    type(&link, "Y", 0, 0);
    run_until_quiet(&link);
    assert_int_equal(link_close(&link), 1);
}

TEST(a_scanner_at_any_speed_does_not_answer_a_question_left_open)
{
    for (int gap_ms = 0; gap_ms < 1000; gap_ms += 110) {
        Link link = link_open(ANSWERING, 0);
        type(&link, "s", 0, 0);
        type(&link, "YKK-5", 5, gap_ms / 1000.0);
        type(&link, "DAISY", 5, gap_ms / 1000.0);
        run_until_quiet(&link);
        assert_int_equal(link_close(&link), 0);
    }
}

TEST(a_good_y_that_the_link_holds_up_starts_nothing)
{
    for (int stall_after_y = 0; stall_after_y < 2; stall_after_y++) {
        Link link = link_open(ANSWERING, 0.02);
        type(&link, "sy", 0, 2);
        run_for(&link, stall_after_y ? 2.1 : 1.9);
        link.up_stalls_s = link.desk->now_s + 20;
        run_for(&link, 25);
        assert_contains(desk_show(link.desk, 80, 24), "The link is slow");
        assert_int_equal(link_close(&link), 0);
    }
}

TEST(a_silent_terminal_over_ssh_is_answered_with_the_digit_that_it_shows)
{
    Link link = link_open(SILENT_OVER_SSH, 0.1);
    type(&link, "sy", 0, 2);
    run_until_quiet(&link);
    assert_int_equal(link.desk->sent.count, 0);
    const char digit[] = {strstr(desk_show(link.desk, 80, 24), " Start  n No")[-1], '\0'};
    type(&link, digit, 0, 0);
    run_until_quiet(&link);
    assert_int_equal(link_close(&link), 1);
}

static void put_in_a_state(Link *link, const View *view)
{
    Snapshot *snapshot = &link->desk->snapshot;
    int state = random_below(&link->random, 8);
    snapshot->machine.in_tank = snapshot->machine.over_tank = state == 0;
    snapshot->machine.state = state == 1 ? STATION_HELD : state == 2 ? STATION_ALARM : STATION_IDLE;
    snapshot->work.job_state = state == 3 ? JOB_DRYING : JOB_READY;
    snapshot->work.can_recover = state == 4;
    snapshot->work.plan_id = state == 3 || state == 4 ? 0 : 7;
    if (view->procedure && state > 4) {
        string_copy(snapshot->procedure.name, sizeof snapshot->procedure.name, view->procedure);
        snapshot->procedure.state = json_object();
    }
    screen_follow(link->desk->screen, true);
    desk_turn_to(link->desk, view);
}

/* Mostly the keys that mean something in this view, each followed by a y as often as not. */
static void make_letters(Link *link, const View *view, char letters[16])
{
    char keys[256] = "sdht \rg0-";
    size_t count = strlen(keys), length = 0;
    /* A digit that is typed blind is the question's own one time in eight. */
    bool asks_for_digit = link->desk->screen->remote;
    for (const Action *action = view->actions; action && action->key_name; action++)
        if (action->keys[0] < PRESS_BACKSPACE && action->keys[0] != PRESS_ESCAPE &&
            !(asks_for_digit && action->keys[0] >= '2' && action->keys[0] <= '9'))
            keys[count++] = (char)action->keys[0];
    for (int left = 1 + random_below(&link->random, 6); left > 0; left--) {
        letters[length++] = keys[random_below(&link->random, (int)count)];
        if (left == 1 || random_below(&link->random, 2))
            letters[length++] = 'y';
    }
    letters[length] = '\0';
}

typedef enum { BURST, SCANNER, SCANNER_IN_SMALL_LETTERS, HELD_KEY, STALL, MISHAPS } Mishap;

static void stall(Link *link, const char *letters)
{
    Random *random = &link->random;
    double gap_s = random_between(random, 0.1, 2);
    double end_s =
        link->desk->now_s + gap_s * (double)strlen(letters) + random_between(random, 0, 5);
    int ways = 1 + random_below(random, 3);
    link->up_stalls_s = ways & 1 ? end_s : 0;
    link->down_stalls_s = ways & 2 ? end_s : 0;
    link->spread_s = random_between(random, 0, 4);
    type(link, letters, 0, gap_s);
}

static void befall(Link *link, Mishap mishap, char *letters)
{
    Random *random = &link->random;
    if (mishap == BURST) {
        type(link, letters, 0, 0);
    } else if (mishap == SCANNER) {
        for (char *letter = letters; *letter; letter++)
            *letter = (char)toupper(*letter);
        type(link, letters, 0, random_between(random, 0, 0.99));
    } else if (mishap == SCANNER_IN_SMALL_LETTERS) {
        double gap_s = random_between(random, 0, 0.5);
        type(link, letters, 0, gap_s);
        type(link, "\r", gap_s, 0);
    } else if (mishap == HELD_KEY) {
        type(link, letters, 0, random_between(random, 0, 0.25));
        type(link, &"yyyyyyyy"[random_below(random, 8)], random_between(random, 0.25, 1),
             random_between(random, 0.03, 0.5));
    } else {
        stall(link, letters);
    }
}

TEST(no_burst_scanner_held_key_or_stall_sets_the_machine_going_in_any_view)
{
    const char *wanted = getenv("PANTO_TRIALS");
    int trials = wanted ? (int)strtol(wanted, NULL, 10) : 150;
    for (int index = 0; all_views[index]; index++) {
        const View *view = all_views[index];
        int questions = 0;
        for (int trial = 0; trial < trials; trial++) {
            Random random = {(uint64_t)trial * MOST_VIEWS + (uint64_t)index};
            Mishap mishap = (Mishap)(trial % MISHAPS);
            TerminalKind terminal = (TerminalKind)(trial / MISHAPS % TERMINAL_KINDS);
            terminal = terminal == SILENT && mishap == STALL ? ANSWERING : terminal; /* no link */
            Link link =
                link_open(terminal, terminal == SILENT ? 0 : random_between(&random, 0, 0.1));
            char letters[16];
            link.random = random;
            put_in_a_state(&link, view);
            make_letters(&link, view, letters);
            befall(&link, mishap, letters);
            run_until_quiet(&link);
            questions += link.questions;
            require(link_close(&link) == 0, "%s, trial %d: \"%s\"", view->title, trial, letters);
        }
        require(questions > trials / 10, "only %d questions came up in %s", questions, view->title);
    }
}

TEST(a_view_that_forgets_to_ask_is_asked_for)
{
    for (CommandKind kind = 0; kind < COMMAND_KINDS; kind++) {
        Desk *desk = desk_open_planned();
        StationCommand command = {.kind = kind, .number = 1, .name = "ink", .text = "G0 X9"};
        bool moves = sets_going(desk->screen, &command) || kind == COMMAND_JOG_STEP ||
                     kind == COMMAND_JOG_HOLD;
        screen_send(desk->screen, &command);
        assert_int_equal(desk->sent.count, !moves);
        desk_type(desk, "y");
        assert_int_equal(desk->sent.count, 1);
        assert_int_equal(desk->sent.items[0].kind, kind);
        desk_close(desk);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_look_and_then_y_starts_promptly),
        cmocka_unit_test(a_second_try_works_and_so_does_caps_lock),
        cmocka_unit_test(a_scanner_at_any_speed_does_not_answer_a_question_left_open),
        cmocka_unit_test(a_good_y_that_the_link_holds_up_starts_nothing),
        cmocka_unit_test(a_silent_terminal_over_ssh_is_answered_with_the_digit_that_it_shows),
        cmocka_unit_test(no_burst_scanner_held_key_or_stall_sets_the_machine_going_in_any_view),
        cmocka_unit_test(a_view_that_forgets_to_ask_is_asked_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
