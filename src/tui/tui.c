/* The screen's loop. It sleeps until a key, news from the station or a deadline, and draws only
 * when something has changed and the terminal has taken the last frame. */
#include "tui/tui.h"

#include "base/clock.h"
#include "tui/screen_private.h"
#include "tui/terminal.h"

#include <math.h>
#include <string.h>

enum { MOST_WAITING_KEYS = 2048 };

static const double FRAME_S = 0.05;
static const double CLOCK_FRAME_S = 20; /* for the ages that the Camera panel shows */
static const double LONGEST_FRAME_WAIT_S = 2;
static const double ANSWER_WAIT_S = 0.5;
/* A key kept waiting this long was typed at a screen that is no longer there. */
static const double OLDEST_KEY_S = 3;

/* What a person must see without delay, whatever it costs to send. */
typedef struct {
    uint64_t revisions;
    int machine, job, next;
    int64_t plan_id;
} Milestones;

typedef struct {
    StationClient *client;
    Error *error;
    bool station_lost, terminal_lost;
    double sent_s;

    Terminal *terminal;
    Screen *screen;
    Keyboard keyboard;
    Press waiting[MOST_WAITING_KEYS];
    size_t waiting_count;

    Milestones milestones;
    bool changed, pressing; /* there is something to draw; and it cannot wait */
    double drawn_s, next_frame_s;
} Loop;

static void send_command(void *context, const StationCommand *command)
{
    Loop *loop = context;
    loop->sent_s = clock_now_s(NULL);
    if (!loop->station_lost && !station_client_send(loop->client, command, loop->error))
        loop->station_lost = true;
}

/* Keys typed ahead are judged by the snapshot that follows the commands before them. */
static void handle_waiting_keys(Loop *loop)
{
    Screen *screen = loop->screen;
    size_t handled = 0;
    while (handled < loop->waiting_count && !screen->quitting) {
        Press press = loop->waiting[handled];
        const Action *action = action_for_key(screen, press.key);
        bool jogs = action && action->flags & ACTION_JOGS && screen->dialog.kind == DIALOG_NONE;
        if (!jogs && !station_client_caught_up(loop->client) &&
            screen->now_s < loop->sent_s + ANSWER_WAIT_S)
            break;
        handled++;
        if (screen->now_s - press.at_s < OLDEST_KEY_S)
            screen_press(screen, press);
        loop->pressing = true;
    }
    loop->waiting_count -= handled;
    memmove(loop->waiting, loop->waiting + handled, loop->waiting_count * sizeof(Press));
}

static void take_key(Loop *loop, Press press)
{
    if (press.key == PRESS_NONE)
        return;
    if (screen_key_is_urgent(loop->screen, press)) {
        loop->waiting_count = 0; /* nothing typed before a stop may act after it */
        screen_press(loop->screen, press);
        loop->pressing = true;
    } else if (loop->waiting_count < MOST_WAITING_KEYS) {
        loop->waiting[loop->waiting_count++] = press;
        handle_waiting_keys(loop);
    }
}

static void read_keys(Loop *loop, const struct pollfd *polls, double now_s)
{
    unsigned char bytes[4096];
    ssize_t count = terminal_read(polls, bytes, sizeof bytes);
    loop->terminal_lost = count < 0;
    for (ssize_t i = 0; i < count; i++) {
        if (keyboard_ends_escape(&loop->keyboard, bytes[i]))
            take_key(loop, (Press){.key = PRESS_ESCAPE, .at_s = now_s});
        take_key(loop, keyboard_feed(&loop->keyboard, bytes[i], now_s));
    }
    take_key(loop, keyboard_expire(&loop->keyboard, now_s));
}

