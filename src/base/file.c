#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *remedy_for(int code)
{
    switch (code) {
    case ENOENT:
    case ENOTDIR:
        return "Check the name and the folder.";
    case EACCES:
    case EPERM:
    case EROFS:
        return "Check its permissions, or choose another place.";
    case ENOSPC:
    case EDQUOT:
        return "Free some space on that disk.";
    case EISDIR:
        return "Name a file, not a folder.";
    default:
        return "Check the file and its disk.";
    }
}

static bool cannot(const char *verb, const char *path, int code, Error *error)
{
    return FAIL(error, remedy_for(code), "cannot %s %s: %s", verb, path, strerror(code));
}

static bool too_large(const char *path, size_t limit_bytes, Error *error)
{
    return FAIL(error, "Check that this is the right file, or make it smaller.",
                "%s is larger than the limit of %.4g MB", path, (double)limit_bytes / 1048576);
}

static bool read_all(int file, const char *path, size_t limit_bytes, Bytes *bytes, Error *error)
{
    struct stat about;
    if (fstat(file, &about))
        return cannot("read", path, errno, error);
    if ((size_t)about.st_size > limit_bytes)
        return too_large(path, limit_bytes, error);
    /* A pipe has no size, so reading goes on until the end shows. */
    text_reserve(bytes, (size_t)about.st_size + 4096);
    for (;;) {
        char *end = text_reserve(bytes, 1);
        ssize_t got = read(file, end, bytes->capacity - bytes->size - 1);
        if (got == 0)
            return true;
        if (got < 0 && errno != EINTR)
            return cannot("read", path, errno, error);
        text_commit(bytes, got > 0 ? (size_t)got : 0);
        if (bytes->size > limit_bytes)
            return too_large(path, limit_bytes, error);
    }
}

bool file_read(const char *path, size_t limit_bytes, Bytes *bytes, Error *error)
{
    text_clear(bytes);
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (file < 0)
        return cannot("read", path, errno, error);
    bool ok = read_all(file, path, limit_bytes, bytes, error);
    close(file);
    if (!ok)
        text_free(bytes);
    return ok;
}

bool file_read_text(const char *path, size_t limit_bytes, Text *text, Error *error)
{
    if (!file_read(path, limit_bytes, text, error))
        return false;
    if (text_decode(text, error))
        return true;
    text_free(text);
    error_prefix(error, "%s", path);
    return false;
}

/* Closes the file, and returns 0 or an errno. */
static int write_and_close(int file, const char *bytes, size_t size)
{
    int code = 0;
    while (size && !code) {
        ssize_t put = write(file, bytes, size);
        if (put >= 0) {
            bytes += put;
            size -= (size_t)put;
        } else if (errno != EINTR) {
            code = errno;
        }
    }
    if (!code && fsync(file) && errno != EINVAL)
        code = errno;
    if (close(file) && !code)
        code = errno;
    return code;
}

static void sync_directory(const char *path)
{
    int directory = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (directory >= 0) {
        fsync(directory);
        close(directory);
    }
}

static int replace(const char *path, const struct stat *old, const void *bytes, size_t size)
{
    static atomic_uint serial;
    char directory[PATH_MAX], draft[PATH_MAX], name[48];
    int file = -1;
    do {
        snprintf(name, sizeof name, ".panto-%d-%u.tmp", getpid(), atomic_fetch_add(&serial, 1));
        if (!path_directory(directory, path) || !path_join(draft, directory, name))
            return ENAMETOOLONG;
        file = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    } while (file < 0 && errno == EEXIST);
    if (file < 0)
        return errno;
    if (old) {
        /* Only root may keep another's ownership; anyone in the group may keep the group. */
        int kept = fchown(file, geteuid() ? (uid_t)-1 : old->st_uid, old->st_gid);
        (void)kept;
        fchmod(file, old->st_mode & 0777);
    }
    int code = write_and_close(file, bytes, size);
    if (!code && rename(draft, path))
        code = errno;
    if (code)
        unlink(draft);
    else
        sync_directory(directory);
    return code;
}

static int write_any(const char *path, const void *bytes, size_t size)
{
    struct stat old;
    if (stat(path, &old))
        return replace(path, NULL, bytes, size);
    if (!S_ISREG(old.st_mode)) { /* a pipe or a device is written to, never replaced */
        int file = open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
        return file < 0 ? errno : write_and_close(file, bytes, size);
    }
    char target[PATH_MAX];
    if (access(path, W_OK) || !realpath(path, target))
        return errno;
    return replace(target, &old, bytes, size);
}

bool file_write(const char *path, const void *bytes, size_t size, Error *error)
{
    int code = write_any(path, bytes, size);
    return !code || cannot("write", path, code, error);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool file_same(const char *path, const char *other_path)
{
    struct stat one, other;
    return !stat(path, &one) && !stat(other_path, &other) && one.st_dev == other.st_dev &&
           one.st_ino == other.st_ino;
}

bool directory_create(const char *path, unsigned mode, Error *error)
{
    char parent[PATH_MAX];
    if (!string_copy(parent, sizeof parent, path))
        return cannot("create", path, ENAMETOOLONG, error);
    for (char *slash = strchr(parent, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(parent, slash[1] ? 0777 : mode); /* a failure shows in the last mkdir */
        *slash = '/';
    }
    if (mkdir(path, mode) && errno != EEXIST)
        return cannot("create", path, errno, error);
    struct stat about;
    return (!stat(path, &about) && S_ISDIR(about.st_mode)) ||
           cannot("create", path, ENOTDIR, error);
}
