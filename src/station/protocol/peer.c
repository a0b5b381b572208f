/* Greeting one client and keeping it up to date. */
#include "station/protocol/peer.h"

#include <sys/socket.h>
#include <unistd.h>

#include "station/protocol/socket.h"

FaultText fault_text_from_error(const Error *error)
{
    FaultText trouble = {0};
    string_copy(trouble.cause, sizeof trouble.cause, error->cause);
    string_copy(trouble.remedy, sizeof trouble.remedy, error->remedy);
    return trouble;
}

Notice notice_refusing(const Error *error)
{
    return (Notice){.refused = true, .text = fault_text_from_error(error)};
}

/* The user is the kernel's word, not the client's. */
void peer_name(Peer *peer, UserNames *names)
{
    const Hello *hello = &peer->hello;
    struct ucred credentials = {.uid = (uid_t)-1};
    socklen_t size = sizeof credentials;
    char user[STATION_NAME_SIZE];
    getsockopt(peer->fd, SOL_SOCKET, SO_PEERCRED, &credentials, &size);
    peer->named = user_names_find(names, credentials.uid, user);

    Text name = {0};
    text_add(&name, user);
    if (hello->remote)
        text_add(&name, " over SSH");
    else if (hello->place[0])
        text_printf(&name, " on %s", hello->place);
    string_copy_printable(peer->person.name, sizeof peer->person.name, text_string(&name));
    text_free(&name);
    peer->person.remote = hello->remote;
}

/* A failed send is not the end: commands that it sent before closing are still to be read. */
static void flush(Peer *peer)
{
    if (!socket_send(peer->fd, &peer->output, &peer->output_sent)) {
        text_clear(&peer->output);
        peer->output_sent = 0;
    }
}

static void turn_away(Peer *peer, const char *cause, const char *remedy)
{
    Error error;
    error_set(&error, BLAME_INPUT, remedy, "%s", cause);
    message_begin_update(&peer->output, 0);
    message_write_part(&peer->output, &(Snapshot){.notice = notice_refusing(&error)}, PART_NOTICE);
    message_end_update(&peer->output);
    flush(peer);
    peer->gone = true;
}

void peer_greet(Peer *peer, const char *line, size_t size, bool room_for_screen)
{
    Hello hello;
    if (!message_read_hello(line, size, &hello) || hello.version != MESSAGE_VERSION) {
        turn_away(peer, "the station is another version of panto",
                  "Close its screens once its work has ended, and start it again.");
    } else if (hello.role == CLIENT_SCREEN && !room_for_screen) {
        turn_away(peer, "the station has as many screens as it takes", "Close one of them.");
    } else {
        peer->hello = hello;
        peer->greeted = true;
    }
}

bool peer_is_screen(const Peer *peer)
{
    return peer->greeted && peer->hello.role == CLIENT_SCREEN;
}

void peer_notify(Peer *peer, const Notice *notice)
{
    int64_t serial = peer->notice.serial + 1;
    peer->notice = *notice;
    peer->notice.serial = serial;
}

static bool is_due(const Peer *peer, const EncodedSnapshot *encoded, SnapshotPart part)
{
    if (part == PART_NOTICE)
        return peer->notice.serial != peer->notice_sent;
    bool for_screens = part == PART_SCENE || part == PART_DRAFT || part == PART_DETAIL ||
                       part == PART_LOG || part == PART_CONSOLE || part == PART_SETTINGS;
    return encoded->revision[part] != peer->revision_sent[part] &&
           (peer_is_screen(peer) || !for_screens);
}

static void compose(Peer *peer, const EncodedSnapshot *encoded, const ControlView *control)
{
    bool due = peer->answered != peer->answered_sent;
    for (SnapshotPart part = 0; part < SNAPSHOT_PARTS; part++)
        due = due || is_due(peer, encoded, part);
    if (!due)
        return;

    Snapshot own = {.control = *control, .notice = peer->notice};
    own.control.you = peer->person.id;
    message_begin_update(&peer->output, peer->answered);
    for (SnapshotPart part = 0; part < SNAPSHOT_PARTS; part++) {
        if (!is_due(peer, encoded, part))
            continue;
        if (part == PART_CONTROL || part == PART_NOTICE)
            message_write_part(&peer->output, &own, part);
        else
            text_add_bytes(&peer->output, encoded->parts[part].data, encoded->parts[part].size);
        peer->revision_sent[part] = encoded->revision[part];
    }
    message_end_update(&peer->output);
    peer->answered_sent = peer->answered;
    peer->notice_sent = peer->notice.serial;
}

void peer_send(Peer *peer, const EncodedSnapshot *encoded, const ControlView *control)
{
    flush(peer);
    if (!peer->greeted || peer->output.size > 0 || encoded->revision[PART_MACHINE] == 0)
        return;
    compose(peer, encoded, control);
    flush(peer);
}

void peer_close(Peer *peer)
{
    close(peer->fd);
    text_free(&peer->input);
    text_free(&peer->output);
}
