/* See server.h: the calls that other threads make. */
#include "station/protocol/server_private.h"

#include <string.h>

#include "station/protocol/halt_signal.h"
#include "station/protocol/socket.h"
#include "station/protocol/wake.h"

static void release(Server *server)
{
    socket_remove(server->state_dir);
    close(server->listener);
    close(server->wake);
    for (int i = 0; i < server->peer_count; i++)
        peer_close(&server->peers[i]);
    for (SnapshotPart part = 0; part < SNAPSHOT_PARTS; part++)
        text_free(&server->encoded.parts[part]);
    user_names_close(&server->names);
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
    halt_signal_fd(); /* opened now, so that no signal comes too early */
    user_names_open(&server->names);
    pthread_mutex_init(&server->lock, NULL);
    if (server->wake >= 0 && pthread_create(&server->thread, NULL, server_serve, server) == 0)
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
    server_notify(server, client, notice, 1);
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
    int screens = server_count_screens(server);
    pthread_mutex_unlock(&server->lock);
    return screens;
}
