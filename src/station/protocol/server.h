/* The control socket's thread. It keeps every client up to date, knows who has control, and hands
 * on the commands that it admits. It waits for no disk, no planner and no client, which is what
 * lets a stop overtake everything. */
#pragma once

#include "station/protocol/control.h"

typedef struct Server Server;

typedef struct {
    Person from;
    StationCommand command;
} Request;

/* Called on the server's thread. They must not block, nor call the server. */
typedef struct {
    /* True if it is taken; server_answer is then owed. */
    bool (*request)(void *context, const Request *request, Error *error);
    void (*control_lost)(void *context); /* its holder has gone, or has passed it on */
    void (*screens_changed)(void *context);
    void *context;
} ServerHandlers;

typedef struct {
    const char *state_dir, *group;
    double remote_silence_s;
} ServerOptions;

/* The caller holds the state directory's lock. Clients hear nothing before the first publishing. */
Server *server_open(const ServerOptions *options, ServerHandlers handlers, Error *error);
void server_close(Server *server);

/* `parts` has a bit for each SnapshotPart that may have changed; those that did are sent. */
void server_publish(Server *server, const Snapshot *snapshot, unsigned parts);

/* Closes one request. The notice may be NULL. */
void server_answer(Server *server, int client, const Notice *notice);
void server_announce(Server *server, const Notice *notice);

int server_screens(Server *server);
