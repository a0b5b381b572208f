/* The socket's thread: one poll() loop over the listening socket and its clients. Every stop comes
 * this way, so nothing here may wait: no disk, no user lookup, no blocking socket. */
#include "station/protocol/server_private.h"

#include <string.h>
#include <sys/socket.h>

#include "base/clock.h"
#include "base/log.h"
#include "station/protocol/halt_signal.h"
#include "station/protocol/socket.h"
#include "station/protocol/wake.h"

enum { MOST_SCREENS = 16, READ_BYTES = 4096, TICK_MS = 250 };
enum { POLL_WAKE, POLL_LISTENER, POLL_HALT, POLL_PEERS };

int server_count_screens(const Server *server)
{
    int screens = 0;
    for (int i = 0; i < server->peer_count; i++)
        screens += peer_is_screen(&server->peers[i]);
    return screens;
}

void server_notify(Server *server, int client, const Notice *notice, int answers)
{
    for (int i = 0; i < server->peer_count; i++) {
        Peer *peer = &server->peers[i];
        if (peer->person.id != client)
            continue;
        peer->answered += answers;
        if (notice)
            peer_notify(peer, notice);
    }
}

static void show_control(Server *server)
{
    const Control *control = &server->control;
    ControlView view = {.screens = server_count_screens(server),
                        .holder = control->holder.id,
                        .asker = control->asker.id};
    ControlView old = server->control_view;
    string_copy(view.holder_name, sizeof view.holder_name, control->holder.name);
    string_copy(view.asker_name, sizeof view.asker_name, control->asker.name);
    if (view.screens == old.screens && view.holder == old.holder && view.asker == old.asker &&
        !strcmp(view.holder_name, old.holder_name) && !strcmp(view.asker_name, old.asker_name))
        return;
    server->control_view = view;
    server->encoded.revision[PART_CONTROL]++;
    if (old.holder && view.holder != old.holder)
        server->handlers.control_lost(server->handlers.context);
    if (view.holder && view.holder != old.holder)
        log_line(LOG_LEVEL_INFO, "%s has control", view.holder_name);
    if (view.screens != old.screens)
        server->handlers.screens_changed(server->handlers.context);
}

static bool admit(Server *server, const Peer *peer, CommandKind kind, Error *error)
{
    if (!peer_is_screen(peer) && !command_is(kind, COMMAND_HALTS))
        return FAIL(error, "Open a screen with panto.", "a script may only hold or stop");
    int asker = server->control.asker.id;
    if (!control_admit(&server->control, &peer->person, kind, clock_now_s(NULL), error))
        return false;
    if (kind == COMMAND_DENY_CONTROL && asker) {
        error_set(error, BLAME_INPUT, "Ask again later.", "%s keeps control", peer->person.name);
        Notice notice = notice_refusing(error);
        server_notify(server, asker, &notice, 0);
    }
    show_control(server);
    return true;
}

static void take_command(Server *server, Peer *peer, const char *line, size_t size)
{
    Request request = {.from = peer->person};
    Error error;
    bool taken =
        message_read_command(line, size, &request.command) ||
        FAIL(&error, "Use the same version of panto as the station.", "the command cannot be read");
    CommandKind kind = request.command.kind;
    taken = taken && admit(server, peer, kind, &error);
    if (taken && command_is(kind, COMMAND_ABOUT_CONTROL)) {
        peer->answered++;
    } else if (!taken || !server->handlers.request(server->handlers.context, &request, &error)) {
        Notice notice = notice_refusing(&error);
        server_notify(server, peer->person.id, &notice, 1);
    }
}

static void take_hello(Server *server, Peer *peer, const char *line, size_t size)
{
    peer_greet(peer, line, size, server_count_screens(server) < MOST_SCREENS);
    peer_name(peer, &server->names);
    if (!peer_is_screen(peer))
        return;
    log_line(LOG_LEVEL_INFO, "%s opened a screen", peer->person.name);
    control_join(&server->control, &peer->person);
    show_control(server);
}

