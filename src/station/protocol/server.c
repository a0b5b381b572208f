/* One poll() loop over the listening socket and its clients. */
#include "station/protocol/server.h"

#include <pthread.h>
#include <string.h>
#include <sys/socket.h>

#include "base/array.h"
#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"
#include "station/protocol/peer.h"
#include "station/protocol/socket.h"
#include "station/protocol/wake.h"

enum { MOST_PEERS = 48, MOST_SCREENS = 16, READ_BYTES = 4096, TICK_MS = 250 };

struct Server {
    char state_dir[PATH_MAX];
    int listener, wake;
    ServerHandlers handlers;
    pthread_t thread;
    pthread_mutex_t lock; /* over all that follows */
    bool closing;
    Peer peers[MOST_PEERS];
    int peer_count, last_id;
    Control control;
    ControlView control_view;
    EncodedSnapshot encoded;
};

static int count_screens(const Server *server)
{
    int screens = 0;
    for (int i = 0; i < server->peer_count; i++)
        screens += peer_is_screen(&server->peers[i]);
    return screens;
}

static void notify(Server *server, int client, const Notice *notice, int answers)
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
    ControlView view = {
        .screens = count_screens(server), .holder = control->holder.id, .asker = control->asker.id};
    ControlView old = server->control_view;
    if (view.screens == old.screens && view.holder == old.holder && view.asker == old.asker)
        return;
    string_copy(view.holder_name, sizeof view.holder_name, control->holder.name);
    string_copy(view.asker_name, sizeof view.asker_name, control->asker.name);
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
    if (!peer_is_screen(peer) && kind != COMMAND_STOP && kind != COMMAND_HOLD)
        return FAIL(error, "Open a screen with panto.", "a script may only hold or stop");
    int asker = server->control.asker.id;
    if (!control_admit(&server->control, &peer->person, kind, clock_now_s(NULL), error))
        return false;
    if (kind == COMMAND_DENY_CONTROL && asker) {
        error_set(error, BLAME_INPUT, "Ask again later.", "%s keeps control", peer->person.name);
        Notice notice = notice_refusing(error);
        notify(server, asker, &notice, 0);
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
    if (taken && kind >= COMMAND_ASK_CONTROL && kind <= COMMAND_DENY_CONTROL) {
        peer->answered++;
    } else if (!taken || !server->handlers.request(server->handlers.context, &request, &error)) {
        Notice notice = notice_refusing(&error);
        notify(server, peer->person.id, &notice, 1);
    }
}

static void take_hello(Server *server, Peer *peer, const char *line, size_t size)
{
    peer_greet(peer, line, size, count_screens(server) < MOST_SCREENS);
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

static void serve_once(Server *server)
{
    bool ticking = control_tick(&server->control, clock_now_s(NULL));
    show_control(server);
    struct pollfd watched[MOST_PEERS + 2] = {{server->wake, POLLIN, 0},
                                             {server->listener, POLLIN, 0}};
    int count = server->peer_count;
    for (int i = 0; i < count; i++) {
        Peer *peer = &server->peers[i];
        peer_send(peer, &server->encoded, &server->control_view);
        watched[i + 2] =
            (struct pollfd){peer->fd, peer->output.size ? POLLIN | POLLOUT : POLLIN, 0};
    }
    pthread_mutex_unlock(&server->lock);
    poll(watched, (nfds_t)count + 2, ticking ? TICK_MS : -1);
    if (watched[0].revents)
        wake_wait(server->wake, 0);
    pthread_mutex_lock(&server->lock);

    for (int i = 0; i < count; i++)
        if (watched[i + 2].revents & ~POLLOUT)
            receive(server, &server->peers[i]);
    for (int i = count - 1; i >= 0; i--)
        if (server->peers[i].gone)
            drop(server, i);
    if (watched[1].revents)
        accept_peer(server);
}

static void *serve(void *context)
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

static void release(Server *server)
{
    socket_remove(server->state_dir);
    close(server->listener);
    close(server->wake);
    for (int i = 0; i < server->peer_count; i++)
        peer_close(&server->peers[i]);
    for (SnapshotPart part = 0; part < SNAPSHOT_PARTS; part++)
        text_free(&server->encoded.parts[part]);
    pthread_mutex_destroy(&server->lock);
    free(server);
}

Server *server_open(const ServerOptions *options, ServerHandlers handlers, Error *error)
{
    int listener = socket_listen(options->state_dir, options->group, error);
    if (listener < 0)
        return NULL;
    Server *server = NEW(Server, 1);
    string_copy(server->state_dir, sizeof server->state_dir, options->state_dir);
    server->listener = listener;
    server->wake = wake_open();
    server->handlers = handlers;
    server->control.remote_silence_s = options->remote_silence_s;
    server->encoded.revision[PART_CONTROL] = 1;
    pthread_mutex_init(&server->lock, NULL);
    if (server->wake >= 0 && pthread_create(&server->thread, NULL, serve, server) == 0)
        return server;
    error_set(error, BLAME_INPUT, "Close other programs.",
              "cannot start the control socket's thread");
    release(server);
    return NULL;
}

static void unlock_and_wake(Server *server)
{
    pthread_mutex_unlock(&server->lock);
    wake_up(server->wake);
}

void server_close(Server *server)
{
    if (!server)
        return;
    pthread_mutex_lock(&server->lock);
    server->closing = true;
    unlock_and_wake(server);
    pthread_join(server->thread, NULL);
    release(server);
}

void server_publish(Server *server, const Snapshot *snapshot, unsigned parts)
{
    Text fresh[SNAPSHOT_PARTS] = {0};
    for (SnapshotPart part = 0; part < SNAPSHOT_PARTS; part++)
        if (parts & 1U << part && part != PART_CONTROL && part != PART_NOTICE)
            message_write_part(&fresh[part], snapshot, part);

    bool changed = false;
    pthread_mutex_lock(&server->lock);
    for (SnapshotPart part = 0; part < SNAPSHOT_PARTS; part++) {
        Text old = server->encoded.parts[part];
        if (fresh[part].size == 0 || strcmp(fresh[part].data, text_string(&old)) == 0)
            continue;
        server->encoded.parts[part] = fresh[part];
        server->encoded.revision[part]++;
        fresh[part] = old;
        changed = true;
    }
    pthread_mutex_unlock(&server->lock);
    if (changed)
        wake_up(server->wake);
    for (SnapshotPart part = 0; part < SNAPSHOT_PARTS; part++)
        text_free(&fresh[part]);
}

void server_answer(Server *server, int client, const Notice *notice)
{
    pthread_mutex_lock(&server->lock);
    notify(server, client, notice, 1);
    unlock_and_wake(server);
}

void server_announce(Server *server, const Notice *notice)
{
    pthread_mutex_lock(&server->lock);
    for (int i = 0; i < server->peer_count; i++)
        peer_notify(&server->peers[i], notice);
    unlock_and_wake(server);
}

int server_screens(Server *server)
{
    pthread_mutex_lock(&server->lock);
    int screens = count_screens(server);
    pthread_mutex_unlock(&server->lock);
    return screens;
}
