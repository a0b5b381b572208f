/* See user_names.h. */
#include "station/protocol/user_names.h"

#include <pwd.h>
#include <stdio.h>

#include "base/text.h"

enum { MOST_LOCAL_USERS = 256, ENTRY_BYTES = 2048 };

typedef struct {
    UserName users[MOST_LOCAL_USERS];
    int count;
} LocalUsers;

static void read_local_users(void *data)
{
    LocalUsers *local = data;
    FILE *file = fopen("/etc/passwd", "re");
    struct passwd entry, *found = NULL;
    char strings[ENTRY_BYTES];
    while (file && local->count < MOST_LOCAL_USERS &&
           fgetpwent_r(file, &entry, strings, sizeof strings, &found) == 0) {
        UserName *user = &local->users[local->count++];
        user->uid = entry.pw_uid;
        string_copy(user->name, sizeof user->name, entry.pw_name);
    }
    if (file)
        fclose(file);
}

static void look_up(void *data)
{
    UserName *user = data;
    struct passwd entry, *found = NULL;
    char strings[ENTRY_BYTES];
    if (getpwuid_r(user->uid, &entry, strings, sizeof strings, &found) == 0 && found)
        string_copy(user->name, sizeof user->name, entry.pw_name);
}

void user_names_open(UserNames *names)
{
    LocalUsers none = {.count = 0};
    *names = (UserNames){.local = errand_start(read_local_users, &none, sizeof none)};
}

void user_names_close(UserNames *names)
{
    errand_drop(names->local);
    for (size_t i = 0; i < names->lookups.count; i++)
        errand_drop(names->lookups.items[i]);
    ARRAY_FREE(&names->lookups);
    ARRAY_FREE(&names->looked_up);
}

static const UserName *find_user(UserNames *names, uid_t uid)
{
    const LocalUsers *local = errand_result(names->local);
    for (int i = 0; local && i < local->count; i++)
        if (local->users[i].uid == uid)
            return &local->users[i];
    for (size_t i = 0; i < names->looked_up.count; i++)
        if (names->looked_up.items[i] == uid)
            return errand_result(names->lookups.items[i]);
    ARRAY_PUSH(&names->looked_up, uid);
    ARRAY_PUSH(&names->lookups, errand_start(look_up, &(UserName){.uid = uid}, sizeof(UserName)));
    return NULL;
}

bool user_names_find(UserNames *names, uid_t uid, char name[STATION_NAME_SIZE])
{
    const UserName *user = find_user(names, uid);
    if (user && user->name[0])
        string_copy(name, STATION_NAME_SIZE, user->name);
    else
        snprintf(name, STATION_NAME_SIZE, "user %u", (unsigned)uid);
    return user != NULL;
}
