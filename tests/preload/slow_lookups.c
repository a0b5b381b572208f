/* LD_PRELOAD: a network that has gone. No user is local, a user's name takes until the file
 * PANTO_NETWORK_BACK exists, and so does opening anything whose path holds "lost-network". */
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void await_network(void)
{
    const char *sign = getenv("PANTO_NETWORK_BACK");
    while (sign && access(sign, F_OK) != 0)
        usleep(10000);
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name,readability-non-const-parameter)
 */
int fgetpwent_r(FILE *file, struct passwd *entry, char *strings, size_t size, struct passwd **found)
{
    (void)file;
    (void)entry;
    (void)strings;
    (void)size;
    *found = NULL;
    return ENOENT;
}

int getpwuid_r(uid_t uid, struct passwd *entry, char *strings, size_t size, struct passwd **found)
{
    await_network();
    snprintf(strings, size, "far-user");
    *entry = (struct passwd){.pw_name = strings, .pw_uid = uid};
    *found = entry;
    return 0;
}

DIR *opendir(const char *path)
{
    DIR *(*real)(const char *) = (DIR * (*)(const char *)) dlsym(RTLD_NEXT, "opendir");
    if (strstr(path, "lost-network"))
        await_network();
    return real(path);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name,readability-non-const-parameter) */
