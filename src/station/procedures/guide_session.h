/* The open guide, shared by the files that run it. Its place is in the GuideRecord. */
#pragma once

#include "device/controller/controller_setup.h"
#include "station/procedures/guide_record.h"
#include "station/procedures/procedure.h"

/* The guide alone may reach the controller, and only to set it up. */
Controller *station_controller(Station *station);

enum { GUIDE_MOST_WRITES = 2 * CONTROLLER_MAX_CHANGES };

typedef struct {
    size_t count;
    ControllerChange items[GUIDE_MOST_WRITES];
} GuideWrites;

typedef struct {
    Station *station;
    GuideRecord *record;
    Error news;        /* good news has no blame */
    json_t *published; /* to publish only what differs */
    json_t *choices;
    double choices_due_s;
    bool step_done;  /* by work that has ended since the last tick */
    bool connecting; /* a port was chosen, and the step ends when it answers */

    bool controller_read;
    ControllerSettings present;
    json_t *wished;     /* the motors' settings that were asked for, by number */
    GuideWrites writes; /* as shown */
    bool writing;
    size_t written;

    /* While photographing, these are the worker's. */
    bool photographing;
    Bytes photo;
    Error outcome;
} GuideSession;

#define GUIDE_SAY(session, ...) error_set(&(session)->news, BLAME_NONE, "", __VA_ARGS__)

/* guide_choices.c. Each returns a new reference. */
json_t *guide_choices(GuideStep step);
/* The settings that make a machine into the one of this profile; NULL with the error. */
json_t *guide_profile_values(const char *name, Error *error);

/* guide_settings.c. Saves all of `values`, which are texts by the settings' names, or none. `check`
 * sees the settings as they would be, and may be NULL. */
typedef bool GuideCheck(GuideSession *session, const Settings *wanted, Error *error);
bool guide_apply(GuideSession *session, json_t *values, GuideCheck *check, Error *error);
void guide_add_number(json_t *values, const char *name, double value);

/* guide_controller.c */
void guide_follow_controller(GuideSession *session);
bool guide_wish_motors(GuideSession *session, const json_t *wished, Error *error);
bool guide_start_writing(GuideSession *session, Error *error);
GuideCheck guide_check_limits;
void guide_describe_controller(GuideSession *session, json_t *state);

/* guide_photo.c. The result comes as `news`. */
void guide_try_camera(GuideSession *session);

/* guide_places.c. Each place is where the tip stands now. */
bool guide_require_homed(const MachineView *machine, Error *error);
bool guide_set_origin(GuideSession *session, Error *error);
bool guide_set_tank(GuideSession *session, Error *error);
