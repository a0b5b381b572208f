/* The library of parts at the station: listing it, and teaching, renaming and retiring its parts.
 * It is no procedure, because the load stays in hand meanwhile. The disk is left to a thread of its
 * own. After a change, a load that waits for its start is photographed and planned again. */
#pragma once

#include "station/protocol/inbox.h"

typedef struct Station Station;
typedef struct Librarian Librarian;

Librarian *librarian_open(Station *station);
bool librarian_command(Station *station, const QueuedRequest *queued, Error *error);
void librarian_poll(Librarian *librarian);
bool librarian_is_busy(const Librarian *librarian);
/* Waits for the disk. */
void librarian_close(Librarian *librarian);
