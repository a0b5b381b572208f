/* Shared by server.c, which the station calls, and server_loop.c, the socket's thread. */
#pragma once

#include <pthread.h>

#include "base/file.h"
#include "station/protocol/peer.h"
#include "station/protocol/server.h"

enum { MOST_PEERS = 48 };

struct Server {
    char state_dir[PATH_MAX];
    int listener, wake;
    ServerHandlers handlers;
    pthread_t thread;
    pthread_mutex_t lock; /* over all that follows */
    bool closing;
    Peer peers[MOST_PEERS];
    int peer_count, last_id;
    UserNames names;
    Control control;
    ControlView control_view;
    EncodedSnapshot encoded;
};

void *server_serve(void *context);

/* Both need the lock. */
int server_count_screens(const Server *server);
void server_notify(Server *server, int client, const Notice *notice, int answers);