static void read_news(Loop *loop)
{
    bool awaited = !station_client_caught_up(loop->client);
    if (!station_client_update(loop->client, loop->error)) {
        loop->station_lost = true;
        return;
    }
    const Snapshot *snapshot = loop->screen->snapshot;
    const uint64_t *revision = snapshot->revision;
    Milestones now = {revision[PART_NOTICE] + revision[PART_CONTROL] + revision[PART_SCENE],
                      (int)snapshot->machine.state, (int)snapshot->work.job_state,
                      (int)snapshot->work.next, snapshot->work.plan_id};
    const Milestones *last = &loop->milestones;
    loop->pressing = loop->pressing || awaited || now.revisions != last->revisions ||
                     now.machine != last->machine || now.job != last->job ||
                     now.next != last->next || now.plan_id != last->plan_id;
    loop->milestones = now;
    loop->changed = true;
    screen_follow(loop->screen, station_client_caught_up(loop->client));
}

static double frame_due_s(const Loop *loop)
{
    if (loop->pressing)
        return 0;
    if (loop->changed)
        return loop->next_frame_s;
    return loop->drawn_s + (loop->screen->snapshot->work.activity[0] ? SPINNER_S : CLOCK_FRAME_S);
}

static void draw_frame_now(Loop *loop, double now_s)
{
    Screen *screen = loop->screen;
    screen_draw(screen, terminal_begin_frame(screen->repaint));
    double bytes = (double)terminal_end_frame(loop->terminal);
    /* Only following a job is rationed; a person jogging or typing is watching closely. */
    bool following = screen->snapshot->machine.state == STATION_RUNNING;
    double wait_s = following ? bytes / screen->settings->screen.output_bytes_s : 0;
    double owed_s = following ? fmax(loop->next_frame_s - now_s, 0) : 0;
    loop->next_frame_s = now_s + fmin(fmax(owed_s + wait_s, FRAME_S), LONGEST_FRAME_WAIT_S);
    loop->drawn_s = now_s;
    loop->changed = loop->pressing = screen->repaint = false;
}

static int wait_ms(const Loop *loop, bool can_draw)
{
    double deadline_s = fmin(keyboard_deadline_s(&loop->keyboard), screen_deadline_s(loop->screen));
    if (can_draw)
        deadline_s = fmin(deadline_s, frame_due_s(loop));
    if (loop->waiting_count > 0)
        deadline_s = fmin(deadline_s, loop->sent_s + ANSWER_WAIT_S);
    return (int)ceil(1000 * fmin(fmax(deadline_s - clock_now_s(NULL), 0), CLOCK_FRAME_S));
}

static void turn(Loop *loop)
{
    if (terminal_flush(loop->terminal) && clock_now_s(NULL) >= frame_due_s(loop))
        draw_frame_now(loop, clock_now_s(NULL));
    int timeout_ms = wait_ms(loop, terminal_flush(loop->terminal));
    struct pollfd polls[TERMINAL_POLLS + 1];
    terminal_prepare_poll(loop->terminal, polls);
    polls[TERMINAL_POLLS] =
        (struct pollfd){.fd = station_client_fd(loop->client), .events = POLLIN};
    poll(polls, TERMINAL_POLLS + 1, timeout_ms);

    double now_s = clock_now_s(NULL);
    loop->screen->now_s = now_s;
    read_keys(loop, polls, now_s);
    if (loop->terminal_lost)
        return;
    if (polls[TERMINAL_POLLS].revents)
        read_news(loop);
    handle_waiting_keys(loop);
    if (screen_tick(loop->screen, now_s))
        loop->pressing = true;
    if (terminal_follow_resize(loop->terminal))
        loop->pressing = true;
}

bool tui_run(StationClient *client, const Settings *settings, Error *error)
{
    Loop loop = {.client = client, .error = error, .pressing = true};
    loop.terminal = terminal_open(settings, error);
    if (!loop.terminal)
        return false;
    loop.screen = screen_create(station_client_snapshot(client), settings, send_command, &loop);
    while (!loop.screen->quitting && !loop.terminal_lost && !loop.station_lost)
        turn(&loop);
    jogger_release(loop.screen);
    screen_free(loop.screen);
    terminal_close(loop.terminal);
    return !loop.station_lost;
}

void tui_restore_terminal(void)
{
    terminal_restore();
}
