/* See path.h. */
#include "tui/path.h"

#include "base/text.h"

#include <dirent.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool path_from_typed(const char *typed, char *path, size_t size)
{
    const char *home = getenv("HOME");
    char here[PATH_MAX];
    int length = -1;
    if (typed[0] == '/' || typed[0] == '\0')
        length = snprintf(path, size, "%s", typed);
    else if (typed[0] == '~' && typed[1] == '/' && home)
        length = snprintf(path, size, "%s%s", home, typed + 1);
    else if (getcwd(here, sizeof here))
        length = snprintf(path, size, "%s/%s", here, typed);
    return length >= 0 && (size_t)length < size;
}

/* Cuts `common` down to what it shares with `name`, in whole letters. */
static void keep_shared(char *common, const char *name)
{
    size_t shared = 0;
    while (common[shared] && common[shared] == name[shared])
        shared++;
    while (shared > 0 && ((unsigned char)common[shared] & 0xc0) == 0x80)
        shared--;
    common[shared] = '\0';
}

void path_complete(char *typed, size_t size)
{
    char folder[PATH_MAX];
    if (!typed[0] || !path_from_typed(typed, folder, sizeof folder))
        return;
    char *slash = strrchr(folder, '/');
    size_t start_length = strlen(slash + 1);
    const char *start = typed + strlen(typed) - start_length;
    slash[1] = '\0';
    DIR *files = opendir(folder);
    if (!files)
        return;
    char common[NAME_MAX + 1] = "";
    int matches = 0;
    for (const struct dirent *file = readdir(files); file; file = readdir(files)) {
        bool hidden = file->d_name[0] == '.' && start[0] != '.';
        if (hidden || strncmp(file->d_name, start, start_length) != 0)
            continue;
        if (matches++ == 0)
            string_copy(common, sizeof common, file->d_name);
        keep_shared(common, file->d_name);
    }
    struct stat status;
    bool is_folder =
        matches == 1 && fstatat(dirfd(files), common, &status, 0) == 0 && S_ISDIR(status.st_mode);
    closedir(files);
    size_t length = strlen(typed);
    if (strlen(common) >= start_length && length + strlen(common) + 1 < size)
        snprintf(typed + length, size - length, "%s%s", common + start_length,
                 is_folder ? "/" : "");
}
