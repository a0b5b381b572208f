/* Which of the screens has control. It passes when its holder agrees or has gone, and never
 * otherwise: the holder may have their hands in the machine. */
#pragma once

#include "base/error.h"
#include "station/protocol/command.h"

typedef struct {
    int id; /* 0 for nobody */
    bool remote;
    char name[STATION_NAME_SIZE];
} Person;

typedef struct {
    Person holder, asker;
    double asked_s;
    /* A dropped SSH link can look alive for hours, so a remote holder who leaves somebody at the
     * machine unanswered for this long counts as gone. 0 waits for ever. */
    double remote_silence_s;
} Control;

/* Takes control if it is free. */
void control_join(Control *control, const Person *person);
void control_leave(Control *control, int id);
void control_rename(Control *control, const Person *person);

/* Whether `person` may give this command; it settles the three about control itself. */
bool control_admit(Control *control, const Person *person, CommandKind kind, double now_s,
                   Error *error);

/* True while time alone may still pass control, so that this must be called again. */
bool control_tick(Control *control, double now_s);
