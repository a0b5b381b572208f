/* The station: the one owner of the camera, the controller and the queue. It runs on threads of its
 * own, and everybody, its owner's screen included, reaches it through station/protocol/client.h. */
#pragma once

#include "base/clock.h"
#include "station/site.h"

typedef struct Station Station;

typedef struct {
    Site site;
    const Clock *clock; /* for drying times and the age of plans; NULL is the system's */
    bool afresh;        /* empties the state directory first, as the demo does with its own */
    bool stepped;       /* it gets no thread: the caller calls station_turn() */
} StationOptions;

/* Sets *taken when it fails because another station has the state directory. */
Station *station_open(const StationOptions *options, bool *taken, Error *error);

/* Does all that is due, once. Only for a stepped station. */
void station_turn(Station *station);

/* Returns once the station has no screen and no work under way, or has been told to end. */
void station_wait(Station *station);

/* Has it stop the machine, record what was done, and end. Safe in a signal handler. */
void station_end(Station *station);

/* Ends it if need be, and frees it. */
void station_close(Station *station);
