#include "device/camera/child_program.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { OUTPUT, COMPLAINTS, PIPES };
enum { POLL_MS = 20, CHUNK_BYTES = 65536 };
/* What fits in an error's cause. Programs say last what stopped them. */
enum { KEPT_COMPLAINT_BYTES = 400 };

/* Returns 0 or an errno. */
static int start(char *const words[], int pipes[PIPES][2], pid_t *child)
{
    posix_spawn_file_actions_t files;
    posix_spawnattr_t manner;
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawn_file_actions_init(&files);
    posix_spawnattr_init(&manner);
    posix_spawnattr_setsigmask(&manner, &none);
    posix_spawnattr_setsigdefault(&manner, &all);
    posix_spawnattr_setflags(&manner,
                             POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    int fault = ENOMEM;
    if (!posix_spawn_file_actions_adddup2(&files, pipes[OUTPUT][1], STDOUT_FILENO) &&
        !posix_spawn_file_actions_adddup2(&files, pipes[COMPLAINTS][1], STDERR_FILENO) &&
        !posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0) &&
        !posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1))
        fault = posix_spawnp(child, words[0], &files, &manner, words, environ);
    posix_spawnattr_destroy(&manner);
    posix_spawn_file_actions_destroy(&files);
    /* The station's raised priority is for its stop key, not for other programs. */
    if (!fault && getpriority(PRIO_PROCESS, 0) < 0)
        setpriority(PRIO_PGRP, (id_t)*child, 0);
    return fault;
}

/* True when something came. */
static bool read_some(struct pollfd ends[PIPES], int wait_ms, ChildResult *result)
{
    Text *const texts[PIPES] = {&result->output, &result->complaints};
    bool came = false;
    if (poll(ends, PIPES, wait_ms) < 0)
        return errno == EINTR;
    for (int i = 0; i < PIPES; i++) {
        if (!ends[i].revents)
            continue;
        ssize_t size = read(ends[i].fd, text_reserve(texts[i], CHUNK_BYTES), CHUNK_BYTES);
        text_commit(texts[i], size > 0 ? (size_t)size : 0);
        came |= size > 0;
        if (!size)
            ends[i].fd = -1;
    }
    Text *kept = &result->complaints;
    if (kept->size > KEPT_COMPLAINT_BYTES) {
        memmove(kept->data, kept->data + kept->size - KEPT_COMPLAINT_BYTES,
                KEPT_COMPLAINT_BYTES + 1);
        kept->size = KEPT_COMPLAINT_BYTES;
    }
    return came;
}

/* It is not reaped yet, so that its number cannot pass to another process before the kill. */
static bool has_ended(pid_t child)
{
    siginfo_t about = {0};
    return waitid(P_PID, (id_t)child, &about, WEXITED | WNOHANG | WNOWAIT) || about.si_pid;
}

/* The end of the pipes is not awaited: something that the program started may hold them open. */
static bool follow(pid_t child, struct pollfd ends[PIPES], size_t most_output_bytes,
                   const CaptureWait *wait, ChildResult *result, Error *error)
{
    while (wait->still_wanted_after(wait->context, 0)) {
        bool ended = has_ended(child);
        if (ended)
            kill(-child, SIGKILL);
        if (!read_some(ends, ended ? 0 : POLL_MS, result) && ended)
            return true;
        if (result->output.size > most_output_bytes)
            return FAIL(error, "Make it take one photo, not a video.",
                        "the program wrote more than %zu bytes", most_output_bytes);
    }
    return FAIL(error, "", "the photo is no longer wanted");
}

bool child_program_run(char *const words[], size_t most_output_bytes, const CaptureWait *wait,
                       ChildResult *result, Error *error)
{
    int pipes[PIPES][2] = {{-1, -1}, {-1, -1}};
    pid_t child = 0;
    *result = (ChildResult){.status = -1};
    int fault = pipe2(pipes[OUTPUT], O_CLOEXEC) || pipe2(pipes[COMPLAINTS], O_CLOEXEC)
                    ? errno
                    : start(words, pipes, &child);
    struct pollfd ends[PIPES];
    for (int i = 0; i < PIPES; i++) {
        if (pipes[i][1] >= 0)
            close(pipes[i][1]);
        ends[i] = (struct pollfd){.fd = pipes[i][0], .events = POLLIN};
    }
    bool ok =
        child > 0 && !fault
            ? follow(child, ends, most_output_bytes, wait, result, error)
            : FAIL(error,
                   "Check that it is installed. A script needs a first line such as #!/bin/sh.",
                   "cannot start %s: %s", words[0], strerror(fault));
    if (child > 0 && !fault) {
        kill(-child, SIGKILL);
        while (waitpid(child, &result->status, 0) < 0 && errno == EINTR)
            continue;
    }
    for (int i = 0; i < PIPES; i++)
        if (pipes[i][0] >= 0)
            close(pipes[i][0]);
    return ok;
}
