/* The screen's loop. It sleeps until a key, news from the station or a deadline, and draws only
 * when something has changed and the terminal has taken the last frame. */
#include "tui/tui.h"

#include "base/clock.h"
#include "tui/screen_private.h"
#include "tui/terminal.h"

#include <math.h>
#include <stdlib.h>

static const double FRAME_S = 0.05;
static const double CLOCK_FRAME_S = 20; /* for the ages that the Camera panel shows */
static const double LONGEST_FRAME_WAIT_S = 2;
/* Each new layout changes the whole picture, and nothing moves that a person must watch. */
static const double LONGEST_NESTING_WAIT_S = 10;

/* What a person must see without delay, whatever it costs to send. */
typedef struct {
    uint64_t revisions;
    int machine, job, next, stage;
    int64_t plan_id;
    bool searching;
} Milestones;

typedef struct {
    StationClient *client;
    Error *error;
    bool station_lost, terminal_lost;

    Terminal *terminal;
    Screen *screen;

    Milestones milestones;
    bool changed, pressing; /* there is something to draw; and it cannot wait */
    double drawn_s, next_frame_s;
} Loop;

static void send_command(void *context, const StationCommand *command)
{
    Loop *loop = context;
    if (!loop->station_lost && !station_client_send(loop->client, command, loop->error))
        loop->station_lost = true;
}

static void read_keys(Loop *loop, const struct pollfd *polls, double now_s)
{
    unsigned char bytes[4096];
    ssize_t count = terminal_read(polls, bytes, sizeof bytes);
    loop->terminal_lost = count < 0;
    if (screen_take_bytes(loop->screen, bytes, count > 0 ? (size_t)count : 0, now_s))
        loop->pressing = true;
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
                      (int)snapshot->machine.state,
                      (int)snapshot->work.job_state,
                      (int)snapshot->work.next,
                      (int)snapshot->work.stage,
                      snapshot->work.plan_id,
                      snapshot->work.search.running};
    const Milestones *last = &loop->milestones;
    loop->pressing = loop->pressing || awaited || now.revisions != last->revisions ||
                     now.machine != last->machine || now.job != last->job ||
                     now.next != last->next || now.stage != last->stage ||
                     now.plan_id != last->plan_id || now.searching != last->searching;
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
    const Snapshot *snapshot = screen->snapshot;
    bool nesting = snapshot->work.search.running && snapshot->machine.state == STATION_IDLE;
    bool following = nesting || snapshot->machine.state == STATION_RUNNING;
    double wait_s = following ? bytes / screen->settings->screen.output_bytes_s : 0;
    double owed_s = following ? fmax(loop->next_frame_s - now_s, 0) : 0;
    loop->next_frame_s = now_s + fmin(fmax(owed_s + wait_s, FRAME_S),
                                      nesting ? LONGEST_NESTING_WAIT_S : LONGEST_FRAME_WAIT_S);
    loop->drawn_s = now_s;
    loop->changed = loop->pressing = screen->repaint = false;
}

static int wait_ms(const Loop *loop, bool can_draw)
{
    double deadline_s = screen_deadline_s(loop->screen);
    if (can_draw)
        deadline_s = fmin(deadline_s, fmin(frame_due_s(loop), screen_query_due_s(loop->screen)));
    return (int)ceil(1000 * fmin(fmax(deadline_s - clock_now_s(NULL), 0), CLOCK_FRAME_S));
}

static void write_output(Loop *loop)
{
    CursorPlace query;
    if (loop->screen->bell)
        terminal_ring(loop->terminal);
    loop->screen->bell = false;
    if (terminal_flush(loop->terminal) && clock_now_s(NULL) >= frame_due_s(loop))
        draw_frame_now(loop, clock_now_s(NULL));
    if (terminal_flush(loop->terminal) &&
        screen_output_sent(loop->screen, clock_now_s(NULL), &query))
        terminal_ask_cursor(loop->terminal, query);
}

static void turn(Loop *loop)
{
    write_output(loop);
    int timeout_ms = wait_ms(loop, terminal_flush(loop->terminal));
    struct pollfd polls[TERMINAL_POLLS + 1];
    terminal_prepare_poll(loop->terminal, polls);
    polls[TERMINAL_POLLS] =
        (struct pollfd){.fd = station_client_fd(loop->client), .events = POLLIN};
    poll(polls, TERMINAL_POLLS + 1, timeout_ms);

    double now_s = clock_now_s(NULL);
    read_keys(loop, polls, now_s);
    if (loop->terminal_lost)
        return;
    if (polls[TERMINAL_POLLS].revents)
        read_news(loop);
    if (screen_tick(loop->screen, now_s))
        loop->pressing = true;
    if (terminal_follow_resize(loop->terminal))
        loop->pressing = true;
}

bool tui_run(StationClient *client, const Settings *settings, bool stays_open, Error *error)
{
    Loop loop = {.client = client, .error = error, .pressing = true};
    loop.terminal = terminal_open(settings, error);
    if (!loop.terminal)
        return false;
    loop.screen = screen_create(station_client_snapshot(client), settings, send_command, &loop);
    loop.screen->stays_open = stays_open;
    loop.screen->remote = getenv("SSH_CONNECTION");
    loop.screen->random.state = (uint64_t)(clock_now_s(NULL) * 1e9);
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
