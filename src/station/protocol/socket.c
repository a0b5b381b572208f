/* Unix sockets. Who may attach is decided by the kernel, from the socket's owner, group and mode.
 */
#include "station/protocol/socket.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"

#define SOCKET_NAME "control.sock"

static const double FULL_QUEUE_PATIENCE_S = 2, FULL_QUEUE_RETRY_S = 0.002;

/* Of the call that has just failed. Someone who is shut out learns which group to join. */
static void explain(const char *what, const char *state_dir, Error *error)
{
    int reason = errno;
    char path[PATH_MAX];
    struct stat status;
    bool known = reason == EACCES && path_join(path, state_dir, SOCKET_NAME) &&
                 (stat(path, &status) == 0 || stat(state_dir, &status) == 0);
    const struct group *group = known ? getgrgid(status.st_gid) : NULL;
    Text remedy = {0};
    if (group)
        text_printf(&remedy, "Ask to be added to the group %s, then log in again.", group->gr_name);
    else
        text_add(&remedy, "Check station.state_dir and its permissions.");
    error_set(error, BLAME_INPUT, text_string(&remedy), "%s %s: %s", what, state_dir,
              strerror(reason));
    text_free(&remedy);
}

int socket_lock(const char *state_dir, bool *taken, Error *error)
{
    *taken = false;
    /* The directory itself is locked, which needs no room on a full disk. */
    int fd = open(state_dir, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd < 0) {
        explain("cannot open", state_dir, error);
        return -1;
    }
    if (flock(fd, LOCK_EX | LOCK_NB) == 0)
        return fd;
    *taken = errno == EWOULDBLOCK;
    error_set(error, BLAME_INPUT, "Run panto without a command to attach to it.",
              "another station is using %s: %s", state_dir, strerror(errno));
    close(fd);
    return -1;
}

/* An address holds about 100 bytes, so a longer path is reached through the open directory. */
static int open_socket(const char *state_dir, int (*attach)(int, const struct sockaddr_un *))
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    int directory = open(state_dir, O_PATH | O_DIRECTORY | O_CLOEXEC);
    if (directory < 0)
        return -1;
    size_t room = sizeof address.sun_path;
    if ((size_t)snprintf(address.sun_path, room, "%s/" SOCKET_NAME, state_dir) >= room)
        snprintf(address.sun_path, room, "/proc/self/fd/%d/" SOCKET_NAME, directory);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    bool attached = fd >= 0 && attach(fd, &address) == 0;
    int reason = errno;
    close(directory);
    if (!attached && fd >= 0)
        close(fd);
    errno = reason;
    return attached ? fd : -1;
}

static int bind_to(int fd, const struct sockaddr_un *address)
{
    return bind(fd, (const struct sockaddr *)address, sizeof *address);
}

static int connect_to(int fd, const struct sockaddr_un *address)
{
    /* A crowd of clients can fill the listener's queue for a moment, and a stop must get in. */
    double deadline_s = clock_now_s(NULL) + FULL_QUEUE_PATIENCE_S;
    while (connect(fd, (const struct sockaddr *)address, sizeof *address) != 0) {
        if (errno != EAGAIN || clock_now_s(NULL) > deadline_s)
            return -1;
        clock_wait(NULL, FULL_QUEUE_RETRY_S);
    }
    return 0;
}

/* The directory follows if it is ours to give: members must pass through it to reach the socket. */
static bool give_to_group(const char *state_dir, const char *path, const char *name, Error *error)
{
    const struct group *group = getgrnam(name);
    if (!group)
        return FAIL_USAGE(error, "Create it, or correct station.group.", "there is no group %s",
                          name);
    if (chown(path, (uid_t)-1, group->gr_gid) != 0)
        return FAIL(error, "Add this user to the group and log in again.",
                    "cannot give the control socket to the group %s: %s", name, strerror(errno));
    struct stat status;
    if (stat(state_dir, &status) == 0 && status.st_gid != group->gr_gid &&
        !(status.st_mode & S_IXOTH) && chown(state_dir, (uid_t)-1, group->gr_gid) == 0)
        chmod(state_dir, (status.st_mode & 0777) | S_ISGID | S_IRWXG);
    return true;
}

int socket_listen(const char *state_dir, const char *group, Error *error)
{
    char path[PATH_MAX];
    socket_remove(state_dir);
    int fd = path_join(path, state_dir, SOCKET_NAME) ? open_socket(state_dir, bind_to) : -1;
    if (fd >= 0 && *group && !give_to_group(state_dir, path, group, error)) {
        close(fd);
        return -1;
    }
    /* Nobody can connect before listen(), so the mode is never too wide for a moment. */
    if (fd >= 0 && chmod(path, 0660) == 0 && listen(fd, 32) == 0)
        return fd;
    error_set(error, BLAME_INPUT, "Check that station.state_dir is writable and has room.",
              "cannot open the control socket in %s: %s", state_dir, strerror(errno));
    if (fd >= 0)
        close(fd);
    return -1;
}

void socket_remove(const char *state_dir)
{
    char path[PATH_MAX];
    if (path_join(path, state_dir, SOCKET_NAME))
        unlink(path);
}

int socket_connect(const char *state_dir, bool *absent, Error *error)
{
    int fd = open_socket(state_dir, connect_to);
    *absent = fd < 0 && (errno == ENOENT || errno == ECONNREFUSED);
    if (*absent)
        error_set(error, BLAME_INPUT, "Start one with panto, or check station.state_dir.",
                  "no station is running in %s", state_dir);
    else if (fd < 0)
        explain("cannot attach to the station in", state_dir, error);
    return fd;
}

bool socket_receive(int fd, Text *input, size_t most)
{
    ssize_t count = recv(fd, text_reserve(input, most), most, 0);
    bool open = count > 0 || (count < 0 && (errno == EAGAIN || errno == EINTR));
    text_commit(input, count > 0 ? (size_t)count : 0);
    return open;
}

bool socket_send(int fd, Text *output, size_t *sent)
{
    while (*sent < output->size) {
        ssize_t count = send(fd, output->data + *sent, output->size - *sent, MSG_NOSIGNAL);
        if (count < 0)
            return errno == EAGAIN || errno == EINTR;
        *sent += (size_t)count;
    }
    text_clear(output);
    *sent = 0;
    return true;
}

void socket_consume(Text *input, size_t size)
{
    if (size == 0)
        return;
    memmove(input->data, input->data + size, input->size - size + 1);
    input->size -= size;
}
