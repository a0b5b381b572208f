/* Running the station in this process, for the commands that open a screen. */
#pragma once

#include "cli/command.h"
#include "station/protocol/client.h"
#include "station/station.h"

/* Opens the station and arms the signals: SIGTERM and SIGINT stop the machine and end it, a crash
 * shuts the outputs and restores the terminal, and a lost terminal is no reason to end. */
Station *owner_open(const StationOptions *options, bool *taken, Error *error);
void owner_close(Station *station);

/* Attaches a screen to the station in options->site.state_dir, starting it if there is none. An
 * owner returns only when its station has ended. */
bool owner_run_screen(const StationOptions *options, const Settings *settings, Error *error);

/* The steps of that, for a caller that has more to do between them. */
typedef struct {
    Station *station; /* NULL when it is another process's */
    StationClient *client;
} Seat;

bool owner_prepare_terminal(Error *error);
bool owner_take_seat(const StationOptions *options, Seat *seat, Error *error);
/* Gives the seat up when it returns. */
bool owner_show(const Seat *seat, const StationOptions *options, const Settings *settings,
                bool stays_open, Error *error);
