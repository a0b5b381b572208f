/* The client's end of the control socket. */
#include "station/protocol/client.h"

#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "station/protocol/message.h"
#include "station/protocol/socket.h"

enum { READ_BYTES = 256 * 1024, FIRST_SNAPSHOT_S = 30 };

struct StationClient {
    int fd;
    Text input, output;
    size_t output_sent;
    int64_t commands_sent, commands_answered;
    Snapshot snapshot;
};

static bool station_gone(Error *error)
{
    return FAIL(error, "Its log says why. Run panto again to start it.", "the station has ended");
}

static Hello introduce(ClientRole role)
{
    Hello hello = {.version = MESSAGE_VERSION, .role = role, .remote = getenv("SSH_CONNECTION")};
    char terminal[64];
    if (ttyname_r(STDIN_FILENO, terminal, sizeof terminal) == 0)
        string_copy(hello.place, sizeof hello.place,
                    terminal + (strncmp(terminal, "/dev/", 5) == 0 ? 5 : 0));
    return hello;
}

bool station_client_await(StationClient *client, Error *error)
{
    double deadline_s = clock_now_s(NULL) + FIRST_SNAPSHOT_S;
    while (client->snapshot.revision[PART_MACHINE] == 0) {
        if (!station_client_wait(client, 1, error)) {
            const Notice *notice = &client->snapshot.notice;
            return notice->refused && FAIL(error, notice->text.remedy, "%s", notice->text.cause);
        }
        if (clock_now_s(NULL) > deadline_s)
            return FAIL(error, "If the machine moves, press its emergency stop.",
                        "the station does not answer");
    }
    return true;
}

StationClient *station_client_connect(const char *state_dir, ClientRole role, bool *absent,
                                      Error *error)
{
    int fd = socket_connect(state_dir, absent, error);
    if (fd < 0)
        return NULL;
    StationClient *client = NEW(StationClient, 1);
    client->fd = fd;
    Hello hello = introduce(role);
    message_write_hello(&client->output, &hello);
    socket_send(fd, &client->output, &client->output_sent);
    return client;
}

StationClient *station_client_open(const char *state_dir, ClientRole role, Error *error)
{
    bool absent = false;
    StationClient *client = station_client_connect(state_dir, role, &absent, error);
    if (client && !station_client_await(client, error)) {
        station_client_close(client);
        return NULL;
    }
    return client;
}

void station_client_close(StationClient *client)
{
    if (!client)
        return;
    close(client->fd);
    text_free(&client->input);
    text_free(&client->output);
    snapshot_free(&client->snapshot);
    free(client);
}

int station_client_fd(const StationClient *client)
{
    return client->fd;
}

/* No newline lies before `searched`. */
static bool take_updates(StationClient *client, size_t searched)
{
    Text *input = &client->input;
    size_t start = 0;
    const char *end = NULL;
    while ((end = memchr(input->data + searched, '\n', input->size - searched))) {
        const char *line = input->data + start;
        if (!message_read_update(line, (size_t)(end - line), &client->snapshot,
                                 &client->commands_answered))
            return false;
        start = searched = (size_t)(end - input->data) + 1;
    }
    socket_consume(input, start);
    return input->size <= MESSAGE_UPDATE_BYTES;
}

bool station_client_update(StationClient *client, Error *error)
{
    socket_send(client->fd, &client->output, &client->output_sent);
    size_t searched = client->input.size;
    if (!socket_receive(client->fd, &client->input, READ_BYTES))
        return station_gone(error);
    if (!take_updates(client, searched))
        return FAIL(error, "Use the same version of panto as the station.",
                    "the station sent something that cannot be read");
    return true;
}

bool station_client_wait(StationClient *client, double seconds, Error *error)
{
    struct pollfd watched = {client->fd, client->output.size ? POLLIN | POLLOUT : POLLIN, 0};
    poll(&watched, 1, (int)(seconds * 1000));
    return station_client_update(client, error);
}

const Snapshot *station_client_snapshot(const StationClient *client)
{
    return &client->snapshot;
}

bool station_client_send(StationClient *client, const StationCommand *command, Error *error)
{
    message_write_command(&client->output, command);
    client->commands_sent++;
    return socket_send(client->fd, &client->output, &client->output_sent) || station_gone(error);
}

bool station_client_caught_up(const StationClient *client)
{
    return client->commands_answered >= client->commands_sent;
}
