/* Users' names for the socket's thread. A lookup may ask a directory server and hang, and a stop
 * must not wait for that, so each runs as an errand. */
#pragma once

#include <sys/types.h>

#include "base/array.h"
#include "base/errand.h"
#include "station/protocol/snapshot.h"

typedef struct {
    uid_t uid;
    char name[STATION_NAME_SIZE]; /* empty when there is no such user */
} UserName;

typedef struct {
    Errand *local; /* reads this PC's own users ahead, so that their first command has a name */
    ARRAY(Errand *) lookups;
    ARRAY(uid_t) looked_up; /* in the same order */
} UserNames;

void user_names_open(UserNames *names);
void user_names_close(UserNames *names);

/* Never waits. False while the name is still being looked up; `name` is then "user 1000". */
bool user_names_find(UserNames *names, uid_t uid, char name[STATION_NAME_SIZE]);
