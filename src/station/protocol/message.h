/* What travels on the control socket: one JSON object a line. A client says hello and then sends
 * commands. The station sends updates, each with the parts of the snapshot that changed and the
 * number of that client's commands answered so far. */
#pragma once

#include "base/text.h"
#include "station/protocol/client.h"

enum {
    MESSAGE_VERSION = 1,
    MESSAGE_COMMAND_BYTES = 16 * 1024,
    MESSAGE_UPDATE_BYTES = 64 * 1024 * 1024
};

typedef struct {
    int version;
    ClientRole role;
    bool remote;    /* over SSH */
    char place[32]; /* "tty1" */
} Hello;

/* The writers add a whole line; the readers take one without its newline. */
void message_write_hello(Text *out, const Hello *hello);
bool message_read_hello(const char *line, size_t size, Hello *hello);
void message_write_command(Text *out, const StationCommand *command);
bool message_read_command(const char *line, size_t size, StationCommand *command);

/* An update is message_begin_update, any number of parts, then message_end_update. */
void message_begin_update(Text *out, int64_t answered);
void message_write_part(Text *out, const Snapshot *snapshot, SnapshotPart part);
void message_end_update(Text *out);
bool message_read_update(const char *line, size_t size, Snapshot *snapshot, int64_t *answered);

/* What `panto status` prints. */
void message_write_status(Text *out, const Snapshot *snapshot);