static void receive(Server *server, Peer *peer)
{
    peer->gone = !socket_receive(peer->fd, &peer->input, READ_BYTES);
    const char *end = NULL;
    while (!peer->gone && (end = memchr(peer->input.data, '\n', peer->input.size))) {
        size_t size = (size_t)(end - peer->input.data);
        (peer->greeted ? take_command : take_hello)(server, peer, peer->input.data, size);
        socket_consume(&peer->input, size + 1);
    }
    if (peer->input.size > MESSAGE_COMMAND_BYTES)
        peer->gone = true;
}

static void drop(Server *server, int index)
{
    Peer *peer = &server->peers[index];
    if (peer_is_screen(peer))
        log_line(LOG_LEVEL_INFO, "the screen of %s has gone", peer->person.name);
    control_leave(&server->control, peer->person.id);
    peer_close(peer);
    memmove(peer, peer + 1, (size_t)(--server->peer_count - index) * sizeof *peer);
    show_control(server);
}

/* When full, the oldest client that is no screen makes room: `panto stop` must always get in. */
static void accept_peer(Server *server)
{
    int fd = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (fd < 0)
        return;
    for (int i = 0; server->peer_count == MOST_PEERS; i++)
        if (!peer_is_screen(&server->peers[i]))
            drop(server, i);
    server->last_id = server->last_id % INT_MAX + 1;
    server->peers[server->peer_count++] = (Peer){.fd = fd, .person.id = server->last_id};
}

/* True while any name is still being looked up. */
static bool follow_names(Server *server)
{
    bool waiting = false;
    for (Peer *peer = server->peers; peer < server->peers + server->peer_count; peer++) {
        if (!peer->greeted || peer->named)
            continue;
        peer_name(peer, &server->names);
        control_rename(&server->control, &peer->person);
        waiting = waiting || !peer->named;
    }
    return waiting;
}

static void serve_once(Server *server)
{
    static const Request halt = {.from.name = "the system", .command.kind = COMMAND_STOP};
    bool ticking = follow_names(server);
    ticking |= control_tick(&server->control, clock_now_s(NULL));
    show_control(server);
    struct pollfd watched[POLL_PEERS + MOST_PEERS] = {
        {server->wake, POLLIN, 0}, {server->listener, POLLIN, 0}, {halt_signal_fd(), POLLIN, 0}};
    int count = server->peer_count;
    for (int i = 0; i < count; i++) {
        Peer *peer = &server->peers[i];
        peer_send(peer, &server->encoded, &server->control_view);
        watched[POLL_PEERS + i] =
            (struct pollfd){peer->fd, peer->output.size ? POLLIN | POLLOUT : POLLIN, 0};
    }
    pthread_mutex_unlock(&server->lock);
    poll(watched, (nfds_t)count + POLL_PEERS, ticking ? TICK_MS : -1);
    if (watched[POLL_WAKE].revents)
        wake_wait(server->wake, 0);
    if (watched[POLL_HALT].revents) {
        wake_wait(halt_signal_fd(), 0);
        server->handlers.request(server->handlers.context, &halt, NULL);
    }
    pthread_mutex_lock(&server->lock);

    for (int i = 0; i < count; i++)
        if (watched[POLL_PEERS + i].revents & ~POLLOUT)
            receive(server, &server->peers[i]);
    for (int i = count - 1; i >= 0; i--)
        if (server->peers[i].gone)
            drop(server, i);
    if (watched[POLL_LISTENER].revents)
        accept_peer(server);
}

void *server_serve(void *context)
{
    Server *server = context;
    pthread_mutex_lock(&server->lock);
    while (!server->closing)
        serve_once(server);
    for (int i = 0; i < server->peer_count; i++)
        peer_send(&server->peers[i], &server->encoded, &server->control_view);
    pthread_mutex_unlock(&server->lock);
    return NULL;
}
