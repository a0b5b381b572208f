/* The control socket in the state directory, and the lock that makes one process its owner. */
#pragma once

#include "base/text.h"

/* Returns the descriptor that holds the lock, or -1. Sets *taken when another station has it. */
int socket_lock(const char *state_dir, bool *taken, Error *error);

/* Needs the lock. Only the owner and `group` may connect; an empty name leaves the group that the
 * directory gives. Returns a non-blocking descriptor, or -1. */
int socket_listen(const char *state_dir, const char *group, Error *error);
void socket_remove(const char *state_dir);

/* Returns a non-blocking descriptor, or -1. Sets *absent when no station listens there. */
int socket_connect(const char *state_dir, bool *absent, Error *error);

/* Adds up to `most` of the bytes that have arrived. False when the other end has gone. */
bool socket_receive(int fd, Text *input, size_t most);

/* Sends as much of output[*sent..] as fits now, and empties `output` once all has gone. False when
 * the other end has. */
bool socket_send(int fd, Text *output, size_t *sent);

/* Drops the first `size` bytes. */
void socket_consume(Text *input, size_t size);
