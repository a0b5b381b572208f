/* Tells that nothing in a folder has changed, without asking about each of its files. Start from
 * `FolderWatch watch = {0}`. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    bool running;
    int events;
    dev_t device;
    ino_t inode;
} FolderWatch;

/* True only when it is sure that nothing has changed since the last call. It is never sure the
 * first time, nor on a network's disk, where the kernel does not hear of other PCs' changes. */
bool folder_watch_quiet(FolderWatch *watch, const char *folder);
void folder_watch_stop(FolderWatch *watch);
