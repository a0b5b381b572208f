#include "job/library/folder_watch.h"

#include <errno.h>
#include <linux/magic.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#define CHANGES                                                                                    \
    (IN_MODIFY | IN_ATTRIB | IN_CLOSE_WRITE | IN_CREATE | IN_DELETE | IN_MOVE | IN_DELETE_SELF |   \
     IN_MOVE_SELF)

static bool is_local(const char *folder)
{
    struct statfs disk;
    if (statfs(folder, &disk))
        return false;
    unsigned kind = (unsigned)disk.f_type;
    return kind == EXT4_SUPER_MAGIC || kind == XFS_SUPER_MAGIC || kind == BTRFS_SUPER_MAGIC ||
           kind == F2FS_SUPER_MAGIC || kind == TMPFS_MAGIC || kind == OVERLAYFS_SUPER_MAGIC;
}

static bool has_no_events(const FolderWatch *watch)
{
    char events[4096];
    return read(watch->events, events, sizeof events) < 0 && errno == EAGAIN;
}

bool folder_watch_quiet(FolderWatch *watch, const char *folder)
{
    struct stat about;
    bool present = !stat(folder, &about);
    if (watch->running && present && about.st_dev == watch->device &&
        about.st_ino == watch->inode && has_no_events(watch))
        return true;
    /* Starting again also serves a folder that was replaced, and a queue that overflowed. */
    folder_watch_stop(watch);
    int events = present && is_local(folder) ? inotify_init1(IN_NONBLOCK | IN_CLOEXEC) : -1;
    if (events < 0)
        return false;
    *watch = (FolderWatch){true, events, about.st_dev, about.st_ino};
    if (inotify_add_watch(events, folder, CHANGES) < 0)
        folder_watch_stop(watch);
    return false;
}

void folder_watch_stop(FolderWatch *watch)
{
    if (watch->running)
        close(watch->events);
    *watch = (FolderWatch){0};
}
