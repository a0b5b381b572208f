/* The station's end of one connection. An update is composed only when the last has left, so a
 * stalled screen costs one update's memory, delays nobody, and then catches up in one step. */
#pragma once

#include "station/protocol/control.h"
#include "station/protocol/message.h"
#include "station/protocol/user_names.h"

/* The latest snapshot, each part ready to send. */
typedef struct {
    Text parts[SNAPSHOT_PARTS];
    uint64_t revision[SNAPSHOT_PARTS];
} EncodedSnapshot;

typedef struct {
    int fd;
    Person person;
    bool greeted, named, gone;
    Hello hello;
    Text input, output;
    size_t output_sent;
    uint64_t revision_sent[SNAPSHOT_PARTS];
    int64_t answered, answered_sent;
    Notice notice;
    int64_t notice_sent;
} Peer;

/* Takes the first line. A peer that cannot be served is told why, and is then gone. */
void peer_greet(Peer *peer, const char *line, size_t size, bool room_for_screen);
/* Call until peer->named. Till then the person is named by number. */
void peer_name(Peer *peer, UserNames *names);
bool peer_is_screen(const Peer *peer);
void peer_notify(Peer *peer, const Notice *notice);
void peer_send(Peer *peer, const EncodedSnapshot *encoded, const ControlView *control);
void peer_close(Peer *peer);

Notice notice_refusing(const Error *error);
FaultText fault_text_from_error(const Error *error);
