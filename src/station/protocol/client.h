/* A screen's or a script's connection to the station, over its Unix socket. The station's own
 * screen connects the same way. One thread uses a client; only opening and waiting ever block. */
#pragma once

#include "base/error.h"
#include "station/protocol/command.h"
#include "station/protocol/snapshot.h"

typedef struct StationClient StationClient;

typedef enum {
    CLIENT_SCREEN, /* keeps the station alive, may have control, and gets it if nobody has */
    CLIENT_SCRIPT, /* may hold and stop; is sent no scene, log, console or settings */
    CLIENT_ROLES
} ClientRole;

/* Connects and waits for the first whole snapshot. NULL on failure. */
StationClient *station_client_open(const char *state_dir, ClientRole role, Error *error);
/* The same without waiting, so that a stop goes out first. Sets *absent if no station runs there.
 */
StationClient *station_client_connect(const char *state_dir, ClientRole role, bool *absent,
                                      Error *error);
/* Waits for the first whole snapshot. */
bool station_client_await(StationClient *client, Error *error);
void station_client_close(StationClient *client);

/* Readable when there is news: poll it, then call station_client_update. */
int station_client_fd(const StationClient *client);

/* Takes in whatever has arrived. False once the station has gone. */
bool station_client_update(StationClient *client, Error *error);

/* Waits up to `seconds` for news, then updates. */
bool station_client_wait(StationClient *client, double seconds, Error *error);

/* The pointer is good until the client is closed, the lists in it until the next update. */
const Snapshot *station_client_snapshot(const StationClient *client);

bool station_client_send(StationClient *client, const StationCommand *command, Error *error);

/* True once the snapshot shows the station's answer to every command sent. A screen that is typed
 * at quickly waits for this before it judges the next key by the snapshot. */
bool station_client_caught_up(const StationClient *client);
